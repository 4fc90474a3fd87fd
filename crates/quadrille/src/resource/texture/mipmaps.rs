//! Keeps the mipmaps that a texture was given without asking in step with its first level.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use quadrille_runtime::Image;

use crate::{Frame, Region, Renderer, Result};

/// Shared by every handle to one such texture. The levels are made again only when something reads them.
#[derive(Clone, Debug)]
pub(crate) struct AutoMipmaps {
    image: Image,
    state: Arc<Mutex<State>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Fresh,
    Stale,
    /// The user has written another level, which is theirs to keep.
    Manual,
}

impl AutoMipmaps {
    pub fn new(image: &Image) -> Self {
        Self { image: image.clone(), state: Arc::new(Mutex::new(State::Fresh)) }
    }

    pub fn mark_fresh(&self) {
        self.change(State::Stale, State::Fresh);
    }

    /// Tells whether the state was `from`.
    fn change(&self, from: State, to: State) -> bool {
        let mut state = self.state();
        let was = *state == from;
        *state = if was { to } else { *state };
        was
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Renderer {
    pub(crate) fn refresh(&mut self, mipmaps: &AutoMipmaps) -> Result<()> {
        if !mipmaps.change(State::Stale, State::Fresh) {
            return Ok(());
        }
        let generated = self
            .queue
            .attempt(|queue| queue.generate_mipmaps(&mipmaps.image, 0, mipmaps.image.desc().levels - 1));
        self.checked(generated).inspect_err(|_| _ = mipmaps.change(State::Fresh, State::Stale))
    }

    pub(crate) fn will_read(&mut self, region: &Region) -> Result<()> {
        region.mipmaps.iter().filter(|_| region.level > 0).try_for_each(|mipmaps| self.refresh(mipmaps))
    }

    pub(crate) fn will_write(&mut self, region: &Region) -> Result<()> {
        self.will_read(region)?;
        if let Some(mipmaps) = &region.mipmaps {
            mipmaps.change(State::Fresh, if region.level == 0 { State::Stale } else { State::Manual });
        }
        Ok(())
    }

    pub(crate) fn will_draw_to(&mut self, frame: &Frame) -> Result<()> {
        frame.mipmapped.iter().try_for_each(|(_, region)| self.will_write(region))
    }
}
