//! Well-typed fragment shaders from a stream of choices. The fuzz targets use this too.
//!
//! A shader reads `gl_FragCoord`, the uniforms `ui` (an `ivec4[8]`) and `uf` (a `vec4[8]`), a block and
//! textures, and writes a hash of its variables to a `uvec4`.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// As `Wild`, in GLSL 4.50, with doubles and the functions on bits.
    Desktop,
    /// Anything that compiles in GLSL ES 3.00: floats, textures, wild indices, division by zero, effects in operands.
    Wild,
    /// Integers, and floats too small to be rounded: the specification fixes the result, so other renderers
    /// must agree.
    Portable,
}

/// The integer types come first, and the doubles last.
const TYPES: [&str; 14] = [
    "int",
    "uint",
    "bool",
    "ivec3",
    "S",
    "int[6]",
    "float",
    "vec2",
    "vec3",
    "mat3",
    "vec2[5]",
    "double",
    "dvec3",
    "double[3]",
];
const INTEGER_TYPES: usize = 6;
const ES_TYPES: usize = 11;

/// The forms of an expression of each type. `<type>` is an operand, `<#n>` an index below `n`, and
/// `<=type>` a place. After `@`, the forms that [`Dialect::Portable`] lacks, and after a second
/// those that only [`Dialect::Desktop`] has.
const FORMS: [&str; 14] = [
    "(<int> + <int>);(<int> - <int>);(<int> * <int>);(<int> & <int>);(<int> ^ <int>);(<int> >> (<int> & 31));(-<int>);\
     min(<int>, <int>);int(<uint>);int(<bool>);<ivec3>[<#3>];<ivec3>.zx[<#2>];<S>.n;<int[6]>[<#6>];ui[<#8>][<#4>];\
     table[<#20>];((<int> & 0xffff) / ((<int> & 15) + 1));int(dot(small(<ivec3>), small(<ivec3>)));\
     int(determinant(matrix(<ivec3>, <ivec3>)));int(mod(small(<ivec3>).x, 8.0));int(roundEven(small(<ivec3>).y * 0.25))@\
     block.n[<#3>].y;textureSize(volume, <int>).z;(<int> / <int>);(<int> % <int>);(<int> << <int>);int(<float>);\
     floatBitsToInt(<float>);(<=int>++);(<=int> += <int>);abs(<int>);sign(<int>)@int(<double>);findMSB(<int>);findLSB(<uint>);\
     bitCount(<int>);bitfieldExtract(<int>, <int> + id, <int> + id)",
    "(<uint> + <uint>);(<uint> * <uint>);(<uint> >> 3);(~<uint>);uint(<int>);max(<uint>, <uint>);(<uint> % (<uint> / 2u + 1u))@\
     (<uint> / <uint>);texelFetch(integers, ivec2(<int>, <int>), <int>).y;texture(integers, <vec2>).x;uint(<float>);\
     packHalf2x16(<vec2>);packSnorm2x16(<vec2>);packUnorm2x16(<vec2>)@uint(<double>);unpackDouble2x32(<double>)[<#2>];\
     bitfieldReverse(<uint>);bitfieldInsert(<uint>, <uint>, <int> + id, <int> + id);uaddCarry(<uint>, <uint>, <=uint>)",
    "(<int> < <int>);(<uint> >= <uint>);((<int> & 1) == 0);((<int> & 3) != 0);(<bool> && <bool>);(<bool> || <bool>);\
     (<bool> ^^ <bool>);(!<bool>);<S>.b;(<S> == <S>);any(lessThan(<ivec3>, <ivec3>));(ui[1].x > 0);(id > 20)@\
     (<float> < <float>);(<float> >= <float>);(<vec2> != <vec2>);isnan(<float>);bool(<float>)@(<double> < <double>);\
     (<dvec3> != <dvec3>);isinf(<double>);bool(<double>)",
    "ivec3(<int>, <int>, <int>);(<ivec3> + <ivec3>);(<ivec3> * <int>);<ivec3>.yzx;<S>.v[<#2>];ui[<#8>].xyw;\
     ivec3(matrix(<ivec3>, <ivec3>) * small(<ivec3>));ivec3(small(<ivec3>) * matrix(<ivec3>, <ivec3>));\
     ivec3((matrix(<ivec3>, <ivec3>) * outerProduct(small(<ivec3>), vec3(1, 2, 3)))[<#3>]);\
     ivec3(cross(small(<ivec3>), small(<ivec3>)));ivec3(floor(small(<ivec3>) * 0.25) + 8.0 * fract(small(<ivec3>) / 8.0));\
     ivec3(mix(ceil(small(<ivec3>) * 0.5), step(small(<ivec3>), vec3(2)), lessThan(<ivec3>, <ivec3>)));\
     ivec3(clamp(reflect(small(<ivec3>), vec3(0, 1, 0)), -9.0, abs(small(<ivec3>).x)))@ivec3(<vec3>)",
    "S(<int>, <bool>, ivec3[2](<ivec3>, <ivec3>))@",
    "int[6](<int>, <int>, 2, id, <int>, 5)@",
    "@(<float> + <float>);(<float> * <float> - <float>);(<float> - <float> * <float>);(<float> / <float>);(-<float>);\
     float(<int>);float(<uint>);float(<bool>);intBitsToFloat(<int>);<vec3>[<#3>];uf[<#8>].y;sin(<float>);cos(<float>);tan(<float>);\
     asin(<float>);acos(<float>);atan(<float>);atan(<float>, <float>);pow(<float>, <float>);exp(<float>);log(<float>);\
     tanh(<float>);asinh(<float>);sqrt(<float>);abs(<float>);sign(<float>);floor(<float>);fract(<float>);round(<float>);\
     mod(<float>, <float>);min(<float>, <float>);max(<float>, <float>);clamp(<float>, 0.0, 1.0);step(<float>, <float>);\
     mix(<float>, <float>, <float>);smoothstep(<float>, <float>, <float>);dot(<vec3>, <vec3>);length(<vec2>);\
     determinant(<mat3>);modf(<float>, <=float>);dFdx(<float>);fwidth(<float>);\
     texture(shadow, <vec3>);block.m[<#2>][<#3>][<#3>]@float(<double>);frexp(<float>, <=int>);ldexp(<float>, <int>)",
    "@vec2(<float>, <float>);(<vec2> * <float> + <vec2>);<vec3>.zy;<vec2[5]>[<#5>];unpackHalf2x16(<uint>);gl_FragCoord.xy",
    "@vec3(<vec2>, <float>);cross(<vec3>, <vec3>);normalize(<vec3>);(<mat3> * <vec3>);<mat3>[<#3>];uf[<#8>].xyz;\
     reflect(<vec3>, <vec3>);vec3(<ivec3>);texture(plane, <vec2>).xyz;textureLodOffset(plane, <vec2>, <float>, ivec2(-8, 7)).wzy;\
     texture(cube, <vec3>, <float>).xyz;textureGrad(volume, <vec3>, <vec3>, vec3(0.1)).xyz;texture(layers, <vec3>).xyz",
    "@mat3(<float>);mat3(<vec3>, <vec3>, <vec3>);transpose(<mat3>);(<mat3> * <float>)",
    "@vec2[5](<vec2>, <vec2>, vec2(1.0), <vec2>, vec2(0.0))",
    "@@(<double> + <double>);(<double> * <double> - <double>);(<double> / <double>);(-<double>);double(<float>);\
     double(<int>);double(<uint>);double(<bool>);packDouble2x32(uvec2(<uint>, <uint>));<dvec3>[<#3>];<double[3]>[<#3>];\
     sqrt(<double>);abs(<double>);sign(<double>);fract(<double>);round(<double>);mod(<double>, <double>);\
     min(<double>, <double>);smoothstep(<double>, <double>, <double>);length(<dvec3>);determinant(dmat3(<mat3>));\
     frexp(<double>, <=int>);ldexp(<double>, <int>);modf(<double>, <=double>);(<=double>++)",
    "@@dvec3(<double>, <double>, 1);dvec3(<vec3>);<dvec3>.zxx;(<dvec3> * <double> + <dvec3>);cross(<dvec3>, <dvec3>);\
     (dmat3(<double>) * <dvec3>);mix(<dvec3>, <dvec3>, lessThan(<dvec3>, <dvec3>))",
    "@@double[3](<double>, 2.5lf, <double>)",
];

