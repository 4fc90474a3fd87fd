//! The options that say what to draw.

use std::path::PathBuf;

use clap::builder::TypedValueParser;
use quadrille::Topology;
use quadrille::authoring::Moment;

use crate::mesh::Playback;
use crate::options::{parse_assignment, parse_color, parse_number, parse_numbers, parse_pair, parse_size};
use crate::shaders::SourceArgs;

#[derive(clap::Args)]
pub struct SceneArgs {
    /// The picture's width and height
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    pub size: [u32; 2],
    /// The time in seconds: of the picture, or of a film's frame 0 [default: 0]
    #[arg(long, value_name = "T", value_parser = parse_number, allow_hyphen_values = true)]
    time: Option<f64>,
    /// Frames a second
    #[arg(long, value_name = "N", default_value = "60", value_parser = parse_rate)]
    pub fps: f64,
    /// Set a uniform, as in speed=2, tint=1,0.5,0 or tint=#ff8000
    #[arg(short, long = "uniform", value_name = "NAME=VALUE", value_parser = parse_assignment)]
    pub uniforms: Vec<(String, String)>,
    /// Give a sampler a PNG or JPEG file, or for a cube map six with commas between. Options may follow
    /// after commas: nearest, linear, mipmap, repeat, clamp, mirror, flip, noflip, srgb, volume
    #[arg(short, long = "texture", value_name = "NAME=FILE", value_parser = parse_assignment)]
    pub textures: Vec<(String, String)>,
    /// Where Shadertoy's own textures are; stand-ins replace those that are not there
    #[arg(long, value_name = "FOLDER")]
    pub media: Option<PathBuf>,
    /// Where the mouse is, in pixels from the bottom left; or all four numbers of iMouse
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = parse_mouse, allow_hyphen_values = true)]
    pub mouse: Mouse,
    /// Samples in each pixel: 4 smooths the edges of triangles
    #[arg(long, value_name = "N", default_value = "1", value_parser = samples_parser())]
    pub samples: u32,
    /// Draw N times as wide and as high, and average: this also smooths what a shader draws
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..=16))]
    pub supersample: u32,
    /// Keep the alpha that mainImage gives, which Shadertoy ignores
    #[arg(long)]
    pub keep_alpha: bool,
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
    /// The glTF animation that plays, by name or index, or `none` [default: the first, given --time or --frames]
    #[arg(long, value_name = "NAME", help_heading = "Geometry")]
    animation: Option<String>,
    /// Draw so many vertices, for a vertex shader that makes its own from gl_VertexID
    #[arg(long, value_name = "N", conflicts_with = "mesh", help_heading = "Geometry")]
    pub vertices: Option<u32>,
    /// What those vertices make
    #[arg(long, value_name = "KIND", requires = "vertices", value_parser = topology_parser(), help_heading = "Geometry")]
    pub topology: Option<Topology>,

    #[command(flatten)]
    pub source: SourceArgs,
}

/// Two numbers or four. The alias keeps clap from taking them for a repeated option.
type Mouse = Vec<f64>;

impl SceneArgs {
    /// The size before supersampling is undone.
    pub fn drawn_size(&self) -> [u32; 2] {
        self.size.map(|side| side.saturating_mul(self.supersample))
    }

    /// The moment so many frames after `--time`.
    pub fn moment(&self, frames: i64) -> Moment {
        Moment::new(self.time.unwrap_or(0.0), frames as f64, self.fps)
    }

    pub fn playback(&self, is_film: bool) -> Playback {
        match self.animation.as_deref() {
            Some("none") => Playback::Off,
            Some(name) => Playback::Chosen(name.into()),
            None if is_film || self.time.is_some() => Playback::First,
            None => Playback::Still,
        }
    }
}

fn parse_mouse(text: &str) -> Result<Mouse, String> {
    Some(parse_numbers(text)?)
        .filter(|it| matches!(it.len(), 2 | 4))
        .ok_or("expected two numbers, or four".into())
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
