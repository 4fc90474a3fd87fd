#version 400
uniform vec2 scale = vec2(1, 2);
uniform sampler2DShadow depths[3];
uniform isampler2DArray cells;
uniform Light { vec4 at[5]; } lights[2];
out vec4 colour;

void split(float x, out int whole) { whole = int(x); }

void main() {
    int n = int(gl_FragCoord.x), exponent;
    float whole, significand = frexp(gl_FragCoord.y, exponent);
    uint carry, sum = uaddCarry(uint(n), 7u, carry);
    split(significand * 9, whole);
    colour = textureGather(depths[n], scale * whole, 0.5) + texelFetch(cells, textureSize(cells, 0), n);
    colour.wzy[n] += fma(ldexp(whole, exponent), bitCount(sum), lights[n].at[findMSB(n)].x);
    colour *= unpackUnorm4x8(bitfieldInsert(sum, carry, n, 3)) + textureProj(depths[1], colour);
    gl_FragDepth = colour.x;
}
