//! The caller's floating-point mode changes no result, and is left as it was.

use std::arch::asm;

use quadrille::{Frame, Renderer};

use crate::{fill, filler};

/// Values of MXCSR, with every exception masked.
const DEFAULT: u32 = 0x1f80;
const ROUND_UP: u32 = DEFAULT | 0x4000;
const FLUSH_AND_ROUND_TO_ZERO: u32 = DEFAULT | 0xe040;

/// Sets the mode of this thread, and returns the old one without its exception flags.
fn swap_mode(mode: u32) -> u32 {
    let mut old = 0u32;
    // SAFETY: both operands are live words. The tests do no float arithmetic of their own in another mode.
    unsafe { asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut old, in(reg) &raw const mode) };
    old & !0x3f
}

/// The bits of a float expression, from a renderer that is made and used in `mode`.
fn bits_in_mode(mode: u32, expression: &str) -> u32 {
    let source = format!(
        "uniform uint zero; out vec4 color;
        float same(float x) {{ return x; }}
        void main() {{
            float hidden = uintBitsToFloat(zero);
            color = vec4(uvec4(floatBitsToUint({expression})) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
        }}"
    );
    swap_mode(mode);
    let mut renderer = Renderer::builder().threads(2).build().unwrap();
    let mut program = filler(&renderer, &source);
    program.set("zero", 0u32).unwrap();
    let frame = Frame::new(&renderer, 256, 128).unwrap();
    renderer.draw(&frame, &fill(&program)).unwrap();
    let pixels = renderer.read(&frame).unwrap();
    assert_eq!(swap_mode(DEFAULT), mode, "the caller's mode was changed");
    let (pixels, _) = pixels.as_chunks::<4>();
    assert!(pixels.iter().all(|pixel| *pixel == pixels[0]), "the threads disagree on {expression}");
    u32::from_le_bytes(pixels[0])
}

#[test]
fn constants_and_kernels_round_to_nearest_and_keep_denormals() {
    // A third is rounded up and 5/6 down, so that each other mode gets one of them wrong.
    let cases = [("1.0 / 3.0", 1f32 / 3.0), ("5.0 / 6.0", 5.0 / 6.0), ("1e-20 * 1e-20", 1e-20 * 1e-20)];
    let literals = [("0.1", 0.1), ("0.7", 0.7)];
    for (text, value) in cases.into_iter().chain(literals) {
        let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
        // Folded by the front end, folded in the IR, and computed by the kernel.
        for expression in [text.into(), format!("same({first}) {rest}"), format!("({first} + hidden) {rest}")]
        {
            for mode in [ROUND_UP, FLUSH_AND_ROUND_TO_ZERO] {
                assert_eq!(
                    bits_in_mode(mode, &expression),
                    value.to_bits(),
                    "{expression} in mode {mode:#x}"
                );
            }
        }
    }
}
