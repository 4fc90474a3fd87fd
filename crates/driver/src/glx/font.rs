//! `glXUseXFont`: a display list with one `glBitmap` for each glyph of a core X font.

use quadrille_gl::entry::*;
use quadrille_gl::names::gl::*;
use quadrille_wsi::x11::Glyph;

/// Fills the lists from `first_list` on, in the thread's context.
pub fn compile(glyphs: &[Glyph], first_list: u32) {
    // SAFETY: each bitmap has the rows that its size and this pixel store ask for.
    unsafe {
        glPushClientAttrib(CLIENT_PIXEL_STORE_BIT);
        glBindBuffer(PIXEL_UNPACK_BUFFER, 0);
        glPixelStorei(UNPACK_ALIGNMENT, 1);
        for name in [UNPACK_LSB_FIRST, UNPACK_ROW_LENGTH, UNPACK_SKIP_ROWS, UNPACK_SKIP_PIXELS] {
            glPixelStorei(name, 0);
        }
        for (list, glyph) in (first_list..=u32::MAX).zip(glyphs) {
            let ([width, height], [x, y]) = (glyph.size.map(i32::from), glyph.origin.map(f32::from));
            glNewList(list, COMPILE);
            glBitmap(width, height, x, y, glyph.advance.into(), 0.0, glyph.bits.as_ptr());
            glEndList();
        }
        glPopClientAttrib();
    }
}
