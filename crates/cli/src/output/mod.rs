//! Where pictures go: PNG or EXR files, or a film.

mod exr;
mod numbered;
pub mod picture;
mod replace;
mod unnamed;
mod y4m;

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ImageBuffer, Rgba};

use crate::files;
use numbered::Pattern;
use picture::Picture;
use replace::Replacement;
pub use replace::abandon;

/// How pixels are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Png8,
    Png16,
    Exr,
    Y4m,
    /// The bytes that [`Encoding::Png8`] would hold, and nothing else.
    Raw,
}

pub enum Output {
    Picture(Stream, Encoding),
    Pictures(Pattern, Encoding),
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
    pub fn open(path: Option<&PathBuf>, is_film: bool, rate: f64, has_16_bits: bool) -> Result<Output> {
        let path = path.map(PathBuf::as_path).filter(|path| *path != Path::new("-"));
        let encoding = match path.map(files::suffix).as_deref() {
            Some(suffix) if OTHER_FORMATS.contains(&suffix) => {
                bail!("only PNG, EXR and Y4M can be written: end the name in .png, .exr or .y4m")
            }
            Some("y4m") => Encoding::Y4m,
            None if is_film => Encoding::Y4m,
            Some("exr") => Encoding::Exr,
            _ if has_16_bits => Encoding::Png16,
            _ => Encoding::Png8,
        };
        ensure!(!has_16_bits || encoding == Encoding::Png16, "--bit-depth is for PNG files");
        Ok(match path {
            _ if encoding == Encoding::Y4m => {
                Output::Film { stream: Stream::open(path)?, rate, started: false }
            }
            Some(path) if is_film => Output::Pictures(Pattern::new(path), encoding),
            _ => Output::Picture(Stream::open(path)?, encoding),
        })
    }

    /// For the Python package, which has no decoder.
    pub fn raw() -> Result<Output> {
        Ok(Output::Picture(Stream::open(None)?, Encoding::Raw))
    }

    pub fn encoding(&self) -> Encoding {
        match self {
            Output::Picture(_, encoding) | Output::Pictures(_, encoding) => *encoding,
            Output::Film { .. } => Encoding::Y4m,
        }
    }

    pub fn write(&mut self, frame: u32, picture: Picture) -> Result<()> {
        match self {
            Output::Picture(stream, encoding) => stream.write(&encode(picture, *encoding)?),
            Output::Pictures(pattern, encoding) => {
                let mut file = Replacement::new(&pattern.path(frame))?;
                file.write(&encode(picture, *encoding)?)?;
                file.commit()
            }
            Output::Film { stream, rate, started } => {
                let picture = picture.into_bytes();
                if !std::mem::replace(started, true) {
                    stream.write(y4m::header(picture.dimensions(), *rate).as_bytes())?;
                }
                stream.write(&y4m::frame(&picture))
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Output::Picture(stream, _) | Output::Film { stream, .. } => stream.finish(),
            Output::Pictures(..) => Ok(()),
        }
    }
}

/// Suffixes that a PNG would belie. Those of shaders and models are here because a slip would replace the input.
const OTHER_FORMATS: &[&str] = &[
    "jpg", "jpeg", "gif", "webp", "avif", "bmp", "tga", "tif", "tiff", "hdr", "ppm", "svg", "pdf", "mp4",
    "mkv", "mov", "avi", "webm", "frag", "vert", "tesc", "tese", "geom", "comp", "glsl", "fs", "vs", "obj",
    "gltf", "glb", "json",
];

fn encode(picture: Picture, encoding: Encoding) -> Result<Vec<u8>> {
    let picture: DynamicImage = match encoding {
        Encoding::Exr => return Ok(exr::encode(&picture.into_floats())),
        Encoding::Raw => return Ok(picture.into_bytes().into_raw()),
        Encoding::Png16 => {
            let floats = picture.into_floats();
            let level = |x, y| Rgba(floats[(x, y)].0.map(|n| (n * 65535.0).round_ties_even() as u16));
            ImageBuffer::from_fn(floats.width(), floats.height(), level).into()
        }
        Encoding::Png8 | Encoding::Y4m => picture.into_bytes().into(),
    };
    let mut bytes = Vec::new();
    // Any slower setting takes many times as long as drawing does.
    picture.write_with_encoder(PngEncoder::new_with_quality(
        &mut bytes,
        CompressionType::Fast,
        FilterType::Adaptive,
    ))?;
    Ok(bytes)
}
