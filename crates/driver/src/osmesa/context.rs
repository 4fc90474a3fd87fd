//! Contexts, each with the one surface that stands for the memory that it was last given.

use std::ffi::c_void;
use std::sync::{Arc, Mutex};

use quadrille_gl::names::gl::UNSIGNED_BYTE;
use quadrille_gl::{MAX_SURFACE_SIZE, Surface, SurfaceDepth, SurfaceFormat};
use quadrille_runtime::{ComponentType, Components, Device, PixelFormat, PixelLayout};

use super::Result;
use super::buffer::{ClientBuffer, Encoding, PixelStore};
use super::names::*;
use crate::boundary::Attributes;
use crate::request::{Profile, Request};
use crate::table::{Table, lock};
use crate::{current, device};

static CONTEXTS: Table<Vec<Arc<Context>>> = Table::new(Vec::new());

/// An `OSMesaContext`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Handle(pub usize);

pub struct Context {
    gl: quadrille_gl::Context,
    device: Device,
    format: i32,
    depth: SurfaceDepth,
    accumulation: bool,
    state: Mutex<State>,
}

struct State {
    store: PixelStore,
    target: Option<(Arc<ClientBuffer>, Surface)>,
    /// What `OSMesaGetDepthBuffer` last pointed the program to.
    depths: Vec<u32>,
}

/// A buffer as OSMesa's two queries describe it.
pub struct Description {
    pub size: [u32; 2],
    /// The format of colours, or the bytes in a depth.
    pub detail: i32,
    pub address: *mut c_void,
}

impl Context {
    pub fn create(attributes: impl Attributes, share: Handle) -> Result<Handle> {
        let mut request = Request::new(Profile::Compatibility);
        let (mut format, mut depth, mut stencil, mut accumulation) = (RGBA, 0, 0, false);
        for (name, value) in attributes {
            match (name, value as i32) {
                (FORMAT, value) if Encoding::new(value, UNSIGNED_BYTE).is_some() => format = value,
                (DEPTH_BITS, 0..) => depth = value,
                (STENCIL_BITS, 0..) => stencil = value,
                (ACCUM_BITS, 0..) => accumulation = value > 0,
                (PROFILE, CORE_PROFILE) => request.profile = Profile::Core,
                (PROFILE, COMPAT_PROFILE) => request.profile = Profile::Compatibility,
                (CONTEXT_MAJOR_VERSION, _) => request.version.0 = value,
                (CONTEXT_MINOR_VERSION, _) => request.version.1 = value,
                _ => {
                    return Err(format!("the attribute {name:#x} is unknown, or cannot be {value:#x}").into());
                }
            }
        }
        // Here the profile counts whatever the version.
        if request.profile == Profile::Core {
            request.version = request.version.max((3, 2));
        }
        let options = request.options().map_err(|refusal| request.explain(refusal))?;
        let depth = match (depth, stencil) {
            (_, 1..) => SurfaceDepth::Depth24Stencil8,
            (0, _) => SurfaceDepth::None,
            (..=16, _) => SurfaceDepth::Depth16,
            _ => SurfaceDepth::Depth24,
        };
        let share = (share.0 != 0).then(|| Self::find(share)).transpose()?;
        let device = device::shared().ok_or("a setting is wrong")?;
        let gl = quadrille_gl::Context::new(&device, options, share.as_ref().map(|share| &share.gl));
        let state =
            State { store: PixelStore { row_length: 0, y_up: true }, target: None, depths: Vec::new() };
        let context = Arc::new(Self { gl, device, format, depth, accumulation, state: Mutex::new(state) });
        let handle = context.handle();
        CONTEXTS.with(|contexts| contexts.push(context));
        Ok(handle)
    }

    pub fn find(handle: Handle) -> Result<Arc<Self>> {
        let found =
            CONTEXTS.with(|contexts| contexts.iter().find(|context| context.handle() == handle).cloned());
        Ok(found.ok_or("there is no such context")?)
    }

    pub fn current() -> Result<Arc<Self>> {
        Ok(Arc::clone(&*current::get::<Arc<Self>>().ok_or("no context is current")?))
    }

    pub fn release() {
        current::release::<Arc<Self>>();
    }

    pub fn handle(&self) -> Handle {
        Handle(std::ptr::from_ref(self).addr())
    }

    /// Programs free their memory first, so nothing more is written to it.
    pub fn destroy(&self) {
        lock(&self.state).target.iter().for_each(|(buffer, _)| buffer.detach());
        if self.gl.is_current() {
            Self::release();
        }
        CONTEXTS.with(|contexts| contexts.retain(|context| context.handle() != self.handle()));
    }

