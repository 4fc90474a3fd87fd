#version 450
layout(location = 0) in dvec3 place;
layout(location = 2, component = 1) in vec2 weights;
layout(std140, binding = 1) uniform Camera { layout(offset = 32) dmat3 turn; layout(align = 64) float scale; };
layout(location = 0) out Corner { vec3 at; flat double depth; } corner;
subroutine float Curve(float x, out int sign);
subroutine(Curve) float gentle(float x, out int side) { side = 1; return fma(x, x, 0.5); }
layout(index = 3) subroutine(Curve) float steep(float x, out int side) { return frexp(x, side); }
subroutine uniform Curve curves[2];
void main() {
    int side;
    precise dvec3 turned = turn * place + 0.25lf;
    corner.at = vec3(turned) * curves[gl_VertexID & 1](weights.x * scale, side);
    corner.depth = packDouble2x32(uvec2(bitfieldReverse(side), findMSB(side))) + length(turned);
    gl_Position = vec4(corner.at, 1);
}
