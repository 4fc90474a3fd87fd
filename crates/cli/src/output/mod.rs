//! Where pictures go: PNG files, or a film.

mod numbered;
mod replace;
mod unnamed;
mod y4m;

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use image::RgbaImage;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

use crate::files;
use numbered::Pattern;
use replace::Replacement;
pub use replace::abandon;

pub enum Output {
    Picture(Stream),
    Pictures(Pattern),
    Film { stream: Stream, rate: f64, started: bool },
}

/// Standard output, or a file that keeps its old contents until the new are whole.
pub enum Stream {
    Standard,
    File(Replacement),
}

impl Stream {
    fn open(path: Option<&Path>) -> Result<Stream> {
        match path {
            Some(path) => Ok(Stream::File(Replacement::new(path)?)),
            None if std::io::stdout().is_terminal() => {
                bail!("standard output is a terminal: name a file with -o")
            }
            None => Ok(Stream::Standard),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self {
            Stream::Standard => std::io::stdout().write_all(bytes).context("cannot write to standard output"),
            Stream::File(file) => file.write(bytes),
        }
    }

    fn finish(self) -> Result<()> {
        match self {
            Stream::Standard => std::io::stdout().flush().context("cannot write to standard output"),
            Stream::File(file) => file.commit(),
        }
    }
}

impl Output {
    /// `path` is `-`, or absent, for standard output.
    pub fn open(path: Option<&PathBuf>, is_film: bool, rate: f64) -> Result<Output> {
        let path = path.map(PathBuf::as_path).filter(|path| *path != Path::new("-"));
        let suffix = path.map(files::suffix);
        let is_other_picture = suffix.as_ref().is_some_and(|suffix| OTHER_FORMATS.contains(&suffix.as_str()));
        ensure!(!is_other_picture, "only PNG and Y4M can be written: end the name in .png or .y4m");
        Ok(match path {
            _ if suffix.as_deref() == Some("y4m") || (is_film && path.is_none()) => {
                Output::Film { stream: Stream::open(path)?, rate, started: false }
            }
            Some(path) if is_film => Output::Pictures(Pattern::new(path)),
            _ => Output::Picture(Stream::open(path)?),
        })
    }

    pub fn write(&mut self, frame: u32, picture: &RgbaImage) -> Result<()> {
        match self {
            Output::Picture(stream) => stream.write(&png(picture)?),
            Output::Pictures(pattern) => {
                let mut file = Replacement::new(&pattern.path(frame))?;
                file.write(&png(picture)?)?;
                file.commit()
            }
            Output::Film { stream, rate, started } => {
                if !std::mem::replace(started, true) {
                    stream.write(y4m::header(picture.dimensions(), *rate).as_bytes())?;
                }
                stream.write(&y4m::frame(picture))
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Output::Picture(stream) | Output::Film { stream, .. } => stream.finish(),
            Output::Pictures(_) => Ok(()),
        }
    }
}

/// Suffixes that a PNG would belie. Those of shaders and models are here because a slip would replace the input.
const OTHER_FORMATS: &[&str] = &[
    "jpg", "jpeg", "gif", "webp", "avif", "bmp", "tga", "tif", "tiff", "exr", "hdr", "ppm", "svg", "pdf",
    "mp4", "mkv", "mov", "avi", "webm", "frag", "vert", "glsl", "fs", "vs", "obj", "gltf", "glb",
];

fn png(picture: &RgbaImage) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // Any slower setting takes many times as long as drawing does.
    picture.write_with_encoder(PngEncoder::new_with_quality(
        &mut bytes,
        CompressionType::Fast,
        FilterType::Adaptive,
    ))?;
    Ok(bytes)
}
