/* The edges of a process: a thread's destructors, fork, a display that is closed under a current context, and
 * exit handlers. Given the argument "close" it does only the third, for valgrind to watch. */
#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <dirent.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common.h"

enum { SIDE = 512 };

/* Makes a new context current, in the window or else in a pbuffer. */
static EGLDisplay start(Display *x, Window window) {
    EGLDisplay display = eglGetDisplay(x);
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    EGLConfig config;
    REQUIRE(eglInitialize(display, NULL, NULL) && eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EGLSurface surface = window ? eglCreateWindowSurface(display, config, window, NULL)
        : eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE});
    EGLContext context = eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE});
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    return display;
}

static Window open_window(Display *x) {
    Window window = XCreateSimpleWindow(x, DefaultRootWindow(x), 0, 0, SIDE, SIDE, 0, 0, 0);
    XMapWindow(x, window);
    XSync(x, False);
    return window;
}

static EGLContext orphan;
static int cleaned_up;

static void clean_up_thread(void *value) {
    EGLint buffer;
    draw(SIDE);
    REQUIRE(eglQueryContext(eglGetDisplay(NULL), orphan, EGL_RENDER_BUFFER, &buffer) && buffer == EGL_BACK_BUFFER);
    cleaned_up = 1;
}

static void *leave_context_current(void *unused) {
    start(NULL, 0);
    orphan = eglGetCurrentContext();
    pthread_key_t key;
    REQUIRE(!pthread_key_create(&key, clean_up_thread) && !pthread_setspecific(key, &key));
    return NULL;
}

static void check_thread_exit(void) {
    pthread_t thread;
    REQUIRE(!pthread_create(&thread, NULL, leave_context_current, NULL) && !pthread_join(thread, NULL));
    REQUIRE(cleaned_up && eglMakeCurrent(eglGetDisplay(NULL), NULL, NULL, orphan));
}

static _Atomic int forking;

static void *keep_calling(void *display) {
    while (forking) eglQueryString(display, EGL_VENDOR);
    return NULL;
}

static int count_threads(void) {
    int entries = 0;
    DIR *tasks = opendir("/proc/self/task");
    while (readdir(tasks)) entries++;
    closedir(tasks);
    return entries - 2;
}

/* A child draws with workers of its own and terminates, whatever another thread was doing. The parent's
 * connection, whether its own or the library's, works afterwards. */
static void check_fork(Display *x, Display *native) {
    Window window = open_window(x);
    EGLDisplay display = start(native, window);
    pthread_t thread;
    forking = 1;
    REQUIRE(!pthread_create(&thread, NULL, keep_calling, display));
    for (int round = 0; round < 8; round++) {
        draw(SIDE);
        REQUIRE(eglSwapBuffers(display, eglGetCurrentSurface(EGL_DRAW)) && shows_drawing(x, window, SIDE));
        if (!fork()) {
            alarm(60);
            start(native, 0);
            for (int i = 0; i < 8 && count_threads() < 2; i++) draw(SIDE);
            REQUIRE(count_threads() > 1 && eglMakeCurrent(display, NULL, NULL, NULL) && eglTerminate(display));
            _Exit(0);
        }
        int status;
        REQUIRE(wait(&status) > 0 && status == 0);
    }
    forking = 0;
    REQUIRE(!pthread_join(thread, NULL));
}

static void check_closing(int terminate) {
    Display *x = XOpenDisplay(NULL);
    EGLDisplay display = start(x, open_window(x));
    clear_to_green();
    REQUIRE(eglSwapBuffers(display, eglGetCurrentSurface(EGL_DRAW)));
    REQUIRE(!terminate || eglTerminate(display));
    XCloseDisplay(x);
    clear_to_green();
    REQUIRE(!eglSwapBuffers(display, eglGetCurrentSurface(EGL_DRAW)));
}

static void clean_up_process(void) {
    draw(SIDE);
    REQUIRE(eglGetCurrentContext() && eglMakeCurrent(eglGetCurrentDisplay(), NULL, NULL, NULL));
    _Exit(0);
}

int main(int argc, char **argv) {
    setenv("QUADRILLE_THREADS", "2", 1);
    check_closing(1);
    check_closing(0);
    check_closing(1);
    if (argc > 1 && !strcmp(argv[1], "close")) return 0;

    check_thread_exit();
    Display *x = XOpenDisplay(NULL);
    check_fork(x, x);
    check_fork(x, NULL);
    start(NULL, 0);
    atexit(clean_up_process);
    /* The handler ends the process with success. */
    return 1;
}
