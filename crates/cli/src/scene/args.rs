//! The options that say what to draw.

use std::path::PathBuf;

use clap::builder::TypedValueParser;
use quadrille::Topology;

use crate::options::{parse_assignment, parse_color, parse_number, parse_pair, parse_size};

#[derive(clap::Args)]
pub struct SceneArgs {
    /// A fragment shader, which may be Shadertoy's `mainImage`; or a model
    #[arg(value_name = "FRAG", required_unless_present = "mesh")]
    pub first: Option<PathBuf>,
    /// A vertex shader. Without one, the fragment shader fills the frame or covers the model
    #[arg(value_name = "VERT")]
    pub second: Option<PathBuf>,
    /// The picture's width and height
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    pub size: [u32; 2],
    /// The time in seconds: of the picture, or of a film's frame 0
    #[arg(long, value_name = "T", default_value = "0", value_parser = parse_number, allow_hyphen_values = true)]
    pub time: f64,
    /// Frames a second
    #[arg(long, value_name = "N", default_value = "60", value_parser = parse_rate)]
    pub fps: f64,
    /// Set a uniform, as in speed=2, tint=1,0.5,0 or tint=#ff8000
    #[arg(short, long = "uniform", value_name = "NAME=VALUE", value_parser = parse_assignment)]
    pub uniforms: Vec<(String, String)>,
    /// Give a sampler a PNG or JPEG file, or for a cube map six with commas between
    #[arg(short, long = "texture", value_name = "NAME=FILE", value_parser = parse_assignment)]
    pub textures: Vec<(String, String)>,
    /// Where the mouse is, in pixels from the bottom left
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = parse_pair, allow_hyphen_values = true)]
    pub mouse: [f64; 2],
    /// Samples in each pixel: 4 smooths the edges of triangles
    #[arg(long, value_name = "N", default_value = "1", value_parser = samples_parser())]
    pub samples: u32,
    /// The colour where nothing is drawn
    #[arg(long, value_name = "R,G,B[,A]", default_value = "0,0,0", value_parser = parse_color)]
    pub background: [f32; 4],

    /// Draw a model: an OBJ, glTF or GLB file
    #[arg(long, value_name = "FILE", help_heading = "Geometry")]
    pub mesh: Option<PathBuf>,
    /// See the model from so many degrees to the right and above
    #[arg(long, value_name = "YAW,PITCH", default_value = "25,15", value_parser = parse_pair)]
    #[arg(allow_hyphen_values = true, help_heading = "Geometry")]
    pub orbit: [f64; 2],
    /// Go round the model by so many degrees a second
    #[arg(long, value_name = "DEGREES", default_value = "0", value_parser = parse_number)]
    #[arg(allow_hyphen_values = true, help_heading = "Geometry")]
    pub spin: f64,
    /// Draw so many vertices, for a vertex shader that makes its own from gl_VertexID
    #[arg(long, value_name = "N", conflicts_with = "mesh", help_heading = "Geometry")]
    pub vertices: Option<u32>,
    /// What those vertices make
    #[arg(long, value_name = "KIND", requires = "vertices", value_parser = topology_parser(), help_heading = "Geometry")]
    pub topology: Option<Topology>,
}

fn parse_rate(text: &str) -> Result<f64, String> {
    let (frames, seconds) = text.split_once('/').unwrap_or((text, "1"));
    let rate = parse_number(frames)? / parse_number(seconds)?;
    if (0.001..=1e6).contains(&rate) { Ok(rate) } else { Err("expected a rate from 0.001 to 1000000".into()) }
}

fn samples_parser() -> impl TypedValueParser<Value = u32> {
    clap::builder::PossibleValuesParser::new(["1", "4"]).try_map(|count| count.parse())
}

fn topology_parser() -> impl TypedValueParser<Value = Topology> {
    const NAMES: [(&str, Topology); 7] = [
        ("points", Topology::Points),
        ("lines", Topology::Lines),
        ("line-strip", Topology::LineStrip),
        ("line-loop", Topology::LineLoop),
        ("triangles", Topology::Triangles),
        ("triangle-strip", Topology::TriangleStrip),
        ("triangle-fan", Topology::TriangleFan),
    ];
    clap::builder::PossibleValuesParser::new(NAMES.map(|(name, _)| name)).try_map(|name| {
        NAMES.iter().find(|known| known.0 == name).map(|known| known.1).ok_or("unknown topology")
    })
}
