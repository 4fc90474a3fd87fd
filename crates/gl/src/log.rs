//! `QUADRILLE_LOG=1` explains each refusal on standard error.

use std::fmt;
use std::io::Write;
use std::sync::LazyLock;

/// Writes a line to standard error, if `QUADRILLE_LOG` asks for it.
#[macro_export]
macro_rules! log {
    ($($message:tt)+) => { $crate::write_log(format_args!($($message)+)) };
}

#[doc(hidden)]
#[cold]
pub fn write_log(message: fmt::Arguments<'_>) {
    static ENABLED: LazyLock<bool> = LazyLock::new(|| {
        std::env::var_os("QUADRILLE_LOG").is_some_and(|value| !value.is_empty() && value != "0")
    });
    if *ENABLED {
        // One write keeps the lines of threads apart, and a closed stream is no reason to fail the call.
        _ = std::io::stderr().write_all(format!("quadrille: {message}\n").as_bytes());
    }
}
