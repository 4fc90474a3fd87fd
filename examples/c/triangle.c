/* Draws a triangle with EGL and OpenGL ES, without a display, and writes it to standard output as a PPM.
 * Nothing here is special to Quadrille. With a prefix that crates/egl/install laid out:
 *
 *     cc triangle.c -o triangle -L PREFIX/lib/quadrille -lEGL -lGLESv2
 *     LD_LIBRARY_PATH=PREFIX/lib/quadrille ./triangle > triangle.ppm
 */
#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 640, HEIGHT = 480 };

static const char *VERTEX = "#version 300 es\n"
    "layout(location = 0) in vec2 position;\n"
    "layout(location = 1) in vec3 color;\n"
    "out vec3 tint;\n"
    "void main() { gl_Position = vec4(position, 0.0, 1.0); tint = color; }\n";

static const char *FRAGMENT = "#version 300 es\n"
    "precision highp float;\n"
    "in vec3 tint;\n"
    "out vec4 result;\n"
    "void main() { result = vec4(sqrt(tint), 1.0); }\n";

static void require(int succeeded, const char *what) {
    if (!succeeded) {
        fprintf(stderr, "cannot %s\n", what);
        exit(1);
    }
}

static EGLDisplay make_context_current(void) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT,
                             EGL_RED_SIZE, 8, EGL_GREEN_SIZE, 8, EGL_BLUE_SIZE, 8, EGL_SAMPLES, 4, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE};
    EGLConfig config;
    EGLint count;

    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    require(eglInitialize(display, NULL, NULL), "initialise EGL");
    require(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1, "find a configuration");
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, version);
    require(surface && context && eglMakeCurrent(display, surface, surface, context), "make a context");
    return display;
}

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static void draw(void) {
    static const struct { GLfloat position[2]; GLubyte color[3]; } corners[] = {
        {{-0.7f, -0.8f}, {255, 0, 0}}, {{0.7f, -0.8f}, {0, 255, 0}}, {{0.0f, 0.8f}, {0, 0, 255}}};
    GLint linked;

    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, VERTEX);
    attach(program, GL_FRAGMENT_SHADER, FRAGMENT);
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    require(linked, "link the shaders");

    glUseProgram(program);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, sizeof corners[0], corners[0].position);
    glVertexAttribPointer(1, 3, GL_UNSIGNED_BYTE, GL_TRUE, sizeof corners[0], corners[0].color);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glClearColor(0.0f, 0.0f, 0.0f, 1.0f);
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

int main(void) {
    static GLubyte pixels[HEIGHT][WIDTH][4];

    EGLDisplay display = make_context_current();
    fprintf(stderr, "%s\n", (const char *)glGetString(GL_RENDERER));
    draw();
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    require(glGetError() == GL_NO_ERROR, "draw");
    eglTerminate(display);

    printf("P6\n%d %d\n255\n", WIDTH, HEIGHT);
    for (int y = HEIGHT - 1; y >= 0; y--) {
        for (int x = 0; x < WIDTH; x++) {
            fwrite(pixels[y][x], 1, 3, stdout);
        }
    }
    require(fflush(stdout) == 0, "write the picture");
    return 0;
}
