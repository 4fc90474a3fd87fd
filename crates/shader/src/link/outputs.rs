//! Gives the fragment outputs their locations.

use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::{Declared, Linked, Linker};
use crate::Stage;
use crate::hir::{BuiltinVariable, Storage};
use crate::program::{Binding, FragmentOutput};
use crate::resources::MAX_DUAL_SOURCE_DRAW_BUFFERS;

impl Linker<'_> {
    pub(super) fn outputs(&mut self) -> Linked {
        let Some(fragment) = self.module(Stage::Fragment) else { return Ok(()) };
        let mut outputs: Vec<_> = Declared::all(fragment, Storage::Output).collect();
        if let Some(unplaced) = outputs.iter().find(|&&declared| self.requested(declared).0.is_none())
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
        outputs.sort_by_key(|&declared| self.requested(declared).0.is_none());
        let (mut first, mut second) =
            ([[None; 4]; MAX_COLOR_TARGETS], [[None; 4]; MAX_DUAL_SOURCE_DRAW_BUFFERS as usize]);
        for declared in outputs {
            let (fixed, index) = self.requested(declared);
            let location = place(declared, fixed, if index == 0 { &mut first } else { &mut second })?;
            if declared.global.active {
                self.bind(
                    declared,
                    if index == 0 { Binding::Output(location) } else { Binding::SecondOutput },
                );
                self.list_output(declared, location, index);
            }
        }
        for variable in [BuiltinVariable::FragColor, BuiltinVariable::FragData] {
            for declared in
                Declared::all(fragment, Storage::Builtin(variable)).filter(|declared| declared.global.written)
            {
                // What the shader's own outputs hold is undefined once it writes a built-in one.
                self.program.outputs.retain(|output| output.index == 1 && output.name.starts_with("gl_"));
                for own in Declared::all(fragment, Storage::Output)
                    .filter(|own| own.global.active && !own.is_builtin())
                {
                    self.bind(own, Binding::Private);
                }
                self.list_output(declared, 0, 0);
            }
        }
        self.program.flags.dual_source = self.program.outputs.iter().any(|output| output.index == 1);
        Ok(())
    }

    /// The location and the index that the shader, or else the caller, gives an output.
    fn requested(&self, declared: Declared) -> (Option<u32>, u32) {
        if declared.global.location.is_some() {
            return (declared.global.location, declared.global.index.unwrap_or(0));
        }
        let is_named = |name: &str| {
            name == declared.name()
                || declared.flattened().1.is_some() && name.strip_suffix("[0]") == Some(declared.name())
        };
        let bound = self.options.output_locations.iter().rfind(|bound| is_named(&bound.name));
        bound.map_or((None, 0), |bound| (Some(bound.location), bound.index))
    }

    fn list_output(&mut self, declared: Declared, location: u32, index: u32) {
        let (element, array_length) = declared.flattened();
        let name = declared.name().to_owned();
        self.program.outputs.extend(element.numeric().map(|ty| FragmentOutput {
            name,
            ty,
            array_length,
            location,
            index,
        }));
    }
}

/// `owners` has the output in each channel of each draw buffer.
fn place<'a>(
    declared: Declared<'a>,
    fixed: Option<u32>,
    owners: &mut [[Option<Declared<'a>>; 4]],
) -> Linked<u32> {
    let (name, count) = (declared.name(), declared.flattened().1.unwrap_or(1) as usize);
    let free = || owners.windows(count).position(|run| run.as_flattened().iter().all(Option::is_none));
    let limit = owners.len();
    let start = fixed.map(|location| location as usize).or_else(free).unwrap_or(limit);
    let Some(run) = owners.get_mut(start..start.saturating_add(count)) else {
        return Err(declared.error(format!("the output `{name}` does not fit in the {limit} draw buffers")));
    };
    let ty = |declared: Declared| declared.flattened().0.numeric();
    let first = usize::from(declared.global.qualifiers.component);
    let own = first..first + ty(declared).map_or(4, |ty| ty.rows.into());
    for channels in run {
        let is_unlike = |other| ty(other).map(|ty| ty.scalar) != ty(declared).map(|ty| ty.scalar);
        let clash = |(channel, owner): (_, &Option<_>)| {
            owner.filter(|&other| own.contains(&channel) || is_unlike(other))
        };
        if let Some(other) = channels.iter().enumerate().find_map(clash) {
            let error =
                declared.error(format!("the outputs `{}` and `{name}` share a location", other.name()));
            return Err(other.mark(error, "the other output"));
        }
        channels.iter_mut().take(own.end).skip(own.start).for_each(|owner| *owner = Some(declared));
    }
    Ok(start as u32)
}
