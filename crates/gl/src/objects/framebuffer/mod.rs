//! Framebuffer objects: their bindings, attachments, and draw and read buffers.

mod blit;
mod clear;
mod complete;
mod parameters;
mod read;
mod renderbuffer;

use std::ops::Range;

use quadrille_types::ImageKind;
use quadrille_types::limits::{MAX_COLOR_TARGETS, MAX_LAYERS};

pub use renderbuffer::{Renderbuffer, sample_counts};

use crate::error::{Result, below, natural, unknown};
use crate::names::gl::*;
use crate::objects::surface::Surface;
use crate::objects::texture::{Target, Texture, level_index};
use crate::objects::{Names, Shared, lock};
use crate::state::Gl;
use crate::translate::draw::Dirty;

/// The attachment points are numbered: the colours, then these two.
const DEPTH_POINT: usize = MAX_COLOR_TARGETS;
const STENCIL_POINT: usize = DEPTH_POINT + 1;
const POINTS: usize = STENCIL_POINT + 1;

#[derive(Clone, PartialEq)]
enum Attached {
    Texture { texture: Shared<Texture>, level: u32, face: u32, layer: u32 },
    Renderbuffer(Shared<Renderbuffer>),
}

/// Framebuffer 0 is one too, whose first colour is the back buffer.
pub struct Framebuffer {
    attachments: [Option<Attached>; POINTS],
    /// Draw buffer `i` is colour `i`, or nothing.
    draws: [bool; MAX_COLOR_TARGETS],
    reads: Option<usize>,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self {
            attachments: Default::default(),
            draws: std::array::from_fn(|index| index == 0),
            reads: Some(0),
        }
    }
}

#[derive(Default)]
struct Binding {
    name: u32,
    surface: Option<Surface>,
}

#[derive(Default)]
pub struct Framebuffers {
    pub names: Names<Framebuffer>,
    draw: Binding,
    read: Binding,
    renderbuffer: Option<Shared<Renderbuffer>>,
    /// Whether depth and stencil may be different images.
    separate_stencil: bool,
}

/// The colour that `name` stands for, if it is a `COLOR_ATTACHMENTi`.
fn color_point(name: u32) -> Result<Option<usize>> {
    let COLOR_ATTACHMENT0..=COLOR_ATTACHMENT31 = name else { return Ok(None) };
    let index = (name - COLOR_ATTACHMENT0) as usize;
    ensure!(
        index < MAX_COLOR_TARGETS,
        INVALID_OPERATION,
        "there are only {MAX_COLOR_TARGETS} colour attachments"
    );
    Ok(Some(index))
}

/// The points of a framebuffer object that `name` stands for.
fn points(name: u32) -> Result<Range<usize>> {
    match (name, color_point(name)?) {
        (_, Some(index)) => Ok(index..index + 1),
        (DEPTH_ATTACHMENT, _) => Ok(DEPTH_POINT..STENCIL_POINT),
        (STENCIL_ATTACHMENT, _) => Ok(STENCIL_POINT..POINTS),
        (DEPTH_STENCIL_ATTACHMENT, _) => Ok(DEPTH_POINT..POINTS),
        _ => unknown(name, "an attachment of a framebuffer object"),
    }
}

/// The colour that a draw or read buffer names in the framebuffer `name`.
fn color_buffer(buffer: u32, name: u32) -> Result<Option<usize>> {
    match (buffer, color_point(buffer)?, name) {
        (NONE, ..) => Ok(None),
        (BACK, _, 0) => Ok(Some(0)),
        (_, Some(index), 1..) => Ok(Some(index)),
        (BACK, ..) | (_, Some(_), _) => {
            Err(error!(INVALID_OPERATION, "this framebuffer has no buffer {buffer:#06x}"))
        }
        _ => unknown(buffer, "a colour buffer"),
    }
}

impl Framebuffers {
    pub fn new(separate_stencil: bool) -> Self {
        Self { separate_stencil, ..Self::default() }
    }

    fn binding(&self, target: u32) -> Result<&Binding> {
        match target {
            FRAMEBUFFER | DRAW_FRAMEBUFFER => Ok(&self.draw),
            READ_FRAMEBUFFER => Ok(&self.read),
            _ => unknown(target, "a framebuffer target"),
        }
    }

    fn object(&mut self, name: u32) -> &mut Framebuffer {
        self.names.get_or_create(name, Framebuffer::default)
    }

    pub fn has_surfaces(&self, draw: Option<&Surface>, read: Option<&Surface>) -> bool {
        self.draw.surface.as_ref() == draw && self.read.surface.as_ref() == read
    }

    pub fn draw_surface(&self) -> Option<&Surface> {
        self.draw.surface.as_ref()
    }

    pub fn draws_to_surface(&self) -> bool {
        self.draw.name == 0
    }

    pub fn set_surfaces(&mut self, draw: Option<&Surface>, read: Option<&Surface>) {
        (self.draw.surface, self.read.surface) = (draw.cloned(), read.cloned());
    }

    /// A deleted object leaves the bound framebuffers, and stays in the others.
    fn detach(&mut self, is_deleted: impl Fn(&mut Attached) -> bool) {
        for name in [self.draw.name, self.read.name] {
            for attachment in &mut self.object(name).attachments {
                attachment.take_if(&is_deleted);
            }
        }
    }