/// For each type, the parts of other types that are places of it.
const PARTS: [(&str, &str, &str); 12] = [
    ("int", "ivec3", "[<#3>]"),
    ("int", "int[6]", "[<#6>]"),
    ("int", "S", ".v[<#2>][<#3>]"),
    ("bool", "S", ".b"),
    ("ivec3", "ivec3", ".zxy"),
    ("ivec3", "S", ".v[<#2>]"),
    ("float", "mat3", "[<#3>][<#3>]"),
    ("vec2", "vec2[5]", "[<#5>]"),
    ("vec2", "vec3", ".zx"),
    ("double", "dvec3", "[<#3>]"),
    ("double", "double[3]", "[<#3>]"),
    ("dvec3", "dvec3", ".yzx"),
];

/// For each type: a value that varies, and what turns `$` into a `uint`.
const LEAVES: [(&str, &str); 14] = [
    ("id", "uint($)"),
    ("(uint(id) * 0x9e3779b9u)", "$"),
    ("((id & 2) == 0)", "uint($)"),
    ("ivec3(id, 3, -id)", "uint($.x + $.y * 3 + $.z * 7)"),
    (
        "S(id, true, ivec3[2](ivec3(1, 2, 3), ivec3(id)))",
        "uint($.n + int($.b) + $.v[0].x + $.v[0].z * 5 + $.v[1].y * 9)",
    ),
    ("int[6](1, 2, 3, 4, 5, 6)", "uint($[0] + $[1] * 3 + $[2] * 5 + $[3] * 7 + $[4] * 9 + $[5] * 11)"),
    ("gl_FragCoord.y", "floatBitsToUint($)"),
    ("gl_FragCoord.yx", "(floatBitsToUint($.x) ^ floatBitsToUint($.y))"),
    ("gl_FragCoord.zyx", "(floatBitsToUint($.x) + floatBitsToUint($.y) ^ floatBitsToUint($.z))"),
    ("mat3(gl_FragCoord.y)", "floatBitsToUint($[0].x + $[1].z + $[2].y)"),
    ("vec2[5](vec2(1), vec2(2), vec2(3), vec2(4), vec2(5))", "floatBitsToUint($[0].x + $[2].y + $[4].x)"),
    ("(gl_FragCoord.y / 3.0lf)", "(unpackDouble2x32($).x ^ unpackDouble2x32($).y)"),
    ("dvec3(gl_FragCoord.yxy)", "(unpackDouble2x32($.x + $.y).x ^ unpackDouble2x32($.z).y)"),
    ("double[3](1.0lf, 0.1lf, -4.0lf)", "(unpackDouble2x32($[0] + $[1]).x ^ unpackDouble2x32($[2]).y)"),
];

