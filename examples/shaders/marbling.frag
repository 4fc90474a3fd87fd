// Marbled paper: bands of ink, dragged by combs and stirred by eddies. In the style of The Book of Shaders.
#ifdef GL_ES
precision highp float;
#endif

uniform vec2 u_resolution;
uniform float u_time;

const vec3 PAPER = vec3(0.96, 0.92, 0.83);

// Turns the plane about a centre, most near it.
vec2 eddy(vec2 p, vec2 centre, float angle, float reach) {
    vec2 offset = p - centre;
    float turn = angle * exp(-dot(offset, offset) / (reach * reach));
    return centre + mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * offset;
}

// How far a comb's teeth drag the ink at each place across it.
float comb(float across) {
    float s = sin(across);
    return sqrt(s * s + 0.02);
}

// Which band of ink has come to lie at a point.
float band(vec2 p) {
    float t = 0.2 * u_time;
    p = eddy(p, vec2(-0.85, 0.15 + 0.1 * sin(t)), 4.2 + sin(0.7 * t), 0.55);
    p = eddy(p, vec2(0.80, -0.25), -3.6 + cos(0.9 * t), 0.60);
    p.y += 0.055 * comb(17.0 * p.x);
    for (int i = 1; i <= 4; i++) {
        float n = float(i);
        p += 0.22 / n * sin(1.7 * n * p.yx + vec2(1.3 * n + t, 2.1 * n - t));
    }
    return 11.0 * p.y + 2.5 * p.x;
}

vec3 ink(float index) {
    float n = mod(index, 7.0);
    return n < 0.5 ? vec3(0.05, 0.13, 0.27)
         : n < 1.5 ? vec3(0.09, 0.36, 0.47)
         : n < 2.5 ? vec3(0.45, 0.68, 0.66)
         : n < 3.5 ? PAPER
         : n < 4.5 ? vec3(0.92, 0.66, 0.25)
         : n < 5.5 ? vec3(0.74, 0.24, 0.17)
         : vec3(0.30, 0.09, 0.20);
}

void main() {
    float pixel = 2.0 / u_resolution.y;
    vec2 p = (gl_FragCoord.xy - 0.5 * u_resolution) * pixel;
    float here = band(p);
    float width = abs(band(p + vec2(pixel, 0.0)) - here) + abs(band(p + vec2(0.0, pixel)) - here) + 1e-4;

    // The two inks that meet at the nearest boundary, and a vein of bare paper along it.
    float boundary = floor(here + 0.5);
    float away = here - boundary;
    vec3 color = mix(ink(boundary - 1.0), ink(boundary), smoothstep(-width, width, away));
    color *= 0.86 + 0.28 * abs(away);
    float vein = clamp((0.035 - abs(away)) / width + 0.5, 0.0, min(1.0, 0.07 / width));
    gl_FragColor = vec4(mix(color, PAPER, 0.85 * vein), 1.0);
}
