//! Textures and their images, and pixel storage.

use super::named_textures::bounded;
use crate::dispatch::arguments::*;
use crate::translate::format::ClientFormat;
use crate::translate::format::paletted::{ExpandedLevel, PALETTED_FORMATS, expand_paletted};

fn upload_levels(gl: &mut Gl, target: u32, border: i32, levels: &[ExpandedLevel]) -> Result {
    let modes = std::mem::take(&mut gl.unpack);
    let outcome = levels.iter().zip(0..).try_for_each(|(level, index)| {
        let target = gl.new_target(2, target, index)?;
        let pixels = ClientFormat::new(gl.api, level.format, level.kind)?;
        let start = level.bytes.first().map_or(std::ptr::null(), |_| level.bytes.as_ptr());
        // SAFETY: the level holds all its pixels under the default modes.
        let data = unsafe { Pointer::new(start.cast()) };
        gl.texture_image(&target, level.format, level.size, border, pixels, data)
    });
    gl.unpack = modes;
    outcome
}

entry_points! {
    gl;

    glActiveTexture(unit) => gl.units.activate(unit);
    glGenTextures(count, names) => done!(lock(&gl.group.textures).generate(new_names(names, count)?));
    glDeleteTextures(count, names) => each_name(names, count, |name| gl.delete_texture(name));
    glIsTexture(name) => Ok(lock(&gl.group.textures).exists(name).into());
    glBindTexture(target, name) => gl.bind_texture(target, name);
    glAreTexturesResident(count, names, _residences) => gl.check_resident(input(names, count)?).map(|()| 1);
    glPrioritizeTextures(count, names, priorities) =>
        done!(gl.prioritize_textures(input(names, count)?, input(priorities, count)?));
    #[unlisted] glPixelStorei | glPixelStoref(name, value) => gl.set_pixel_mode(name, value.into());

    glTexImage1D(target, level, internal, width, border, format, kind, data) => {
        let target = gl.new_target(1, target, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_image(&target, internal, [width, 1, 1], border, pixels, Pointer::new(data))
    };
    glTexImage2D(target, level, internal, width, height, border, format, kind, data) => {
        let target = gl.new_target(2, target, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_image(&target, internal, [width, height, 1], border, pixels, Pointer::new(data))
    };
    glTexImage3D | glTexImage3DOES(
        target, level, internal, width, height, depth, border, format, kind, data
    ) => {
        let target = gl.new_target(3, target, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_image(&target, internal, [width, height, depth], border, pixels, Pointer::new(data))
    };
    glTexSubImage1D(target, level, x, width, format, kind, data) => {
        let target = gl.target(1, target, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_sub_image(&target, [x, 0, 0], [width, 1, 1], pixels, Pointer::new(data))
    };
    glTexSubImage2D(target, level, x, y, width, height, format, kind, data) => {
        let target = gl.target(2, target, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_sub_image(&target, [x, y, 0], [width, height, 1], pixels, Pointer::new(data))
    };
    glTexSubImage3D | glTexSubImage3DOES(
        target, level, x, y, z, width, height, depth, format, kind, data
    ) => {
        let target = gl.target(3, target, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_sub_image(&target, [x, y, z], [width, height, depth], pixels, Pointer::new(data))
    };
    glCompressedTexImage1D(target, level, internal, width, border, bytes, data) => {
        let target = gl.new_target(1, target, level)?;
        gl.compressed_image(&target, internal, [width, 1, 1], border, bytes, Pointer::new(data))
    };
    glCompressedTexImage2D(target, level, internal, width, height, border, bytes, data) => {
        if PALETTED_FORMATS.contains(&internal) {
            let levels = expand_paletted(internal, level, [width, height], bytes, Pointer::new(data))?;
            return upload_levels(gl, target, border, &levels);
        }
        let target = gl.new_target(2, target, level)?;
        gl.compressed_image(&target, internal, [width, height, 1], border, bytes, Pointer::new(data))
    };
    glCompressedTexImage3D | glCompressedTexImage3DOES(
        target, level, internal, width, height, depth, border, bytes, data
    ) => {
        let target = gl.new_target(3, target, level)?;
        gl.compressed_image(&target, internal, [width, height, depth], border, bytes, Pointer::new(data))
    };
    glCompressedTexSubImage1D(target, level, x, width, internal, bytes, data) => {
        let target = gl.target(1, target, level)?;
        gl.compressed_sub_image(&target, [x, 0, 0], [width, 1, 1], internal, bytes, Pointer::new(data))
    };
    glCompressedTexSubImage2D(target, level, x, y, width, height, internal, bytes, data) => {
        ensure!(!PALETTED_FORMATS.contains(&internal), INVALID_OPERATION, "a paletted image is given whole");
        let target = gl.target(2, target, level)?;
        gl.compressed_sub_image(&target, [x, y, 0], [width, height, 1], internal, bytes, Pointer::new(data))
    };
    glCompressedTexSubImage3D | glCompressedTexSubImage3DOES(
        target, level, x, y, z, width, height, depth, internal, bytes, data
    ) => {
        let target = gl.target(3, target, level)?;
        gl.compressed_sub_image(&target, [x, y, z], [width, height, depth], internal, bytes, Pointer::new(data))
    };
    glCopyTexImage1D(target, level, internal, x, y, width, border) => {
        let target = gl.target(1, target, level)?;
        gl.copy_image(&target, internal, rectangle(x, y, width, 1)?, border)
    };
    glCopyTexImage2D(target, level, internal, x, y, width, height, border) => {
        let target = gl.target(2, target, level)?;
        gl.copy_image(&target, internal, rectangle(x, y, width, height)?, border)
    };
    glCopyTexSubImage1D(target, level, x, left, bottom, width) => {
        let target = gl.target(1, target, level)?;
        gl.copy_sub_image(&target, [x, 0, 0], rectangle(left, bottom, width, 1)?)
    };
    glCopyTexSubImage2D(target, level, x, y, left, bottom, width, height) => {
        let target = gl.target(2, target, level)?;
        gl.copy_sub_image(&target, [x, y, 0], rectangle(left, bottom, width, height)?)
    };
    glCopyTexSubImage3D | glCopyTexSubImage3DOES(target, level, x, y, z, left, bottom, width, height) => {
        let target = gl.target(3, target, level)?;
        gl.copy_sub_image(&target, [x, y, z], rectangle(left, bottom, width, height)?)
    };
    #[unlisted] glTexStorage1D(target, levels, internal, width) => {
        let target = gl.storage_target(1, target)?;
        gl.texture_storage(&target, levels, internal, [width, 1, 1])
    };
    #[unlisted] glTexStorage2D(target, levels, internal, width, height) => {
        let target = gl.storage_target(2, target)?;
        gl.texture_storage(&target, levels, internal, [width, height, 1])
    };
    #[unlisted] glTexStorage3D(target, levels, internal, width, height, depth) => {
        let target = gl.storage_target(3, target)?;
        gl.texture_storage(&target, levels, internal, [width, height, depth])
    };
    #[unlisted] glTexImage2DMultisample(target, samples, internal, width, height, fixed) => {
        let target = gl.multisample_target(2, target)?;
        gl.multisample_image(&target, samples, internal, [width, height, 1], fixed != 0)
    };
    #[unlisted] glTexImage3DMultisample(target, samples, internal, width, height, depth, fixed) => {
        let target = gl.multisample_target(3, target)?;
        gl.multisample_image(&target, samples, internal, [width, height, depth], fixed != 0)
    };
    #[unlisted] glTexStorage2DMultisample(target, samples, internal, width, height, fixed) => {
        let target = gl.multisample_target(2, target)?;
        gl.multisample_storage(&target, samples, internal, [width, height, 1], fixed != 0)
    };
    #[unlisted] glTexStorage3DMultisample(target, samples, internal, width, height, depth, fixed) => {
        let target = gl.multisample_target(3, target)?;
        gl.multisample_storage(&target, samples, internal, [width, height, depth], fixed != 0)
    };
    #[unlisted] glClearTexImage(texture, level, format, kind, data) =>
        gl.clear_texture(texture, level, None, [format, kind], Pointer::new(data));
    #[unlisted] glClearTexSubImage(texture, level, x, y, z, width, height, depth, format, kind, data) => {
        let area = ([x, y, z], [width, height, depth]);
        gl.clear_texture(texture, level, Some(area), [format, kind], Pointer::new(data))
    };
    #[unlisted] glInvalidateTexImage(texture, level) => gl.invalidate_texture(texture, level, None);
    #[unlisted] glInvalidateTexSubImage(texture, level, x, y, z, width, height, depth) =>
        gl.invalidate_texture(texture, level, Some(([x, y, z], [width, height, depth])));
    #[unlisted] glTexBuffer(target, internal, buffer) =>
        gl.attach_buffer(&gl.buffer_texture(target)?, internal, buffer, None);
    #[unlisted] glTexBufferRange(target, internal, buffer, offset, size) =>
        gl.attach_buffer(&gl.buffer_texture(target)?, internal, buffer, Some([offset, size]));
    #[unlisted] glGenerateMipmap(target) => gl.generate_mipmaps(&gl.with_mipmaps(target)?);
    #[unlisted] glEGLImageTargetTexture2DOES(target, image) => gl.texture_from_image(target, image);

    glGetTexImage(target, level, format, kind, out) => {
        let (target, out) = (gl.readable_target(target, level)?, PointerMut::new(out, usize::MAX));
        gl.get_texture_image(&target, None, ClientFormat::new(gl.api, format, kind)?, out)
    };
    glGetCompressedTexImage(target, level, out) => {
        let target = gl.readable_target(target, level)?;
        gl.get_compressed_image(&target, None, PointerMut::new(out, usize::MAX))
    };
    glGetnTexImage | glGetnTexImageARB(target, level, format, kind, bytes, out) => {
        let target = gl.readable_target(target, level)?;
        gl.get_texture_image(&target, None, ClientFormat::new(gl.api, format, kind)?, bounded(out, bytes))
    };
    glGetnCompressedTexImage | glGetnCompressedTexImageARB(target, level, bytes, out) => {
        let target = gl.readable_target(target, level)?;
        gl.get_compressed_image(&target, None, bounded(out, bytes))
    };
    glGetTexLevelParameteriv | glGetTexLevelParameterfv(target, level, name, out) => {
        let target = gl.find_target(target, level, |_| true)?;
        put(out, gl.level_parameter(&target, name)?)
    };
}
