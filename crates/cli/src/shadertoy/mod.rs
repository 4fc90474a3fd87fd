//! Shadertoy's shaders of several tabs, from the site's JSON or from a folder.

pub mod json;
pub mod media;
mod stand_in;
pub mod tabs;

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use quadrille::authoring::{Dimension, Entry};

use crate::shaders::ShaderFile;
use crate::texture::{Sampling, TextureSpec};
use media::Medium;

pub struct Toy {
    pub name: String,
    /// In the order that they are drawn, so Image is the last.
    pub tabs: Vec<Tab>,
}

pub struct Tab {
    pub role: Role,
    pub shader: ShaderFile,
    pub channels: [Option<Channel>; 4],
}

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A to D.
    Buffer(u8),
    Cube,
    Image,
}

pub struct Channel {
    pub origin: Origin,
    pub sampling: Sampling,
}

pub enum Origin {
    Tab(Role),
    Site(Medium),
    /// The user's files, and the folder that they are named from.
    Files(TextureSpec, PathBuf),
}

impl Role {
    /// Reads `Buffer A`, `buf_a`, `CubeA` and their like.
    fn from_name(name: &str) -> Option<Role> {
        let name = letters(name);
        match name.strip_prefix("buffer").or(name.strip_prefix("buf")).map(str::as_bytes) {
            Some(&[letter @ b'a'..=b'd']) => Some(Role::Buffer(letter - b'a')),
            _ if matches!(name.as_str(), "cube" | "cubea" | "cubemap" | "cubemapa") => Some(Role::Cube),
            _ => (name == "image").then_some(Role::Image),
        }
    }

    pub fn dimension(self) -> Dimension {
        if self == Role::Cube { Dimension::Cube } else { Dimension::D2 }
    }
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Role::Buffer(index) => write!(f, "Buffer {}", char::from(b'A' + index)),
            Role::Cube => f.write_str("Cube A"),
            Role::Image => f.write_str("Image"),
        }
    }
}

/// A name in lower case, without spaces or punctuation.
fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

impl Origin {
    fn dimension(&self) -> Dimension {
        match self {
            Origin::Tab(role) => role.dimension(),
            Origin::Site(medium) => medium.dimension(),
            Origin::Files(spec, _) => spec.dimension(),
        }
    }
}

impl Toy {
    fn new(name: String, mut tabs: Vec<Tab>, common: Option<ShaderFile>) -> Result<Toy> {
        tabs.sort_by_key(|tab| tab.role);
        if let Some([tab, _]) = tabs.array_windows().find(|[a, b]| a.role == b.role) {
            bail!("{name} has the tab {} twice", tab.role);
        }
        ensure!(tabs.last().is_some_and(|tab| tab.role == Role::Image), "{name} has no Image tab");
        for Tab { role, shader, channels } in &mut tabs {
            common.iter().for_each(|common| shader.set_common(common));
            shader.wrapper.channels =
                channels.each_ref().map(|channel| Some(channel.as_ref()?.origin.dimension()));
            shader.wrapper.entry = match role {
                Role::Buffer(_) => Entry::Buffer,
                Role::Cube => Entry::Cubemap,
                Role::Image => Entry::Image,
            };
        }
        Ok(Toy { name, tabs })
    }
}
