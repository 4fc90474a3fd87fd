//! YUV4MPEG2, the plain film format that ffmpeg and other encoders read from a pipe.
//!
//! The format cannot name its colour matrix, so we use the one that players assume for the size, in the
//! limited range. Chroma is halved both ways, which is what every player accepts from an encoder.

use image::RgbaImage;

/// The weights of red, green and blue in Y, Cb and Cr, in 16.16 fixed point.
type Weights = [[i32; 3]; 3];

const BT601: Weights = [[16829, 33039, 6416], [-9714, -19070, 28784], [28784, -24103, -4681]];
const BT709: Weights = [[11966, 40254, 4064], [-6596, -22188, 28784], [28784, -26145, -2639]];

/// Players take what is larger than standard definition for BT.709.
fn weights((width, height): (u32, u32)) -> Weights {
    if width >= 1280 || height > 576 { BT709 } else { BT601 }
}

pub fn header((width, height): (u32, u32), rate: f64) -> String {
    let (frames, seconds) = fraction(rate);
    format!("YUV4MPEG2 W{width} H{height} F{frames}:{seconds} Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n")
}

fn fraction(rate: f64) -> (u64, u64) {
    let is_whole = |seconds: &u64| (rate * *seconds as f64 - (rate * *seconds as f64).round()).abs() < 1e-6;
    let seconds = (1..=1001).find(is_whole).unwrap_or(1000);
    ((rate * seconds as f64).round() as u64, seconds)
}

pub fn frame(picture: &RgbaImage) -> Vec<u8> {
    let [luma, blue, red] = weights(picture.dimensions());
    let weigh = |rgb: [i32; 3], weights: [i32; 3], offset: i32, shift: u32| {
        let sum = rgb[0] * weights[0] + rgb[1] * weights[1] + rgb[2] * weights[2];
        (offset + ((sum + (1 << (shift - 1))) >> shift)) as u8
    };
    let (pixels, width) = (picture.as_raw().as_chunks::<4>().0, picture.width() as usize);
    let rgb = |[r, g, b, _]: [u8; 4]| [r, g, b].map(i32::from);

    let mut bytes = b"FRAME\n".to_vec();
    bytes.extend(pixels.iter().map(|&pixel| weigh(rgb(pixel), luma, 16, 16)));
    let mut red_differences = Vec::new();
    for rows in pixels.chunks(2 * width) {
        // An odd edge repeats its last row or column.
        let (upper, lower) = (&rows[..width], &rows[rows.len() - width..]);
        for (upper, lower) in upper.chunks(2).zip(lower.chunks(2)) {
            let square = [upper[0], upper[upper.len() - 1], lower[0], lower[lower.len() - 1]].map(rgb);
            let sum = [0, 1, 2].map(|channel| square.iter().map(|pixel| pixel[channel]).sum());
            bytes.push(weigh(sum, blue, 128, 18));
            red_differences.push(weigh(sum, red, 128, 18));
        }
    }
    bytes.append(&mut red_differences);
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_have_the_values_of_bt601() {
        let cases =
            [([255, 255, 255], [235, 128, 128]), ([0, 0, 0], [16, 128, 128]), ([255, 0, 0], [81, 90, 240])];
        for ([r, g, b], expected) in cases {
            assert_eq!(frame(&RgbaImage::from_pixel(1, 1, image::Rgba([r, g, b, 255])))[6..], expected);
        }
    }

    #[test]
    fn high_definition_has_the_values_of_bt709() {
        for (width, height, expected) in
            [(1280, 2, [173, 42, 26]), (2, 720, [173, 42, 26]), (2, 576, [145, 54, 34])]
        {
            let bytes = frame(&RgbaImage::from_pixel(width, height, image::Rgba([0, 255, 0, 255])));
            assert_eq!([bytes[6], bytes[6 + (width * height) as usize], bytes[bytes.len() - 1]], expected);
        }
    }

    #[test]
    fn rates_are_exact_fractions() {
        assert_eq!([60.0, 12.5, 30000.0 / 1001.0].map(fraction), [(60, 1), (25, 2), (30000, 1001)]);
    }
}
