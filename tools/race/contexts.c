/* Two contexts draw at once, in frames of very different lengths, and leave all the work to the workers.
 * Prints the share of the pixels that each one drew. Link it with the library; usage: contexts SECONDS */
#define EGL_NO_X11
#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { AHEAD = 16 };

typedef struct {
    int side;
    atomic_long frames;
} Client;

static EGLDisplay display;
static atomic_int stop;

static const char VERTEX[] = "#version 300 es\n"
    "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }";
static const char FRAGMENT[] = "#version 300 es\nprecision highp float; out vec4 color;\n"
    "void main() { color = gl_FragCoord; for (int i = 0; i < 40; i++) color = sin(color.yzwx); }";

static void open_context(int side) {
    EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT, EGL_NONE};
    EGLint size[] = {EGL_WIDTH, side, EGL_HEIGHT, side, EGL_NONE};
    EGLint version[] = {EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE}, found;
    EGLConfig config;
    eglChooseConfig(display, wanted, &config, 1, &found);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    if (!eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, version))) exit(1);
    GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        const char *source = i ? FRAGMENT : VERTEX;
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &source, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
}

static void *draw(void *argument) {
    Client *client = argument;
    GLsync fences[AHEAD] = {0};
    open_context(client->side);
    for (int i = 0; !stop; i = (i + 1) % AHEAD) {
        /* Polling, since a thread that waits would draw for itself. */
        while (fences[i] && glClientWaitSync(fences[i], 0, 0) == GL_TIMEOUT_EXPIRED) usleep(500);
        client->frames += fences[i] != NULL;
        glDeleteSync(fences[i]);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        fences[i] = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    }
    return NULL;
}

int main(int argc, char **argv) {
    Client clients[] = {{.side = 256}, {.side = 1024}};
    pthread_t threads[2];
    double pixels[2];
    display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    if (argc != 2 || !eglInitialize(display, NULL, NULL)) return 1;
    for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, draw, &clients[i]);
    while (!clients[0].frames || !clients[1].frames) usleep(1000);
    clients[0].frames = clients[1].frames = 0;
    usleep(atof(argv[1]) * 1e6);
    for (int i = 0; i < 2; i++) pixels[i] = (double)clients[i].frames * clients[i].side * clients[i].side;
    stop = 1;
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    printf("%f %f\n", pixels[0] / (pixels[0] + pixels[1]), pixels[1] / (pixels[0] + pixels[1]));
    return 0;
}
