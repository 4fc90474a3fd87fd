//! Windows, pixmaps and pbuffers, and their attributes.

use std::sync::Arc;

use quadrille_gl::{MAX_SURFACE_SIZE, SurfaceFormat};
use quadrille_runtime::Device;
use quadrille_wsi::Window;

use super::config::Config;
use super::error::{Error, Result, boolean, one_of, require};
use super::handle::{Exclusive, Handle};
use super::names::*;
use super::platform::NativeKind;
use crate::boundary::Attributes;
use crate::table::Table;

const UNKNOWN_RESOLUTION: i32 = -1;

pub struct Surface {
    pub handle: Handle,
    pub config: Config,
    pub exclusive: Exclusive,
    pub buffers: quadrille_gl::Surface,
    /// A pbuffer has none.
    pub native: Option<Native>,
    settings: Table<Settings>,
}

pub struct Native {
    pub kind: NativeKind,
    /// What the program calls it.
    pub id: usize,
    pub window: Arc<dyn Window>,
}

/// The attributes that a surface is made with, and reports back.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Of a pbuffer.
    size: [u32; 2],
    largest: bool,
    texture_format: i32,
    texture_target: i32,
    mipmap_texture: bool,
    mipmap_level: i32,
    colorspace: i32,
    render_buffer: i32,
    swap_behavior: i32,
}

impl Settings {
    /// `kind` is `None` for a pbuffer.
    pub fn parse(attributes: impl Attributes, kind: Option<NativeKind>) -> Result<Self> {
        let mut settings = Self {
            size: [0; 2],
            largest: false,
            texture_format: NO_TEXTURE,
            texture_target: NO_TEXTURE,
            mipmap_texture: false,
            mipmap_level: 0,
            colorspace: GL_COLORSPACE_LINEAR,
            render_buffer: if kind == Some(NativeKind::Pixmap) { SINGLE_BUFFER } else { BACK_BUFFER },
            swap_behavior: BUFFER_DESTROYED,
        };
        for (name, value) in attributes {
            let size = || u32::try_from(value).map_err(|_| Error::new(BAD_PARAMETER, "a side is negative"));
            // No configuration draws with OpenVG, so these have one usable value.
            let only = |usable, others: &[i32]| match one_of(value, &[usable]) {
                Ok(_) => Ok(()),
                Err(_) => {
                    one_of(value, others).and(Err(Error::new(BAD_MATCH, "no config draws with OpenVG")))
                }
            };
            match (name, kind) {
                (WIDTH, None) => settings.size[0] = size()?,
                (HEIGHT, None) => settings.size[1] = size()?,
                (LARGEST_PBUFFER, None) => settings.largest = boolean(value)?,
                (MIPMAP_TEXTURE, None) => settings.mipmap_texture = boolean(value)?,
                (TEXTURE_FORMAT, None) => {
                    settings.texture_format = one_of(value, &[NO_TEXTURE, TEXTURE_RGB, TEXTURE_RGBA])?
                }
                (TEXTURE_TARGET, None) => settings.texture_target = one_of(value, &[NO_TEXTURE, TEXTURE_2D])?,
                (RENDER_BUFFER, Some(NativeKind::Window)) => {
                    settings.render_buffer = one_of(value, &[BACK_BUFFER, SINGLE_BUFFER])?
                }
                (GL_COLORSPACE, _) => {
                    settings.colorspace = one_of(value, &[GL_COLORSPACE_LINEAR, GL_COLORSPACE_SRGB])?;
                }
                (VG_COLORSPACE, _) => only(VG_COLORSPACE_sRGB, &[VG_COLORSPACE_LINEAR])?,
                (VG_ALPHA_FORMAT, _) => only(VG_ALPHA_FORMAT_NONPRE, &[VG_ALPHA_FORMAT_PRE])?,
                _ => return Err(Error::unknown_attribute(name)),
            }
        }
        if settings.largest {
            settings.size = settings.size.map(|side| side.min(MAX_SURFACE_SIZE));
        }
        Ok(settings)
    }

    fn format(&self, config: Config) -> Result<SurfaceFormat> {
        let paired = (self.texture_format == NO_TEXTURE) == (self.texture_target == NO_TEXTURE);
        require(paired, BAD_MATCH, "a texture needs both a format and a target")?;
        let binds = self.texture_format == NO_TEXTURE || config.binds_to(self.texture_format);
        require(binds, BAD_ATTRIBUTE, "the config does not bind to a texture of that format")?;
        let format = config.format();
        let color =
            if self.colorspace == GL_COLORSPACE_SRGB { format.color.srgb() } else { Some(format.color) };
        let color = color.ok_or_else(|| Error::new(BAD_MATCH, "the config has no sRGB form"))?;
        Ok(SurfaceFormat { color, single_buffered: self.render_buffer == SINGLE_BUFFER, ..format })
    }
}

