use quadrille_types::{Extent, Filter, ImageDesc, ImageKind, Rect, Swizzle};

use super::*;
use crate::resource::image::Texels;
use crate::resource::image::tests::{Dice, queue};
use crate::{Image, Queue};

const FLOATS: PixelFormat = PixelFormat::Plain(Components::Rgba, ComponentType::Float);

fn image(queue: &Queue, kind: ImageKind, format: Format, [width, height, layers]: [u32; 3]) -> Image {
    let desc = ImageDesc { kind, format, extent: Extent { width, height, layers }, levels: 1, samples: 1 };
    let levels = if kind == ImageKind::Renderbuffer { 1 } else { desc.full_levels() };
    queue.device().image(ImageDesc { levels, ..desc }).unwrap()
}

fn write(queue: &mut Queue, image: &Image, format: PixelFormat, data: &[u8]) {
    let region = Region::level(image.desc(), 0);
    queue.upload(image, region, PixelLayout::packed(format, region.width, region.height), data).unwrap();
}

fn read(queue: &mut Queue, image: &Image, level: u32, format: PixelFormat) -> Vec<u8> {
    let region = Region::level(image.desc(), level);
    let layout = PixelLayout::packed(format, region.width, region.height);
    let mut data = vec![0; layout.bytes(region.width, region.height, region.layers).unwrap()];
    queue.download(image, region, layout, &mut data).unwrap();
    data
}

fn read_floats(queue: &mut Queue, image: &Image, level: u32) -> Vec<[f32; 4]> {
    bytemuck::pod_collect_to_vec(&read(queue, image, level, FLOATS))
}

fn noise(dice: &mut Dice, bytes: u32) -> Vec<u8> {
    (0..bytes).map(|_| dice.below(256) as u8).collect()
}

fn side(image: &Image, corners: [[i32; 2]; 2]) -> BlitSide<'_> {
    BlitSide { image, level: 0, layer: 0, corners }
}

#[test]
fn pixels_convert_to_what_they_stand_for() {
    use {ComponentType::*, Components::*, PixelFormat::Plain};
    let cases: [(PixelFormat, &[u8], [u8; 4]); 10] = [
        (PixelFormat::BGRA8, &[1, 2, 3, 4], [3, 2, 1, 4]),
        (Plain(Rgb, Unorm8), &[1, 2, 3], [1, 2, 3, 255]),
        (Plain(Luminance, Unorm8), &[7], [7, 7, 7, 255]),
        (Plain(LuminanceAlpha, Unorm8), &[7, 9], [7, 7, 7, 9]),
        (Plain(Alpha, Unorm8), &[9], [0, 0, 0, 9]),
        (Plain(Rg, Half), &[0x00, 0x34, 0x00, 0x40], [64, 255, 0, 255]),
        (PixelFormat::Rgb565, &[0x1f, 0x80], [132, 0, 255, 255]),
        (PixelFormat::Rgba4, &[0x34, 0x12], [0x11, 0x22, 0x33, 0x44]),
        (PixelFormat::Rgb10A2, &[0xff, 0x03, 0x00, 0x40], [255, 0, 0, 85]),
        (PixelFormat::Rgb9E5, &[0x80, 0x00, 0x00, 15 << 3], [64, 0, 0, 255]),
    ];
    let mut queue = queue();
    for (format, pixel, expected) in cases {
        for kind in [ImageKind::D2, ImageKind::Renderbuffer] {
            let image = image(&queue, kind, Format::Rgba8, [37, 1, 1]);
            write(&mut queue, &image, format, &pixel.repeat(37));
            assert_eq!(read(&mut queue, &image, 0, PixelFormat::RGBA8), expected.repeat(37), "{format:?}");
        }
    }
}

