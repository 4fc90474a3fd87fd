//! The declarations of samplers, images and atomic counters, and the layouts of uniforms.

use quadrille_types::limits::MAX_TEXTURE_UNITS;

use super::Checker;
use super::interface::VariableLayout;
use super::qualifiers::{Slot, Written};
use crate::diagnostic::Checked;
use crate::hir::{ImageFormat, ImageType, MemoryQualifiers, Type};
use crate::resources::{
    MAX_ATOMIC_COUNTER_BINDINGS, MAX_ATOMIC_COUNTER_BUFFER_SIZE, MAX_IMAGE_UNITS, MAX_UNIFORM_LOCATIONS,
};
use crate::{Span, Stage, feature};

/// The formats that hold one word, which atomic operations need.
pub(super) const WORD_FORMATS: [ImageFormat; 3] = [ImageFormat::R32f, ImageFormat::R32i, ImageFormat::R32ui];

impl Checker<'_> {
    /// What `ty` is or holds, if it is opaque.
    pub(super) fn opaque_noun(&self, ty: Type) -> Option<&'static str> {
        let (types, element) = (&self.module.types, self.module.types.innermost(ty).0);
        types.is_opaque(ty).then(|| match element {
            Type::AtomicCounter => "an atomic counter",
            _ if types.samplers(element) > 0 => "a sampler",
            _ => "an image",
        })
    }

    pub(super) fn image_format(&self, name: &str) -> Option<ImageFormat> {
        use ImageFormat::*;
        const OF_ES: [ImageFormat; 13] = [
            Rgba32f, Rgba16f, R32f, Rgba8, Rgba8Snorm, Rgba32i, Rgba16i, Rgba8i, R32i, Rgba32ui, Rgba16ui,
            Rgba8ui, R32ui,
        ];
        let known = if self.language.is_es() { &OF_ES } else { ImageFormat::ALL };
        known.iter().copied().find(|format| format.name() == name)
    }

    pub(super) fn check_memory_qualifiers(&mut self, written: &Written, ty: Type) -> Checked<()> {
        match (written.span(Slot::Memory), self.module.types.innermost(ty).0) {
            (None, _) | (_, Type::Image(_)) => Ok(()),
            (Some(span), _) => self.fail(span, "a memory qualifier is for an image or a storage block"),
        }
    }

    /// Checks the layout of a uniform outside a block. Gives the offset of an atomic counter.
    pub(super) fn check_uniform(
        &mut self,
        written: &Written,
        layout: VariableLayout,
        ty: Type,
        span: Span,
    ) -> Checked<Option<u32>> {
        let (element, count) = self.module.types.innermost(ty);
        self.check_memory_qualifiers(written, ty)?;
        if layout.format.is_some() && !matches!(element, Type::Image(_)) {
            return self.fail(span, "only an image can have a format");
        }
        match element {
            Type::AtomicCounter => return self.place_counters(layout, count, span).map(Some),
            _ if layout.offset.is_some() => {
                return self.fail(span, "outside a block, only an atomic counter can have an `offset`");
            }
            Type::Image(image) => {
                self.check_image(image, layout.format, written.memory, span)?;
                self.check_range("image units", layout.binding, count, MAX_IMAGE_UNITS, span)?;
            }
            Type::Sampler(_) if self.language.has(feature::BINDINGS) => {
                let units = (Stage::ALL.len() * MAX_TEXTURE_UNITS) as u32;
                self.check_range("texture units", layout.binding, count, units, span)?;
            }
            _ if layout.binding.is_some() => {
                return self.fail(
                    span,
                    "only a sampler, an image, an atomic counter or a block can have a `binding`",
                );
            }
            _ => {}
        }
        let locations = self.module.types.uniform_locations(ty);
        self.check_range("locations of uniforms", layout.location, locations, MAX_UNIFORM_LOCATIONS, span)
            .map(|()| None)
    }

    fn check_image(
        &mut self,
        image: ImageType,
        format: Option<ImageFormat>,
        memory: MemoryQualifiers,
        span: Span,
    ) -> Checked<()> {
        let is_es = self.language.is_es();
        let is_one_way = memory.intersects(MemoryQualifiers::READ_ONLY | MemoryQualifiers::WRITE_ONLY);
        match format {
            None if is_es => self.fail(span, "an image needs a format, such as `layout(rgba8)`"),
            None if !memory.contains(MemoryQualifiers::WRITE_ONLY) => {
                self.fail(span, "an image that is not `writeonly` needs a format, such as `layout(rgba8)`")
            }
            Some(format) if format.scalar() != image.scalar => {
                self.fail(span, format!("`{}` is not a format of `{image}`", format.name()))
            }
            Some(format) if is_es && !is_one_way && !WORD_FORMATS.contains(&format) => self.fail(
                span,
                format!("in GLSL ES, an image of `{}` must be `readonly` or `writeonly`", format.name()),
            ),
            _ => Ok(()),
        }
    }

    /// The offset of `count` counters. The next of their binding follows them.
    pub(super) fn place_counters(&mut self, layout: VariableLayout, count: u32, span: Span) -> Checked<u32> {
        let (Some(binding), None) = (layout.binding, layout.location) else {
            return self.fail(span, "an atomic counter needs a `binding`, and has no `location`");
        };
        self.check_range("binding points", layout.binding, 1, MAX_ATOMIC_COUNTER_BINDINGS, span)?;
        let offset = layout.offset.unwrap_or(self.counter_offsets[binding as usize]);
        if !offset.is_multiple_of(4) {
            return self.fail(span, "the `offset` of an atomic counter must be a multiple of 4");
        }
        let size = count.saturating_mul(4);
        self.check_range(
            "bytes of a buffer of atomic counters",
            Some(offset),
            size,
            MAX_ATOMIC_COUNTER_BUFFER_SIZE,
            span,
        )?;
        self.counter_offsets[binding as usize] = offset + size;
        Ok(offset)
    }
}
