//! What running a kernel on this CPU cannot show: that it suits other CPUs.

use std::sync::LazyLock;

use cranelift_codegen::isa;
use iced_x86::{CpuidFeature, Decoder, DecoderOptions, Mnemonic};
use quadrille_ir::Function;
use quadrille_types::Backend;

use crate::clif::Target;
use crate::{Listing, x86};

pub static AARCH64: LazyLock<Target> =
    LazyLock::new(|| Target::new(isa::lookup_by_name("aarch64-unknown-linux-gnu").unwrap()).unwrap());

/// Whether [`Backend::is_supported`] makes sure of a feature.
fn promises(backend: Backend, feature: CpuidFeature) -> bool {
    use CpuidFeature::*;
    match feature {
        INTEL8086 | INTEL186 | INTEL386 | INTEL486 | X64 | CMOV | MULTIBYTENOP | SSE => true,
        AVX | AVX2 | FMA | F16C | BMI1 | BMI2 | POPCNT => true,
        AVX512F | AVX512BW | AVX512DQ | AVX512VL => backend == Backend::Avx512,
        _ => false,
    }
}

pub fn check(name: &str, function: &Function) {
    if let Err(error) = AARCH64.listing(function, Listing::Asm) {
        panic!("{name} does not compile for AArch64: {error}");
    }
    for backend in [Backend::Avx2, Backend::Avx512] {
        if function.lanes < backend.register_lanes() {
            continue;
        }
        let image = x86::image(function, backend);
        let mut last = Mnemonic::INVALID;
        for instruction in Decoder::new(64, &image.bytes[image.entry..], DecoderOptions::NONE) {
            last = instruction.mnemonic();
            let allowed = instruction.cpuid_features().iter().all(|&feature| promises(backend, feature));
            assert!(!instruction.is_invalid() && allowed, "{name}, {backend}: {:?}", instruction.code());
        }
        assert_eq!(last, Mnemonic::Ret, "{name}, {backend}");
    }
}
