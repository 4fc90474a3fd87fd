//! Transposes the raw words of elements into rows, four elements at a time.
//!
//! Each element is read with one load of 4, 8 or 16 bytes, so a row may also hold bytes that follow the
//! element. Decoding never looks at those.

use bytemuck::cast;
use wide::{f32x4, u32x4, u64x2};

use super::{BATCH, Rows, lanes};

/// Elements in memory.
#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    bytes: &'a [u8],
    /// Below 2^32, so that no element's start overflows.
    stride: u64,
    element_bytes: usize,
}

impl<'a> Array<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8], stride: usize, element_bytes: u8) -> Array<'a> {
        Array { bytes, stride: (stride as u64).min(u32::MAX.into()), element_bytes: element_bytes.into() }
    }

    #[inline(always)]
    pub(super) fn gather(self, elements: &[u32], out: &mut Rows) {
        let (groups, rest) = elements.as_chunks::<4>();
        let start = |element: u32| u64::from(element) * self.stride;
        let whole = groups.iter().map(|&[a, b, c, d]| [start(a), start(b), start(c), start(d)]);
        let last = rest.last().map(|last| {
            let padded = |lane: usize| start(*rest.get(lane).unwrap_or(last));
            [padded(0), padded(1), padded(2), padded(3)]
        });
        self.gather_groups(whole, last, out);
    }

    #[inline(always)]
    pub(super) fn gather_range(self, first: u32, count: usize, out: &mut Rows) {
        // Past 2^32 is outside, and from there the sums cannot overflow.
        let base = (u64::from(first) * self.stride).min(1 << 32);
        let start = |lane: usize| base + lane as u64 * self.stride;
        let whole =
            (0..count / 4).map(|g| [start(4 * g), start(4 * g + 1), start(4 * g + 2), start(4 * g + 3)]);
        let last = (!count.is_multiple_of(4)).then(|| {
            let padded = |lane: usize| start((count / 4 * 4 + lane).min(count - 1));
            [padded(0), padded(1), padded(2), padded(3)]
        });
        self.gather_groups(whole, last, out);
    }

    /// Doubles are too wide for the rows, so they are rounded to floats on the way.
    pub(super) fn gather_doubles(self, elements: impl Iterator<Item = u64>, out: &mut Rows) {
        let mut count = 0;
        for (lane, element) in elements.enumerate() {
            let start = usize::try_from(element.saturating_mul(self.stride)).unwrap_or(usize::MAX);
            let bytes = self.bytes.get(start..).and_then(|rest| rest.get(..self.element_bytes));
            let doubles = bytes.unwrap_or(&[0; 32]).as_chunks().0;
            for (row, &double) in out.iter_mut().zip(doubles) {
                row[lane] = (f64::from_ne_bytes(double) as f32).to_bits();
            }
            count = lane + 1;
        }
        for row in out.iter_mut().filter(|_| count > 0) {
            let last = row[count - 1];
            row[count..count.next_multiple_of(4)].fill(last);
        }
    }

    #[inline(always)]
    fn gather_groups(
        self,
        whole: impl ExactSizeIterator<Item = Starts>,
        last: Option<Starts>,
        out: &mut Rows,
    ) {
        match self.element_bytes {
            ..=4 => self.gather_loads::<4>(whole, last, out),
            5..=8 => self.gather_loads::<8>(whole, last, out),
            _ => self.gather_loads::<16>(whole, last, out),
        }
    }

    #[inline(always)]
    fn gather_loads<const LOAD: usize>(
        self,
        whole: impl ExactSizeIterator<Item = Starts>,
        last: Option<Starts>,
        out: &mut Rows,
    ) {
        let groups = whole.len();
        for (group, starts) in (0..BATCH / 4).zip(whole) {
            self.gather_group::<LOAD>(starts, group, out);
        }
        if let Some(starts) = last {
            self.gather_group::<LOAD>(starts, groups, out);
        }
    }

    #[inline(always)]
    fn gather_group<const LOAD: usize>(self, [a, b, c, d]: Starts, group: usize, out: &mut Rows) {
        if let Some(first) = self.load::<LOAD>(a)
            && let Some(second) = self.load(b)
            && let Some(third) = self.load(c)
            && let Some(fourth) = self.load(d)
        {
            transpose([first, second, third, fourth], group, out);
        } else {
            gather_at_end(self.bytes, self.element_bytes, a, b, c, d, group, out);
        }
    }

    #[inline(always)]
    fn load<const LOAD: usize>(self, start: u64) -> Option<&'a [u8; LOAD]> {
        let last_start = self.bytes.len().checked_sub(LOAD)?;
        if start > last_start as u64 {
            return None;
        }
        self.bytes.get(start as usize..)?.first_chunk()
    }
}

/// The byte offsets of four elements.
type Starts = [u64; 4];

/// For elements so near the end that a wide load would pass it, or beyond it.
#[cold]
#[inline(never)]
#[expect(clippy::too_many_arguments, reason = "an array would make the hot loop keep the starts in memory")]
fn gather_at_end(bytes: &[u8], size: usize, a: u64, b: u64, c: u64, d: u64, group: usize, out: &mut Rows) {
    let mut elements = [[0; 16]; 4];
    for (element, start) in elements.iter_mut().zip([a, b, c, d]) {
        match usize::try_from(start).ok().and_then(|start| bytes.get(start..)) {
            Some(rest) if rest.len() >= 16 => element.copy_from_slice(&rest[..16]),
            Some(rest) if rest.len() >= size => element[..size].copy_from_slice(&rest[..size]),
            _ => {}
        }
    }
    transpose(elements.each_ref(), group, out);
}

#[inline(always)]
fn transpose<const LOAD: usize>([a, b, c, d]: [&[u8; LOAD]; 4], group: usize, out: &mut Rows) {
    use bytemuck::pod_read_unaligned as read;
    match LOAD {
        4 => *lanes(&mut out[0], group) = cast(u32x4::from_array([read(a), read(b), read(c), read(d)])),
        8 => {
            let low: [u32; 4] = cast(u64x2::from_array([read(a), read(b)]));
            let high: [u32; 4] = cast(u64x2::from_array([read(c), read(d)]));
            *lanes(&mut out[0], group) = cast(u32x4::from_array([low[0], low[2], high[0], high[2]]));
            *lanes(&mut out[1], group) = cast(u32x4::from_array([low[1], low[3], high[1], high[3]]));
        }
        _ => {
            let words = f32x4::transpose([read(a), read(b), read(c), read(d)]);
            for (row, word) in out.iter_mut().zip(words) {
                *lanes(row, group) = cast(word);
            }
        }
    }
}
