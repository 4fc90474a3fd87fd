//! Records work, and runs it when a result is needed.

use std::ops::{Range, RangeInclusive};
use std::time::{Duration, Instant};

use crate::{Buffer, BufferRange, Clear, Device, Draw, Error, Fault, Image, Indices, Targets};

/// Totals of the work that a queue has run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub draws: u64,
    /// Vertex shader invocations.
    pub vertices: u64,
    /// Before clipping and culling.
    pub primitives: u64,
    /// Pixels that the fragment shader ran for, without helper lanes.
    pub fragments: u64,
    /// Lanes that the fragment shader ran with: `fragments` over this is the occupancy.
    pub fragment_lanes: u64,
    pub compile_time: Duration,
    pub geometry_time: Duration,
    pub tile_time: Duration,
}

/// Stops a queue's work from another thread.
#[derive(Clone)]
pub struct Canceller;

impl Canceller {
    /// Ends the work that is running, or else the next, with [`Fault::Cancelled`].
    pub fn cancel(&self) {}
}

pub struct Queue {
    device: Device,
}

#[expect(unused_variables, reason = "the pipeline behind these calls is not in yet")]
impl Queue {
    pub fn new(device: &Device) -> Queue {
        Queue { device: device.clone() }
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    pub fn draw(&mut self, draw: &Draw<'_>) -> Result<(), Error> {
        Err(Error::Invalid("no pipeline"))
    }

    /// Draws, and writes the program's captured varyings for each vertex of each whole primitive
    /// to `outputs`: one range if they are interleaved, or else one for each. Returns how many
    /// primitives fitted.
    pub fn draw_and_capture(&mut self, draw: &Draw<'_>, outputs: &[BufferRange]) -> Result<u64, Error> {
        Err(Error::Invalid("no pipeline"))
    }

    pub fn clear(&mut self, targets: &Targets, clear: &Clear) -> Result<(), Error> {
        Err(Error::Invalid("no pipeline"))
    }

    /// Runs all that is recorded.
    pub fn finish(&mut self) {}

    /// The first fault since the last call. Any call that runs recorded work may meet one.
    pub fn take_fault(&mut self) -> Option<Fault> {
        None
    }

    /// Starts counting the samples that pass the depth and stencil tests in the following draws.
    pub fn begin_counting(&mut self) {}

    /// Stops counting, runs what is recorded, and returns the count.
    pub fn end_counting(&mut self) -> u64 {
        0
    }

    /// The least and the greatest index, restarts aside; `None` if there is none.
    pub fn index_range(&self, indices: &Indices<'_>) -> Result<Option<RangeInclusive<u32>>, Error> {
        Err(Error::Invalid("no pipeline"))
    }

    /// Lends out a part of a buffer. `read` must not use another queue on the same buffer.
    pub fn read_buffer<T>(&self, buffer: &Buffer, bytes: Range<usize>, read: impl FnOnce(&[u8]) -> T) -> Result<T, Error> {
        Ok(read(buffer.read().get(bytes).ok_or(OUTSIDE)?))
    }

    /// Lends out a part of a buffer to change, after the recorded draws have read it. The bytes
    /// never move while the buffer lives.
    pub fn write_buffer<T>(&mut self, buffer: &Buffer, bytes: Range<usize>, write: impl FnOnce(&mut [u8]) -> T) -> Result<T, Error> {
        Ok(write(buffer.write().get_mut(bytes).ok_or(OUTSIDE)?))
    }

    /// The two ranges may overlap.
    pub fn copy_buffer(&mut self, from: &Buffer, bytes: Range<usize>, to: &Buffer, offset: usize) -> Result<(), Error> {
        Err(Error::Invalid("no pipeline"))
    }

    /// Work that is still running at `deadline` ends with [`Fault::Deadline`].
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {}

    pub fn canceller(&self) -> Canceller {
        Canceller
    }

    /// The totals since the last call.
    pub fn take_statistics(&mut self) -> Statistics {
        Statistics::default()
    }

    /// Runs the recorded work if it draws to `image`.
    pub(crate) fn before_read(&mut self, image: &Image) {}

    /// Runs the recorded work if it draws to `image` or samples it.
    pub(crate) fn before_write(&mut self, image: &Image) {}
}

const OUTSIDE: Error = Error::Invalid("the range lies outside the buffer");
