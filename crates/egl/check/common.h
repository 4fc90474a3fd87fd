/* What the clients share. Each includes its OpenGL header first. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) \
    if (!(condition)) fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), _Exit(1)

/* Fills the upper half of the frame with yellow, and the rest with blue. */
static inline void draw(int side) {
    const char *sources[] = {"attribute vec4 p; void main() { gl_Position = p; }",
                             "void main() { gl_FragColor = vec4(1.0, 1.0, 0.0, 1.0); }"};
    REQUIRE(strstr((const char *)glGetString(GL_RENDERER), "Quadrille"));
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
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_BYTE, GL_FALSE, 0, (GLbyte[]){-1, 0, 3, 0, -1, 2});
    glDrawArrays(GL_TRIANGLES, 0, 3);
    GLubyte pixel[4];
    glReadPixels(side - 1, side - 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    REQUIRE(glGetError() == GL_NO_ERROR && !memcmp(pixel, (GLubyte[]){255, 255, 0, 255}, 4));
}

static inline void clear_to_green(void) {
    glClearColor(0, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

#ifdef _X11_XUTIL_H_
enum { BLACK = 0, BLUE = 1, GREEN = 2, RED = 4, YELLOW = RED | GREEN };

/* The colour of a pixel on the server, at any depth, or -1 if a channel is neither off nor full. */
static inline int color_at(Display *x, Drawable drawable, int left, int top) {
    const Visual *visual = DefaultVisual(x, DefaultScreen(x));
    const unsigned long masks[] = {visual->blue_mask, visual->green_mask, visual->red_mask};
    XImage *image = XGetImage(x, drawable, left, top, 1, 1, AllPlanes, ZPixmap);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    int color = 0;
    for (int i = 0; i < 3; i++) {
        if ((pixel & masks[i]) == masks[i]) color |= 1 << i;
        else if (pixel & masks[i]) return -1;
    }
    return color;
}

static inline int shows_drawing(Display *x, Drawable drawable, int side) {
    return color_at(x, drawable, side - 1, 0) == YELLOW && color_at(x, drawable, 0, side - 1) == BLUE;
}

/* A pixmap that the server has filled with red. */
static inline Pixmap red_pixmap(Display *x, int side) {
    Pixmap pixmap = XCreatePixmap(x, DefaultRootWindow(x), side, side, DefaultDepth(x, DefaultScreen(x)));
    XGCValues values = {.foreground = DefaultVisual(x, DefaultScreen(x))->red_mask};
    XFillRectangle(x, pixmap, XCreateGC(x, pixmap, GCForeground, &values), 0, 0, side, side);
    return pixmap;
}
#endif
