//! Finds the files that a shader includes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use quadrille::{Include, Limits, Source};

use crate::files;

/// What the Common tab is included as. No file has this name.
const COMMON: &str = "\0Common";

#[derive(Clone, Default)]
pub struct Includes {
    /// The name and the text of Shadertoy's Common tab.
    pub common: Option<(String, Arc<str>)>,
    search: Option<Search>,
}

#[derive(Clone)]
struct Search {
    shader: PathBuf,
    folders: Vec<PathBuf>,
    source_size: u32,
}

impl Includes {
    pub fn of_file(shader: &Path, folders: &[PathBuf], limits: &Limits) -> Includes {
        let search =
            Search { shader: shader.into(), folders: folders.into(), source_size: limits.source_size };
        Includes { common: None, search: Some(search) }
    }

    pub fn apply<'a>(&self, mut source: Source<'a>) -> Source<'a> {
        if self.common.is_some() {
            // Included, so that its errors have its own name and lines.
            source = source.preamble(format!("#include \"{COMMON}\""));
        }
        let includes = self.clone();
        source.includes(move |include| {
            includes.resolve(include).map_err(|error| std::io::Error::other(format!("{error:#}")))
        })
    }

    fn resolve(&self, include: Include<'_>) -> Result<Source<'static>> {
        if let Some((name, text)) = self.common.as_ref().filter(|_| include.name == COMMON) {
            return Ok(Source::from(text.to_string()).named(name));
        }
        let search = self.search.as_ref().context("an export of Shadertoy may read no file")?;
        let includer = include.from.map_or(search.shader.as_path(), Path::new);
        let own_folder = includer.parent().unwrap_or(Path::new(""));
        let folders = std::iter::once(own_folder).chain(search.folders.iter().map(PathBuf::as_path));
        let name = include.name.replace('\\', "/");
        let path = folders.clone().map(|folder| folder.join(&name)).find(|path| path.exists());
        let path = path.with_context(|| {
            let folders: Vec<_> =
                folders.map(|folder| files::or_current(folder).display().to_string()).collect();
            format!("it is not in {}; -I adds a folder", folders.join(" or "))
        })?;
        let text = files::decode_text(&files::read_source(files::plain_file(&path)?, search.source_size)?);
        Ok(Source::from(text).named(one_name(&path)?.to_string_lossy()))
    }
}

/// The same name by whichever path a file is reached, and a short one if it is under the current folder.
fn one_name(path: &Path) -> Result<PathBuf> {
    let (path, current) = (path.canonicalize()?, Path::new(".").canonicalize().unwrap_or_default());
    Ok(path.strip_prefix(current).unwrap_or(&path).into())
}
