//! Where the vertices along one edge lie.

use quadrille_shader::hir::Spacing;
use quadrille_shader::resources::MAX_TESS_LEVEL;

/// Coordinates are whole multiples of 1 / `ONE`. A float holds each of them, so `1 - x` is exact, and two patches
/// that run along an edge in opposite directions agree on its vertices.
pub const ONE: u32 = 1 << 24;

/// An edge cut into segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub segments: u32,
    /// How far the two newest segments have grown towards the length of the others, up to [`ONE`].
    growth: u32,
}

impl Edge {
    pub const WHOLE: Edge = Edge { segments: 1, growth: ONE };

    /// A level that is NaN counts as the least.
    pub fn new(level: f32, spacing: Spacing) -> Edge {
        let (least, greatest) = match spacing {
            Spacing::Equal => (1, MAX_TESS_LEVEL),
            Spacing::FractionalEven => (2, MAX_TESS_LEVEL),
            Spacing::FractionalOdd => (1, MAX_TESS_LEVEL - 1),
        };
        let level = if level > least as f32 { level.min(greatest as f32) } else { least as f32 };
        let whole = level as u32 + u32::from((level as u32 as f32) < level);
        if spacing == Spacing::Equal {
            return Edge { segments: whole, growth: ONE };
        }
        let segments = whole + (whole + least) % 2;
        let growth = (level - (segments as f32 - 2.0)) * (ONE / 2) as f32;
        Edge { segments, growth: growth as u32 }
    }

    /// The same, but an inner level of 1 counts as a little more. With odd spacing the new segments have no length
    /// yet, so that the interior of a patch does not depend on whether an outer level is over 1.
    pub fn subdivided(self, spacing: Spacing) -> Edge {
        match (self.segments, spacing) {
            (1, Spacing::FractionalOdd) => Edge { segments: 3, growth: 0 },
            (1, _) => Edge { segments: 2, growth: ONE },
            _ => self,
        }
    }

    /// The positions of its vertices, both ends included.
    pub fn positions(self) -> Positions {
        let (segments, mut at) = (self.segments, [0; MAX_TESS_LEVEL as usize + 1]);
        // The segments of each half gain new neighbours in the order of repeated halving, which spreads them out.
        let older = segments.saturating_sub(2) / 2;
        let split = older.checked_ilog2().map_or(0, |bit| 2 * (older - (1 << bit)) + 1);
        let growth = f64::from(self.growth);
        let short = growth / f64::from(segments);
        let long = short + (f64::from(ONE) - growth) / f64::from(segments.max(3) - 2);
        for i in 1..=segments / 2 {
            let exact = if i > split { f64::from(i - 1) * long + short } else { f64::from(i) * long };
            // A segment that has begun to grow is not rounded away.
            at[i as usize] = ((exact + 0.5) as u32).max(at[i as usize - 1] + self.growth.min(1));
        }
        if segments % 2 == 0 {
            at[segments as usize / 2] = ONE / 2;
            at[segments as usize / 2 - 1] = at[segments as usize / 2 - 1].min(ONE / 2 - 1);
        }
        for i in 0..segments.div_ceil(2) as usize {
            at[segments as usize - i] = ONE - at[i];
        }
        Positions { at, segments: segments as usize }
    }
}

pub struct Positions {
    at: [u32; MAX_TESS_LEVEL as usize + 1],
    segments: usize,
}

impl std::ops::Deref for Positions {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.at[..=self.segments]
    }
}
