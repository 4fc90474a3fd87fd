//! Lays out what transform feedback captures: by the shader's own qualifiers, or else by a list of names.

use super::slots::leaves;
use super::{Declared, Linked, Linker};
use crate::diagnostic::closest;
use crate::hir::{BuiltinVariable, Module, Numeric, Scalar, Storage, Xfb};
use crate::program::{FeedbackGap, FeedbackMode, FeedbackSource, FeedbackVarying};
use crate::resources::{
    MAX_FEEDBACK_BUFFERS, MAX_FEEDBACK_INTERLEAVED_COMPONENTS, MAX_FEEDBACK_SEPARATE_COMPONENTS,
};
use crate::{Diagnostic, Stage};

fn captures_twice(first: &FeedbackVarying, second: &FeedbackVarying) -> bool {
    use FeedbackSource::{ClipDistance, CullDistance, Slots};
    match (first.source, second.source) {
        (Slots(a), Slots(b)) | (ClipDistance(a), ClipDistance(b)) | (CullDistance(a), CullDistance(b)) => {
            a < b + second.words() && b < a + first.words()
        }
        (a, b) => a == b,
    }
}

/// Splits `name[3]`.
fn subscript(name: &str) -> Option<(&str, u32)> {
    let (array, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((array, digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?))
}

fn refuse<T>(what: String) -> Linked<T> {
    Err(Diagnostic::error(format!("transform feedback captures {what}")))
}

fn end(varying: &FeedbackVarying) -> u32 {
    varying.offset.saturating_add(4 * varying.words())
}

impl Linker<'_> {
    pub(super) fn feedback(&mut self) -> Linked {
        let is_declared = |module: &&Module| {
            module.xfb_strides.iter().any(Option::is_some)
                || Declared::each(module).any(Declared::is_captured)
        };
        match self.module(self.program.last_vertex_stage()).filter(is_declared) {
            Some(module) => self.capture_declared(module),
            None => self.capture_named(),
        }
    }

    fn capture_named(&mut self) -> Linked {
        let is_separate = self.options.feedback_mode == FeedbackMode::Separate;
        let has_gaps = !is_separate && self.modules().any(|module| !module.version.is_es());
        let mut at = Xfb { buffer: 0, offset: 0 };
        for (position, name) in (0..).zip(&self.options.feedback) {
            if let Some(components) = FeedbackGap::components_of(name).filter(|_| has_gaps) {
                let Xfb { buffer, offset } = at;
                self.program.feedback_gaps.push(FeedbackGap { position, components, buffer, offset });
                at = match components {
                    0 => Xfb { buffer: buffer + 1, offset: 0 },
                    _ => Xfb { buffer, offset: offset + 4 * components },
                };
                self.widen(at.buffer, at.offset)?;
                continue;
            }
            let varying = self.captured(name, at)?;
            if self.program.feedback.iter().any(|earlier| captures_twice(earlier, &varying)) {
                return refuse(format!("`{name}` twice"));
            }
            if is_separate && varying.words() > MAX_FEEDBACK_SEPARATE_COMPONENTS {
                return refuse(format!(
                    "more than {MAX_FEEDBACK_SEPARATE_COMPONENTS} components in a separate varying"
                ));
            }
            at = if is_separate {
                Xfb { buffer: at.buffer + 1, offset: 0 }
            } else {
                Xfb { offset: end(&varying), ..at }
            };
            self.capture(varying)?;
        }
        Ok(())
    }

    fn capture_declared(&mut self, module: &Module) -> Linked {
        self.program.feedback_mode = FeedbackMode::Interleaved;
        for declared in Declared::each(module).filter(|declared| declared.is_captured()) {
            for leaf in leaves(declared, declared, &mut self.names)? {
                let Some(at) = leaf.qualifiers.xfb else { continue };
                let varying = self.captured(&leaf.name, at)?;
                let overlaps = |other: &&FeedbackVarying| {
                    other.buffer == at.buffer && other.offset < end(&varying) && at.offset < end(other)
                };
                if let Some(other) = self.program.feedback.iter().find(overlaps) {
                    return refuse(format!("`{}` and `{}` in the same bytes", other.name, leaf.name));
                }
                self.capture(varying)?;
            }
        }
        self.program.feedback.sort_by_key(|varying| (varying.buffer, varying.offset));
        for (buffer, given) in (0..).zip(module.xfb_strides) {
            let mut own = self.program.feedback.iter().filter(|varying| varying.buffer == buffer);
            let unit = if own.any(|varying| varying.ty.scalar == Scalar::Double) { 8 } else { 4 };
            let least = self.program.feedback_buffers[buffer as usize].stride.next_multiple_of(unit);
            let stride = given.unwrap_or(least);
            if stride < least || !stride.is_multiple_of(unit) {
                return Err(Diagnostic::error(format!(
                    "the `xfb_stride` of buffer {buffer} is {stride}, but must be a multiple of {unit} from {least} on"
                )));
            }
            self.widen(buffer, stride)?;
            // A stride alone does not make a program write to the buffer.
            self.program.feedback_buffers[buffer as usize].stride = if least == 0 { 0 } else { stride };
        }
        Ok(())
    }

    /// Makes each vertex in `buffer` take at least `bytes`.
    fn widen(&mut self, buffer: u32, bytes: u32) -> Linked {
        let Some(layout) = self.program.feedback_buffers.get_mut(buffer as usize) else {
            return refuse(match self.options.feedback_mode {
                FeedbackMode::Separate => format!("more than {MAX_FEEDBACK_BUFFERS} separate varyings"),
                FeedbackMode::Interleaved => format!("into more than {MAX_FEEDBACK_BUFFERS} buffers"),
            });
        };
        if bytes > 4 * MAX_FEEDBACK_INTERLEAVED_COMPONENTS {
            return refuse(format!("more than {MAX_FEEDBACK_INTERLEAVED_COMPONENTS} interleaved components"));
        }
        layout.stride = layout.stride.max(bytes);
        Ok(())
    }

    fn capture(&mut self, varying: FeedbackVarying) -> Linked {
        self.widen(varying.buffer, end(&varying))?;
        let stream = self.stream_of(&varying);
        let is_shared = self.program.feedback.iter().any(|other| other.buffer == varying.buffer);
        let layout = &mut self.program.feedback_buffers[varying.buffer as usize];
        if is_shared && layout.stream != stream {
            return refuse(format!("`{}` in a buffer of another stream", varying.name));
        }
        layout.stream = stream;
        self.program.feedback.push(varying);
        Ok(())
    }

    fn stream_of(&self, varying: &FeedbackVarying) -> u8 {
        if let FeedbackSource::Slots(first) = varying.source {
            return self.program.slots[first as usize].stream;
        }
        let name = subscript(&varying.name).map_or(&*varying.name, |(array, _)| array);
        let mut globals = self.module(Stage::Geometry).into_iter().flat_map(Declared::each);
        globals
            .find(|declared| declared.name() == name)
            .map_or(0, |declared| declared.global.qualifiers.stream)
    }

    fn captured(&self, name: &str, Xfb { buffer, offset }: Xfb) -> Linked<FeedbackVarying> {
        let whole = || self.capturable(name).map(|(ty, length, source)| (ty, length.unwrap_or(1), source));
        let element = || {
            let (array, index) = subscript(name)?;
            let (ty, _, source) = self.capturable(array).filter(|found| Some(index) < found.1)?;
            let source = match source {
                FeedbackSource::Slots(first) => FeedbackSource::Slots(first + index * ty.words()),
                FeedbackSource::CullDistance(_) => FeedbackSource::CullDistance(index),
                _ => FeedbackSource::ClipDistance(index),
            };
            Some((ty, 1, source))
        };
        let Some((ty, elements, source)) = whole().or_else(element) else {
            let stage = self.program.last_vertex_stage();
            let outputs = self.program.varyings.iter().map(|varying| &*varying.name);
            return refuse(format!("`{name}`, which is not an output of the {stage} shader"))
                .map_err(|error| error.maybe_help(closest(name, outputs)));
        };
        Ok(FeedbackVarying { name: name.to_owned(), ty, elements, source, buffer, offset })
    }

    /// The type, the length if it is an array, and the source of the output called `name`.
    fn capturable(&self, name: &str) -> Option<(Numeric, Option<u32>, FeedbackSource)> {
        let module = self.module(self.program.last_vertex_stage())?;
        let (is_geometry, flags) = (module.stage == Stage::Geometry, self.program.flags);
        let (floats, int) = (|size| Numeric::vector(Scalar::Float, size), Numeric::vector(Scalar::Int, 1));
        let length = |variable| Declared::all(module, Storage::Builtin(variable)).next().map(Declared::words);
        Some(match name {
            "gl_Position" => (floats(4), None, FeedbackSource::Position),
            "gl_PointSize" => (floats(1), None, FeedbackSource::PointSize),
            "gl_ClipDistance" => {
                (floats(1), Some(length(BuiltinVariable::ClipDistance)?), FeedbackSource::ClipDistance(0))
            }
            "gl_CullDistance" => {
                (floats(1), Some(length(BuiltinVariable::CullDistance)?), FeedbackSource::CullDistance(0))
            }
            "gl_ClipVertex" if !module.version.is_es() => (floats(4), None, FeedbackSource::ClipVertex),
            "gl_Layer" if is_geometry || flags.writes_layer => (int, None, FeedbackSource::Layer),
            "gl_ViewportIndex" if is_geometry || flags.writes_viewport_index => {
                (int, None, FeedbackSource::ViewportIndex)
            }
            "gl_PrimitiveID" if is_geometry => (int, None, FeedbackSource::PrimitiveId),
            _ => {
                let varying = self.program.varyings.iter().find(|varying| varying.name == name)?;
                (varying.ty, varying.array_length, FeedbackSource::Slots(varying.slot))
            }
        })
    }
}
