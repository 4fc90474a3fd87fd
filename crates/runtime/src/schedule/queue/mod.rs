//! Records work, and runs it when a result is needed.

mod buffers;
mod cancel;
mod feedback;
mod run;
mod waves;

use std::ops::RangeInclusive;

use std::time::Duration;

use quadrille_jit::FloatMode;

use crate::command::{Command, Framebuffer, Pass};
use crate::{Clear, Device, Draw, Error, Fault, Image, Indices, Targets};
pub use cancel::CancelToken;
use waves::Waves;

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

pub struct Queue {
    device: Device,
    pass: Pass,
    waves: Waves,
    cancel_token: CancelToken,
    fault: Option<Fault>,
    counting: bool,
}

impl Queue {
    pub fn new(device: &Device) -> Queue {
        Queue {
            device: device.clone(),
            pass: Pass::default(),
            waves: Waves::new(device.threads()),
            cancel_token: CancelToken::default(),
            fault: None,
            counting: false,
        }
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    pub fn draw(&mut self, draw: &Draw<'_>) -> Result<(), Error> {
        self.record(draw)?;
        self.keep_to_budget();
        Ok(())
    }

    pub fn clear(&mut self, targets: &Targets, clear: &Clear) -> Result<(), Error> {
        self.select_targets(targets)?;
        self.pass.record_clear(clear);
        self.keep_to_budget();
        Ok(())
    }

    /// Runs all that is recorded.
    pub fn finish(&mut self) {
        if !self.pass.commands.is_empty() || self.waves.has_chunks() {
            self.run(|waves, work| {
                waves.run_geometry(work);
                waves.run_tiles(work);
            });
        }
        self.pass.reset();
    }

    /// The first fault since the last call. Any call that runs recorded work may meet one.
    pub fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }

    /// Starts counting the samples that pass the depth and stencil tests in the following draws.
    pub fn begin_counting(&mut self) {
        self.counting = true;
    }

    /// Stops counting, runs what is recorded, and returns the count.
    pub fn end_counting(&mut self) -> u64 {
        self.counting = false;
        self.finish();
        std::mem::take(&mut self.waves.samples_passed)
    }

    /// The least and the greatest index, restarts aside; `None` if there is none.
    pub fn index_range(&self, indices: &Indices<'_>) -> Result<Option<RangeInclusive<u32>>, Error> {
        indices.range()
    }

    pub fn cancel_token(&self) -> &CancelToken {
        &self.cancel_token
    }

    /// Forgets all that is recorded, without running it. A call that panicked may have left it half done.
    pub fn abandon(&mut self) {
        (self.pass, self.waves) = (Pass::default(), Waves::new(self.device.threads()));
    }

    /// The totals since the last call.
    pub fn take_statistics(&mut self) -> Statistics {
        let compile_time = std::mem::take(&mut self.pass.compile_time);
        Statistics { compile_time, ..std::mem::take(&mut self.waves.statistics) }
    }

    /// Runs the recorded work if it draws to `image`.
    pub(crate) fn before_read(&mut self, image: &Image) {
        if self.pass.framebuffer.draws_to(image) {
            self.finish();
        }
    }

    /// Runs the recorded work if it draws to `image` or samples it.
    pub(crate) fn before_write(&mut self, image: &Image) {
        if self.pass.framebuffer.draws_to(image) || self.pass.textures.contains_key(&image.id()) {
            self.finish();
        }
    }

    /// Returns whether the draw has a primitive, and so became the last command.
    fn record(&mut self, draw: &Draw<'_>) -> Result<bool, Error> {
        let _mode = FloatMode::enter();
        let copies = self.copy_sampled_targets(draw)?;
        let draw = &Draw { textures: copies.as_deref().unwrap_or(draw.textures), ..*draw };
        self.select_targets(draw.targets)?;
        let Some(recorded) = self.pass.snapshot(&self.device, draw, self.counting)? else { return Ok(false) };
        self.pass.commands.push(Command::Draw(recorded));
        self.waves.statistics.draws += 1;
        Ok(true)
    }

    fn select_targets(&mut self, targets: &Targets) -> Result<(), Error> {
        if self.pass.framebuffer.targets != *targets {
            let framebuffer = Framebuffer::new(targets)?;
            self.finish();
            self.pass.framebuffer = framebuffer;
        }
        Ok(())
    }

    fn keep_to_budget(&mut self) {
        if self.pass.is_over_budget() {
            self.finish();
        }
    }
}

impl Drop for Queue {
    /// Other queues may share the targets.
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.finish();
        }
    }
}
