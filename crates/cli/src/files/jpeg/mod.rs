//! Tells whether a JPEG file is whole.
//!
//! Decoders fill what is missing with grey or shift the rest of the picture, and say nothing. The format has
//! no checksum, but each scan must hold exactly the blocks that its header announces. So this walks the codes
//! of ITU-T T.81 without computing a pixel.

mod scan;

use scan::{Bits, Codes, Scan};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// The file ends within a scan or a header.
    CutShort,
    /// It ends between scans.
    NoEndMarker,
    Damaged(&'static str),
}

const BAD_HEADER: Flaw = Flaw::Damaged("a header is malformed");
const MISSING_SCAN: Flaw = Flaw::Damaged("a scan is missing");
/// Each scan costs a walk over the picture, however short it is. Encoders write about ten.
const MAX_SCANS: usize = 256;

const SEQUENTIAL: [u8; 2] = [0xC0, 0xC1];
const PROGRESSIVE: u8 = 0xC2;
const HUFFMAN_TABLES: u8 = 0xC4;
const FIRST_RESTART: u8 = 0xD0;
const START_OF_IMAGE: u8 = 0xD8;
const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const RESTART_INTERVAL: u8 = 0xDD;

struct Component {
    id: u8,
    /// Its blocks across and down a minimum coded unit.
    sampling: [usize; 2],
    /// For each block of the picture, which coefficients earlier scans made other than zero.
    nonzero: Vec<u64>,
    /// The coefficients that a scan has begun.
    begun: u64,
}

#[derive(Default)]
struct Walk<'a> {
    rest: &'a [u8],
    is_progressive: bool,
    components: Vec<Component>,
    /// The picture's minimum coded units, in a scan of several components.
    units: usize,
    /// Four for DC coefficients, and four for AC.
    tables: [Option<Codes<'a>>; 8],
    restart_interval: usize,
}

pub fn check(bytes: &[u8]) -> Result<(), Flaw> {
    let (mut walk, mut scans) = (Walk { rest: bytes, ..Walk::default() }, 0);
    loop {
        match walk.marker()? {
            END_OF_IMAGE if walk.components.iter().all(|it| it.begun & 1 != 0) => return Ok(()),
            END_OF_IMAGE => return Err(MISSING_SCAN),
            FIRST_RESTART..=START_OF_IMAGE => {}
            marker => {
                let segment = walk.segment()?;
                match marker {
                    _ if marker == PROGRESSIVE || SEQUENTIAL.contains(&marker) => {
                        walk.frame(marker, segment)?
                    }
                    HUFFMAN_TABLES => walk.define_tables(segment).ok_or(BAD_HEADER)?,
                    RESTART_INTERVAL => walk.restart_interval = number(segment).ok_or(BAD_HEADER)?,
                    START_OF_SCAN if scans == MAX_SCANS => {
                        return Err(Flaw::Damaged("it has too many scans"));
                    }
                    // A frame of Motion JPEG leaves its tables to the decoder, so only its end can be checked.
                    START_OF_SCAN if walk.tables.iter().all(Option::is_none) => {
                        let has_end = walk.rest.windows(2).any(|pair| pair == [0xFF, END_OF_IMAGE]);
                        return if has_end { Ok(()) } else { Err(Flaw::CutShort) };
                    }
                    START_OF_SCAN => {
                        scans += 1;
                        walk.scan(segment)?;
                    }
                    _ => {}
                }
            }
        }
    }
}

fn number(bytes: &[u8]) -> Option<usize> {
    Some(u16::from_be_bytes(*bytes.first_chunk()?).into())
}

impl<'a> Walk<'a> {
    fn marker(&mut self) -> Result<u8, Flaw> {
        let padding = self.rest.iter().position(|byte| !matches!(byte, 0 | 0xFF)).ok_or(Flaw::NoEndMarker)?;
        if !self.rest[..padding].ends_with(&[0xFF]) {
            return Err(Flaw::Damaged("there are stray bytes between its segments"));
        }
        let marker = self.rest[padding];
        self.rest = &self.rest[padding + 1..];
        Ok(marker)
    }