const PRELUDE: &str = "
precision highp float; precision highp int;
uniform ivec4 ui[8]; uniform vec4 uf[8]; out uvec4 o;
struct S { int n; bool b; ivec3 v[2]; };
const int table[20] = int[](3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4);
int id; uint hash = 1u;
uniform Block { ivec2 n[3]; layout(row_major) mat3 m[2]; } block;
uniform highp sampler2D plane; uniform highp samplerCube cube; uniform highp sampler3D volume;
uniform highp sampler2DArray layers; uniform highp sampler2DShadow shadow; uniform highp usampler2D integers;
vec3 small(ivec3 v) { return vec3((v & 31) - 16); }
mat3 matrix(ivec3 u, ivec3 v) { return mat3(small(u), small(v), small(u * 3 + v.yzx)); }
";

/// Values for `ui`.
pub fn integer_uniforms() -> Vec<u32> {
    (0..32_i32).map(|n| (n * 7 % 11 - 3) as u32).collect()
}

/// Choices from a seed.
pub fn seeded(seed: u64) -> impl FnMut() -> u8 {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 56) as u8
    }
}

/// Any stream gives a valid shader, and zeros give the smallest.
pub fn generate(choices: &mut dyn FnMut() -> u8, dialect: Dialect) -> String {
    let mut generator =
        Generator { choices, dialect, variables: Vec::new(), functions: Vec::new(), names: 0, fuel: 0 };
    let mut text =
        format!("#version {}{PRELUDE}", if dialect == Dialect::Desktop { "450" } else { "300 es" });
    for _ in 0..generator.below(3) {
        let ty = generator.any_type();
        text += &format!("{ty} {};\n", generator.declare(ty, true));
    }
    let start: String =
        generator.variables.iter().map(|v| format!("{} = {};\n", v.name, leaves(v.ty).0)).collect();
    for _ in 0..generator.below(4) {
        text += &generator.function();
    }
    generator.fuel = 24;
    let context = Context::default();
    let globals: String = generator.variables.iter().map(Variable::hash).collect();
    let body = generator.block(context);
    let input = "id = int(gl_FragCoord.x);";
    text + &format!("void run() {body}void main() {{ {input}\n{start}run();\n{globals}o = uvec4(hash); }}\n")
}

