//! A scalar sampler in double precision, after "Texture Minification" in OpenGL ES 3.0.

use quadrille_shader::hir::Dimension;
use quadrille_types::{Compare, Encoding, Filter, Swizzle, Wrap};

use super::Subject;

pub type Color = [f64; 4];

/// A lookup's arguments, but for the level of detail.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    /// Three along the axes; on a cube, within the face.
    pub coordinates: [f64; 3],
    pub layer: i64,
    pub offset: [i64; 3],
    pub reference: f64,
}

/// Table 3.21: the face, and the coordinates on it.
pub fn select_face([x, y, z]: [f64; 3]) -> (i64, [f64; 2]) {
    let (face, s, t, major) = if z.abs() >= x.abs() && z.abs() >= y.abs() {
        if z > 0.0 { (4, x, -y, z) } else { (5, -x, -y, z) }
    } else if y.abs() >= x.abs() {
        if y > 0.0 { (2, x, z, y) } else { (3, x, -z, y) }
    } else if x > 0.0 {
        (0, -z, -y, x)
    } else {
        (1, z, -y, x)
    };
    (face, [s, t].map(|c| 0.5 * (c / major.abs() + 1.0)))
}

fn direction_of(face: i64, [s, t]: [f64; 2]) -> [f64; 3] {
    [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]][face as usize]
}

fn mix(a: Color, b: Color, weight: f64) -> Color {
    std::array::from_fn(|i| a[i] * (1.0 - weight) + b[i] * weight)
}

impl Subject {
    pub fn axes(&self) -> usize {
        if self.ty.dimension == Dimension::Cube { 2 } else { self.ty.dimension.coordinates().into() }
    }

    pub fn base_level(&self) -> u32 {
        self.view.base_level.min(self.image.desc().levels - 1)
    }

    pub fn last_level(&self) -> u32 {
        self.view.max_level.clamp(self.base_level(), self.image.desc().levels - 1)
    }

    pub fn size(&self, level: u32) -> [i64; 3] {
        let extent = self.image.desc().level_extent(level);
        [extent.width, extent.height, extent.layers].map(i64::from)
    }

    /// The texels in a coordinate of 1.
    pub fn scale(&self, level: u32) -> [f64; 3] {
        self.size(level).map(|side| if self.ty.dimension == Dimension::Rect { 1.0 } else { side as f64 })
    }

    pub fn number(&self, word: u32) -> f64 {
        match self.image.desc().format.encoding() {
            Encoding::Uint => word.into(),
            Encoding::Sint => (word as i32).into(),
            _ => f32::from_bits(word).into(),
        }
    }

    pub fn stored(&self, level: u32, [x, y, layer]: [i64; 3]) -> Color {
        let [width, height, _] = self.size(level);
        self.texels[level as usize][((layer * height + y) * width + x) as usize].map(|word| self.number(word))
    }

    pub fn swizzled(&self, color: Color) -> Color {
        self.view.swizzle.map(|source| match Swizzle::IDENTITY.iter().position(|&other| other == source) {
            Some(i) => color[i],
            None => f64::from(source == Swizzle::One),
        })
    }

    /// `coordinates` are as a shader gives them.
    pub fn query(&self, coordinates: &[f32], offset: [i64; 3], reference: f32) -> Query {
        let at = |i: usize| coordinates.get(i).copied().map_or(0.0, f64::from);
        let mut query =
            Query { coordinates: [0, 1, 2].map(at), layer: 0, offset, reference: reference.into() };
        if self.ty.dimension == Dimension::Cube {
            let (layer, [s, t]) = select_face(query.coordinates);
            query = Query { coordinates: [s, t, 0.0], layer, offset: [0; 3], ..query };
        } else if self.ty.arrayed {
            query.layer = ((at(self.axes()) + 0.5).floor() as i64).clamp(0, self.size(0)[2] - 1);
        }
        query
    }

    pub fn sample(&self, query: &Query, lod: f64) -> Color {
        let sampler = &self.view.sampler;
        let allowed = |filter| if self.image.desc().format.is_integer() { Filter::Nearest } else { filter };
        let lod = (lod + f64::from(sampler.lod_bias)).clamp(sampler.min_lod.into(), sampler.max_lod.into());
        let (base, last) = (self.base_level(), self.last_level());
        let at = |level: f64| self.filter((base + level as u32).min(last), allowed(sampler.minify), query);
        self.swizzled(match sampler.mipmap.map(allowed) {
            _ if lod <= 0.0 => self.filter(base, allowed(sampler.magnify), query),
            None => at(0.0),
            Some(Filter::Nearest) => at((lod + 0.5).ceil() - 1.0),
            Some(_) => mix(at(lod.floor()), at(lod.floor() + 1.0), lod.fract()),
        })
    }

    /// In texels, and within the edges where the wrap mode is `GL_CLAMP`.
    pub fn position(&self, level: u32, filter: Filter, query: &Query) -> [f64; 3] {
        std::array::from_fn(|i| {
            let position = query.coordinates[i] * self.scale(level)[i] + query.offset[i] as f64;
            let last = self.size(level)[i] as f64 - if filter == Filter::Nearest { 0.5 } else { 0.0 };
            if self.wrap(i) == Wrap::Clamp { position.clamp(0.0, last) } else { position }
        })
    }

