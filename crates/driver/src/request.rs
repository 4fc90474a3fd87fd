//! Which API serves a request for a context. The rules are those of `GLX_ARB_create_context` and
//! `EGL_KHR_create_context`, which agree.

use std::fmt;

use quadrille_gl::{Api, ContextOptions};

bitflags::bitflags! {
    /// EGL and GLX give these the same bits.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Flags: i32 {
        const DEBUG = 1;
        const FORWARD_COMPATIBLE = 2;
        const ROBUST_ACCESS = 4;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Core,
    Compatibility,
    Es,
}

#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// Desktop OpenGL has had profiles since 3.2, and before that the two mean the same.
    pub profile: Profile,
    pub version: (isize, isize),
    pub flags: Flags,
    pub lose_on_reset: bool,
    pub no_error: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Khronos has defined no such version, or no forward-compatible form of it.
    Undefined,
    /// It is newer than what we offer.
    TooNew,
    /// A debug or robust context cannot do without errors.
    Contradictory,
}

impl Request {
    /// What a program gets that names no version.
    pub fn new(profile: Profile) -> Self {
        Self { profile, version: (1, 0), flags: Flags::empty(), lose_on_reset: false, no_error: false }
    }

    fn is_defined(&self) -> bool {
        let forward = self.flags.contains(Flags::FORWARD_COMPATIBLE);
        match (self.profile, self.version) {
            (Profile::Es, (1, 0..=1) | (2, 0) | (3, 0..=2)) => !forward,
            (Profile::Es, _) => false,
            (_, (1, 0..=5) | (2, 0..=1)) => !forward,
            (_, version) => matches!(version, (3, 0..=3) | (4, 0..=6)),
        }
    }

    /// The context is of the newest version that is compatible with the one asked for.
    pub fn options(&self) -> Result<ContextOptions, Refusal> {
        if !self.is_defined() {
            return Err(Refusal::Undefined);
        }
        if self.no_error && self.flags.intersects(Flags::DEBUG | Flags::ROBUST_ACCESS) {
            return Err(Refusal::Contradictory);
        }
        let forward_compatible = self.flags.contains(Flags::FORWARD_COMPATIBLE);
        let api = match self.profile {
            Profile::Es if self.version.0 == 1 => Api::Es1,
            Profile::Es => Api::Es3,
            _ if forward_compatible => Api::Core,
            Profile::Core if self.version >= (3, 2) => Api::Core,
            _ => Api::Compatibility,
        };
        let (major, minor) = api.version();
        if !Api::offered().contains(&api) || self.version > (major.into(), minor.into()) {
            return Err(Refusal::TooNew);
        }
        Ok(ContextOptions {
            api,
            forward_compatible,
            debug: self.flags.contains(Flags::DEBUG),
            robust_access: self.flags.contains(Flags::ROBUST_ACCESS),
            lose_on_reset: self.lose_on_reset,
            no_error: self.no_error,
            es2: api == Api::Es3 && self.version.0 == 2,
            ..ContextOptions::default()
        })
    }

    /// Why the request was refused, for a log.
    pub fn explain(&self, refusal: Refusal) -> String {
        let offered: Vec<_> = Api::offered().iter().map(Api::to_string).collect();
        match refusal {
            Refusal::Undefined => format!("there is no such thing as {self}"),
            Refusal::Contradictory => "a debug or robust context must report errors".into(),
            Refusal::TooNew => format!("{self} was asked for, but Quadrille offers {}", offered.join(", ")),
        }
    }
}

/// The reason that two contexts cannot share objects, if there is one.
pub fn sharing_conflict(ours: ContextOptions, theirs: ContextOptions) -> Option<&'static str> {
    let differ = (ours.lose_on_reset, ours.no_error) != (theirs.lose_on_reset, theirs.no_error);
    differ.then_some("contexts that share objects must agree on their reset strategy and on having errors")
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let forward = if self.flags.contains(Flags::FORWARD_COMPATIBLE) { "forward-compatible " } else { "" };
        let api = if self.profile == Profile::Es { "OpenGL ES" } else { "OpenGL" };
        write!(f, "{forward}{api} {}.{}", self.version.0, self.version.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn api(profile: Profile, version: (isize, isize), flags: Flags) -> Result<Api, Refusal> {
        Request { version, flags, ..Request::new(profile) }.options().map(|options| options.api)
    }

    #[test]
    fn the_profile_counts_from_version_3_2() {
        assert_eq!(api(Profile::Core, (3, 1), Flags::empty()), Ok(Api::Compatibility));
        assert_eq!(api(Profile::Core, (3, 2), Flags::empty()), Ok(Api::Core));
        assert_eq!(api(Profile::Compatibility, (3, 3), Flags::empty()), Ok(Api::Compatibility));
        assert_eq!(api(Profile::Core, (3, 0), Flags::FORWARD_COMPATIBLE), Ok(Api::Core));
    }

    #[test]
    fn a_version_that_does_not_exist_differs_from_one_that_is_not_offered() {
        assert_eq!(api(Profile::Core, (2, 2), Flags::empty()), Err(Refusal::Undefined));
        assert_eq!(api(Profile::Core, (2, 1), Flags::FORWARD_COMPATIBLE), Err(Refusal::Undefined));
        assert_eq!(api(Profile::Es, (2, 1), Flags::empty()), Err(Refusal::Undefined));
        assert_eq!(api(Profile::Core, (4, 6), Flags::empty()), Err(Refusal::TooNew));
    }
}
