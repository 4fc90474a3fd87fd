#version 450
layout(triangles, invocations = 2) in;
layout(points, max_vertices = 6) out;
in vec3 surface[];
layout(xfb_buffer = 1, xfb_offset = 8, xfb_stride = 32, stream = 1) out Kept { float area; dvec2 sum; } kept;
sample out vec2 where;
void main() {
    for (int i = 0; i < surface.length(); i++) {
        where = surface[i].xy;
        gl_Position = gl_in[i].gl_Position;
        gl_CullDistance[0] = surface[i].z;
        gl_ViewportIndex = gl_InvocationID;
        EmitStreamVertex(0);
    }
    kept.area = length(cross(surface[0], surface[1]));
    kept.sum = dvec2(surface[2]);
    EmitStreamVertex(1);
    EndStreamPrimitive(1);
}
