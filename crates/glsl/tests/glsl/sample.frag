#version 330 core
#define SQUARE(x) ((x) * (x))
struct Light { vec3 direction; float power[2]; };
layout(std140) uniform Scene { Light lights[2]; layout(row_major) mat3 turn; };
uniform sampler2DShadow depths;
uniform float gain = 2;
in Surface { vec4 place; flat int kind; } surface;
layout(location = 1) out vec4 colour;
const float WEIGHTS[] = float[](0.25, SQUARE(0.5) * 3);
float ambient = gain / 8;

float lit(Light light, inout int count) {
    count++;
    return max(light.direction * turn, 0).z * light.power[1];
}

void main() {
    int count = 0;
#if __VERSION__ >= 330
    for (int i = 0; i < WEIGHTS.length(); ++i) ambient += WEIGHTS[i] * lit(lights[i], count);
#endif
    switch (surface.kind) {
    case 0:
        float shade = textureProjLod(depths, surface.place, 0);
        ambient *= shade;
    default:
        if (count > 1 && !gl_FrontFacing) discard;
    }
    colour = vec4(vec2(ambient), count, 1);
}