#[test]
fn a_box_goes_in_and_out_with_strides_and_either_way_up() {
    use {ComponentType::*, Components::*};
    let (mut queue, mut dice) = (queue(), Dice::new());
    let formats = [
        (Format::R8, Red, Unorm8),
        (Format::Rg8Sint, Rg, Sint8),
        (Format::Rgb8, Rgb, Unorm8),
        (Format::Rgba8, Rgba, Unorm8),
        (Format::Srgba8, Bgra, Unorm8),
        (Format::Rgb16Float, Rgb, Half),
        (Format::Rgb32Uint, Rgb, Uint32),
    ];
    for (format, components, ty) in formats {
        for (kind, layers) in [(ImageKind::Array, 2), (ImageKind::Renderbuffer, 1)] {
            let (image, pixels) =
                (image(&queue, kind, format, [330, 270, layers]), PixelFormat::Plain(components, ty));
            let region = Region {
                level: 0,
                x: dice.below(9),
                y: dice.below(9),
                layer: 0,
                width: 301,
                height: 258,
                layers,
            };
            let row = 301 * pixels.bytes();
            let layout = PixelLayout {
                format: pixels,
                row_stride: row + 5,
                layer_stride: 260 * (row + 5),
                flipped: true,
            };
            let data = noise(&mut dice, layout.bytes(301, 258, layers).unwrap() as u32);
            queue.upload(&image, region, layout, &data).unwrap();

            let mut expected = vec![0; 330 * 270 * layers as usize * pixels.bytes()];
            let mut returned = data.clone();
            for (layer, y) in (0..layers as usize).flat_map(|layer| (0..258).map(move |y| (layer, y))) {
                let from = layer * layout.layer_stride + (257 - y) * layout.row_stride;
                let to = ((layer * 270 + region.y as usize + y) * 330 + region.x as usize) * pixels.bytes();
                expected[to..][..row].copy_from_slice(&data[from..][..row]);
                returned[from..][..row].fill(0);
            }
            assert!(read(&mut queue, &image, 0, pixels) == expected, "{format:?} in {kind:?}");
            queue.download(&image, region, layout, &mut returned).unwrap();
            assert!(returned == data, "{format:?} from {kind:?}");
        }
    }
}

#[test]
fn packed_depth_and_stencil_move_one_aspect_at_a_time() {
    let mut queue = queue();
    let [depth, stencil] =
        [Format::Depth24, Format::Stencil8].map(|format| image(&queue, ImageKind::D2, format, [1; 3]));
    let (region, mut data) = (Region::level(depth.desc(), 0), [0; 4]);
    for (image, expected) in [(&depth, [0, 2, 3, 4]), (&stencil, [1, 2, 3, 4])] {
        write(&mut queue, image, PixelFormat::Depth24Stencil8, &[1, 2, 3, 4]);
        queue
            .download(image, region, PixelLayout::packed(PixelFormat::Depth24Stencil8, 1, 1), &mut data)
            .unwrap();
        assert_eq!(data, expected);
    }
    let (depth, floats) = (
        image(&queue, ImageKind::D2, Format::Depth32Float, [2, 1, 1]),
        PixelFormat::Plain(Components::Depth, ComponentType::Float),
    );
    write(&mut queue, &depth, floats, bytemuck::bytes_of(&[-3f32, 2.0]));
    assert_eq!(read(&mut queue, &depth, 0, floats), bytemuck::bytes_of(&[0f32, 1.0]));
}

#[test]
fn wrong_arguments_are_refused() {
    let mut queue = queue();
    let image = image(&queue, ImageKind::D2, Format::Rgba8, [4, 4, 1]);
    let (whole, layout) = (Region::level(image.desc(), 0), PixelLayout::packed(PixelFormat::RGBA8, 4, 4));
    let plain = |components, ty| PixelLayout { format: PixelFormat::Plain(components, ty), ..layout };
    let cases = [
        (Region { x: 1, ..whole }, layout, "outside"),
        (Region { y: u32::MAX, ..whole }, layout, "outside"),
        (Region { level: 40, ..whole }, layout, "no such level"),
        (whole, PixelLayout { row_stride: 17, ..layout }, "too short"),
        (whole, PixelLayout { row_stride: usize::MAX, ..layout }, "too short"),
        (whole, plain(Components::Rgba, ComponentType::Uint8), "integer"),
        (whole, plain(Components::Depth, ComponentType::Float), "depth"),
    ];
    for (region, layout, cause) in cases {
        for result in [
            queue.upload(&image, region, layout, &[0; 64]),
            queue.download(&image, region, layout, &mut [0; 64]),
        ] {
            assert!(result.unwrap_err().to_string().contains(cause), "{cause}");
        }
    }
}

