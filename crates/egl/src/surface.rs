//! Pbuffers and windows: creation, attributes and swapping.

use std::sync::{Arc, Mutex};

use quadrille_gl::{MAX_SURFACE_SIZE, SurfaceColor, SurfaceFormat};
use quadrille_runtime::Device;

use crate::attributes::{Attributes, boolean, one_of};
use crate::config::Config;
use crate::display::{Display, new_handle};
use crate::names::*;
use crate::thread::{self, Binding, Exclusive};
use crate::x11::Window;
use crate::{Error, Handle, Result, lock, require};

const UNKNOWN_RESOLUTION: i32 = -1;

pub struct Surface {
    pub handle: Handle,
    pub config: Config,
    pub exclusive: Exclusive,
    device: Device,
    window: Option<Window>,
    state: Mutex<State>,
}

struct State {
    settings: Settings,
    buffers: quadrille_gl::Surface,
    /// Whether the buffers hold the frame that was last shown.
    shown: bool,
}

/// The attributes that a surface reports back.
#[derive(Clone, Copy)]
struct Settings {
    size: [u32; 2],
    largest: bool,
    mipmap_texture: bool,
    mipmap_level: i32,
    colorspace: i32,
    render_buffer: i32,
    swap_behavior: i32,
}

impl Settings {
    fn parse(attributes: impl Attributes, pbuffer: bool) -> Result<Self> {
        let mut settings = Self {
            size: [0; 2],
            largest: false,
            mipmap_texture: false,
            mipmap_level: 0,
            colorspace: GL_COLORSPACE_LINEAR,
            render_buffer: BACK_BUFFER,
            swap_behavior: BUFFER_DESTROYED,
        };
        for (name, value) in attributes {
            let size = || u32::try_from(value).map_err(|_| Error(BAD_PARAMETER));
            // No configuration binds to a texture or draws with OpenVG, so these have one usable value.
            let only = |usable, others: &[i32]| match one_of(value, &[usable]) {
                Ok(_) => Ok(()),
                Err(_) => one_of(value, others).and(Err(Error(BAD_MATCH))),
            };
            match (name, pbuffer) {
                (WIDTH, true) => settings.size[0] = size()?,
                (HEIGHT, true) => settings.size[1] = size()?,
                (LARGEST_PBUFFER, true) => settings.largest = boolean(value)?,
                (MIPMAP_TEXTURE, true) => settings.mipmap_texture = boolean(value)?,
                (TEXTURE_FORMAT, true) => only(NO_TEXTURE, &[TEXTURE_RGB, TEXTURE_RGBA])?,
                (TEXTURE_TARGET, true) => only(NO_TEXTURE, &[TEXTURE_2D])?,
                (RENDER_BUFFER, false) => {
                    settings.render_buffer = one_of(value, &[BACK_BUFFER, SINGLE_BUFFER])?
                }
                (GL_COLORSPACE, _) => {
                    settings.colorspace = one_of(value, &[GL_COLORSPACE_LINEAR, GL_COLORSPACE_SRGB])?;
                }
                (VG_COLORSPACE, _) => only(VG_COLORSPACE_sRGB, &[VG_COLORSPACE_LINEAR])?,
                (VG_ALPHA_FORMAT, _) => only(VG_ALPHA_FORMAT_NONPRE, &[VG_ALPHA_FORMAT_PRE])?,
                _ => return Err(Error(BAD_ATTRIBUTE)),
            }
        }
        if settings.largest {
            settings.size = settings.size.map(|side| side.min(MAX_SURFACE_SIZE));
        }
        Ok(settings)
    }

    fn allocate(&self, device: &Device, config: Config) -> Result<quadrille_gl::Surface> {
        let format = config.format();
        let color = match (self.colorspace, format.color) {
            (GL_COLORSPACE_LINEAR, color) => color,
            (_, SurfaceColor::Rgba8) => SurfaceColor::Srgb8Alpha8,
            (_, SurfaceColor::Rgb8) => SurfaceColor::Srgb8,
            _ => return Err(Error(BAD_MATCH)),
        };
        quadrille_gl::Surface::new(device, SurfaceFormat { color, ..format }, self.size[0], self.size[1])
            .map_err(|_| Error(BAD_ALLOC))
    }
}

fn create(display: &Display, config: Config, settings: Settings, window: Option<Window>) -> Result<Handle> {
    display.with(|objects| {
        if let Some(window) = &window {
            let mut windows = objects.surfaces.values().filter_map(|surface| surface.window.as_ref());
            require(!windows.any(|other| other.id() == window.id()), BAD_ALLOC)?;
        }
        let device = objects.device.clone();
        let state =
            Mutex::new(State { settings, buffers: settings.allocate(&device, config)?, shown: false });
        let handle = new_handle();
        let surface = Surface { handle, config, exclusive: Exclusive::default(), device, window, state };
        objects.surfaces.insert(handle, Arc::new(surface));
        Ok(handle)
    })
}