    pub fn detach_texture(&mut self, deleted: &Shared<Texture>) {
        self.detach(|attached| matches!(attached, Attached::Texture { texture, .. } if texture == deleted));
    }

    pub fn set_read_buffer(&mut self, buffer: u32) -> Result {
        self.object(self.read.name).reads = color_buffer(buffer, self.read.name)?;
        Ok(())
    }

    /// Only checks its arguments: keeping the contents is one of the things that invalidating may do.
    pub fn invalidate(&self, target: u32, attachments: &[u32]) -> Result {
        let is_default = self.binding(target)?.name == 0;
        attachments.iter().try_for_each(|&name| match (is_default, name) {
            (true, COLOR | DEPTH | STENCIL) => Ok(()),
            (true, _) => unknown(name, "a buffer of the default framebuffer"),
            (false, _) => points(name).map(drop),
        })
    }
}

impl Gl {
    pub fn bind_framebuffer(&mut self, target: u32, name: u32) -> Result {
        let framebuffers = &mut self.framebuffers;
        framebuffers.binding(target)?;
        framebuffers.object(name);
        if target != DRAW_FRAMEBUFFER {
            framebuffers.read.name = name;
        }
        if target != READ_FRAMEBUFFER && std::mem::replace(&mut framebuffers.draw.name, name) != name {
            self.dirty.mark(Dirty::TARGETS);
        }
        Ok(())
    }

    pub fn delete_framebuffer(&mut self, name: u32) {
        let Framebuffers { names, draw, read, .. } = &mut self.framebuffers;
        names.remove(name);
        for binding in [draw, read].into_iter().filter(|binding| binding.name == name) {
            binding.name = 0;
        }
        self.dirty.mark(Dirty::TARGETS);
    }

    pub fn set_draw_buffers(&mut self, buffers: &[u32]) -> Result {
        ensure!(
            buffers.len() <= MAX_COLOR_TARGETS,
            INVALID_VALUE,
            "there are only {MAX_COLOR_TARGETS} draw buffers"
        );
        let name = self.framebuffers.draw.name;
        let mut draws = [false; MAX_COLOR_TARGETS];
        for (index, &buffer) in buffers.iter().enumerate() {
            let color = color_buffer(buffer, name)?;
            ensure!(
                color.is_none_or(|color| color == index),
                INVALID_OPERATION,
                "draw buffer {index} can only be colour {index}"
            );
            draws[index] = color.is_some();
        }
        ensure!(
            name != 0 || buffers.len() == 1,
            INVALID_OPERATION,
            "the default framebuffer has one draw buffer"
        );
        self.framebuffers.object(name).draws = draws;
        self.dirty.mark(Dirty::TARGETS);
        Ok(())
    }

    fn attach(
        &mut self,
        target: u32,
        point: u32,
        find: impl FnOnce(&Self) -> Result<Option<Attached>>,
    ) -> Result {
        let (name, points) = (self.framebuffers.binding(target)?.name, points(point)?);
        let attached = find(self)?;
        ensure!(name != 0, INVALID_OPERATION, "nothing can be attached to the default framebuffer");
        self.framebuffers.object(name).attachments[points].fill(attached);
        self.dirty.mark(Dirty::TARGETS);
        Ok(())
    }

    fn named_texture(&self, name: u32) -> Result<(Shared<Texture>, ImageKind)> {
        let texture = lock(&self.group.textures).get(name).cloned();
        let texture = texture.ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a texture"))?;
        let kind = texture.lock().kind;
        Ok((texture, kind))
    }

    pub fn attach_texture(
        &mut self,
        target: u32,
        point: u32,
        texture_target: u32,
        name: u32,
        level: i32,
    ) -> Result {
        self.attach(target, point, |gl| {
            if name == 0 {
                return Ok(None);
            }
            let Target { kind, face, level } = Target::flat(texture_target, level)?;
            let (texture, its_kind) = gl.named_texture(name)?;
            ensure!(its_kind == kind, INVALID_OPERATION, "texture {name} has another target");
            Ok(Some(Attached::Texture { texture, level, face, layer: 0 }))
        })
    }

    pub fn attach_layer(&mut self, target: u32, point: u32, name: u32, level: i32, layer: i32) -> Result {
        self.attach(target, point, |gl| {
            if name == 0 {
                return Ok(None);
            }
            let (texture, kind) = gl.named_texture(name)?;
            ensure!(
                matches!(kind, ImageKind::D3 | ImageKind::Array),
                INVALID_OPERATION,
                "texture {name} has no layers"
            );
            let layer = below(natural(layer, "the layer")?, MAX_LAYERS as usize, "the layer")? as u32;
            Ok(Some(Attached::Texture { texture, level: level_index(kind, level)?, face: 0, layer }))
        })
    }

    pub fn attach_renderbuffer(
        &mut self,
        target: u32,
        point: u32,
        renderbuffer_target: u32,
        name: u32,
    ) -> Result {
        self.attach(target, point, |gl| {
            if name == 0 {
                return Ok(None);
            }
            renderbuffer::check_target(renderbuffer_target)?;
            let found = lock(&gl.group.renderbuffers).get(name).cloned();
            Ok(Some(Attached::Renderbuffer(
                found.ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a renderbuffer"))?,
            )))
        })
    }
}
