//! The renderer, and how it is set up and stopped.

pub(crate) mod limits;
pub(crate) mod statistics;
pub(crate) mod warning;

use std::fmt;
use std::time::Instant;

use quadrille_runtime::{self as runtime, Device, DeviceOptions, Queue};

use crate::{Backend, Error, Limits, Result};

/// Records draws, and runs them on all cores when a result is needed.
///
/// Everything done through one renderer appears to happen in order, and what a call borrows is copied
/// before it returns.
///
/// ```
/// use quadrille::{Frame, Renderer};
///
/// let mut renderer = Renderer::new()?;
/// let frame = Frame::new(&renderer, 1, 1)?;
/// renderer.clear(&frame, [1.0, 0.0, 0.0, 1.0])?;
/// assert_eq!(renderer.read(&frame)?, [255, 0, 0, 255]);
/// # Ok::<(), quadrille::Error>(())
/// ```
pub struct Renderer {
    pub(crate) queue: Queue,
    pub(crate) counting: bool,
    limits: Limits,
    warnings: warning::Warnings,
}

impl Renderer {
    /// A renderer with the fastest back end that the CPU runs and a thread for each core, unless
    /// `QUADRILLE_BACKEND` or `QUADRILLE_THREADS` says otherwise.
    pub fn new() -> Result<Renderer> {
        Renderer::builder().build()
    }

    /// Starts a renderer with options.
    pub fn builder() -> RendererBuilder {
        RendererBuilder::default()
    }

    /// Another renderer, for another thread, with the same workers, machine code and memory limit.
    ///
    /// Each sees what the other drew once that one has called [`Renderer::finish`].
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let frame = Frame::new(&renderer, 1, 1)?;
    /// let (mut other, same_frame) = (renderer.share(), frame.clone());
    /// let thread = std::thread::spawn(move || {
    ///     other.clear(&same_frame, [0.0, 1.0, 0.0, 1.0])?;
    ///     other.finish()
    /// });
    /// thread.join().unwrap()?;
    /// assert_eq!(renderer.read(&frame)?, [0, 255, 0, 255]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn share(&self) -> Renderer {
        Renderer {
            queue: Queue::blocking(self.device()),
            counting: false,
            limits: self.limits,
            warnings: self.warnings.clone(),
        }
    }

    /// The back end in use.
    pub fn backend(&self) -> Backend {
        self.device().backend()
    }

    /// The number of threads that draw.
    pub fn threads(&self) -> usize {
        self.device().threads()
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Runs all that is recorded. Reading a result does so too, as far as it needs to.
    pub fn finish(&mut self) -> Result<()> {
        self.queue.finish();
        self.checked(Ok::<_, Error>(()))
    }

    /// Ends work that is still running at `deadline`, or that starts later, with [`Error::Deadline`].
    ///
    /// ```
    /// # use quadrille::*;
    /// # use std::time::{Duration, Instant};
    /// # let mut renderer = Renderer::new()?;
    /// let slow = "void main() {
    ///     highp float x = gl_FragCoord.x;
    ///     for (int i = 0; i < 1000000; i++) x = sin(x);
    ///     gl_FragColor = vec4(x);
    /// }";
    /// # let program = Program::new(&renderer, "attribute vec4 p; void main() { gl_Position = p; }", slow)?;
    /// # let frame = Frame::new(&renderer, 1024, 1024)?;
    /// # let draw = Draw::new(&program).attribute("p", &[[-1.0f32, -1.0], [3.0, -1.0], [-1.0, 3.0]]);
    /// renderer.set_deadline(Some(Instant::now() + Duration::from_millis(50)));
    /// let result = renderer.draw(&frame, &draw).and_then(|()| renderer.finish());
    /// assert!(matches!(result, Err(Error::Deadline)));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.queue.cancel_token().set_deadline(deadline);
    }

    /// A handle that stops this renderer's work from another thread.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.queue.cancel_token().clone())
    }

    pub(crate) fn device(&self) -> &Device {
        self.queue.device()
    }

    /// The result of a call to the queue, unless work that it ran was abandoned.
    pub(crate) fn checked<T>(&mut self, result: Result<T, impl Into<Error>>) -> Result<T> {
        match self.queue.take_fault() {
            Some(fault) => Err(fault.into()),
            None => result.map_err(Into::into),
        }
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Renderer");
        fields.field("backend", &self.backend()).field("threads", &self.threads()).finish_non_exhaustive()
    }
}

/// The options of a [`Renderer`]. Neither the back end nor the threads change any picture.
///
/// ```
/// use quadrille::{Backend, Renderer};
///
/// let renderer = Renderer::builder().backend(Backend::Cranelift).threads(2).build()?;
/// assert_eq!((renderer.backend(), renderer.threads()), (Backend::Cranelift, 2));
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RendererBuilder {
    backend: Option<Backend>,
    threads: Option<usize>,
    limits: Limits,
}

impl RendererBuilder {
    /// Chooses the back end, whatever `QUADRILLE_BACKEND` says. One that the CPU cannot run is an error.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }

    /// Chooses the number of threads that draw, whatever `QUADRILLE_THREADS` says.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Replaces the default limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Makes the renderer. Its threads start with the first draw.
    pub fn build(self) -> Result<Renderer> {
        let Self { backend, threads, limits } = self;
        let device = Device::new(DeviceOptions { backend, threads, ..limits.device_options() })?;
        Ok(Renderer {
            queue: Queue::blocking(&device),
            counting: false,
            limits,
            warnings: Default::default(),
        })
    }
}

/// Stops a renderer's work from another thread.
///
/// ```
/// # use quadrille::*;
/// # let mut renderer = Renderer::new()?;
/// # let slow = "void main() { highp float x = gl_FragCoord.x;
/// #     for (int i = 0; i < 1000000; i++) x = sin(x); gl_FragColor = vec4(x); }";
/// # let program = Program::new(&renderer, "attribute vec4 p; void main() { gl_Position = p; }", slow)?;
/// # let frame = Frame::new(&renderer, 1024, 1024)?;
/// # let slow_draw = Draw::new(&program).attribute("p", &[[-1.0f32, -1.0], [3.0, -1.0], [-1.0, 3.0]]);
/// let canceller = renderer.canceller();
/// std::thread::spawn(move || canceller.cancel());
/// let result = renderer.draw(&frame, &slow_draw).and_then(|()| renderer.finish());
/// assert!(matches!(result, Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Canceller(pub(crate) runtime::CancelToken);

impl Canceller {
    /// Ends the work that is running, or else the next, with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

impl fmt::Debug for Canceller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Canceller").finish_non_exhaustive()
    }
}
