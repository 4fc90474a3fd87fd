//! Finds the output that each input of the next stage comes from, and checks that the two agree.

use std::collections::HashMap;

use super::matching::differs;
use super::slots::built_in_sources;
use super::{Declared, Linked, Linker};
use crate::diagnostic::closest;
use crate::hir::{Module, Qualifiers};
use crate::{Stage, Version};

/// How closely two stages must fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// Whatever does not match is undefined: one stage is absent, or they are of separate desktop programs.
    Loose,
    /// What both declare must agree. One of them stands for fixed function.
    Declared,
    /// Each input that is read must also have an output. They are of one program.
    Linked,
    /// Each has a counterpart for all that the other declares. They are of separate programs of OpenGL ES.
    Exact,
}

/// The outputs of a stage, to look up.
pub(super) struct Sources<'s, 'a> {
    all: &'s [Declared<'a>],
    by_name: HashMap<(&'a str, bool), Declared<'a>>,
    by_start: HashMap<(u32, u8), Declared<'a>>,
}

impl<'s, 'a> Sources<'s, 'a> {
    pub fn new(all: &'s [Declared<'a>]) -> Self {
        Self {
            all,
            by_name: all.iter().map(|&output| ((output.name(), output.global.is_block), output)).collect(),
            by_start: all.iter().filter_map(|&output| Some((output.start()?, output))).collect(),
        }
    }

    /// The outputs that a built-in input comes from.
    pub fn of_builtin(&self, input: Declared<'a>) -> impl Iterator<Item = Declared<'a>> {
        let names = built_in_sources(input).into_iter().map(|name| (name, false));
        names.chain([(input.name(), true)]).filter_map(|key| self.by_name.get(&key).copied())
    }

    /// Where both have a location, that decides, and the name does not.
    fn of(&self, input: Declared<'a>, fit: Fit) -> Option<Declared<'a>> {
        let is_block = input.global.is_block;
        let named = self.by_name.get(&(input.name(), is_block)).copied().filter(|output| {
            let starts = [output.start(), input.start()];
            if fit == Fit::Exact { starts == [None; 2] } else { starts.contains(&None) }
        });
        let placed = input.start().and_then(|start| self.by_start.get(&start)).copied();
        placed.filter(|output| fit != Fit::Exact || output.global.is_block == is_block).or(named)
    }

    /// Drivers number a separable stage's varyings in order, and programs whose names differ rely on it.
    fn in_order(&self, input: Declared<'a>, inputs: &[Declared<'a>]) -> Option<Declared<'a>> {
        let is_plain = |own: &&Declared| own.start().is_none() && !own.global.is_block && !own.is_builtin();
        let position = inputs.iter().filter(is_plain).position(|other| other.id == input.id)?;
        let output = *self.all.iter().filter(is_plain).nth(position)?;
        let words = |own: Declared| own.module.types.words(own.interface_type());
        (words(output) == words(input) && inputs.iter().all(|other| other.name() != output.name()))
            .then_some(output)
    }
}

impl<'a> Linker<'a> {
    pub(super) fn fit(&self, producer: Option<&Module>, consumer: Option<&Module>) -> Fit {
        let Some(pair) = producer.zip(consumer).map(<[_; 2]>::from) else { return Fit::Loose };
        let origins = self.program.origins;
        if pair.iter().any(|module| self.added.has(module.stage)) {
            Fit::Declared
        } else if origins[pair[0].stage] == origins[pair[1].stage] {
            Fit::Linked
        } else if pair.iter().all(|module| matches!(module.version, Version::Es(300..))) {
            Fit::Exact
        } else {
            Fit::Loose
        }
    }

