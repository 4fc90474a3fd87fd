//! The program's memory, as the drawable of a single-buffered surface.

use std::ffi::c_void;
use std::sync::Mutex;

use quadrille_gl::names::gl::{FLOAT, UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_SHORT_5_6_5};
use quadrille_gl::{Download, Drawable, SurfaceColor, SurfaceError, Upload};
use quadrille_runtime::{ComponentType, Components, PixelFormat, PixelLayout};

use super::names::*;
use crate::table::lock;

/// One of OSMesa's formats, with a type of component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub format: i32,
    pub kind: u32,
    pub color: SurfaceColor,
    pixels: PixelFormat,
    /// The pixels are those of `pixels` with their components in the opposite order.
    reversed_components: Option<usize>,
}

impl Encoding {
    pub fn new(format: i32, kind: u32) -> Option<Self> {
        let (components, reversed_components) = match format {
            RGB_565 if matches!(kind, UNSIGNED_SHORT_5_6_5 | UNSIGNED_BYTE) => {
                let (color, pixels) = (SurfaceColor::Rgb565, PixelFormat::Rgb565);
                return Some(Self { format, kind, color, pixels, reversed_components: None });
            }
            RGBA => (Components::Rgba, None),
            BGRA => (Components::Bgra, None),
            ARGB => (Components::Bgra, Some(4)),
            RGB => (Components::Rgb, None),
            BGR => (Components::Rgb, Some(3)),
            _ => return None,
        };
        let (component, color) = match kind {
            UNSIGNED_BYTE if components == Components::Rgb => (ComponentType::Unorm8, SurfaceColor::Rgb8),
            UNSIGNED_BYTE => (ComponentType::Unorm8, SurfaceColor::Rgba8),
            UNSIGNED_SHORT => (ComponentType::Unorm16, SurfaceColor::Rgba32Float),
            FLOAT => (ComponentType::Float, SurfaceColor::Rgba32Float),
            _ => return None,
        };
        Some(Self {
            format,
            kind,
            color,
            pixels: PixelFormat::Plain(components, component),
            reversed_components,
        })
    }

    /// Goes between the program's order of components and the renderer's, either way.
    fn reorder(&self, width: u32, layout: PixelLayout, memory: &mut [u8]) {
        let Some(components) = self.reversed_components else { return };
        let bytes = self.pixels.bytes();
        for row in memory.chunks_mut(layout.row_stride) {
            for pixel in row.chunks_exact_mut(bytes).take(width as usize) {
                pixel.reverse();
                pixel.chunks_exact_mut(bytes / components).for_each(<[u8]>::reverse);
            }
        }
    }
}

/// What `OSMesaPixelStore` sets.
#[derive(Clone, Copy, Debug)]
pub struct PixelStore {
    /// In pixels; 0 for the width.
    pub row_length: u32,
    pub y_up: bool,
}

pub struct ClientBuffer {
    pub encoding: Encoding,
    pub size: [u32; 2],
    /// The address, and how rows lie there. Empty once the program may have freed it.
    memory: Mutex<Option<(usize, PixelStore)>>,
}

impl ClientBuffer {
    pub fn new(encoding: Encoding, size: [u32; 2]) -> Self {
        Self { encoding, size, memory: Mutex::new(None) }
    }

    /// # Safety
    /// `address` holds a picture of this size and encoding in rows as `store` says, until `detach`.
    pub unsafe fn attach(&self, address: *mut c_void, store: PixelStore) {
        *lock(&self.memory) = Some((address.expose_provenance(), store));
    }

    pub fn detach(&self) {
        lock(&self.memory).take();
    }

    pub fn address(&self) -> *mut c_void {
        std::ptr::with_exposed_provenance_mut(lock(&self.memory).map_or(0, |(address, _)| address))
    }

    fn with_memory<T>(&self, action: impl FnOnce(PixelLayout, &mut [u8]) -> T) -> Option<T> {
        let memory = lock(&self.memory);
        let (address, PixelStore { row_length, y_up }) = (*memory)?;
        let [width, height] = self.size;
        let layout = PixelLayout::packed(self.encoding.pixels, row_length.max(width), height);
        let length = layout.bytes(width, height, 1)?;
        // SAFETY: `attach` requires this much memory, and the lock keeps it from being detached.
        let bytes =
            unsafe { std::slice::from_raw_parts_mut(std::ptr::with_exposed_provenance_mut(address), length) };
        Some(action(PixelLayout { flipped: !y_up, ..layout }, bytes))
    }
}

impl Drawable for ClientBuffer {
    fn size(&self) -> Result<[u32; 2], SurfaceError> {
        Ok(self.size)
    }

    fn present(&self, _size: [u32; 2], download: Download) -> Result<(), SurfaceError> {
        let write = |layout, memory: &mut [u8]| {
            download(layout, memory).map(|()| self.encoding.reorder(self.size[0], layout, memory))
        };
        self.with_memory(write).unwrap_or(Ok(()))
    }

    fn load_contents(&self, _size: [u32; 2], upload: Upload) {
        self.with_memory(|layout, memory| {
            self.encoding.reorder(self.size[0], layout, memory);
            upload(layout, memory);
            self.encoding.reorder(self.size[0], layout, memory);
        });
    }
}
