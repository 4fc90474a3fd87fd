//! Brings the types of a stage's shaders into one module, where equal ones become the same.

use std::collections::HashMap;

use crate::hir::{Field, Qualifiers, StructId, Type, Types};

/// A type, and whether it is an array whose length is only the least that its shader needs.
pub(super) type Declared = (Type, bool);

/// The type that serves two declarations of one variable, if there is one.
pub(super) fn common(types: &Types, a: Declared, b: Declared) -> Option<Declared> {
    let [(a_element, a_length), (b_element, b_length)] = [a, b].map(|(ty, _)| types.split_array(ty));
    let longer = if a_length < b_length { b.0 } else { a.0 };
    let fits = |(ty, is_implicit): Declared| is_implicit || ty == longer;
    (a_element == b_element && a_length.is_some() == b_length.is_some() && fits(a) && fits(b))
        .then_some((longer, a.1 && b.1))
}

/// The structs of the merged module, and where those of the shader being added are in it.
#[derive(Default)]
pub(super) struct TypeMap {
    /// By the names of the struct and of its fields.
    known: HashMap<Vec<String>, Vec<StructId>>,
    structs: Vec<StructId>,
}

impl TypeMap {
    /// Adds the structs of another shader. [`Self::get`] then takes that shader's types.
    pub fn add(&mut self, from: &Types, to: &mut Types) {
        self.structs.clear();
        for (_, own) in from.structs() {
            let fields: Vec<_> = own
                .fields
                .iter()
                .map(|field| Field { ty: self.get(from, to, field.ty), ..field.clone() })
                .collect();
            let names =
                std::iter::once(&own.name).chain(fields.iter().map(|field| &field.name)).cloned().collect();
            let alike = self.known.entry(names).or_default();
            let id =
                match alike.iter().find_map(|&id| Some((id, common_fields(to, &to[id].fields, &fields)?))) {
                    Some((id, fields)) => {
                        to.replace_fields(id, fields);
                        id
                    }
                    None => *alike.push_mut(to.add_struct(own.name.clone(), fields)),
                };
            self.structs.push(id);
        }
    }

    pub fn get(&self, from: &Types, to: &mut Types, ty: Type) -> Type {
        match ty {
            Type::Struct(id) => Type::Struct(self.structs[id.index()]),
            Type::Array(id) => {
                let element = self.get(from, to, from[id].element);
                to.array(element, from[id].length)
            }
            _ => ty,
        }
    }
}

fn common_fields(types: &Types, first: &[Field], second: &[Field]) -> Option<Vec<Field>> {
    let join = |(a, b): (&Field, &Field)| {
        let (ty, has_implicit_length) =
            common(types, (a.ty, a.has_implicit_length), (b.ty, b.has_implicit_length))?;
        let manner = |field: &Field| {
            let qualifiers = Qualifiers {
                precision: None,
                is_interpolation_explicit: false,
                invariant: false,
                ..field.qualifiers
            };
            (qualifiers, field.row_major, field.location, field.offset, field.align)
        };
        (manner(a) == manner(b)).then(|| Field { ty, has_implicit_length, ..a.clone() })
    };
    first.iter().zip(second).map(join).collect()
}
