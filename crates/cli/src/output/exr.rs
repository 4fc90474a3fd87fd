//! OpenEXR in its plainest form: scan lines of 32-bit floats, not compressed.
//!
//! Writing that takes less code than the `exr` crate takes time to build.

use image::Rgba32FImage;

const MAGIC_AND_VERSION: [u8; 8] = [0x76, 0x2F, 0x31, 0x01, 2, 0, 0, 0];

/// The format wants channels in the order of their names.
const CHANNELS: [(u8, usize); 4] = [(b'A', 3), (b'B', 2), (b'G', 1), (b'R', 0)];
const FLOAT: u32 = 2;

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// The picture's alpha is straight, and the format's is premultiplied.
pub fn encode(picture: &Rgba32FImage) -> Vec<u8> {
    let (width, height) = picture.dimensions();
    let channel = |(name, _): (u8, usize)| [vec![name, 0], words(&[FLOAT, 0, 1, 1])].concat();
    let (window, one) = (words(&[0, 0, width - 1, height - 1]), words(&[1f32.to_bits()]));
    let attributes = [
        ("channels", "chlist", [CHANNELS.map(channel).concat(), vec![0]].concat()),
        ("compression", "compression", vec![0]),
        ("dataWindow", "box2i", window.clone()),
        ("displayWindow", "box2i", window),
        ("lineOrder", "lineOrder", vec![0]),
        ("pixelAspectRatio", "float", one.clone()),
        ("screenWindowCenter", "v2f", words(&[0, 0])),
        ("screenWindowWidth", "float", one),
    ];
    let mut bytes = MAGIC_AND_VERSION.to_vec();
    for (name, ty, value) in attributes {
        bytes.extend([format!("{name}\0{ty}\0").into_bytes(), words(&[value.len() as u32]), value].concat());
    }
    bytes.push(0);

    let line_bytes = width * size_of::<[f32; 4]>() as u32;
    let first_line = bytes.len() as u64 + 8 * u64::from(height);
    bytes.extend(
        (0..u64::from(height)).flat_map(|y| (first_line + y * u64::from(8 + line_bytes)).to_le_bytes()),
    );
    for (y, row) in (0..).zip(picture.rows()) {
        bytes.extend(words(&[y, line_bytes]));
        for (_, index) in CHANNELS {
            let values = row.clone().map(|pixel| if index == 3 { pixel[3] } else { pixel[index] * pixel[3] });
            // The bits of a computed NaN differ between CPUs.
            bytes
                .extend(values.flat_map(|value| if value.is_nan() { f32::NAN } else { value }.to_le_bytes()));
        }
    }
    bytes
}
