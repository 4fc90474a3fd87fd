//! `KHR_debug`: messages, their filters and their groups. Messages are always delivered synchronously.

use std::collections::VecDeque;
use std::ffi::CString;

use crate::client::DebugCallback;
use crate::error::{Error, Result};
use crate::names::gl::*;
use crate::state::limits::{DEBUG_GROUP_DEPTH, DEBUG_LOG_LENGTH, DEBUG_MESSAGE_BYTES};
use crate::state::value::Values;

#[derive(Clone, Default)]
pub struct Message {
    pub source: u32,
    pub kind: u32,
    pub id: u32,
    pub severity: u32,
    pub text: CString,
}

/// Turns on or off the messages that it matches; a field that is `None` matches all.
#[derive(Clone, Copy)]
struct Rule {
    /// Source, type, id and severity.
    pattern: [Option<u32>; 4],
    enabled: bool,
}

struct Group {
    /// The last that matches decides.
    rules: Vec<Rule>,
    opening: Message,
}

pub struct Debug {
    pub enabled: bool,
    pub synchronous: bool,
    pub callback: Option<DebugCallback>,
    log: VecDeque<Message>,
    outermost: Vec<Rule>,
    groups: Vec<Group>,
}

impl Rule {
    fn covers(&self, pattern: [Option<u32>; 4]) -> bool {
        self.pattern.iter().zip(pattern).all(|(ours, theirs)| ours.is_none() || *ours == theirs)
    }
}

impl Message {
    pub fn fields(&self) -> [u32; 4] {
        [self.source, self.kind, self.id, self.severity]
    }
}

fn is_source(name: u32) -> bool {
    matches!(name, DEBUG_SOURCE_API..=DEBUG_SOURCE_OTHER)
}

fn is_kind(name: u32) -> bool {
    matches!(name, DEBUG_TYPE_ERROR..=DEBUG_TYPE_OTHER | DEBUG_TYPE_MARKER..=DEBUG_TYPE_POP_GROUP)
}

fn is_severity(name: u32) -> bool {
    matches!(name, DEBUG_SEVERITY_HIGH..=DEBUG_SEVERITY_LOW | DEBUG_SEVERITY_NOTIFICATION)
}

/// The text up to its first zero byte, cut to the longest that a message may have.
fn c_text(text: &[u8]) -> CString {
    let kept = text.iter().copied().take_while(|&byte| byte != 0).take(DEBUG_MESSAGE_BYTES - 1);
    CString::new(kept.collect::<Vec<_>>()).unwrap_or_default()
}

fn application_message([source, kind, id, severity]: [u32; 4], text: &[u8]) -> Result<Message> {
    let ours = matches!(source, DEBUG_SOURCE_APPLICATION | DEBUG_SOURCE_THIRD_PARTY);
    ensure!(ours, INVALID_ENUM, "the source must be the application or a third party");
    ensure!(is_kind(kind) && is_severity(severity), INVALID_ENUM, "the type or the severity is unknown");
    ensure!(
        text.len() < DEBUG_MESSAGE_BYTES,
        INVALID_VALUE,
        "the message has {} bytes, too many",
        text.len()
    );
    Ok(Message { source, kind, id, severity, text: c_text(text) })
}

impl Debug {
    pub fn new(enabled: bool) -> Self {
        let outermost = vec![Rule { pattern: [None, None, None, Some(DEBUG_SEVERITY_LOW)], enabled: false }];
        Self {
            enabled,
            synchronous: false,
            callback: None,
            log: VecDeque::new(),
            outermost,
            groups: Vec::new(),
        }
    }

    fn rules(&mut self) -> &mut Vec<Rule> {
        self.groups.last_mut().map_or(&mut self.outermost, |group| &mut group.rules)
    }

