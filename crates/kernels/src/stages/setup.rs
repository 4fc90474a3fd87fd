//! The set-up kernel: culls a register of triangles at a time, then makes the survivors' records.

use quadrille_ir::{Bool, Builder, F32, I32, Memory, Ptr};
use quadrille_types::limits::SUBPIXEL_BITS;
use quadrille_types::tile;

use super::abi::{NEEDS_CLIPPING, NOT_SET_UP, Record, SMALL_EXTENT, SUBPIXELS, SetupArgs};
use super::access::{
    field, fixed, fixed_words, for_each_step, lane_index, load_structures, store_structures,
};

const SHIFT: i32 = SUBPIXEL_BITS as i32;

type Point<'b> = [I32<'b>; 2];

pub fn build(b: &Builder) {
    let args = b.args();
    let triangles: Ptr = fixed(field!(args, SetupArgs, triangles));
    let survivors: Ptr = fixed(field!(args, SetupArgs, survivors));
    let kept = b.var(0);
    for_each_step(field!(args, SetupArgs, count).load(Memory::Changing), |first, live| {
        let [i, j, k, _] = load_structures(triangles + first * 12, 12);
        let survives = live & may_cover(args, live, [k, i, j]);
        (survivors + (kept.get() << 2)).store_compressed(first + lane_index(b), survives);
        kept.set(kept.get() + survives.mask_bits(0).count_ones());
    });
    field!(args, SetupArgs, count).store(kept.get());
    for_each_step(kept.get(), |first, live| {
        let triangle = live.select::<I32>((survivors + (first << 2)).load_lanes::<I32>(Memory::Changing), 0);
        let [i, j, k, _] = triangles.gather_words(triangle * 12, Memory::Fixed);
        set_up(args, first, [k, i, j]);
    });
}

/// What a triangle's corners alone decide. Only `needs_clipping` means anything unless it is small.
struct Outline<'b> {
    needs_clipping: Bool<'b>,
    small: Bool<'b>,
    /// Twice the area; negative if the corners run clockwise.
    area: I32<'b>,
    /// The first and the last pixel with a sample in the bounding box; true for large ones too.
    pixels: [Point<'b>; 2],
    /// The same, within the state's bounds.
    visible: [Point<'b>; 2],
}

impl<'b> Outline<'b> {
    fn new(args: Ptr<'b>, [p, q, r]: [Point<'b>; 3]) -> Self {
        let low = [0, 1].map(|i| p[i].min(q[i]).min(r[i]));
        let high = [0, 1].map(|i| p[i].max(q[i]).max(r[i]));
        let needs_clipping = low[0].eq(NEEDS_CLIPPING);
        let reach: I32 = fixed(field!(args, SetupArgs, state.sample_reach));
        let bounds: [I32; 4] = fixed_words(field!(args, SetupArgs, state.bounds));
        let first = low.map(|low| (low + (SUBPIXELS - 1 - reach)).sshr(SHIFT));
        // The fill rule leaves out a sample exactly on the right or the upper side.
        let last = high.map(|high| (high + (reach - 1)).sshr(SHIFT));
        Outline {
            needs_clipping,
            small: (high[0] - low[0]).max(high[1] - low[1]).lt(SMALL_EXTENT).and_not(needs_clipping),
            area: (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1]),
            pixels: [first, last],
            visible: [[0, 1].map(|i| first[i].max(bounds[i])), [0, 1].map(|i| last[i].min(bounds[2 + i]))],
        }
    }
}

/// `a * x + b * y + c` in subpixels from an origin: positive inside the triangle.
#[derive(Clone, Copy)]
struct Edge<'b> {
    a: I32<'b>,
    b: I32<'b>,
    c: I32<'b>,
}

/// The edge opposite each corner of a small triangle, from the pixel `origin` in its bounding box.
fn edges<'b>(corners: [Point<'b>; 3], origin: Point<'b>, area: I32<'b>) -> [Edge<'b>; 3] {
    let corners = corners.map(|corner| [0, 1].map(|i| corner[i] - (origin[i] << SHIFT)));
    let sign = area.sshr(31);
    std::array::from_fn(|opposite| {
        let (from, to) = (corners[(opposite + 1) % 3], corners[(opposite + 2) % 3]);
        let [a, b] = [from[1] - to[1], to[0] - from[0]].map(|slope| (slope ^ sign) - sign);
        Edge { a, b, c: -(a * from[0] + b * from[1]) }
    })
}

fn may_cover<'b>(args: Ptr<'b>, live: Bool<'b>, vertices: [I32<'b>; 3]) -> Bool<'b> {
    let b = args.builder();
    let window: Ptr = fixed(field!(args, SetupArgs, window));
    let corners: [Point; 3] = vertices.map(|vertex| window.gather_words(vertex << 4, Memory::Fixed));
    let outline = Outline::new(args, corners);
    let [anticlockwise, clockwise] =
        fixed_words::<I32, 2>(field!(args, SetupArgs, state.keep)).map(|keep| keep.ne(0));
    let faces = (outline.area.gt(0) & anticlockwise) | (outline.area.lt(0) & clockwise);
    let [first, last] = outline.visible;
    let survives = b.var(first[0].le(last[0]) & first[1].le(last[1]) & (faces | !outline.small));

    // In a dense mesh many triangles fall between the pixels.
    let one_sample = fixed::<I32>(field!(args, SetupArgs, state.sample_reach)).eq(0);
    let tiny = (last[0] - first[0]).max(last[1] - first[1]).lt(2) & outline.small & one_sample;
    b.when((tiny & survives.get() & live).any(), || {
        let hits = touches_two_by_two(edges(corners, first, outline.area));
        survives.set(survives.get() & (hits | !tiny));
    });
    b.when((outline.needs_clipping & live).any(), || {
        let [p, q, r] = corners.map(|[x, y]| x.eq(NEEDS_CLIPPING).select::<I32>(y, 0));
        survives.set(outline.needs_clipping.select::<Bool>((p & q & r).eq(0), survives.get()));
    });
    survives.get()
}

