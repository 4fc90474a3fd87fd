//! Any bytes, as the files that the command line reads.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("quadrille-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).expect("the temporary folder can be written to");
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    quadrille_cli::fuzzing::read_files(bytes, &FOLDER);
});
