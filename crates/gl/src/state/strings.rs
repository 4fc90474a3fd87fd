//! `glGetString` and `glGetStringi`.

use std::ffi::{CStr, CString};
use std::sync::OnceLock;

use crate::dispatch::Api;
use crate::error::{Result, unknown};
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

/// What may follow `#version` in desktop OpenGL. The empty text stands for a shader that names none.
pub(super) fn language_versions(api: Api) -> impl Iterator<Item = &'static CStr> {
    const ANY_PROFILE: &[&CStr] = &[
        c"460 core",
        c"450 core",
        c"440 core",
        c"430 core",
        c"420 core",
        c"410 core",
        c"400 core",
        c"330 core",
        c"150 core",
        c"140",
        c"130",
        c"120",
        c"110",
        c"",
        c"320 es",
        c"310 es",
        c"300 es",
        c"100",
    ];
    const COMPATIBILITY: &[&CStr] = &[
        c"460 compatibility",
        c"450 compatibility",
        c"440 compatibility",
        c"430 compatibility",
        c"420 compatibility",
        c"410 compatibility",
        c"400 compatibility",
        c"330 compatibility",
        c"150 compatibility",
    ];
    ANY_PROFILE.iter().chain(COMPATIBILITY.iter().filter(move |_| api == Api::Compatibility)).copied()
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
        let found = match name {
            EXTENSIONS => self.api.extensions().get(index as usize).copied(),
            SHADING_LANGUAGE_VERSION if self.api.is_desktop() => {
                language_versions(self.api).nth(index as usize)
            }
            _ => return unknown(name, "an indexed string"),
        };
        found.ok_or_else(|| error!(INVALID_VALUE, "the index {index} is past the last string"))
    }
}