/// Whether a triangle, its edges included, holds the origin or a neighbour to the right or above.
fn touches_two_by_two(edges: [Edge<'_>; 3]) -> Bool<'_> {
    let [p, q, r] = edges.map(|Edge { a, b, c }| {
        let (right, up) = (c + (a << SHIFT), b << SHIFT);
        [c, right, c + up, right + up]
    });
    let [w, x, y, z] = std::array::from_fn(|pixel| p[pixel] | q[pixel] | r[pixel]);
    (w & x & y & z).ge(0)
}

fn set_up<'b>(args: Ptr<'b>, first: I32<'b>, vertices: [I32<'b>; 3]) {
    let b = args.builder();
    let window: Ptr = fixed(field!(args, SetupArgs, window));
    let loaded: [[I32; 4]; 3] = vertices.map(|vertex| window.gather_words(vertex << 4, Memory::Fixed));
    let corners = loaded.map(|[x, y, ..]| [x, y]);
    let outline = Outline::new(args, corners);
    let origin = outline.pixels[0];
    let edges = edges(corners, origin, outline.area);

    // Each vertex's weight on the screen is its opposite edge over the area.
    let inverse_area = 1.0 / outline.area.to_float().abs();
    let per_pixel = inverse_area * SUBPIXELS as f32;
    let [second, third] = [edges[1], edges[2]].map(|Edge { a, b, c }| {
        [a.to_float() * per_pixel, b.to_float() * per_pixel, c.to_float() * inverse_area]
    });
    let plane = |[p, q, r]: [F32<'b>; 3]| {
        let slope = |i: usize| third[i].mul_add(r - p, second[i] * (q - p));
        [slope(0), slope(1), slope(2) + p]
    };
    let (z, inverse_w) = (loaded.map(|words| words[2].as_float()), loaded.map(|words| words[3].as_float()));
    let mut depth = plane(z);
    depth[2] += depth_bias(args, depth, z);
    let weights = [second.map(|x| x * inverse_w[1]), third.map(|x| x * inverse_w[2]), plane(inverse_w)];

    let [anticlockwise, clockwise] = fixed_words::<I32, 2>(field!(args, SetupArgs, state.facing));
    let mut flags = outline.area.lt(0).select::<I32>(clockwise, anticlockwise);
    let mut words = Vec::with_capacity(32);
    for (Edge { a, b, c }, byte) in edges.into_iter().zip(0..) {
        // The fill rule: a sample on an edge is inside if the edge is on the left, or level and below.
        let c = c + ((a << 16) + b).sshr(31);
        words.extend([a, b, c.sshr(SHIFT)]);
        flags |= (c & (SUBPIXELS - 1)) << (8 * byte);
    }
    words.extend(depth.map(F32::to_bits));
    words.extend(outline.visible.map(|[x, y]| x | (y << 16)));
    words.extend([flags, (origin[0] & 0xffff) | (origin[1] << 16)]);
    words.extend(weights.as_flattened().iter().map(|weight| weight.to_bits()));
    words.push(b.i32(0));
    words.extend(vertices.into_iter().flat_map(|vertex| varyings_address(args, vertex)));
    let records = fixed::<Ptr>(field!(args, SetupArgs, records)) + first * size_of::<Record>() as i32;
    store_structures(records, size_of::<Record>(), &words);

    let [[x0, y0], [x1, y1]] = outline.visible.map(|pixel| pixel.map(|x| x >> tile::SIZE.ilog2() as i32));
    let tiles = outline.small.select::<I32>(b.pack_bytes([x0, y0, x1, y1]), i32::from_le_bytes(NOT_SET_UP));
    (fixed::<Ptr>(field!(args, SetupArgs, tiles)) + (first << 2)).store_lanes(tiles, None);
}

fn depth_bias<'b>(args: Ptr<'b>, plane: [F32<'b>; 3], z: [F32<'b>; 3]) -> F32<'b> {
    let [slope, constant, relative] = fixed_words::<F32, 3>(field!(args, SetupArgs, state.bias_slope));
    let magnitude = (z[0].max(z[1]).max(z[2]).to_bits() & 0x7f80_0000).as_float();
    let bias = plane[0].abs().max(plane[1].abs()).mul_add(slope, magnitude.mul_add(relative, constant));
    let [least, greatest] = fixed_words::<F32, 2>(field!(args, SetupArgs, state.bias_bounds));
    bias.lt(least).select(least, bias.gt(greatest).select::<F32>(greatest, bias))
}

/// The low and the high word.
fn varyings_address<'b>(args: Ptr<'b>, vertex: I32<'b>) -> [I32<'b>; 2] {
    let [low, high] = fixed_words::<I32, 2>(field!(args, SetupArgs, varyings));
    let sum = low + vertex * fixed::<I32>(field!(args, SetupArgs, varying_bytes));
    [sum, sum.ult(low).select::<I32>(high + 1, high)]
}
