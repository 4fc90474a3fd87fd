//! `glGetString` and `glGetStringi`.

use std::ffi::{CStr, CString};
use std::sync::OnceLock;

use crate::dispatch::Api;
use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::state::Gl;

/// Programs keep these strings, so they outlive every context.
fn version(api: Api) -> &'static CStr {
    static TEXTS: [OnceLock<CString>; 4] = [const { OnceLock::new() }; 4];
    TEXTS[api as usize].get_or_init(|| {
        let (prefix, profile) = match api {
            Api::Es1 => ("OpenGL ES-CM ", ""),
            Api::Es3 => ("OpenGL ES ", ""),
            Api::Core => ("", " (Core Profile)"),
            Api::Compatibility => ("", " (Compatibility Profile)"),
        };
        let ((major, minor), ours) = (api.version(), env!("CARGO_PKG_VERSION"));
        CString::new(format!("{prefix}{major}.{minor}{profile} Quadrille {ours}")).unwrap_or_default()
    })
}

impl Gl {
    pub fn get_string(&self, name: u32) -> Result<&CStr> {
        match name {
            VENDOR => Ok(c"Quadrille"),
            RENDERER => Ok(&self.renderer),
            VERSION => Ok(version(self.api)),
            SHADING_LANGUAGE_VERSION if self.api.is_es() => Ok(c"OpenGL ES GLSL ES 3.20"),
            SHADING_LANGUAGE_VERSION => Ok(c"4.50"),
            PROGRAM_ERROR_STRING_ARB => Ok(self.compat.assembly.error_string()),
            EXTENSIONS if self.api != Api::Core => Ok(self.api.joined_extensions()),
            _ => unknown(name, "a string"),
        }
    }

    pub fn get_indexed_string(&self, name: u32, index: u32) -> Result<&'static CStr> {
        ensure!(name == EXTENSIONS, INVALID_ENUM, "{name:#06x} is not an indexed string");
        let extensions = self.api.extensions();
        Ok(extensions[below(index, extensions.len(), "the extension index")?])
    }
}
