//! Rust values as GLSL sees them.

use std::borrow::Cow;

use quadrille_glsl::hir::Numeric;
use quadrille_glsl::program::BasicType;
use smallvec::SmallVec;

use crate::{ScalarType, Texture, Type};

/// A value for a uniform or a constant attribute.
///
/// | GLSL | Rust |
/// |---|---|
/// | `float`, `int`, `uint`, `bool` | `f32` or `f64`, `i32`, `u32`, `bool` |
/// | `vec3`, `ivec2`, ... | `[f32; 3]`, `[i32; 2]`, ..., or a vector, point or quaternion that converts to `mint` |
/// | `mat4`, `mat2x3`, ... | an array of columns, such as `[[f32; 3]; 2]`, or a matrix that converts to `mint` |
/// | `double`, `dvec3`, `dmat4`, ... | the same with `f64` |
/// | a sampler or an image | [`Texture`] |
/// | an array | an array, slice or `Vec` of those, which may be shorter |
///
/// Any numeric type also takes a slice or `Vec` of its scalars, column by column, and a reference
/// serves as well as a value. glam's types work as they are, with its `mint` feature. For nalgebra's,
/// pass `matrix.as_slice()` or `mint::ColumnMatrix4::from(matrix)`. `Kind` is inferred; it only keeps the
/// implementations apart.
///
/// ```
/// # use quadrille::*;
/// # let mut program = Program::vertex_only(&Renderer::new()?, "uniform mat2 turn; uniform vec2 path[3];
/// #     uniform int step; void main() { gl_Position = vec4(turn * path[step], 0, 1); }")?;
/// program.set("step", 2)?;
/// program.set("turn", [[0.0, 1.0], [-1.0, 0.0]])?;
/// program.set("path", [[0.0, 0.0], [0.5, 0.5]])?;
/// program.set("path[2]", mint::Vector2 { x: 1.0f32, y: 0.0 })?;
/// # Ok::<(), Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value that a shader can take",
    note = "use numbers, arrays of them, textures, or types that implement `mint::IntoMint`"
)]
pub trait Value<Kind>: Flatten<Kind> {}

impl<Kind, T: Flatten<Kind> + ?Sized> Value<Kind> for T {}

pub trait Flatten<Kind> {
    /// Appends the value, which lies inside `depth` arrays.
    fn flatten(&self, depth: usize, into: &mut Flattened);
}

/// A value's scalars or textures in order, and the arrays that they came in.
#[derive(Clone, Debug, Default)]
pub struct Flattened {
    /// `None` for textures, and for an empty array.
    pub(crate) scalar: Option<ScalarType>,
    pub(crate) words: SmallVec<[u32; 16]>,
    /// The same scalars before they were rounded, if they came as `f64`.
    doubles: SmallVec<[f64; 16]>,
    pub(crate) textures: SmallVec<[Texture; 1]>,
    /// The lengths of the arrays, outermost first.
    lengths: SmallVec<[usize; 3]>,
    /// Whether the outermost length is not part of the Rust type.
    is_slice: bool,
    is_ragged: bool,
}

impl Flattened {
    pub(crate) fn new<Kind>(value: &impl Value<Kind>) -> Flattened {
        let mut flattened = Flattened::default();
        value.flatten(0, &mut flattened);
        flattened
    }

    /// Whether it is one value of `ty`, or for an array up to as many as that has.
    pub(crate) fn fits(&self, ty: Type) -> bool {
        let is_vector_size = |size: &usize| *size > 1;
        let element: SmallVec<[usize; 2]> =
            [ty.columns(), ty.rows()].into_iter().filter(is_vector_size).collect();
        let components = ty.columns() * ty.rows();
        let count = match self.lengths[..] {
            ref lengths if *lengths == *element => 1,
            [count, ref rest @ ..] if *rest == *element && ty.array_length.is_some() => count,
            // Longer than any vector, an array can only be meant as a run of scalars.
            [scalars] if (self.is_slice || scalars > 4) && scalars.is_multiple_of(components) => {
                scalars / components
            }
            _ => return false,
        };
        let is_empty_array = count == 0 && ty.array_length.is_some();
        let is_double = ty.scalar() == Some(ScalarType::Double) && !self.doubles.is_empty();
        is_empty_array
            || (!self.is_ragged
                && (self.scalar == ty.scalar() || is_double)
                && (1..=ty.array_length().unwrap_or(1)).contains(&count))
    }

    /// Its words in a uniform that it fits. A double has two, the low one first.
    pub(crate) fn words_of(&self, ty: Type) -> Cow<'_, [u32]> {
        if ty.scalar() != Some(ScalarType::Double) {
            return Cow::Borrowed(&self.words);
        }
        self.doubles.iter().flat_map(|value| [0, 32].map(|shift| (value.to_bits() >> shift) as u32)).collect()
    }

    /// The closest thing to its type in GLSL, for messages.
    pub(crate) fn describe(&self) -> String {
        let Some(scalar) = self.scalar.map(ScalarType::glsl) else {
            return match self.textures.len() {
                0 => "an empty array".into(),
                1 => self.textures[0].describe(),
                count => format!("{count} textures"),
            };
        };
        if self.is_ragged {
            return "slices of different lengths".into();
        }
        let fixed = &self.lengths[usize::from(self.is_slice)..];
        let (numeric, used) = match *fixed {
            [.., columns @ 2..=4, rows @ 2..=4] if self.scalar == Some(ScalarType::Float) => {
                (Numeric::matrix(columns as u8, rows as u8), 2)
            }
            [.., rows @ 2..=4] => (Numeric::vector(scalar, rows as u8), 1),
            _ => (Numeric::vector(scalar, 1), 0),
        };
        let arrays = self.lengths[..self.lengths.len() - used].iter().map(|length| format!("[{length}]"));
        std::iter::once(BasicType::Numeric(numeric).to_string()).chain(arrays).collect()
    }

    fn push(&mut self, scalar: ScalarType, word: u32) {
        self.scalar = Some(scalar);
        self.words.push(word);
    }

    fn push_array<Kind>(&mut self, elements: &[impl Flatten<Kind>], depth: usize) {
        match self.lengths.get(depth) {
            Some(&length) => self.is_ragged |= length != elements.len(),
            None => self.lengths.push(elements.len()),
        }
        for element in elements {
            element.flatten(depth + 1, self);
        }
    }
}

