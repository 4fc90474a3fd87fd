/* Loads the library, and makes, draws with and deletes every kind of object many times. Memory, mappings and
 * threads must stay flat. Then it unloads the library in the middle of a frame, and exits while another thread draws.
 * Usage: endurance LIBRARY ROUNDS */
#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define REQUIRE(condition) \
    if (!(condition)) fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)

static void *library;
#define CALL(name) ((__typeof__(&name))dlsym(library, #name))

typedef struct { long kib, threads, mappings; } Usage;

static Usage usage(void) {
    Usage now = {0};
    char line[4096];
    FILE *status = fopen("/proc/self/status", "r"), *maps = fopen("/proc/self/maps", "r");
    while (fgets(line, sizeof line, status)) sscanf(line, "VmRSS: %ld", &now.kib), sscanf(line, "Threads: %ld", &now.threads);
    while (fgets(line, sizeof line, maps)) now.mappings++;
    fclose(status), fclose(maps);
    return now;
}

/* Each round's shader differs, so that no cache can stand in for freeing it. */
static void draw(int round) {
    char fragment[200];
    snprintf(fragment, sizeof fragment,
             "uniform sampler2D t; void main() { gl_FragColor = texture2D(t, vec2(%d.5)); }", round);
    const char *sources[] = {"attribute vec4 p; void main() { gl_Position = p; }", fragment};
    GLuint program = CALL(glCreateProgram)(), buffer, texture;
    for (int i = 0; i < 2; i++) {
        GLuint shader = CALL(glCreateShader)(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        CALL(glShaderSource)(shader, 1, &sources[i], NULL);
        CALL(glCompileShader)(shader);
        CALL(glAttachShader)(program, shader);
        CALL(glDeleteShader)(shader);
    }
    CALL(glLinkProgram)(program);
    CALL(glUseProgram)(program);
    CALL(glGenTextures)(1, &texture);
    CALL(glBindTexture)(GL_TEXTURE_2D, texture);
    CALL(glTexImage2D)(GL_TEXTURE_2D, 0, GL_ALPHA, 1, 1, 0, GL_ALPHA, GL_UNSIGNED_BYTE, (GLubyte[]){round});
    CALL(glGenBuffers)(1, &buffer);
    CALL(glBindBuffer)(GL_ARRAY_BUFFER, buffer);
    CALL(glBufferData)(GL_ARRAY_BUFFER, 6, (GLbyte[]){-1, -1, 3, -1, -1, 3}, GL_STATIC_DRAW);
    CALL(glEnableVertexAttribArray)(0);
    CALL(glVertexAttribPointer)(0, 2, GL_BYTE, GL_FALSE, 0, NULL);
    CALL(glDrawArrays)(GL_TRIANGLES, 0, 3);
    CALL(glDeleteBuffers)(1, &buffer);
    CALL(glDeleteTextures)(1, &texture);
    CALL(glDeleteProgram)(program);
}

/* Every 10 rounds it starts again from the context, and every 100 from the display. */
static void renew(EGLDisplay display, int round) {
    static _Thread_local EGLSurface surface;
    static _Thread_local EGLContext context;
    CALL(eglDestroySurface)(display, surface);
    CALL(eglDestroyContext)(display, context);
    if (round % 100 == 0) REQUIRE(CALL(eglTerminate)(display) && CALL(eglInitialize)(display, NULL, NULL));
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE};
    EGLConfig config;
    REQUIRE(CALL(eglChooseConfig)(display, wanted, &config, 1, &count) && count == 1);
    surface = CALL(eglCreatePbufferSurface)(display, config, (EGLint[]){EGL_WIDTH, 256, EGL_HEIGHT, 256, EGL_NONE});
    context = CALL(eglCreateContext)(display, config, NULL, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE});
    REQUIRE(CALL(eglMakeCurrent)(display, surface, surface, context));
}

static sem_t drawing;

/* Starts a frame that would take years. */
static void *draw_for_ever(void *display) {
    renew(display, 1);
    draw(1);
    CALL(glDrawArraysInstanced)(GL_POINTS, 0, 0x7fffffff, 0x7fffffff);
    REQUIRE(CALL(glGetError)() == GL_NO_ERROR);
    void (*finish)(void) = CALL(glFinish);
    sem_post(&drawing);
    finish();
    REQUIRE(!"the frame ended");
    return NULL;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 3 && (library = dlopen(argv[1], RTLD_NOW)));
    int rounds = atoi(argv[2]);
    EGLDisplay display = CALL(eglGetDisplay)(EGL_DEFAULT_DISPLAY);
    Usage early = {0};
    for (int round = 0; round < rounds; round++) {
        if (round % 10 == 0) renew(display, round);
        draw(round);
        GLubyte pixel[4];
        CALL(glReadPixels)(200, 200, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
        REQUIRE(CALL(glGetError)() == GL_NO_ERROR && pixel[3] == (GLubyte)round);
        if (round == 499) early = usage();
    }
    Usage late = usage();
    printf("after 500 and %d rounds: %ld and %ld KiB, %ld and %ld mappings, %ld and %ld threads\n", rounds,
           early.kib, late.kib, early.mappings, late.mappings, early.threads, late.threads);
    REQUIRE(late.kib <= early.kib + 2048 && late.mappings <= early.mappings + 16 && late.threads <= early.threads);

    pthread_t other;
    REQUIRE(!sem_init(&drawing, 0, 0) && !pthread_create(&other, NULL, draw_for_ever, display) && !sem_wait(&drawing));
    draw(0);
    REQUIRE(!dlclose(library));
    usleep(50000);
    return 0;
}
