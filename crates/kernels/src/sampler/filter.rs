//! Weighted means: of texels, of layers, of levels, and along a line.

use quadrille_ir::{Bool, F32, I32, Var};
use quadrille_types::{Channel, Encoding, Filter, ImageKind};
use smallvec::{SmallVec, smallvec};

use super::level::{Level, LevelIndex};
use super::lod::{Detail, Fraction, Line, Vector};
use super::lookup::{Lod, Lookup, Sampler};
use super::place::{Corner, Mode, Point, weight_of};
use super::steps::STEPS;
use crate::texel::{self, all_ones};

/// One value for each channel of the format. An integer channel's bits pass through unchanged.
type Channels<'b> = SmallVec<[F32<'b>; 4]>;

/// The sum of the four integer weights of a bilinear sample.
const WEIGHT_SUM: i32 = 1 << 14;

/// A filtered lookup, but for its coordinates.
struct Filtering<'a, 'b> {
    sampler: Sampler<'b>,
    lookup: &'a Lookup<'a, 'b>,
    mode: Mode<'b>,
    level: LevelIndex<'b>,
    between_levels: Option<Fraction<'b>>,
}

impl<'b> Sampler<'b> {
    pub(super) fn sample(&self, lookup: &Lookup<'_, 'b>, lod: Lod<'_, 'b>) -> [I32<'b>; 4] {
        let state = &self.state;
        let needs_detail = state.mipmap.is_some() || state.minify != state.magnify || state.anisotropic;
        let detail =
            self.detail(lookup.coordinates, if needs_detail { lod } else { Lod::Explicit(self.b.f32(0.0)) });
        let filtering = Filtering::new(*self, lookup, &detail);
        let channels = match &detail.line {
            Some(line) => filtering.normalise(filtering.along_line(line)),
            None if filtering.may_hit_centres() => filtering.centres_or_bilinear(),
            None => filtering.normalise(filtering.across_levels(lookup.coordinates)),
        };
        let mut texel = [0, 0, 0, texel::one(state.format.is_integer())].map(|word| self.b.u32(word));
        state.format.components().iter().zip(channels).for_each(|(&i, value)| texel[i] = value.to_bits());
        texel
    }
}

impl<'a, 'b> Filtering<'a, 'b> {
    fn new(sampler: Sampler<'b>, lookup: &'a Lookup<'a, 'b>, detail: &Detail<'b>) -> Self {
        let state = &sampler.state;
        let mode = match (state.magnify, state.minify) {
            (Filter::Nearest, Filter::Nearest) => Mode::Nearest,
            (Filter::Nearest, _) => Mode::NearestWhere(sampler.magnifies(detail.lod)),
            (_, Filter::Nearest) => Mode::NearestWhere(!sampler.magnifies(detail.lod)),
            _ => Mode::Linear,
        };
        let (index, between_levels) = sampler.choose_level(detail);
        let level = LevelIndex { index, per_quad: detail.per_quad, next: false };
        Filtering { sampler, lookup, mode, level, between_levels }
    }

    /// Whether [`Channels`] count [`WEIGHT_SUM`] for each step of a channel.
    fn in_integers(&self) -> bool {
        let format = self.sampler.state.format;
        let small = format.channels().iter().all(|channel| channel.bits <= 8);
        let is_paired = !matches!(self.mode, Mode::Nearest) && !self.sampler.state.lacks_border;
        small && format.encoding() == Encoding::Unorm && is_paired
    }

