//! `EGLImage`: a texture level or a renderbuffer, lent to contexts of other share groups.

use quadrille_gl::{ImageSource, ShareError};

use crate::attributes::{Attributes, boolean};
use crate::display::Display;
use crate::names::*;
use crate::{Error, Handle, Result};

pub fn create(
    display: &Display,
    context: Handle,
    target: i32,
    name: usize,
    list: impl Attributes,
) -> Result<Handle> {
    let context = (context != Handle::NONE).then(|| display.context(context)).transpose()?;
    let (mut level, mut layer) = (0, 0);
    for (attribute, value) in list {
        match attribute {
            GL_TEXTURE_LEVEL => level = u32::try_from(value).map_err(|_| Error(BAD_MATCH))?,
            GL_TEXTURE_ZOFFSET => layer = u32::try_from(value).map_err(|_| Error(BAD_PARAMETER))?,
            // The pixels are always kept.
            IMAGE_PRESERVED => _ = boolean(value).map_err(|_| Error(BAD_PARAMETER))?,
            _ => return Err(Error(BAD_PARAMETER)),
        }
    }
    let source = match target {
        GL_TEXTURE_2D => ImageSource::Texture2d { level },
        GL_TEXTURE_3D => ImageSource::Texture3d { level, layer },
        GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            ImageSource::CubeFace { level, face: (target - GL_TEXTURE_CUBE_MAP_POSITIVE_X) as u32 }
        }
        GL_RENDERBUFFER => ImageSource::Renderbuffer,
        _ => return Err(Error(BAD_PARAMETER)),
    };
    let context = context.ok_or(Error(BAD_CONTEXT))?;
    let name = u32::try_from(name).map_err(|_| Error(BAD_PARAMETER))?;
    quadrille_gl::finish_current();
    let image = context.gl.share_image(name, source).map_err(|error| match error {
        ShareError::Unusable => Error(BAD_PARAMETER),
        ShareError::NoSuchLevel => Error(BAD_MATCH),
        ShareError::AlreadyShared => Error(BAD_ACCESS),
    })?;
    let handle = Handle(image.handle());
    display.with(|objects| Ok(objects.images.insert(handle, image)))?;
    Ok(handle)
}

pub fn destroy(display: &Display, image: Handle) -> Result {
    display.with(|objects| objects.images.remove(&image).ok_or(Error(BAD_PARAMETER))).map(drop)
}