    fn emit(&mut self, message: Message) {
        let rule = self.rules().iter().rev().find(|rule| rule.covers(message.fields().map(Some))).copied();
        if !self.enabled || rule.is_some_and(|rule| !rule.enabled) {
            return;
        }
        match self.callback {
            Some(callback) => callback.call(message.fields(), &message.text),
            None if self.log.len() < DEBUG_LOG_LENGTH => self.log.push_back(message),
            None => {}
        }
    }

    /// The message's id is the error's code.
    pub fn report_error(&mut self, function: &str, error: &Error) {
        if self.enabled {
            let text = c_text(format!("{function}: {}", error.reason).as_bytes());
            let (source, kind, severity) = (DEBUG_SOURCE_API, DEBUG_TYPE_ERROR, DEBUG_SEVERITY_HIGH);
            self.emit(Message { source, kind, id: error.code, severity, text });
        }
    }

    /// The log of a failed compile or link; the message's id is the object's name.
    pub fn report_compiler_error(&mut self, id: u32, log: &str) {
        let (source, kind, severity) = (DEBUG_SOURCE_SHADER_COMPILER, DEBUG_TYPE_ERROR, DEBUG_SEVERITY_HIGH);
        self.emit(Message { source, kind, id, severity, text: c_text(log.as_bytes()) });
    }

    /// `fields` are the source, type, id and severity.
    pub fn insert(&mut self, fields: [u32; 4], text: &[u8]) -> Result {
        application_message(fields, text).map(|message| self.emit(message))
    }

    pub fn control(&mut self, source: u32, kind: u32, severity: u32, ids: &[u32], enabled: bool) -> Result {
        let [source, kind, severity] =
            [source, kind, severity].map(|name| (name != DONT_CARE).then_some(name));
        let known =
            source.is_none_or(is_source) && kind.is_none_or(is_kind) && severity.is_none_or(is_severity);
        ensure!(known, INVALID_ENUM, "the source, the type or the severity is unknown");
        let names_ids = source.is_some() && kind.is_some() && severity.is_none();
        ensure!(
            ids.is_empty() || names_ids,
            INVALID_OPERATION,
            "ids need a source and a type, and no severity"
        );
        for id in ids.iter().copied().map(Some).chain(ids.is_empty().then_some(None)) {
            let rule = Rule { pattern: [source, kind, id, severity], enabled };
            self.rules().retain(|earlier| !rule.covers(earlier.pattern));
            self.rules().push(rule);
        }
        Ok(())
    }

    pub fn push_group(&mut self, source: u32, id: u32, text: &[u8]) -> Result {
        let opening =
            application_message([source, DEBUG_TYPE_PUSH_GROUP, id, DEBUG_SEVERITY_NOTIFICATION], text)?;
        ensure!(self.groups.len() + 1 < DEBUG_GROUP_DEPTH, STACK_OVERFLOW, "debug groups nest too deeply");
        let rules = self.rules().clone();
        self.groups.push(Group { rules, opening: opening.clone() });
        self.emit(opening);
        Ok(())
    }

    pub fn pop_group(&mut self) -> Result {
        let group = self.groups.pop().ok_or_else(|| error!(STACK_UNDERFLOW, "no debug group is open"))?;
        self.emit(Message { kind: DEBUG_TYPE_POP_GROUP, ..group.opening });
        Ok(())
    }

    /// Takes the oldest message, if its text fits in `room` bytes.
    pub fn take_message(&mut self, room: usize) -> Option<Message> {
        self.log.pop_front_if(|message| message.text.count_bytes() < room)
    }

    pub fn capability(&mut self, name: u32) -> Option<&mut bool> {
        match name {
            DEBUG_OUTPUT => Some(&mut self.enabled),
            DEBUG_OUTPUT_SYNCHRONOUS => Some(&mut self.synchronous),
            _ => None,
        }
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            DEBUG_LOGGED_MESSAGES => self.log.len().into(),
            DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => {
                self.log.front().map_or(0, |next| next.text.count_bytes() + 1).into()
            }
            DEBUG_GROUP_STACK_DEPTH => (self.groups.len() + 1).into(),
            _ => return None,
        })
    }
}
