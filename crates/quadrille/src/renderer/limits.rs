//! Bounds on what shaders and draws may use.

use quadrille_glsl as frontend;
use quadrille_runtime::DeviceOptions;

macro_rules! limits {
    (
        frontend { $($(#[$front_doc:meta])* $front:ident,)* }
        codegen { $($(#[$code_doc:meta])* $code:ident,)* }
        device { $($(#[$device_doc:meta])* $device:ident: $ty:ty = $option:ident,)* }
    ) => {
        /// Bounds on what shaders and draws may use. The defaults are well above real use; lower them
        /// for input from strangers.
        ///
        /// ```
        /// # use quadrille::*;
        /// let mut limits = Limits::default();
        /// limits.image_size = 1024;
        /// let renderer = Renderer::builder().limits(limits).build()?;
        /// assert!(matches!(Frame::new(&renderer, 2048, 16), Err(Error::Limit { limit: 1024, .. })));
        /// # Ok::<(), Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Limits {
            $($(#[$front_doc])* pub $front: u32,)*
            $($(#[$code_doc])* pub $code: u32,)*
            $($(#[$device_doc])* pub $device: $ty,)*
        }

        impl Default for Limits {
            fn default() -> Limits {
                let (front, device) = (frontend::Limits::default(), DeviceOptions::default());
                Limits {
                    $($front: front.$front,)*
                    $($code: device.shader_limits.$code,)*
                    $($device: device.$option,)*
                }
            }
        }

        impl Limits {
            /// The names of the fields.
            pub const NAMES: &[&str] =
                &[$(stringify!($front),)* $(stringify!($code),)* $(stringify!($device),)*];

            /// Sets a field by its name, as a configuration file would, to `value` or the most that the
            /// field holds. Returns whether there is such a field.
            ///
            /// ```
            /// let mut limits = quadrille::Limits::default();
            /// assert!(limits.set("loop_rounds", 1000));
            /// assert_eq!(limits.loop_rounds, 1000);
            /// ```
            #[must_use]
            pub fn set(&mut self, name: &str, value: u64) -> bool {
                match name {
                    $(stringify!($front) => self.$front = value.try_into().unwrap_or(u32::MAX),)*
                    $(stringify!($code) => self.$code = value.try_into().unwrap_or(u32::MAX),)*
                    $(stringify!($device) => self.$device = value.try_into().unwrap_or(<$ty>::MAX),)*
                    _ => return false,
                }
                true
            }

            #[doc(hidden)]
            pub fn frontend_options(&self) -> frontend::Options {
                let mut options = frontend::Options::default();
                $(options.limits.$front = self.$front;)*
                options
            }

            #[doc(hidden)]
            pub fn device_options(&self) -> DeviceOptions {
                let mut options = DeviceOptions { $($option: self.$device,)* ..DeviceOptions::default() };
                $(options.shader_limits.$code = self.$code;)*
                options
            }
        }
    };
}

limits! {
    frontend {
        /// Bytes in a shader's source.
        source_size,
        /// Tokens that macro expansion may produce or copy in one shader.
        macro_expansion,
        /// Levels of parentheses, blocks, `#if`s and macro arguments.
        nesting,
        /// Levels in a shader's tree, where each link in a chain of operators, swizzles, `else if`s or
        /// calls is one.
        tree_depth,
        /// Levels of structs within structs.
        struct_nesting,
        /// Scalar components in one type.
        type_size,
        /// Scalar components that constant folding may produce or read in one shader.
        constant_data,
        /// Functions of one name.
        overloads,
        /// Bytes in a program's lists of uniforms and varyings.
        reflection_size,
    }
    codegen {
        /// Instructions in one shader, after inlining and unrolling.
        code_size,
        /// Scalar components in the arrays that one invocation keeps in memory.
        array_storage,
    }
    device {
        /// Loop rounds in one shader invocation, over all its loops.
        loop_rounds: u32 = loop_budget,
        /// Pixels along a side of a texture or frame. It cannot be raised above its default.
        image_size: u32 = image_limit,
        /// Bytes in one buffer. It cannot be raised above its default.
        buffer_size: u64 = buffer_limit,
        /// Bytes in all buffers, textures and frames together.
        memory: u64 = memory_limit,
    }
}
