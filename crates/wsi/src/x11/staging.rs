//! The memory that a frame is sent from: shared with the server (MIT-SHM) where it is on this machine, and
//! otherwise ours alone, to be written to the socket.

use std::os::fd::AsRawFd;

use memmap2::MmapMut;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::shm::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{ConnectionExt as _, ImageFormat};
use x11rb::xcb_ffi::XCBConnection;

use crate::{Error, Result, shared_memory};

/// The bytes of a `PutImage` request that are not pixels.
const REQUEST_HEADER: usize = 32;

/// Where a frame goes.
#[derive(Clone, Copy)]
pub struct Destination {
    pub drawable: u32,
    pub graphics: u32,
    pub depth: u8,
}

pub struct Staging {
    pub pixels: MmapMut,
    pub size: [u32; 2],
    segment: Option<u32>,
}

impl Staging {
    pub fn new(xcb: &XCBConnection, size: [u32; 2], row_bytes: usize) -> Result<Self> {
        let length = row_bytes * size[1] as usize;
        let (pixels, segment) = match share(xcb, length) {
            Some((pixels, segment)) => (pixels, Some(segment)),
            None => (MmapMut::map_anon(length).map_err(|_| Error::Memory)?, None),
        };
        Ok(Self { pixels, size, segment })
    }

    /// The server may read the pixels until it has answered a later request.
    pub fn put(&self, xcb: &XCBConnection, Destination { drawable, graphics, depth }: Destination) -> Result {
        let ([width, height], format) = (self.size.map(|side| side as u16), ImageFormat::Z_PIXMAP);
        if let Some(shmseg) = self.segment {
            let request = shm::PutImageRequest {
                drawable,
                gc: graphics,
                total_width: width,
                total_height: height,
                src_width: width,
                src_height: height,
                depth,
                format: format.into(),
                shmseg,
                ..Default::default()
            };
            xcb.send_trait_request_without_reply(request)?.ignore_error();
            return Ok(());
        }
        let row = self.pixels.len() / usize::from(height);
        let band_rows = ((xcb.maximum_request_bytes() - REQUEST_HEADER) / row).max(1);
        for (index, band) in self.pixels.chunks(band_rows * row).enumerate() {
            let (rows, top) = ((band.len() / row) as u16, (index * band_rows) as i16);
            xcb.put_image(format, drawable, graphics, width, rows, 0, top, 0, depth, band)?.ignore_error();
        }
        Ok(())
    }

    pub fn free(self, xcb: &XCBConnection) {
        if let Some(Ok(request)) = self.segment.map(|segment| xcb.shm_detach(segment)) {
            request.ignore_error();
        }
    }
}

/// Passes a descriptor rather than a System V id, which in a container could name someone else's segment.
fn share(xcb: &XCBConnection, length: usize) -> Option<(MmapMut, u32)> {
    // Sending a descriptor over TCP would break the connection.
    if !is_unix_socket(xcb) {
        return None;
    }
    xcb.extension_information(shm::X11_EXTENSION_NAME).ok()??;
    let version = xcb.shm_query_version().ok()?.reply().ok()?;
    if (version.major_version, version.minor_version) < (1, 2) {
        return None;
    }
    let (pixels, file) = shared_memory::allocate(length).ok()?;
    let segment = xcb.generate_id().ok()?;
    xcb.shm_attach_fd(segment, file, true).ok()?.check().ok()?;
    Some((pixels, segment))
}

fn is_unix_socket(xcb: &XCBConnection) -> bool {
    // SAFETY: zeros are a valid address, and `getsockname` writes no more than `length` bytes.
    unsafe {
        let mut address: libc::sockaddr_storage = std::mem::zeroed();
        let mut length = size_of_val(&address) as libc::socklen_t;
        libc::getsockname(xcb.as_raw_fd(), (&raw mut address).cast(), &mut length) == 0
            && i32::from(address.ss_family) == libc::AF_UNIX
    }
}