    /// # Safety
    /// `address` holds a picture of `size`, for as long as the context draws to it.
    pub unsafe fn make_current(self: &Arc<Self>, address: *mut c_void, kind: u32, size: [i32; 2]) -> Result {
        let encoding =
            Encoding::new(self.format, kind).ok_or("the type does not go with the context's format")?;
        let size = size.map(i32::cast_unsigned);
        if address.is_null() || !size.iter().all(|side| (1..=MAX_SURFACE_SIZE).contains(side)) {
            return Err(format!("the buffer is null, or a side is not from 1 to {MAX_SURFACE_SIZE}").into());
        }
        let mut state = lock(&self.state);
        let fitting = state.target.clone().filter(|(old, _)| (old.encoding, old.size) == (encoding, size));
        let (buffer, surface) = fitting.map_or_else(|| self.new_target(encoding, size), Ok)?;
        let is_new_memory = buffer.address() != address;
        // The memory from before may have been freed to make room for this.
        if is_new_memory && self.gl.is_current() {
            state.target.iter().for_each(|(old, _)| old.detach());
            quadrille_gl::finish_current();
        }
        current::set(&self.gl, Some([surface.clone(), surface.clone()]), self.clone())
            .map_err(|busy| busy.to_string())?;
        // SAFETY: the caller vouches for the memory.
        unsafe { buffer.attach(address, state.store) };
        state.target = Some((buffer, surface.clone()));
        if is_new_memory {
            surface.reload().map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    fn new_target(&self, encoding: Encoding, size: [u32; 2]) -> Result<(Arc<ClientBuffer>, Surface)> {
        let buffer = Arc::new(ClientBuffer::new(encoding, size));
        let Self { depth, accumulation, .. } = *self;
        let format = SurfaceFormat {
            color: encoding.color,
            depth,
            accumulation,
            single_buffered: true,
            multisampled: false,
        };
        let surface = Surface::with_drawable(&self.device, format, buffer.clone())
            .map_err(|error| error.to_string())?;
        Ok((buffer, surface))
    }

    /// # Safety
    /// The context's memory has room for rows of the new length.
    pub unsafe fn set_pixel_store(&self, name: i32, value: i32) -> Result {
        let mut state = lock(&self.state);
        match (name, value) {
            (ROW_LENGTH, 0..) => state.store.row_length = value.cast_unsigned(),
            (Y_UP, _) => state.store.y_up = value != 0,
            _ => return Err(format!("the parameter {name:#x} is unknown, or cannot be {value}").into()),
        }
        if let Some((buffer, _)) = &state.target {
            // SAFETY: the caller vouches for the memory.
            unsafe { buffer.attach(buffer.address(), state.store) };
        }
        Ok(())
    }

    pub fn query(&self, name: i32) -> Result<i32> {
        let state = lock(&self.state);
        let buffer = state.target.as_ref().map(|(buffer, _)| buffer);
        Ok(match name {
            WIDTH | HEIGHT => {
                buffer.map_or(0, |buffer| buffer.size[usize::from(name == HEIGHT)].cast_signed())
            }
            FORMAT => self.format,
            TYPE => buffer.map_or(0, |buffer| buffer.encoding.kind.cast_signed()),
            ROW_LENGTH => state.store.row_length.cast_signed(),
            Y_UP => state.store.y_up.into(),
            _ => return Err(format!("the parameter {name:#x} is unknown").into()),
        })
    }

    pub fn color_buffer(&self) -> Result<Description> {
        let (buffer, _) = lock(&self.state).target.clone().ok_or("the context has no buffer")?;
        if self.gl.is_current() {
            quadrille_gl::finish_current();
        }
        Ok(Description { size: buffer.size, detail: buffer.encoding.format, address: buffer.address() })
    }

    /// A copy, valid until the next call. As in Mesa, 24 bits of depth are the low bits of a word.
    pub fn depth_buffer(&self) -> Result<Description> {
        let State { store, target, depths } = &mut *lock(&self.state);
        let (buffer, surface) = target.as_ref().ok_or("the context has no buffer")?;
        let format = match self.depth {
            SurfaceDepth::None => return Err("the context has no depth buffer".into()),
            SurfaceDepth::Depth16 => PixelFormat::Plain(Components::Depth, ComponentType::Unorm16),
            SurfaceDepth::Depth24 | SurfaceDepth::Depth24Stencil8 => PixelFormat::Depth24Stencil8,
        };
        let [width, height] = buffer.size;
        let layout = PixelLayout { flipped: !store.y_up, ..PixelLayout::packed(format, width, height) };
        let words = layout.layer_stride.div_ceil(4);
        depths.clear();
        depths.try_reserve_exact(words).map_err(|_| "there is no memory for a copy of the depths")?;
        depths.resize(words, 0);
        surface.read_depth(layout, bytemuck::cast_slice_mut(depths)).map_err(|error| error.to_string())?;
        if format == PixelFormat::Depth24Stencil8 {
            depths.iter_mut().for_each(|word| *word >>= 8);
        }
        Ok(Description {
            size: buffer.size,
            detail: format.bytes() as i32,
            address: depths.as_mut_ptr().cast(),
        })
    }
}
