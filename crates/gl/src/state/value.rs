//! Values of state, and their conversion to the type that a query asks for (ES 3.0, section 6.1.2).

use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Integer(i64),
    Float(f32),
    Double(f64),
    /// A colour or a depth: as an integer, 1 is the greatest.
    Normalized(f32),
    /// A set of bits, which keeps its pattern as a signed integer.
    Mask(u32),
}

/// The answer to a query.
#[derive(Default)]
pub struct Values(pub SmallVec<[Value; 4]>);

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::Integer(value as i64)
            }
        }
    )*};
}

integers!(bool u8 i32 u32 i64 usize);

impl From<f32> for Value {
    fn from(value: f32) -> Self {
        Self::Float(value)
    }
}

impl<T: Into<Value>> From<T> for Values {
    fn from(value: T) -> Self {
        [value].into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Values {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().map(Into::into).collect())
    }
}

impl Values {
    pub fn of<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Self {
        values.into_iter().collect()
    }
}

impl Value {
    pub fn get<T: FromValue>(self) -> T {
        T::from_value(self)
    }
}

/// A type that queries answer in.
pub trait FromValue {
    fn from_value(value: Value) -> Self;
}

impl FromValue for i64 {
    fn from_value(value: Value) -> Self {
        match value {
            Value::Integer(integer) => integer,
            Value::Mask(bits) => bits.into(),
            Value::Float(float) => float.round() as i64,
            Value::Double(double) => double.round() as i64,
            Value::Normalized(float) => {
                (f64::from(float.clamp(-1.0, 1.0)) * f64::from(i32::MAX)).round() as i64
            }
        }
    }
}

impl FromValue for i32 {
    fn from_value(value: Value) -> Self {
        match value {
            Value::Mask(bits) => bits as i32,
            _ => value.get::<i64>().clamp(i32::MIN.into(), i32::MAX.into()) as i32,
        }
    }
}

impl FromValue for u32 {
    fn from_value(value: Value) -> Self {
        value.get::<i64>().clamp(0, u32::MAX.into()) as u32
    }
}

impl FromValue for f32 {
    fn from_value(value: Value) -> Self {
        match value {
            Value::Float(float) | Value::Normalized(float) => float,
            Value::Double(double) => double as f32,
            Value::Integer(_) | Value::Mask(_) => value.get::<i64>() as f32,
        }
    }
}

impl FromValue for u64 {
    fn from_value(value: Value) -> Self {
        value.get::<i64>().max(0) as u64
    }
}

impl FromValue for f64 {
    fn from_value(value: Value) -> Self {
        match value {
            Value::Float(float) | Value::Normalized(float) => float.into(),
            Value::Double(double) => double,
            Value::Integer(_) | Value::Mask(_) => value.get::<i64>() as f64,
        }
    }
}

/// `GLboolean`.
impl FromValue for u8 {
    fn from_value(value: Value) -> Self {
        (value.get::<f32>() != 0.0).into()
    }
}