    fn segment(&mut self) -> Result<&'a [u8], Flaw> {
        let split = number(self.rest).and_then(|length| self.rest.split_at_checked(length));
        let (segment, rest) = split.ok_or(Flaw::CutShort)?;
        self.rest = rest;
        segment.get(2..).ok_or(BAD_HEADER)
    }

    fn frame(&mut self, marker: u8, header: &[u8]) -> Result<(), Flaw> {
        let [_, h0, h1, w0, w1, 1..=4, ref components @ ..] = *header else { return Err(BAD_HEADER) };
        let size = [[w0, w1], [h0, h1]].map(|side| usize::from(u16::from_be_bytes(side)));
        let components = components.as_chunks::<3>().0;
        let sampling = |it: &[u8; 3]| [it[1] >> 4, it[1] & 15].map(usize::from);
        if !self.components.is_empty() || components.iter().flat_map(sampling).any(|n| !(1..=4).contains(&n))
        {
            return Err(BAD_HEADER);
        }
        let most = [0, 1].map(|axis| components.iter().map(|it| sampling(it)[axis]).max().unwrap_or(1));
        let blocks = |sampling: [usize; 2]| {
            (0..2).map(move |axis| (size[axis] * sampling[axis]).div_ceil(8 * most[axis]))
        };
        // Each block takes at least one bit.
        if components.iter().map(|it| blocks(sampling(it)).product::<usize>()).sum::<usize>() / 8
            > self.rest.len()
        {
            return Err(Flaw::CutShort);
        }
        self.is_progressive = marker == PROGRESSIVE;
        self.units = blocks([1, 1]).product();
        self.components.extend(components.iter().map(|it| Component {
            id: it[0],
            sampling: sampling(it),
            nonzero: vec![0; blocks(sampling(it)).product()],
            begun: 0,
        }));
        Ok(())
    }

    fn define_tables(&mut self, mut segment: &'a [u8]) -> Option<()> {
        while let Some((&name, rest)) = segment.split_first() {
            let (counts, rest) = rest.split_first_chunk::<16>()?;
            let symbols;
            (symbols, segment) = rest.split_at_checked(counts.iter().copied().map(usize::from).sum())?;
            *self.tables.get_mut(usize::from(4 * (name >> 4) + (name & 15)))? =
                Some(Codes { counts, symbols });
        }
        Some(())
    }

    fn scan(&mut self, header: &[u8]) -> Result<(), Flaw> {
        let [1..=4, ref members @ .., first, last, approximation] = *header else { return Err(BAD_HEADER) };
        let mut scan = match self.is_progressive {
            true => Scan::progressive(first, last, approximation >> 4 != 0).ok_or(BAD_HEADER)?,
            false => Scan::sequential(),
        };
        // The component and the tables of each block in a unit.
        let (members, mut unit) = (members.as_chunks::<2>().0, Vec::new());
        for &[id, tables] in members.iter().take(4) {
            let index = self.components.iter().position(|it| it.id == id).ok_or(BAD_HEADER)?;
            let component = &mut self.components[index];
            if scan.refines && component.begun & scan.band != scan.band {
                return Err(MISSING_SCAN);
            }
            component.begun |= scan.band;
            let codes = [tables >> 4 & 3, 4 + (tables & 3)].map(|at| self.tables[usize::from(at)]);
            let blocks = if members.len() == 1 { 1 } else { component.sampling.iter().product() };
            unit.extend(std::iter::repeat_n((index, codes), blocks));
        }
        let units = match unit[..] {
            [(index, _)] => self.components[index].nonzero.len(),
            _ => self.units,
        };
        let interval = if self.restart_interval == 0 { units.max(1) } else { self.restart_interval };
        for (count, start) in (0..units).step_by(interval).enumerate() {
            if count > 0 {
                let marker = self.marker().map_err(|_| Flaw::CutShort)?;
                if usize::from(marker) != usize::from(FIRST_RESTART) + (count - 1) % 8 {
                    return Err(Flaw::Damaged("a restart marker is missing"));
                }
            }
            let mut bits = Bits::up_to_marker(&mut self.rest);
            let walked = (start..units.min(start + interval)).try_for_each(|at| {
                unit.iter().try_for_each(|&(index, codes)| {
                    // Only a scan of one component has AC coefficients to remember.
                    let nonzero = self.components[index].nonzero.get_mut(at).filter(|_| unit.len() == 1);
                    scan.block(&mut bits, codes, nonzero.unwrap_or(&mut 0))
                })
            });
            match walked {
                None if bits.have_run_out() && self.rest.is_empty() => return Err(Flaw::CutShort),
                Some(()) if bits.only_padding_is_left() && scan.has_ended_its_run() => {}
                _ => return Err(Flaw::Damaged("bytes are missing from a scan, or are wrong")),
            }
        }
        Ok(())
    }
}
