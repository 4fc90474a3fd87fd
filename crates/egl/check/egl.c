/* An ordinary program, linked against the system's libEGL and libGLESv2. It draws in a pbuffer or, given
 * the argument "window", on the X server, as toolkits do. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>

#include "common.h"

static const char *failed_command;

static void note_error(EGLenum error, const char *command, EGLint kind, EGLLabelKHR thread, EGLLabelKHR object,
                       const char *message) {
    if (error == EGL_BAD_ATTRIBUTE && object == &failed_command) failed_command = strdup(command);
}

/* Under libglvnd, these go through the vendor's own dispatch stubs. */
static void check_extensions(EGLDisplay display) {
    PFNEGLCREATESYNCKHRPROC create_sync = (PFNEGLCREATESYNCKHRPROC)eglGetProcAddress("eglCreateSyncKHR");
    REQUIRE(((PFNEGLDEBUGMESSAGECONTROLKHRPROC)eglGetProcAddress("eglDebugMessageControlKHR"))(note_error, NULL) == EGL_SUCCESS);
    REQUIRE(((PFNEGLLABELOBJECTKHRPROC)eglGetProcAddress("eglLabelObjectKHR"))(display, EGL_OBJECT_DISPLAY_KHR, display, &failed_command) == EGL_SUCCESS);
    REQUIRE(create_sync && create_sync(display, EGL_SYNC_FENCE_KHR, NULL) != EGL_NO_SYNC_KHR);
    REQUIRE(!create_sync(display, 0, NULL) && eglGetError() == EGL_BAD_ATTRIBUTE);
    REQUIRE(failed_command && !strcmp(failed_command, "eglCreateSyncKHR"));
}

static void check_desktop(EGLDisplay display, EGLConfig config, EGLSurface surface) {
    REQUIRE(eglBindAPI(EGL_OPENGL_API));
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    REQUIRE(strstr((const char *)glGetString(GL_VERSION), "Compatibility Profile"));
    draw(32);
    REQUIRE(eglBindAPI(EGL_OPENGL_ES_API));
}

static void check_pixmap(Display *x, EGLDisplay display, EGLConfig config, EGLContext context) {
    Pixmap pixmap = red_pixmap(x, 32), copy = red_pixmap(x, 32);
    EGLSurface surface = eglCreatePixmapSurface(display, config, pixmap, NULL);
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    clear_to_green();
    glDisable(GL_SCISSOR_TEST);
    REQUIRE(eglWaitClient() && color_at(x, pixmap, 0, 31) == GREEN && color_at(x, pixmap, 1, 31) == RED);
    draw(32);
    REQUIRE(eglCopyBuffers(display, surface, copy) && shows_drawing(x, copy, 32));
}

static void check_window(Display *x, Window window, EGLDisplay display, EGLSurface surface) {
    REQUIRE(eglSwapBuffers(display, surface) && shows_drawing(x, window, 32));
    XResizeWindow(x, window, 75, 75);
    REQUIRE(eglSwapBuffers(display, surface));
    /* The old frame keeps its place from the lower left corner. */
    GLubyte pixel[4];
    glReadPixels(31, 31, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    REQUIRE(!memcmp(pixel, (GLubyte[]){255, 255, 0, 255}, 4));
    draw(75);
    REQUIRE(eglSwapBuffers(display, surface) && shows_drawing(x, window, 75));

    /* The first frame after a resize has the new size, even without a call of glViewport. */
    XResizeWindow(x, window, 600, 600);
    XSync(x, False);
    clear_to_green();
    REQUIRE(eglSwapBuffers(display, surface) && color_at(x, window, 599, 599) == GREEN);

    XDestroyWindow(x, window);
    REQUIRE(!eglSwapBuffers(display, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
}

int main(int argc, char **argv) {
    Display *x = argc > 1 && !strcmp(argv[1], "window") ? XOpenDisplay(NULL) : NULL;
    REQUIRE(x || argc == 1);
    EGLDisplay display = eglGetDisplay(x);
    REQUIRE(eglInitialize(display, NULL, NULL));
    /* As in GTK, there is no EGL_RENDERABLE_TYPE. */
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, x ? EGL_WINDOW_BIT : EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    EGLConfig config;
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);

    Window window = x ? XCreateSimpleWindow(x, DefaultRootWindow(x), 0, 0, 32, 32, 0, 0, 0xffffff) : 0;
    if (x) XMapWindow(x, window);
    /* As in Qt, the id has 32 bits, and other data follows it. */
    _Alignas(8) unsigned id[] = {window, 24};
    EGLSurface surface = x ? eglCreatePlatformWindowSurface(display, config, id, NULL)
        : eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, 32, EGL_HEIGHT, 32, EGL_NONE});
    EGLContext context = eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE});
    check_desktop(display, config, surface);
    if (x) check_pixmap(x, display, config, context);
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    REQUIRE(strstr((const char *)glGetString(GL_VERSION), "OpenGL ES"));
    draw(32);
    check_extensions(display);

    if (x) {
        check_window(x, window, display, surface);
        const EGLAttrib no_such_screen[] = {EGL_PLATFORM_X11_SCREEN_KHR, 9, EGL_NONE};
        REQUIRE(!eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, x, no_such_screen) && eglGetError() == EGL_BAD_ATTRIBUTE);
    }
    /* Exits in the middle of a frame, with everything still current. */
    glClear(GL_COLOR_BUFFER_BIT);
    return 0;
}