impl Surface {
    pub fn new(device: &Device, config: Config, settings: Settings, native: Option<Native>) -> Result<Self> {
        let format = settings.format(config)?;
        let buffers = match &native {
            Some(native) => quadrille_gl::Surface::with_drawable(device, format, native.window.clone())?,
            None => quadrille_gl::Surface::new(device, format, settings.size[0], settings.size[1])?,
        };
        let (handle, settings) = (Handle::unique(), Table::new(settings));
        let surface = Self { handle, config, exclusive: Exclusive::default(), buffers, native, settings };
        if surface.kind() == Some(NativeKind::Pixmap) {
            surface.buffers.reload()?;
        }
        Ok(surface)
    }

    pub fn kind(&self) -> Option<NativeKind> {
        self.native.as_ref().map(|native| native.kind)
    }

    fn check_texture(&self, buffer: i32) -> Result {
        require(buffer == BACK_BUFFER, BAD_PARAMETER, "only the back buffer can be a texture")?;
        require(self.native.is_none(), BAD_SURFACE, "only a pbuffer can be a texture")?;
        let format = self.settings.with(|settings| settings.texture_format);
        require(format != NO_TEXTURE, BAD_MATCH, "the pbuffer has no texture format")
    }

    pub fn bind_to_texture(&self, buffer: i32) -> Result {
        self.check_texture(buffer)?;
        self.buffers.bind_to_texture().map_err(|error| Error::new(BAD_ACCESS, error.to_string()))
    }

    pub fn release_texture(&self, buffer: i32) -> Result {
        self.check_texture(buffer).map(|()| self.buffers.release_texture())
    }

    /// `None` for an attribute of pbuffers asked of another surface, which leaves the caller's value as it is.
    pub fn query(&self, name: i32) -> Result<Option<i32>> {
        let settings = self.settings.with(|settings| *settings);
        let of_pbuffer = |value| Ok(self.native.is_none().then_some(value));
        Ok(Some(match name {
            CONFIG_ID => self.config.id(),
            WIDTH | HEIGHT => {
                // A window that has gone keeps its last size.
                _ = self.buffers.synchronize();
                self.buffers.size()[usize::from(name == HEIGHT)] as i32
            }
            HORIZONTAL_RESOLUTION | VERTICAL_RESOLUTION | PIXEL_ASPECT_RATIO => UNKNOWN_RESOLUTION,
            GL_COLORSPACE => settings.colorspace,
            RENDER_BUFFER => settings.render_buffer,
            SWAP_BEHAVIOR => settings.swap_behavior,
            MULTISAMPLE_RESOLVE => MULTISAMPLE_RESOLVE_DEFAULT,
            VG_ALPHA_FORMAT => VG_ALPHA_FORMAT_NONPRE,
            VG_COLORSPACE => VG_COLORSPACE_sRGB,
            BUFFER_AGE_EXT => self.buffers.age() as i32,
            LARGEST_PBUFFER => return of_pbuffer(settings.largest.into()),
            MIPMAP_TEXTURE => return of_pbuffer(settings.mipmap_texture.into()),
            MIPMAP_LEVEL => return of_pbuffer(settings.mipmap_level),
            TEXTURE_FORMAT => return of_pbuffer(settings.texture_format),
            TEXTURE_TARGET => return of_pbuffer(settings.texture_target),
            _ => return Err(Error::unknown_attribute(name)),
        }))
    }

    pub fn set(&self, name: i32, value: i32) -> Result {
        self.settings.with(|settings| {
            match (name, value) {
                (MIPMAP_LEVEL, _) => settings.mipmap_level = value,
                (SWAP_BEHAVIOR, BUFFER_PRESERVED | BUFFER_DESTROYED) => settings.swap_behavior = value,
                (MULTISAMPLE_RESOLVE, MULTISAMPLE_RESOLVE_DEFAULT) => {}
                (MULTISAMPLE_RESOLVE, MULTISAMPLE_RESOLVE_BOX) => {
                    return Err(Error::new(BAD_MATCH, "no config has `EGL_MULTISAMPLE_RESOLVE_BOX_BIT`"));
                }
                (SWAP_BEHAVIOR | MULTISAMPLE_RESOLVE, _) => {
                    return Err(Error::new(BAD_PARAMETER, format!("the attribute cannot be {value:#x}")));
                }
                _ => return Err(Error::unknown_attribute(name)),
            }
            Ok(())
        })
    }
}
