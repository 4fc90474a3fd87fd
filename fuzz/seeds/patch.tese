#version 450
layout(triangles, fractional_odd_spacing, cw) in;
in vec3 points[];
patch in float spread[3];
out vec3 surface;
uniform sampler2D heights;
void main() {
    surface = mat3(points[0], points[1], points[2]) * gl_TessCoord;
    surface.y += textureGatherOffset(heights, surface.xz, ivec2(surface.xy), 1).w * spread[1];
    gl_Position = gl_in[0].gl_Position + vec4(surface, gl_TessLevelOuter[2]);
}
