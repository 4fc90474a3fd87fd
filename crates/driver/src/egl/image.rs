//! `EGLImage`: a texture level or a renderbuffer, lent to contexts of other share groups.

use quadrille_gl::{ImageSource, ShareError};

use super::display::Display;
use super::error::{Error, Result, boolean};
use super::handle::Handle;
use super::names::*;
use crate::boundary::Attributes;

fn bad_parameter(reason: &'static str) -> Error {
    Error::new(BAD_PARAMETER, reason)
}

pub fn create(
    display: &Display,
    context: Handle,
    target: i32,
    name: usize,
    list: impl Attributes,
) -> Result<Handle> {
    let context = context.optional().map(|context| display.context(context)).transpose()?;
    let (mut level, mut layer) = (0, 0);
    for (attribute, value) in list {
        match attribute {
            GL_TEXTURE_LEVEL => {
                level = u32::try_from(value).map_err(|_| Error::new(BAD_MATCH, "the level is negative"))?
            }
            GL_TEXTURE_ZOFFSET => {
                layer = u32::try_from(value).map_err(|_| bad_parameter("the layer is negative"))?
            }
            // The pixels are always kept.
            IMAGE_PRESERVED => _ = boolean(value).map_err(|error| Error { code: BAD_PARAMETER, ..error })?,
            _ => return Err(Error { code: BAD_PARAMETER, ..Error::unknown_attribute(attribute) }),
        }
    }
    let source = match target {
        GL_TEXTURE_2D => ImageSource::Texture2d { level },
        GL_TEXTURE_3D => ImageSource::Texture3d { level, layer },
        GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            ImageSource::CubeFace { level, face: (target - GL_TEXTURE_CUBE_MAP_POSITIVE_X) as u32 }
        }
        GL_RENDERBUFFER => ImageSource::Renderbuffer,
        _ => return Err(bad_parameter("only a texture or a renderbuffer can become an image")),
    };
    let context = context.ok_or_else(|| Error::new(BAD_CONTEXT, "the image needs a context"))?;
    let name = u32::try_from(name).map_err(|_| bad_parameter("the name has more than 32 bits"))?;
    quadrille_gl::finish_current();
    let image = context.gl.share_image(name, source).map_err(|error| match error {
        ShareError::Unusable => bad_parameter("the object is missing, incomplete or multisampled"),
        ShareError::NoSuchLevel => Error::new(BAD_MATCH, "the texture has no such level"),
        ShareError::AlreadyShared => Error::new(BAD_ACCESS, "the object already shares an image"),
    })?;
    let handle = Handle(image.handle());
    display.with(|objects| Ok(objects.images.insert(handle, image)))?;
    Ok(handle)
}

pub fn destroy(display: &Display, image: Handle) -> Result {
    display.remove(image, |objects| &mut objects.images, bad_parameter("the display has no such image"))
}
