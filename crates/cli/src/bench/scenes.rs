//! Sorts the files that `bench` is given into scenes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use quadrille_glsl::Stage;

use super::Args;
use crate::shaders::{self, Document, ShaderFile};
use crate::{files, mesh, report, shadertoy};

/// The shader of some stage that a plain file holds. A pipe can be read only once.
fn shader(path: &Path, stage: Stage, args: &Args) -> Option<ShaderFile> {
    let path = files::plain_file(path).ok().filter(|path| !mesh::is_model(path))?;
    match Document::read(path, &args.scene.source, &args.limits.limits()) {
        Ok(Document::Shader(file)) if file.stage == stage => Some(file),
        _ => None,
    }
}

fn is_vertex_shader(path: &Path, args: &Args) -> bool {
    shader(path, Stage::Vertex, args).is_some()
}

/// The compute shader that a scene consists of, if it does.
pub fn compute_shader(paths: &[PathBuf], args: &Args) -> Option<ShaderFile> {
    let [path] = paths else { return None };
    shader(path, Stage::Compute, args)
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
    let is_between = |path: &PathBuf| {
        [Stage::TessControl, Stage::TessEvaluation, Stage::Geometry]
            .into_iter()
            .any(|stage| shader(path, stage, args).is_some())
    };
    let (between, found): (Vec<_>, Vec<_>) = found.into_iter().partition(is_between);
    for path in between {
        report::warning(format_args!("{} is left out: its stage is not timed", path.display()));
    }
    let (vertex, others): (Vec<_>, Vec<_>) = found.into_iter().partition(|path| is_vertex_shader(path, args));
    let stem = |path: &Path| path.with_file_name(path.file_prefix().unwrap_or_default());
    for alone in vertex.iter().filter(|vertex| others.iter().all(|other| stem(other) != stem(vertex))) {
        report::warning(format_args!("{} is left out: no fragment shader has its name", alone.display()));
    }
    let scene = |path: &PathBuf| {
        let takes_one = || !mesh::is_model(path) && shader(path, Stage::Compute, args).is_none();
        let partner = vertex.iter().find(|vertex| stem(vertex) == stem(path) && takes_one());
        std::iter::once(path).chain(partner).cloned().collect()
    };
    Ok(others.iter().map(scene).collect())
}
