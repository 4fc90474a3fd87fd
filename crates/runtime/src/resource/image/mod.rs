//! Texels for sampling and for drawing to.

pub(crate) mod qualifier;
mod reorder;
pub(crate) mod rows;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod tiles;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use quadrille_types::limits::{MAX_IMAGE_BYTES, MAX_IMAGE_SIZE, MAX_LAYERS, MAX_SAMPLES};
use quadrille_types::{Extent, Format, ImageDesc, ImageKind, RowLayout};

use crate::{Device, Error};
use rows::Rows;
use tiles::Tiles;

/// Runs `body` with the size of a pixel as a constant, so that copies need no call.
macro_rules! with_size {
    ($size:expr, $name:ident => $body:expr) => {
        with_size!($size, $name in [1, 2, 3, 4, 6, 8, 12, 16] => $body)
    };
    ($size:expr, $name:ident in [$($bytes:literal),*] => $body:expr) => {
        match $size {
            $($bytes => {
                const $name: usize = $bytes;
                $body
            })*
            size => unreachable!("no pixel has {size} bytes here"),
        }
    };
}
pub(crate) use with_size;

/// An image's memory.
pub(crate) enum Texels {
    Rows(Box<Rows>),
    Tiles(Tiles),
}

struct Shared {
    desc: ImageDesc,
    texels: RwLock<Texels>,
    /// Where the texels start. They never move.
    address: usize,
    /// Whether a shader has been given it while it is stored in tiles.
    is_fetched: AtomicBool,
    /// The layers that are to read as zeros and have not been zeroed yet, by level and layer.
    discarded: Mutex<BTreeSet<(u32, u32)>>,
    has_discarded: AtomicBool,
}

/// A shared handle to a chain of levels, read and written through a [`crate::Queue`].
/// Handles are equal if they share their texels, in whatever format each sees them.
#[derive(Clone)]
pub struct Image {
    shared: Arc<Shared>,
    desc: ImageDesc,
}

impl Image {
    pub(crate) fn new(device: &Device, desc: ImageDesc) -> Result<Image, Error> {
        check(&desc, device.options().image_limit.min(MAX_IMAGE_SIZE))?;
        let allocate = |bytes: usize| {
            Error::limit("the size of an image in bytes", bytes as u64, MAX_IMAGE_BYTES as u64)?;
            device.memory(bytes)
        };
        let texels = match desc.kind.is_tiled() {
            true => Texels::Tiles(Tiles::new(&desc, allocate)?),
            false => Texels::Rows(Box::new(Rows::new(&desc, allocate)?)),
        };
        let address = match &texels {
            Texels::Rows(rows) => rows.memory.as_ptr().expose_provenance(),
            Texels::Tiles(tiles) => tiles.address(),
        };
        let shared = Arc::new(Shared {
            desc,
            texels: RwLock::new(texels),
            address,
            is_fetched: AtomicBool::new(false),
            discarded: Mutex::default(),
            has_discarded: AtomicBool::new(false),
        });
        Ok(Image { shared, desc })
    }

    /// A handle that takes the same bits to be texels of another format, which must be of the same size.
    pub fn viewed_as(&self, format: Format) -> Result<Image, Error> {
        if format.bytes() != self.desc.format.bytes() {
            return Err(Error::Invalid("a view's texels have another size than its image's"));
        }
        Ok(Image { shared: self.shared.clone(), desc: ImageDesc { format, ..self.desc } })
    }

    /// Whether an image is within the fixed limits, whatever memory is left.
    pub fn fits(desc: &ImageDesc) -> bool {
        let Extent { width, height, layers } = desc.extent;
        let bytes = || if desc.kind.is_tiled() { Tiles::bytes(desc) } else { RowLayout::new(desc).bytes };
        width.min(height).min(layers) == 0
            || (check(desc, MAX_IMAGE_SIZE).is_ok() && bytes() <= MAX_IMAGE_BYTES)
    }

    pub(crate) fn address(&self) -> usize {
        self.shared.address
    }

    /// Shaders know nothing of fast clears, so a tiled image that they fetch from has each one resolved.
    pub(crate) fn is_fetched(&self) -> bool {
        self.shared.is_fetched.load(Ordering::Acquire)
    }

    /// Returns whether this is news.
    pub(crate) fn mark_fetched(&self) -> bool {
        !self.shared.is_fetched.swap(true, Ordering::AcqRel)
    }

    #[inline]
    pub(crate) fn has_discarded(&self) -> bool {
        self.shared.has_discarded.load(Ordering::Acquire)
    }

    pub(crate) fn edit_discarded<T>(&self, edit: impl FnOnce(&mut BTreeSet<(u32, u32)>) -> T) -> T {
        let mut discarded = self.shared.discarded.lock().unwrap_or_else(PoisonError::into_inner);
        let result = edit(&mut discarded);
        self.shared.has_discarded.store(!discarded.is_empty(), Ordering::Release);
        result
    }

    pub fn desc(&self) -> &ImageDesc {
        &self.desc
    }

    /// With the format that it was made with.
    pub(crate) fn original_desc(&self) -> &ImageDesc {
        &self.shared.desc
    }

    /// Unique among living resources. Whoever holds several locks takes buffers before images,
    /// each in this order.
    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.shared).addr()
    }

    pub(crate) fn read(&self) -> RwLockReadGuard<'_, Texels> {
        self.shared.texels.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, Texels> {
        self.shared.texels.write().unwrap_or_else(PoisonError::into_inner)
    }
}

fn check(desc: &ImageDesc, longest_side: u32) -> Result<(), Error> {
    let Extent { width, height, layers } = desc.extent;
    let longest_side = if desc.kind == ImageKind::D3 { longest_side.min(MAX_LAYERS) } else { longest_side };
    Error::limit("the side of an image (`image_size`)", width.max(height).into(), longest_side.into())?;
    Error::limit("the number of layers", layers.into(), MAX_LAYERS.into())?;
    let tiled = desc.kind.is_tiled();
    let fault = match desc.kind {
        _ if width == 0 || height == 0 || layers == 0 => "an image has at least one texel",
        _ if !(1..=desc.full_levels()).contains(&desc.levels) => "an image's levels end at one texel",
        _ if desc.samples != 1 && !(tiled && desc.samples == MAX_SAMPLES) => {
            "an image has 1 sample, or 4 if it is only drawn to"
        }
        ImageKind::Multisample if desc.samples == 1 => "a multisampled image has 4 samples",
        _ if tiled && desc.levels != 1 => "an image that is only drawn to has one level",
        ImageKind::D2 | ImageKind::Renderbuffer if layers != 1 => "a 2D image has one layer",
        ImageKind::Cube if !layers.is_multiple_of(6) || width != height => "a cube has six square faces",
        _ => return Ok(()),
    };
    Err(Error::Invalid(fault))
}

impl PartialEq for Image {
    fn eq(&self, other: &Image) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.desc().fmt(f)
    }
}
