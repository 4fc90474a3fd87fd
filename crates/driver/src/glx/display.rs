//! What GLX keeps for an Xlib display, from its first use to `XCloseDisplay`: configs and drawables.

use std::sync::Arc;

use quadrille_wsi::x11::{self, Connection, Window, Xlib};
use rustc_hash::FxHashMap;

use super::config::{self, Config, ConfigHandle, MAX_SCREENS};
use super::context::Context;
use super::drawable::{Drawable, Kind};
use super::error::{Code, Error, Result, require};
use crate::boundary::Attributes;
use crate::table::Table;

static DISPLAYS: Table<Vec<Arc<Display>>> = Table::new(Vec::new());

/// The major opcode, first event and first error that we report for a server without GLX. They are the last
/// that it would give to an extension.
const UNASSIGNED_CODES: [u8; 3] = [255, 127, 240];

pub struct Display {
    /// Of the Xlib display.
    pub address: usize,
    pub connection: Arc<Connection>,
    screens: Vec<Vec<Config>>,
    /// For a visual that several configs share, the one that the program last got it for.
    chosen: Table<FxHashMap<u32, Config>>,
    drawables: Table<FxHashMap<u32, Arc<Drawable>>>,
}

fn no_drawable(id: u32) -> Error {
    Code::GlxDrawable.because("there is no such drawable").about(id)
}

impl Display {
    pub fn get(xlib: Xlib) -> Result<Arc<Self>> {
        let address = xlib.address();
        let find =
            |displays: &mut Vec<Arc<Self>>| displays.iter().find(|known| known.address == address).cloned();
        if let Some(display) = DISPLAYS.with(find) {
            return Ok(display);
        }
        let connection = xlib.connection().map_err(|error| Code::Alloc.because(error.to_string()))?;
        let screens = 0..connection.screen_count().min(MAX_SCREENS);
        let screens = screens.map(|screen| config::for_screen(screen, &connection.visuals(screen))).collect();
        let (chosen, drawables) = Default::default();
        let display = Arc::new(Self { address, connection, screens, chosen, drawables });
        xlib.on_close(move || {
            let _closed: Vec<_> =
                DISPLAYS.with(|all| all.extract_if(.., |known| known.address == address).collect());
            Context::destroy_all_of(address);
        });
        // Another thread may have been quicker.
        Ok(DISPLAYS.with(|displays| {
            find(displays).unwrap_or_else(|| {
                displays.push(display.clone());
                display.clone()
            })
        }))
    }

    /// The major opcode, the first event and the first error of GLX.
    pub fn codes(&self) -> [u8; 3] {
        self.connection.extension("GLX").unwrap_or(UNASSIGNED_CODES)
    }

    /// A screen that does not exist has none.
    pub fn configs(&self, screen: i32) -> &[Config] {
        usize::try_from(screen).ok().and_then(|screen| self.screens.get(screen)).map_or(&[], Vec::as_slice)
    }

    pub fn config(&self, handle: ConfigHandle) -> Result<Config> {
        let found = self.screens.iter().flatten().find(|config| config.handle() == handle);
        found.copied().ok_or(Code::GlxFbConfig.because("there is no such config"))
    }

    pub fn config_of_visual(&self, visual: u32) -> Option<Config> {
        let first = || self.screens.iter().flatten().find(|config| config.visual.id == visual).copied();
        self.chosen.with(|chosen| chosen.get(&visual).copied()).or_else(first)
    }

    /// The visual to give the program for `config`, which stands for that config from now on.
    pub fn choose_visual(&self, config: Config) -> u32 {
        self.chosen.with(|chosen| chosen.insert(config.visual.id, config));
        config.visual.id
    }

    fn open(&self, kind: x11::Kind, id: u32) -> Result<Arc<Window>> {
        Window::open(&self.connection, kind, id).map_err(|error| {
            let missing = if kind == x11::Kind::Window { Code::Window } else { Code::Pixmap };
            let code = if error == quadrille_wsi::Error::Visual { Code::Match } else { missing };
            code.because(error.to_string()).about(id)
        })
    }

