//! The C entry points of GLX, as one table. The brackets name the display and the request that an error is
//! reported for; a row without them only returns its value for failure.
//!
//! # Safety
//! Each function requires of its pointers what the GLX specification does.
#![expect(non_snake_case, reason = "the names are GLX's")]
#![expect(unsafe_op_in_unsafe_fn, reason = "each row of the table only passes on its caller's promises")]

use std::ffi::{CStr, c_char, c_ulong, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{null, null_mut};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use quadrille_types::Rect;
use quadrille_wsi::x11::{ProtocolError, VisualInfo, Xlib};

use super::choose::Wanted;
use super::config::{Config, ConfigHandle};
use super::context::{Context, ContextHandle, Settings, check_render_type};
use super::display::Display;
use super::drawable::{Drawable, Kind};
use super::error::{Code, Error, Opcode, Result, require};
use super::names::*;
use super::{binding, font, renderer};
use crate::boundary::{self, Attributes, put_optional};

/// Xlib's `Display *`.
pub type Native = *mut c_void;
/// An X resource id, which uses only 32 of its bits.
pub type Xid = c_ulong;

/// Where an error goes.
struct Subject(Option<(Native, Opcode)>);

impl From<()> for Subject {
    fn from((): ()) -> Self {
        Self(None)
    }
}

impl From<(Native, Opcode)> for Subject {
    fn from(request: (Native, Opcode)) -> Self {
        Self(Some(request))
    }
}

/// Runs one call. A failure returns the default value of the result.
unsafe fn call<T: Default>(name: &str, subject: impl Into<Subject>, body: impl FnOnce() -> Result<T>) -> T {
    let result = catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|_| Err(Code::Alloc.because("an internal error, which is a fault in Quadrille")));
    result.unwrap_or_else(|error| {
        quadrille_gl::log!("{name}: {}", error.reason);
        if let Some((native, opcode)) = subject.into().0 {
            report(native, opcode, &error);
        }
        T::default()
    })
}

unsafe fn report(native: Native, opcode: Opcode, error: &Error) {
    let (Ok(xlib), Ok(display)) = (Xlib::new(native), open(native)) else { return };
    let [major_opcode, _, first_error] = display.codes();
    let code = error.code.number(first_error);
    xlib.report(ProtocolError { code, major_opcode, minor_opcode: opcode as u8, resource: error.resource });
}

unsafe fn xlib(native: Native) -> Result<Xlib> {
    Xlib::new(native).map_err(|error| Code::Value.because(error.to_string()))
}

unsafe fn open(native: Native) -> Result<Arc<Display>> {
    Display::get(xlib(native)?)
}

unsafe fn list(list: *const i32) -> impl Attributes {
    boundary::attributes(list, 0)
}

/// No resource has an id that does not fit.
fn id(xid: Xid) -> u32 {
    u32::try_from(xid).unwrap_or(u32::MAX)
}

unsafe fn drawable(native: Native, xid: Xid) -> Result<Arc<Drawable>> {
    open(native)?.drawable(id(xid), None)
}

unsafe fn config_of_visual(display: &Display, visual: *const VisualInfo) -> Result<Config> {
    let config = visual.as_ref().and_then(|visual| display.config_of_visual(id(visual.id)));
    config.ok_or(Code::Value.because("the visual does not support OpenGL"))
}

unsafe fn visual_of_config(native: Native, config: Config) -> Result<*mut VisualInfo> {
    Ok(xlib(native)?.visual_info(open(native)?.choose_visual(config)))
}

/// The array is the caller's to free with `XFree`, which is `free`.
unsafe fn config_array(configs: &[Config], count: *mut i32) -> *mut ConfigHandle {
    let bytes = configs.len() * size_of::<ConfigHandle>();
    let array = if bytes == 0 { null_mut() } else { libc::malloc(bytes).cast::<ConfigHandle>() };
    let configs = if array.is_null() { &[] } else { configs };
    configs.iter().enumerate().for_each(|(index, config)| array.add(index).write(config.handle()));
    put_optional(count, configs.len() as i32);
    array
}

/// The status of the queries that return one.
unsafe fn answer(value: Option<i32>, out: *mut i32) -> i32 {
    value.map_or(BAD_ATTRIBUTE, |value| {
        put_optional(out, value);
        0
    })
}

fn string(text: Option<&'static CStr>) -> Result<*const c_char> {
    Ok(text.map_or(null(), CStr::as_ptr))
}

