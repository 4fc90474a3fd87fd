//! `KHR_debug`: the labels of objects.

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::lock;
use crate::state::Gl;
use crate::state::limits::LABEL_BYTES;

/// Which object has the label.
#[derive(Clone, Copy)]
pub enum Labelled {
    Named { kind: u32, name: u32 },
    Fence(usize),
}

impl Gl {
    fn with_label<T>(&mut self, object: Labelled, action: impl FnOnce(&mut Vec<u8>) -> T) -> Result<T> {
        let group = &self.group;
        let done = match object {
            Labelled::Fence(fence) => lock(&group.fences).label(fence.try_into().unwrap_or(0)).map(action),
            Labelled::Named { kind, name } => match kind {
                BUFFER => lock(&group.buffers).label(name).map(action),
                TEXTURE => lock(&group.textures).label(name).map(action),
                SAMPLER => lock(&group.samplers).label(name).map(action),
                RENDERBUFFER => lock(&group.renderbuffers).label(name).map(action),
                SHADER | PROGRAM => lock(&group.programs).label(name, kind == PROGRAM).map(action),
                VERTEX_ARRAY => self.vertex.arrays.label(name).map(action),
                FRAMEBUFFER => self.framebuffers.names.label(name).map(action),
                TRANSFORM_FEEDBACK => self.feedback.names.label(name).map(action),
                PROGRAM_PIPELINE => self.shading.pipelines.label(name).map(action),
                DISPLAY_LIST => lock(&group.lists).label(name).map(action),
                QUERY => self.queries.names.label(name).map(action),
                _ => return unknown(kind, "a kind of object"),
            },
        };
        done.ok_or_else(|| error!(INVALID_VALUE, "there is no such object"))
    }

    pub fn set_label(&mut self, object: Labelled, text: &[u8]) -> Result {
        ensure!(text.len() < LABEL_BYTES, INVALID_VALUE, "the label has {} bytes, too many", text.len());
        self.with_label(object, |label| *label = text.to_vec())
    }

    pub fn label(&mut self, object: Labelled) -> Result<Vec<u8>> {
        self.with_label(object, |label| label.clone())
    }
}
