//! The kernel that makes a row of a volume's mipmap from two rows of each of two layers.

use quadrille_ir::{Builder, F32, Function, I32, Memory, Ptr, optimise};
use quadrille_types::{Backend, Format};

use super::groups::{self, Assembly, group_of, locate};
use crate::texel::{decode_channel, encode_channel};

#[repr(C)]
pub struct VolumeArgs {
    /// The lower and the upper row of the nearer layer, and then of the farther. Each has twice the texels.
    pub rows: [*const u8; 4],
    pub out: *mut u8,
    /// Of `out`: whole steps.
    pub bytes: u32,
}

/// The bytes that [`volume_kernel`] writes in a step.
pub fn volume_step(format: Format, backend: Backend) -> usize {
    backend.register_lanes() as usize * group_of(format.bytes()) * format.bytes()
}

/// `format` holds colours that are not integers, and has no shared exponent.
pub fn volume_kernel(format: Format, backend: Backend) -> Function {
    let b = Builder::new(backend.register_lanes());
    let (bytes, group, encoding) = (format.bytes(), group_of(format.bytes()), format.encoding());
    let argument = |offset: usize| (b.args() + offset).load::<Ptr>(Memory::Fixed);
    let done = b.var(0);
    b.repeat(|| {
        b.keep_going(
            done.get().lt((b.args() + std::mem::offset_of!(VolumeArgs, bytes)).load::<I32>(Memory::Fixed)),
        );
        let rows = [0, 1, 2, 3]
            .map(|row| groups::load(argument(row * size_of::<usize>()) + done.get() * 2, group * bytes / 2));
        let mut out = Assembly::new(group * bytes / 4);
        for (texel, (&component, &channel)) in (0..group).flat_map(|texel| {
            format.components().iter().zip(format.channels()).map(move |both| (texel, both))
        }) {
            let value = |row: usize, column: usize| {
                let (word, channel) = locate(channel, bytes, 2 * texel + column);
                decode_channel(encoding, component, channel, rows[row][word]).as_float()
            };
            // In the order of the general filter: rows, columns, layers.
            let layer = |first: usize| {
                mean([0, 1].map(|column| mean([value(first, column), value(first + 1, column)])))
            };
            let (word, place) = locate(channel, bytes, texel);
            out.add(
                word,
                place.first_bit,
                encode_channel(encoding, component, channel.bits, mean([layer(0), layer(2)]).to_bits()),
            );
        }
        out.store(argument(std::mem::offset_of!(VolumeArgs, out)) + done.get());
        done.set(done.get() + volume_step(format, backend) as i32);
    });
    optimise(b.finish())
}

fn mean([a, b]: [F32<'_>; 2]) -> F32<'_> {
    a * 0.5 + b * 0.5
}
