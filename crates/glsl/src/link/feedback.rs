//! Resolves the names that transform feedback captures.

use super::{Linked, Linker};
use crate::Diagnostic;
use crate::diagnostic::closest;
use crate::hir::{Numeric, Scalar};
use crate::program::{FeedbackMode, FeedbackSource, FeedbackVarying};
use crate::resources::{
    MAX_FEEDBACK_INTERLEAVED_COMPONENTS, MAX_FEEDBACK_SEPARATE_ATTRIBS, MAX_FEEDBACK_SEPARATE_COMPONENTS,
};

fn overlaps(first: &FeedbackVarying, second: &FeedbackVarying) -> bool {
    match (first.source, second.source) {
        (FeedbackSource::Slots(a), FeedbackSource::Slots(b)) => {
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
        let named = |name: &str| self.program.varyings.iter().find(|varying| varying.name == name);
        let element = || {
            let (array, index) = subscript(name)?;
            let varying =
                named(array).filter(|varying| varying.array_length.is_some_and(|length| index < length))?;
            Some((varying.ty, 1, FeedbackSource::Slots(varying.slot + index * varying.ty.components())))
        };
        let found = match name {
            "gl_Position" => Some((Numeric::vector(Scalar::Float, 4), 1, FeedbackSource::Position)),
            "gl_PointSize" => Some((Numeric::vector(Scalar::Float, 1), 1, FeedbackSource::PointSize)),
            _ => named(name)
                .map(|whole| (whole.ty, whole.array_length.unwrap_or(1), FeedbackSource::Slots(whole.slot)))
                .or_else(element),
        };
        let Some((ty, elements, source)) = found else {
            let error = Diagnostic::error(format!(
                "transform feedback captures `{name}`, which is not an output of the vertex shader"
            ));
            return Err(
                error.maybe_help(closest(name, self.program.varyings.iter().map(|varying| &*varying.name)))
            );
        };
        Ok(FeedbackVarying { name: name.to_owned(), ty, elements, source })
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
