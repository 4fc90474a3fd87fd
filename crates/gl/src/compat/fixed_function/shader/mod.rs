//! The fixed function's two stages, written as GLSL from a key of the state.

/// Appends a line to a [`Text`]'s `main`.
macro_rules! emit {
    ($text:expr, $($line:tt)+) => {{
        let line = format!($($line)+);
        $text.statement(&line)
    }};
}

mod fragment;
mod lighting;
mod vertex;

pub use fragment::{FragmentKey, TextureStage};
pub use lighting::{LightKey, LightingKey};
pub use vertex::{CoordinateKey, FogDistance, Outputs, VertexKey};

use super::uniforms::StateValue;

/// The source of one stage, with what its own uniforms must hold.
pub struct Text {
    /// Keeps the names of two stages apart from each other, and from those of a user's shader.
    prefix: &'static str,
    declarations: String,
    body: String,
    pub state: Vec<(String, StateValue)>,
    /// Samplers, and the units that they read.
    pub samplers: Vec<(String, u8)>,
}

impl Text {
    fn new(prefix: &'static str) -> Self {
        Self {
            prefix,
            declarations: String::new(),
            body: String::new(),
            state: Vec::new(),
            samplers: Vec::new(),
        }
    }

    fn declare(&mut self, declaration: &str) {
        self.declarations.extend([declaration, ";\n"]);
    }

    fn statement(&mut self, line: &str) {
        self.body.extend([line, "\n"]);
    }

    /// The name of a uniform that holds `value`.
    fn uniform(&mut self, value: StateValue) -> String {
        if let Some((name, _)) = self.state.iter().find(|(_, other)| *other == value) {
            return name.clone();
        }
        let name = format!("{}{}", self.prefix, self.state.len());
        self.declare(&format!("uniform {} {name}", value.glsl_type()));
        self.state.push((name.clone(), value));
        name
    }

    pub fn source(&self) -> String {
        format!("#version 330 compatibility\n{}void main() {{\n{}}}\n", self.declarations, self.body)
    }
}

fn vector_type(components: u8) -> &'static str {
    ["float", "vec2", "vec3", "vec4"][usize::from(components) - 1]
}

fn swizzle(components: u8) -> &'static str {
    &"xyzw"[..components.into()]
}
