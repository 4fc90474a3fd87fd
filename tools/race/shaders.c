/* Scenes of one procedural shader each: noise, cells, and loops over things that move. */
#include "harness.h"

static GLuint shader;

#define HEAD "uniform float time; in vec2 uv; out vec4 color;"
/* Six octaves of value noise, from a hash in floats. */
#define CLOUD GLSL( \
    float hash(vec2 cell) { \
        vec2 folded = fract(cell * vec2(0.2817, 0.4139)) + 1.5; \
        vec2 crossed = folded * (folded.yx * folded.yx + vec2(7.0, 11.0)) - folded.yx; \
        return fract(crossed.x * crossed.y + folded.x * folded.y); \
    } \
    float cloud(vec2 p) { \
        float sum = 0.0; \
        for (int i = 0; i < 6; i++, p = mat2(1.6, 1.2, -1.2, 1.6) * p) { \
            vec2 cell = floor(p), f = smoothstep(0.0, 1.0, p - cell); \
            vec2 low = vec2(hash(cell), hash(cell + vec2(1, 0))), high = vec2(hash(cell + vec2(0, 1)), hash(cell + 1.0)); \
            vec2 both = mix(low, high, f.y); \
            sum += mix(both.x, both.y, f.x) / float(2 << i); \
        } \
        return sum; \
    })

static void frame(float t) {
    glUniform1f(uniform(shader, "time"), t);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* clouds: noise that moves other noise, in cells of 240 to 8 pixels. */
static void clouds_setup(void) {
    shader = program(FULLSCREEN_VS, HEAD CLOUD GLSL(
        void main() {
            vec2 p = uv * vec2(5.3, 3.0);
            color = vec4(cloud(p + 2.0 * vec2(cloud(p + time), cloud(p + 5.0))));
        }));
}

/* grain: the same noise in cells of a few pixels or less, which neighbours do not share. */
static void grain_setup(void) {
    shader = program(FULLSCREEN_VS, HEAD CLOUD GLSL(void main() { color = vec4(cloud(uv * 300.0 + time)); }));
}

/* cells: the nearest two of 25 points that wander about their places on a grid. */
static void cells_setup(void) {
    shader = program(FULLSCREEN_VS, HEAD GLSL(
        vec2 hash(ivec2 cell) {
            uvec2 bits = uint(cell.x + 977 * cell.y) * uvec2(2654435761u, 2246822519u);
            return vec2((bits ^ bits.yx >> 15) * 3266489917u >> 8) / 16777216.0;
        }
        void main() {
            vec2 p = uv * vec2(16.0, 9.0), nearest = vec2(9.0);
            for (int y = -2; y <= 2; y++)
                for (int x = -2; x <= 2; x++) {
                    ivec2 cell = ivec2(p) + ivec2(x, y);
                    float d = distance(p, vec2(cell) + 0.5 + 0.5 * sin(time + 6.28 * hash(cell)));
                    nearest = min(nearest, vec2(d, max(d, nearest.x)));
                }
            color = vec4(nearest, nearest.y - nearest.x, 1.0);
        }));
}

/* sparks: forty lights, whose places and colours follow from the time and their number. */
static void sparks_setup(void) {
    shader = program(FULLSCREEN_VS, HEAD GLSL(
        void main() {
            color = vec4(0.0, 0.0, 0.0, 1.0);
            for (float i = 0.0; i < 40.0; i++) {
                vec2 away = uv - 0.5 - 0.45 * sin(vec2(time * (1.0 + 0.1 * i) + i, 0.7 * time + 2.3 * i));
                color.rgb += (1.0 + cos(i + vec3(0, 2, 4))) * 0.0002 / (dot(away, away) + 0.001);
            }
        }));
}

/* random: 48 numbers for each pixel, from a generator that is all integer multiplications. */
static void random_setup(void) {
    shader = program(FULLSCREEN_VS, HEAD GLSL(
        void main() {
            vec3 sum = vec3(0.0);
            for (uint i = 0u; i < 16u; i++) {
                uvec3 state = uvec3(gl_FragCoord.xy, i) * 2654435761u + 12345u;
                state += state.yzx * state.zxy;
                state ^= state >> 15;
                state += state.yzx * state.zxy;
                sum += vec3(state) / 4294967296.0;
            }
            color = vec4(sum / 16.0, 1.0);
        }));
}

const Scene SCENES[] = {
    {"clouds", clouds_setup, frame}, {"grain", grain_setup, frame},   {"cells", cells_setup, frame},
    {"sparks", sparks_setup, frame}, {"random", random_setup, frame}, {0},
};
