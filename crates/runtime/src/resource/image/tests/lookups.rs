use quadrille_kernels::sampler::{self, Lod, Lookup};

use super::reference::{Color, Query};
use super::*;

/// Three coordinates, a reference depth, a bias or level, and two gradients.
type Inputs = [f32; 11];

#[derive(Clone, Copy, Debug)]
enum Call {
    Implicit,
    Bias,
    Explicit,
    Gradients,
}

const CALLS: [Call; 4] = [Call::Implicit, Call::Bias, Call::Explicit, Call::Gradients];

impl Subject {
    /// Quads of nearby points, at many scales.
    fn inputs(&self, dice: &mut Dice) -> [Inputs; 64] {
        let reach = if self.ty.dimension == Dimension::Rect { 12.0 } else { 2.5 };
        let quads: [[Inputs; 4]; 16] = [(); 16].map(|()| {
            let (centre, spread) =
                ([(); 3].map(|()| dice.between(-reach, reach)), dice.between(-6.0, 0.5).exp2());
            [(); 4].map(|()| {
                std::array::from_fn(|i| match i {
                    0..3 => centre[i] + dice.between(-spread, spread),
                    3 => dice.between(0.01, 0.99),
                    4 => dice.between(-1.5, 4.0),
                    _ => dice.between(-spread, spread),
                })
            })
        });
        bytemuck::cast_slice(&quads).try_into().unwrap()
    }

    fn offset(&self, dice: &mut Dice) -> [i64; 3] {
        let none = self.ty.dimension == Dimension::Cube || dice.below(2) == 0;
        std::array::from_fn(|i| if none || i >= self.axes() { 0 } else { i64::from(dice.below(16)) - 8 })
    }

    fn with_lookup<'b, T>(
        &self,
        inputs: &[F32<'b>; 11],
        offset: [i64; 3],
        then: impl Fn(&Lookup<'_, 'b>) -> T,
    ) -> T {
        let offset = offset.map(|texels| inputs[0].builder().i32(texels as i32));
        let (coordinates, reference) =
            (&inputs[..self.ty.coordinates().into()], self.ty.shadow.then_some(inputs[3]));
        then(&Lookup { coordinates, reference, offset: &offset[..self.axes()], active: None })
    }

    fn call(&self, rows: &[Inputs; 64], call: Call, offset: [i64; 3]) -> Vec<[u32; 4]> {
        self.run(rows, |b, texture, inputs| {
            let lod = match call {
                Call::Implicit => Lod::Implicit,
                Call::Bias => Lod::Bias(inputs[4]),
                Call::Explicit => Lod::Explicit(inputs[4]),
                Call::Gradients => Lod::Gradients(&inputs[5..8], &inputs[8..]),
            };
            self.with_lookup(&inputs, offset, |lookup| sampler::sample(b, texture, lookup, lod))
        })
    }

    fn expected_lod(&self, rows: &[Inputs; 64], lane: usize, call: Call) -> f64 {
        let (row, quad) = (&rows[lane], &rows[lane & !3..]);
        let differences =
            [1, 2].map(|other| [0, 1, 2].map(|i| f64::from(quad[other][i]) - f64::from(quad[0][i])));
        match call {
            Call::Implicit => self.lod(&quad[0], differences),
            Call::Bias => self.lod(&quad[0], differences) + f64::from(row[4]),
            Call::Explicit => row[4].into(),
            Call::Gradients => self.lod(row, [5, 8].map(|first| [0, 1, 2].map(|i| row[first + i].into()))),
        }
    }

