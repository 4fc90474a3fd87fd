//! The operands of the texture functions reach the sampler, those of desktop GLSL too.

use quadrille_types::{Compare, Extent, Filter, Format, ImageDesc, ImageKind, RowLayout, TextureView};

use crate::harness::Job;
use crate::snippet::{check_job_floats, job};

/// Binds an 8x8 image of two levels to every sampler. Its texel at `(x, y)` holds
/// `x + 10 * y + 100 * level + 1000 * slot`, over 128 for a shadow sampler.
fn bind(job: &mut Job) {
    for (slot, sampler) in job.program.samplers.iter().enumerate() {
        let (format, scale) =
            if sampler.ty.shadow { (Format::Depth32Float, 128.0) } else { (Format::R32Float, 1.0) };
        let height = if sampler.ty.dimension.coordinates() == 1 { 1 } else { 8 };
        let extent = Extent { width: 8, height, layers: 1 };
        let desc = ImageDesc { kind: ImageKind::D2, format, extent, levels: 2, samples: 1 };
        let layout = RowLayout::new(&desc);
        let mut texels = vec![0; layout.bytes / 4];
        for (level, place) in layout.levels[..2].iter().enumerate() {
            let size = desc.level_extent(level as u32);
            for (x, y) in
                (0..size.width as usize).flat_map(|x| (0..size.height as usize).map(move |y| (x, y)))
            {
                let value = (x + 10 * y + 100 * level + 1000 * slot) as f32 / scale;
                texels[(place.offset + y * place.row_pitch) / 4 + x] = value.to_bits();
            }
        }
        let mut view = TextureView::default();
        (view.sampler.magnify, view.sampler.minify) = (Filter::Nearest, Filter::Nearest);
        view.sampler.mipmap = Some(Filter::Nearest);
        view.sampler.compare = sampler.ty.shadow.then_some(Compare::Less);
        job.textures.push((desc, view, texels));
    }
}

/// `p` is the centre of texel (2, 3).
#[track_caller]
fn check(globals: &str, body: &str, expected: impl Fn(f32) -> [f32; 4]) {
    let mut job = job("400", "vec4", globals, &format!("vec2 p = vec2(2.5, 3.5) / 8; {body}"));
    bind(&mut job);
    check_job_floats(&job, expected);
}

const FLAT: &str = "uniform sampler2D s;";

#[test]
fn levels_offsets_and_projection() {
    let body = "o = vec4(textureOffset(s, p, ivec2(1, -2)).x, textureProjLod(s, vec3(p * 2, 2), 1).x,
        textureGrad(s, p, vec2(0.25, 0), vec2(0)).x, texelFetchOffset(s, textureSize(s, 1) - 2, 1, ivec2(1, 0)).x);";
    check(FLAT, body, |_| [13.0, 111.0, 111.0, 123.0]);
    check(FLAT, "o = textureQueryLod(s, vec2(id & 1, 0) * 0.25).xyxy;", |_| [1.0; 4]);
}

#[test]
fn gathers() {
    check(FLAT, "o = textureGather(s, p + 0.05);", |_| [42.0, 43.0, 33.0, 32.0]);
    check(FLAT, "o = textureGatherOffset(s, p + 0.05, ivec2(one, -one));", |_| [33.0, 34.0, 24.0, 23.0]);
    let offsets = "ivec2[](ivec2(0), ivec2(1, 0), ivec2(0, 2), ivec2(-1))";
    check(FLAT, &format!("o = textureGatherOffsets(s, p + 0.05, {offsets});"), |_| [32.0, 33.0, 52.0, 21.0]);
    check(FLAT, "o = textureGather(s, p, 3);", |_| [1.0; 4]);
}

#[test]
fn lines_and_rectangles() {
    let body = "o = vec4(texture(s, p.x).x, textureProj(s, vec2(p.y * 3, 3)).x, texelFetch(s, 3, 1).x, textureSize(s, 0));";
    check("uniform sampler1D s;", body, |_| [2.0, 3.0, 103.0, 8.0]);
    let body = "o = vec4(texture(s, p * 8).x, texelFetch(s, ivec2(5, 6)).x, textureSize(s));";
    check("uniform sampler2DRect s;", body, |_| [32.0, 65.0, 8.0, 8.0]);
}

#[test]
fn comparisons() {
    let body = "float depth = (32 + x) / 128;
        o = vec4(texture(s, vec3(p, depth)), textureProj(s, vec4(p, depth, 1) * 2), textureGather(s, p + 0.05, depth).zw);";
    check("uniform sampler2DShadow s;", body, |x| [x < 0.0, x < 0.0, x < 1.0, x < 0.0].map(f32::from));
    let source = "#version 120\nuniform sampler2DShadow s;
        void main() { gl_FragColor = shadow2D(s, vec3(2.5, 3.5, 2.0 + gl_FragCoord.y / 16.0) / 8.0); }";
    let mut job = Job::fragment(source).unwrap();
    bind(&mut job);
    // The swizzle spreads the result, as the depth texture mode says. This one is the identity.
    check_job_floats(&job, |x| [x < 0.0, false, false, true].map(f32::from));
}

#[test]
fn each_lane_can_choose_its_sampler() {
    let globals = "struct S { float bias; sampler2D t[2]; }; uniform S s[2];
        float look(S one, int i, vec2 p) { return texture(one.t[i], p, one.bias).x; }";
    check(globals, "o = vec4(look(s[id & 1], id >> 1 & 1, p));", |x| {
        [32.0 + [0.0, 2000.0, 1000.0, 3000.0][(x * 4.0 + 32.0) as usize % 4]; 4]
    });
}
