//! Resolves the names that transform feedback captures.

use super::{Linked, Linker};
use crate::diagnostic::closest;
use crate::hir::{Numeric, Scalar};
use crate::program::{FeedbackMode, FeedbackSource, FeedbackVarying};
use crate::resources::{
    MAX_FEEDBACK_INTERLEAVED_COMPONENTS, MAX_FEEDBACK_SEPARATE_ATTRIBS, MAX_FEEDBACK_SEPARATE_COMPONENTS,
};
use crate::{Diagnostic, Stage};

fn overlaps(first: &FeedbackVarying, second: &FeedbackVarying) -> bool {
    match (first.source, second.source) {
        (FeedbackSource::Slots(a), FeedbackSource::Slots(b))
        | (FeedbackSource::ClipDistance(a), FeedbackSource::ClipDistance(b)) => {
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

impl Linker<'_> {
    pub(super) fn feedback(&mut self) -> Linked {
        for name in &self.options.feedback {
            let varying = self.captured(name)?;
            if self.program.feedback.iter().any(|earlier| overlaps(earlier, &varying)) {
                return Err(Diagnostic::error(format!("transform feedback captures `{name}` twice")));
            }
            self.program.feedback.push(varying);
            self.check_feedback_amounts()?;
        }
        Ok(())
    }

    fn captured(&self, name: &str) -> Linked<FeedbackVarying> {
        let whole = || self.capturable(name).map(|(ty, length, source)| (ty, length.unwrap_or(1), source));
        let element = || {
            let (array, index) = subscript(name)?;
            let (ty, _, source) = self.capturable(array).filter(|found| Some(index) < found.1)?;
            let source = match source {
                FeedbackSource::Slots(first) => FeedbackSource::Slots(first + index * ty.components()),
                _ => FeedbackSource::ClipDistance(index),
            };
            Some((ty, 1, source))
        };
        let Some((ty, elements, source)) = whole().or_else(element) else {
            let stage = self.program.last_vertex_stage();
            let error = Diagnostic::error(format!(
                "transform feedback captures `{name}`, which is not an output of the {stage} shader"
            ));
            return Err(
                error.maybe_help(closest(name, self.program.varyings.iter().map(|varying| &*varying.name)))
            );
        };
        Ok(FeedbackVarying { name: name.to_owned(), ty, elements, source })
    }

    /// The type, the length if it is an array, and the source of the output called `name`.
    fn capturable(&self, name: &str) -> Option<(Numeric, Option<u32>, FeedbackSource)> {
        let stage = self.program.last_vertex_stage();
        let (flags, is_desktop) = (self.program.flags, !self.module(stage)?.version.is_es());
        let (floats, int) = (|size| Numeric::vector(Scalar::Float, size), Numeric::vector(Scalar::Int, 1));
        Some(match name {
            "gl_Position" => (floats(4), None, FeedbackSource::Position),
            "gl_PointSize" => (floats(1), None, FeedbackSource::PointSize),
            "gl_ClipDistance" if flags.clip_distances > 0 => {
                (floats(1), Some(flags.clip_distances), FeedbackSource::ClipDistance(0))
            }
            "gl_ClipVertex" if is_desktop => (floats(4), None, FeedbackSource::ClipVertex),
            "gl_Layer" if stage == Stage::Geometry => (int, None, FeedbackSource::Layer),
            "gl_PrimitiveID" if stage == Stage::Geometry => (int, None, FeedbackSource::PrimitiveId),
            _ => {
                let varying = self.program.varyings.iter().find(|varying| varying.name == name)?;
                (varying.ty, varying.array_length, FeedbackSource::Slots(varying.slot))
            }
        })
    }

    fn check_feedback_amounts(&self) -> Linked {
        let sizes = self.program.feedback.iter().map(FeedbackVarying::words);
        let amounts = match self.options.feedback_mode {
            FeedbackMode::Interleaved => {
                vec![(sizes.sum(), MAX_FEEDBACK_INTERLEAVED_COMPONENTS, "interleaved components")]
            }
            FeedbackMode::Separate => vec![
                (sizes.len() as u32, MAX_FEEDBACK_SEPARATE_ATTRIBS, "separate varyings"),
                (
                    sizes.max().unwrap_or(0),
                    MAX_FEEDBACK_SEPARATE_COMPONENTS,
                    "components in a separate varying",
                ),
            ],
        };
        match amounts.into_iter().find(|(amount, most, _)| amount > most) {
            Some((_, most, what)) => {
                Err(Diagnostic::error(format!("transform feedback captures more than {most} {what}")))
            }
            None => Ok(()),
        }
    }
}
