/* Scenes that spend their time in lookups, of the formats that lighting and post-processing use. */
#include "harness.h"

static GLuint shader;

/* Draws smooth waves into a new texture, as colour or as depth. */
static void waves_texture(int unit, GLenum format, int width, int height, GLenum filter, int levels) {
    GLuint texture;
    int is_depth = format == GL_DEPTH_COMPONENT24;
    glGenTextures(1, &texture);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, levels, format, width, height);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, levels > 1 ? GL_LINEAR_MIPMAP_LINEAR : filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    framebuffer(is_depth ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0, texture);
    glViewport(0, 0, width, height);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    program(FULLSCREEN_VS, GLSL(
        in vec2 uv; out vec4 color;
        void main() {
            color = 0.5 + 0.4 * sin(uv.xyxy * vec4(25.13, 37.7, 50.26, 12.57) + sin(uv.yxyx * 18.85));
            gl_FragDepth = color.r;
        }));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_DEPTH_TEST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
    if (levels > 1) glGenerateMipmap(GL_TEXTURE_2D);
}

static void frame(float t) {
    glUniform1f(uniform(shader, "time"), t);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* occlusion: sixteen depths on a spiral around each pixel. */
static void occlusion_setup(void) {
    waves_texture(0, GL_DEPTH_COMPONENT24, WIDTH, HEIGHT, GL_NEAREST, 1);
    shader = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D depths; uniform float time; in vec2 uv; out vec4 color;
        void main() {
            float depth = texture(depths, uv).r, hidden = 0.0;
            for (int i = 0; i < 16; i++) {
                float angle = float(i) * 2.4;
                vec2 offset = vec2(cos(angle), sin(angle)) * float(i + 1) * 0.002 / (depth + 0.5 * time);
                float above = depth - texture(depths, uv + offset).r;
                hidden += smoothstep(0.0, 0.02, above) * (1.0 - smoothstep(0.1, 0.3, above));
            }
            color = vec4(1.0 - hidden / 16.0);
        }));
}

/* material: five trilinear maps, two of them sRGB. */
static void material_setup(void) {
    for (int i = 0; i < 5; i++) waves_texture(i, i < 2 ? GL_SRGB8_ALPHA8 : GL_RGBA8, 512, 512, GL_LINEAR, 10);
    shader = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D albedo, emission, normals, surface, shade; uniform float time; in vec2 uv; out vec4 color;
        void main() {
            vec2 at = uv * 3.0 + uv.yx * 0.4 + time;
            vec3 normal = normalize(texture(normals, at).xyz * 2.0 - vec3(1.0, 1.0, 0.0));
            vec2 rough_metal = texture(surface, at).gb;
            float shine = pow(max(normal.z, 0.0), 2.0 / (rough_metal.x * rough_metal.x + 0.01)) * rough_metal.y;
            vec3 light = texture(albedo, at).rgb * normal.z * texture(shade, at).r + 0.2 * shine;
            color = vec4(pow(light + 0.1 * texture(emission, at).rgb, vec3(1.0 / 2.2)), 1.0);
        }));
    const char *maps[] = {"albedo", "emission", "normals", "surface", "shade"};
    for (int i = 0; i < 5; i++) glUniform1i(uniform(shader, maps[i]), i);
}

/* bloom: nine bilinear lookups in half floats. */
static void bloom_setup(void) {
    waves_texture(0, GL_RGBA16F, WIDTH / 2, HEIGHT / 2, GL_LINEAR, 1);
    shader = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D image; uniform float time; in vec2 uv; out vec4 color;
        void main() {
            vec4 sum = vec4(0.0);
            for (int y = -1; y <= 1; y++)
                for (int x = -1; x <= 1; x++) sum += texture(image, uv + vec2(x, y) * time / 400.0) / 6.0;
            color = sum / (1.0 + sum);
        }));
}

const Scene SCENES[] = {
    {"occlusion", occlusion_setup, frame},
    {"material", material_setup, frame},
    {"bloom", bloom_setup, frame},
    {0},
};
