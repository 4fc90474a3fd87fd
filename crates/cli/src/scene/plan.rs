//! The passes of a scene and what each reads, apart from any renderer.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result};
use image::{Rgba, RgbaImage};
use quadrille::Format;
use quadrille::authoring::Dimension;

use crate::shaders::ShaderFile;
use crate::shadertoy::{Channel, Origin, Role, Toy};
use crate::texture::{Sampling, Texels};

/// The side of Shadertoy's Cube A.
const CUBE_SIDE: u32 = 1024;

pub struct Plan {
    /// In the order of drawing. The last draws the picture.
    pub passes: Vec<PassPlan>,
    pub targets: Vec<TargetPlan>,
}

pub struct PassPlan {
    pub fragment: ShaderFile,
    pub vertex: Option<ShaderFile>,
    /// Whether it draws the model or `--vertices`, if there are any, and not the whole frame.
    pub draws_subject: bool,
    /// By the name of the sampler. The shader need not use them.
    pub inputs: Vec<(String, Input)>,
    /// The indices of the targets that it draws to.
    pub color: Option<usize>,
    pub depth: Option<usize>,
}

#[derive(Clone)]
pub struct Input {
    pub content: Content,
    pub sampling: Sampling,
}

#[derive(Clone)]
pub enum Content {
    Texels(Rc<Texels>),
    /// The latest that was drawn to the target of this index.
    Target(usize),
}

/// A texture that a pass draws to.
#[derive(Clone, Copy)]
pub struct TargetPlan {
    pub format: Format,
    pub size: Size,
}

#[derive(Clone, Copy)]
pub enum Size {
    /// So many times the frame's.
    Scaled(f64),
    Fixed([u32; 2]),
    Cube(u32),
}

impl PassPlan {
    /// A pass over the whole frame.
    pub fn new(fragment: ShaderFile) -> PassPlan {
        PassPlan {
            fragment,
            vertex: None,
            draws_subject: false,
            inputs: Vec::new(),
            color: None,
            depth: None,
        }
    }
}

impl Plan {
    /// The Image tab draws the subject. `is_given` tells which samplers an option has a picture for.
    pub fn of_toy(toy: Toy, media: Option<&Path>, is_given: impl Fn(&str) -> bool) -> Result<Plan> {
        let roles: Vec<_> = toy.tabs.iter().map(|tab| tab.role).filter(|&role| role != Role::Image).collect();
        let target = |role: Role| roles.iter().position(|&drawn| drawn == role);
        let mut loaded = HashMap::new();
        let mut input = |Channel { origin, mut sampling }| -> Result<Input> {
            let content = match origin {
                Origin::Tab(role) => {
                    sampling = sampling.for_target();
                    target(role).map_or_else(|| Content::Texels(black(role.dimension())), Content::Target)
                }
                Origin::Files(spec, folder) => Content::Texels(Rc::new(spec.read(&folder)?)),
                Origin::Site(medium) => {
                    if !loaded.contains_key(&medium) {
                        loaded.insert(medium.clone(), Rc::new(medium.load(media)?));
                    }
                    sampling.is_flipped =
                        if medium.can_be_flipped() { sampling.is_flipped } else { Some(false) };
                    Content::Texels(Rc::clone(&loaded[&medium]))
                }
            };
            Ok(Input { content, sampling })
        };
        let mut passes = Vec::new();
        for tab in toy.tabs {
            let draws_subject = tab.role == Role::Image;
            let mut pass = PassPlan { color: target(tab.role), draws_subject, ..PassPlan::new(tab.shader) };
            for (index, channel) in tab.channels.into_iter().enumerate() {
                let name = format!("iChannel{index}");
                if let Some(channel) =
                    channel.filter(|it| matches!(it.origin, Origin::Tab(_)) || !is_given(&name))
                {
                    let input = input(channel).with_context(|| format!("{}: {name}", pass.fragment.name))?;
                    pass.inputs.push((name, input));
                }
            }
            passes.push(pass);
        }
        let targets = roles.iter().map(|role| match role {
            Role::Cube => TargetPlan { format: Format::Rgba16Float, size: Size::Cube(CUBE_SIDE) },
            _ => TargetPlan { format: Format::Rgba32Float, size: Size::Scaled(1.0) },
        });
        Ok(Plan { passes, targets: targets.collect() })
    }
}

/// What the site gives a channel whose tab does not exist.
fn black(dimension: Dimension) -> Rc<Texels> {
    let count = if dimension == Dimension::Cube { 6 } else { 1 };
    Rc::new(Texels { dimension, layers: vec![RgbaImage::from_pixel(1, 1, Rgba([0, 0, 0, 255])); count] })
}
