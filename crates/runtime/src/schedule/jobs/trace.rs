//! Records jobs with their times and dependencies, for `tools/replay`.
//!
//! A line is a thread's number, an event and its arguments. Nodes are known by their sequence numbers, and
//! times are the nanoseconds of CPU time that the thread has had, so other processes disturb them little.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::graph::{JobId, Nanos};
use crate::Error;

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// The first node waits for the second.
    Depend(JobId, JobId),
    /// The node is released, with effect from the thread's next `Publish`.
    Release(JobId),
    Publish,
    Start(JobId, &'static str),
    End(JobId),
    /// The thread stops its own work,
    Pause,
    /// and takes it up again after this node.
    Resume(JobId),
    Frame,
}

pub(super) struct Trace {
    file: BufWriter<File>,
    /// No more threads than this run, whatever work is cut up for, so that they do not disturb each other's times.
    pub cores: usize,
    /// With the thread and the time. They are written out while no job runs.
    events: Vec<(Event, u32, Nanos)>,
}

impl Trace {
    /// The trace that `QUADRILLE_TRACE` asks for, at the process's first call.
    pub fn from_environment() -> Result<Option<Trace>, Error> {
        static STARTED: AtomicBool = AtomicBool::new(false);
        let path = std::env::var_os("QUADRILLE_TRACE").filter(|path| !path.is_empty());
        let Some(path) = path.filter(|_| !STARTED.swap(true, Ordering::Relaxed)) else { return Ok(None) };
        let file = File::create(path).map_err(|_| {
            STARTED.store(false, Ordering::Relaxed);
            Error::Invalid("the file that QUADRILLE_TRACE names cannot be created")
        })?;
        let cores = std::thread::available_parallelism().map_or(2, usize::from).max(2);
        Ok(Some(Trace { file: BufWriter::new(file), cores, events: Vec::new() }))
    }

    #[cold]
    pub fn record(&mut self, event: Event) {
        let is_timed = !matches!(event, Event::Depend(..) | Event::Release(_) | Event::Frame);
        self.events.push((event, thread_number(), if is_timed { thread_time() } else { 0 }));
    }

    pub fn write(&mut self) {
        // A full disk cuts the trace short, which is no reason to stop drawing.
        let _ = self.try_write();
    }

    fn try_write(&mut self) -> io::Result<()> {
        let file = &mut self.file;
        for (event, thread, time) in self.events.drain(..) {
            match event {
                Event::Depend(id, on) => {
                    writeln!(file, "{thread} depend {} {}", id.sequence(), on.sequence())
                }
                Event::Release(id) => writeln!(file, "{thread} release {}", id.sequence()),
                Event::Publish => writeln!(file, "{thread} publish {time}"),
                Event::Start(id, label) => writeln!(file, "{thread} start {time} {} {label}", id.sequence()),
                Event::End(id) => writeln!(file, "{thread} end {time} {}", id.sequence()),
                Event::Pause => writeln!(file, "{thread} pause {time}"),
                Event::Resume(id) => writeln!(file, "{thread} resume {time} {}", id.sequence()),
                Event::Frame => writeln!(file, "{thread} frame"),
            }?;
        }
        file.flush()
    }
}

fn thread_number() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    thread_local!(static NUMBER: Cell<u32> = const { Cell::new(0) });
    if NUMBER.get() == 0 {
        NUMBER.set(NEXT.fetch_add(1, Ordering::Relaxed));
    }
    NUMBER.get()
}

#[cfg(unix)]
fn thread_time() -> Nanos {
    let mut time = std::mem::MaybeUninit::<libc::timespec>::zeroed();
    // SAFETY: the call writes only `time`, for which zeros are valid too.
    let time = unsafe {
        libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, time.as_mut_ptr());
        time.assume_init()
    };
    time.tv_sec as Nanos * 1_000_000_000 + time.tv_nsec as Nanos
}

#[cfg(not(unix))]
fn thread_time() -> Nanos {
    crate::timestamp()
}
