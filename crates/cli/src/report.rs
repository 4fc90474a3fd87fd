//! Messages on standard error.

use std::fmt::Display;
use std::io::{IsTerminal, Write};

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

pub fn warning(message: impl Display) {
    labelled("warning", "33", message);
}

pub fn error(error: &anyhow::Error) {
    labelled("error", "31", format_args!("{error:#}"));
}

fn labelled(label: &str, ansi_color: &str, message: impl Display) {
    if color() {
        text(&format!("\x1b[1;{ansi_color}m{label}\x1b[0m: {message}"));
    } else {
        text(&format!("{label}: {message}"));
    }
}
