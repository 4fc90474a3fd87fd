//! Turns a call of a built-in function into its node. The arguments have the types of the signature.

use super::Checker;
use super::expr::Value;
use super::opaque::WORD_FORMATS;
use crate::builtins::{CounterOp, ImageForm, Operation, Overload};
use crate::diagnostic::Checked;
use crate::hir::{
    Atomic, AtomicOp, BinaryOp, Builtin, ExprKind, Image, ImageOp, InterpolateAt, MemoryQualifiers, Storage,
    Type, UnaryOp,
};
use crate::language::Since;
use crate::resources::MAX_VERTEX_STREAMS;
use crate::syntax::ast::Name;
use crate::{Effects, Span, Stage};

/// `data` is the value, after the one to compare with if there is one.
fn atomic(op: AtomicOp, data: &[Value]) -> Atomic {
    Atomic { op, compare: (data.len() > 1).then(|| data[0].id), value: data[data.len() - 1].id }
}

impl Checker<'_> {
    /// The span of `name` is that of the whole call.
    pub(super) fn call_builtin(
        &mut self,
        name: Name,
        overload: &Overload,
        arguments: &[Value],
    ) -> Checked<Value> {
        let (result, span) = (overload.result, name.span);
        let kind = match overload.operation {
            Operation::Texture(form) => return self.texture(form, arguments, result, span),
            Operation::Defined(text) => return self.expand(name, text, arguments),
            Operation::Primitive(function) => self.primitive(function, arguments)?,
            Operation::Image(form) => self.image(form, arguments)?,
            Operation::Atomic(op) => self.atomic(op, arguments[0], &arguments[1..])?,
            Operation::Counter(op) => self.counter(op, arguments, span)?,
            Operation::Interpolate => self.interpolate(arguments)?,
            Operation::Barrier => self.barrier(span)?,
            Operation::MemoryBarrier => ExprKind::MemoryBarrier,
            Operation::EmitVertex => ExprKind::EmitVertex(self.stream(arguments)?),
            Operation::EndPrimitive => ExprKind::EndPrimitive(self.stream(arguments)?),
        };
        self.emit(kind, result, span)
    }

    fn primitive(&mut self, function: Builtin, arguments: &[Value]) -> Checked<ExprKind> {
        let widest =
            arguments.iter().filter_map(|value| value.ty.numeric()).max_by_key(|numeric| numeric.rows);
        let widen = |&value: &Value| match widest {
            Some(shape) if function != Builtin::Refract => Ok(self.widen(value, shape)?.id),
            _ => Ok(value.id),
        };
        Ok(ExprKind::Builtin(function, arguments.iter().map(widen).collect::<Checked<_>>()?))
    }

    fn image(&mut self, form: ImageForm, arguments: &[Value]) -> Checked<ExprKind> {
        use MemoryQualifiers as M;
        let Type::Image(image_type) = arguments[0].ty else {
            unreachable!("every signature starts with an image")
        };
        let (image, last) = (arguments[0], arguments.len() - 1);
        let (op, data, forbidden) = match form {
            ImageForm::Size => (ImageOp::Size, 0, M::empty()),
            ImageForm::Samples => (ImageOp::Samples, 0, M::empty()),
            ImageForm::Load => (ImageOp::Load, 0, M::WRITE_ONLY),
            ImageForm::Store => (ImageOp::Store(arguments[last].id), 1, M::READ_ONLY),
            ImageForm::Atomic(op) => {
                (ImageOp::Atomic(atomic(op, &arguments[last..])), 1, M::READ_ONLY | M::WRITE_ONLY)
            }
            ImageForm::CompareSwap => (
                ImageOp::Atomic(atomic(AtomicOp::Exchange, &arguments[last - 1..])),
                2,
                M::READ_ONLY | M::WRITE_ONLY,
            ),
        };
        self.check_access(image, forbidden)?;
        if data > 0 {
            self.change_memory(image);
        }
        let format = self.root_global(image.id).and_then(|global| self.module[global].qualifiers.format);
        if matches!(op, ImageOp::Atomic(_))
            && self.language.is_es()
            && format.is_some_and(|own| !WORD_FORMATS.contains(&own))
        {
            return self.fail(image.span, "an atomic operation needs an image of `r32i`, `r32ui` or `r32f`");
        }
        let mut address = arguments[1..=last - data].iter().map(|value| value.id);
        let (coordinate, sample) = (address.next(), address.next());
        Ok(ExprKind::Image(Box::new(Image { image: image.id, image_type, coordinate, sample, op })))
    }

    fn atomic(&mut self, op: AtomicOp, place: Value, data: &[Value]) -> Checked<ExprKind> {
        match self.storage_of(place.id) {
            _ if place.ty == Type::AtomicCounter => self.change_memory(place),
            Some(Storage::Buffer | Storage::Shared) => self.write(place)?,
            _ => {
                return self.fail(
                    place.span,
                    "an atomic operation needs a member of a storage block or a shared variable",
                );
            }
        }
        Ok(ExprKind::Atomic(atomic(op, data), place.id))
    }

    fn counter(&mut self, op: CounterOp, arguments: &[Value], span: Span) -> Checked<ExprKind> {
        let step = match op {
            CounterOp::Read => return Ok(ExprKind::Counter(arguments[0].id)),
            CounterOp::Increment => self.constant(&[1], Type::UINT, span)?,
            CounterOp::Decrement => self.constant(&[u32::MAX], Type::UINT, span)?,
            CounterOp::Subtract => {
                self.emit(ExprKind::Unary(UnaryOp::Negate, arguments[1].id), Type::UINT, span)?
            }
        };
        let addition = self.atomic(AtomicOp::Add, arguments[0], &[step])?;
        if op != CounterOp::Decrement {
            return Ok(addition);
        }
        // A decrement alone gives the new value.
        let (old, again) =
            (self.add_expr(addition, Type::UINT), self.constant(&[u32::MAX], Type::UINT, span)?);
        Ok(ExprKind::Binary(BinaryOp::Add, old, again.id))
    }

    fn interpolate(&mut self, arguments: &[Value]) -> Checked<ExprKind> {
        let place = arguments[0];
        let Some(global) = self.root_global(place.id).filter(|&id| self.module[id].storage == Storage::Input)
        else {
            return self.fail(place.span, "only an input of the shader can be interpolated");
        };
        let count = |is: fn(&ExprKind) -> bool| {
            self.path(place.id).filter(|&part| is(&self.module[part].kind)).count()
        };
        let is_in_struct =
            count(|kind| matches!(kind, ExprKind::Field(..))) > usize::from(self.module[global].is_block);
        let is_swizzled = count(|kind| matches!(kind, ExprKind::Swizzle(..))) > 0;
        if is_in_struct && self.language.is_es() {
            return self.fail(place.span, "in GLSL ES, a member of a struct cannot be interpolated");
        }
        if is_swizzled {
            self.require(Since::desktop(440), "the interpolation of a swizzle", place.span)?;
        }
        self.usage.effects |= Effects::INTERPOLATES_AT;
        let at = match arguments.get(1) {
            None => InterpolateAt::Centroid,
            Some(sample) if sample.ty == Type::INT => InterpolateAt::Sample(sample.id),
            Some(offset) => InterpolateAt::Offset(offset.id),
        };
        Ok(ExprKind::Interpolate(place.id, at))
    }

    fn barrier(&mut self, span: Span) -> Checked<ExprKind> {
        if self.language.stage == Stage::TessControl && !self.body.is_always_reached() {
            let message = "in a tessellation control shader, `barrier()` must be in `main`, outside any branch or \
                           loop, and before any `return`";
            return self.fail(span, message);
        }
        self.usage.effects |= Effects::BARRIERS;
        Ok(ExprKind::Barrier)
    }

    fn stream(&mut self, arguments: &[Value]) -> Checked<u8> {
        let Some(&stream) = arguments.first() else { return Ok(0) };
        match self.constant_integer(stream, "a stream")? {
            number if (0..MAX_VERTEX_STREAMS.into()).contains(&number) => Ok(number as u8),
            _ => {
                self.fail_at_link(
                    stream.span,
                    format!("a stream must be from 0 to {}", MAX_VERTEX_STREAMS - 1),
                );
                Ok(0)
            }
        }
    }
}
