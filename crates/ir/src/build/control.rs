//! Conditionals, loops, and mutable variables that become SSA values as they are used.

use std::marker::PhantomData;

use super::{Bool, Builder, Handle, IntoHandle};
use crate::{Op, Type, Value};

/// A variable and its value.
type Binding = (u32, Value);

#[derive(Debug, Default)]
pub(super) struct Variables {
    /// The variables in scope, oldest first.
    in_scope: Vec<Binding>,
    created: u32,
    /// For each open loop, the variables at its exit, once that is known.
    exits: Vec<Option<Vec<Binding>>>,
}

impl Variables {
    fn slot(&mut self, id: u32) -> &mut Value {
        let index = self.in_scope.binary_search_by_key(&id, |&(id, _)| id);
        &mut self.in_scope[index.expect("a variable is used only inside the construct that made it")].1
    }
}

/// A mutable variable. It has no mask: `set` writes every lane.
#[derive(Clone, Copy)]
pub struct Var<'b, T> {
    builder: &'b Builder,
    id: u32,
    ty: PhantomData<T>,
}

impl<'b, T: Handle<'b>> Var<'b, T> {
    pub fn get(self) -> T {
        T::from_value(self.builder, *self.builder.variables.borrow_mut().slot(self.id))
    }

    pub fn set(self, value: impl IntoHandle<'b, Handle = T>) {
        let value = value.into_handle(self.builder).value();
        *self.builder.variables.borrow_mut().slot(self.id) = value;
    }
}

impl Builder {
    pub fn var<'b, T: IntoHandle<'b>>(&'b self, initial: T) -> Var<'b, T::Handle> {
        let value = initial.into_handle(self).value();
        let variables = &mut *self.variables.borrow_mut();
        let id = variables.created;
        variables.created += 1;
        variables.in_scope.push((id, value));
        Var { builder: self, id, ty: PhantomData }
    }

    /// Runs `body` with variables of its own: it neither sees nor renames those outside. Code that emits
    /// control flow with [`Builder::emit`] calls this around code that uses variables, branches or loops.
    pub fn scoped<T>(&self, body: impl FnOnce() -> T) -> T {
        let outside = self.replace_bindings(Vec::new());
        let result = body();
        self.replace_bindings(outside);
        result
    }

    fn bindings(&self) -> Vec<Binding> {
        self.variables.borrow().in_scope.clone()
    }

    fn replace_bindings(&self, bindings: Vec<Binding>) -> Vec<Binding> {
        std::mem::replace(&mut self.variables.borrow_mut().in_scope, bindings)
    }

    /// Runs `then` if the uniform condition holds.
    pub fn when(&self, condition: Bool<'_>, then: impl FnOnce()) {
        self.branch(condition, then, || {});
    }

    /// Runs one of two branches, by a uniform condition. Values leave them through variables.
    pub fn branch(&self, condition: Bool<'_>, then: impl FnOnce(), otherwise: impl FnOnce()) {
        match condition.as_const() {
            Some(true) => return then(),
            Some(false) => return otherwise(),
            None => {}
        }
        let before = self.bindings();
        let count = before.len();
        self.emit(Op::If(condition.value()), Type::Void);
        then();
        let mut merged = self.replace_bindings(before);
        merged.truncate(count);
        self.emit(Op::Else, Type::Void);
        otherwise();
        self.emit(Op::EndIf, Type::Void);
        for ((_, then), (_, otherwise)) in merged.iter_mut().zip(self.bindings()) {
            if *then != otherwise {
                *then = self.emit(Op::Phi { then: *then, otherwise }, self.type_of(otherwise));
            }
        }
        self.replace_bindings(merged);
    }

    /// A loop. `body` calls [`Builder::keep_going`] once, outside any nested construct.
    pub fn repeat(&self, body: impl FnOnce()) {
        self.emit(Op::Loop, Type::Void);
        let mut loop_phis = self.bindings();
        for (_, value) in &mut loop_phis {
            *value = self.carry(*value);
        }
        self.replace_bindings(loop_phis.clone());
        self.variables.borrow_mut().exits.push(None);
        body();
        let at_exit = self.variables.borrow_mut().exits.pop().flatten();
        let at_end = self.replace_bindings(at_exit.expect("a loop calls `keep_going`"));
        for ((_, loop_phi), (_, next)) in loop_phis.into_iter().zip(at_end) {
            self.set_next(loop_phi, next);
        }
        self.emit(Op::EndLoop, Type::Void);
    }

    /// Leaves the innermost [`Builder::repeat`] unless the uniform condition holds.
    pub fn keep_going(&self, condition: Bool<'_>) {
        self.emit(Op::While(condition.value()), Type::Void);
        let bindings = self.bindings();
        let variables = &mut *self.variables.borrow_mut();
        let exit = variables.exits.last_mut().expect("`keep_going` is inside a loop");
        assert!(exit.replace(bindings).is_none(), "a loop has one exit");
    }

    /// Emits an [`Op::LoopPhi`] that keeps its value until [`Builder::set_next`] says otherwise.
    pub fn carry(&self, first: Value) -> Value {
        let itself = Value(self.inst_count() as u32);
        self.emit(Op::LoopPhi { first, next: itself }, self.type_of(first))
    }

    /// Gives an [`Op::LoopPhi`] its value for the next iteration.
    pub fn set_next(&self, loop_phi: Value, value: Value) {
        match &mut self.function.borrow_mut().insts[loop_phi.index()].op {
            Op::LoopPhi { next, .. } => *next = value,
            op => panic!("{op:?} is not a loop phi"),
        }
    }
}
