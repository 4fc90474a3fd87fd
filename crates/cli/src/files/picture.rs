//! PNG and JPEG files.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};

use super::jpeg::{self, Flaw};
use super::{MAX_BYTES, read};
use crate::{allocator, report};

/// Reads a PNG or JPEG file, whatever its name says.
pub fn read_image(path: &Path) -> Result<RgbaImage> {
    let name = path.display().to_string();
    decode_image(&name, &read(path)?).with_context(|| format!("cannot read {name} as a PNG or JPEG picture"))
}

/// Decodes a picture, and turns it the way up that its camera recorded.
pub fn decode_image(name: &str, bytes: &[u8]) -> Result<RgbaImage> {
    allocator::while_reading(name, || {
        let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
        let is_jpeg = reader.format() == Some(ImageFormat::Jpeg);
        let mut decoder = reader.into_decoder()?;
        let (width, height) = decoder.dimensions();
        let pixels = u64::from(width) * u64::from(height);
        ensure!(
            pixels <= MAX_BYTES / 4,
            "at {width}x{height} it is larger than the limit of {MAX_BYTES} bytes"
        );
        if is_jpeg {
            check_jpeg(name, bytes)?;
        }
        let orientation = decoder.orientation()?;
        let mut image = DynamicImage::from_decoder(decoder)?;
        image.apply_orientation(orientation);
        Ok(image.into_rgba8())
    })
}

fn check_jpeg(name: &str, bytes: &[u8]) -> Result<()> {
    match jpeg::check(bytes) {
        Ok(()) => {}
        Err(Flaw::CutShort) => bail!("it is cut short"),
        Err(Flaw::NoEndMarker) => {
            report::warning(format_args!("{name} has no end marker, and may be cut short"))
        }
        Err(Flaw::Damaged(cause)) => report::warning(format_args!("{name} is damaged: {cause}")),
    }
    Ok(())
}
