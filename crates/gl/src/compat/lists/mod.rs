//! Display lists: their names, recording them, and calling them.

mod mesh;

use std::collections::BTreeMap;
use std::sync::Arc;

use mesh::Mesh;
use quadrille_types::Topology;

use super::evaluators::Evaluation;
use crate::dispatch::{Gate, Recorded};
use crate::error::{Error, Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::lock;
use crate::objects::vertex::Constant;
use crate::state::Gl;
use crate::state::value::Values;

const MAX_NESTING: usize = 64;
/// The most commands that one `glCallList` executes: 64 lists that each call the next twice would take centuries.
const MAX_COMMANDS: usize = 1 << 26;
/// What a call past the limit of nesting counts for, so that lists which call themselves end soon.
const REFUSED_CALL: usize = 1 << 10;
/// The most names that one `glGenLists` reserves.
const MAX_RANGE: u32 = 1 << 24;

pub enum Command {
    /// Any call that has no form of its own here.
    Call(Box<Recorded>),
    /// One whose arguments were wrong.
    Fail(Box<Error>),
    Begin(Topology),
    End,
    /// Ends the primitive and begins another of its kind.
    Restart,
    /// A slot and its value.
    Attribute(u8, Constant),
    Evaluate(Evaluation),
    CallList(u32),
    /// Offsets from the list base.
    CallLists(Box<[u32]>),
    /// What `glEndList` makes of whole primitives.
    Mesh(Box<Mesh>),
}

/// A share group's lists, by name. A context that is calling one keeps it from being freed.
#[derive(Default)]
pub struct ListNames {
    lists: BTreeMap<u32, Arc<[Command]>>,
    labels: BTreeMap<u32, Vec<u8>>,
}

struct Recording {
    name: u32,
    mode: u32,
    commands: Vec<Command>,
    is_inside_primitive: bool,
}

#[derive(Default)]
pub struct Lists {
    pub base: u32,
    recording: Option<Recording>,
    nesting: usize,
    /// The commands of the outermost call so far.
    executed: usize,
}

impl Lists {
    /// Whether the list that is being recorded has a `glBegin` that has not met its `glEnd`.
    pub fn is_inside_primitive(&self) -> bool {
        self.recording.as_ref().is_some_and(|recording| recording.is_inside_primitive)
    }

    /// Whether commands are being recorded without being executed.
    pub fn only_records(&self) -> bool {
        self.recording.as_ref().is_some_and(|recording| recording.mode == COMPILE)
    }

    fn record(&mut self, command: Command) -> Result {
        let Some(recording) = &mut self.recording else { return Ok(()) };
        match command {
            Command::Begin(_) => recording.is_inside_primitive = true,
            // A list that is called may end the primitive.
            Command::End | Command::CallList(_) | Command::CallLists(_) => {
                recording.is_inside_primitive = false
            }
            _ => {}
        }
        recording.commands.try_reserve(1).map_err(|error| error!(OUT_OF_MEMORY, "{error}"))?;
        recording.commands.push(command);
        Ok(())
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            LIST_BASE => self.base.into(),
            LIST_INDEX => self.recording.as_ref().map_or(0, |recording| recording.name).into(),
            LIST_MODE => self.recording.as_ref().map_or(0, |recording| recording.mode).into(),
            MAX_LIST_NESTING => MAX_NESTING.into(),
            _ => return None,
        })
    }
}

impl ListNames {
    pub fn label(&mut self, name: u32) -> Option<&mut Vec<u8>> {
        self.lists.contains_key(&name).then(|| self.labels.entry(name).or_default())
    }

    /// The first of `count` consecutive names that are all free.
    fn find_free(&self, count: u32) -> Option<u32> {
        let after_last = self.lists.last_key_value().map_or(0, |(&name, _)| name);
        if after_last.checked_add(count).is_some() {
            return Some(after_last + 1);
        }
        let before = std::iter::once(&0).chain(self.lists.keys());
        before
            .zip(self.lists.keys())
            .find(|&(before, name)| name - before > count)
            .map(|(before, _)| before + 1)
    }
}

/// The offsets that `glCallLists` is given. `read` gets their size in bytes.
pub fn list_offsets<'a>(
    count: i32,
    kind: u32,
    read: impl FnOnce(usize) -> Result<&'a [u8]>,
) -> Result<Box<[u32]>> {
    fn number<const N: usize>(bytes: &[u8]) -> [u8; N] {
        std::array::from_fn(|index| bytes[index])
    }
    let big_endian = |bytes: &[u8]| bytes.iter().fold(0, |offset, &byte| offset << 8 | u32::from(byte));
    let (size, decode): (usize, fn(&[u8]) -> u32) = match kind {
        BYTE => (1, |bytes| bytes[0].cast_signed() as u32),
        UNSIGNED_BYTE => (1, big_endian),
        SHORT => (2, |bytes| i16::from_ne_bytes(number(bytes)) as u32),
        UNSIGNED_SHORT => (2, |bytes| u16::from_ne_bytes(number(bytes)).into()),
        INT | UNSIGNED_INT => (4, |bytes| u32::from_ne_bytes(number(bytes))),
        FLOAT => (4, |bytes| (f32::from_ne_bytes(number(bytes)) as i64) as u32),
        // `GL_2_BYTES` to `GL_4_BYTES`.
        0x1407..=0x1409 => ((kind - 0x1405) as usize, big_endian),
        _ => return unknown(kind, "a type of list offsets"),
    };
    Ok(read(size * natural::<usize, _>(count, "the count")?)?.chunks_exact(size).map(decode).collect())
}

