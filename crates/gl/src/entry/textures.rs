//! Textures, samplers and pixel storage.

use super::arguments::*;
use crate::objects::texture::Target;
use crate::translate::format::ClientFormat;

entry_points! {
    textures, export_textures, gl;

    glActiveTexture(unit: u32) => gl.units.activate(unit);
    glGenTextures(count: i32, names: *mut u32) =>
        done!(lock(&gl.group.textures).generate(new_names(names, count)?));
    glDeleteTextures(count: i32, names: *const u32) => each_name(names, count, |name| gl.delete_texture(name));
    glIsTexture(name: u32) -> u8 = 0 => Ok(lock(&gl.group.textures).exists(name).into());
    glBindTexture(target: u32, name: u32) => gl.bind_texture(target, name);
    glPixelStorei(name: u32, value: i32) => gl.set_pixel_mode(name, value);

    glTexImage2D(
        target: u32, level: i32, internal: u32, width: i32, height: i32, border: i32,
        format: u32, kind: u32, data: *const c_void
    ) => {
        let (target, pixels) = (Target::flat(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_image(target, internal, [width, height, 1], border, pixels, Pointer::new(data))
    };
    glTexImage3D | glTexImage3DOES(
        target: u32, level: i32, internal: u32, width: i32, height: i32, depth: i32, border: i32,
        format: u32, kind: u32, data: *const c_void
    ) => {
        let (target, pixels) = (Target::layered(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_image(target, internal, [width, height, depth], border, pixels, Pointer::new(data))
    };
    glTexSubImage2D(
        target: u32, level: i32, x: i32, y: i32, width: i32, height: i32,
        format: u32, kind: u32, data: *const c_void
    ) => {
        let (target, pixels) = (Target::flat(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_sub_image(target, [x, y, 0], [width, height, 1], pixels, Pointer::new(data))
    };
    glTexSubImage3D | glTexSubImage3DOES(
        target: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: u32, kind: u32, data: *const c_void
    ) => {
        let (target, pixels) = (Target::layered(target, level)?, ClientFormat::new(format, kind)?);
        gl.texture_sub_image(target, [x, y, z], [width, height, depth], pixels, Pointer::new(data))
    };
    glCompressedTexImage2D(
        target: u32, level: i32, internal: u32, width: i32, height: i32, border: i32,
        bytes: i32, data: *const c_void
    ) => {
        let target = Target::flat(target, level)?;
        gl.compressed_image(target, internal, [width, height, 1], border, bytes, Pointer::new(data))
    };
    glCompressedTexImage3D | glCompressedTexImage3DOES(
        target: u32, level: i32, internal: u32, width: i32, height: i32, depth: i32, border: i32,
        bytes: i32, data: *const c_void
    ) => {
        let target = Target::layered(target, level)?;
        gl.compressed_image(target, internal, [width, height, depth], border, bytes, Pointer::new(data))
    };
    glCompressedTexSubImage2D(
        target: u32, level: i32, x: i32, y: i32, width: i32, height: i32,
        internal: u32, bytes: i32, data: *const c_void
    ) => {
        let target = Target::flat(target, level)?;
        gl.compressed_sub_image(target, [x, y, 0], [width, height, 1], internal, bytes, Pointer::new(data))
    };
    glCompressedTexSubImage3D | glCompressedTexSubImage3DOES(
        target: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        internal: u32, bytes: i32, data: *const c_void
    ) => {
        let target = Target::layered(target, level)?;
        gl.compressed_sub_image(target, [x, y, z], [width, height, depth], internal, bytes, Pointer::new(data))
    };
    glCopyTexImage2D(
        target: u32, level: i32, internal: u32, x: i32, y: i32, width: i32, height: i32, border: i32
    ) => gl.copy_image(Target::flat(target, level)?, internal, rectangle(x, y, width, height)?, border);
    glCopyTexSubImage2D(
        target: u32, level: i32, to_x: i32, to_y: i32, x: i32, y: i32, width: i32, height: i32
    ) => gl.copy_sub_image(Target::flat(target, level)?, [to_x, to_y, 0], rectangle(x, y, width, height)?);
    glCopyTexSubImage3D | glCopyTexSubImage3DOES(
        target: u32, level: i32, to_x: i32, to_y: i32, z: i32, x: i32, y: i32, width: i32, height: i32
    ) => gl.copy_sub_image(Target::layered(target, level)?, [to_x, to_y, z], rectangle(x, y, width, height)?);
    glTexStorage2D(target: u32, levels: i32, internal: u32, width: i32, height: i32) =>
        gl.texture_storage(target, false, levels, internal, [width, height, 1]);
    glTexStorage3D(target: u32, levels: i32, internal: u32, width: i32, height: i32, depth: i32) =>
        gl.texture_storage(target, true, levels, internal, [width, height, depth]);
    glGenerateMipmap(target: u32) => gl.generate_mipmaps(target);
    glEGLImageTargetTexture2DOES(target: u32, image: usize) => gl.texture_from_image(target, image);

    glTexParameteri(target: u32, name: u32, value: i32) => gl.set_texture_parameter(target, name, value.into());
    glTexParameterf(target: u32, name: u32, value: f32) => gl.set_texture_parameter(target, name, value.into());
    glTexParameteriv(target: u32, name: u32, at: *const i32) =>
        gl.set_texture_parameter(target, name, first(at)?.into());
    glTexParameterfv(target: u32, name: u32, at: *const f32) =>
        gl.set_texture_parameter(target, name, first(at)?.into());
    glGetTexParameteriv(target: u32, name: u32, out: *mut i32) => put(out, gl.texture_parameter(target, name)?);
    glGetTexParameterfv(target: u32, name: u32, out: *mut f32) => put(out, gl.texture_parameter(target, name)?);

    glGenSamplers(count: i32, names: *mut u32) => done!(gl.generate_samplers(new_names(names, count)?));
    glDeleteSamplers(count: i32, names: *const u32) => each_name(names, count, |name| gl.delete_sampler(name));
    glIsSampler(name: u32) -> u8 = 0 => Ok(lock(&gl.group.samplers).exists(name).into());
    glBindSampler(unit: u32, name: u32) => gl.bind_sampler(unit, name);
    glSamplerParameteri(sampler: u32, name: u32, value: i32) =>
        gl.set_sampler_parameter(sampler, name, value.into());
    glSamplerParameterf(sampler: u32, name: u32, value: f32) =>
        gl.set_sampler_parameter(sampler, name, value.into());
    glSamplerParameteriv(sampler: u32, name: u32, at: *const i32) =>
        gl.set_sampler_parameter(sampler, name, first(at)?.into());
    glSamplerParameterfv(sampler: u32, name: u32, at: *const f32) =>
        gl.set_sampler_parameter(sampler, name, first(at)?.into());
    glGetSamplerParameteriv(sampler: u32, name: u32, out: *mut i32) =>
        put(out, gl.sampler_parameter(sampler, name)?);
    glGetSamplerParameterfv(sampler: u32, name: u32, out: *mut f32) =>
        put(out, gl.sampler_parameter(sampler, name)?);
}
