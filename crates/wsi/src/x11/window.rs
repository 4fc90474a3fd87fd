//! Presenting to a window or a pixmap.
//!
//! A frame is followed by a `GetGeometry` whose answer is not read until the next frame has been drawn. It
//! then tells, without a wait, that the server is done with the shared memory and that the window exists.

use std::sync::{Arc, Mutex};

use quadrille_gl::{Download, Drawable, SurfaceError, Upload};
use x11rb::connection::{Connection as _, DiscardMode, RequestConnection, RequestKind, SequenceNumber};
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, GetGeometryReply, ImageFormat};
use x11rb::x11_utils::TryParse;
use x11rb::xcb_ffi::XCBConnection;

use super::connection::Connection;
use super::packing::Packing;
use super::resize::ResizeEvents;
use super::staging::{Destination, Staging};
use crate::{Error, Result, lock};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
}

pub struct Window {
    connection: Arc<Connection>,
    process: u32,
    kind: Kind,
    screen: usize,
    visual: Option<u32>,
    packing: Packing,
    /// Empty once it is closed.
    state: Mutex<Option<State>>,
}

struct State {
    destination: Destination,
    /// `None` once the server has said that the drawable is gone.
    size: Option<[u32; 2]>,
    resizes: Option<ResizeEvents>,
    /// A `GetGeometry` whose answer has not been read.
    unanswered: Option<SequenceNumber>,
    last_request: SequenceNumber,
    staging: Option<Staging>,
    /// The frame before it is packed, for a visual that the renderer cannot write.
    rgba: Vec<u8>,
}

impl Window {
    pub fn open(connection: &Arc<Connection>, kind: Kind, id: u32) -> Result<Arc<Self>> {
        let xcb = connection.xcb()?;
        let visual = xcb.get_window_attributes(id)?.reply().ok().map(|attributes| attributes.visual);
        if visual.is_some() != (kind == Kind::Window) {
            return Err(Error::Missing);
        }
        let geometry = xcb.get_geometry(id)?.reply()?;
        let packing = Packing::new(connection.setup(), geometry.depth, visual)?;
        let screen = connection.setup().roots.iter().position(|screen| screen.root == geometry.root);
        let graphics = xcb.generate_id()?;
        xcb.create_gc(graphics, id, &CreateGCAux::new().graphics_exposures(0))?.check()?;
        let resizes = visual.and_then(|_| ResizeEvents::subscribe(xcb, id));
        // The window may have been resized before we subscribed.
        let latest = xcb.get_geometry(id)?.reply().unwrap_or(geometry);
        let state = State {
            destination: Destination { drawable: id, graphics, depth: geometry.depth },
            size: Some([latest.width.into(), latest.height.into()]),
            resizes,
            unanswered: None,
            last_request: 0,
            staging: None,
            rgba: Vec::new(),
        };
        let window = Arc::new(Self {
            connection: connection.clone(),
            process: std::process::id(),
            kind,
            screen: screen.unwrap_or(0),
            visual,
            packing,
            state: Mutex::new(Some(state)),
        });
        connection.register(Arc::<Self>::downgrade(&window));
        Ok(window)
    }

    pub fn screen(&self) -> usize {
        self.screen
    }

    /// A pixmap has none.
    pub fn visual(&self) -> Option<u32> {
        self.visual
    }

    fn with<T, E: From<Error>>(
        &self,
        action: impl FnOnce(&XCBConnection, &mut State) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let xcb = self.connection.xcb()?;
        action(xcb, lock(&self.state).as_mut().ok_or(Error::Connection)?)
    }

    /// Asks about the window if the program may have changed it since we last did.
    fn ask_if_outdated(&self, xcb: &XCBConnection, state: &mut State) -> Result<bool> {
        let outdated = self.connection.is_private() || state.has_program_spoken(xcb)?;
        if outdated {
            state.ask(xcb)?;
        }
        Ok(outdated)
    }
}

impl State {
    /// Requests are numbered in order, so a gap before one of ours is one of the program's.
    fn has_program_spoken(&mut self, xcb: &XCBConnection) -> Result<bool> {
        let request = xcb.no_operation()?;
        let previous = std::mem::replace(&mut self.last_request, request.sequence_number());
        request.ignore_error();
        Ok(self.last_request != previous + 1)
    }

    fn ask(&mut self, xcb: &XCBConnection) -> Result {
        let request = xcb.get_geometry(self.destination.drawable)?;
        self.last_request = request.sequence_number();
        // Dropping the cookie would discard the answer.
        std::mem::forget(request);
        self.discard_answer(xcb);
        self.unanswered = Some(self.last_request);
        Ok(xcb.flush()?)
    }

    fn discard_answer(&mut self, xcb: &XCBConnection) {
        if let Some(request) = self.unanswered.take() {
            xcb.discard_reply(request, RequestKind::HasResponse, DiscardMode::DiscardReplyAndError);
        }
    }

