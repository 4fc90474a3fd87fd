//! Gives the fragment outputs their locations.

use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::{Declared, Linked, Linker};
use crate::hir::{BuiltinVariable, Storage};
use crate::program::{Binding, FragmentOutput};

impl Linker<'_> {
    pub(super) fn outputs(&mut self) -> Linked {
        let Some(fragment) = self.fragment else { return Ok(()) };
        let mut outputs: Vec<_> = Declared::all(fragment, Storage::Output).collect();
        if let Some(unplaced) = outputs.iter().find(|declared| declared.global.location.is_none())
            && outputs.len() > 1
            && fragment.version.is_es()
        {
            let message = format!(
                "the output `{}` needs a `layout(location)`, since there are several",
                unplaced.name()
            );
            return Err(unplaced.error(message));
        }
        // An output that has no location and is never used takes none.
        outputs.retain(|declared| declared.global.active || declared.global.location.is_some());
        outputs.sort_by_key(|declared| declared.global.location.is_none());
        let mut owners = [None; MAX_COLOR_TARGETS];
        for declared in outputs {
            let location = place(declared, &mut owners)?;
            if declared.global.active {
                self.bind(declared, Binding::Output(location));
                self.list_output(declared, location);
            }
        }
        for variable in [BuiltinVariable::FragColor, BuiltinVariable::FragData] {
            for declared in
                Declared::all(fragment, Storage::Builtin(variable)).filter(|declared| declared.global.written)
            {
                // What the shader's own outputs hold is undefined once it writes a built-in one.
                self.program.outputs.clear();
                for own in Declared::all(fragment, Storage::Output).filter(|own| own.global.active) {
                    self.bind(own, Binding::Private);
                }
                self.list_output(declared, 0);
            }
        }
        Ok(())
    }

    fn list_output(&mut self, declared: Declared, location: u32) {
        let (element, array_length) = declared.element();
        let name = declared.name().to_owned();
        self.program.outputs.extend(element.numeric().map(|ty| FragmentOutput {
            name,
            ty,
            array_length,
            location,
        }));
    }
}

fn place<'a>(declared: Declared<'a>, owners: &mut [Option<Declared<'a>>]) -> Linked<u32> {
    let (name, count) = (declared.name(), declared.element().1.unwrap_or(1) as usize);
    let free = || owners.windows(count).position(|run| run.iter().all(Option::is_none));
    let start =
        declared.global.location.map(|location| location as usize).or_else(free).unwrap_or(MAX_COLOR_TARGETS);
    let Some(run) = owners.get_mut(start..start.saturating_add(count)) else {
        return Err(declared
            .error(format!("the output `{name}` does not fit in the {MAX_COLOR_TARGETS} draw buffers")));
    };
    if let Some(other) = run.iter().flatten().next() {
        let error = declared.error(format!("the outputs `{}` and `{name}` share a location", other.name()));
        return Err(other.mark(error, "the other output"));
    }
    run.fill(Some(declared));
    Ok(start as u32)
}
