//! Steps over the entropy-coded blocks of a scan. `None` says that the bits cannot be such a block.

/// A Huffman table: how many codes have each length from 1 to 16, and their symbols in order.
#[derive(Clone, Copy)]
pub struct Codes<'a> {
    pub counts: &'a [u8; 16],
    pub symbols: &'a [u8],
}

pub struct Bits {
    bytes: Vec<u8>,
    position: usize,
}

impl Bits {
    /// Takes the bytes before the next marker, without the zero that follows each 0xFF.
    pub fn up_to_marker(rest: &mut &[u8]) -> Bits {
        let mut bytes = Vec::new();
        loop {
            let length = match **rest {
                [] | [0xFF, 1..=0xFF, ..] => return Bits { bytes, position: 0 },
                [0xFF, 0, ..] => 2,
                _ => 1,
            };
            bytes.push(rest[0]);
            *rest = &rest[length..];
        }
    }

    pub fn have_run_out(&self) -> bool {
        self.position > 8 * self.bytes.len()
    }

    /// The last byte is filled with ones, and by some cameras with zeros, whole bytes of them too.
    pub fn only_padding_is_left(&self) -> bool {
        let (read, unread) = self.bytes.split_at(self.position.div_ceil(8));
        let mask = (1 << (8 * read.len() - self.position)) - 1;
        read.last().is_none_or(|last| [0, mask].contains(&(last & mask)))
            && unread.iter().all(|&byte| byte == 0)
    }

    fn skip(&mut self, count: u32) -> Option<()> {
        self.position += count as usize;
        (!self.have_run_out()).then_some(())
    }

    fn take(&mut self, count: u32) -> Option<u32> {
        let start = self.position;
        self.skip(count)?;
        let bit = |at: usize| u32::from(self.bytes[at / 8] >> (7 - at % 8) & 1);
        Some((start..self.position).fold(0, |value, at| 2 * value + bit(at)))
    }

    fn symbol(&mut self, codes: Codes<'_>) -> Option<u32> {
        // How far the bits so far lie past the last code of their length.
        let (mut beyond, mut symbols) = (0, codes.symbols);
        for &count in codes.counts {
            beyond = 2 * beyond + self.take(1)? as usize;
            let of_this_length = symbols.split_off(..usize::from(count))?;
            match of_this_length.get(beyond) {
                Some(&symbol) => return Some(symbol.into()),
                None => beyond -= of_this_length.len(),
            }
        }
        None
    }
}

pub struct Scan {
    /// The coefficients that it codes, as bits in zigzag order.
    pub band: u64,
    /// Whether it adds a bit to coefficients that an earlier scan began.
    pub refines: bool,
    is_progressive: bool,
    /// The blocks to come whose band has no new coefficient.
    empty_blocks: u32,
}

impl Scan {
    pub fn sequential() -> Scan {
        Scan { band: u64::MAX, refines: false, is_progressive: false, empty_blocks: 0 }
    }

    pub fn progressive(first: u8, last: u8, refines: bool) -> Option<Scan> {
        let band = (first <= last && last < 64).then(|| u64::MAX << first & u64::MAX >> (63 - last))?;
        Some(Scan { band, refines, is_progressive: true, empty_blocks: 0 })
    }

    pub fn has_ended_its_run(&self) -> bool {
        self.empty_blocks == 0
    }

    pub fn block(
        &mut self,
        bits: &mut Bits,
        [dc, ac]: [Option<Codes<'_>>; 2],
        nonzero: &mut u64,
    ) -> Option<()> {
        if self.band & 1 != 0 {
            let size = if self.refines { 1 } else { bits.symbol(dc?)? };
            bits.skip(size)?;
        }
        // A refinement has one bit for each coefficient that was not zero, and its runs count only the others.
        let known = if self.refines { *nonzero } else { 0 };
        let mut ahead = self.band & !1;
        while ahead != 0 && self.empty_blocks == 0 {
            let symbol = bits.symbol(ac?)?;
            let (run, size) = (symbol >> 4, symbol & 15);
            if size == 0 && run < 15 {
                self.empty_blocks = if self.is_progressive { (1 << run) + bits.take(run)? } else { 1 };
                break;
            }
            let after_run = (0..run).fold(ahead & !known, |zeros, _| zeros & zeros.wrapping_sub(1));
            let coefficient = 1u64.checked_shl(after_run.trailing_zeros())?;
            let passed = ahead & (coefficient | (coefficient - 1));
            bits.skip(size + (passed & known).count_ones())?;
            *nonzero |= if size > 0 { coefficient } else { 0 };
            ahead &= !passed;
        }
        self.empty_blocks = self.empty_blocks.saturating_sub(1);
        bits.skip((ahead & known).count_ones())
    }
}
