//! Texels for sampling and for drawing to.

pub(crate) mod rows;
pub(crate) mod tiles;

use std::fmt;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use quadrille_types::limits::{MAX_IMAGE_BYTES, MAX_IMAGE_SIZE, MAX_LAYERS, MAX_SAMPLES};
use quadrille_types::{Extent, ImageDesc, ImageKind};

use crate::{Device, Error};
use rows::Rows;
use tiles::Tiles;

/// One sample of one layer of one level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plane {
    pub level: u32,
    pub layer: u32,
    pub sample: u32,
}

/// An image's memory.
pub(crate) enum Texels {
    Rows(Box<Rows>),
    Tiles(Tiles),
}

impl Texels {
    /// Copies the texels from `(x, y)` rightwards, as they are stored. They lie inside the plane.
    pub fn read_row(&self, plane: Plane, x: u32, y: u32, out: &mut [u8]) {
        match self {
            Texels::Rows(rows) => out.copy_from_slice(&rows.memory[rows.offset(plane, x, y)..][..out.len()]),
            Texels::Tiles(tiles) => tiles.read_row(plane.sample, x, y, out),
        }
    }

    /// The inverse of [`Texels::read_row`].
    pub fn write_row(&mut self, plane: Plane, x: u32, y: u32, texels: &[u8]) {
        match self {
            Texels::Rows(rows) => {
                let offset = rows.offset(plane, x, y);
                rows.memory[offset..][..texels.len()].copy_from_slice(texels);
            }
            Texels::Tiles(tiles) => tiles.write_row(plane.sample, x, y, texels),
        }
    }
}

struct Shared {
    desc: ImageDesc,
    texels: RwLock<Texels>,
}

/// A shared handle to a chain of levels, read and written through a [`crate::Queue`].
/// Handles are equal if they share their texels.
#[derive(Clone)]
pub struct Image(Arc<Shared>);

impl Image {
    pub(crate) fn new(device: &Device, desc: ImageDesc) -> Result<Image, Error> {
        check(&desc, device.options().image_limit.min(MAX_IMAGE_SIZE))?;
        let allocate = |bytes: usize| {
            Error::limit("the size of an image in bytes", bytes as u64, MAX_IMAGE_BYTES as u64)?;
            device.memory(bytes)
        };
        let texels = match desc.kind {
            ImageKind::Target => Texels::Tiles(Tiles::new(&desc, allocate)?),
            _ => Texels::Rows(Box::new(Rows::new(&desc, allocate)?)),
        };
        Ok(Image(Arc::new(Shared { desc, texels: RwLock::new(texels) })))
    }

    pub fn desc(&self) -> &ImageDesc {
        &self.0.desc
    }

    /// Unique among living resources. Whoever holds several locks takes buffers before images,
    /// each in this order.
    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn read(&self) -> RwLockReadGuard<'_, Texels> {
        self.0.texels.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, Texels> {
        self.0.texels.write().unwrap_or_else(PoisonError::into_inner)
    }
}

fn check(desc: &ImageDesc, longest_side: u32) -> Result<(), Error> {
    let Extent { width, height, layers } = desc.extent;
    let longest_side = if desc.kind == ImageKind::Volume { longest_side.min(MAX_LAYERS) } else { longest_side };
    Error::limit("the side of an image", width.max(height).into(), longest_side.into())?;
    Error::limit("the number of layers", layers.into(), MAX_LAYERS.into())?;
    let target = desc.kind == ImageKind::Target;
    let fault = match desc.kind {
        _ if width == 0 || height == 0 || layers == 0 => "an image has at least one texel",
        _ if !(1..=desc.full_levels()).contains(&desc.levels) => "an image's levels end at one texel",
        _ if desc.samples != 1 && !(target && desc.samples == MAX_SAMPLES) => {
            "an image has 1 sample, or 4 if it is only drawn to"
        }
        ImageKind::Target if desc.levels != 1 => "an image that is only drawn to has one level",
        ImageKind::Flat | ImageKind::Target if layers != 1 => "a flat image has one layer",
        ImageKind::Cube if layers != 6 || width != height => "a cube has six square faces",
        _ => return Ok(()),
    };
    Err(Error::Invalid(fault))
}

impl PartialEq for Image {
    fn eq(&self, other: &Image) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.desc().fmt(f)
    }
}
