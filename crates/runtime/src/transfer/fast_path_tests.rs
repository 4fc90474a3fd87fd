//! Each shortcut gives the bytes of the general way.

use quadrille_types::*;

use super::{BitFields, ComponentType, Components, PixelFormat, PixelLayout, Region};
use crate::resource::image::Texels;
use crate::resource::image::tests::{Dice, queue};
use crate::{Clear, Device, DeviceOptions, Image, Queue, Targets};

fn queues() -> impl Iterator<Item = Queue> {
    let device =
        |backend| Device::new(DeviceOptions { backend: Some(backend), ..Default::default() }).unwrap();
    Backend::supported().map(move |backend| Queue::new(&device(backend)))
}

fn image(
    queue: &Queue,
    kind: ImageKind,
    format: Format,
    [width, height, layers]: [u32; 3],
    samples: u32,
) -> Image {
    let desc = ImageDesc { kind, format, extent: Extent { width, height, layers }, levels: 1, samples };
    queue.device().image(ImageDesc { levels: if kind == ImageKind::D3 { 2 } else { 1 }, ..desc }).unwrap()
}

fn noise(dice: &mut Dice, bytes: usize) -> Vec<u8> {
    (0..bytes).map(|_| dice.below(256) as u8).collect()
}

fn read(queue: &mut Queue, image: &Image, region: Region, format: PixelFormat, flipped: bool) -> Vec<u8> {
    let layout = PixelLayout { flipped, ..PixelLayout::packed(format, region.width, region.height) };
    let mut pixels = vec![0; region.texels() * format.bytes()];
    queue.download(image, region, layout, &mut pixels).unwrap();
    pixels
}

fn pixels_for(dice: &mut Dice, format: Format) -> PixelFormat {
    use {ComponentType::*, Components::*};
    let components = match format.aspect() {
        Aspect::Color => dice.pick(&[Red, Rg, Rgb, Bgr, Rgba, Bgra, Alpha, Luminance, LuminanceAlpha]),
        Aspect::Depth => Depth,
        Aspect::Stencil => Stencil,
    };
    match dice.below(5) {
        0 if format.aspect() == Aspect::Color => {
            let bits = dice.pick(&[[4; 4], [5, 5, 5, 1], [8; 4], [10, 10, 10, 2]]);
            PixelFormat::Packed(
                Bgra,
                BitFields { bits, reversed: dice.below(2) == 0, integer: format.is_integer() },
            )
        }
        _ if format.is_integer() => {
            PixelFormat::Plain(components, dice.pick(&[Uint8, Sint8, Uint16, Sint16, Uint32, Sint32]))
        }
        _ => PixelFormat::Plain(
            components,
            dice.pick(&[Unorm8, Unorm8, Snorm8, Unorm16, Snorm16, Half, Float]),
        ),
    }
}

/// A lone row is too small for a kernel, so the host converts it.
#[test]
fn kernels_convert_as_the_host_does() {
    let mut dice = Dice::new();
    for mut queue in queues() {
        for (&format, kind) in
            Format::ALL.iter().flat_map(|format| [(format, ImageKind::D2), (format, ImageKind::Renderbuffer)])
        {
            let [whole, by_rows] = [(); 2].map(|()| image(&queue, kind, format, [140, 9, 1], 1));
            let (given, wanted) = (pixels_for(&mut dice, format), pixels_for(&mut dice, format));
            let (all, layout) = (Region::level(whole.desc(), 0), PixelLayout::packed(given, 140, 9));
            let data = noise(&mut dice, layout.layer_stride);
            queue.upload(&whole, all, layout, &data).unwrap();
            for (row, y) in data.chunks(layout.row_stride).zip(0..) {
                queue.upload(&by_rows, Region { y, height: 1, ..all }, layout, row).unwrap();
            }
            let (x, y, flipped) = (dice.pick(&[0, 0, 7]), dice.below(2), dice.below(2) == 0);
            let part = Region { x, y, width: 131, height: 8, ..all };
            let mut rows: Vec<_> = (y..y + 8)
                .map(|y| read(&mut queue, &by_rows, Region { y, height: 1, ..part }, wanted, false))
                .collect();
            if flipped {
                rows.reverse();
            }
            let same = read(&mut queue, &whole, part, wanted, flipped) == rows.concat();
            assert!(same, "{given:?} to {kind:?} {format:?} to {wanted:?} on {}", queue.device().backend());
        }
    }
}

