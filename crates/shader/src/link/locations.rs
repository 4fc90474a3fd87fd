//! A set of locations that are given out in runs.

use std::ops::Range;

/// The runs that are taken, in ascending order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Locations(Vec<Range<u32>>);

impl Locations {
    /// Takes `count` locations from `first` on, if all are free and below `limit`.
    pub fn take(&mut self, first: u32, count: u32, limit: u32) -> bool {
        let own = first..first.saturating_add(count);
        let at = self.0.partition_point(|other| other.end <= own.start);
        let is_free = own.end <= limit && self.0.get(at).is_none_or(|next| own.end <= next.start);
        if is_free {
            match at.checked_sub(1).map(|before| &mut self.0[before]).filter(|before| before.end == first) {
                Some(before) => before.end = own.end,
                None => self.0.insert(at, own),
            }
        }
        is_free
    }

    /// Takes the lowest run of `count` free locations below `limit`, and returns its first.
    pub fn take_any(&mut self, count: u32, limit: u32) -> Option<u32> {
        let starts = [0].into_iter().chain(self.0.iter().map(|run| run.end));
        let ends = self.0.iter().map(|run| run.start).chain([limit]);
        let (first, _) = starts.zip(ends).find(|&(start, end)| end.saturating_sub(start) >= count)?;
        self.take(first, count, limit).then_some(first)
    }

    /// Whether `location` is taken.
    pub fn contains(&self, location: u32) -> bool {
        self.0
            .get(self.0.partition_point(|run| run.end <= location))
            .is_some_and(|run| run.contains(&location))
    }

    /// How many are taken.
    pub fn count(&self) -> u32 {
        self.0.iter().map(|run| run.end - run.start).sum()
    }

    /// The location after the last that is taken.
    pub fn end(&self) -> u32 {
        self.0.last().map_or(0, |last| last.end)
    }
}
