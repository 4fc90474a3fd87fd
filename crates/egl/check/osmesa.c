/* An ordinary OSMesa program. Mesa no longer ships the header, so it declares what it calls. */
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>

#include "common.h"

void *OSMesaCreateContext(GLenum format, void *share);
GLboolean OSMesaMakeCurrent(void *context, void *buffer, GLenum type, GLsizei width, GLsizei height);
void OSMesaDestroyContext(void *context);

int main(void) {
    static GLubyte pixels[32][32][3];
    void *context = OSMesaCreateContext(GL_RGB, NULL);
    REQUIRE(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 32, 32));
    draw(32);
    glFinish();
    REQUIRE(!memcmp(pixels[0][0], (GLubyte[]){0, 0, 255}, 3) && !memcmp(pixels[31][31], (GLubyte[]){255, 255, 0}, 3));
    OSMesaDestroyContext(context);
    return 0;
}
