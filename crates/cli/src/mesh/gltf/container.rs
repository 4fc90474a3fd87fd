//! Where a glTF file keeps its bytes: in a GLB's chunks, in its URIs, or in files beside it.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use crate::files;

/// A file's JSON text, and its binary chunk if it is a GLB that has one.
pub fn split(file: &[u8]) -> Result<(String, Option<&[u8]>)> {
    let Some(header) = file.strip_prefix(b"glTF") else {
        return Ok((quadrille_glsl::decode_source(file), None));
    };
    ensure!(header.starts_with(&2u32.to_le_bytes()), "only version 2 of GLB can be read");
    let mut rest = file.get(12..).unwrap_or_default();
    let mut chunk = |kind: &[u8; 4]| {
        let (length, after) = rest.split_first_chunk()?;
        let data;
        (data, rest) = after.strip_prefix(kind)?.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some(data)
    };
    let json = chunk(b"JSON").context("the file is cut short, or has no JSON chunk")?;
    Ok((String::from_utf8_lossy(json).trim_end_matches('\0').into(), chunk(b"BIN\0")))
}

/// The bytes of a `data:` URI, or of a file that is named relative to `folder`.
pub fn read_uri(folder: &Path, uri: &str) -> Result<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, encoded) = data.split_once(";base64,").context("a `data:` URI is not in base64")?;
        return STANDARD_NO_PAD.decode(encoded.trim_end_matches('=')).context("a `data:` URI is damaged");
    }
    if uri.contains("://") {
        bail!("`{uri:.80}` is not a relative path, and nothing is downloaded");
    }
    let decoded =
        folder.join(percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/"));
    let as_written = folder.join(uri);
    files::read(files::plain_file(if !decoded.exists() && as_written.exists() {
        &as_written
    } else {
        &decoded
    })?)
}