impl Gl {
    pub fn generate_lists(&mut self, range: i32) -> Result<u32> {
        let count = natural(range, "the range")?;
        ensure!(count <= MAX_RANGE, OUT_OF_MEMORY, "at most {MAX_RANGE} lists can be made at once");
        let mut names = lock(&self.group.lists);
        let Some(first) = names.find_free(count).filter(|_| count > 0) else { return Ok(0) };
        let empty = Arc::<[Command]>::from([]);
        names.lists.extend((0..count).map(|index| (first + index, empty.clone())));
        Ok(first)
    }

    pub fn delete_lists(&mut self, first: u32, range: i32) -> Result {
        let Some(rest) = natural::<u32, _>(range, "the range")?.checked_sub(1) else { return Ok(()) };
        let (mut names, deleted) = (lock(&self.group.lists), first..=first.saturating_add(rest));
        names.labels.extract_if(deleted.clone(), |_, _| true).for_each(drop);
        names.lists.extract_if(deleted, |_, _| true).for_each(drop);
        Ok(())
    }

    pub fn is_list(&self, name: u32) -> bool {
        lock(&self.group.lists).lists.contains_key(&name)
    }

    pub fn new_list(&mut self, name: u32, mode: u32) -> Result {
        ensure!(name != 0, INVALID_VALUE, "0 is not a list's name");
        ensure!(
            matches!(mode, COMPILE | COMPILE_AND_EXECUTE),
            INVALID_ENUM,
            "{mode:#06x} is not a list mode"
        );
        let recording = &mut self.compat.lists.recording;
        ensure!(recording.is_none(), INVALID_OPERATION, "glNewList has not met its glEndList");
        *recording = Some(Recording { name, mode, commands: Vec::new(), is_inside_primitive: false });
        self.gate.insert(Gate::COMPILING);
        Ok(())
    }

    pub fn end_list(&mut self) -> Result {
        let recording = self.compat.lists.recording.take();
        let recording =
            recording.ok_or_else(|| error!(INVALID_OPERATION, "glEndList follows no glNewList"))?;
        self.gate.remove(Gate::COMPILING);
        let commands = mesh::compile(recording.commands, &mut self.queue)?;
        lock(&self.group.lists).lists.insert(recording.name, commands.into());
        Ok(())
    }

    /// Records a call, and returns whether to execute it too.
    pub fn add_to_list(&mut self, call: Recorded) -> Result<bool> {
        self.compat.lists.record(Command::Call(Box::new(call)))?;
        Ok(!self.compat.lists.only_records())
    }

    /// Runs `issue` so that its commands are recorded and, whatever the list's mode, not executed.
    pub fn record_only(&mut self, issue: impl FnOnce(&mut Self) -> Result) -> Result {
        let swap_mode = |gl: &mut Self, mode| {
            let recording = gl.compat.lists.recording.as_mut();
            recording.map_or(mode, |recording| std::mem::replace(&mut recording.mode, mode))
        };
        let mode = swap_mode(self, COMPILE);
        let outcome = issue(self);
        swap_mode(self, mode);
        outcome
    }

    /// Executes a command, records it, or both. The error of one that is recorded is raised when it is executed.
    pub fn issue(&mut self, command: Result<Command>) -> Result {
        let command = command.unwrap_or_else(|error| Command::Fail(Box::new(error)));
        let outcome = if self.compat.lists.only_records() { Ok(()) } else { self.execute(&command) };
        self.compat.lists.record(command).and(outcome)
    }

    fn execute(&mut self, command: &Command) -> Result {
        match command {
            Command::Call(call) => {
                call.replay(self);
                Ok(())
            }
            Command::Fail(error) => Err(error!(error.code, "{}", error.reason)),
            Command::Begin(topology) => self.execute_begin(*topology),
            Command::End => self.execute_end(),
            Command::Restart => self.execute_restart(),
            Command::Attribute(slot, value) => self.execute_attribute(usize::from(*slot), *value),
            Command::Evaluate(evaluation) => self.evaluate(*evaluation),
            Command::CallList(name) => self.call_list(*name),
            Command::CallLists(offsets) => {
                let base = self.compat.lists.base;
                offsets.iter().try_for_each(|offset| self.call_list(base.wrapping_add(*offset)))
            }
            Command::Mesh(mesh) => self.draw_mesh(mesh),
        }
    }

    fn call_list(&mut self, name: u32) -> Result {
        let Some(commands) = lock(&self.group.lists).lists.get(&name).cloned() else { return Ok(()) };
        let lists = &mut self.compat.lists;
        let is_too_deep = lists.nesting == MAX_NESTING;
        let before = if lists.nesting == 0 { 0 } else { lists.executed };
        lists.executed = before.saturating_add(if is_too_deep { REFUSED_CALL } else { commands.len() + 1 });
        if is_too_deep || lists.executed > MAX_COMMANDS || self.queue.is_overdue() {
            let is_first_past = before <= MAX_COMMANDS && lists.executed > MAX_COMMANDS;
            ensure!(
                !is_first_past,
                OUT_OF_MEMORY,
                "the call executes more than the limit of {MAX_COMMANDS} commands"
            );
            return Ok(());
        }
        lists.nesting += 1;
        // What a list calls is not recorded again.
        let was_compiling = self.gate & Gate::COMPILING;
        self.gate.remove(Gate::COMPILING);
        for command in &*commands {
            if let Err(error) = self.execute(command) {
                self.record("glCallList", &error);
            }
        }
        self.gate.insert(was_compiling);
        self.compat.lists.nesting -= 1;
        Ok(())
    }
}