/// A narrow volume's rows are shorter than a step of the kernel.
#[test]
fn a_wide_volume_is_halved_to_the_bits_of_a_narrow_one() {
    let mut dice = Dice::new();
    let floats = PixelFormat::Plain(Components::Rgba, ComponentType::Float);
    for mut queue in queues() {
        for format in [
            Format::R8,
            Format::Ra8,
            Format::Rgb565,
            Format::Srgba8,
            Format::Rgba8,
            Format::Rg16Snorm,
            Format::Rgba16Float,
        ] {
            let pairs: Vec<[f32; 8]> = (0..16).map(|_| [(); 8].map(|()| dice.between(0.0, 1.0))).collect();
            let [wide, narrow] = [70, 1].map(|copies| {
                let image = image(&queue, ImageKind::D3, format, [2 * copies, 4, 4], 1);
                let texels: Vec<_> = pairs.iter().flat_map(|&pair| vec![pair; copies as usize]).collect();
                let layout = PixelLayout::packed(floats, 2 * copies, 4);
                queue
                    .upload(&image, Region::level(image.desc(), 0), layout, bytemuck::cast_slice(&texels))
                    .unwrap();
                queue.generate_mipmaps(&image, 0, 1).unwrap();
                read(&mut queue, &image, Region::level(image.desc(), 1), floats, false)
            });
            assert!(
                wide == narrow.chunks(16).flat_map(|texel| texel.repeat(70)).collect::<Vec<_>>(),
                "{format:?}"
            );
        }
    }
}

/// All of an image's memory, with its borders.
fn atlas(queue: &mut Queue, image: &Image) -> Vec<u8> {
    queue.prepare(image);
    queue.finish();
    let Texels::Rows(rows) = &*image.read() else { panic!("a texture is stored in rows") };
    rows.memory.to_vec()
}

#[test]
fn any_writes_leave_the_memory_that_one_upload_would() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for (kind, size) in
        [(ImageKind::Array, [150, 70, 2]), (ImageKind::Cube, [66, 66, 6]), (ImageKind::Cube, [1, 1, 6])]
    {
        let edited = image(&queue, kind, Format::Rgba8, size, 1);
        let (all, layout) =
            (Region::level(edited.desc(), 0), PixelLayout::packed(PixelFormat::RGBA8, size[0], size[1]));
        let mut expected = vec![[0u8; 4]; all.texels()];
        for round in 0..120 {
            let [(x, width), (y, height)] = [size[0], size[1]].map(|side| {
                let start = dice.below(side) * dice.below(2);
                (start, if dice.below(2) == 0 { side - start } else { 1 + dice.below(side - start) })
            });
            let (mut region, layer) = (Region { x, y, width, height, layers: 1, ..all }, dice.below(size[2]));
            let mut color = [dice.pick(&[0, 0, 255]); 4];
            match dice.below(5) {
                0 => {
                    (region, color) = (all, [0; 4]);
                    queue.discard(&edited, 0, layer..layer + 1).unwrap();
                }
                1 | 2 => {
                    color = [dice.below(256) as u8; 4];
                    let layout = PixelLayout::packed(PixelFormat::RGBA8, width, height);
                    queue
                        .upload(&edited, Region { layer, ..region }, layout, &color.repeat(region.texels()))
                        .unwrap();
                }
                _ => {
                    let (mut targets, mut clear) =
                        (Targets::default(), Clear { scissor: Some(region.rect()), ..Clear::default() });
                    targets.colors[0] = Some(crate::Attachment { image: edited.clone(), level: 0, layer });
                    clear.colors[0] = Some(Color::Float(color.map(|byte| f32::from(byte) / 255.0)));
                    queue.clear(&targets, &clear).unwrap();
                }
            }
            for y in region.y..region.y + region.height {
                expected[((layer * size[1] + y) * size[0] + region.x) as usize..][..region.width as usize]
                    .fill(color);
            }
            if round % 8 == 7 {
                let fresh = image(&queue, kind, Format::Rgba8, size, 1);
                queue.upload(&fresh, all, layout, expected.as_flattened()).unwrap();
                assert!(
                    atlas(&mut queue, &edited) == atlas(&mut queue, &fresh),
                    "{kind:?} after round {round}"
                );
            }
        }
    }
}
