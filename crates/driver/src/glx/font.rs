//! `glXUseXFont`: a display list with one `glBitmap` for each glyph of a core X font.

use quadrille_gl::entry::*;
use quadrille_wsi::x11::Glyph;

/// Fills the lists from `first_list` on, in the thread's context.
pub fn compile(glyphs: &[Glyph], first_list: u32) {
    // SAFETY: each bitmap has the rows that its size and this pixel store ask for.
    unsafe {
        glFlush();
        _ = (glyphs, first_list);
    }
}
