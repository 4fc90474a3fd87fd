//! `render` and `bench`, run as a user would run them.

mod bench;
mod films;
mod gltf;
mod includes;
mod obj;
mod pictures;
mod poses;
mod refusals;
mod released;
mod shaders;
mod shadertoy;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use image::RgbaImage;

/// An empty folder for one test to work in.
struct Folder(PathBuf);

impl Folder {
    fn new() -> Folder {
        let test = std::thread::current().name().unwrap().replace("::", "-");
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{test}-{}", std::process::id()));
        fs::create_dir_all(&path).unwrap();
        Folder(path)
    }

    /// The path of a file, whose folder exists.
    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Writes a PNG of one column, from the top down.
    fn write_column(&self, name: &str, pixels: &[[u8; 4]]) {
        RgbaImage::from_raw(1, pixels.len() as u32, pixels.concat()).unwrap().save(self.path(name)).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> =
            fs::read_dir(&self.0).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs the command with the words of `line`.
    fn run(&self, line: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_quadrille"))
            .args(line.split_whitespace())
            .current_dir(&self.0)
            .output()
            .unwrap()
    }

    /// The standard output of a run that succeeds in silence.
    #[track_caller]
    fn succeed(&self, line: &str) -> Vec<u8> {
        let output = self.run(line);
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {}", messages(&output));
        output.stdout
    }

    #[track_caller]
    fn render(&self, arguments: &str) -> RgbaImage {
        decode(&self.succeed(&format!("render -o - {arguments}")))
    }

    /// The picture of a run that succeeds with a warning.
    #[track_caller]
    fn render_with_warning(&self, arguments: &str, warning: &str) -> RgbaImage {
        let output = self.run(&format!("render -o - {arguments}"));
        assert!(
            output.status.success() && messages(&output).contains(warning),
            "{arguments}: {}",
            messages(&output)
        );
        decode(&output.stdout)
    }

    #[track_caller]
    fn assert_refused(&self, line: &str, status: i32, cause: &str) {
        let output = self.run(line);
        assert!(
            output.status.code() == Some(status) && messages(&output).contains(cause),
            "{line}: {output:?}"
        );
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            fs::remove_dir_all(&self.0).unwrap();
        }
    }
}

fn messages(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

#[track_caller]
fn decode(png: &[u8]) -> RgbaImage {
    image::load_from_memory(png).unwrap().into_rgba8()
}

/// A text as editors and web pages leave it.
fn as_people_save(text: &str, comment: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16("", u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("Latin-1", [comment.as_bytes(), b" caf\xe9 \x85\n", text.as_bytes()].concat()),
        // Its last character's second byte is a backslash.
        ("Shift JIS", [comment.as_bytes(), b" \x90\x46\x95\x5c\n", text.as_bytes()].concat()),
    ]
}
