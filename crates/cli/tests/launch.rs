//! `run` and `info`, with an empty file for the library: what matters is where the program is sent.
#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A folder that holds only a library.
fn folder() -> PathBuf {
    let test = std::thread::current().name().unwrap().to_owned();
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("launch-{test}"));
    _ = fs::remove_dir_all(&path);
    fs::create_dir_all(&path).unwrap();
    fs::write(path.join("library.so"), "").unwrap();
    path.canonicalize().unwrap()
}

fn quadrille(command: &Path, folder: &Path, arguments: &[&str]) -> Output {
    let mut command = Command::new(command);
    command.args(arguments).current_dir(folder);
    command.env("XDG_CACHE_HOME", folder.join("cache")).env("LD_LIBRARY_PATH", "/before").output().unwrap()
}

fn run(folder: &Path, program: &[&str]) -> Output {
    let arguments = [&["run", "--library", "library.so", "--"], program].concat();
    quadrille(Path::new(env!("CARGO_BIN_EXE_quadrille")), folder, &arguments)
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap().trim_end()
}

/// The names in `links` that lead to `library`.
fn links_to(links: &Path, library: &Path) -> BTreeSet<std::ffi::OsString> {
    let entries = fs::read_dir(links).unwrap().map(Result::unwrap);
    entries
        .filter(|entry| entry.path().canonicalize().unwrap() == library)
        .map(|entry| entry.file_name())
        .collect()
}

#[test]
fn the_program_takes_the_commands_place() {
    let folder = folder();
    assert_eq!(run(&folder, &["sh", "-c", "exit 42"]).status.code(), Some(42));
    assert_eq!(run(&folder, &["sh", "-c", "kill -TERM $$"]).status.signal(), Some(15));
    assert_eq!(
        text(&run(&folder, &["sh", "-c", "echo $PPID $1", "sh", "--help"]).stdout),
        format!("{} --help", std::process::id())
    );
    let missing = run(&folder, &["./absent"]);
    assert!(missing.status.code() == Some(127) && text(&missing.stderr).contains("cannot run ./absent"));
}

#[test]
fn a_lone_library_gets_the_names_of_an_installed_one_and_a_prefix_is_used_as_it_is() {
    let folder = folder();
    let output = run(&folder, &["sh", "-c", "echo $LD_LIBRARY_PATH; cat $__EGL_VENDOR_LIBRARY_FILENAMES"]);
    let (cached, vendor) = text(&output.stdout).split_once(":/before\n").unwrap();
    assert!(vendor.contains(folder.join("library.so").to_str().unwrap()));

    let command = folder.join("prefix/bin/quadrille");
    fs::create_dir_all(command.parent().unwrap()).unwrap();
    fs::hard_link(env!("CARGO_BIN_EXE_quadrille"), &command).unwrap();
    let refused = quadrille(&command, &folder, &["run", "--", "true"]);
    assert!(refused.status.code() == Some(1) && text(&refused.stderr).contains("crates/egl/install"));

    let install = Path::new(env!("CARGO_MANIFEST_DIR")).join("../egl/install");
    assert!(quadrille(&install, &folder, &["prefix", "library.so"]).status.success());
    let installed = folder.join("prefix/lib/quadrille");
    let names = links_to(&installed, &folder.join("prefix/lib/libquadrille_egl.so"));
    assert!(names.contains(std::ffi::OsStr::new("libGL.so.1")));
    assert_eq!(links_to(Path::new(cached), &folder.join("library.so")), names);
    let info = quadrille(&command, &folder, &["info"]);
    assert!(text(&info.stdout).contains(&format!("LD_LIBRARY_PATH={}:/before", installed.display())));
}
