//! Accesses whose lanes lie at known distances from each other, as moves of whole registers and quads.

use quadrille_ir::{Bool, Builder, I32, Memory, Ptr};

use super::{Region, groups};
use crate::affine::{Affine, Guess};
use crate::stages::transpose;

/// Lanes that lie further apart than this gain nothing, and sums of their steps could overflow.
const MAX_STEP: u32 = 1 << 24;

/// Offsets that are likely to differ by constants, among all lanes or within each quad.
pub(super) struct Pattern<'b> {
    b: &'b Builder,
    offsets: Affine<'b>,
}

impl<'b> Pattern<'b> {
    /// Offsets that are likely to be uniform have none: the optimiser finds those.
    pub fn of(offsets: I32<'b>) -> Option<Self> {
        let (b, guess) = (offsets.builder(), Guess::of(offsets));
        let is_near = guess.steps.iter().all(|step| step.unsigned_abs() <= MAX_STEP);
        (guess.run >= 4 && is_near && !guess.is_uniform(b.lanes()))
            .then(|| Self { b, offsets: Affine::of(offsets) })
    }

    fn step(&self, lane: u32) -> i32 {
        self.offsets.guess.step(lane)
    }

    pub fn offsets(&self) -> I32<'b> {
        self.offsets.sum()
    }

    /// The lanes that share a base.
    fn run(&self) -> u32 {
        if self.offsets.guess.run == self.b.lanes() { self.b.lanes() } else { 4 }
    }

    /// The longest runs that the IR can move in which each lane lies `stride` bytes after the one before.
    fn runs_with(&self, stride: i32) -> Option<u32> {
        let follows = |lane: u32| self.step(lane) - self.step(lane - 1) == stride;
        [self.b.lanes(), 16, 4].into_iter().find(|&run| {
            run <= self.run() && (0..self.b.lanes()).all(|lane| lane % run == 0 || follows(lane))
        })
    }

    pub fn is_consecutive(&self) -> bool {
        self.runs_with(4).is_some()
    }

    /// The least and the greatest step among the lanes that share a base with `lane`.
    fn extremes(&self, lane: u32) -> (i32, i32) {
        let first = lane - lane % self.run();
        let steps = (first..first + self.run()).map(|lane| self.step(lane));
        steps.fold((i32::MAX, i32::MIN), |(low, high), step| (low.min(step), high.max(step)))
    }

    /// Whether the lanes follow the pattern, and `bytes` after each of their offsets lie in the region.
    pub fn fits(&self, region: Region<'b>, bytes: u32) -> Bool<'b> {
        (0..self.b.lanes()).step_by(self.run() as usize).fold(self.offsets.holds(), |fits, lane| {
            let (low, high) = self.extremes(lane);
            fits & (self.offsets.base_in(lane) + low).ult(region.room_for((high - low) as u32 + bytes))
        })
    }

    /// For each run of lanes, the address of its lane `index`.
    fn addresses(&self, start: Ptr<'b>, run: u32, index: u32) -> Vec<Ptr<'b>> {
        let address = |lane: u32| {
            let low = self.extremes(lane).0;
            start + (self.offsets.base_in(lane) + low) + (self.step(lane) - low)
        };
        (index..self.b.lanes()).step_by(run as usize).map(address).collect()
    }

    /// How far past a lane's offset [`Pattern::load`] reads.
    pub fn loaded_bytes(&self, ats: &[u32]) -> u32 {
        let words = self.words_at_once();
        pieces(ats, words).last().map_or(4, |piece| piece[0] + 4 * words)
    }

    fn words_at_once(&self) -> u32 {
        match () {
            () if self.is_consecutive() || self.runs_with(0).is_some_and(|run| run >= 16) => 1,
            () if self.runs_with(8).is_some() => 2,
            () => 4,
        }
    }

    /// The words at ascending offsets. The pattern fits.
    pub fn load(&self, start: Ptr<'b>, ats: &[u32]) -> Vec<I32<'b>> {
        let mut words = Vec::new();
        for piece in pieces(ats, self.words_at_once()) {
            let loaded = self.load_words(start + piece[0]);
            words.extend(piece.iter().map(|at| loaded[(at - piece[0]) as usize / 4]));
        }
        words
    }

    fn load_words(&self, start: Ptr<'b>) -> Vec<I32<'b>> {
        let runs = |run, index| self.b.load_runs::<I32>(&self.addresses(start, run, index), Memory::Changing);
        match (self.runs_with(4), self.runs_with(0)) {
            (Some(run), _) => vec![runs(run, 0)],
            (_, Some(run @ 16..)) => {
                let words = self.addresses(start, run, 0).into_iter().map(|word| word.load(Memory::Changing));
                vec![self.b.join(&words.collect::<Vec<I32>>())]
            }
            (_, Some(_)) => {
                let quads = runs(4, 0);
                (0..4).map(|word| quads.swizzle_quads([word; 4])).collect()
            }
            _ if self.runs_with(8).is_some() => {
                let (first, second) = (runs(4, 0), runs(4, 2));
                vec![first.shuffle_quads(second, [0, 2, 4, 6]), first.shuffle_quads(second, [1, 3, 5, 7])]
            }
            _ => transpose(std::array::from_fn(|lane| runs(4, lane as u32))).into(),
        }
    }

    /// Whether the words at ascending offsets fill whole quads.
    pub fn can_store(&self, ats: &[u32]) -> bool {
        let words = self.words_at_once();
        self.is_consecutive() || words > 1 && groups(ats).all(|group| group.1 == words)
    }

    /// The pattern fits. Only consecutive lanes can have a mask.
    pub fn store(&self, start: Ptr<'b>, ats: &[u32], words: &[I32<'b>], mask: Option<Bool<'b>>) {
        let count = self.words_at_once() as usize;
        for (ats, words) in ats.chunks(count).zip(words.chunks(count)) {
            let runs =
                |run, index, row| self.b.store_runs(&self.addresses(start + ats[0], run, index), row, mask);
            match *words {
                [x, y] => {
                    runs(4, 0, x.shuffle_quads(y, [0, 4, 1, 5]));
                    runs(4, 2, x.shuffle_quads(y, [2, 6, 3, 7]));
                }
                [x, y, z, w] => (0..).zip(transpose([x, y, z, w])).for_each(|(lane, row)| runs(4, lane, row)),
                _ => runs(self.runs_with(4).unwrap_or(4), 0, words[0]),
            }
        }
    }
}

/// Cuts ascending offsets into pieces that each lie within so many words.
fn pieces(mut ats: &[u32], words: u32) -> impl Iterator<Item = &[u32]> {
    std::iter::from_fn(move || {
        let end = ats.first()? + 4 * words;
        ats.split_off(..ats.partition_point(|&at| at < end))
    })
}
