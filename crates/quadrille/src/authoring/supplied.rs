//! The uniforms that tell a shader the size of the frame and the time.

use crate::{Program, Result, ScalarType, Type};

/// When a picture is taken. Nothing else differs between the frames of a film.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// In seconds.
    pub time: f64,
    /// The number of the frame.
    pub frame: f64,
    /// Frames a second.
    pub rate: f64,
}

impl Moment {
    /// So many frames after a time.
    pub fn new(time: f64, frames: f64, rate: f64) -> Moment {
        Moment { time: time + frames / rate, frame: (time * rate).round() + frames, rate }
    }

    /// The value of a uniform with this [role](super::uniform_role), in a frame of some size.
    pub fn value(self, role: &str, [width, height]: [u32; 2]) -> Option<[f64; 4]> {
        let scalar = match role {
            "resolution" => return Some([width.into(), height.into(), 1.0, 0.0]),
            // A fixed day, so that a picture does not depend on when it is drawn.
            "date" => return Some([2000.0, 0.0, 1.0, self.time]),
            "time" | "channeltime" => self.time,
            "timedelta" => 1.0 / self.rate,
            "frame" => self.frame,
            "framerate" => self.rate,
            "samplerate" => 44100.0,
            _ => return None,
        };
        Some([scalar; 4])
    }
}

/// Sets a uniform of any numeric type.
pub fn set_numbers(program: &mut Program, name: &str, ty: Type, numbers: &[f64]) -> Result<()> {
    let numbers = numbers.iter();
    match ty.scalar() {
        Some(ScalarType::Int) => program.set(name, numbers.map(|&n| n as i32).collect::<Vec<_>>()),
        Some(ScalarType::Uint) => program.set(name, numbers.map(|&n| n as u32).collect::<Vec<_>>()),
        Some(ScalarType::Bool) => program.set(name, numbers.map(|&n| n != 0.0).collect::<Vec<_>>()),
        _ => program.set(name, numbers.as_slice()),
    }
}
