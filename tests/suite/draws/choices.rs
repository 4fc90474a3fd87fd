//! Values from a stream of bytes. Once it has ended, each is the first of its choices.

#[derive(Clone)]
pub struct Choices<'a>(std::slice::Iter<'a, u8>);

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Choices(bytes.iter())
    }

    pub fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }

    pub fn word(&mut self) -> u32 {
        u32::from_le_bytes([(); 4].map(|()| self.byte()))
    }

    /// `end` is at most 65,536.
    pub fn below(&mut self, end: u32) -> u32 {
        let low = u32::from(self.byte());
        (if end > 256 { low | u32::from(self.byte()) << 8 } else { low }) % end
    }

    /// From 1 to `most`, and mostly near `most`.
    pub fn size(&mut self, most: u32) -> u32 {
        let spread = self.pick(&[most / 4, most / 4, most]);
        most - self.below(spread.max(1))
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    /// Any number of words, for the price of four bytes.
    pub fn noise(&mut self) -> impl Iterator<Item = u32> + use<> {
        let seed = self.word();
        (1..).map(move |index| mix(mix(seed, index), index))
    }
}

/// Folds a word into a hash. The shaders have the same function.
pub fn mix(hash: u32, word: u32) -> u32 {
    let product = (hash ^ word).wrapping_mul(0x9e37_79b1);
    product ^ product >> 15
}