    /// Waits for the answer to `ask`, unless it has been read.
    fn read_answer(&mut self, xcb: &XCBConnection) {
        let Some(request) = self.unanswered.take() else { return };
        let answer = xcb.wait_for_reply_or_error(request).ok();
        let geometry =
            answer.and_then(|bytes| GetGeometryReply::try_parse(&bytes).ok().map(|parsed| parsed.0));
        let size = geometry.map(|geometry| [geometry.width.into(), geometry.height.into()]);
        // An answer that was left waiting may be older than the events that have been read since.
        if size.is_none() || self.resizes.is_none() {
            self.size = size;
        }
    }

    fn staging(&mut self, xcb: &XCBConnection, size: [u32; 2], row_bytes: usize) -> Result<&mut Staging> {
        if let Some(old) = self.staging.take_if(|staging| staging.size != size) {
            old.free(xcb);
        }
        let staging = self.staging.take().map_or_else(|| Staging::new(xcb, size, row_bytes), Ok)?;
        Ok(self.staging.insert(staging))
    }
}

impl Drawable for Window {
    fn size(&self) -> std::result::Result<[u32; 2], SurfaceError> {
        self.with(|xcb, state| {
            match &state.resizes {
                Some(events) => state.size = state.size.map(|size| events.poll(xcb).unwrap_or(size)),
                None if self.kind == Kind::Pixmap => {}
                None => {
                    state.ask(xcb)?;
                    state.read_answer(xcb);
                }
            }
            state.size.ok_or(SurfaceError::Gone)
        })
    }

    fn synchronize(&self) {
        // A failure shows in the next `size`.
        let _: Result = self.with(|xcb, state| {
            if self.ask_if_outdated(xcb, state)? {
                state.read_answer(xcb);
            }
            Ok(())
        });
    }

    fn prepare(&self) {
        // A failure shows in `present`.
        let _ = self.with(|xcb, state| self.ask_if_outdated(xcb, state));
    }

    fn present(&self, size: [u32; 2], download: Download) -> std::result::Result<(), SurfaceError> {
        self.with(|xcb, state| {
            state.read_answer(xcb);
            state.size.ok_or(SurfaceError::Gone)?;
            let (destination, mut rgba) = (state.destination, std::mem::take(&mut state.rgba));
            let staging = state.staging(xcb, size, self.packing.row_bytes(size[0]))?;
            match self.packing.direct_layout(size[0]) {
                Some(layout) => download(layout, &mut staging.pixels)?,
                None => {
                    rgba.resize(4 * size[0] as usize * size[1] as usize, 0);
                    download(Packing::rgba_layout(size[0]), &mut rgba)?;
                    self.packing.pack(size[0], &rgba, &mut staging.pixels);
                }
            }
            staging.put(xcb, destination)?;
            state.rgba = rgba;
            state.ask(xcb)?;
            // On another connection than the program's, only waiting keeps its next requests after ours.
            if self.connection.is_private() {
                state.read_answer(xcb);
            }
            Ok(())
        })
    }

    fn load_presented(&self, size: [u32; 2], upload: Upload) {
        if self.kind == Kind::Pixmap {
            return self.load_contents(size, upload);
        }
        let state = lock(&self.state);
        let Some(state) = state.as_ref() else { return };
        let Some(staging) = state.staging.as_ref().filter(|staging| staging.size == size) else { return };
        match self.packing.direct_layout(size[0]) {
            Some(layout) => upload(layout, &staging.pixels),
            None => upload(Packing::rgba_layout(size[0]), &state.rgba),
        }
    }

    fn load_contents(&self, size: [u32; 2], upload: Upload) {
        let [width, height] = size.map(|side| side as u16);
        let image: Result<_> = self.with(|xcb, state| {
            let drawable = state.destination.drawable;
            Ok(xcb.get_image(ImageFormat::Z_PIXMAP, drawable, 0, 0, width, height, !0)?.reply()?)
        });
        // A window that is not wholly on the screen has no contents to give.
        if let Ok(image) = image {
            upload(Packing::rgba_layout(size[0]), &self.packing.unpack(size[0], &image.data));
        }
    }
}

impl crate::Window for Window {
    fn close(&self) {
        let (Ok(xcb), true) = (self.connection.xcb(), self.process == std::process::id()) else { return };
        let Some(mut state) = lock(&self.state).take() else { return };
        state.discard_answer(xcb);
        if let Some(staging) = state.staging {
            staging.free(xcb);
        }
        if let Ok(request) = xcb.free_gc(state.destination.graphics) {
            request.ignore_error();
        }
        if let Some(events) = state.resizes {
            events.unsubscribe(xcb);
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        crate::Window::close(self);
    }
}
