//! Program binaries. One holds what the program was made from, and loading it compiles and links that again.

mod format;

use std::sync::Arc;

use quadrille_glsl::{LinkOptions, OutputLocation, Stage};

use super::link::Linked;
use super::{Executable, Program};
use crate::dispatch::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;

/// Khronos has not assigned the format an enumerant. This is "QUD", and lies above all that it assigns.
pub const FORMAT: u32 = 0x51_5544;

/// All that a link depends on.
#[derive(Clone)]
pub(super) struct Recipe {
    pub api: Api,
    pub sources: Vec<(Stage, Arc<[u8]>)>,
    pub options: LinkOptions,
    /// The first location of each uniform that the link is to leave where it was.
    pub uniform_locations: Vec<(String, u32)>,
}

impl Recipe {
    /// With every location that the link chose written down, since another release might choose otherwise.
    fn pinned(&self, executable: &Executable) -> Self {
        let (linked, is_own) = (executable.linked(), |name: &String| !name.starts_with("gl_"));
        let attributes = linked.attributes.iter().filter(|own| is_own(&own.name));
        // The link lists them in the order that it placed them in, which would change from one save to the next.
        let mut outputs: Vec<_> = linked.outputs.iter().filter(|own| is_own(&own.name)).collect();
        outputs.sort_by_key(|own| &own.name);
        let uniforms =
            linked.uniforms.iter().zip(&executable.first_locations).filter(|(own, _)| is_own(&own.name));
        let mut output_locations = self.options.output_locations.clone();
        output_locations.retain(|given| outputs.iter().all(|own| own.name != given.name));
        output_locations.extend(outputs.iter().map(|own| OutputLocation {
            name: own.name.clone(),
            location: own.location,
            index: own.index,
        }));
        Self {
            options: LinkOptions {
                attribute_locations: attributes.map(|own| (own.name.clone(), own.location)).collect(),
                output_locations,
                ..self.options.clone()
            },
            uniform_locations: uniforms
                .filter_map(|(own, first)| Some((own.name.clone(), (*first)?)))
                .collect(),
            ..self.clone()
        }
    }
}

impl Program {
    /// `None` unless the last link succeeded.
    pub fn binary(&self) -> Option<Vec<u8>> {
        Some(format::write(&self.recipe.as_ref()?.pinned(self.executable.as_ref()?)))
    }
}

impl Gl {
    pub fn load_binary(&mut self, name: u32, format: u32, bytes: &[u8]) -> Result {
        self.check_can_link(name)?;
        if format != FORMAT {
            self.finish_link(name, Err("error: the program binary has an unknown format\n".into()))?;
            return unknown(format, "a program binary format");
        }
        let loaded = self.load(bytes);
        if let Ok((recipe, _)) = &loaded {
            self.programs().program(name)?.options.separable = recipe.options.separable;
        }
        self.finish_link(name, loaded)
    }

    fn load(&self, bytes: &[u8]) -> Linked<(Recipe, Arc<Executable>)> {
        let refuse = |cause| format!("error: the program binary cannot be loaded: {cause}\n");
        let recipe = format::read(bytes).map_err(refuse)?;
        if recipe.api != self.api && (recipe.api, self.api) != (Api::Core, Api::Compatibility) {
            return Err(refuse(format!("it was made for {}", recipe.api)));
        }
        let compile = |(stage, source): &(Stage, Arc<[u8]>)| {
            self.compile(recipe.api, *stage, source).map_err(|errors| errors.gl_log())
        };
        let shaders = recipe.sources.iter().map(compile).collect::<Linked<Vec<_>>>()?;
        self.link(&shaders, &recipe).map(|executable| (recipe, executable))
    }

    /// The program's binary, which must fit in `room` bytes.
    pub fn program_binary(&self, name: u32, room: usize) -> Result<Vec<u8>> {
        let binary = self.programs().program(name)?.binary();
        let binary = binary
            .ok_or_else(|| error!(INVALID_OPERATION, "the program has not been linked successfully"))?;
        ensure!(
            binary.len() <= room,
            INVALID_OPERATION,
            "the binary's {} bytes do not fit in {room}",
            binary.len()
        );
        Ok(binary)
    }
}
