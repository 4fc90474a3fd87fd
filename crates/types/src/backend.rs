//! The code generators, by name.

use std::fmt;

/// What turns kernels into machine code. Every back end draws the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// 128-bit vectors, on every CPU that Cranelift supports.
    Cranelift,
    /// 256-bit vectors, on x86-64 with AVX2, FMA, F16C, BMI1 and BMI2.
    Avx2,
    /// 512-bit vectors, on x86-64 with AVX-512 F, BW, DQ and VL.
    Avx512,
}

impl Backend {
    /// Every back end, slowest first.
    pub const ALL: &[Backend] = &[Backend::Cranelift, Backend::Avx2, Backend::Avx512];

    /// The name that `QUADRILLE_BACKEND` takes.
    pub fn name(self) -> &'static str {
        match self {
            Backend::Cranelift => "cranelift",
            Backend::Avx2 => "avx2",
            Backend::Avx512 => "avx512",
        }
    }

    /// The inverse of [`Backend::name`].
    pub fn from_name(name: &str) -> Option<Backend> {
        Backend::ALL.iter().copied().find(|backend| backend.name() == name)
    }

    /// The 32-bit lanes in one register.
    #[doc(hidden)]
    pub fn register_lanes(self) -> u32 {
        match self {
            Backend::Cranelift => 4,
            Backend::Avx2 => 8,
            Backend::Avx512 => 16,
        }
    }

    /// Whether this CPU runs the back end's code.
    pub fn is_supported(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt)*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
            }
            match self {
                Backend::Cranelift => true,
                Backend::Avx2 => has!("avx2" "fma" "f16c" "bmi1" "bmi2" "popcnt"),
                Backend::Avx512 => {
                    Backend::Avx2.is_supported() && has!("avx512f" "avx512bw" "avx512dq" "avx512vl")
                }
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            self == Backend::Cranelift
        }
    }

    /// The back ends that this CPU runs, slowest first.
    pub fn supported() -> impl Iterator<Item = Backend> {
        Backend::ALL.iter().copied().filter(|backend| backend.is_supported())
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
