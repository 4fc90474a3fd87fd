//! What the fuzz target `files` runs: every parser of files, on one input that holds several.

use std::path::Path;

use quadrille::{Limits, authoring};

use crate::matrix::Matrix;
use crate::mesh::{self, Model, Playback};
use crate::report;
use crate::shaders::{Document, SourceArgs};
use crate::texture::TextureSpec;

/// A line `==> NAME` starts each file. Only these names are written, so nothing lands outside the folder.
const NAMES: [&str; 9] =
    ["a.obj", "a.mtl", "a.gltf", "a.glb", "a.bin", "a.json", "a.glsl", "image.frag", "buffer_a.frag"];
const MARK: &[u8] = b"==> ";

/// Unpacks the files into an empty folder, reads the first, and removes them. Tells whether it was taken.
///
/// # Panics
/// Only if the folder cannot be written to, or if a parser has a fault.
pub fn read_files(input: &[u8], folder: &Path) -> bool {
    report::mute_warnings();
    let mut files: Vec<(&str, Vec<u8>)> = Vec::new();
    for line in input.split_inclusive(|&byte| byte == b'\n') {
        let named = line.strip_prefix(MARK).map(<[u8]>::trim_ascii);
        match (NAMES.iter().find(|name| Some(name.as_bytes()) == named), files.last_mut()) {
            (Some(name), _) => files.push((name, Vec::new())),
            (None, Some((_, bytes))) => bytes.extend(line),
            (None, None) => {}
        }
    }
    for (name, bytes) in &files {
        std::fs::write(folder.join(name), bytes).expect("the folder can be written to");
    }
    let is_taken = files.first().is_some_and(|(name, _)| read(folder, name).is_ok());
    for (name, _) in &files {
        let _ = std::fs::remove_file(folder.join(name));
    }
    is_taken
}

fn read(folder: &Path, name: &str) -> anyhow::Result<()> {
    let (path, limits) = (folder.join(name), Limits::default());
    if mesh::is_model(&path) {
        let pose = Model::read(&path, &Playback::First)?.pose(0.5, &Matrix::IDENTITY);
        pose.iter().for_each(|instance| drop(instance.primitive.with_flat_normals()));
        return Ok(());
    }
    if name == "a.bin" {
        return TextureSpec::parse(name, folder).read(folder).map(drop);
    }
    let path = if name == "image.frag" { folder } else { &path };
    let shaders = match Document::read(path, &SourceArgs::default(), &limits)? {
        Document::Shader(file) => vec![file],
        Document::Toy(toy) => toy.tabs.into_iter().map(|tab| tab.shader).collect(),
    };
    for file in shaders {
        // Rendering the messages follows their spans into the included files.
        let checked = authoring::check(&file.source(), file.stage, &file.wrapper, &limits.frontend_options());
        checked.map_err(|errors| anyhow::anyhow!("{errors}"))?;
    }
    Ok(())
}
