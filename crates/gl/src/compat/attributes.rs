//! The attribute stacks of `glPushAttrib` and `glPushClientAttrib`.

use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::evaluators::Evaluators;
use super::fixed_function::{Fog, Lighting, TextureUnit};
use super::matrix::Transform;
use super::pixels::Transfer;
use super::select::RasterPosition;
use super::{Changes, Compat, MAX_TEXTURE_COORDS};
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::buffer::BufferObject;
use crate::objects::lock;
use crate::objects::texture::SavedTextures;
use crate::objects::vertex::{Constants, VertexArray};
use crate::pixels::PixelStore;
use crate::state::Gl;
use crate::state::raster::Raster;
use crate::state::value::Values;
use crate::translate::draw::Dirty;

const MAX_DEPTH: usize = 16;

/// The state is small, so all of it is saved, and the mask says what is restored.
pub struct Attributes {
    mask: u32,
    raster: Raster,
    current: Constants,
    raster_position: RasterPosition,
    transform: Transform,
    lighting: Lighting,
    fog: Fog,
    texturing: [TextureUnit; MAX_TEXTURE_COORDS],
    evaluators: Evaluators,
    assembly_enabled: [bool; 2],
    list_base: u32,
    transfer: Transfer,
    accumulation_clear: [f32; 4],
    draw_buffers: [u32; MAX_COLOR_TARGETS],
    read_buffer: u32,
    seamless_cube_maps: bool,
    textures: Option<SavedTextures>,
}

struct ClientAttributes {
    mask: u32,
    /// For packing, then for unpacking.
    pixel_stores: [(PixelStore, Option<BufferObject>); 2],
    array_name: u32,
    array: VertexArray,
    array_buffer: Option<BufferObject>,
    client_texture: usize,
    restart: (bool, u32),
}

#[derive(Default)]
pub struct Stacks {
    server: Vec<Attributes>,
    client: Vec<ClientAttributes>,
}

impl Stacks {
    pub(super) fn get(&self, name: u32) -> Option<Values> {
        match name {
            ATTRIB_STACK_DEPTH => Some(self.server.len().into()),
            CLIENT_ATTRIB_STACK_DEPTH => Some(self.client.len().into()),
            MAX_ATTRIB_STACK_DEPTH | MAX_CLIENT_ATTRIB_STACK_DEPTH => Some(MAX_DEPTH.into()),
            _ => None,
        }
    }
}

fn push<T>(stack: &mut Vec<T>, saved: T) -> Result {
    ensure!(stack.len() < MAX_DEPTH, STACK_OVERFLOW, "the attribute stack holds {MAX_DEPTH} entries already");
    stack.push(saved);
    Ok(())
}

fn pop<T>(stack: &mut Vec<T>) -> Result<T> {
    stack.pop().ok_or_else(|| error!(STACK_UNDERFLOW, "the attribute stack is empty"))
}

impl Compat {
    fn restore_enables(&mut self, saved: &Attributes) {
        (self.lighting.enabled, self.lighting.color_material) =
            (saved.lighting.enabled, saved.lighting.color_material);
        for (light, saved) in self.lighting.lights.iter_mut().zip(&saved.lighting.lights) {
            light.enabled = saved.enabled;
        }
        (self.fog.enabled, self.fog.color_sum) = (saved.fog.enabled, saved.fog.color_sum);
        self.transform.normalize = saved.transform.normalize;
        self.transform.rescale_normal = saved.transform.rescale_normal;
        for (unit, saved) in self.texturing.iter_mut().zip(&saved.texturing) {
            unit.enabled = saved.enabled;
            unit.generators
                .iter_mut()
                .zip(&saved.generators)
                .for_each(|(own, saved)| own.enabled = saved.enabled);
        }
        self.assembly.enabled = saved.assembly_enabled;
        self.evaluators.copy_enables(&saved.evaluators);
    }

    fn restore(&mut self, saved: &Attributes) {
        macro_rules! groups {
            ($($bit:ident => $($own:ident).+ = $field:ident;)*) => {$(
                if saved.mask & $bit != 0 {
                    self.$($own).+.clone_from(&saved.$field);
                }
            )*};
        }
        let replaced = if saved.mask & POINT_BIT != 0 { &saved.texturing } else { &self.texturing };
        let replaced = replaced.each_ref().map(|unit| unit.coord_replace);
        groups! {
            CURRENT_BIT => raster_position = raster_position;
            TRANSFORM_BIT => transform = transform;
            LIGHTING_BIT => lighting = lighting;
            FOG_BIT => fog = fog;
            TEXTURE_BIT => texturing = texturing;
            EVAL_BIT => evaluators = evaluators;
            LIST_BIT => lists.base = list_base;
            PIXEL_MODE_BIT => pixels.transfer = transfer;
            ACCUM_BUFFER_BIT => pixels.accumulation_clear = accumulation_clear;
        }
        self.texturing.iter_mut().zip(replaced).for_each(|(unit, replaced)| unit.coord_replace = replaced);
        if saved.mask & ENABLE_BIT != 0 {
            self.restore_enables(saved);
        }
        self.changes = Changes::all();
    }
}