fn position(ty: &str) -> usize {
    TYPES.iter().position(|&other| other == ty).expect("the forms name known types")
}

fn leaves(ty: &str) -> (&'static str, &'static str) {
    LEAVES[position(ty)]
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: &'static str,
    is_writable: bool,
}

impl Variable {
    fn hash(&self) -> String {
        format!("hash = hash * 31u + {};\n", leaves(self.ty).1.replace('$', &self.name))
    }
}

#[derive(Clone, Copy, Default)]
struct Context {
    result: Option<&'static str>,
    can_continue: bool,
    in_switch: bool,
    can_break: bool,
    depth: u32,
}

struct Generator<'c> {
    choices: &'c mut dyn FnMut() -> u8,
    dialect: Dialect,
    variables: Vec<Variable>,
    /// The result type of each, and the form of a call.
    functions: Vec<(&'static str, String)>,
    names: u32,
    /// The statements that the current function may still have.
    fuel: u32,
}

impl Generator<'_> {
    fn below(&mut self, count: usize) -> usize {
        usize::from((self.choices)()) % count
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| options[self.below(options.len())].clone())
    }

    fn is_wild(&self) -> bool {
        self.dialect != Dialect::Portable
    }

    fn any_type(&mut self) -> &'static str {
        TYPES[self.below(match self.dialect {
            Dialect::Portable => INTEGER_TYPES,
            Dialect::Wild => ES_TYPES,
            Dialect::Desktop => TYPES.len(),
        })]
    }

    fn declare(&mut self, ty: &'static str, is_writable: bool) -> String {
        self.names += 1;
        self.variables.push(Variable { name: format!("v{}", self.names), ty, is_writable });
        format!("v{}", self.names)
    }

    fn variable(&mut self, ty: &str, to_write: bool) -> Option<String> {
        let fits = |variable: &&Variable| variable.ty == ty && (variable.is_writable || !to_write);
        let names: Vec<_> =
            self.variables.iter().filter(fits).map(|variable| variable.name.clone()).collect();
        self.pick(&names)
    }

    fn place(&mut self, ty: &str) -> Option<String> {
        let parts: Vec<_> = PARTS.into_iter().filter(|part| part.0 == ty).collect();
        let part = self.pick(&parts).filter(|_| self.below(2) == 1);
        let inside =
            part.and_then(|(_, whole, path)| Some(self.variable(whole, true)? + &self.expand(path, 1)?));
        inside.or_else(|| self.variable(ty, true))
    }

    /// Fills in the operands of a form, unless it needs a place that does not exist.
    fn expand(&mut self, form: &str, depth: u32) -> Option<String> {
        let opens = |&(at, _): &(usize, &str)| !form[at + 1..].starts_with([' ', '<']);
        let Some((open, _)) = form.match_indices('<').find(opens) else { return Some(form.to_owned()) };
        let (operand, rest) = form[open + 1..].split_once('>').expect("an operand is closed");
        let text = match operand.split_at(1) {
            ("=", ty) => self.place(ty)?,
            ("#", count) if self.below(3) == 0 => self.below(count.parse().expect("a count")).to_string(),
            // Adding a uniform keeps an index that is out of range from being a constant.
            ("#", _) if self.is_wild() && self.below(2) == 0 => {
                format!("{} + ui[0].y", self.expr("int", depth))
            }
            ("#", count) => format!("uint({}) % {count}u", self.expr("int", depth)),
            _ => self.expr(operand, depth),
        };
        Some(format!("{}{text}{}", &form[..open], self.expand(rest, depth)?))
    }

    fn leaf(&mut self, ty: &str) -> String {
        let literals: &[&str] = match ty {
            "int" => &["0", "1", "2", "7", "(-1)", "0x7fffffff", "ui[2].x"],
            "bool" => &["(id % 3 == 1)", "(id < 9)", "((hash & 4u) == 0u)", "(ui[0].y == 4)"],
            "uint" => &["0u", "1u", "5u", "0x80000000u"],
            "float" => &["0.0", "1.0", "(-1.0)", "0.5", "2.0", "3.3", "(-0.0)", "1.0e30", "uf[1].x"],
            "double" => &["0.0lf", "1.0lf", "0.1lf", "(-1.0e300lf)", "double(uf[1].x)"],
            _ => &[],
        };
        let chosen = if self.below(3) == 0 {
            self.pick(literals).map(str::to_owned)
        } else {
            self.variable(ty, false)
        };
        chosen.unwrap_or_else(|| leaves(ty).0.to_owned())
    }

    fn expr(&mut self, ty: &str, depth: u32) -> String {
        let form = match self.below(12) {
            _ if depth == 0 => None,
            0..3 => None,
            3 if !ty.ends_with(']') && ty != "S" => Some(format!("(<bool> ? <{ty}> : <{ty}>)")),
            4 if self.is_wild() => self.call(ty),
            _ => {
                let sections =
                    1 + usize::from(self.is_wild()) + usize::from(self.dialect == Dialect::Desktop);
                let forms = FORMS[position(ty)].split('@').take(sections).flat_map(|forms| forms.split(';'));
                let forms: Vec<_> = forms.filter(|form| !form.is_empty()).collect();
                self.pick(&forms).map(str::to_owned)
            }
        };
        form.and_then(|form| self.expand(&form, depth - 1)).unwrap_or_else(|| self.leaf(ty))
    }

    /// The form of a call. Calls use up fuel, as inlining multiplies them.
    fn call(&mut self, ty: &str) -> Option<String> {
        self.fuel = self.fuel.checked_sub(3)?;
        let calls: Vec<_> = self.functions.iter().filter(|(result, _)| *result == ty).cloned().collect();
        self.pick(&calls).map(|(_, form)| form)
    }

    fn function(&mut self) -> String {
        let (outer, result) = (self.variables.len(), self.any_type());
        let (mut parameters, mut operands) = (Vec::new(), Vec::new());
        for index in 0..self.below(4) {
            // The order in which several arguments are copied back is not specified.
            let (ty, is_copied_back) =
                (self.any_type(), self.below(2) == 1 && (index == 0 || self.is_wild()));
            let direction = if is_copied_back { "inout" } else { "in" };
            parameters.push(format!("{direction} {ty} {}", self.declare(ty, true)));
            operands.push(format!("<{}{ty}>", if is_copied_back { "=" } else { "" }));
        }
        self.fuel = 8;
        let body = self.block(Context { result: Some(result), ..Context::default() });
        let (name, last) = (format!("f{}", self.functions.len()), self.expr(result, 2));
        self.variables.truncate(outer);
        self.functions.push((result, format!("{name}({})", operands.join(", "))));
        format!("{result} {name}({}) {{ {body}return {last}; }}\n", parameters.join(", "))
    }

    fn block(&mut self, context: Context) -> String {
        let outer = self.variables.len();
        let mut text = "{\n".to_owned();
        for _ in 0..self.below(4) + if context.depth == 0 { 5 } else { 1 } {
            let Some(fuel) = self.fuel.checked_sub(1) else { break };
            self.fuel = fuel;
            text += &self.statement(Context { depth: context.depth + 1, ..context }).unwrap_or_default();
        }
        text.extend(self.variables.drain(outer..).map(|variable| variable.hash()));
        text + "}\n"
    }

    fn statement(&mut self, context: Context) -> Option<String> {
        let ty = self.any_type();
        Some(match self.below(if context.depth < 5 { 16 } else { 10 }) {
            0..2 => {
                let value = self.expr(ty, 3);
                format!("{ty} {} = {value};\n", self.declare(ty, true))
            }
            2..5 => self
                .expand(&format!("<={ty}> = <{ty}>;\n"), 3)
                .or_else(|| self.expand("hash += <uint>;\n", 2))?,
            5 => self.expand("<=int> += <int>;\n", 2)?,
            6 => {
                let (ty, _) = self.pick(&self.functions.clone())?;
                let call = self.call(ty).and_then(|form| self.expand(&form, 1))?;
                format!("{ty} {} = {call};\n", self.declare(ty, true))
            }
            7..10 => {
                let guard = if context.depth > 1 && self.below(5) == 0 { "" } else { "if (<bool>) " };
                self.expand(guard, 2)? + &self.jump(context)
            }
            10 => format!("if ({}) {}", self.expr("bool", 2), self.block(context)),
            11 => {
                format!("if ({}) {}else {}", self.expr("bool", 2), self.block(context), self.block(context))
            }
            12 => self.switch(context),
            _ => self.repetition(context),
        })
    }

    fn jump(&mut self, context: Context) -> String {
        match (self.below(12), context.result) {
            (0..5, _) if context.can_break => "break;\n".into(),
            (5..8, _) if context.can_continue => "continue;\n".into(),
            (8, _) => "if (hash % 5u == 0u) discard;\n".into(),
            (_, Some(ty)) => format!("return {};\n", self.expr(ty, 2)),
            (9, None) => "return;\n".into(),
            _ => "hash++;\n".into(),
        }
    }

    fn switch(&mut self, context: Context) -> String {
        let mut text = format!("switch ({} & 7) {{\n", self.expr("int", 2));
        // Mesa runs a `continue` inside two `switch`es wrongly.
        let can_continue = context.can_continue && (self.is_wild() || !context.in_switch);
        let default = self.below(4);
        for case in 0..3 {
            text += &if case == default {
                "default: ".to_owned()
            } else {
                format!("case {case}: case {}: ", case + 4)
            };
            text += &self.block(Context { can_break: true, in_switch: true, can_continue, ..context });
            text += ["break;\n", ""][self.below(2)];
        }
        text + "}\n"
    }

    fn repetition(&mut self, context: Context) -> String {
        let bound = match self.below(5) {
            0 => self.below(4).to_string(),
            1 if context.depth == 1 && context.result.is_none() => "70".to_owned(),
            1 | 2 => "ui[0].y".to_owned(),
            _ => format!("({} & 3)", self.expr("int", 1)),
        };
        let counter = self.declare("int", false);
        let body = self.block(Context { can_continue: true, in_switch: false, can_break: true, ..context });
        match self.below(4) {
            0 => format!("int {counter} = 0; while ({counter}++ < {bound}) {body}"),
            1 => format!("int {counter} = 0; do {body}while (++{counter} < {bound});\n"),
            _ => format!("int {counter}; for ({counter} = 0; {counter} < {bound}; {counter}++) {body}"),
        }
    }
}
