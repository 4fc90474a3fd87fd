//! PNG and JPEG files.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::options::DecoderOptions;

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
            check_jpeg(name, bytes, pixels)?;
        }
        let orientation = decoder.orientation()?;
        let mut image = DynamicImage::from_decoder(decoder)?;
        image.apply_orientation(orientation);
        Ok(image.into_rgba8())
    })
}

/// The decoder that `image` uses fills whatever is missing or damaged with grey, and says nothing.
fn check_jpeg(name: &str, bytes: &[u8], pixels: u64) -> Result<()> {
    // Each block of 8 by 8 pixels takes at least one bit.
    ensure!(
        bytes.len() as u64 * 8 * 64 >= pixels,
        "it is cut short: it is too small for its {pixels} pixels"
    );
    let options =
        DecoderOptions::default().set_strict_mode(true).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let (end, is_progressive) = survey(bytes);
    // An end marker hides that a scan stops early. Without one the decoder reads a little ahead.
    let scans = if is_progressive {
        bytes.to_vec()
    } else {
        [&bytes[..end.unwrap_or(bytes.len())], &[0; 16]].concat()
    };
    let decoded = JpegDecoder::new_with_options(Cursor::new(scans), options).decode().map(drop);
    match (decoded, end.is_some()) {
        (Ok(()), true) => {}
        (Ok(()), false) => report::warning(format_args!("{name} has no end marker, and may be cut short")),
        (Err(_), false) => bail!("it is cut short"),
        (Err(error), true) => {
            report::warning(format_args!("{name} is damaged: {}", error.to_string().trim()))
        }
    }
    Ok(())
}

/// Where the end marker is, and whether the picture is progressive.
fn survey(bytes: &[u8]) -> (Option<usize>, bool) {
    let (mut at, mut is_progressive) = (0, false);
    loop {
        at += match *bytes.get(at..).unwrap_or_default() {
            [] => return (None, is_progressive),
            [0xFF, 0xD9, ..] => return (Some(at), is_progressive),
            // A segment may hold a thumbnail with markers of its own. Restarts and the start have no length.
            [0xFF, marker @ 0xC0..=0xFE, high, low, ..] if !(0xD0..=0xD8).contains(&marker) => {
                is_progressive |= marker == 0xC2;
                2 + usize::from(u16::from_be_bytes([high, low]))
            }
            _ => 1,
        };
    }
}
