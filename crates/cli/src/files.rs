//! Reads files as people save them.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::{ImageDecoder, ImageReader, RgbaImage};

/// The most bytes in an input file, so that an endless one is refused.
const MAX_BYTES: u64 = 1 << 30;

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, MAX_BYTES, &format!("the limit of {MAX_BYTES} bytes"))
}

fn read_up_to(path: &Path, most: u64, limit: &str) -> Result<Vec<u8>> {
    let read = || {
        let source: Box<dyn Read> =
            if path == Path::new("-") { Box::new(std::io::stdin()) } else { Box::new(File::open(path)?) };
        let mut bytes = Vec::new();
        source.take(most + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= most, "it is larger than {limit}");
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Reads text in UTF-8, UTF-16 or a legacy encoding, and ends each line with a line feed alone.
pub fn read_text(path: &Path) -> Result<String> {
    read(path).map(|bytes| decode_text(&bytes))
}

/// Like [`read_text`], but it stops reading what is certain to be longer than `source_size`.
pub fn read_source(path: &Path, source_size: u32) -> Result<String> {
    // A line end in UTF-16 has four bytes, and becomes one.
    let most = (4 * u64::from(source_size) + 4).clamp(1 << 20, MAX_BYTES);
    let limit = format!("the limit of {source_size} bytes (`source_size`)");
    read_up_to(path, most, &limit).map(|bytes| decode_text(&bytes))
}

fn decode_text(bytes: &[u8]) -> String {
    let text = quadrille_glsl::decode_source(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Reads a PNG or JPEG file, whatever its name says.
pub fn read_image(path: &Path) -> Result<RgbaImage> {
    decode_image(&read(path)?)
        .with_context(|| format!("cannot read {} as a PNG or JPEG picture", path.display()))
}

/// Decodes a picture, and turns it the way up that its camera recorded.
pub fn decode_image(bytes: &[u8]) -> Result<RgbaImage> {
    let mut decoder = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?.into_decoder()?;
    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels <= MAX_BYTES / 4, "at {width}x{height} it is larger than the limit of {MAX_BYTES} bytes");
    let orientation = decoder.orientation()?;
    let mut image = image::DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    Ok(image.into_rgba8())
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
