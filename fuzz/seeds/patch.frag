#version 450
layout(early_fragment_tests) in;
sample in vec2 where;
layout(binding = 0, offset = 4) uniform atomic_uint counts[2];
layout(r32ui, binding = 1) coherent uniform uimage2D heads;
layout(std430, binding = 2) writeonly buffer List { uvec2 nodes[]; };
uniform samplerCubeArray sky;
out vec4 colour;
uint next(atomic_uint counter) { return atomicCounterIncrement(counter); }
void main() {
    uint node = next(counts[gl_SampleID & 1]);
    if (!gl_HelperInvocation && node < nodes.length())
        nodes[node] = uvec2(imageAtomicExchange(heads, ivec2(gl_FragCoord), node), atomicCounter(counts[0]));
    colour = texture(sky, vec4(interpolateAtOffset(where, gl_SamplePosition), 1, textureQueryLevels(sky)));
    gl_SampleMask[0] = gl_SampleMaskIn[0] >> 1;
}
