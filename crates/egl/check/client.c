/* An ordinary program, linked against the system's libEGL and libGLESv2. It draws in a pbuffer or, given
 * the argument "window", in an X window that it then resizes, and checks the pixels. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) \
    if (!(condition)) fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)

/* Fills the upper half of the frame with orange. */
static void draw(int side) {
    const char *sources[] = {"attribute vec4 p; void main() { gl_Position = p; }",
                             "void main() { gl_FragColor = vec4(1.0, 0.4, 0.0, 1.0); }"};
    GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    glViewport(0, 0, side, side);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_BYTE, GL_FALSE, 0, (GLbyte[]){-1, 0, 3, 0, -1, 2});
    glDrawArrays(GL_TRIANGLES, 0, 3);
    GLubyte pixel[4];
    glReadPixels(side - 1, side - 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    REQUIRE(glGetError() == GL_NO_ERROR && !memcmp(pixel, (GLubyte[]){255, 102, 0, 255}, 4));
}

static void check_window(Display *x, Window window, int side) {
    XImage *image = XGetImage(x, window, 0, 0, side, side, 0xffffff, ZPixmap);
    REQUIRE(XGetPixel(image, side - 1, 0) == 0xff6600 && XGetPixel(image, 0, side - 1) == 0);
    XDestroyImage(image);
}

int main(int argc, char **argv) {
    Display *x = argc > 1 && !strcmp(argv[1], "window") ? XOpenDisplay(NULL) : NULL;
    REQUIRE(x || argc == 1);
    EGLDisplay display = eglGetDisplay(x);
    REQUIRE(eglInitialize(display, NULL, NULL));
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, x ? EGL_WINDOW_BIT : EGL_PBUFFER_BIT, EGL_RED_SIZE, 8,
                              EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_NONE};
    EGLConfig config;
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);

    Window window = x ? XCreateSimpleWindow(x, DefaultRootWindow(x), 0, 0, 32, 32, 0, 0, 0xffffff) : 0;
    if (x) XMapWindow(x, window);
    EGLSurface surface = x ? eglCreateWindowSurface(display, config, window, NULL)
        : eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, 32, EGL_HEIGHT, 32, EGL_NONE});
    EGLContext context = eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE});
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    REQUIRE(strstr((const char *)glGetString(GL_RENDERER), "Quadrille"));
    draw(32);

    /* Under libglvnd, an extension's function goes through the vendor's own dispatch stub. */
    PFNEGLCREATESYNCKHRPROC create_sync = (PFNEGLCREATESYNCKHRPROC)eglGetProcAddress("eglCreateSyncKHR");
    REQUIRE(create_sync && create_sync(display, EGL_SYNC_FENCE_KHR, NULL) != EGL_NO_SYNC_KHR);
    REQUIRE(!create_sync(display, 0, NULL) && eglGetError() == EGL_BAD_ATTRIBUTE);

    if (x) {
        REQUIRE(eglSwapBuffers(display, surface));
        check_window(x, window, 32);
        XResizeWindow(x, window, 75, 75);
        REQUIRE(eglSwapBuffers(display, surface));
        draw(75);
        REQUIRE(eglSwapBuffers(display, surface));
        check_window(x, window, 75);
        XDestroyWindow(x, window);
        REQUIRE(!eglSwapBuffers(display, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
    }
    /* Exits in the middle of a frame, with everything still current. */
    glClear(GL_COLOR_BUFFER_BIT);
    return 0;
}