    /// Whether `got` is within what `expected` gives when the coordinates move by a 256th of a
    /// texel at most, and the level of detail by a hundredth.
    fn accepts(&self, got: [u32; 4], query: Query, expected: impl Fn(&Query, f64) -> Color) -> bool {
        let step = self.scale(self.base_level()).map(|scale| 1.0 / (256.0 * scale));
        let variants = (0..24).map(|signs| {
            let sign = |i: usize| f64::from((signs >> i & 1) * 2 - 1);
            let coordinates = std::array::from_fn(|i| query.coordinates[i] + sign(i) * step[i]);
            expected(&Query { coordinates, ..query }, f64::from(signs / 8 - 1) * 0.01)
        });
        let variants: Vec<Color> = variants.collect();
        // A cube's corners are stored in the format's own steps.
        let bits = self.image.desc().format.channels().iter().map(|channel| channel.bits).min().unwrap();
        let corners = if self.ty.dimension == Dimension::Cube {
            0.125 / 2f64.powi(bits.min(6) as i32 - 1)
        } else {
            0.0
        };
        (0..4).all(|i| {
            let got = self.number(got[i]);
            variants.iter().any(|color| color[i] <= got + 0.005 + corners)
                && variants.iter().any(|color| color[i] >= got - 0.005 - corners)
        })
    }

    fn check_sampling(&self, dice: &mut Dice) {
        let (rows, call, offset) = (self.inputs(dice), dice.pick(&CALLS), self.offset(dice));
        for (lane, got) in self.call(&rows, call, offset).into_iter().enumerate() {
            let (query, lod) =
                (self.query(&rows[lane][..3], offset, rows[lane][3]), self.expected_lod(&rows, lane, call));
            assert!(
                self.accepts(got, query, |query, nudge| self.sample(query, lod + nudge)),
                "{call:?} {query:?} at {lod} gave {:?}, not {:?}, for {:?} {:?} {:?}",
                got.map(|word| self.number(word)),
                self.sample(&query, lod),
                self.ty,
                self.image,
                self.view
            );
        }
    }
}

#[test]
fn every_format_is_filtered_as_the_specification_says() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for &format in Format::ALL {
        for shape in [SHAPES[0], SHAPES[0], dice.pick(&SHAPES), dice.pick(&SHAPES)] {
            Subject::random(&mut queue, &mut dice, format, shape).check_sampling(&mut dice);
        }
    }
}

#[test]
fn every_shape_is_filtered_as_the_specification_says() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for shape in SHAPES.repeat(12) {
        for format in [Format::Rgba8, Format::Depth24, Format::Rgba16Float] {
            Subject::random(&mut queue, &mut dice, format, shape).check_sampling(&mut dice);
        }
    }
}

#[test]
fn an_atlas_past_16_bit_rows_is_filtered_alike() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    let extent = Extent { width: 2, height: 16, layers: 2048 };
    for format in [Format::Rgba8, Format::R8, Format::R32Float] {
        let mut subject = Subject::sized(&mut queue, &mut dice, format, SHAPES[2], extent);
        subject.view = TextureView::default();
        subject.check_sampling(&mut dice);
    }
}

#[test]
fn a_gather_gives_the_four_texels_in_order() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for shape in [SHAPES[0], SHAPES[1], SHAPES[3], SHAPES[4]].repeat(10) {
        let format = dice.pick(&[Format::Rgba8, Format::Rg16Float, Format::Depth16]);
        let subject = Subject::random(&mut queue, &mut dice, format, shape);
        let (rows, offset, level) =
            (subject.inputs(&mut dice), subject.offset(&mut dice), subject.base_level());
        let component = if subject.ty.shadow { 0 } else { dice.below(4) as u8 };
        let results = subject.run(&rows, |b, texture, inputs| {
            subject.with_lookup(&inputs, offset, |lookup| sampler::gather(b, texture, lookup, component))
        });
        let expected = |query: &Query, _| {
            let [x, y, _] = subject
                .position(level, Filter::Linear, query)
                .map(|position| (position - 0.5).floor() as i64);
            let texels = [[x, y + 1, 0], [x + 1, y + 1, 0], [x + 1, y, 0], [x, y, 0]];
            texels.map(|texel| subject.swizzled(subject.tap(level, texel, query))[usize::from(component)])
        };
        for (row, got) in rows.iter().zip(results) {
            let query = subject.query(&row[..3], offset, row[3]);
            assert!(
                subject.accepts(got, query, expected),
                "{query:?} for {:?} {:?}",
                subject.image,
                subject.view
            );
        }
    }
}