unsafe fn create_context(
    native: Native,
    config: impl FnOnce(&Display) -> Result<Option<Config>>,
    share: ContextHandle,
    settings: Settings,
) -> Result<ContextHandle> {
    let display = open(native)?;
    let has_screen = settings.screen.is_none_or(|screen| screen < display.connection.screen_count());
    require(has_screen, Code::Value, "there is no such screen")?;
    Context::create(display.address, config(&display)?, share, settings)
}

unsafe fn make_current(native: Native, xids: [Xid; 2], context: ContextHandle) -> Result<i32> {
    match context.0 {
        // Programs release their context after they have closed its display.
        0 => binding::release(xids.map(id))?,
        _ => binding::make_current(open(native)?, xids.map(id), context)?,
    }
    Ok(1)
}

unsafe fn use_font(font: Xid, first: i32, count: i32, first_list: i32) -> Result {
    let Some(binding) = binding::get() else { return Ok(()) };
    let characters = (first.cast_unsigned()..=u32::MAX).take(count.clamp(0, 1 << 16) as usize);
    match binding.display.connection.glyphs(id(font), characters) {
        Ok(glyphs) => font::compile(&glyphs, first_list.cast_unsigned()),
        Err(error) => {
            let error = Code::Font.because(error.to_string()).about(id(font));
            // A closed display has no handler left to call.
            if binding.display.connection.is_open() {
                report(current_display(), Opcode::UseXFont, &error);
            }
            return Err(error);
        }
    }
    Ok(())
}

fn current_display() -> Native {
    binding::get()
        .map_or(null_mut(), |binding| std::ptr::with_exposed_provenance_mut(binding.display.address))
}

/// The status of the two extensions that set the interval of the current drawable.
fn set_swap_interval(interval: Option<u32>) -> Result<i32> {
    let Some(interval) = interval else { return Ok(BAD_VALUE) };
    Ok(binding::draw_drawable().map_or(BAD_CONTEXT, |drawable| {
        drawable.set_swap_interval(interval);
        0
    }))
}

unsafe fn renderer_integers(exists: bool, name: i32, out: *mut u32) -> Result<i32> {
    let Some(values) = renderer::integers(name).filter(|_| exists && !out.is_null()) else { return Ok(0) };
    out.copy_from_nonoverlapping(values.as_ptr(), values.len());
    Ok(1)
}

unsafe fn has_renderer(native: Native, screen: i32, index: i32) -> Result<bool> {
    Ok(index == 0 && !open(native)?.configs(screen).is_empty())
}

