//! The constants that precede a kernel's code.

use rustc_hash::FxHashMap;

const LINE_WORDS: usize = 16;

/// Hands out byte offsets. The function's own data is at offset 0.
pub struct Pool {
    words: Vec<u32>,
    singles: FxHashMap<u32, u32>,
    tables: FxHashMap<Box<[u32]>, u32>,
    /// Where the next single word goes, unless that is the start of a line.
    next_single: usize,
}

impl Pool {
    pub fn new(data: &[u32]) -> Pool {
        let mut words = data.to_vec();
        words.resize(data.len().next_multiple_of(LINE_WORDS), 0);
        Pool { words, singles: FxHashMap::default(), tables: FxHashMap::default(), next_single: 0 }
    }

    pub fn word(&mut self, bits: u32) -> u32 {
        *self.singles.entry(bits).or_insert_with(|| {
            if self.next_single.is_multiple_of(LINE_WORDS) {
                self.next_single = self.words.len().next_multiple_of(LINE_WORDS);
                self.words.resize(self.next_single + LINE_WORDS, 0);
            }
            self.words[self.next_single] = bits;
            self.next_single += 1;
            (self.next_single as u32 - 1) * 4
        })
    }

    /// Adds a table, aligned to its size up to a cache line, and returns its offset.
    pub fn table(&mut self, words: &[u32]) -> u32 {
        if let Some(&offset) = self.tables.get(words) {
            return offset;
        }
        let start = self.words.len().next_multiple_of(words.len().min(LINE_WORDS));
        self.words.resize(start, 0);
        self.words.extend_from_slice(words);
        self.tables.insert(words.into(), start as u32 * 4);
        start as u32 * 4
    }

    /// The pool's contents, padded to whole cache lines.
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self.words.iter().flat_map(|word| word.to_le_bytes()).collect();
        bytes.resize(bytes.len().next_multiple_of(4 * LINE_WORDS), 0);
        bytes
    }
}