    fn filter(&self, level: u32, filter: Filter, query: &Query) -> Color {
        let position = self.position(level, filter, query);
        if filter == Filter::Nearest {
            let mut texel = position.map(|x| x.floor() as i64);
            if self.ty.dimension == Dimension::Cube {
                texel = texel.map(|x| x.clamp(0, self.size(level)[0] - 1));
            }
            return self.tap(level, texel, query);
        }
        let corners = (0..1 << self.axes()).map(|corner: i64| {
            let texel = std::array::from_fn(|i| (position[i] - 0.5).floor() as i64 + (corner >> i & 1));
            let weight: f64 =
                (0..self.axes()).map(|i| 1.0 - (texel[i] as f64 + 0.5 - position[i]).abs()).product();
            self.tap(level, texel, query).map(|component| component * weight)
        });
        corners.fold([0.0; 4], |sum, color| std::array::from_fn(|i| sum[i] + color[i]))
    }

    fn is_seamless(&self) -> bool {
        self.ty.dimension == Dimension::Cube && self.view.sampler.seamless
    }

    /// A face of a cube is never repeated.
    pub fn wrap(&self, axis: usize) -> Wrap {
        match self.view.sampler.wrap[axis] {
            _ if self.is_seamless() => Wrap::ClampToEdge,
            Wrap::Repeat | Wrap::MirroredRepeat | Wrap::MirrorClampToEdge
                if self.ty.dimension == Dimension::Cube =>
            {
                Wrap::ClampToEdge
            }
            wrap => wrap,
        }
    }

    /// The border colour, where the format has the component.
    fn border(&self) -> Color {
        let mut color = [0.0, 0.0, 0.0, 1.0];
        for &i in self.image.desc().format.components() {
            color[i] = self.number(self.view.sampler.border[i]);
        }
        color
    }

    /// One texel after wrapping and comparing.
    pub fn tap(&self, level: u32, texel: [i64; 3], query: &Query) -> Color {
        let outside = |i: usize| {
            matches!(self.wrap(i), Wrap::ClampToBorder | Wrap::Clamp)
                && !(0..self.size(level)[i]).contains(&texel[i])
        };
        let mut color = if (0..self.axes()).any(outside) {
            self.border()
        } else if self.is_seamless() {
            self.cube_texel(level, texel[0], texel[1], query.layer)
        } else {
            let wrapped = std::array::from_fn(|i| {
                let (x, size) = (texel[i], self.size(level)[i]);
                match self.wrap(i) {
                    _ if i >= self.axes() => [0, 0, query.layer][i],
                    Wrap::Repeat => x.rem_euclid(size),
                    Wrap::MirroredRepeat => x.rem_euclid(2 * size).min(2 * size - 1 - x.rem_euclid(2 * size)),
                    Wrap::MirrorClampToEdge => x.max(-1 - x).min(size - 1),
                    _ => x.clamp(0, size - 1),
                }
            });
            self.stored(level, wrapped)
        };
        if let Some(compare) = self.view.sampler.compare.filter(|_| self.ty.shadow) {
            use Compare::*;
            let passing = match query.reference.total_cmp(&color[0]) {
                std::cmp::Ordering::Less => [Less, LessEqual, NotEqual, Always],
                std::cmp::Ordering::Equal => [Equal, LessEqual, GreaterEqual, Always],
                std::cmp::Ordering::Greater => [Greater, GreaterEqual, NotEqual, Always],
            };
            color[0] = passing.contains(&compare).into();
        }
        color
    }

    fn cube_texel(&self, level: u32, x: i64, y: i64, face: i64) -> Color {
        let side = self.size(level)[0];
        let [inner_x, inner_y] = [x, y].map(|c| c.clamp(0, side - 1));
        if x != inner_x && y != inner_y {
            let [a, b, c] = [(inner_x, inner_y), (x, inner_y), (inner_x, y)]
                .map(|(x, y)| self.cube_texel(level, x, y, face));
            return std::array::from_fn(|i| (a[i] + b[i] + c[i]) / 3.0);
        }
        // Just past the edge lies the adjacent face's outermost texel.
        let on_face = [x, y].map(|c| ((2 * c + 1) as f64 / side as f64 - 1.0).clamp(-1.0001, 1.0001));
        let (face, coordinates) = select_face(direction_of(face, on_face));
        let [x, y] = coordinates.map(|c| (c * side as f64) as i64);
        self.stored(level, [x, y, face])
    }

    /// The level of detail for the derivatives of a shader's coordinates.
    pub fn lod(&self, coordinates: &[f32], slopes: [[f64; 3]; 2]) -> f64 {
        let scale = self.scale(self.base_level());
        let length = |mut slope: [f64; 3]| {
            if self.ty.dimension == Dimension::Cube {
                const STEP: f64 = 1e-7;
                let at = |step: f64| {
                    select_face(std::array::from_fn(|i| f64::from(coordinates[i]) + slope[i] * step)).1
                };
                slope = [(at(STEP)[0] - at(0.0)[0]) / STEP, (at(STEP)[1] - at(0.0)[1]) / STEP, 0.0];
            }
            (0..self.axes()).map(|i| (slope[i] * scale[i]).powi(2)).sum::<f64>().sqrt()
        };
        length(slopes[0]).max(length(slopes[1])).log2()
    }
}