#[test]
fn fetches_and_sizes_count_from_the_base_level_and_read_zeros_outside() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for shape in SHAPES.repeat(4).into_iter().filter(|shape| shape.0 != Dimension::Cube) {
        let format = dice.pick(&[Format::Rgba8, Format::Rgba32Sint, Format::Rgba4]);
        let subject = Subject::random(&mut queue, &mut dice, format, shape);
        let rows =
            [(); 64].map(|()| [(); 4].map(|()| dice.pick(&[-1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 4.0, 1e9])));
        let count = usize::from(subject.ty.coordinates());
        let texels = subject.run(&rows, |b, texture, inputs| {
            let inputs = inputs.map(F32::to_int);
            sampler::fetch(b, texture, &inputs[..count], inputs[3], &[])
        });
        let sizes = subject.run(&rows, |b, texture, inputs| {
            let [x, y, z] = sampler::size(b, texture, inputs[3].to_int());
            [x, y, z, z]
        });
        let axis_of = |i: usize| if i < subject.axes() { i } else { 2 };
        for ((row, texel), got_size) in rows.iter().zip(texels).zip(sizes) {
            let level = (row[3] as i32 as u32).saturating_add(subject.base_level());
            let (size, mut at) = (subject.size(level), [0; 3]);
            (0..count).for_each(|i| at[axis_of(i)] = row[i] as i64);
            let exists = level <= subject.last_level();
            let inside = exists && (0..3).all(|i| (0..size[i]).contains(&at[i]));
            let expected = subject.swizzled(if inside { subject.stored(level, at) } else { [0.0; 4] });
            assert_eq!(texel.map(|word| subject.number(word)), expected, "{row:?} of {:?}", subject.image);
            assert!(
                !exists || (0..count).all(|i| i64::from(got_size[i]) == size[axis_of(i)]),
                "{got_size:?}"
            );
        }
    }
}

#[test]
fn a_queried_level_of_detail_is_within_a_hundredth() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    for shape in SHAPES {
        let mut subject = Subject::random(&mut queue, &mut dice, Format::R8, shape);
        subject.view = TextureView::default();
        subject.view.sampler.mipmap = Some(Filter::Linear);
        let rows = subject.inputs(&mut dice);
        let results = subject.run(&rows, |b, texture, inputs| {
            let [level, lod] = sampler::query_lod(b, texture, &inputs[..3]).map(F32::to_bits);
            [level, lod, lod, lod]
        });
        for (lane, got) in results.into_iter().enumerate() {
            let lod = subject.expected_lod(&rows, lane, Call::Implicit);
            let expected = [lod.clamp(0.0, subject.last_level().into()), lod];
            assert!((0..2).all(|i| (subject.number(got[i]) - expected[i]).abs() < 0.01), "{expected:?}");
        }
    }
}

#[test]
fn anisotropic_filtering_averages_finer_samples_along_the_long_side() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    let extent = Extent { width: 32, height: 32, layers: 1 };
    let mut subject = Subject::sized(&mut queue, &mut dice, Format::Rgba8, SHAPES[0], extent);
    subject.view = TextureView::default();
    subject.view.sampler =
        SamplerState { mipmap: Some(Filter::Linear), max_anisotropy: 4.0, ..Default::default() };
    let mut rows = subject.inputs(&mut dice);
    for (row, length) in rows.iter_mut().zip([2.0, 4.0, 6.0, 16.0].repeat(16)) {
        row[5..].copy_from_slice(&[0.0, 2.0 / 32.0, 0.0, length / 32.0, 0.0, 0.0]);
    }
    for (row, got) in rows.iter().zip(subject.call(&rows, Call::Gradients, [0; 3])) {
        let length = f64::from(row[8]);
        let count = (length * 16.0).min(4.0);
        let expected = |query: &Query, _| {
            let samples = (0..count as u32).map(|i| {
                let mut query = *query;
                query.coordinates[0] += ((f64::from(i) + 0.5) / count - 0.5) * length;
                subject.sample(&query, (length * 32.0 / count).log2())
            });
            samples.fold([0.0; 4], |sum, color| std::array::from_fn(|i| sum[i] + color[i] / count))
        };
        assert!(subject.accepts(got, subject.query(&row[..2], [0; 3], 0.0), expected), "{row:?}");
    }
}