    fn insert(&self, id: u32, drawable: Drawable) -> Arc<Drawable> {
        let drawable = Arc::new(drawable);
        let _replaced = self.drawables.with(|drawables| drawables.insert(id, drawable.clone()));
        drawable
    }

    fn add(&self, drawable: Drawable) -> Result<u32> {
        let id = self.connection.new_id().map_err(|error| Code::Alloc.because(error.to_string()))?;
        self.insert(id, drawable);
        Ok(id)
    }

    pub fn create_window(&self, config: Config, id: u32) -> Result<u32> {
        let window = self.open(x11::Kind::Window, id)?;
        let is_taken = self.known(id).is_some_and(|other| other.kind == Kind::Window && !other.is_gone());
        require(!is_taken, Code::Alloc, "the window already has a GLXWindow")?;
        let _bare = self.drawables.with(|drawables| drawables.remove(&id));
        self.add(Drawable::native(Kind::Window, config, window, id)?)
    }

    pub fn create_pixmap(&self, config: Config, id: u32) -> Result<u32> {
        self.add(Drawable::native(Kind::Pixmap, config, self.open(x11::Kind::Pixmap, id)?, id)?)
    }

    pub fn create_pbuffer(&self, config: Config, attributes: impl Attributes) -> Result<u32> {
        self.add(Drawable::pbuffer(config, attributes)?)
    }

    /// One that is current lives on until it is released.
    pub fn destroy(&self, kind: Kind, id: u32) -> Result {
        let removed = self.drawables.with(|drawables| {
            drawables.get(&id).is_some_and(|drawable| drawable.kind == kind).then(|| drawables.remove(&id))
        });
        let code = match kind {
            Kind::Pixmap => Code::GlxPixmap,
            Kind::Pbuffer => Code::GlxPbuffer,
            Kind::Window | Kind::BareWindow => Code::GlxWindow,
        };
        removed.map(drop).ok_or(code.because("there is no such drawable").about(id))
    }

    /// Programs name a `GLXWindow` by the id of its X window too.
    fn known(&self, id: u32) -> Option<Arc<Drawable>> {
        self.drawables.with(|drawables| {
            drawables
                .get(&id)
                .or_else(|| drawables.values().find(|drawable| drawable.is_in_window(id)))
                .cloned()
        })
    }

    /// The drawable `id`. An X window gets its buffers when it is first used, with the config of the context
    /// if that is known: programs often leave a window with the default visual.
    pub fn drawable(&self, id: u32, context: Option<Config>) -> Result<Arc<Drawable>> {
        if let Some(drawable) = self.known(id) {
            return Ok(drawable);
        }
        self.forget_destroyed_windows();
        let window = self.open(x11::Kind::Window, id).map_err(|_| no_drawable(id))?;
        let screen = self.configs(window.screen() as i32).first().copied();
        let own = window.visual().and_then(|visual| self.config_of_visual(visual));
        let has_default_visual = own.map(|own| own.visual) == screen.map(|first| first.visual);
        let config = if has_default_visual { context.or(own) } else { own.or(context).or(screen) };
        Ok(self.insert(id, Drawable::native(Kind::BareWindow, config.ok_or(no_drawable(id))?, window, id)?))
    }

    /// Nothing tells us when a bare window is destroyed, so we ask when others are made or a context goes.
    pub fn forget_destroyed_windows(&self) {
        let all: Vec<_> =
            self.drawables.with(|all| all.iter().map(|(&id, drawable)| (id, drawable.clone())).collect());
        for (id, _) in
            all.iter().filter(|(_, drawable)| drawable.kind == Kind::BareWindow && drawable.is_gone())
        {
            self.drawables.with(|drawables| drawables.remove(id));
        }
    }
}
