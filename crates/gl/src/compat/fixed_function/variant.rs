//! A program as it is drawn with: a user's stages, generated ones for those that it lacks, and the state that
//! their uniforms hold.

use std::ops::Range;
use std::sync::{Arc, Weak};

use quadrille_glsl::program::{BasicType, Uniform, UniformPlace};
use quadrille_glsl::{Dialect, LinkOptions, Options, Program, Shader, Stage};
use quadrille_runtime::Device;

use super::shader::{FragmentKey, Text, VertexKey};
use super::uniforms::StateValue;
use crate::compat::Changes;
use crate::compat::assembly::{BoundParameters, Code};
use crate::compat::select::capture_outputs;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::program::Executable;
use crate::state::Gl;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    /// The address of the user's program, or 0. [`Variant::user`] keeps it from being used again.
    pub user: usize,
    /// The ids of the assembly programs, for the vertex and the fragment stage.
    pub assembled: [Option<u64>; 2],
    pub vertex: Option<VertexKey>,
    pub fragment: Option<FragmentKey>,
    /// Whether transform feedback captures what selection, feedback and the raster position need.
    pub captures: bool,
}

struct Binding {
    value: StateValue,
    depends_on: Changes,
    words: Range<usize>,
}

pub struct Variant {
    /// `None` if the user's program needs nothing of this layer. It is never the user's own, whose uniforms
    /// other contexts may be drawing with.
    pub executable: Option<Arc<Executable>>,
    user: Option<Weak<Executable>>,
    /// The words of the user's own uniforms, which are the same in both programs.
    user_words: Vec<Range<usize>>,
    bindings: Vec<Binding>,
    parameters: Vec<BoundParameters>,
}

/// The words of each element of a uniform of the default block.
fn elements(uniform: &Uniform) -> impl Iterator<Item = Range<usize>> {
    let (first, size, count) = match (uniform.place, uniform.ty) {
        (UniformPlace::Words(first), BasicType::Numeric(numeric)) => {
            (first as usize, numeric.words() as usize, uniform.array_length.unwrap_or(1) as usize)
        }
        _ => (0, 0, 0),
    };
    (0..count).map(move |element| first + element * size..first + (element + 1) * size)
}

fn is_built_in(uniform: &Uniform) -> bool {
    StateValue::built_in(&uniform.name, 0).is_some()
}

fn own_words(program: &Program) -> Vec<Range<usize>> {
    let mut ranges = Vec::from_iter(Some(0..program.subroutine_words as usize));
    for words in program.uniforms.iter().filter(|uniform| !is_built_in(uniform)).flat_map(elements) {
        match ranges.last_mut().filter(|last| last.end == words.start) {
            Some(last) => last.end = words.end,
            None => ranges.push(words),
        }
    }
    ranges
}

fn link(
    texts: &[(Stage, Text)],
    user: Option<&Program>,
    assembled: &[Arc<Code>],
) -> std::result::Result<Program, String> {
    let options = Options { dialect: Dialect::Desktop(330), compatibility: true, ..Options::default() };
    let compile = |(stage, text): &(Stage, Text)| quadrille_glsl::compile(&text.source(), *stage, &options);
    let shaders: Vec<Shader> =
        texts.iter().map(compile).collect::<std::result::Result<_, _>>().map_err(|errors| errors.gl_log())?;
    match user.or(assembled.first().map(|code| &code.linked)) {
        None => quadrille_glsl::link(&Vec::from_iter(&shaders), &LinkOptions::default())
            .map_err(|errors| errors.gl_log()),
        Some(user) => {
            let assembled = assembled.iter().filter_map(|code| code.linked.stage(code.target.stage()));
            let modules: Vec<_> = shaders
                .iter()
                .map(|shader| shader.module())
                .chain(assembled.map(|stage| &stage.module))
                .cloned()
                .collect();
            user.completed(&modules).map_err(|errors| errors.into_iter().map(|error| error.message).collect())
        }
    }
}

impl Variant {
    pub fn new(
        device: &Device,
        key: &Key,
        user: Option<&Arc<Executable>>,
        assembled: &[Arc<Code>],
    ) -> Result<Self> {
        let texts = [
            key.vertex.map(|key| (Stage::Vertex, key.text())),
            key.fragment.map(|key| (Stage::Fragment, key.text())),
        ];
        let texts: Vec<_> = texts.into_iter().flatten().collect();
        let user_words = user.map_or_else(Vec::new, |user| own_words(user.linked()));
        let mut variant = Self {
            executable: None,
            user: user.map(Arc::downgrade),
            user_words,
            bindings: Vec::new(),
            parameters: Vec::new(),
        };
        let program = match user.filter(|_| texts.is_empty() && assembled.is_empty() && !key.captures) {
            Some(user) if !user.linked().uniforms.iter().any(is_built_in) => return Ok(variant),
            Some(user) => user.program.clone(),
            None => {
                let linked = link(&texts, user.map(|user| user.linked()), assembled);
                let mut linked = linked
                    .map_err(|log| error!(INVALID_OPERATION, "the fixed function cannot be linked: {log}"))?;
                if key.captures {
                    capture_outputs(&mut linked);
                }
                device.program(Arc::new(linked))?
            }
        };
        let executable = Executable::new(program);
        for uniform in &executable.linked().uniforms {
            variant.bind(uniform, &texts, &executable);
        }
        variant.parameters = assembled.iter().filter_map(|code| code.bind(&executable)).collect();
        Ok(Self { executable: Some(Arc::new(executable)), ..variant })
    }

    fn bind(&mut self, uniform: &Uniform, texts: &[(Stage, Text)], executable: &Executable) {
        let mut samplers = texts.iter().flat_map(|(_, text)| &text.samplers);
        if let (UniformPlace::Sampler(slot), Some(&(_, unit))) =
            (uniform.place, samplers.find(|(name, _)| *name == uniform.name))
        {
            executable.values().units[slot as usize] = unit;
        }
        let generated =
            texts.iter().flat_map(|(_, text)| &text.state).find(|(name, _)| *name == uniform.name);
        for (element, words) in elements(uniform).enumerate() {
            let value =
                generated.map(|&(_, value)| value).or_else(|| StateValue::built_in(&uniform.name, element));
            self.bindings.extend(value.map(|value| Binding { value, depends_on: value.depends_on(), words }));
        }
    }

    /// Whether the user's program is gone.
    pub fn is_orphan(&self) -> bool {
        self.user.as_ref().is_some_and(|user| user.strong_count() == 0)
    }

    /// Gives the uniforms their present values, and returns whether a sampler, an image or a block was bound anew.
    pub fn update(&self, gl: &Gl, changes: Changes) -> bool {
        let Some(executable) = &self.executable else { return false };
        let values = &mut *executable.values();
        for binding in self.bindings.iter().filter(|binding| binding.depends_on.intersects(changes)) {
            binding.value.write(gl, &mut values.words[binding.words.clone()]);
        }
        self.parameters.iter().for_each(|parameters| parameters.update(gl, changes, &mut values.words));
        let Some(in_use) = &gl.program else { return false };
        let given = in_use.executable.values();
        for words in &self.user_words {
            values.words[words.clone()].copy_from_slice(&given.words[words.clone()]);
        }
        values.take_bindings(&given)
    }
}