    fn normalise(&self, mut channels: Channels<'b>) -> Channels<'b> {
        if self.in_integers() {
            for (value, channel) in channels.iter_mut().zip(self.sampler.state.format.channels()) {
                *value *= 1.0 / all_ones(channel.bits) as f32 / WEIGHT_SUM as f32;
            }
        }
        channels
    }

    /// Whether the image is one that programs often read a texel to a pixel, with the filter left
    /// on: a render target, a glyph atlas, a video plane.
    fn may_hit_centres(&self) -> bool {
        let state = &self.sampler.state;
        let is_flat = !state.counts_rows_in_layers() && !state.lacks_border;
        let plain = is_flat && state.mipmap.is_none() && state.compare.is_none();
        plain && !matches!(self.mode, Mode::Nearest) && !(0..2).any(|axis| state.reads_border_along(axis))
    }

    /// When every lane is at a texel's centre, that texel alone gives the bilinear result.
    fn centres_or_bilinear(&self) -> Channels<'b> {
        let (sampler, b) = (&self.sampler, self.sampler.b);
        let (level, point) =
            (sampler.base_level(), sampler.point(self.lookup.coordinates, self.lookup.offset));
        let [x, y] = [0, 1].map(|axis| sampler.along(&level, &point, axis, self.mode));
        let place = Corner { x, y, layer_row: None };
        let results = self.variables();
        let set = |channels: Channels<'b>| {
            results.iter().zip(channels).for_each(|(result, value)| result.set(value))
        };
        let between = self.any_active(((x | y) & 0xff).gt(0));
        b.branch(
            between,
            || set(self.normalise(self.in_layer(place))),
            || set(self.channels(&sampler.texel(place))),
        );
        results.iter().map(|result| result.get()).collect()
    }

    /// One for each channel, at zero.
    fn variables(&self) -> SmallVec<[Var<'b, F32<'b>>; 4]> {
        self.sampler.state.format.channels().iter().map(|_| self.sampler.b.var(0.0)).collect()
    }

    fn channels(&self, words: &[I32<'b>]) -> Channels<'b> {
        self.stored(self.sampler.read(words, self.lookup.reference))
    }

    /// The components that the format has channels for.
    fn stored(&self, texel: [I32<'b>; 4]) -> Channels<'b> {
        self.sampler.state.format.components().iter().map(|&i| texel[i].as_float()).collect()
    }

    fn any_active(&self, mask: Bool<'b>) -> Bool<'b> {
        self.lookup.active.map_or(mask, |active| mask & active).any()
    }

    fn along_line(&self, line: &Line<'b>) -> Channels<'b> {
        let b = self.sampler.b;
        let sums = self.variables();
        let (taken, share) = (b.var(0.0), 1.0 / line.samples);
        b.repeat(|| {
            let wanted = taken.get().lt(line.samples);
            b.keep_going(self.any_active(wanted));
            let distance = (taken.get() + 0.5).mul_add(share, -0.5);
            let mut coordinates = Vector::from_slice(self.lookup.coordinates);
            for (coordinate, span) in coordinates.iter_mut().zip(&line.span) {
                *coordinate = span.mul_add(distance, *coordinate);
            }
            for (sum, value) in sums.iter().zip(self.across_levels(&coordinates)) {
                sum.set(wanted.select(sum.get() + value, sum.get()));
            }
            taken.set(taken.get() + 1.0);
        });
        sums.iter().map(|sum| sum.get() / line.samples).collect()
    }

    fn across_levels(&self, coordinates: &[F32<'b>]) -> Channels<'b> {
        let sampler = &self.sampler;
        let point = sampler.point(coordinates, self.lookup.offset);
        let first = self.in_level(&sampler.level(self.level), &point);
        let Some(fraction) = self.between_levels else { return first };
        let results: SmallVec<[_; 4]> = first.iter().map(|&value| sampler.b.var(value)).collect();
        sampler.b.when(self.any_active(fraction.is_positive()), || {
            let second = self.in_level(&sampler.level(LevelIndex { next: true, ..self.level }), &point);
            for (result, value) in results.iter().zip(self.mix(&first, &second, fraction.weight())) {
                result.set(value);
            }
        });
        results.iter().map(|result| result.get()).collect()
    }

    fn in_level(&self, level: &Level<'b>, point: &Point<'_, 'b>) -> Channels<'b> {
        let (sampler, inside) = (&self.sampler, self.within_edges(level, point));
        let Some(weight) = sampler.border_weight(level, point, self.mode) else { return inside };
        let mut border = self.stored(sampler.border(self.lookup.reference));
        if self.in_integers() {
            for (value, channel) in border.iter_mut().zip(sampler.state.format.channels()) {
                *value *= all_ones(channel.bits) as f32 * WEIGHT_SUM as f32;
            }
        }
        let mixed = if let Mode::Nearest = self.mode { inside } else { self.mix(&inside, &border, weight) };
        mixed.iter().zip(border).map(|(&mixed, border)| weight.eq(1.0).select(border, mixed)).collect()
    }

    fn within_edges(&self, level: &Level<'b>, point: &Point<'_, 'b>) -> Channels<'b> {
        let sampler = &self.sampler;
        let along = |axis| sampler.along(level, point, axis, self.mode);
        let (x, y) = (along(0), along(1));
        if sampler.state.lacks_border && !matches!(self.mode, Mode::Nearest) {
            let [a, b, c, d] =
                sampler.four_places(level, point, [x, y]).map(|place| self.channels(&sampler.texel(place)));
            let (lower, upper) = (self.mix(&a, &b, weight_of(x)), self.mix(&c, &d, weight_of(x)));
            return self.mix(&lower, &upper, weight_of(y));
        }
        let in_layer = |layer: Option<I32<'b>>| {
            self.in_layer(Corner { x, y, layer_row: layer.map(|layer| sampler.layer_row(level, layer)) })
        };
        if sampler.state.kind != ImageKind::D3 {
            return in_layer(point.layer);
        }
        let z = along(2);
        let [near, far] = sampler.layers_at(level, z);
        match self.mode {
            Mode::Nearest => in_layer(Some(near)),
            _ => self.mix(&in_layer(Some(near)), &in_layer(Some(far)), weight_of(z)),
        }
    }

    fn in_layer(&self, place: Corner<'b>) -> Channels<'b> {
        let sampler = &self.sampler;
        if let Mode::Nearest = self.mode {
            return self.channels(&sampler.texel(place));
        }
        if self.in_integers() {
            return self.bilinear_in_integers(place);
        }
        let mut texels = sampler.four_texels(place);
        if let [Some(a), Some(b), Some(c), Some(d)] =
            texels.each_ref().map(|words| sampler.compare(words[0], self.lookup.reference))
        {
            return smallvec![share_passing([a, b, c, d], place)];
        }
        let (right, up) = (weight_of(place.x), weight_of(place.y));
        let both = right * up;
        let weights = [(1.0 - right) - (up - both), right - both, up - both, both];
        if sampler.state.format.encoding() == Encoding::Float {
            // Without weight, an infinity must not make the sum NaN, and only -0 adds nothing to -0.
            let format = sampler.state.format;
            let nothing = texel::encode_float(sampler.b, format, [sampler.b.f32(-0.0); 4]);
            for (words, weight) in texels.iter_mut().zip(weights).skip(1) {
                words
                    .iter_mut()
                    .zip(&nothing)
                    .for_each(|(word, &nothing)| *word = weight.gt(0.0).select(*word, nothing));
            }
        }
        let mut sums: Channels = self.channels(&texels[0]).iter().map(|&value| value * weights[0]).collect();
        for (words, weight) in texels.iter().zip(weights).skip(1) {
            sums.iter_mut()
                .zip(self.channels(words))
                .for_each(|(sum, value)| *sum = value.mul_add(weight, *sum));
        }
        sums
    }

    /// Each row is one dot product of a pair of neighbours with a pair of weights.
    fn bilinear_in_integers(&self, place: Corner<'b>) -> Channels<'b> {
        let [lower_weights, upper_weights] = integer_weights(place);
        let [lower, upper] = self.sampler.paired_halves(place);
        let format = self.sampler.state.format;
        let channel = |&Channel { first_bit, bits }: &Channel| {
            let (word, shift) = (first_bit as usize / 16, (first_bit % 16) as i32);
            let alone = |pair: I32<'b>| {
                let low = if shift == 0 { pair } else { pair.ushr16(shift) };
                let topmost = shift as u32 + bits == 16 || format.bytes() == 1;
                if topmost { low } else { low & (all_ones(bits) * 0x1_0001) as i32 }
            };
            (alone(lower[word]).dot16(lower_weights) + alone(upper[word]).dot16(upper_weights)).to_float()
        };
        format.channels().iter().map(channel).collect()
    }

    /// `a` where the weight is 0, whatever `b` holds.
    fn mix(&self, a: &Channels<'b>, b: &Channels<'b>, weight: F32<'b>) -> Channels<'b> {
        let state = &self.sampler.state;
        let pairs = a.iter().zip(b);
        if state.format.encoding() == Encoding::Float && state.compare.is_none() {
            let (rest, unweighted) = (1.0 - weight, weight.eq(0.0));
            pairs.map(|(&a, &b)| unweighted.select(a, b.mul_add(weight, a * rest))).collect()
        } else {
            pairs.map(|(&a, &b)| (b - a).mul_add(weight, a)).collect()
        }
    }
}

/// For the lower row and the upper row, the left texel's weight in the low half and the right
/// texel's in the high half. They sum to [`WEIGHT_SUM`] exactly.
fn integer_weights(place: Corner<'_>) -> [I32<'_>; 2] {
    const STEP: i32 = WEIGHT_SUM / STEPS as i32;
    let across = place.x.shuffle_bytes([0, 4, 0, 4]).mul16(STEP << 16 | -STEP & 0xffff).add16(WEIGHT_SUM);
    let upper = across.mul_round16(place.y.shuffle_bytes([4, 0, 4, 0]).ushr16(1));
    [across.sub16(upper), upper]
}

/// The bilinear weight of the comparisons that pass.
fn share_passing<'b>(passes: [Bool<'b>; 4], place: Corner<'b>) -> F32<'b> {
    let [lower, upper] = integer_weights(place);
    let row = |left: Bool<'b>, right: Bool<'b>| left.select::<I32>(1, 0) | right.select::<I32>(1 << 16, 0);
    let sum = row(passes[0], passes[1]).dot16(lower) + row(passes[2], passes[3]).dot16(upper);
    sum.to_float() * (1.0 / WEIGHT_SUM as f32)
}