#[test]
fn a_copy_swizzles_and_may_overlap_itself() {
    let mut queue = queue();
    let source = image(&queue, ImageKind::Renderbuffer, Format::Rgba8, [3, 1, 1]);
    let target = image(&queue, ImageKind::D2, Format::Rg8, [3, 1, 1]);
    write(&mut queue, &source, PixelFormat::RGBA8, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
    let whole = Region::level(source.desc(), 0);
    queue
        .copy(&source, whole, &target, whole, [Swizzle::Red, Swizzle::Alpha, Swizzle::Zero, Swizzle::One])
        .unwrap();
    let two = Region { width: 2, ..whole };
    queue.copy(&target, two, &target, Region { x: 1, ..two }, Swizzle::IDENTITY).unwrap();
    let pairs = PixelFormat::Plain(Components::Rg, ComponentType::Unorm8);
    assert_eq!(read(&mut queue, &target, 0, pairs), [1, 4, 1, 4, 5, 8]);
}

/// A bilinear sample at a position in texels.
fn bilinear(texels: &[[f32; 4]], [width, height]: [i32; 2], at: [f64; 2]) -> [f32; 4] {
    let mut sum = [0.0; 4];
    for corner in 0..4 {
        let texel = [0, 1].map(|i| (at[i] - 0.5).floor() as i32 + (corner >> i & 1));
        let weight: f64 = (0..2).map(|i| 1.0 - (f64::from(texel[i]) + 0.5 - at[i]).abs()).product();
        let color = texels[(texel[1].clamp(0, height - 1) * width + texel[0].clamp(0, width - 1)) as usize];
        sum = std::array::from_fn(|i| sum[i] + color[i] * weight as f32);
    }
    sum
}

fn assert_near(got: [f32; 4], expected: [f32; 4], tolerance: f32) {
    assert!((0..4).all(|i| (got[i] - expected[i]).abs() <= tolerance), "{got:?} is not {expected:?}");
}

#[test]
fn a_blit_scales_flips_and_clips() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for _ in 0..300 {
        let [source, target] = [(); 2].map(|()| {
            let format = dice.pick(&[Format::Rgba8, Format::Rgb8, Format::Rgba16Float]);
            let image =
                image(&queue, dice.pick(&[ImageKind::D2, ImageKind::Renderbuffer]), format, [70, 9, 1]);
            write(&mut queue, &image, PixelFormat::RGBA8, &noise(&mut dice, 70 * 9 * 4));
            image
        });
        let [from, other] =
            [(); 2].map(|()| [(); 2].map(|()| [dice.below(90) as i32 - 10, dice.below(15) as i32 - 3]));
        let to = dice.pick(&[
            from,
            [[from[0][0], from[1][1]], [from[1][0], from[0][1]]],
            [from[1], from[0]],
            other,
            other,
        ]);
        let scissor = dice.pick(&[None, Some(Rect { x: 5, y: 2, width: 62, height: 6 })]);
        let filter = dice.pick(&[Filter::Nearest, Filter::Linear]);
        let (texels, before) = (read_floats(&mut queue, &source, 0), read_floats(&mut queue, &target, 0));
        queue
            .blit(&Blit { source: side(&source, from), target: side(&target, to), scissor, filter })
            .unwrap();

        for (i, got) in read_floats(&mut queue, &target, 0).into_iter().enumerate() {
            let pixel = [i as i32 % 70, i as i32 / 70];
            let scaled = |a: usize, by: i32| {
                (f64::from(pixel[a] - to[0][a]) + 0.5) * f64::from(by) / f64::from(to[1][a] - to[0][a])
            };
            let at = [0, 1].map(|a| f64::from(from[0][a]) + scaled(a, from[1][a] - from[0][a]));
            let inside = |a: usize| {
                from[0][a] != from[1][a]
                    && (0.0..1.0).contains(&scaled(a, 1))
                    && (0.0..[70.0, 9.0][a]).contains(&at[a])
            };
            let open = scissor.is_none_or(|rect| {
                !rect.intersect(Rect { x: pixel[0], y: pixel[1], width: 1, height: 1 }).is_empty()
            });
            let at = if filter == Filter::Nearest { at.map(|x| x.floor() + 0.5) } else { at };
            let mut expected =
                if open && inside(0) && inside(1) { bilinear(&texels, [70, 9], at) } else { before[i] };
            if target.desc().format == Format::Rgb8 {
                expected[3] = 1.0;
            }
            assert_near(got, expected, 1.5 / 255.0);
        }
    }
}

