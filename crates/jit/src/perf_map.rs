//! Names kernels for `perf`, when `QUADRILLE_PERF_MAP=1` asks for it.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::sync::LazyLock;

use super::Kernel;

static MAP: LazyLock<Option<File>> = LazyLock::new(|| {
    std::env::var_os("QUADRILLE_PERF_MAP").filter(|value| value == "1")?;
    // `perf` looks in this one place, whatever `TMPDIR` says.
    let path = format!("/tmp/perf-{}.map", std::process::id());
    OpenOptions::new().create(true).append(true).open(path).ok()
});

pub(super) fn record(kernel: &Kernel, name: &str) {
    if let Some(mut map) = MAP.as_ref() {
        let name = name.replace('\n', " ");
        let (address, length) = kernel.extent();
        let line = format!("{address:x} {length:x} {name}\n");
        // A profile without names is no reason to stop drawing.
        let _ = map.write_all(line.as_bytes());
    }
}
