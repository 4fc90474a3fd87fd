//! Finds the number of lanes at which a heavy fragment shader runs fastest, by trying.
//!
//! More lanes hide the latency of long chains. Fewer waste less on the slowest pixel of a step, spill less,
//! and fit the CPU's caches of instructions. Which counts most depends on the picture and on the CPU, and
//! can be worth a factor of two. So once a shader has run for much longer than compiling it takes, a
//! neighbouring width is compiled, and the two shade alternate strips of the same tiles. Every width gives
//! the same bits, so only the speed depends on the clock.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use quadrille_kernels::lower::Cost;
use quadrille_kernels::stages::abi::{MAX_LANES, TileArgs};
use quadrille_kernels::stages::{self, Packing};
use quadrille_types::Backend;
use quadrille_types::tile::BLOCK_LANES;

use crate::kernels::{Kernel, KernelKey, LazyKernel, SMALL_FRAME};
use crate::schedule::jobs::{lock, on_large_stack};

/// A shader without loops that has fewer operations is not worth tuning.
const MIN_OPERATIONS: u32 = 300;
/// The most registers that a value may take.
const MAX_REGISTERS: u32 = 8;
/// The time that a shader runs for before the first trial, so that none delays a short first frame.
const PATIENCE: Duration = Duration::from_millis(40);
/// A width is compiled once the shader has run for this many times the compile time that it would add.
const PAYBACK: u32 = 3;
/// A trial ends after this many tiles, or from the second number on as soon as the result is clear.
const TRIAL_TILES: u32 = 40;
const SHORTEST_TRIAL: u32 = 12;
/// The share of the time by which a challenger must be faster, and by which a result is clear.
const MARGIN: f64 = 0.03;
const CLEAR_MARGIN: f64 = 0.25;

/// A compiled width of a fragment kernel.
#[derive(Clone, Copy)]
pub(crate) struct Variant<'a> {
    pub packing: Packing,
    pub lanes: usize,
    pub kernel: Kernel<'a, TileArgs>,
}

struct Rung {
    packing: Packing,
    lanes: u32,
    kernel: LazyKernel,
}

pub(crate) struct Tuner {
    /// The widths, narrowest first.
    ladder: Vec<Rung>,
    /// The one that the shader starts with. Its kernel is the program's own, and is not compiled here.
    start: usize,
    /// Copies of what `search` knows, for the tiles that need not lock it.
    best: AtomicUsize,
    is_settled: AtomicBool,
    search: Mutex<Search>,
}

/// What to do with a tile while the search goes on.
pub(crate) enum Task<'a> {
    /// Shade it as usual, and give [`Tuner::spent`] the time.
    Time,
    /// Shade half of it with this variant, and give [`Tuner::compared`] both times.
    Compare(usize, Variant<'a>),
}

impl Tuner {
    /// `None` for a shader that is too light. `key` gives the kernel for a packing and its lanes.
    pub fn new(cost: Cost, backend: Backend, key: impl Fn(Packing, u32) -> KernelKey) -> Option<Tuner> {
        if !cost.has_loops && cost.operations < MIN_OPERATIONS {
            return None;
        }
        let one = backend.register_lanes();
        let first = stages::fragment_lanes(cost, Packing::Blocks, backend).unwrap_or(one);
        let widths = (0..=MAX_REGISTERS.ilog2()).map(|log| one << log);
        let rung = |lanes: u32| {
            let packing = if lanes < BLOCK_LANES as u32 { Packing::Quads } else { Packing::Blocks };
            Rung { packing, lanes, kernel: LazyKernel::new(key(packing, lanes), backend) }
        };
        let range = first.min(BLOCK_LANES as u32)..=MAX_LANES as u32;
        let ladder: Vec<Rung> = widths.filter(|lanes| range.contains(lanes)).map(rung).collect();
        let start = ladder.iter().position(|rung| rung.lanes == first)?;
        let nanoseconds = if backend == Backend::Cranelift { 1500 } else { 300 };
        let compile_time =
            |rung: &Rung| Duration::from_nanos(nanoseconds) * cost.instructions * (rung.lanes / one);
        let search = Mutex::new(Search::new(ladder.iter().map(compile_time).collect(), start));
        Some(Tuner { ladder, start, best: start.into(), is_settled: false.into(), search })
    }

    fn variant(&self, rung: usize) -> Option<Variant<'_>> {
        let Rung { packing, lanes, ref kernel } = self.ladder[rung];
        // The stack that work runs on was chosen for the first kernel.
        let kernel = kernel.get().filter(|kernel| kernel.stack_bytes() <= SMALL_FRAME)?;
        Some(Variant { packing, lanes: lanes as usize, kernel })
    }

    /// The fastest variant so far, unless that is the one that the shader started with.
    pub fn best(&self) -> Option<Variant<'_>> {
        let best = self.best.load(Ordering::Relaxed);
        if best == self.start { None } else { self.variant(best) }
    }

    pub fn task(&self) -> Option<Task<'_>> {
        if self.is_settled.load(Ordering::Relaxed) {
            return None;
        }
        let challenger = lock(&self.search).on_trial();
        Some(challenger.and_then(|rung| Some(Task::Compare(rung, self.variant(rung)?))).unwrap_or(Task::Time))
    }

    /// Compiles the next width, if the time for it has come.
    pub fn spent(&self, time: Duration) {
        let Some(rung) = self.update(|search| search.spend(time)) else { return };
        let compiled = on_large_stack(0, || self.ladder[rung].kernel.compile().is_ok());
        self.update(|search| search.begin_trial(compiled.is_ok() && self.variant(rung).is_some()));
    }

    /// Notes the times that the best so far and a challenger took for halves of a tile.
    pub fn compared(&self, challenger: usize, times: [Duration; 2]) {
        self.update(|search| search.compare(challenger, times));
    }

    fn update<T>(&self, change: impl FnOnce(&mut Search) -> T) -> T {
        let search = &mut *lock(&self.search);
        let result = change(search);
        self.best.store(search.best, Ordering::Relaxed);
        self.is_settled.store(search.challenger().is_none(), Ordering::Relaxed);
        result
    }
}

