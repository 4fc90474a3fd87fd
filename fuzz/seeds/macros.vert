#version 120
#extension all : warn
#pragma optimize(off)
#define TWICE(x) ((x) + (x))
#define N 3 /* a comment */
#if defined(N) && N * 2 > __VERSION__ / 100
attribute vec4 a;
#elif 1
#error never
#endif
#line 40 1
#undef N
invariant varying float v[2];
void main() { v[1] = TWICE(TWICE(__LINE__)); gl_Position = a * .5e1; } // the end