pub fn create_pbuffer(display: &Display, config: Handle, attributes: impl Attributes) -> Result<Handle> {
    let config = Config::from_handle(config)?;
    create(display, config, Settings::parse(attributes, true)?, None)
}

pub fn create_window(display: &Display, config: Handle, id: usize, list: impl Attributes) -> Result<Handle> {
    let config = Config::from_handle(config)?;
    let settings = Settings::parse(list, false)?;
    let system = display.window_system().ok_or(Error(BAD_NATIVE_WINDOW))?;
    let window = Window::new(system, u32::try_from(id).map_err(|_| Error(BAD_NATIVE_WINDOW))?)?;
    create(display, config, Settings { size: window.size()?, ..settings }, Some(window))
}

pub fn destroy(display: &Display, handle: Handle) -> Result {
    display.with(|objects| objects.surfaces.remove(&handle).ok_or(Error(BAD_SURFACE))).map(drop)
}

impl Surface {
    pub fn buffers(&self) -> quadrille_gl::Surface {
        lock(&self.state).buffers.clone()
    }

    /// Gives the buffers the size that the window has now.
    pub fn follow_window(&self) -> Result {
        let Some(window) = &self.window else { return Ok(()) };
        let size = window.size()?;
        let mut state = lock(&self.state);
        if size != state.settings.size {
            let settings = Settings { size, ..state.settings };
            *state = State { settings, buffers: settings.allocate(&self.device, self.config)?, shown: false };
        }
        Ok(())
    }

    /// The calling thread's binding, which must draw on this surface.
    fn drawn_by_caller(&self) -> Result<Arc<Binding>> {
        let draws_here = |binding: &Arc<Binding>| {
            binding.surfaces.as_ref().is_some_and(|both| both.draw.handle == self.handle)
        };
        thread::binding().filter(draws_here).ok_or(Error(BAD_SURFACE))
    }

    pub fn swap(&self) -> Result {
        let binding = self.drawn_by_caller()?;
        quadrille_gl::finish_current();
        require(!binding.context.gl.is_lost(), CONTEXT_LOST)?;
        let Some(window) = &self.window else { return Ok(()) };
        window.show(&self.buffers())?;
        lock(&self.state).shown = true;
        self.follow_window()?;
        binding.attach()
    }

    /// `None` for an attribute of pbuffers asked of a window, which leaves the caller's value as it is.
    pub fn query(&self, name: i32) -> Result<Option<i32>> {
        let state = lock(&self.state);
        let settings = state.settings;
        let of_pbuffer = |value| Ok(self.window.is_none().then_some(value));
        Ok(Some(match name {
            CONFIG_ID => self.config.id(),
            WIDTH => settings.size[0] as i32,
            HEIGHT => settings.size[1] as i32,
            HORIZONTAL_RESOLUTION | VERTICAL_RESOLUTION | PIXEL_ASPECT_RATIO => UNKNOWN_RESOLUTION,
            GL_COLORSPACE => settings.colorspace,
            RENDER_BUFFER => settings.render_buffer,
            SWAP_BEHAVIOR => settings.swap_behavior,
            MULTISAMPLE_RESOLVE => MULTISAMPLE_RESOLVE_DEFAULT,
            VG_ALPHA_FORMAT => VG_ALPHA_FORMAT_NONPRE,
            VG_COLORSPACE => VG_COLORSPACE_sRGB,
            BUFFER_AGE_EXT => self.drawn_by_caller().map(|_| state.shown.into())?,
            LARGEST_PBUFFER => return of_pbuffer(settings.largest.into()),
            MIPMAP_TEXTURE => return of_pbuffer(settings.mipmap_texture.into()),
            MIPMAP_LEVEL => return of_pbuffer(settings.mipmap_level),
            TEXTURE_FORMAT | TEXTURE_TARGET => return of_pbuffer(NO_TEXTURE),
            _ => return Err(Error(BAD_ATTRIBUTE)),
        }))
    }

    pub fn set(&self, name: i32, value: i32) -> Result {
        let settings = &mut lock(&self.state).settings;
        match (name, value) {
            (MIPMAP_LEVEL, _) => settings.mipmap_level = value,
            (SWAP_BEHAVIOR, BUFFER_PRESERVED | BUFFER_DESTROYED) => settings.swap_behavior = value,
            (MULTISAMPLE_RESOLVE, MULTISAMPLE_RESOLVE_DEFAULT) => {}
            (MULTISAMPLE_RESOLVE, MULTISAMPLE_RESOLVE_BOX) => return Err(Error(BAD_MATCH)),
            (SWAP_BEHAVIOR | MULTISAMPLE_RESOLVE, _) => return Err(Error(BAD_PARAMETER)),
            _ => return Err(Error(BAD_ATTRIBUTE)),
        }
        Ok(())
    }
}

/// Every configuration has the one interval 0, to which any request is clamped.
pub fn set_swap_interval(display: &Display) -> Result {
    let binding = thread::binding().filter(|binding| binding.display.handle() == display.handle());
    require(binding.ok_or(Error(BAD_CONTEXT))?.surfaces.is_some(), BAD_SURFACE)
}
