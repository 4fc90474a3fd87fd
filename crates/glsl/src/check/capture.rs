//! The streams of outputs, and the `xfb_*` qualifiers, which say where transform feedback puts them.

use super::Checker;
use super::qualifiers::Written;
use crate::diagnostic::Checked;
use crate::hir::{Type, Xfb};
use crate::resources::{MAX_FEEDBACK_BUFFERS, MAX_FEEDBACK_INTERLEAVED_COMPONENTS, MAX_VERTEX_STREAMS};
use crate::{Span, Stage, feature};

/// What an output says of its stream and its capture, or inherits.
#[derive(Clone, Copy, Default)]
pub(super) struct OutputLayout {
    pub stream: u8,
    pub buffer: u32,
    pub offset: Option<u32>,
}

impl Checker<'_> {
    /// Takes these qualifiers out of `written`, and lays them over `layout`.
    pub(super) fn take_output_layout(
        &mut self,
        written: &mut Written,
        mut layout: OutputLayout,
    ) -> Checked<OutputLayout> {
        let stage = self.language.stage;
        let has_streams = stage == Stage::Geometry && self.language.has(feature::STREAMS);
        let has_capture = stage < Stage::Fragment && self.language.has(feature::ENHANCED_LAYOUTS);
        let mut stride = None;
        for item in std::mem::take(&mut written.layout) {
            match (&*item.name, item.value) {
                ("stream", Some(_)) if has_streams => {
                    layout.stream = self.layout_within(&item, 0..=MAX_VERTEX_STREAMS - 1)? as u8
                }
                ("xfb_buffer", Some(_)) if has_capture => {
                    layout.buffer = self.layout_within(&item, 0..=MAX_FEEDBACK_BUFFERS - 1)?
                }
                ("xfb_offset", Some(offset)) if has_capture => layout.offset = Some(offset),
                ("xfb_stride", Some(_)) if has_capture => {
                    stride = Some((
                        self.layout_within(&item, 0..=4 * MAX_FEEDBACK_INTERLEAVED_COMPONENTS)?,
                        item.span,
                    ))
                }
                _ => written.layout.push(item),
            }
        }
        match stride {
            Some((stride, span)) if stride % 4 != 0 => {
                self.fail(span, "`xfb_stride` must be a multiple of 4")
            }
            Some((stride, span))
                if *self.module.xfb_strides[layout.buffer as usize].get_or_insert(stride) != stride =>
            {
                self.fail(
                    span,
                    format!("another `xfb_stride` was declared for buffer {} before", layout.buffer),
                )
            }
            _ => Ok(layout),
        }
    }

    pub(super) fn set_output_defaults(&mut self, written: &mut Written, span: Span) -> Checked<()> {
        self.output_defaults = self.take_output_layout(written, self.output_defaults)?;
        match self.output_defaults.offset.take() {
            Some(_) => self.fail(span, "a default layout cannot have an `xfb_offset`"),
            None => Ok(()),
        }
    }

    /// In bytes.
    pub(super) fn capture_alignment(&self, ty: Type) -> u32 {
        if self.module.types.has_doubles(ty) { 8 } else { 4 }
    }

    /// Where an output of type `ty` is captured, if it is.
    pub(super) fn capture(&mut self, layout: OutputLayout, ty: Type, span: Span) -> Checked<Option<Xfb>> {
        let Some(offset) = layout.offset else { return Ok(None) };
        let alignment = self.capture_alignment(ty);
        if offset % alignment != 0 {
            return self.fail(
                span,
                format!("the `xfb_offset` of `{}` must be a multiple of {alignment}", self.type_name(ty)),
            );
        }
        if self.is_unsized(ty) {
            return self.fail(span, "an array without a length cannot be captured");
        }
        Ok(Some(Xfb { buffer: layout.buffer, offset }))
    }
}
