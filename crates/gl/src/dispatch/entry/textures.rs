//! Textures, samplers and pixel storage.

use crate::dispatch::arguments::*;
use crate::objects::texture::Target;
use crate::translate::format::ClientFormat;

entry_points! {
    gl;

    glActiveTexture(unit) => gl.units.activate(unit);
    glGenTextures(count, names) => done!(lock(&gl.group.textures).generate(new_names(names, count)?));
    glDeleteTextures(count, names) => each_name(names, count, |name| gl.delete_texture(name));
    glIsTexture(name) => Ok(lock(&gl.group.textures).exists(name).into());
    glBindTexture(target, name) => gl.bind_texture(target, name);
    #[unlisted] glPixelStorei(name, value) => gl.set_pixel_mode(name, value);

    glTexImage2D(target, level, internal, width, height, border, format, kind, data) => {
        let (target, pixels) = (Target::flat(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_image(target, internal, [width, height, 1], border, pixels, Pointer::new(data))
    };
    glTexImage3D | glTexImage3DOES(target, level, internal, width, height, depth, border, format, kind, data) => {
        let (target, pixels) = (Target::layered(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_image(target, internal, [width, height, depth], border, pixels, Pointer::new(data))
    };
    glTexSubImage2D(target, level, x, y, width, height, format, kind, data) => {
        let (target, pixels) = (Target::flat(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_sub_image(target, [x, y, 0], [width, height, 1], pixels, Pointer::new(data))
    };
    glTexSubImage3D | glTexSubImage3DOES(target, level, x, y, z, width, height, depth, format, kind, data) => {
        let (target, pixels) = (Target::layered(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_sub_image(target, [x, y, z], [width, height, depth], pixels, Pointer::new(data))
    };
    glCompressedTexImage2D(target, level, internal, width, height, border, bytes, data) => {
        let target = Target::flat(target, level)?;
        gl.compressed_image(target, internal, [width, height, 1], border, bytes, Pointer::new(data))
    };
    glCompressedTexImage3D | glCompressedTexImage3DOES(target, level, internal, width, height, depth, border, bytes, data) => {
        let target = Target::layered(target, level)?;
        gl.compressed_image(target, internal, [width, height, depth], border, bytes, Pointer::new(data))
    };
    glCompressedTexSubImage2D(target, level, x, y, width, height, internal, bytes, data) => {
        let target = Target::flat(target, level)?;
        gl.compressed_sub_image(target, [x, y, 0], [width, height, 1], internal, bytes, Pointer::new(data))
    };
    glCompressedTexSubImage3D | glCompressedTexSubImage3DOES(target, level, x, y, z, width, height, depth, internal, bytes, data) => {
        let target = Target::layered(target, level)?;
        gl.compressed_sub_image(target, [x, y, z], [width, height, depth], internal, bytes, Pointer::new(data))
    };
    glCopyTexImage2D(target, level, internal, x, y, width, height, border) => gl.copy_image(Target::flat(target, level)?, internal, rectangle(x, y, width, height)?, border);
    glCopyTexSubImage2D(target, level, to_x, to_y, x, y, width, height) => gl.copy_sub_image(Target::flat(target, level)?, [to_x, to_y, 0], rectangle(x, y, width, height)?);
    glCopyTexSubImage3D | glCopyTexSubImage3DOES(target, level, to_x, to_y, z, x, y, width, height) => gl.copy_sub_image(Target::layered(target, level)?, [to_x, to_y, z], rectangle(x, y, width, height)?);
    #[unlisted] glTexStorage2D(target, levels, internal, width, height) =>
        gl.texture_storage(target, false, levels, internal, [width, height, 1]);
    #[unlisted] glTexStorage3D(target, levels, internal, width, height, depth) =>
        gl.texture_storage(target, true, levels, internal, [width, height, depth]);
    #[unlisted] glGenerateMipmap(target) => gl.generate_mipmaps(target);
    #[unlisted] glEGLImageTargetTexture2DOES(target, image) => gl.texture_from_image(target, image);

    glTexParameteri(target, name, value) => gl.set_texture_parameter(target, name, value.into());
    glTexParameterf(target, name, value) => gl.set_texture_parameter(target, name, value.into());
    glTexParameteriv(target, name, at) => gl.set_texture_parameter(target, name, first(at)?.into());
    glTexParameterfv(target, name, at) => gl.set_texture_parameter(target, name, first(at)?.into());
    glGetTexParameteriv(target, name, out) => put(out, gl.texture_parameter(target, name)?);
    glGetTexParameterfv(target, name, out) => put(out, gl.texture_parameter(target, name)?);

    glGenSamplers(count, names) => done!(gl.generate_samplers(new_names(names, count)?));
    glDeleteSamplers(count, names) => each_name(names, count, |name| gl.delete_sampler(name));
    glIsSampler(name) => Ok(lock(&gl.group.samplers).exists(name).into());
    glBindSampler(unit, name) => gl.bind_sampler(unit, name);
    glSamplerParameteri(sampler, name, value) => gl.set_sampler_parameter(sampler, name, value.into());
    glSamplerParameterf(sampler, name, value) => gl.set_sampler_parameter(sampler, name, value.into());
    glSamplerParameteriv(sampler, name, at) => gl.set_sampler_parameter(sampler, name, first(at)?.into());
    glSamplerParameterfv(sampler, name, at) => gl.set_sampler_parameter(sampler, name, first(at)?.into());
    glGetSamplerParameteriv(sampler, name, out) => put(out, gl.sampler_parameter(sampler, name)?);
    glGetSamplerParameterfv(sampler, name, out) => put(out, gl.sampler_parameter(sampler, name)?);
}
