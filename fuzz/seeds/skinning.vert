#version 300 es
layout(location = 0) in vec3 position;
in uvec4 joints;
in mat2 turn;
layout(std140) uniform Scene { mat4 camera; layout(row_major) mat3x2 warp[3]; bool mirrored; } scene;
uniform mat4 bones[8];
out vec3 normal;
flat out uint code;

void main() {
    mat4 skin = bones[joints.x] * 0.5 + bones[gl_InstanceID] * 0.5;
    vec2 whole;
    vec2 part = modf(turn * (scene.warp[gl_VertexID] * position), whole);
    normal = transpose(inverse(mat3(skin))) * cross(position, vec3(whole, 1.0));
    code = packHalf2x16(part) ^ floatBitsToUint(atan(part.y, part.x));
    gl_PointSize = scene.mirrored ? exp(part.x) : determinant(turn);
    gl_Position = scene.camera * skin * vec4(position, 1.0);
}
