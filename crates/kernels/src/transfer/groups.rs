//! Between texels side by side in memory and their words in lanes.
//!
//! Each lane takes a group of texels that fills whole words. A quad's four groups are then whole 128-bit
//! vectors, so a few shuffles within quads sort any size of texel, and nothing beyond them is touched.

use quadrille_ir::{I32, Memory, Ptr};
use quadrille_types::Channel;
use rustc_hash::FxHashMap;

/// The bytes of a quad's four words.
const VECTOR: usize = 16;

/// The fewest texels of `bytes` bytes that fill whole words.
pub fn group_of(bytes: usize) -> usize {
    4 >> bytes.trailing_zeros().min(2)
}

/// The word of a group that holds a channel of its texel `index`, and the channel's place in that word.
pub fn locate(channel: Channel, bytes: usize, index: usize) -> (usize, Channel) {
    let first_bit = (index * bytes * 8) as u32 + channel.first_bit;
    (first_bit as usize / 32, Channel { first_bit: first_bit % 32, ..channel })
}

/// Memory in which each quad's part starts `stride` bytes after the part before.
pub struct Vectors<'b> {
    first: Ptr<'b>,
    stride: usize,
    loaded: FxHashMap<usize, I32<'b>>,
}

impl<'b> Vectors<'b> {
    pub fn new(first: Ptr<'b>, stride: usize) -> Self {
        Vectors { first, stride, loaded: FxHashMap::default() }
    }

    fn runs(&self, offset: usize) -> Vec<Ptr<'b>> {
        let quads = if self.stride == VECTOR { 1 } else { self.first.builder().lanes() as usize / 4 };
        (0..quads).map(|quad| self.first + quad * self.stride + offset).collect()
    }

    /// For each lane of a quad, the word at the offset that `place` gives in the quad's part.
    pub fn gather(&mut self, place: impl Fn(usize) -> usize) -> I32<'b> {
        pick(std::array::from_fn(|lane| {
            let (offset, element) = (place(lane) / VECTOR * VECTOR, place(lane) % VECTOR / 4);
            let runs = self.runs(offset);
            let load = || self.first.builder().load_runs(&runs, Memory::Changing);
            (*self.loaded.entry(offset).or_insert_with(load), element as u8)
        }))
    }
}

/// Each lane's group of `words` words.
pub fn load(first: Ptr<'_>, words: usize) -> Vec<I32<'_>> {
    let mut vectors = Vectors::new(first, VECTOR * words);
    (0..words).map(|word| vectors.gather(|lane| 4 * (lane * words + word))).collect()
}

/// The inverse of [`load`].
pub fn store<'b>(first: Ptr<'b>, words: &[I32<'b>]) {
    let (count, vectors) = (words.len(), Vectors::new(first, VECTOR * words.len()));
    for vector in 0..count {
        let source =
            |element: usize| (words[(4 * vector + element) % count], ((4 * vector + element) / count) as u8);
        first.builder().store_runs(&vectors.runs(VECTOR * vector), pick(std::array::from_fn(source)), None);
    }
}

/// Lane `i` of each quad is the given lane of the given value.
fn pick([(a, i), (b, j), (c, k), (d, l)]: [(I32<'_>, u8); 4]) -> I32<'_> {
    if a.value() != b.value() || c.value() != d.value() {
        let (low, high) =
            (a.shuffle_quads(b, [i, i, 4 + j, 4 + j]), c.shuffle_quads(d, [k, k, 4 + l, 4 + l]));
        return low.shuffle_quads(high, [0, 2, 4, 6]);
    }
    if a.value() == c.value() && [i, j, k, l] == [0, 1, 2, 3] {
        a
    } else {
        a.shuffle_quads(c, [i, j, 4 + k, 4 + l])
    }
}

/// The words of a group, put together from fields.
pub struct Assembly<'b>(Vec<Option<I32<'b>>>);

impl<'b> Assembly<'b> {
    pub fn new(words: usize) -> Self {
        Assembly(vec![None; words])
    }

    /// `field` has no bit set beyond its own.
    pub fn add(&mut self, word: usize, first_bit: u32, field: I32<'b>) {
        let placed = if first_bit == 0 { field } else { field << first_bit as i32 };
        self.0[word] = Some(self.0[word].map_or(placed, |others| others | placed));
    }

    pub fn store(self, first: Ptr<'b>) {
        let words: Vec<_> = self.0.into_iter().map(|word| word.unwrap_or(first.builder().i32(0))).collect();
        store(first, &words);
    }
}
