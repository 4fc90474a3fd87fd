//! The two colours that a partition's texels lie between.

type Color = [i32; 4];

/// How many numbers a mode has.
pub(super) fn count(mode: u32) -> usize {
    2 * (mode as usize / 4 + 1)
}

/// `None` for the modes of high dynamic range.
pub(super) fn decode(mode: u32, numbers: &[u8]) -> Option<[Color; 2]> {
    // The numbers come in pairs, one pair for each channel.
    let pair = |i: usize| [0, 1].map(|end| numbers.get(2 * i + end).map_or(255, |&number| i32::from(number)));
    let ends = |pairs: [[i32; 2]; 4]| [0, 1].map(|end| pairs.map(|pair| pair[end]));
    let grey = |luminance, alpha| ends([luminance, luminance, luminance, alpha]);
    let moved = |i: usize| if 2 * i < numbers.len() { base_and_offset(pair(i)) } else { [255; 2] };
    let colors = match mode {
        0 | 4 => grey(pair(0), pair(1)),
        1 => {
            let [low, high] = pair(0);
            let first = low >> 2 | high & 0xc0;
            grey([first, first + (high & 0x3f)], [255; 2])
        }
        5 => grey(moved(0), moved(1)),
        6 | 10 => {
            let ([red, green], [blue, scale]) = (pair(0), pair(1));
            let [red, green, blue] = [red, green, blue].map(|channel| [(channel * scale) >> 8, channel]);
            ends([red, green, blue, pair(2)])
        }
        8 | 12 => in_order(ends([0, 1, 2, 3].map(pair))),
        9 | 13 => in_order(ends([0, 1, 2, 3].map(moved))),
        _ => return None,
    };
    Some(colors.map(|color| color.map(|channel| channel.clamp(0, 255))))
}

/// The second number gives the first its top bit, and keeps six as a signed distance.
fn base_and_offset([base, offset]: [i32; 2]) -> [i32; 2] {
    let base = base >> 1 | offset & 0x80;
    [base, base + (offset << 25 >> 26)]
}

/// A pair whose first colour is the brighter is swapped, and has red and green drawn towards blue.
fn in_order([first, second]: [Color; 2]) -> [Color; 2] {
    let brightness = |color: Color| color[..3].iter().sum::<i32>();
    if brightness(second) >= brightness(first) {
        return [first, second];
    }
    [second, first].map(|[red, green, blue, alpha]| [(red + blue) >> 1, (green + blue) >> 1, blue, alpha])
}
