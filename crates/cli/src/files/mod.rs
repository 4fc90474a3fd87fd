//! Reads files as people save them.

mod jpeg;
mod json;
mod kind;
mod picture;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

pub use json::{is_json, make_integers};
pub use kind::other_than_glsl;
pub use picture::{decode_image, read_image};

/// The most bytes in an input file, so that an endless one is refused.
const MAX_BYTES: u64 = 1 << 30;

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, MAX_BYTES, &format!("the limit of {MAX_BYTES} bytes"))
}

fn read_up_to(path: &Path, max_bytes: u64, limit: &str) -> Result<Vec<u8>> {
    let read = || {
        let source: Box<dyn Read> =
            if path == Path::new("-") { Box::new(std::io::stdin()) } else { Box::new(File::open(path)?) };
        let mut bytes = Vec::new();
        source.take(max_bytes + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= max_bytes, "it is larger than {limit}");
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Reads text in UTF-8, UTF-16 or a legacy encoding, and ends each line with a line feed alone.
pub fn read_text(path: &Path) -> Result<String> {
    read(path).map(|bytes| decode_text(&bytes))
}

/// Like [`read`], but it stops reading what is certain to be longer than `source_size`.
pub fn read_source(path: &Path, source_size: u32) -> Result<Vec<u8>> {
    // A line end in UTF-16 has four bytes, and becomes one.
    let max_bytes = (4 * u64::from(source_size) + 4).clamp(1 << 20, MAX_BYTES);
    let limit = format!("the limit of {source_size} bytes (`source_size`)");
    read_up_to(path, max_bytes, &limit)
}

/// See [`read_text`].
pub fn decode_text(bytes: &[u8]) -> String {
    let text = quadrille_glsl::decode_source(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// What a folder holds, in the order of the names, without hidden files.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
    let entries = entries.with_context(|| format!("cannot read the folder {}", folder.display()))?;
    let shown = entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = shown.map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

/// The parent of a bare name is empty, which the system does not take for the current folder.
pub fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// Refuses what is not a plain file. A model names other files, and a pipe or a device might never end.
pub fn plain_file(path: &Path) -> Result<&Path> {
    let metadata = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(metadata.is_file(), "{} is not a plain file", path.display());
    Ok(path)
}

/// The suffix of a file's name, in lower case and without the dot.
pub fn suffix(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
