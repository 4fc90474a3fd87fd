//! The calls that name their textures, and those that bind textures to units that they name.

use crate::dispatch::arguments::*;
use crate::objects::texture::{Bindable, CopyEnd, Kind, Window};
use crate::translate::format::ClientFormat;

unsafe fn bind_each(gl: &mut Gl, what: Bindable, first: u32, count: i32, names: *const u32) -> Result {
    let names = (!names.is_null()).then(|| input(names, count)).transpose()?;
    gl.bind_to_units(what, first, count, names)
}

fn storage(gl: &mut Gl, dimensions: usize, name: u32, levels: i32, internal: u32, size: [i32; 3]) -> Result {
    let target = gl.named_target(name, 0, |kind| kind.has_pixels() && kind.dimensions() == dimensions)?;
    gl.texture_storage(&target, levels, internal, size)
}

/// Room for `bytes`, as a robust call gives it.
pub(super) unsafe fn bounded(out: *mut c_void, bytes: i32) -> PointerMut {
    PointerMut::new(out, usize::try_from(bytes).unwrap_or(0))
}

entry_points! {
    gl;

    glCreateTextures(target, count, names) => gl.create_textures(target, new_names(names, count)?);
    glBindTextureUnit(unit, name) => gl.bind_texture_unit(unit, name);
    #[unlisted] glBindTextures(first, count, names) => bind_each(gl, Bindable::Textures, first, count, names);
    #[unlisted] glBindSamplers(first, count, names) => bind_each(gl, Bindable::Samplers, first, count, names);
    #[unlisted] glBindImageTextures(first, count, names) =>
        bind_each(gl, Bindable::Images, first, count, names);
    glBindImageTexture(unit, name, level, layered, layer, access, format) =>
        gl.bind_image_texture(unit, name, (level, layered != 0, layer), access, format);

    #[unlisted] glTextureStorage1D(name, levels, internal, width) =>
        storage(gl, 1, name, levels, internal, [width, 1, 1]);
    #[unlisted] glTextureStorage2D(name, levels, internal, width, height) =>
        storage(gl, 2, name, levels, internal, [width, height, 1]);
    #[unlisted] glTextureStorage3D(name, levels, internal, width, height, depth) =>
        storage(gl, 3, name, levels, internal, [width, height, depth]);
    #[unlisted] glTextureStorage2DMultisample(name, samples, internal, width, height, fixed) => {
        let target = gl.named_target(name, 0, |kind| kind == Kind::Multisample)?;
        gl.multisample_storage(&target, samples, internal, [width, height, 1], fixed != 0)
    };
    #[unlisted] glTextureStorage3DMultisample(name, samples, internal, width, height, depth, fixed) => {
        let target = gl.named_target(name, 0, |kind| kind == Kind::MultisampleArray)?;
        gl.multisample_storage(&target, samples, internal, [width, height, depth], fixed != 0)
    };
    #[unlisted] glTextureView(name, target, original, internal, level, levels, layer, layers) => {
        let windows = [Window { first: level, count: levels }, Window { first: layer, count: layers }];
        gl.texture_view(name, target, original, internal, windows)
    };
    #[unlisted] glTextureBuffer(name, internal, buffer) =>
        gl.attach_buffer(&gl.texture_of_kind(name, |kind| kind == Kind::Buffer)?, internal, buffer, None);
    #[unlisted] glTextureBufferRange(name, internal, buffer, offset, size) => {
        let texture = gl.texture_of_kind(name, |kind| kind == Kind::Buffer)?;
        gl.attach_buffer(&texture, internal, buffer, Some([offset, size]))
    };
    #[unlisted] glGenerateTextureMipmap(name) =>
        gl.generate_mipmaps(&gl.texture_of_kind(name, Kind::has_mipmaps)?);

    #[unlisted] glTextureSubImage1D(name, level, x, width, format, kind, data) => {
        let target = gl.writable_target(1, name, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_sub_image(&target, [x, 0, 0], [width, 1, 1], pixels, Pointer::new(data))
    };
    #[unlisted] glTextureSubImage2D(name, level, x, y, width, height, format, kind, data) => {
        let target = gl.writable_target(2, name, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_sub_image(&target, [x, y, 0], [width, height, 1], pixels, Pointer::new(data))
    };
    #[unlisted] glTextureSubImage3D(name, level, x, y, z, width, height, depth, format, kind, data) => {
        let target = gl.writable_target(3, name, level)?;
        let pixels = ClientFormat::new(gl.api, format, kind)?;
        gl.texture_sub_image(&target, [x, y, z], [width, height, depth], pixels, Pointer::new(data))
    };
    #[unlisted] glCompressedTextureSubImage1D(name, level, x, width, internal, bytes, data) => {
        let target = gl.writable_target(1, name, level)?;
        gl.compressed_sub_image(&target, [x, 0, 0], [width, 1, 1], internal, bytes, Pointer::new(data))
    };
    #[unlisted] glCompressedTextureSubImage2D(name, level, x, y, width, height, internal, bytes, data) => {
        let target = gl.writable_target(2, name, level)?;
        ensure!(target.kind != Kind::Rectangle, INVALID_OPERATION, "a rectangle texture is never compressed");
        gl.compressed_sub_image(&target, [x, y, 0], [width, height, 1], internal, bytes, Pointer::new(data))
    };
    #[unlisted] glCompressedTextureSubImage3D(
        name, level, x, y, z, width, height, depth, internal, bytes, data
    ) => {
        let target = gl.writable_target(3, name, level)?;
        gl.compressed_sub_image(&target, [x, y, z], [width, height, depth], internal, bytes, Pointer::new(data))
    };
    #[unlisted] glCopyTextureSubImage1D(name, level, x, left, bottom, width) => {
        let target = gl.writable_target(1, name, level)?;
        gl.copy_sub_image(&target, [x, 0, 0], rectangle(left, bottom, width, 1)?)
    };
    #[unlisted] glCopyTextureSubImage2D(name, level, x, y, left, bottom, width, height) => {
        let target = gl.writable_target(2, name, level)?;
        gl.copy_sub_image(&target, [x, y, 0], rectangle(left, bottom, width, height)?)
    };
    #[unlisted] glCopyTextureSubImage3D(name, level, x, y, z, left, bottom, width, height) => {
        let target = gl.writable_target(3, name, level)?;
        gl.copy_sub_image(&target, [x, y, z], rectangle(left, bottom, width, height)?)
    };
    glCopyImageSubData(
        source, source_target, source_level, source_x, source_y, source_z,
        name, target, level, x, y, z, width, height, depth
    ) => {
        let origin = [source_x, source_y, source_z];
        let from = CopyEnd { name: source, target: source_target, level: source_level, origin };
        let to = CopyEnd { name, target, level, origin: [x, y, z] };
        gl.copy_between_images([from, to], [width, height, depth])
    };

    glGetTextureImage(name, level, format, kind, bytes, out) => {
        let target = gl.with_all_faces(gl.named_target(name, level, Kind::has_pixels)?)?;
        gl.get_texture_image(&target, None, ClientFormat::new(gl.api, format, kind)?, bounded(out, bytes))
    };
    glGetTextureSubImage(name, level, x, y, z, width, height, depth, format, kind, bytes, out) => {
        let target = gl.with_all_faces(gl.named_target(name, level, Kind::has_pixels)?)?;
        let (area, pixels) = (([x, y, z], [width, height, depth]), ClientFormat::new(gl.api, format, kind)?);
        gl.get_texture_image(&target, Some(area), pixels, bounded(out, bytes))
    };
    glGetCompressedTextureImage(name, level, bytes, out) => {
        let target = gl.with_all_faces(gl.named_target(name, level, Kind::has_pixels)?)?;
        gl.get_compressed_image(&target, None, bounded(out, bytes))
    };
    glGetCompressedTextureSubImage(name, level, x, y, z, width, height, depth, bytes, out) => {
        let target = gl.with_all_faces(gl.named_target(name, level, Kind::has_pixels)?)?;
        gl.get_compressed_image(&target, Some(([x, y, z], [width, height, depth])), bounded(out, bytes))
    };
    glGetTextureLevelParameteriv | glGetTextureLevelParameterfv(texture, level, name, out) =>
        put(out, gl.level_parameter(&gl.named_target(texture, level, |_| true)?, name)?);
}
