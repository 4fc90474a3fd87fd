#version 450
layout(vertices = 3) out;
layout(location = 0) in Corner { vec3 at; flat double depth; } corners[];
out vec3 points[];
patch out float spread[3];
void main() {
    points[gl_InvocationID] = corners[gl_InvocationID].at * float(corners[0].depth);
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_PatchVerticesIn - 1].gl_Position;
    barrier();
    spread[gl_InvocationID] = distance(points[gl_InvocationID], points[(gl_InvocationID + 1) % 3]);
    gl_TessLevelOuter[gl_InvocationID] = spread[gl_InvocationID] + float(gl_PrimitiveID);
    gl_TessLevelInner[0] = 2;
}