#[test]
fn a_resolve_takes_the_mean_of_the_samples() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for (format, step) in [
        (Format::Rgba8, 1.0 / 255.0),
        (Format::Rg8, 1.0 / 255.0),
        (Format::Rgb565, 1.0 / 31.0),
        (Format::Rgba16Float, 1e-3),
    ] {
        let desc = *image(&queue, ImageKind::Renderbuffer, format, [150, 70, 1]).desc();
        let (source, packing) =
            (queue.device().image(ImageDesc { samples: 4, ..desc }).unwrap(), Packing::from(format));
        let mut means = vec![packing.decode([0; 4]).map(f32::from_bits); 150 * 70];
        if let Texels::Tiles(tiles) = &mut *source.write() {
            // The tiles that are left out stay flagged as cleared.
            for mut part in tiles.tiles_in(0, Rect::sized(100, 70)) {
                part.tile.resolve_fast_clear();
                for (x, y) in (0..part.rect.width).flat_map(|x| (0..part.rect.height).map(move |y| (x, y))) {
                    let mean = &mut means[((part.rect.y as u32 + y) * 150 + part.rect.x as u32 + x) as usize];
                    *mean = [0.0; 4];
                    for sample in 0..4 {
                        let words = packing.encode([(); 4].map(|()| dice.between(0.0, 1.0).to_bits()));
                        part.tile.shape.write_row(
                            part.tile.lines,
                            sample,
                            x,
                            y,
                            &bytemuck::bytes_of(&words)[..packing.bytes],
                        );
                        *mean =
                            std::array::from_fn(|i| mean[i] + f32::from_bits(packing.decode(words)[i]) / 4.0);
                    }
                }
            }
        }
        for kind in [ImageKind::Renderbuffer, ImageKind::D2] {
            let (target, corners) = (image(&queue, kind, format, [150, 70, 1]), [[1, 0], [150, 70]]);
            let (source, filter) = (side(&source, corners), Filter::Nearest);
            queue.blit(&Blit { source, target: side(&target, corners), scissor: None, filter }).unwrap();
            for (i, got) in read_floats(&mut queue, &target, 0).into_iter().enumerate() {
                assert_near(got, means[if i % 150 == 0 { 149 } else { i }], 0.501 * step);
            }
        }
    }
}

#[test]
fn each_mipmap_is_a_linear_sample_of_the_level_before() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for format in [Format::Rgba8, Format::Rg8, Format::R8, Format::Rgba16Float] {
        for (kind, size) in
            [(ImageKind::D2, [64, 32, 1]), (ImageKind::Array, [37, 6, 3]), (ImageKind::D3, [8, 2, 16])]
        {
            let image = image(&queue, kind, format, size);
            write(
                &mut queue,
                &image,
                PixelFormat::RGBA8,
                &noise(&mut dice, size.iter().product::<u32>() * 4),
            );
            queue.generate_mipmaps(&image, 0, u32::MAX).unwrap();
            for level in 1..image.desc().levels {
                let [from, to] = [level - 1, level].map(|level| image.desc().level_extent(level));
                let (texels, size) =
                    (read_floats(&mut queue, &image, level - 1), [from.width as i32, from.height as i32]);
                let layers: Vec<_> = texels.chunks((from.width * from.height) as usize).collect();
                for (got, i) in read_floats(&mut queue, &image, level).into_iter().zip(0..) {
                    let centre =
                        |i, from: u32, to: u32| (f64::from(i) + 0.5) * f64::from(from) / f64::from(to);
                    let at = [
                        centre(i % to.width, from.width, to.width),
                        centre(i / to.width % to.height, from.height, to.height),
                    ];
                    let (layer, step) =
                        ((i / to.width / to.height) as usize, (from.layers / to.layers) as usize);
                    let [near, far] =
                        [0, step - 1].map(|next| bilinear(layers[layer * step + next], size, at));
                    assert_near(got, std::array::from_fn(|i| (near[i] + far[i]) / 2.0), 1.5 / 255.0);
                }
            }
        }
    }
}

