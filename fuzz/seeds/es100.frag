#version 100
precision mediump float;
struct Layer { sampler2D image; vec2 shift; };
uniform Layer layers[2];
uniform samplerCube sky;
const float PI = 3.14159;

vec4 look(Layer layer, vec2 at) { return texture2D(layer.image, at + layer.shift, 1.0); }

void main() {
    vec2 p = gl_FragCoord.xy * PI;
    vec4 sum = textureCube(sky, normalize(vec3(p, 1.0)));
    for (int i = 0; i < 2; i++) sum += look(layers[i], mat2(cos(p.x), sin(p.y), 0.0, 1.0) * p);
    for (float t = 0.0; t < 1.0; t += 0.01) {
        if (length(p) > 4.0) break;
        p = vec2(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y) + t;
    }
    if (!gl_FrontFacing || any(lessThan(sum.xy, p))) discard;
    gl_FragColor = mix(sum, p.xyxy, smoothstep(0.0, 1.0, pow(abs(p.x), 2.5)));
}
