//! Memory that shaders write: checked loads, stores and atomics at an offset for each lane.
//!
//! Outside a buffer, loads give zero and stores are dropped. Where the lanes' offsets follow a known pattern and all
//! lie inside, whole registers are moved ([`pattern`]); otherwise each lane is checked, and gathered or scattered.

mod pattern;

use quadrille_ir::{Atomic, Bool, I32, Memory, Ptr};

use self::pattern::Pattern;
use crate::affine::Guess;

/// Who else may be using a region while the kernel does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// Nothing that the shader may rely on writes it.
    ReadOnly,
    /// Other threads: a store must touch no other word.
    Threads,
    /// No other thread. It has room for what is accessed, and what a load outside it gives is unspecified.
    Workgroup,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Region<'b> {
    pub start: Ptr<'b>,
    /// In bytes: uniform, and below 2^31.
    pub size: I32<'b>,
    pub sharing: Sharing,
}

/// A byte offset for each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offsets<'b> {
    pub bytes: I32<'b>,
    /// Whether the access is known to lie in the region in every lane.
    pub is_inside: bool,
}

impl<'b> Region<'b> {
    /// The words at each of `ats`, in bytes after the offsets.
    pub fn load(self, offsets: Offsets<'b>, ats: &[u32]) -> Vec<I32<'b>> {
        let b = self.start.builder();
        let mut wanted = ats.to_vec();
        wanted.sort_unstable();
        wanted.dedup();
        let words = match Pattern::of(offsets.bytes) {
            None => self.gather(offsets, &wanted),
            Some(pattern) => b.scoped(|| {
                let words: Vec<_> = wanted.iter().map(|_| b.var(0)).collect();
                let set =
                    |values: Vec<I32<'b>>| words.iter().zip(values).for_each(|(var, word)| var.set(word));
                b.branch(
                    pattern.fits(self, pattern.loaded_bytes(&wanted)),
                    || set(pattern.load(self.start, &wanted)),
                    || set(self.gather(Offsets { bytes: pattern.offsets(), ..offsets }, &wanted)),
                );
                words.iter().map(|word| word.get()).collect()
            }),
        };
        ats.iter().map(|at| words[wanted.partition_point(|other| other < at)]).collect()
    }

    /// Stores each word so many bytes after the offsets, in the lanes of the mask.
    pub fn store(self, offsets: Offsets<'b>, words: &[(u32, I32<'b>)], mask: Bool<'b>) {
        let b = self.start.builder();
        let mut words = words.to_vec();
        words.sort_by_key(|word| word.0);
        let (ats, words): (Vec<_>, Vec<_>) = words.into_iter().unzip();
        let Some((pattern, last)) = Pattern::of(offsets.bytes).filter(|p| p.can_store(&ats)).zip(ats.last())
        else {
            return self.scatter(offsets, &ats, &words, mask);
        };
        // A masked store may write back the words of the other lanes.
        let is_masked = self.sharing == Sharing::Workgroup && pattern.is_consecutive();
        let fits = pattern.fits(self, last + 4);
        b.scoped(|| {
            b.branch(
                if is_masked { fits } else { fits & mask.all() },
                || pattern.store(self.start, &ats, &words, is_masked.then_some(mask)),
                || self.scatter(Offsets { bytes: pattern.offsets(), ..offsets }, &ats, &words, mask),
            );
        });
    }

    /// Gives the word that each lane found; zero outside the mask or the region.
    pub fn atomic(self, op: Atomic, offsets: Offsets<'b>, value: I32<'b>, mask: Bool<'b>) -> I32<'b> {
        let (b, mask, offsets) = (self.start.builder(), mask & self.holds(offsets, 4), offsets.bytes);
        let apply = |offsets| match self.sharing {
            Sharing::Workgroup => self.start.atomic_unshared(op, offsets, value, mask),
            _ => self.start.atomic(op, offsets, value, mask),
        };
        if b.is_surely_uniform(offsets.value()) || !Guess::of(offsets).is_uniform(b.lanes()) {
            return apply(offsets);
        }
        // The lanes are combined into one operation where their offset is uniform.
        b.scoped(|| {
            let (old, first) = (b.var(0), offsets.extract(0));
            b.branch(offsets.eq(first).all(), || old.set(apply(first)), || old.set(apply(offsets)));
            old.get()
        })
    }

    /// Like [`Region::atomic`], for an exchange that takes place only where the word is `expected`.
    pub fn compare_exchange(
        self,
        offsets: Offsets<'b>,
        expected: I32<'b>,
        value: I32<'b>,
        mask: Bool<'b>,
    ) -> I32<'b> {
        self.start.compare_exchange(offsets.bytes, expected, value, mask & self.holds(offsets, 4))
    }

    /// The number of offsets from which `bytes` lie inside.
    fn room_for(self, bytes: u32) -> I32<'b> {
        self.size.umax(bytes as i32 - 1) - (bytes as i32 - 1)
    }

    fn holds(self, offsets: Offsets<'b>, bytes: u32) -> Bool<'b> {
        if offsets.is_inside {
            self.start.builder().bool(true)
        } else {
            offsets.bytes.ult(self.room_for(bytes))
        }
    }

    fn gather(self, offsets: Offsets<'b>, ats: &[u32]) -> Vec<I32<'b>> {
        let b = self.start.builder();
        let memory = if self.sharing == Sharing::ReadOnly { Memory::Fixed } else { Memory::Changing };
        let read = |start: Ptr<'b>, offsets: I32<'b>, words: u32| -> Vec<I32<'b>> {
            match words {
                _ if b.is_surely_uniform(offsets.value()) => {
                    (0..words).map(|word| (start + offsets + 4 * word).load(memory)).collect()
                }
                4 => start.gather_words::<I32, 4>(offsets, memory).into(),
                2 => start.gather_words::<I32, 2>(offsets, memory).into(),
                _ => vec![start.gather(offsets, memory)],
            }
        };
        let group = |(at, words): (u32, u32)| {
            let (start, room) = (self.start + at, self.room_for(at + 4 * words));
            match self.sharing {
                _ if offsets.is_inside => read(start, offsets.bytes, words),
                Sharing::Workgroup => read(start, offsets.bytes.umin(room - 1), words),
                _ => {
                    let inside = offsets.bytes.ult(room);
                    let start: Ptr = room.ne(0).select(start, b.data(&[0; 4]));
                    let words = read(start, inside.select(offsets.bytes, 0), words);
                    words.into_iter().map(|word| inside.select(word, 0)).collect()
                }
            }
        };
        groups(ats).flat_map(group).collect()
    }

    fn scatter(self, offsets: Offsets<'b>, ats: &[u32], mut words: &[I32<'b>], mask: Bool<'b>) {
        for (at, count) in groups(ats) {
            let (start, mask) = (self.start + at, mask & self.holds(offsets, at + 4 * count));
            for (index, &word) in words.split_off(..count as usize).unwrap_or_default().iter().enumerate() {
                (start + 4 * index).scatter(offsets.bytes, word, mask);
            }
        }
    }
}

/// Cuts ascending offsets into runs of 4, 2 or 1 adjacent words: the first offset of each, and its words.
fn groups(mut ats: &[u32]) -> impl Iterator<Item = (u32, u32)> {
    std::iter::from_fn(move || {
        let first = *ats.first()?;
        let is_run = |&words: &u32| ats.get(words as usize - 1) == Some(&(first + 4 * (words - 1)));
        let words = [4, 2].into_iter().find(is_run).unwrap_or(1);
        ats = &ats[words as usize..];
        Some((first, words))
    })
}
