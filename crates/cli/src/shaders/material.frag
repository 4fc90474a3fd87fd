#version 300 es
// A matte surface with a soft sheen, lit on both sides by lamps that move with the camera.
precision highp float;

uniform vec4 base_color;
uniform sampler2D base_color_texture;
uniform mat4 base_color_transform;
uniform float alpha_cutoff;
uniform bool blends;
uniform bool unlit;
uniform vec3 camera_position;

in vec3 position;
in vec3 normal;
in vec2 base_color_uv;
in vec4 color;
out vec4 result;

const vec3 KEY = normalize(vec3(-0.5, 0.7, 0.6));
const vec3 FILL = normalize(vec3(0.8, 0.1, 0.4));

vec3 to_srgb(vec3 linear) {
    vec3 curve = 1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
}

void main() {
    vec2 uv = (base_color_transform * vec4(base_color_uv, 0.0, 1.0)).xy;
    vec4 albedo = base_color * color * texture(base_color_texture, uv);
    vec3 to_eye = normalize(camera_position - position);

    // This side's own normal. Points and lines have none, and face the camera.
    vec3 facet = cross(normalize(dFdx(position)), normalize(dFdy(position)));
    facet = dot(facet, facet) > 1e-6 ? normalize(facet) : to_eye;
    vec3 n = dot(normal, normal) > 1e-12 ? normalize(normal) : facet;
    n = dot(n, facet) < 0.0 ? -n : n;

    vec3 light = mix(vec3(0.06, 0.05, 0.045), vec3(0.17, 0.19, 0.24), 0.5 + 0.5 * n.y);
    light += vec3(0.85, 0.80, 0.72) * max(dot(n, KEY), 0.0);
    light += vec3(0.13, 0.16, 0.22) * max(dot(n, FILL), 0.0);
    float sheen = 0.12 * pow(max(dot(n, normalize(KEY + to_eye)), 0.0), 40.0);
    float rim = 0.08 * pow(1.0 - clamp(dot(n, to_eye), 0.0, 1.0), 3.0);

#if CUTS_OUT
    if (albedo.a < alpha_cutoff) discard;
#endif
    vec3 lit = albedo.rgb * light + sheen + rim;
    result = vec4(to_srgb(unlit ? albedo.rgb : lit), blends ? albedo.a : 1.0);
}
