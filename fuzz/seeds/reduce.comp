#version 450
layout(local_size_x = 4, local_size_y = 2) in;
struct Body { vec3 at; double mass; };
layout(std430, binding = 0) buffer Bodies { uint total; layout(row_major) mat2x3 frame; Body bodies[]; };
layout(rgba8, binding = 0) uniform image2D picture;
shared double masses[gl_WorkGroupSize.x * gl_WorkGroupSize.y];
shared int most;
void main() {
    uint own = gl_LocalInvocationIndex;
    masses[own] = own < bodies.length() ? bodies[own + gl_WorkGroupID.x].mass : 0.0lf;
    for (uint reach = 4; reach > 0; reach >>= 1) {
        memoryBarrierShared();
        barrier();
        if (own < reach) masses[own] += masses[own + reach];
    }
    atomicMax(most, int(masses[0]));
    atomicCompSwap(total, 0, gl_NumWorkGroups.y);
    ivec2 texel = ivec2(gl_GlobalInvocationID) % imageSize(picture);
    imageStore(picture, texel, imageLoad(picture, texel.yx) + vec4(frame[1], most));
}
