//! Where the shared library is, and the folder that holds it under each name that programs load.

use std::ffi::OsString;
use std::fs::{self, DirBuilder};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::{env, io};

use anyhow::{Context, Result, ensure};

const LIBRARY: &str = "libquadrille_egl.so";

/// The names that `crates/egl/install` lays out. Each also exists without its version.
const NAMES: [&str; 9] = [
    "libEGL.so.1",
    "libGL.so.1",
    "libGLESv1_CM.so.1",
    "libGLESv2.so.2",
    "libGLX.so.0",
    "libGLX_quadrille.so.0",
    "libOpenGL.so.0",
    "libOSMesa.so.6",
    "libOSMesa.so.8",
];

pub struct Layout {
    pub library: PathBuf,
    links: PathBuf,
    /// libglvnd's description of an EGL vendor.
    vendor_file: PathBuf,
}

fn names() -> impl Iterator<Item = &'static str> {
    NAMES.into_iter().flat_map(|name| [name, name.rsplit_once('.').map_or(name, |(stem, _)| stem)])
}

fn find_library() -> Result<PathBuf> {
    let command = env::current_exe().context("cannot tell where this command is")?;
    let folder = command.parent().unwrap_or(Path::new("."));
    let prefix = folder.parent().unwrap_or(folder);
    let found =
        [folder.join(LIBRARY), prefix.join("lib").join(LIBRARY)].into_iter().find(|path| path.is_file());
    found.with_context(|| {
        format!(
            "there is no {LIBRARY} in {} or {}: run `crates/egl/install {2}` in Quadrille's source tree, or name \
             one with `--library`",
            folder.display(),
            prefix.join("lib").display(),
            prefix.display(),
        )
    })
}

impl Layout {
    /// An installed prefix is used as it is. A library that stands alone gets its links in the user's cache.
    pub fn find(library: Option<&Path>) -> Result<Self> {
        let library = library.map_or_else(find_library, |path| Ok(path.into()))?;
        let library = library.canonicalize().with_context(|| format!("cannot find {}", library.display()))?;
        ensure!(library.is_file(), "{} is not a file", library.display());
        let folder = library.parent().unwrap_or(Path::new("/"));
        let vendor_file = folder.with_file_name("share").join("quadrille/egl_vendor.json");
        let installed = Self { links: folder.join("quadrille"), vendor_file, library };
        if installed.is_complete() {
            return Ok(installed);
        }
        let mut failure = None;
        for cache in caches() {
            match Self::create(&cache, &installed.library) {
                Ok(layout) => return Ok(layout),
                Err(error) => failure = Some(format!("cannot make links in {}: {error}", cache.display())),
            }
        }
        Err(anyhow::Error::msg(failure.unwrap_or_default()))
    }

    fn is_complete(&self) -> bool {
        let is_link = |name| self.links.join(name).canonicalize().is_ok_and(|path| path == self.library);
        self.vendor_file.is_file() && names().all(is_link)
    }

    /// Several commands may do this at once.
    fn create(cache: &Path, library: &Path) -> io::Result<Self> {
        DirBuilder::new().recursive(true).mode(0o700).create(cache)?;
        // Whoever can write here chooses the code that the program loads.
        let metadata = fs::symlink_metadata(cache)?;
        if metadata.uid() != rustix::process::geteuid().as_raw() || metadata.mode() & 0o022 != 0 {
            return Err(io::Error::other("other users can write there"));
        }
        let mut hasher = DefaultHasher::new();
        library.hash(&mut hasher);
        let links = cache.join(format!("{:016x}", hasher.finish()));
        let layout = Self { library: library.into(), vendor_file: links.join("egl_vendor.json"), links };
        if layout.is_complete() {
            return Ok(layout);
        }
        fs::create_dir_all(&layout.links)?;
        let scratch = layout.links.join(format!(".{}", std::process::id()));
        for name in names() {
            _ = fs::remove_file(&scratch);
            symlink(library, &scratch)?;
            fs::rename(&scratch, layout.links.join(name))?;
        }
        let vendor = serde_json::json!({
            "file_format_version": "1.0.0",
            "ICD": { "library_path": library.to_string_lossy() },
        });
        fs::write(&scratch, vendor.to_string())?;
        fs::rename(&scratch, &layout.vendor_file)?;
        Ok(layout)
    }

    /// The links serve a program that loads OpenGL by name. The other two serve one that brings its own
    /// libglvnd, or names the system's by its path.
    pub fn variables(&self) -> Result<[(&'static str, OsString); 3]> {
        let before = env::var_os("LD_LIBRARY_PATH").filter(|paths| !paths.is_empty());
        let paths = std::iter::once(self.links.clone()).chain(before.iter().flat_map(env::split_paths));
        let paths = env::join_paths(paths)
            .with_context(|| format!("{} cannot be part of LD_LIBRARY_PATH", self.links.display()))?;
        Ok([
            ("LD_LIBRARY_PATH", paths),
            ("__EGL_VENDOR_LIBRARY_FILENAMES", self.vendor_file.clone().into()),
            ("__GLX_VENDOR_LIBRARY_NAME", "quadrille".into()),
        ])
    }
}

/// The folders to try, best first. A container's user may have no home.
fn caches() -> impl Iterator<Item = PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let own = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")));
    let temporary = env::temp_dir().join(format!("quadrille-{}", rustix::process::geteuid().as_raw()));
    own.map(|cache| cache.join("quadrille")).into_iter().chain([temporary])
}
