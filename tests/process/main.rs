//! Forks and signals. They concern the whole process, so no other tests share it.
#![cfg(target_os = "linux")]

#[expect(dead_code, reason = "these tests draw little")]
#[path = "../suite/pipeline/rig.rs"]
mod rig;

use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, thread};

use quadrille_runtime::DeviceOptions;
use rig::{PLAIN_VERTEX, Rig, digit};

/// A fork ends the workers that another test would look for.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// A rig whose frames are worth sharing out.
fn slow_rig() -> Rig {
    let mut rig = Rig::new(DeviceOptions { threads: Some(3), ..DeviceOptions::default() }, [256, 256], 1);
    let slow = "in vec4 value; out vec4 color;
        void main() { color = value; for (float i = value.g; i < 100.0; i++) color.b = sin(color.b + i); }";
    rig.use_shaders(PLAIN_VERTEX, slow);
    rig.state.depth = None;
    rig
}

fn assert_filled(rig: &mut Rig, value: u8) {
    assert!(rig.pixels().iter().all(|pixel| pixel[0] == value));
}

/// The signals that each worker blocks.
fn worker_masks() -> Vec<u64> {
    let tasks = fs::read_dir("/proc/self/task").unwrap();
    let statuses = tasks.filter_map(|task| fs::read_to_string(task.unwrap().path().join("status")).ok());
    let mask = |status: String| {
        let digits = status.lines().find_map(|line| line.strip_prefix("SigBlk:\t")).unwrap();
        u64::from_str_radix(digits, 16).unwrap()
    };
    statuses.filter(|status| status.starts_with("Name:\tquadrille\n")).map(mask).collect()
}

/// Leaves a frame to the workers, and does not help.
fn draw_on_workers(rig: &mut Rig, value: u8) {
    rig.fill(0.5, digit(value));
    let fence = rig.queue.fence();
    while !fence.is_signalled() {
        thread::yield_now();
    }
}

/// Whether `check` passes in the child of a fork. A child that hangs is ended by an alarm.
fn passes_in_a_child(check: impl FnOnce()) -> bool {
    // SAFETY: the child runs `check` and exits, and the parent waits for it.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(120);
            libc::_exit(panic::catch_unwind(AssertUnwindSafe(check)).is_err().into());
        }
        let mut status = -1;
        libc::waitpid(child, &mut status, 0) == child && status == 0
    }
}

#[test]
fn the_child_of_a_fork_in_mid_frame_has_the_frame_and_gets_workers() {
    let (_alone, stop) = (ONE_AT_A_TIME.lock(), AtomicBool::new(false));
    let (mut rig, mut other) = (Some(slow_rig()), slow_rig());
    let passed = thread::scope(|scope| {
        scope.spawn(|| {
            while !stop.load(Ordering::Relaxed) {
                other.fill(0.5, digit(7));
                assert_filled(&mut other, 7);
            }
        });
        let passed = [1, 2, 3].map(|value| {
            let parent = rig.as_mut().unwrap();
            parent.fill(0.5, digit(value));
            parent.queue.flush();
            passes_in_a_child(|| {
                let mut inherited = rig.take().unwrap();
                assert_filled(&mut inherited, value);
                draw_on_workers(&mut inherited, 8);
                assert_filled(&mut inherited, 8);
                assert!(!worker_masks().is_empty());
                drop(inherited);
                let mut fresh = slow_rig();
                draw_on_workers(&mut fresh, 9);
                assert_filled(&mut fresh, 9);
            })
        });
        stop.store(true, Ordering::Relaxed);
        passed
    });
    assert_eq!(passed, [true; 3]);
    assert_filled(rig.as_mut().unwrap(), 3);
}

#[test]
fn workers_block_the_program_s_signals_and_end_with_the_last_device() {
    let (_alone, mut rig) = (ONE_AT_A_TIME.lock(), slow_rig());
    draw_on_workers(&mut rig, 1);
    let masks = worker_masks();
    assert!(!masks.is_empty());
    for mask in masks {
        let signals = [libc::SIGINT, libc::SIGTERM, libc::SIGALRM, libc::SIGCHLD, libc::SIGSEGV];
        assert_eq!(signals.map(|signal| mask >> (signal - 1) & 1), [1, 1, 1, 1, 0]);
    }
    drop(rig);
    // A thread that has been joined may still be listed for a moment.
    assert!((0..1000).any(|_| {
        thread::sleep(std::time::Duration::from_millis(1));
        worker_masks().is_empty()
    }));
}
