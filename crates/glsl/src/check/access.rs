//! Elements, fields, swizzles and `length()`.

use smallvec::SmallVec;

use super::Checker;
use super::expr::{Access, Value};
use crate::diagnostic::{Checked, Diagnostic, closest};
use crate::hir::{ConstantId, ExprKind, MemoryQualifiers, Numeric, Storage, StructId, Swizzle, Type};
use crate::language::Since;
use crate::link::sized_by_layout;
use crate::syntax::ast::{self, Name};
use crate::{Extension, Span, Stage, feature};

const COMPONENT_NAMES: [&str; 3] = ["xyzw", "rgba", "stpq"];

impl Checker<'_> {
    /// A part of `base`. If `base` is a constant and the part's `offset` is known, it shares its words.
    fn part(&mut self, base: Value, kind: ExprKind, ty: Type, offset: Option<u32>, span: Span) -> Value {
        let kind = match (&self.module[base.id].kind, offset) {
            (ExprKind::Constant(ConstantId(start)), Some(offset)) => {
                ExprKind::Constant(ConstantId(start + offset))
            }
            _ => kind,
        };
        Value { id: self.add_expr(kind, ty), ty, span, access: base.access }
    }

    #[inline(never)]
    pub(super) fn index(&mut self, base: Value, index: Value, span: Span) -> Checked<Value> {
        let Some((ty, length)) = self.module.types.indexed(base.ty) else {
            return self.fail(base.span, format!("`{}` cannot be indexed", self.type_name(base.ty)));
        };
        self.scalar_integer(index, "an index")?;
        let mut offset = None;
        if self.is_constant(index) {
            let position = self.constant_integer(index, "an index")?;
            if position < 0 || length > 0 && position >= length.into() {
                return self.fail(
                    index.span,
                    format!("the index {position} is out of range for `{}`", self.type_name(base.ty)),
                );
            }
            if length == 0 && !self.is_runtime_array(base) {
                self.note_length(base, ty, (position as u32).saturating_add(1), index.span)?;
            }
            offset = Some((position as u32).saturating_mul(self.module.types.words(ty)));
        } else if length == 0
            && self.storage_of(base.id) == Some(Storage::Buffer)
            && !self.is_runtime_array(base)
        {
            self.fail_at_link(
                index.span,
                "an array without a length can only be indexed by a constant".into(),
            );
        } else if let Some(what) = self.needs_constant_index(base) {
            return self.fail(
                index.span,
                format!("{what} can only be indexed by a constant in {}", self.language.version),
            );
        }
        Ok(self.part(base, ExprKind::Index(base.id, index.id), ty, offset, span))
    }

    fn needs_constant_index(&self, base: Value) -> Option<&'static str> {
        if !matches!(base.ty, Type::Array(_)) {
            return None;
        }
        let mut root = base.id;
        while let ExprKind::Index(outer, _) = self.module[root].kind {
            root = outer;
        }
        let id = self.as_global(root);
        let (global, types, is_es) =
            (id.map(|id| &self.module[id]), &self.module.types, self.language.is_es());
        let is_strict = self.language.has(Since::V130) && !self.language.has(feature::SHADER5);
        // Desktop drivers let an array of structs be indexed freely, whatever the structs hold.
        let has_samplers =
            types.samplers(base.ty) > 0 && (is_es || matches!(types.innermost(base.ty).0, Type::Sampler(_)));
        match global {
            _ if self.is_runtime_array(base)
                || root == base.id && id.is_some_and(|id| self.is_control_output(id)) =>
            {
                None
            }
            _ if self.is_unsized(base.ty) => Some("an array without a length"),
            _ if is_strict && has_samplers => Some("an array of samplers"),
            _ if is_es && types.images(base.ty) > 0 => Some("an array of images"),
            Some(global) if (is_strict || is_es) && global.storage == Storage::Buffer => {
                Some("an array of storage blocks")
            }
            Some(global) if is_strict && global.is_block && global.storage == Storage::Uniform => {
                Some("an array of uniform blocks")
            }
            Some(global)
                if self.language.is_es()
                    && self.language.stage == Stage::Fragment
                    && global.storage == Storage::Output =>
            {
                Some("an array of fragment outputs")
            }
            _ => None,
        }
    }

    #[inline(never)]
    pub(super) fn field(&mut self, base: Value, name: Name, span: Span) -> Checked<Value> {
        match base.ty {
            Type::Struct(id) => self.member(base, id, name, span),
            Type::Numeric(vector)
                if vector.is_vector() || vector.is_scalar() && self.language.has_420pack() =>
            {
                self.swizzle(base, vector, name, span)
            }
            ty => {
                let text = self.text(name.symbol);
                let advice = match ty {
                    Type::Array(_) if text == "length" => Some("it is a method: write `.length()`".into()),
                    Type::Numeric(n) if n.is_scalar() => {
                        Some("a scalar cannot be swizzled: use a constructor".into())
                    }
                    _ => None,
                };
                let error = Diagnostic::error(format!("`{}` has no field `{text}`", self.type_name(ty)));
                self.reject(error.at(name.span).maybe_help(advice))
            }
        }
    }

    fn member(&mut self, base: Value, id: StructId, name: Name, span: Span) -> Checked<Value> {
        let fields = &self.module.types[id].fields;
        let Some(&index) = self.fields.get(&(id, name.symbol)) else {
            let text = self.text(name.symbol);
            let error = Diagnostic::error(format!("`{}` has no field `{text}`", self.type_name(base.ty)));
            return self.reject(
                error.at(name.span).maybe_help(closest(text, fields.iter().map(|field| &*field.name))),
            );
        };
        Ok(self.member_at(base, id, index, span))
    }

    pub(super) fn member_at(&mut self, base: Value, id: StructId, index: u32, span: Span) -> Value {
        let field = &self.module.types[id].fields[index as usize];
        let is_write_only = field.qualifiers.memory.contains(MemoryQualifiers::WRITE_ONLY);
        let member =
            self.part(base, ExprKind::Field(base.id, index), field.ty, Some(field.word_offset), span);
        self.write_only_reads.extend(is_write_only.then_some((member.id, span)));
        member
    }

    fn swizzle(&mut self, base: Value, vector: Numeric, name: Name, span: Span) -> Checked<Value> {
        let text = self.text(name.symbol);
        let in_set = |set: &str| -> Option<SmallVec<[u8; 4]>> {
            text.bytes()
                .map(|letter| {
                    set.bytes().take(vector.rows.into()).position(|own| own == letter).map(|at| at as u8)
                })
                .collect()
        };
        let Some(components) = COMPONENT_NAMES.into_iter().filter(|_| text.len() <= 4).find_map(in_set)
        else {
            let [x, r, s] = COMPONENT_NAMES.map(|set| &set[..vector.rows.into()]);
            let error = Diagnostic::error(format!("`{vector}` has no components `{text}`")).at(name.span);
            return self.reject(
                error.note(format!("a swizzle has up to four letters, all from `{x}`, `{r}` or `{s}`")),
            );
        };
        let repeats = (1..components.len()).any(|at| components[..at].contains(&components[at]));
        let access = if repeats { Access::RepeatedSwizzle } else { base.access };
        let ty = Type::vector(vector.scalar, components.len() as u8);
        Ok(Value { access, ..self.emit(ExprKind::Swizzle(base.id, Swizzle::new(&components)), ty, span)? })
    }

    #[inline(never)]
    pub(super) fn method(&mut self, base: ast::ExprId, name: Name, span: Span) -> Checked<Value> {
        let effects = self.effects;
        let (base, text) = (self.measured(base)?, self.text(name.symbol));
        let has_length = matches!(base.ty, Type::Array(_)) || self.language.has(feature::VECTOR_LENGTH);
        let (Some((_, length)), "length") = (self.module.types.indexed(base.ty).filter(|_| has_length), text)
        else {
            return self.fail(name.span, format!("`{}` has no method `{text}`", self.type_name(base.ty)));
        };
        self.require(Since::V120, "`length()`", name.span)?;
        self.leave_unread(base);
        let is_known_at_link = length == 0
            && self.language.has(Since::desktop(430).or(Extension::ArbShaderStorageBufferObject))
            && !self.is_runtime_array(base)
            && self
                .as_global(base.id)
                .is_none_or(|id| !sized_by_layout(self.language.stage, &self.module[id]));
        self.linkage.needs_merge |= is_known_at_link;
        if is_known_at_link || self.is_runtime_array(base) {
            return self.emit(ExprKind::ArrayLength(base.id), Type::INT, span);
        }
        self.check_sized(base)?;
        let length = self.constant(&[length], Type::INT, span)?;
        if self.effects == effects {
            if let Some(&ExprKind::Local(local)) =
                self.path(base.id).last().map(|root| &self.module[root].kind)
            {
                self.array_uses.entry(local).and_modify(|uses| *uses -= 1);
            }
            Ok(length)
        } else {
            self.emit(ExprKind::Sequence(base.id, length.id), Type::INT, span)
        }
    }

    /// Checks what stands before `.length()`, which may be a subroutine uniform or lack a length.
    fn measured(&mut self, id: ast::ExprId) -> Checked<Value> {
        let ast::Expr { ref kind, span } = self.unit.exprs[id];
        match *kind {
            ast::ExprKind::Name(symbol) if let Some(uniform) = self.selectors(Name { symbol, span }) => {
                Ok(uniform)
            }
            ast::ExprKind::Index(base, index) => self.deeper(span, |this| {
                let (base, index) = (this.measured(base), this.value(index));
                this.index(base?, index?, span)
            }),
            _ => self.base(id),
        }
    }
}
