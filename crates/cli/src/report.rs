//! Messages on standard error.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use quadrille::Diagnostics;

/// Whether messages are coloured: on a terminal, unless `NO_COLOR` is set.
pub fn color() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Prints whole lines. A closed standard error is no reason to stop.
pub fn text(text: &str) {
    if !text.is_empty() {
        let _ = writeln!(std::io::stderr(), "{}", text.trim_end());
    }
}

/// Prints lines unless the same were printed before, as for another frame or another part of a model.
fn once(lines: String) {
    static PRINTED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if PRINTED.lock().is_ok_and(|mut printed| printed.insert(lines.clone())) {
        text(&lines);
    }
}

pub fn diagnostics(diagnostics: &Diagnostics) {
    once(if color() { diagnostics.to_colored_string() } else { diagnostics.to_string() });
}

static IS_MUTED: AtomicBool = AtomicBool::new(false);

/// For a process that reads damaged files without end, which would keep every warning.
pub fn mute_warnings() {
    IS_MUTED.store(true, Ordering::Relaxed);
}

pub fn warning(message: impl Display) {
    if !IS_MUTED.load(Ordering::Relaxed) {
        once(labelled("warning", "33", message));
    }
}

pub fn error(error: &anyhow::Error) {
    match error.downcast_ref() {
        Some(quadrille::Error::Shader(list)) => diagnostics(list),
        _ => text(&labelled("error", "31", format_args!("{error:#}"))),
    }
}

fn labelled(label: &str, ansi_color: &str, message: impl Display) -> String {
    // Messages quote files, whose control characters a terminal would obey.
    let message = message.to_string().replace(|c: char| c.is_control(), " ");
    if color() {
        format!("\x1b[1;{ansi_color}m{label}\x1b[0m: {message}")
    } else {
        format!("{label}: {message}")
    }
}
