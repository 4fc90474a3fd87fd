// Sand dunes in a low sun: a ray-marched height field, in the style of Shadertoy.

const vec3 SUN = normalize(vec3(0.85, 0.17, 0.75));
const float FAR = 90.0;

float hash(vec2 cell) {
    uvec2 bits = uvec2(ivec2(cell)) * uvec2(0x9e3779b1u, 0x85ebca6bu);
    uint mixed = (bits.x ^ bits.y ^ (bits.x >> 15)) * 0x2c1b3c6du;
    return float(mixed >> 8) / 16777216.0;
}

float noise(vec2 p) {
    vec2 cell = floor(p), f = fract(p);
    f = f * f * f * (f * (6.0 * f - 15.0) + 10.0);
    return mix(mix(hash(cell), hash(cell + vec2(1, 0)), f.x),
               mix(hash(cell + vec2(0, 1)), hash(cell + vec2(1, 1)), f.x), f.y);
}

// A long slope to windward, a sharp crest, and a steep face behind it.
float crest(float x) {
    float f = fract(x), side = min(f / 0.68, (1.0 - f) / 0.32);
    side = 1.0 - sqrt((1.0 - side) * (1.0 - side) + 0.0004);
    return side * side * (1.6 - 0.6 * side);
}

float height(vec2 p) {
    float wander = noise(0.17 * p), swell = noise(0.11 * p + 7.3);
    float across = dot(p, vec2(-0.125, 0.075)) + 0.75 * wander + 0.05 * sin(0.9 * p.y);
    return (0.35 + 1.25 * swell) * crest(across) + 1.2 * swell;
}

vec3 sky(vec3 direction) {
    float toward = max(dot(direction, SUN), 0.0);
    vec3 color = mix(vec3(1.0, 0.52, 0.30), vec3(0.07, 0.17, 0.38), 1.0 - exp(-7.0 * max(direction.y, 0.0)));
    return color + vec3(1.0, 0.62, 0.28) * (0.7 * pow(toward, 14.0) + 2.0 * pow(toward, 400.0));
}

float march(vec3 origin, vec3 direction) {
    float travelled = 1.0;
    for (int i = 0; i < 160; i++) {
        vec3 p = origin + travelled * direction;
        float above = p.y - height(p.xz);
        if (abs(above) < 5e-4 * travelled || travelled > FAR) break;
        travelled += 0.9 * above;
    }
    return travelled;
}

float sunlight(vec3 origin) {
    float light = 1.0, travelled = 0.15;
    for (int i = 0; i < 24; i++) {
        vec3 p = origin + travelled * SUN;
        light = min(light, 30.0 * (p.y - height(p.xz) + 0.01) / travelled);
        travelled *= 1.22;
    }
    return smoothstep(0.0, 1.0, light);
}

vec3 sand(vec3 p, float distance) {
    vec2 nudge = vec2(0.002 * distance, 0.0);
    vec2 slope = vec2(height(p.xz + nudge.xy) - height(p.xz - nudge.xy),
                      height(p.xz + nudge.yx) - height(p.xz - nudge.yx)) / (2.0 * nudge.x);
    float ripples = sin(dot(p.xz, vec2(-30.0, 26.0)) + 9.0 * noise(1.6 * p.xz));
    slope += 0.10 * ripples * exp(-0.12 * distance) * vec2(-0.76, 0.65);
    vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y));
    vec3 light = vec3(4.4, 2.7, 1.5) * max(dot(normal, SUN), 0.0) * sunlight(p);
    light += vec3(0.10, 0.13, 0.34) * normal.y + vec3(0.40, 0.16, 0.08) * (1.0 - normal.y);
    return vec3(0.62, 0.33, 0.17) * light;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    vec3 eye = vec3(1.5, 4.6, 6.0 + 0.6 * iTime), direction = normalize(vec3(p.x, p.y - 0.48, 2.0));
    float distance = march(eye, direction);
    vec3 color = sky(direction);
    if (distance < FAR) {
        color = mix(sand(eye + distance * direction, distance), color, smoothstep(0.0, FAR, distance));
    }
    color = pow(1.0 - exp(-1.2 * color), vec3(1.0 / 2.2));
    fragColor = vec4(mix(color, smoothstep(0.0, 1.0, color), 0.7), 1.0);
}