entry_points! {
    glXGetProcAddress(name: *const c_char) -> *const c_void => Ok(boundary::proc_address(name, find));
    glXGetProcAddressARB(name: *const c_char) -> *const c_void => Ok(boundary::proc_address(name, find));
    glXQueryExtension(native: Native, first_error: *mut i32, first_event: *mut i32) -> i32 => {
        let [_, event, error] = open(native)?.codes();
        put_optional(first_error, error.into());
        put_optional(first_event, event.into());
        Ok(1)
    };
    glXQueryVersion(_native: Native, major: *mut i32, minor: *mut i32) -> i32 => {
        put_optional(major, 1);
        put_optional(minor, 4);
        Ok(1)
    };
    glXGetClientString(_native: Native, name: i32) -> *const c_char => string(renderer::glx_string(name));
    glXQueryServerString(_native: Native, _screen: i32, name: i32) -> *const c_char => string(renderer::glx_string(name));
    glXQueryExtensionsString(_native: Native, _screen: i32) -> *const c_char => string(Some(renderer::EXTENSION_NAMES));

    glXGetFBConfigs(native: Native, screen: i32, count: *mut i32) -> *mut ConfigHandle => {
        put_optional(count, 0);
        Ok(config_array(open(native)?.configs(screen), count))
    };
    glXChooseFBConfig(native: Native, screen: i32, attributes: *const i32, count: *mut i32) -> *mut ConfigHandle => {
        put_optional(count, 0);
        let (display, wanted) = (open(native)?, Wanted::parse(list(attributes)));
        Ok(config_array(&wanted.map_or_else(Vec::new, |wanted| wanted.choose(display.configs(screen))), count))
    };
    glXGetFBConfigAttrib(native: Native, config: ConfigHandle, name: i32, value: *mut i32) -> i32 => {
        let config = open(native).and_then(|display| display.config(config));
        Ok(config.map_or(BAD_VISUAL, |config| answer(config.attribute(name), value)))
    };
    glXGetVisualFromFBConfig(native: Native, config: ConfigHandle) -> *mut VisualInfo =>
        visual_of_config(native, open(native)?.config(config)?);
    glXChooseVisual(native: Native, screen: i32, attributes: *const i32) -> *mut VisualInfo => {
        let (display, wanted) = (open(native)?, Wanted::parse_for_visual(attributes));
        let best = wanted.and_then(|wanted| wanted.choose(display.configs(screen)).first().copied());
        best.map_or(Ok(null_mut()), |config| visual_of_config(native, config))
    };
    glXGetConfig(native: Native, visual: *const VisualInfo, name: i32, value: *mut i32) -> i32 =>
        Ok(match open(native).and_then(|display| config_of_visual(&display, visual)) {
            Ok(config) => answer(config.attribute(name), value),
            Err(_) if name == USE_GL => answer(Some(0), value),
            Err(_) => BAD_VISUAL,
        });

    glXCreateContext(native: Native, visual: *const VisualInfo, share: ContextHandle, _direct: i32) -> ContextHandle
        [native, Opcode::CreateContext] =>
        create_context(native, |display| config_of_visual(display, visual).map(Some), share, Settings::default());
    glXCreateNewContext(native: Native, config: ConfigHandle, render_type: i32, share: ContextHandle, _direct: i32) -> ContextHandle
        [native, Opcode::CreateNewContext] => {
        let config = open(native)?.config(config)?;
        check_render_type(render_type)?;
        create_context(native, |_| Ok(Some(config)), share, Settings::default())
    };
    glXCreateContextAttribsARB(native: Native, config: ConfigHandle, share: ContextHandle, _direct: i32, attributes: *const i32) -> ContextHandle
        [native, Opcode::CreateContextAttribs] => {
        let config = |display: &Display| (config.0 != 0).then(|| display.config(config)).transpose();
        create_context(native, config, share, Settings::parse(list(attributes))?)
    };
    glXDestroyContext(native: Native, context: ContextHandle) -> () [native, Opcode::DestroyContext] => {
        // Programs destroy a context that they failed to make, and other drivers let them.
        if context.0 != 0 {
            Context::destroy(context)?;
            open(native)?.forget_destroyed_windows();
        }
        Ok(())
    };
    glXIsDirect(native: Native, context: ContextHandle) -> i32 [native, Opcode::IsDirect] => Context::find(context).map(|_| 1);
    glXQueryContext(native: Native, context: ContextHandle, name: i32, value: *mut i32) -> i32 [native, Opcode::QueryContext] =>
        Ok(answer(Context::find(context)?.attribute(name), value));
    glXCopyContext(native: Native, source: ContextHandle, target: ContextHandle, mask: c_ulong) -> () [native, Opcode::CopyContext] => {
        let (source, target) = (Context::find(source)?, Context::find(target)?);
        target.gl.copy_state_from(&source.gl, mask as u32).map_err(|busy| Code::Access.because(busy.to_string()))
    };

    glXMakeCurrent(native: Native, drawable: Xid, context: ContextHandle) -> i32 [native, Opcode::MakeCurrent] =>
        make_current(native, [drawable; 2], context);
    glXMakeContextCurrent(native: Native, draw: Xid, read: Xid, context: ContextHandle) -> i32 [native, Opcode::MakeContextCurrent] =>
        make_current(native, [draw, read], context);
    glXGetCurrentContext() -> ContextHandle => Ok(binding::get().map_or(ContextHandle(0), |bound| bound.context.handle()));
    glXGetCurrentDisplay() -> Native => Ok(current_display());
    glXGetCurrentDrawable() -> Xid => Ok(binding::get().map_or(0, |bound| bound.ids[0].into()));
    glXGetCurrentReadDrawable() -> Xid => Ok(binding::get().map_or(0, |bound| bound.ids[1].into()));

    glXCreateWindow(native: Native, config: ConfigHandle, window: Xid, _attributes: *const i32) -> Xid [native, Opcode::CreateWindow] => {
        let display = open(native)?;
        display.create_window(display.config(config)?, id(window)).map(Xid::from)
    };
    glXCreatePixmap(native: Native, config: ConfigHandle, pixmap: Xid, _attributes: *const i32) -> Xid [native, Opcode::CreatePixmap] => {
        let display = open(native)?;
        display.create_pixmap(display.config(config)?, id(pixmap)).map(Xid::from)
    };
    glXCreateGLXPixmap(native: Native, visual: *const VisualInfo, pixmap: Xid) -> Xid [native, Opcode::CreateGlxPixmap] => {
        let display = open(native)?;
        display.create_pixmap(config_of_visual(&display, visual)?, id(pixmap)).map(Xid::from)
    };
    glXCreatePbuffer(native: Native, config: ConfigHandle, attributes: *const i32) -> Xid [native, Opcode::CreatePbuffer] => {
        let display = open(native)?;
        display.create_pbuffer(display.config(config)?, list(attributes)).map(Xid::from)
    };
    glXDestroyWindow(native: Native, window: Xid) -> () [native, Opcode::DestroyWindow] => open(native)?.destroy(Kind::Window, id(window));
    glXDestroyPixmap(native: Native, pixmap: Xid) -> () [native, Opcode::DestroyPixmap] => open(native)?.destroy(Kind::Pixmap, id(pixmap));
    glXDestroyGLXPixmap(native: Native, pixmap: Xid) -> () [native, Opcode::DestroyGlxPixmap] => open(native)?.destroy(Kind::Pixmap, id(pixmap));
    glXDestroyPbuffer(native: Native, pbuffer: Xid) -> () [native, Opcode::DestroyPbuffer] => open(native)?.destroy(Kind::Pbuffer, id(pbuffer));
    glXQueryDrawable(native: Native, xid: Xid, name: i32, value: *mut u32) -> () [native, Opcode::GetDrawableAttributes] => {
        // Programs probe for the attributes of extensions, and GLX defines no error for an unknown one.
        drawable(native, xid)?.attribute(name).into_iter().for_each(|answer| put_optional(value, answer));
        Ok(())
    };
    glXSelectEvent(native: Native, xid: Xid, mask: c_ulong) -> () [native, Opcode::ChangeDrawableAttributes] =>
        drawable(native, xid).map(|drawable| drawable.event_mask.store(mask as u32, Ordering::Relaxed));
    glXGetSelectedEvent(native: Native, xid: Xid, mask: *mut c_ulong) -> () [native, Opcode::GetDrawableAttributes] =>
        drawable(native, xid).map(|drawable| put_optional(mask, drawable.event_mask.load(Ordering::Relaxed).into()));

    glXSwapBuffers(native: Native, xid: Xid) -> () [native, Opcode::SwapBuffers] => {
        // The current drawable lives on after it is destroyed.
        let current = binding::get().filter(|bound| bound.ids[0] == id(xid)).and_then(|bound| bound.draw.clone());
        current.map_or_else(|| drawable(native, xid), Ok)?.swap()
    };
    glXCopySubBufferMESA(native: Native, xid: Xid, x: i32, y: i32, width: i32, height: i32) -> () [native, Opcode::VendorPrivate] => {
        let [width, height] = [width, height].map(|side| side.max(0).cast_unsigned());
        Ok(drawable(native, xid)?.surface.copy_to_front(Rect { x, y, width, height })?)
    };
    glXWaitGL() -> () => { quadrille_gl::finish_current(); Ok(()) };
    glXWaitX() -> () => binding::draw_drawable().map_or(Ok(()), |drawable| {
        drawable.surface.synchronize()?;
        Ok(drawable.surface.reload()?)
    });
    glXUseXFont(font: Xid, first: i32, count: i32, first_list: i32) -> () => use_font(font, first, count, first_list);

    glXSwapIntervalEXT(native: Native, xid: Xid, interval: i32) -> () [native, Opcode::VendorPrivate] => {
        let interval = u32::try_from(interval).map_err(|_| Code::Value.because("the interval is negative"))?;
        drawable(native, xid).map(|drawable| drawable.set_swap_interval(interval))
    };
    glXSwapIntervalMESA(interval: i32) -> i32 => set_swap_interval(u32::try_from(interval).ok());
    glXSwapIntervalSGI(interval: i32) -> i32 => set_swap_interval(u32::try_from(interval).ok().filter(|&interval| interval > 0));
    glXGetSwapIntervalMESA() -> u32 => Ok(binding::draw_drawable().map_or(0, |drawable| drawable.swap_interval.load(Ordering::Relaxed)));

    glXQueryRendererIntegerMESA(native: Native, screen: i32, index: i32, name: i32, values: *mut u32) -> i32 =>
        renderer_integers(has_renderer(native, screen, index)?, name, values);
    glXQueryCurrentRendererIntegerMESA(name: i32, values: *mut u32) -> i32 => renderer_integers(binding::get().is_some(), name, values);
    glXQueryRendererStringMESA(native: Native, screen: i32, index: i32, name: i32) -> *const c_char =>
        string(has_renderer(native, screen, index)?.then(|| renderer::string(name)).flatten());
    glXQueryCurrentRendererStringMESA(name: i32) -> *const c_char => string(binding::get().and(renderer::string(name)));
}
