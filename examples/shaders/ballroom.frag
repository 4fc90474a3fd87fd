// Four couples of gold and porcelain, dancing on a polished floor. Ray traced, in the style of Shadertoy.

const float TAU = 6.2831853;
const int DANCERS = 8;
const vec3 LAMP = normalize(vec3(-0.55, 0.75, 0.35));

// The centre and the radius. Partners circle each other while the couples go round the room.
vec4 dancer(int index) {
    float room = TAU * float(index / 2) / 4.0 + 0.25 * iTime + 0.3;
    float own = 0.5 * TAU * float(index) - 0.9 * iTime + 2.0 * room;
    float radius = index % 2 == 0 ? 0.62 : 0.44;
    vec2 place = 2.1 * vec2(cos(room), sin(room)) + 0.56 * vec2(cos(own), sin(own));
    return vec4(place.x, radius, place.y, radius);
}

vec3 sky(vec3 direction) {
    float up = max(direction.y, 0.0);
    vec3 color = mix(vec3(0.006, 0.008, 0.018), vec3(0.50, 0.33, 0.20), up);
    float chandeliers = length(vec2(up - 0.6, 0.07 * sin(9.0 * atan(direction.x, direction.z))));
    color += vec3(5.0, 3.8, 2.4) * (1.0 - smoothstep(0.02, 0.05, chandeliers));
    float toward = max(dot(direction, LAMP), 0.0);
    return color + vec3(1.0, 0.85, 0.65) * (9.0 * smoothstep(0.965, 0.98, toward) + 0.5 * pow(toward, 8.0));
}

// The share of the lamp's light, and of the sky's, that reaches a point.
vec2 shade(vec3 p, vec3 normal) {
    vec2 light = vec2(1.0);
    for (int i = 0; i < DANCERS; i++) {
        vec4 ball = dancer(i);
        vec3 to_ball = ball.xyz - p;
        float along = dot(to_ball, LAMP), square = dot(to_ball, to_ball);
        float miss = sqrt(max(square - along * along, 0.0)) - ball.w;
        light.x *= along > 0.0 ? smoothstep(-0.15, 0.15, miss / along) : 1.0;
        light.y *= 1.0 - max(dot(normal, to_ball), 0.0) * ball.w * ball.w / (square * sqrt(square));
    }
    return light;
}

// Diamonds of two marbles, blurred by `width`.
vec3 marble(vec2 p, float width) {
    vec2 q = 0.5 * vec2(p.x + p.y, p.x - p.y);
    vec2 wave = clamp((abs(fract(q) - 0.5) - 0.25) / width, -1.0, 1.0);
    return mix(vec3(0.004, 0.012, 0.018), vec3(0.34, 0.31, 0.27), 0.5 + 0.5 * wave.x * wave.y);
}

vec3 trace(vec3 origin, vec3 direction) {
    vec3 color = vec3(0.0), weight = vec3(1.0);
    float travelled = 0.0;
    for (int bounce = 0; bounce < 4; bounce++) {
        float nearest = direction.y < 0.0 ? -origin.y / direction.y : 1e4;
        vec3 normal = vec3(0.0, 1.0, 0.0);
        int hit = -1;
        for (int i = 0; i < DANCERS; i++) {
            vec4 ball = dancer(i);
            vec3 to_ball = ball.xyz - origin;
            float along = dot(to_ball, direction);
            float inside = along * along - dot(to_ball, to_ball) + ball.w * ball.w;
            float reach = along - sqrt(max(inside, 0.0));
            if (inside > 0.0 && reach > 1e-3 && reach < nearest) {
                nearest = reach;
                normal = (reach * direction - to_ball) / ball.w;
                hit = i;
            }
        }
        if (nearest >= 1e4) break;

        travelled += nearest;
        origin += nearest * direction + 1e-3 * normal;
        float facing = max(-dot(direction, normal), 1e-3);
        bool gold = hit >= 0 && hit % 2 == 0;
        vec3 albedo = hit < 0 ? marble(origin.xz, 0.2 * travelled / (facing * iResolution.y))
                    : gold ? vec3(0.5, 0.1, 0.0)
                    : hit % 4 == 1 ? vec3(0.80, 0.78, 0.74) : vec3(0.40, 0.01, 0.015);
        vec3 mirror = mix(gold ? vec3(0.95, 0.66, 0.25) : vec3(0.07), vec3(1.0), pow(1.0 - facing, 5.0));
        vec2 open = shade(origin, normal);
        float pool = 1.0 - smoothstep(2.0, 7.5, length(origin.xz));
        vec3 light = vec3(2.3, 1.85, 1.4) * pool * open.x * max(dot(normal, LAMP), 0.0);
        light += vec3(0.04, 0.07, 0.12) * (1.0 + 1.5 * pool) * open.y;

        float clear = exp(-0.002 * nearest * nearest);
        color += weight * mix(sky(vec3(0.0, 0.0, -1.0)), albedo * light * (1.0 - mirror), clear);
        weight *= mirror * clear;
        direction = reflect(direction, normal);
    }
    return color + weight * sky(direction);
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec3 eye = vec3(0.0, 3.1, 6.6), forward = normalize(vec3(0.0, 0.2, 0.3) - eye);
    vec3 right = vec3(1.0, 0.0, 0.0), up = cross(right, forward);
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 4; i++) {
        vec2 within = (vec2(i, (2 * i + i / 2 + 1) % 4) - 1.5) / 4.0;
        vec2 p = (2.0 * (fragCoord + within) - iResolution.xy) / iResolution.y;
        vec3 color = trace(eye, normalize(3.3 * forward + p.x * right + p.y * up));
        sum += 1.0 - exp(-1.5 * color);
    }
    fragColor = vec4(pow(sum / 4.0, vec3(1.0 / 2.2)), 1.0);
}