#[test]
fn wild_arguments_read_texels_of_the_image() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    let wild =
        [f32::NAN, -f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 3e38, -3e38, 1e9, -1e-9, 1e-42, 0.0, 1.0];
    for shape in SHAPES.repeat(10) {
        let mut subject = Subject::random(&mut queue, &mut dice, Format::Rgba8, shape);
        subject.view.swizzle = Swizzle::IDENTITY;
        subject.view.sampler.border = [1f32.to_bits(); 4];
        subject.view.sampler.max_anisotropy = dice.pick(&[1.0, 1.0, 16.0]);
        for region in (0..subject.image.desc().levels).map(|level| Region::level(subject.image.desc(), level))
        {
            let layout = PixelLayout::packed(PixelFormat::RGBA8, region.width, region.height);
            queue.upload(&subject.image, region, layout, &[255; 4 << 12]).unwrap();
        }
        let rows = [(); 64].map(|()| [(); 11].map(|()| dice.pick(&wild)));
        let results = subject.call(&rows, dice.pick(&CALLS), subject.offset(&mut dice));
        assert_eq!(results, [[1f32.to_bits(); 4]; 64], "{:?} {:?}", subject.image, subject.view);
    }
}

#[test]
fn an_image_of_another_shape_reads_as_none() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    let mut subject = Subject::random(&mut queue, &mut dice, Format::Rgba8, SHAPES[0]);
    subject.ty.dimension = Dimension::D3;
    let results = subject.call(&subject.inputs(&mut dice), Call::Implicit, [0; 3]);
    assert_eq!(results, [[0, 0, 0, 1f32.to_bits()]; 64]);
}

#[test]
fn an_infinity_without_weight_leaves_a_sample_alone() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    let extent = Extent { width: 2, height: 1, layers: 1 };
    for format in [Format::R16Float, Format::Rgba16Float, Format::R32Float] {
        let mut subject = Subject::sized(&mut queue, &mut dice, format, SHAPES[0], extent);
        subject.view = TextureView::default();
        subject.view.sampler.wrap = [Wrap::ClampToEdge; 3];
        let layout = PixelLayout::packed(PixelFormat::Plain(Components::Red, ComponentType::Float), 2, 1);
        let region = Region::level(subject.image.desc(), 0);
        queue.upload(&subject.image, region, layout, bytemuck::bytes_of(&[f32::INFINITY, 3.0])).unwrap();
        let rows = std::array::from_fn(|lane| [lane as f32 / 32.0; 11]);
        for (lane, got) in subject.call(&rows, Call::Implicit, [0; 3]).into_iter().enumerate() {
            assert_eq!(f32::from_bits(got[0]), if lane < 24 { f32::INFINITY } else { 3.0 }, "{format:?}");
        }
    }
}

#[test]
fn a_sample_at_a_texels_centre_is_the_same_beside_samples_between_texels() {
    let (mut queue, mut dice) = (queue(), Dice::new());
    let extent = Extent { width: 13, height: 9, layers: 1 };
    for &format in Format::ALL {
        let mut subject = Subject::sized(&mut queue, &mut dice, format, SHAPES[0], extent);
        (subject.view, subject.ty.shadow) = (TextureView::default(), false);
        let texel = |lane: usize| [lane % 16 / 4 + lane / 16, lane % 4 + lane / 16];
        let mut rows = [[0.0; 11]; 64];
        for (lane, row) in rows.iter_mut().enumerate() {
            let ([x, y], shift) = (texel(lane), if lane == 63 { 0.7 } else { 0.5 });
            [row[0], row[1]] = [(x as f32 + shift) / 13.0, (y as f32 + 0.5) / 9.0];
        }
        for (lane, got) in subject.call(&rows, Call::Implicit, [0; 3]).into_iter().enumerate().take(63) {
            assert_eq!(got, subject.texels[0][texel(lane)[1] * 13 + texel(lane)[0]], "{format:?}");
        }
    }
}
