//! Turns a call of any texture function into the one node for them all.

use quadrille_types::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET};

use super::Checker;
use super::expr::Value;
use crate::builtins::{Lookup, TextureForm};
use crate::diagnostic::Checked;
use crate::hir::{Compare, ExprKind, Level, Texture, TextureOp, Type};
use crate::{Span, feature};

impl Checker<'_> {
    /// `arguments` have the types of one of the form's signatures.
    pub(super) fn texture(
        &mut self,
        form: TextureForm,
        arguments: &[Value],
        result: Type,
        span: Span,
    ) -> Checked<Value> {
        let Type::Sampler(sampler_type) = arguments[0].ty else {
            unreachable!("every signature starts with a sampler")
        };
        let mut rest = arguments[1..].iter().copied();
        let mut take_if = |is_present: bool| if is_present { rest.next() } else { None };
        let coordinate = take_if(form.has_coordinate());
        let separate = take_if(form.has_separate_compare(sampler_type));
        let has_level = match form.lookup {
            Lookup::Lod | Lookup::Gradients | Lookup::Size => true,
            Lookup::Fetch => arguments.len() > 2 + usize::from(form.has_offset),
            _ => false,
        };
        let level = take_if(has_level).map(|value| value.id);
        let second_gradient = take_if(form.lookup == Lookup::Gradients);
        let (offset, last) = (take_if(form.has_offset), take_if(true));
        match (offset, form.lookup) {
            (None, _) => {}
            (Some(_), Lookup::Gather) if self.language.has(feature::SHADER5) => {}
            (Some(offset), _) if form.gathers() => _ = self.constant_id(offset, "a texel offset")?,
            (Some(offset), _) => self.check_offset(offset)?,
        }
        let op = match (form.lookup, level, second_gradient) {
            (Lookup::Fetch, ..) => TextureOp::Fetch(level),
            (Lookup::Size, ..) => TextureOp::Size(level),
            (Lookup::QueryLod, ..) => TextureOp::QueryLod,
            (Lookup::Levels, ..) => TextureOp::Levels,
            (Lookup::Samples, ..) => TextureOp::Samples,
            (Lookup::Gather | Lookup::GatherEach, ..) => {
                TextureOp::Gather(last.map_or(Ok(0), |value| self.gathered_component(value))?)
            }
            (_, Some(x), Some(y)) => TextureOp::Sample(Level::Gradients(x, y.id)),
            (_, Some(lod), None) => TextureOp::Sample(Level::Lod(lod)),
            (_, None, _) => TextureOp::Sample(last.map_or(Level::Implicit, |bias| Level::Bias(bias.id))),
        };
        let texture = Texture {
            sampler: arguments[0].id,
            sampler_type,
            coordinate: coordinate.map(|value| value.id),
            projection: coordinate
                .and_then(|value| value.ty.numeric())
                .filter(|_| form.projects)
                .map(|p| p.rows - 1),
            compare: separate
                .map(|value| Compare::Separate(value.id))
                .or(form.compare_component(sampler_type).map(Compare::Component)),
            op,
            offset: offset.map(|value| value.id),
        };
        self.emit(ExprKind::Texture(Box::new(texture)), result, span)
    }

    fn check_offset(&mut self, offset: Value) -> Checked<()> {
        self.constant_id(offset, "a texel offset")?;
        let words = self.module.constant(offset.id).unwrap_or_default();
        if words.iter().all(|&word| (MIN_TEXEL_OFFSET..=MAX_TEXEL_OFFSET).contains(&(word as i32))) {
            return Ok(());
        }
        self.fail(
            offset.span,
            format!("a texel offset must be from {MIN_TEXEL_OFFSET} to {MAX_TEXEL_OFFSET}"),
        )
    }

    fn gathered_component(&mut self, value: Value) -> Checked<u8> {
        match self.constant_integer(value, "the component to gather")? {
            component @ 0..=3 => Ok(component as u8),
            _ => self.fail(value.span, "the component to gather must be from 0 to 3"),
        }
    }
}
