//! Animates a shader in a window: `cargo run --release --example window --features window`
//!
//! A number as the argument closes the window after so many frames.

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Instant;

use quadrille::{Draw, Frame, PixelFormat, PixelLayout, Program, Renderer};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const VERTEX: &str = "attribute vec4 corner; void main() { gl_Position = corner; }";

struct View {
    surface: softbuffer::Surface<Rc<Window>, Rc<Window>>,
    renderer: Renderer,
    program: Program,
    frame: Frame,
    started: Instant,
}

impl View {
    fn new(event_loop: &ActiveEventLoop) -> Result<View> {
        let window = Rc::new(event_loop.create_window(Window::default_attributes().with_title("Quadrille"))?);
        let renderer = Renderer::new()?;
        Ok(View {
            surface: softbuffer::Surface::new(&softbuffer::Context::new(window.clone())?, window)?,
            program: Program::new(&renderer, VERTEX, include_str!("shaders/marbling.frag"))?,
            frame: Frame::new(&renderer, 1, 1)?,
            renderer,
            started: Instant::now(),
        })
    }

    fn redraw(&mut self) -> Result<()> {
        let size = self.surface.window().inner_size();
        let (Some(width), Some(height)) = (NonZeroU32::new(size.width), NonZeroU32::new(size.height)) else {
            return Ok(());
        };
        self.surface.resize(width, height)?;
        if (self.frame.width(), self.frame.height()) != (size.width, size.height) {
            self.frame = Frame::new(&self.renderer, size.width, size.height)?;
        }

        self.program.set("u_resolution", [size.width as f32, size.height as f32])?;
        self.program.set("u_time", self.started.elapsed().as_secs_f32())?;
        let whole_frame = Draw::new(&self.program).attribute("corner", &[[-1i8, -1], [3, -1], [-1, 3]]);
        // A window's pixels are `0x00RRGGBB`, so alpha stays zero.
        self.renderer.draw(&self.frame, &whole_frame.color_mask([true, true, true, false]))?;

        let mut pixels = self.surface.buffer_mut()?;
        self.renderer.read_into(&self.frame, PixelLayout::top_down(PixelFormat::BGRA8), &mut pixels)?;
        pixels.present()?;
        self.surface.window().request_redraw();
        Ok(())
    }
}

struct App {
    view: Option<View>,
    frames_left: u64,
    outcome: Result<()>,
}

impl App {
    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let outcome = View::new(event_loop).map(|view| self.view = Some(view));
        self.stop_on_error(event_loop, outcome);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.view) {
            (WindowEvent::RedrawRequested, Some(view)) if self.frames_left > 0 => {
                self.frames_left -= 1;
                let outcome = view.redraw();
                self.stop_on_error(event_loop, outcome);
            }
            (WindowEvent::RedrawRequested | WindowEvent::CloseRequested, Some(_)) => event_loop.exit(),
            _ => {}
        }
    }
}

fn main() -> Result<()> {
    let frames_left = std::env::args().nth(1).map_or(Ok(u64::MAX), |count| count.parse())?;
    let mut app = App { view: None, frames_left, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
