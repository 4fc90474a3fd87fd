//! Sampler objects, and the parameters that they share with textures.

use crate::dispatch::arguments::*;
use crate::objects::Selector::{Bound, Named};
use crate::objects::texture::Given;

/// Reads as many values as the parameter `name` has. The rest are zeros.
unsafe fn values<T: Copy + Default>(name: u32, at: *const T) -> Result<[T; 4]> {
    if Given::has_four(name) {
        array(at)
    } else {
        first(at).map(|value| [value, T::default(), T::default(), T::default()])
    }
}

entry_points! {
    gl;

    glTexParameteri | glTexParameterf(target, name, value) =>
        gl.set_texture_parameter(Bound(target), name, Given::Scalar(value.into()));
    glTexParameteriv(target, name, at) =>
        gl.set_texture_parameter(Bound(target), name, Given::Integers(values(name, at)?));
    glTexParameterfv(target, name, at) =>
        gl.set_texture_parameter(Bound(target), name, Given::Floats(values(name, at)?));
    glTexParameterIiv | glTexParameterIuiv(target, name, at) => {
        let given = Given::Unconverted(values(name, at.cast::<u32>())?);
        gl.set_texture_parameter(Bound(target), name, given)
    };
    glGetTexParameteriv | glGetTexParameterfv(target, name, out) =>
        put(out, gl.texture_parameter(Bound(target), name, false)?);
    glGetTexParameterIiv | glGetTexParameterIuiv(target, name, out) =>
        put(out, gl.texture_parameter(Bound(target), name, true)?);
    // Each texture parameter of ES 1.1 is an enumerant or a truth value, and those are not scaled.
    glTexParameterx(target, name, value) =>
        gl.set_texture_parameter(Bound(target), name, Given::Scalar(value.0.into()));
    glTexParameterxv(target, name, at) =>
        gl.set_texture_parameter(Bound(target), name, Given::Integers(values(name, at.cast())?));
    glGetTexParameterxv(target, name, out) =>
        put(out.cast::<i32>(), gl.texture_parameter(Bound(target), name, false)?);

    #[unlisted] glTextureParameteri | glTextureParameterf(texture, name, value) =>
        gl.set_texture_parameter(Named(texture), name, Given::Scalar(value.into()));
    #[unlisted] glTextureParameteriv(texture, name, at) =>
        gl.set_texture_parameter(Named(texture), name, Given::Integers(values(name, at)?));
    #[unlisted] glTextureParameterfv(texture, name, at) =>
        gl.set_texture_parameter(Named(texture), name, Given::Floats(values(name, at)?));
    #[unlisted] glTextureParameterIiv | glTextureParameterIuiv(texture, name, at) =>
        gl.set_texture_parameter(Named(texture), name, Given::Unconverted(values(name, at.cast::<u32>())?));
    glGetTextureParameteriv | glGetTextureParameterfv(texture, name, out) =>
        put(out, gl.texture_parameter(Named(texture), name, false)?);
    glGetTextureParameterIiv | glGetTextureParameterIuiv(texture, name, out) =>
        put(out, gl.texture_parameter(Named(texture), name, true)?);

    glGenSamplers | glCreateSamplers(count, names) => done!(gl.generate_samplers(new_names(names, count)?));
    glDeleteSamplers(count, names) => each_name(names, count, |name| gl.delete_sampler(name));
    glIsSampler(name) => Ok(lock(&gl.group.samplers).exists(name).into());
    glBindSampler(unit, name) => gl.bind_sampler(unit, name);
    glSamplerParameteri | glSamplerParameterf(sampler, name, value) =>
        gl.set_sampler_parameter(sampler, name, Given::Scalar(value.into()));
    glSamplerParameteriv(sampler, name, at) =>
        gl.set_sampler_parameter(sampler, name, Given::Integers(values(name, at)?));
    glSamplerParameterfv(sampler, name, at) =>
        gl.set_sampler_parameter(sampler, name, Given::Floats(values(name, at)?));
    glSamplerParameterIiv | glSamplerParameterIuiv(sampler, name, at) =>
        gl.set_sampler_parameter(sampler, name, Given::Unconverted(values(name, at.cast::<u32>())?));
    glGetSamplerParameteriv | glGetSamplerParameterfv(sampler, name, out) =>
        put(out, gl.sampler_parameter(sampler, name, false)?);
    glGetSamplerParameterIiv | glGetSamplerParameterIuiv(sampler, name, out) =>
        put(out, gl.sampler_parameter(sampler, name, true)?);
}
