use super::CompressedFormat::{self, *};

fn decode(format: CompressedFormat, block: u128) -> Vec<u8> {
    let [width, height] = format.block_size();
    let mut texels = vec![0; (width * height) as usize * format.decoded().bytes()];
    format.decode_row(&block.to_le_bytes(), &mut texels);
    texels
}

fn round_trip(format: CompressedFormat, texels: &[u8]) -> Vec<u8> {
    let mut block = [0; 16];
    format.encode_row(texels, 4, &mut block);
    decode(format, u128::from_le_bytes(block))
}

#[test]
fn astc_has_constant_blocks_and_an_error_colour() {
    let constant = 0xffff_3000_2000_1000_ffff_ffff_ffff_fdfc;
    assert_eq!(decode(Astc(6, 5), constant), [0x10, 0x20, 0x30, 0xff].repeat(30));
    let (high_range, reserved_mode) = (constant | 1 << 9, 0);
    for block in [high_range, reserved_mode] {
        assert_eq!(decode(Astc(4, 4), block), [255, 0, 255, 255].repeat(16));
    }
}

#[test]
fn astc_mixes_two_luminances_by_its_weights() {
    // A grid of 4x4 weights of two bits, which are 0, 21, 43 and 64 in each row, between 0 and 255.
    let weights = u128::from(0xe4e4_e4e4_u32).reverse_bits();
    let row = [0, 84, 171, 255].map(|grey| [grey, grey, grey, 255]);
    assert_eq!(decode(Astc(4, 4), weights | 255 << 25 | 0x42), row.as_flattened().repeat(4));
}

#[test]
fn no_block_makes_a_decoder_panic() {
    let mut block = 1u128;
    for format in [Astc(4, 4), AstcSrgb(5, 4), Astc(10, 6), Astc(12, 12), Bc6Signed, Bc6Unsigned, Bc7] {
        let mut colours = std::collections::BTreeSet::new();
        for _ in 0..4000 {
            block = block.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
            colours.insert(decode(format, block ^ block >> 64)[..4].to_vec());
        }
        assert!(colours.len() > 20, "{format:?} decodes hardly any block");
    }
}

#[test]
fn a_ramp_survives_being_compressed_to_bptc() {
    let bytes: Vec<u8> = (0..16).flat_map(|i| [240 - 16 * i, 10 * i, 77, 255]).collect();
    for (given, kept) in bytes.iter().zip(round_trip(Bc7, &bytes)) {
        assert!(given.abs_diff(kept) <= 3 && (*given < 255 || kept == 255), "{given} became {kept}");
    }
    for (format, sign) in [(Bc6Unsigned, 0), (Bc6Signed, 0x8000)] {
        let halves: Vec<u16> = (0..16).flat_map(|i| [0x3c00 + 64 * i, sign | 0x4400, 0, 0]).collect();
        let kept: Vec<u16> = bytemuck::pod_collect_to_vec(&round_trip(format, bytemuck::cast_slice(&halves)));
        assert!(halves.iter().zip(&kept).all(|(given, &kept)| given.abs_diff(kept) <= 48), "{kept:x?}");
    }
}
