//! The advanced blend equations (OpenGL ES 3.2, tables 15.3 and 15.4).

use quadrille_ir::F32;
use quadrille_types::AdvancedBlend;

type Rgb<'b> = [F32<'b>; 3];

/// The colours and the result are premultiplied.
pub fn blend<'b>(mode: AdvancedBlend, source: [F32<'b>; 4], destination: [F32<'b>; 4]) -> [F32<'b>; 4] {
    let (s, d) = (straight(source), straight(destination));
    // The shares of the pixel that both cover, and that only the source or only the destination does.
    let both = source[3] * destination[3];
    let (only_source, only_destination) = (source[3] - both, destination[3] - both);
    let mixed = mix(mode, s, d);
    let [red, green, blue] =
        [0, 1, 2].map(|i| mixed[i].mul_add(both, s[i].mul_add(only_source, d[i] * only_destination)));
    [red, green, blue, source[3] + only_destination]
}

/// A component that equals its alpha is exactly 1, which dodging and burning test for.
fn straight([red, green, blue, alpha]: [F32<'_>; 4]) -> Rgb<'_> {
    [red, green, blue].map(|component| alpha.eq(0.0).select(0.0, component / alpha))
}

fn mix<'b>(mode: AdvancedBlend, source: Rgb<'b>, destination: Rgb<'b>) -> Rgb<'b> {
    let each = |f: fn(F32<'b>, F32<'b>) -> F32<'b>| [0, 1, 2].map(|i| f(source[i], destination[i]));
    match mode {
        AdvancedBlend::Multiply => each(|s, d| s * d),
        AdvancedBlend::Screen => each(|s, d| s + d - s * d),
        AdvancedBlend::Overlay => each(|s, d| hard_light(d, s)),
        AdvancedBlend::Darken => each(|s, d| s.min(d)),
        AdvancedBlend::Lighten => each(|s, d| s.max(d)),
        AdvancedBlend::ColorDodge => {
            each(|s, d| d.le(0.0).select(0.0, s.ge(1.0).select::<F32>(1.0, (d / (1.0 - s)).min(1.0))))
        }
        AdvancedBlend::ColorBurn => {
            each(|s, d| d.ge(1.0).select(1.0, s.le(0.0).select::<F32>(0.0, 1.0 - ((1.0 - d) / s).min(1.0))))
        }
        AdvancedBlend::HardLight => each(hard_light),
        AdvancedBlend::SoftLight => each(soft_light),
        AdvancedBlend::Difference => each(|s, d| (d - s).abs()),
        AdvancedBlend::Exclusion => each(|s, d| s + d - 2.0 * s * d),
        AdvancedBlend::Hue => with_luminosity(with_saturation(source, destination), destination),
        AdvancedBlend::Saturation => with_luminosity(with_saturation(destination, source), destination),
        AdvancedBlend::Color => with_luminosity(source, destination),
        AdvancedBlend::Luminosity => with_luminosity(destination, source),
    }
}

fn hard_light<'b>(s: F32<'b>, d: F32<'b>) -> F32<'b> {
    s.le(0.5).select(2.0 * s * d, 1.0 - 2.0 * (1.0 - s) * (1.0 - d))
}

fn soft_light<'b>(s: F32<'b>, d: F32<'b>) -> F32<'b> {
    let lightening: F32 = d.le(0.25).select(d * ((16.0 * d - 12.0) * d + 3.0), d.sqrt() - d);
    (2.0 * s - 1.0).mul_add(s.le(0.5).select::<F32>(d * (1.0 - d), lightening), d)
}

fn least_and_greatest([red, green, blue]: Rgb<'_>) -> (F32<'_>, F32<'_>) {
    (red.min(green).min(blue), red.max(green).max(blue))
}

fn luminosity([red, green, blue]: Rgb<'_>) -> F32<'_> {
    blue.mul_add(0.11, green.mul_add(0.59, red * 0.30))
}

/// `color` with the saturation of `other`.
fn with_saturation<'b>(color: Rgb<'b>, other: Rgb<'b>) -> Rgb<'b> {
    let ((least, greatest), (other_least, other_greatest)) =
        (least_and_greatest(color), least_and_greatest(other));
    let scale: F32 = greatest.gt(least).select((other_greatest - other_least) / (greatest - least), 0.0);
    color.map(|component| (component - least) * scale)
}

/// `color` with the luminosity of `other`, and drawn towards grey as far as it takes to stay within 0..=1.
fn with_luminosity<'b>(color: Rgb<'b>, other: Rgb<'b>) -> Rgb<'b> {
    let grey = luminosity(other);
    let color = color.map(|component| component + (grey - luminosity(color)));
    let (least, greatest) = least_and_greatest(color);
    let above_zero: F32 = (least.lt(0.0) & least.lt(grey)).select(grey / (grey - least), 1.0);
    let below_one: F32 = (greatest.gt(1.0) & greatest.gt(grey)).select((1.0 - grey) / (greatest - grey), 1.0);
    color.map(|component| (component - grey).mul_add(above_zero * below_one, grey))
}
