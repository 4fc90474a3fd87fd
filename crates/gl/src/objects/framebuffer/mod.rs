//! Framebuffer objects and their bindings.

mod attach;
mod blit;
mod buffers;
mod clear;
mod complete;
mod defaults;
mod parameters;
mod read;
mod renderbuffer;

use std::ops::Range;

use quadrille_types::limits::MAX_COLOR_TARGETS;

pub use read::ReadBuffers;
pub use renderbuffer::{Renderbuffer, renderable};

use crate::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::surface::Surface;
use crate::objects::texture::Texture;
use crate::objects::{Names, Selector, Shared};
use crate::state::Gl;
use crate::translate::draw::Dirty;

/// The attachment points are numbered: the colours, then these two.
const DEPTH_POINT: usize = MAX_COLOR_TARGETS;
const STENCIL_POINT: usize = DEPTH_POINT + 1;
const POINTS: usize = STENCIL_POINT + 1;

#[derive(Clone, PartialEq)]
enum Attached {
    /// Without a layer, all layers or faces are attached.
    Texture {
        texture: Shared<Texture>,
        level: u32,
        face: u32,
        layer: Option<u32>,
    },
    Renderbuffer(Shared<Renderbuffer>),
}

/// Framebuffer 0 is one too, which has no attachments.
#[derive(Default)]
pub struct Framebuffer {
    attachments: [Option<Attached>; POINTS],
    /// These two are as they were named, once they have been.
    draws: Option<[u32; MAX_COLOR_TARGETS]>,
    reads: Option<u32>,
    defaults: defaults::Defaults,
}

#[derive(Clone, Default)]
struct Binding {
    name: u32,
    surface: Option<Surface>,
}

pub struct Framebuffers {
    pub names: Names<Framebuffer>,
    api: Api,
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

impl Framebuffers {
    /// OpenGL ES 3.0 alone wants depth and stencil in one image, so `es2` says if 2.0 was asked for.
    pub fn new(api: Api, es2: bool) -> Self {
        Self {
            names: Names::default(),
            api,
            draw: Binding::default(),
            read: Binding::default(),
            renderbuffer: None,
            separate_stencil: es2 || api != Api::Es3,
        }
    }

    fn binding(&self, target: u32) -> Result<&Binding> {
        match target {
            FRAMEBUFFER | DRAW_FRAMEBUFFER => Ok(&self.draw),
            READ_FRAMEBUFFER => Ok(&self.read),
            _ => unknown(target, "a framebuffer target"),
        }
    }

    /// The name 0 stands for the surface that is drawn to.
    fn select(&self, which: Selector) -> Result<Binding> {
        match which {
            Selector::Bound(target) => self.binding(target).cloned(),
            Selector::Named(name) => {
                ensure!(
                    name == 0 || self.names.exists(name),
                    INVALID_OPERATION,
                    "{name} is not a framebuffer"
                );
                Ok(Binding { name, surface: self.draw.surface.clone() })
            }
        }
    }

    pub fn create(&mut self, names: &mut [u32]) {
        names.fill_with(|| self.names.create(|_| Framebuffer::default()));
    }

    fn object(&mut self, name: u32) -> &mut Framebuffer {
        self.names.get_or_create(name, Framebuffer::default)
    }

    fn attachments(&self, name: u32) -> &[Option<Attached>; POINTS] {
        const NOTHING: &[Option<Attached>; POINTS] = &[const { None }; POINTS];
        self.names.get(name).map_or(NOTHING, |object| &object.attachments)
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

    /// Only checks its arguments: keeping the contents is one of the things that invalidating may do.
    pub fn invalidate(&self, which: Selector, attachments: &[u32]) -> Result {
        let is_default = self.select(which)?.name == 0;
        attachments.iter().try_for_each(|&name| match (is_default, name) {
            (true, COLOR | DEPTH | STENCIL) => Ok(()),
            (true, FRONT_LEFT..=BACK_RIGHT | AUX0..=AUX3 | ACCUM) if self.api.is_desktop() => Ok(()),
            (true, _) => unknown(name, "a buffer of the default framebuffer"),
            (false, _) => points(name).map(drop),
        })
    }
}

impl Gl {
    pub fn bind_framebuffer(&mut self, target: u32, name: u32) -> Result {
        let framebuffers = &mut self.framebuffers;
        framebuffers.binding(target)?;
        let known = self.api != Api::Core || name == 0 || framebuffers.names.is_generated(name);
        ensure!(known, INVALID_OPERATION, "{name} did not come from glGenFramebuffers");
        framebuffers.object(name);
        if target != DRAW_FRAMEBUFFER {
            framebuffers.read.name = name;
        }
        if target != READ_FRAMEBUFFER && std::mem::replace(&mut framebuffers.draw.name, name) != name {
            self.dirty.mark(Dirty::TARGETS);
        }
        Ok(())
    }

    /// Runs a command that works on the read and the draw framebuffer, with two others in their place.
    pub fn with_framebuffers(&mut self, names: [u32; 2], run: impl FnOnce(&mut Self) -> Result) -> Result {
        names.iter().try_for_each(|&name| self.framebuffers.select(Selector::Named(name)).map(drop))?;
        let bound = self.swap_framebuffers(names);
        let result = run(self);
        self.swap_framebuffers(bound);
        result
    }

    fn swap_framebuffers(&mut self, [read, draw]: [u32; 2]) -> [u32; 2] {
        let bound = [self.framebuffers.read.name, self.framebuffers.draw.name];
        (self.framebuffers.read.name, self.framebuffers.draw.name) = (read, draw);
        if draw != bound[1] {
            self.dirty.mark(Dirty::TARGETS);
        }
        bound
    }

    pub fn delete_framebuffer(&mut self, name: u32) {
        let Framebuffers { names, draw, read, .. } = &mut self.framebuffers;
        names.remove(name);
        for binding in [draw, read].into_iter().filter(|binding| binding.name == name) {
            binding.name = 0;
        }
        self.dirty.mark(Dirty::TARGETS);
    }
}