/// The `Kind`s.
mod kind {
    #[derive(Debug)]
    pub struct Plain;
    #[derive(Debug)]
    pub struct Within<Kind>(Kind);
    #[derive(Debug)]
    pub struct Mint;
}

macro_rules! scalars {
    ($($rust:ty => $glsl:ident: $word:expr;)*) => {$(
        impl Flatten<kind::Plain> for $rust {
            fn flatten(&self, _: usize, into: &mut Flattened) {
                into.push(ScalarType::$glsl, $word(*self));
            }
        }
    )*};
}

scalars! {
    f32 => Float: f32::to_bits;
    i32 => Int: i32::cast_unsigned;
    u32 => Uint: std::convert::identity;
    bool => Bool: u32::from;
}

impl Flatten<kind::Plain> for f64 {
    fn flatten(&self, depth: usize, into: &mut Flattened) {
        (*self as f32).flatten(depth, into);
        into.doubles.push(*self);
    }
}

impl Flatten<kind::Plain> for Texture {
    fn flatten(&self, _: usize, into: &mut Flattened) {
        into.textures.push(self.clone());
    }
}

impl<Kind, T: Flatten<Kind> + ?Sized> Flatten<kind::Within<Kind>> for &T {
    fn flatten(&self, depth: usize, into: &mut Flattened) {
        T::flatten(self, depth, into);
    }
}

impl<Kind, T: Flatten<Kind>, const N: usize> Flatten<kind::Within<Kind>> for [T; N] {
    fn flatten(&self, depth: usize, into: &mut Flattened) {
        into.push_array(self, depth);
    }
}

impl<Kind, T: Flatten<Kind>> Flatten<kind::Within<Kind>> for [T] {
    fn flatten(&self, depth: usize, into: &mut Flattened) {
        into.is_slice |= depth == 0;
        into.push_array(self, depth);
    }
}

impl<Kind, T: Flatten<Kind>> Flatten<kind::Within<Kind>> for Vec<T> {
    fn flatten(&self, depth: usize, into: &mut Flattened) {
        self.as_slice().flatten(depth, into);
    }
}

impl<T: mint::IntoMint<MintType: FlattenMint> + Clone> Flatten<kind::Mint> for T {
    fn flatten(&self, depth: usize, into: &mut Flattened) {
        T::into(self.clone()).flatten_mint(depth, into);
    }
}

pub trait FlattenMint {
    fn flatten_mint(self, depth: usize, into: &mut Flattened);
}

macro_rules! mint_types {
    ($($name:ident $(as $columns:ident)? => $array:ty;)*) => {$(
        impl<T: Flatten<kind::Plain> + Clone> FlattenMint for mint::$name<T> {
            fn flatten_mint(self, depth: usize, into: &mut Flattened) {
                let value = self;
                $(let value = mint::$columns::from(value);)?
                let array: $array = value.into();
                array.flatten(depth, into);
            }
        }
    )*};
}

mint_types! {
    Vector2 => [T; 2];
    Vector3 => [T; 3];
    Vector4 => [T; 4];
    Point2 => [T; 2];
    Point3 => [T; 3];
    Quaternion => [T; 4];
    ColumnMatrix2 => [[T; 2]; 2];
    ColumnMatrix2x3 => [[T; 2]; 3];
    ColumnMatrix2x4 => [[T; 2]; 4];
    ColumnMatrix3x2 => [[T; 3]; 2];
    ColumnMatrix3 => [[T; 3]; 3];
    ColumnMatrix3x4 => [[T; 3]; 4];
    ColumnMatrix4x2 => [[T; 4]; 2];
    ColumnMatrix4x3 => [[T; 4]; 3];
    ColumnMatrix4 => [[T; 4]; 4];
    RowMatrix2 as ColumnMatrix2 => [[T; 2]; 2];
    RowMatrix2x3 as ColumnMatrix2x3 => [[T; 2]; 3];
    RowMatrix2x4 as ColumnMatrix2x4 => [[T; 2]; 4];
    RowMatrix3x2 as ColumnMatrix3x2 => [[T; 3]; 2];
    RowMatrix3 as ColumnMatrix3 => [[T; 3]; 3];
    RowMatrix3x4 as ColumnMatrix3x4 => [[T; 3]; 4];
    RowMatrix4x2 as ColumnMatrix4x2 => [[T; 4]; 2];
    RowMatrix4x3 as ColumnMatrix4x3 => [[T; 4]; 3];
    RowMatrix4 as ColumnMatrix4 => [[T; 4]; 4];
}