#[test]
fn srgb_mipmaps_are_averaged_in_linear_light() {
    let mut queue = queue();
    let image = image(&queue, ImageKind::D2, Format::Srgba8, [2, 2, 1]);
    write(&mut queue, &image, PixelFormat::RGBA8, &[[0; 4], [255; 4]].concat().repeat(2));
    queue.generate_mipmaps(&image, 0, 1).unwrap();
    assert_eq!(read(&mut queue, &image, 1, PixelFormat::RGBA8), [188, 188, 188, 128]);
}

#[test]
fn compressed_blocks_decode_in_each_mode() {
    use CompressedFormat::*;
    // The first row's texels have the indices 0, 1, 2 and 3.
    let color = |high: u32| (u64::from(high) << 32 | 0x1100_1010).to_be_bytes();
    let grey = |values: [u8; 4]| values.map(|x| [x, x, x, 255]);
    let cases = [
        // Individual: 0x44 with (2, 8), then 0x88 with (5, 17).
        (Etc2Rgb8, color(0x4848_4804), grey([70, 76, 131, 119])),
        // Differential: 16, then 16 - 1, in five bits.
        (Etc2Rgb8, color(0x8787_8702), grey([134, 140, 121, 115])),
        (
            Etc2Rgb8A1,
            color(0x8787_8700),
            [[132, 132, 132, 255], [140, 140, 140, 255], [0; 4], [115, 115, 115, 255]],
        ),
        // T: 0xff, then 0x88 with a distance of 6.
        (Etc2Rgb8, color(0xfbff_8883), grey([255, 142, 136, 130])),
        // H: 0x00, then 0x88, with a distance of 3.
        (Etc2Rgb8, color(0x0004_4442), grey([3, 0, 139, 133])),
        // Planar: from black to a full red at the right.
        (Etc2Rgb8, 0x0000_047f_0000_0000u64.to_be_bytes(), [0, 64, 128, 191].map(|red| [red, 0, 0, 255])),
        // 128 * 8 + 4, and 16 times the steps -3, -15, 2 and 14.
        (EacR11, 0x8020_0006_0080_0e00u64.to_be_bytes(), [122, 98, 132, 156].map(|red| [red, 0, 0, 255])),
    ];
    let mut queue = queue();
    for (format, block, expected) in cases {
        let image = image(&queue, ImageKind::D2, format.decoded(), [4, 1, 1]);
        queue.upload_compressed(&image, Region::level(image.desc(), 0), format, &block).unwrap();
        assert_eq!(read(&mut queue, &image, 0, PixelFormat::RGBA8), expected.concat(), "{block:x?}");
    }
}

#[test]
fn a_large_level_is_halved_to_the_bits_of_a_small_one() {
    let mut dice = Dice::new();
    for backend in quadrille_types::Backend::supported() {
        let options = crate::DeviceOptions { backend: Some(backend), ..Default::default() };
        let queue = &mut Queue::new(&crate::Device::new(options).unwrap());
        for &format in Format::ALL
            .iter()
            .filter(|format| !format.is_integer() && format.aspect() == quadrille_types::Aspect::Color)
        {
            // Any bits at all, and ordinary colours.
            let mut rows = noise(&mut dice, 16 * 150);
            rows.extend(
                noise(&mut dice, 4 * 150).iter().flat_map(|&byte| (f32::from(byte) / 200.0).to_ne_bytes()),
            );
            let [large, small] = [64, 1].map(|pairs| {
                let image = image(queue, ImageKind::D2, format, [150, 2 * pairs, 1]);
                write(queue, &image, FLOATS, &rows.repeat(pairs as usize));
                queue.generate_mipmaps(&image, 0, 1).unwrap();
                read(queue, &image, 1, FLOATS)
            });
            assert!(large == small.repeat(64), "{format:?} on {backend}");
        }
    }
}
