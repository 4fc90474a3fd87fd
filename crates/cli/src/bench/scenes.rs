//! Sorts the files that `bench` is given into scenes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use quadrille_glsl::Stage;

use super::Args;
use crate::shaders::{self, Document};
use crate::{files, mesh, report, shadertoy};

fn is_vertex_shader(path: &Path, args: &Args) -> bool {
    // A pipe can be read only once.
    let read = || Document::read(files::plain_file(path)?, &args.scene.source, &args.limits.limits());
    !mesh::is_model(path) && matches!(read(), Ok(Document::Shader(file)) if file.stage == Stage::Vertex)
}

/// Two files are one scene if they are a shader and a model, or if one may be a vertex shader.
pub fn is_one(args: &Args) -> bool {
    let is_collection = |path: &PathBuf| path.is_dir() && !shadertoy::tabs::holds_only_tabs(path);
    match &args.files[..] {
        paths if paths.iter().any(is_collection) => false,
        [a, b] if mesh::is_model(a) != mesh::is_model(b) => true,
        paths @ [_, _] => {
            paths.iter().any(|it| is_vertex_shader(it, args) || (!it.is_file() && !it.is_dir()))
        }
        paths => paths.len() < 2,
    }
}

/// The files of each scene. A vertex shader goes with the fragment shader of the same name.
pub fn all(args: &Args) -> Result<Vec<Vec<PathBuf>>> {
    let found = args.files.iter().map(|path| shaders::find_all(path)).collect::<Result<Vec<_>>>()?.concat();
    let (vertex, others): (Vec<_>, Vec<_>) = found.into_iter().partition(|path| is_vertex_shader(path, args));
    let stem = |path: &Path| path.with_file_name(path.file_prefix().unwrap_or_default());
    for alone in vertex.iter().filter(|vertex| others.iter().all(|other| stem(other) != stem(vertex))) {
        report::warning(format_args!("{} is left out: no fragment shader has its name", alone.display()));
    }
    let scene = |path: &PathBuf| {
        let partner = vertex.iter().find(|vertex| stem(vertex) == stem(path) && !mesh::is_model(path));
        std::iter::once(path).chain(partner).cloned().collect()
    };
    Ok(others.iter().map(scene).collect())
}