/// A climb from one width to its neighbours, for as long as they are faster.
struct Search {
    /// An estimate for each rung.
    compile_times: Vec<Duration>,
    best: usize,
    /// The rungs that have been tried.
    tried: Range<usize>,
    /// The time that the shader has run for, and that which it must have to pay for its trials so far.
    spent: Duration,
    owed: Duration,
    phase: Phase,
}

enum Phase {
    Waiting,
    Compiling,
    /// With the seconds that the challenger has saved, and those that the faster of each pair took.
    Trial {
        tiles: u32,
        saved: f64,
        total: f64,
    },
}

impl Search {
    fn new(compile_times: Vec<Duration>, start: usize) -> Search {
        let tried = start..start + 1;
        Search {
            compile_times,
            best: start,
            tried,
            spent: Duration::ZERO,
            owed: PATIENCE,
            phase: Phase::Waiting,
        }
    }

    /// A neighbour of the best that has not been tried. The narrower goes first, as it compiles sooner.
    fn challenger(&self) -> Option<usize> {
        let mut neighbours = self.best.checked_sub(1).into_iter().chain([self.best + 1]);
        neighbours.find(|rung| !self.tried.contains(rung) && *rung < self.compile_times.len())
    }

    fn on_trial(&self) -> Option<usize> {
        self.challenger().filter(|_| matches!(self.phase, Phase::Trial { .. }))
    }

    /// Gives a rung if the caller is to compile it, and then call [`Search::begin_trial`].
    fn spend(&mut self, time: Duration) -> Option<usize> {
        self.spent += time;
        let rung = self.challenger().filter(|_| matches!(self.phase, Phase::Waiting))?;
        let owed = self.owed + self.compile_times[rung] * PAYBACK;
        (self.spent >= owed).then(|| {
            (self.owed, self.phase) = (owed, Phase::Compiling);
            rung
        })
    }

    fn begin_trial(&mut self, is_usable: bool) {
        self.phase = Phase::Trial { tiles: 0, saved: 0.0, total: 0.0 };
        if !is_usable {
            self.end_trial(false);
        }
    }

    fn compare(&mut self, challenger: usize, times @ [best, other]: [Duration; 2]) {
        self.spent += best + other;
        // Another thread may have ended the trial meanwhile.
        let is_current = self.challenger() == Some(challenger);
        let (Phase::Trial { tiles, saved, total }, true) = (&mut self.phase, is_current) else { return };
        // Bounding the difference keeps a thread that lost its core from deciding the trial.
        let [best, other] = times.map(|time| time.as_secs_f64());
        let least = best.min(other);
        (*tiles, *saved, *total) = (*tiles + 1, *saved + (best - other).clamp(-least, least), *total + least);
        let gain = *saved / *total;
        if *tiles >= TRIAL_TILES || *tiles >= SHORTEST_TRIAL && gain.abs() > CLEAR_MARGIN {
            self.end_trial(gain > MARGIN);
        }
    }

    fn end_trial(&mut self, challenger_won: bool) {
        if let Some(rung) = self.challenger() {
            self.tried = self.tried.start.min(rung)..self.tried.end.max(rung + 1);
            self.best = if challenger_won { rung } else { self.best };
        }
        self.phase = Phase::Waiting;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COMPILE_TIME: Duration = Duration::from_millis(10);

    /// Searches among rungs with these microseconds for half a tile, of which 0 does not compile. Every
    /// tenth tile of a trial stalls the challenger. Gives the best rung, and those that were compiled.
    fn search(micros: &[u64], start: usize) -> (usize, Vec<usize>) {
        let time = |rung: usize| Duration::from_micros(micros[rung]);
        let (mut search, mut compiled) = (Search::new(vec![COMPILE_TIME; micros.len()], start), Vec::new());
        for tile in 0..100_000 {
            if let Some(rung) = search.on_trial() {
                let stall = Duration::from_millis(if tile % 10 == 0 { 20 } else { 0 });
                search.compare(rung, [time(search.best), time(rung) + stall]);
            } else if let Some(rung) = search.spend(2 * time(search.best)) {
                compiled.push(rung);
                assert!(search.spent >= PATIENCE + COMPILE_TIME * PAYBACK * compiled.len() as u32);
                search.begin_trial(micros[rung] > 0);
            }
        }
        assert_eq!(search.challenger(), None);
        (search.best, compiled)
    }

    #[test]
    fn the_search_climbs_while_a_neighbour_is_faster() {
        assert_eq!(search(&[400, 250, 150, 200], 0), (2, vec![1, 2, 3]));
        assert_eq!(search(&[100, 150, 300], 2), (0, vec![1, 0]));
        assert_eq!(search(&[300, 200, 100], 1), (2, vec![0, 2]));
    }

    #[test]
    fn a_width_that_is_no_faster_or_does_not_compile_is_left() {
        assert_eq!(search(&[100, 100, 100, 10], 1), (1, vec![0, 2]));
        assert_eq!(search(&[100, 0, 10], 0), (0, vec![1]));
    }
}
