//! Memory that a display server maps too.

use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;

use memmap2::MmapMut;

/// Maps `length` bytes of zeros, and gives the file to send to the server.
pub fn allocate(length: usize) -> io::Result<(MmapMut, File)> {
    let file = anonymous_file()?;
    file.set_len(length as u64)?;
    // SAFETY: the file has no name, and the server that we send it to only reads it.
    Ok((unsafe { MmapMut::map_mut(&file) }?, file))
}

fn anonymous_file() -> io::Result<File> {
    let descriptor = create();
    if descriptor < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the descriptor is new, and nothing else owns it.
    Ok(unsafe { File::from_raw_fd(descriptor) })
}

#[cfg(any(target_os = "linux", target_os = "freebsd"))]
fn create() -> libc::c_int {
    // SAFETY: the name is a C string.
    unsafe { libc::memfd_create(c"quadrille".as_ptr(), libc::MFD_CLOEXEC) }
}

#[cfg(not(any(target_os = "linux", target_os = "freebsd")))]
fn create() -> libc::c_int {
    let mut name = *b"/tmp/quadrille-XXXXXX\0";
    // SAFETY: the name is a C string that `mkstemp` may complete.
    unsafe {
        let descriptor = libc::mkstemp(name.as_mut_ptr().cast());
        libc::unlink(name.as_ptr().cast());
        descriptor
    }
}
