/* An EGL program on Wayland, and on another thread a compositor just large enough to look at its frames. */
#include <wayland-client.h>
#include <wayland-egl.h>
#include <wayland-server.h>

#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <pthread.h>
#include <sys/socket.h>

#include "common.h"

/* The compositor holds each buffer until the next one replaces it, as a real one may. */
static struct wl_resource *attached, *shown, *callback;
static _Atomic int commits, callbacks, shown_side;
static _Atomic uint32_t top_right, bottom_left;

static void destroy(struct wl_client *client, struct wl_resource *resource) { wl_resource_destroy(resource); }

static void attach(struct wl_client *client, struct wl_resource *surface, struct wl_resource *buffer, int x, int y) {
    REQUIRE(buffer != shown);
    attached = buffer;
}

static void damage(struct wl_client *client, struct wl_resource *surface, int x, int y, int width, int height) {}

static void frame(struct wl_client *client, struct wl_resource *surface, uint32_t id) {
    callback = wl_resource_create(client, &wl_callback_interface, 1, id);
    callbacks++;
}

static void commit(struct wl_client *client, struct wl_resource *surface) {
    struct wl_shm_buffer *buffer = wl_shm_buffer_get(attached);
    const uint32_t *pixels = wl_shm_buffer_get_data(buffer);
    int side = shown_side = wl_shm_buffer_get_width(buffer);
    REQUIRE(wl_shm_buffer_get_format(buffer) == WL_SHM_FORMAT_XRGB8888);
    top_right = pixels[side - 1] & 0xffffff;
    bottom_left = pixels[(side - 1) * wl_shm_buffer_get_stride(buffer) / 4] & 0xffffff;
    if (shown) wl_buffer_send_release(shown);
    shown = attached;
    if (callback) wl_callback_send_done(callback, 0), wl_resource_destroy(callback), callback = NULL;
    commits++;
}

static void create_surface(struct wl_client *client, struct wl_resource *compositor, uint32_t id) {
    static const struct wl_surface_interface methods = {destroy, attach, damage, frame, .commit = commit};
    wl_resource_set_implementation(wl_resource_create(client, &wl_surface_interface, 1, id), &methods, NULL, NULL);
}

static void bind_compositor(struct wl_client *client, void *data, uint32_t version, uint32_t id) {
    static const struct wl_compositor_interface methods = {create_surface};
    wl_resource_set_implementation(wl_resource_create(client, &wl_compositor_interface, 1, id), &methods, NULL, NULL);
}

static void *serve(void *socket) {
    struct wl_display *server = wl_display_create();
    wl_global_create(server, &wl_compositor_interface, 1, NULL, bind_compositor);
    wl_display_init_shm(server);
    wl_client_create(server, *(int *)socket);
    wl_display_run(server);
    return NULL;
}

static void find_compositor(void *found, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t version) {
    if (!strcmp(interface, "wl_compositor")) *(void **)found = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
}

int main(void) {
    int sockets[2];
    pthread_t thread;
    REQUIRE(!socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) && !pthread_create(&thread, NULL, serve, &sockets[0]));
    struct wl_display *wayland = wl_display_connect_to_fd(sockets[1]);
    struct wl_compositor *compositor = NULL;
    wl_registry_add_listener(wl_display_get_registry(wayland), &(struct wl_registry_listener){find_compositor}, &compositor);
    REQUIRE(wl_display_roundtrip(wayland) >= 0 && compositor);
    struct wl_egl_window *window = wl_egl_window_create(wl_compositor_create_surface(compositor), 32, 32);

    /* Nothing tells this call which kind of display it is given. */
    EGLDisplay display = eglGetDisplay(wayland);
    EGLint count;
    EGLConfig config;
    REQUIRE(eglInitialize(display, NULL, NULL));
    REQUIRE(eglChooseConfig(display, (EGLint[]){EGL_RED_SIZE, 8, EGL_NONE}, &config, 1, &count) && count == 1);
    EGLSurface surface = eglCreateWindowSurface(display, config, (EGLNativeWindowType)window, NULL);
    EGLContext context = eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE});
    REQUIRE(eglMakeCurrent(display, surface, surface, context));

    for (int side = 32; side < 40; side++) {
        wl_egl_window_resize(window, side, side, 0, 0);
        draw(side);
        REQUIRE(eglSwapBuffers(display, surface) && wl_display_roundtrip(wayland) >= 0);
        REQUIRE(shown_side == side && top_right == 0xffff00 && bottom_left == 0x0000ff);
    }
    REQUIRE(eglSwapInterval(display, 0));
    for (int i = 0; i < 20; i++) REQUIRE(eglSwapBuffers(display, surface));
    REQUIRE(wl_display_roundtrip(wayland) >= 0 && commits == 28 && callbacks == 8);

    wl_egl_window_destroy(window);
    REQUIRE(!eglSwapBuffers(display, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
    REQUIRE(eglTerminate(display));
    wl_display_disconnect(wayland);
    REQUIRE(eglMakeCurrent(display, NULL, NULL, NULL));
    return 0;
}