    /// The source of each input. Built-in ones have none, or several.
    pub(super) fn pair(
        &mut self,
        producer: Option<&Module>,
        sources: &Sources<'_, 'a>,
        inputs: &[Declared<'a>],
        fit: Fit,
    ) -> Linked<Vec<Option<Declared<'a>>>> {
        let mut found = Vec::with_capacity(inputs.len());
        for &input in inputs {
            if input.is_builtin() {
                if fit == Fit::Linked {
                    sources.of_builtin(input).try_for_each(|output| match_builtin(output, input))?;
                }
                found.push(None);
                continue;
            }
            let in_order = || {
                (fit == Fit::Loose && producer.is_some()).then(|| sources.in_order(input, inputs)).flatten()
            };
            let source = sources.of(input, fit).or_else(in_order);
            let is_needed = fit == Fit::Exact || fit == Fit::Linked && input.global.referenced;
            match (source, producer) {
                (Some(output), _) if fit != Fit::Loose => self.match_varying(output, input, fit)?,
                (None, Some(producer)) if is_needed => {
                    return Err(unmatched(input, producer.stage, sources.all));
                }
                _ => {}
            }
            found.push(source.filter(|output| output.is_patch() == input.is_patch()));
        }
        let is_taken = |output: &Declared| found.iter().flatten().any(|source| source.id == output.id);
        match sources.all.iter().find(|output| fit == Fit::Exact && !output.is_builtin() && !is_taken(output))
        {
            Some(output) => Err(output.error(format!("the next stage does not declare `{}`", output.name()))),
            None => Ok(found),
        }
    }

    fn match_varying(&mut self, output: Declared, input: Declared, fit: Fit) -> Linked {
        let differ = |aspect| Err(differs("varying", aspect, output, input));
        if output.is_patch() != input.is_patch() {
            return differ("whether it is `patch`");
        }
        let is_block = [output, input].map(|declared| declared.global.is_block);
        if fit != Fit::Exact && is_block != [false; 2] && output.name() != input.name() {
            // Their locations pair them, and the members of one need not be those of the other.
            return Ok(());
        }
        self.matcher.check("varying", output, input, fit == Fit::Exact)?;
        let version = self.modules().map(|module| module.version).max_by_key(|version| version.number());
        let is_before = |number| version.is_some_and(|version| version.number() < number);
        let members = output.members().iter().zip(input.members()).map(|(a, b)| (a.qualifiers, b.qualifiers));
        let pairs: Vec<(Qualifiers, Qualifiers)> =
            members.chain([(output.global.qualifiers, input.global.qualifiers)]).collect();
        if is_before(440) && pairs.iter().any(|(given, taken)| given.interpolation != taken.interpolation) {
            return differ("its interpolation");
        }
        let is_desktop = !input.module.version.is_es();
        if is_desktop && is_before(430) && pairs.iter().any(|(given, taken)| given.sample != taken.sample) {
            return differ("whether it is `sample`");
        }
        if input.global.referenced && pairs.iter().any(|(given, _)| given.stream != 0) {
            return Err(
                output.error(format!("`{}` is not in stream 0, which alone is rasterised", output.name()))
            );
        }
        let must_agree = is_before(if is_desktop { 420 } else { 300 })
            && !output.global.is_block
            && !self.modules().any(|module| module.invariant_all);
        if must_agree && output.global.qualifiers.invariant != input.global.qualifiers.invariant {
            return differ("whether it is `invariant`");
        }
        Ok(())
    }
}

fn unmatched(input: Declared, from: Stage, outputs: &[Declared]) -> crate::Diagnostic {
    let (name, to) = (input.name(), input.module.stage);
    let message = format!("the {to} shader reads `{name}`, which the {from} shader does not declare");
    match input.start() {
        Some((location, _)) => input.error(format!("{message} at location {location}")),
        None => input.error(message).maybe_help(closest(name, outputs.iter().map(|output| output.name()))),
    }
}

/// A built-in colour has the same interpolation qualifier on both sides, or none on either.
fn match_builtin(output: Declared, input: Declared) -> Linked {
    let written = |declared: Declared| {
        let qualifiers = declared.global.qualifiers;
        qualifiers.is_interpolation_explicit.then_some(qualifiers.interpolation)
    };
    let is_color = input.name().ends_with("Color");
    if is_color && input.global.referenced && output.global.written && written(output) != written(input) {
        return Err(differs("varying", "its interpolation", output, input));
    }
    Ok(())
}
