#version 300 es
precision highp float;
struct S { int n; bool b; vec2 v[2]; };
uniform int count;
out vec4 colour;
int total = 3;

int search(int values[6], int n, out S s) {
    for (int i = 0; i < values.length(); i++) {
        if (values[i] == n) return i;
        s.v[i & 1].y += float(total++);
    }
    return -1;
}

void main() {
    int n = int(gl_FragCoord.x), values[6] = int[](1, 2, 3, 5, 8, 13);
    S s;
    do {
        switch (n % 4) {
            case 0: n /= 2; continue;
            case 1: values[n] = count;
            default: n += search(values, n, s); break;
        }
        while (n > 20 && !s.b) n -= 7;
    } while (n-- > 2);
    colour = s == S(0, false, vec2[2](vec2(0.0), vec2(0.0))) ? vec4(n) : vec4(dFdx(s.v[n]), total, uint(n) >> 2);
}