impl Gl {
    pub fn save_attributes(&self, mask: u32) -> Attributes {
        let compat = &*self.compat;
        Attributes {
            mask,
            raster: self.raster.clone(),
            current: self.vertex.constants,
            raster_position: compat.raster_position,
            assembly_enabled: compat.assembly.enabled,
            transform: compat.transform.clone(),
            lighting: compat.lighting.clone(),
            fog: compat.fog.clone(),
            texturing: compat.texturing,
            evaluators: compat.evaluators.clone(),
            list_base: compat.lists.base,
            transfer: compat.pixels.transfer,
            accumulation_clear: compat.pixels.accumulation_clear,
            draw_buffers: self.framebuffers.draw_buffers(),
            read_buffer: self.framebuffers.read_buffer(),
            seamless_cube_maps: self.units.seamless,
            textures: (mask & TEXTURE_BIT != 0).then(|| self.save_textures()),
        }
    }

    /// Draw and read buffers that do not suit the framebuffer which is bound by now stay as they are.
    pub fn restore_attributes(&mut self, saved: Attributes) {
        let has = |bit| saved.mask & bit != 0;
        self.raster.restore(&saved.raster, saved.mask);
        self.compat.restore(&saved);
        if has(CURRENT_BIT) {
            self.vertex.constants = saved.current;
        }
        if has(ENABLE_BIT) {
            self.units.seamless = saved.seamless_cube_maps;
        }
        if has(COLOR_BUFFER_BIT) && saved.draw_buffers != self.framebuffers.draw_buffers() {
            _ = match saved.draw_buffers {
                [only, rest @ ..] if rest == [NONE; MAX_COLOR_TARGETS - 1] => self.set_draw_buffer(only),
                all => self.set_draw_buffers(&all),
            };
        }
        if has(PIXEL_MODE_BIT) {
            _ = self.framebuffers.set_read_buffer(saved.read_buffer);
        }
        if let Some(textures) = saved.textures {
            self.restore_textures(textures);
        }
        self.track_color();
        self.dirty.mark(Dirty::RASTER | Dirty::PROGRAM);
    }

    pub fn push_attributes(&mut self, mask: u32) -> Result {
        let saved = self.save_attributes(mask);
        push(&mut self.compat.stacks.server, saved)
    }

    pub fn pop_attributes(&mut self) -> Result {
        pop(&mut self.compat.stacks.server).map(|saved| self.restore_attributes(saved))
    }

    pub fn push_client_attributes(&mut self, mask: u32) -> Result {
        let saved = ClientAttributes {
            mask,
            pixel_stores: [
                (self.pack, self.buffers.pack.clone()),
                (self.unpack, self.buffers.unpack.clone()),
            ],
            array_name: self.vertex.bound_name,
            array: self.vertex.bound().clone(),
            array_buffer: self.buffers.array.clone(),
            client_texture: self.compat.client_texture,
            restart: (self.raster.has(PRIMITIVE_RESTART), self.raster.restart_index),
        };
        push(&mut self.compat.stacks.client, saved)
    }

    /// Popping brings back no object that was deleted in the meantime.
    pub fn pop_client_attributes(&mut self) -> Result {
        let saved = pop(&mut self.compat.stacks.client)?;
        let group = self.group.clone();
        let living = |buffer: Option<BufferObject>| {
            buffer.filter(|buffer| lock(&group.buffers).get(buffer.name()) == Some(buffer))
        };
        if saved.mask & CLIENT_PIXEL_STORE_BIT != 0 {
            [(self.pack, self.buffers.pack), (self.unpack, self.buffers.unpack)] =
                saved.pixel_stores.map(|(store, buffer)| (store, living(buffer)));
        }
        if saved.mask & CLIENT_VERTEX_ARRAY_BIT != 0 {
            (self.buffers.array, self.compat.client_texture) =
                (living(saved.array_buffer), saved.client_texture);
            self.set_raster_capability(PRIMITIVE_RESTART, saved.restart.0);
            self.raster.restart_index = saved.restart.1;
            if self.bind_vertex_array(saved.array_name).is_ok() {
                let mut array = saved.array;
                array.indices = living(array.indices);
                *self.vertex.bound() = array;
            }
        }
        Ok(())
    }
}
