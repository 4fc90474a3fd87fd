/* An ordinary GLX program, linked against the system's libGL. */
#define GL_GLEXT_PROTOTYPES
#include <GL/glx.h>

#include "common.h"

static int last_error;

static int note_error(Display *x, XErrorEvent *event) {
    last_error = event->error_code;
    return 0;
}

/* Makes a context of the visual current in a new window, in the way of GLX 1.0. */
static Window open_window(Display *x, int *wanted) {
    XVisualInfo *visual = glXChooseVisual(x, DefaultScreen(x), wanted);
    REQUIRE(visual);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(x, DefaultRootWindow(x), visual->visual, AllocNone)};
    Window window = XCreateWindow(x, DefaultRootWindow(x), 0, 0, 32, 32, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel | CWBackPixel, &attributes);
    XMapWindow(x, window);
    REQUIRE(glXMakeCurrent(x, window, glXCreateContext(x, visual, NULL, True)));
    XFree(visual);
    return window;
}

static void check_double_buffered(Display *x) {
    Window window = open_window(x, (int[]){GLX_RGBA, GLX_RED_SIZE, 1, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1, None});
    draw(32);
    glFinish();
    REQUIRE(color_at(x, window, 0, 0) == BLACK);
    glXSwapBuffers(x, window);
    REQUIRE(shows_drawing(x, window, 32));

    XResizeWindow(x, window, 75, 75);
    draw(75);
    glXSwapBuffers(x, window);
    REQUIRE(shows_drawing(x, window, 75));

    /* The front buffer holds the last frame, and is shown at a flush. */
    glDrawBuffer(GL_FRONT);
    glUseProgram(0);
    glColor3f(1, 0, 0);
    glRectf(-1, 0, 0, 1);
    glFlush();
    REQUIRE(color_at(x, window, 0, 0) == RED && shows_drawing(x, window, 75));

    unsigned interval = 0;
    ((PFNGLXSWAPINTERVALEXTPROC)glXGetProcAddress((const GLubyte *)"glXSwapIntervalEXT"))(x, window, 2);
    glXQueryDrawable(x, window, GLX_SWAP_INTERVAL_EXT, &interval);
    REQUIRE(interval == 2);
}

static void check_single_buffered(Display *x) {
    Window window = open_window(x, (int[]){GLX_RGBA, GLX_RED_SIZE, 1, None});
    draw(32);
    glFlush();
    REQUIRE(shows_drawing(x, window, 32));
}

static void check_off_screen(Display *x) {
    int count, first_error, first_event;
    GLXFBConfig *configs = glXChooseFBConfig(x, DefaultScreen(x), (int[]){GLX_RED_SIZE, 8, None}, &count);
    REQUIRE(count > 0 && glXQueryExtension(x, &first_error, &first_event));
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    REQUIRE(!create(x, configs[0], NULL, True, (int[]){GLX_CONTEXT_MAJOR_VERSION_ARB, 9, None}) && last_error == BadMatch);
    last_error = 0;

    GLXContext es = create(x, configs[0], NULL, True,
        (int[]){GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES2_PROFILE_BIT_EXT, None});
    GLXPbuffer pbuffer = glXCreatePbuffer(x, configs[0], (int[]){GLX_PBUFFER_WIDTH, 32, GLX_PBUFFER_HEIGHT, 32, None});
    REQUIRE(glXMakeContextCurrent(x, pbuffer, pbuffer, es) && strstr((const char *)glGetString(GL_VERSION), "OpenGL ES"));
    draw(32);

    GLXContext core = create(x, configs[0], es, True, (int[]){GLX_CONTEXT_MAJOR_VERSION_ARB, 3, GLX_CONTEXT_MINOR_VERSION_ARB, 3, None});
    Pixmap pixmap = red_pixmap(x, 32);
    REQUIRE(glXMakeCurrent(x, glXCreatePixmap(x, configs[0], pixmap, NULL), core));
    REQUIRE(strstr((const char *)glGetString(GL_VERSION), "Core Profile"));
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    clear_to_green();
    glXWaitGL();
    REQUIRE(color_at(x, pixmap, 0, 31) == GREEN && color_at(x, pixmap, 1, 31) == RED);
    XFree(configs);
}

/* A glyph from glXUseXFont has the pixels that the server draws for it. */
static void check_font(Display *x) {
    Window window = open_window(x, (int[]){GLX_RGBA, GLX_RED_SIZE, 1, None});
    Font font = XLoadFont(x, "fixed");
    GLuint list = glGenLists(1);
    glXUseXFont(font, 'g', 1, list);
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(0, 0, 0);
    glWindowPos2i(4, 12);
    glCallList(list);
    glFinish();

    Pixmap expected = red_pixmap(x, 32);
    XDrawString(x, expected, XCreateGC(x, expected, GCFont | GCForeground, &(XGCValues){.font = font}), 4, 20, "g", 1);
    int inked = 0;
    for (int top = 8; top < 24; top++) {
        for (int left = 2; left < 12; left++) {
            REQUIRE(color_at(x, window, left, top) == color_at(x, expected, left, top));
            inked += color_at(x, window, left, top) == BLACK;
        }
    }
    REQUIRE(inked > 10);
}

static void check_copy_context(Display *x) {
    int wanted[] = {GLX_RGBA, None};
    open_window(x, wanted);
    GLXContext source = glXGetCurrentContext();
    glLineWidth(3);
    glPointSize(3);
    Window window = open_window(x, wanted);
    GLXContext target = glXGetCurrentContext();
    REQUIRE(glXMakeCurrent(x, None, NULL));
    glXCopyContext(x, source, target, GL_LINE_BIT);
    REQUIRE(glXMakeCurrent(x, window, target));
    GLfloat line, point;
    glGetFloatv(GL_LINE_WIDTH, &line);
    glGetFloatv(GL_POINT_SIZE, &point);
    REQUIRE(line == 3 && point == 1);
}

int main(void) {
    Display *x = XOpenDisplay(NULL);
    REQUIRE(x);
    XSetErrorHandler(note_error);
    check_double_buffered(x);
    check_single_buffered(x);
    check_off_screen(x);
    check_font(x);
    check_copy_context(x);
    XSync(x, False);
    REQUIRE(!last_error);
    /* Closes the display in the middle of a frame, with everything still current. */
    clear_to_green();
    XCloseDisplay(x);
    return 0;
}
