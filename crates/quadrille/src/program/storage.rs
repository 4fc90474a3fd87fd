//! The memory that shaders write: storage blocks, atomic counters and images.

use std::ops::{Bound, RangeBounds};

use quadrille_glsl::hir::{Dimension, ImageFormat};
use quadrille_glsl::program::{Image, UniformPlace};
use quadrille_runtime::{self as runtime, BufferRange, format_of_image};
use quadrille_types::ImageKind;

use super::uniforms::Found;
use crate::resource::texture::scalar_of;
use crate::{Buffer, Error, Program, Region, Result};

impl Program {
    /// Gives a range of a buffer's bytes to the storage block of this name, in the layout that the shader
    /// declares. The range decides the length of an array that has none, and starts at a multiple of 4.
    ///
    /// The name may also be an atomic counter's. All the counters at its binding then lie in the range, each
    /// at its offset.
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let mut program = Program::compute(&renderer, "#version 430
    ///     layout(local_size_x = 1) in;
    ///     layout(std430) buffer Tail { int numbers[]; };
    ///     void main() { numbers[0] = numbers.length(); }")?;
    /// let buffer = Buffer::new(&mut renderer, &[7; 4])?;
    /// program.set_storage("Tail", &buffer, 4..)?;
    /// renderer.dispatch(&program, [1, 1, 1])?;
    /// assert_eq!(renderer.read_buffer::<i32>(&buffer)?, [7, 3, 7, 7]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_storage(&mut self, name: &str, buffer: &Buffer, bytes: impl RangeBounds<usize>) -> Result<()> {
        let Some((index, needed)) = self.find_storage(name) else { return self.names.inactive(name) };
        let start = match bytes.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match bytes.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => buffer.len(),
        };
        let refuse =
            |cause| Err(Error::invalid(format!("`{name}` cannot take the bytes {start}..{end}: {cause}")));
        if start > end || end > buffer.len() {
            return refuse(format!("the buffer has {}", buffer.len()));
        } else if !start.is_multiple_of(4) {
            return refuse("they must start at a multiple of 4".into());
        } else if end - start < needed {
            return refuse(format!("it needs at least {needed}"));
        }
        self.storage[index] = Some(BufferRange { buffer: buffer.0.clone(), bytes: start..end });
        Ok(())
    }

    /// Its index in [`Program::storage`], and the least bytes that it takes.
    fn find_storage(&self, name: &str) -> Option<(usize, usize)> {
        let linked = self.linked();
        if let Some((index, (_, size))) = self.storage_blocks().enumerate().find(|(_, block)| block.0 == name)
        {
            return Some((index, size));
        }
        let UniformPlace::Counter { buffer, .. } = linked.uniforms[self.find(name)?.uniform].place else {
            return None;
        };
        Some((self.counter_storage(buffer), linked.counter_buffers[buffer as usize].size as usize))
    }

    pub(super) fn counter_storage(&self, counter_buffer: u32) -> usize {
        self.linked().storage_blocks.len() + counter_buffer as usize
    }

    /// Gives an image uniform a level of a texture, or some of that level's layers. [`Program::set`] with
    /// the texture gives it the whole of level 0.
    ///
    /// The texture has the format that the shader declares. An `image2D` takes one layer of any texture.
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let mut program = Program::compute(&renderer, "#version 430
    ///     layout(local_size_x = 1) in;
    ///     layout(rgba8) uniform image2D face;
    ///     void main() { imageStore(face, ivec2(0), vec4(1, 0, 0, 1)); }")?;
    /// let sky = Texture::cube(Format::Rgba8, 2).mipmaps().build(&renderer)?;
    /// program.set_image("face", sky.level(1).layer(4))?;
    /// renderer.dispatch(&program, [1, 1, 1])?;
    /// assert_eq!(renderer.read(sky.level(1).layer(4))?, [255, 0, 0, 255]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_image(&mut self, name: &str, region: impl Into<Region>) -> Result<()> {
        match self.find(name) {
            Some(found) => self.set_images(name, &found, vec![region.into()]),
            None => self.names.inactive(name),
        }
    }

    pub(super) fn set_images(&mut self, name: &str, found: &Found, regions: Vec<Region>) -> Result<()> {
        let mismatch = |given| Error::UniformType { name: name.into(), expected: found.ty, given };
        let linked = self.code.linked();
        let UniformPlace::Image(first) = linked.uniforms[found.uniform].place else {
            return Err(mismatch("an image".into()));
        };
        let slots = first as usize + found.first_element..;
        let bindings = slots.clone().zip(&regions).map(|(slot, region)| {
            let (image, texels) = region.resolve()?;
            bind(&linked.images[slot], image, texels).map_err(mismatch)
        });
        for ((slot, binding), region) in slots.clone().zip(bindings.collect::<Result<Vec<_>>>()?).zip(regions)
        {
            self.textures[linked.samplers.len() + slot] = Some(binding);
            self.images[slot] = Some(region);
        }
        self.is_set[found.uniform] = true;
        Ok(())
    }
}

/// The runtime's form of an image, or else a description of what does not fit.
fn bind(
    declared: &Image,
    image: &runtime::Image,
    region: runtime::Region,
) -> Result<runtime::Texture, String> {
    let (desc, ty) = (image.desc(), declared.ty);
    let (format, extent) = (desc.format, desc.level_extent(region.level));
    if desc.kind == ImageKind::Renderbuffer || desc.samples > 1 {
        return Err("an attachment that is no texture".into());
    }
    if (region.width, region.height) != (extent.width, extent.height) {
        return Err("a rectangle, and not a whole level".into());
    }
    let fits_layers = match (ty.dimension, ty.arrayed) {
        (Dimension::Buffer | Dimension::Multisample, _) => false,
        (Dimension::Cube, false) => region.layers == 6,
        (Dimension::Cube, true) => region.layers.is_multiple_of(6),
        (Dimension::D3, _) | (_, true) => true,
        (_, false) => region.layers == 1,
    };
    if !fits_layers {
        return Err(format!("a texture of {} layers", region.layers));
    }
    let allowed = declared.format.as_ref().map_or(ImageFormat::ALL, std::slice::from_ref);
    if scalar_of(format) != ty.scalar || allowed.iter().all(|&allowed| format_of_image(allowed) != format) {
        let qualifier = declared.format.map(|it| format!(", where the shader says `{}`", it.name()));
        return Err(format!("a texture of format {format:?}{}", qualifier.unwrap_or_default()));
    }
    Ok(runtime::Texture::Storage {
        image: image.clone(),
        region,
        format,
        writes: !declared.writers.is_empty(),
    })
}
