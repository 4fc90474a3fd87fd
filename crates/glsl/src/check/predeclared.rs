//! Built-in variables, which enter the module when they are first named.

use super::Checker;
use super::scope::{Meaning, Root, Variable};
use super::variable::read_only;
use crate::builtins::variables::{self, PER_VERTEX, Predeclared};
use crate::hir::{
    BuiltinVariable, Field, Global, GlobalId, Precision, Qualifiers, Scalar, Storage, StructId, Type,
};
use crate::syntax::keyword::numeric_type;
use crate::{Span, Stage};

impl<'a> Checker<'a> {
    pub(super) fn predeclared(&mut self, name: &'a str) -> Option<Meaning> {
        if !name.starts_with("gl_") || self.is_left_out(name) {
            return None;
        }
        if self.language.stage == Stage::TessControl && PER_VERTEX.contains(&name) {
            return None;
        }
        if let Some(&meaning) = self.predeclared.get(name) {
            return Some(meaning);
        }
        let meaning = match variables::find(name, &self.language)? {
            Predeclared::Input(variable, ty) => {
                let what = if matches!(variable, BuiltinVariable::DepthRange | BuiltinVariable::NumSamples) {
                    "a uniform"
                } else {
                    "an input"
                };
                let global =
                    Global::new(name, self.builtin_type(ty)?, Storage::Builtin(variable), Span::default());
                self.add_builtin(global, Some(what))
            }
            Predeclared::Output(variable, ty) => {
                self.add_ordinary(name, ty, Storage::Builtin(variable), None)?
            }
            Predeclared::Ordinary(storage, ty) => self.add_ordinary(name, ty, storage, None)?,
            Predeclared::Attribute(location, ty) => {
                self.add_ordinary(name, ty, Storage::Input, Some(location))?
            }
            Predeclared::Struct(fields) => Meaning::Struct(self.builtin_struct(name, fields)?),
            Predeclared::Vertices(storage) => self.default_vertices_block(name, storage),
            Predeclared::SecondColor(ty) => {
                let global = Global::new(name, self.builtin_type(ty)?, Storage::Output, Span::default());
                self.add_builtin(Global { location: Some(0), index: Some(1), ..global }, None)
            }
            Predeclared::BoundingBox => {
                let mut global =
                    Global::new(name, self.builtin_type("vec4[2]")?, Storage::Output, Span::default());
                global.qualifiers.patch = true;
                self.add_builtin(global, None)
            }
            Predeclared::WorkgroupSize => {
                let size = self.module.workgroup_size?;
                Meaning::Constant(self.pool(&size), Type::vector(Scalar::Uint, 3))
            }
            Predeclared::Extent(extent) => {
                Meaning::Constant(self.pool(&extent), Type::vector(Scalar::Int, 3))
            }
            constant => Meaning::Constant(self.pool(&[constant.value(&self.language)?]), Type::INT),
        };
        self.predeclared.insert(name, meaning);
        Some(meaning)
    }

    /// The built-in variable called `name`.
    pub(super) fn builtin_global(&mut self, name: &'a str) -> Option<GlobalId> {
        match self.predeclared(name)? {
            Meaning::Variable(Variable { root: Root::Global(global), .. }) => Some(global),
            _ => None,
        }
    }

    pub(super) fn add_builtin(&mut self, global: Global, read_only: Option<&'static str>) -> Meaning {
        Meaning::Variable(Variable {
            root: Root::Global(self.module.globals.add(global)),
            member: None,
            read_only,
        })
    }

    fn add_ordinary(
        &mut self,
        name: &str,
        ty: &'static str,
        storage: Storage,
        location: Option<u32>,
    ) -> Option<Meaning> {
        let global =
            Global { location, ..Global::new(name, self.builtin_type(ty)?, storage, Span::default()) };
        Some(self.add_builtin(global, read_only(storage)))
    }

    /// The type that the tables of built-ins spell as `text`.
    pub(super) fn builtin_type(&mut self, text: &'static str) -> Option<Type> {
        if let Some((element, length)) = text.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
            let length = length
                .parse()
                .ok()
                .or_else(|| variables::find(length, &self.language)?.value(&self.language));
            let element = self.builtin_type(element)?;
            return Some(self.module.types.array(element, length.unwrap_or(0)));
        }
        match self.predeclared(text) {
            Some(Meaning::Struct(id)) => Some(Type::Struct(id)),
            _ => numeric_type(text).map(|(numeric, _)| Type::Numeric(numeric)),
        }
    }

    fn builtin_struct(&mut self, name: &str, text: &'static str) -> Option<StructId> {
        let qualifiers = Qualifiers {
            precision: self.language.is_es().then_some(Precision::High),
            ..Qualifiers::default()
        };
        let mut fields = Vec::new();
        for mut words in text.split(';').map(str::split_ascii_whitespace) {
            let ty = self.builtin_type(words.next()?)?;
            fields.extend(words.map(|name| Field::new(name, ty, qualifiers)));
        }
        Some(self.add_builtin_struct(name, fields))
    }

    pub(super) fn add_builtin_struct(&mut self, name: &str, fields: Vec<Field>) -> StructId {
        let id = self.add_struct(name, fields);
        for (index, field) in (0..).zip(&self.module.types[id].fields) {
            self.fields.extend(self.symbols.find(&field.name).map(|symbol| ((id, symbol), index)));
        }
        id
    }
}
