//! Large shaders are drawn and extreme ones refused, all from a thread with little stack.

use quadrille::*;

use crate::{assert_picture, es3, fill, filler};

/// Runs `work` with a renderer of each back end, on 256 KiB of stack and no other thread that draws.
fn on_small_stack(work: impl Fn(&mut Renderer) + Sync) {
    for backend in Backend::supported() {
        let run = || work(&mut Renderer::builder().backend(backend).threads(1).build().unwrap());
        std::thread::scope(|scope| {
            drop(std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, run).unwrap())
        });
    }
}

fn numbered(count: i32, line: impl Fn(i32) -> String) -> String {
    (1..=count).map(line).collect()
}

/// A fragment shader that computes `n` from `id`, its pixel's column.
fn shader(globals: &str, body: &str) -> String {
    format!("out int n; {globals}\nvoid main() {{ int id = int(gl_FragCoord.x); n = 0; {body} }}")
}

#[track_caller]
fn assert_computes(renderer: &mut Renderer, globals: &str, body: &str, expected: impl Fn(i32) -> i32) {
    let program = filler(renderer, &shader(globals, body));
    let frame = Frame::builder(8, 1).colors([Format::R32Sint]).build(renderer).unwrap();
    renderer.draw(&frame, &fill(&program)).unwrap();
    let mut pixels = [[0i32; 4]; 8];
    let layout = PixelLayout::top_down(PixelFormat::new(Channels::Rgba, ChannelType::Sint32));
    renderer.read_into(&frame, layout, &mut pixels).unwrap();
    assert_eq!(
        pixels.map(|pixel| pixel[0]),
        [0, 1, 2, 3, 4, 5, 6, 7].map(expected),
        "on {}",
        renderer.backend()
    );
}

#[test]
fn ordinary_large_shaders_are_drawn() {
    on_small_stack(|renderer| {
        let calls = numbered(60, |i| {
            format!("int f{i}(int x) {{ if (x > 64) return x; return f{}(x + 1); }}", i - 1)
        });
        assert_computes(renderer, &format!("int f0(int x) {{ return x; }} {calls}"), "n = f60(id);", |id| {
            (id + 60).min(65)
        });
        assert_computes(renderer, "", &format!("n = id{};", " + id".repeat(1999)), |id| 2000 * id);
        let chain = numbered(300, |i| format!("if (id * 50 == {i}) n = {}; else ", i + 7)) + "n = -1;";
        assert_computes(renderer, "", &chain, |id| if (1..=6).contains(&id) { id * 50 + 7 } else { -1 });
        let table = format!("const int t[4096] = int[](0{});", numbered(4095, |i| format!(", {}", 3 * i)));
        assert_computes(renderer, &table, "n = t[id * 585];", |id| 3 * 585 * id);
        assert_computes(renderer, "", "for (int i = 0; i < 100000; i++) n += (i ^ id) & 3;", |_| 150_000);
    });
}

#[test]
fn the_deepest_trees_and_the_largest_frames_do_not_use_the_callers_stack() {
    on_small_stack(|renderer| {
        assert_computes(renderer, "", &format!("n = id{};", " + id".repeat(29_999)), |id| 30_000 * id);
        assert_computes(renderer, "", &format!("n = {}id{};", "-(".repeat(1000), ")".repeat(1000)), |id| id);
        // Twenty thousand values that are alive at once, and across branches.
        let mut body = numbered(20_000, |i| format!("int a{i} = n += id;"));
        body += &numbered(20, |i| format!("for (int i = {i}; i < id; i++) n++;"));
        body += &numbered(20_000, |i| format!("n -= a{i};"));
        assert_computes(renderer, "", &body, |id| id * (20_000 - 200_010_000) + id * (id - 1) / 2);
    });
}

#[test]
fn extreme_shaders_are_refused_and_the_renderer_goes_on() {
    let doubling = numbered(60, |i| format!("void f{i}() {{ f{0}(); f{0}(); }}", i - 1));
    let cases = [
        ("nesting", shader("", &"(".repeat(100_000))),
        ("tree_depth", shader("", &format!("n = id{};", " + id".repeat(100_000)))),
        ("code_size", shader(&format!("void f0() {{ n *= n + 1; }} {doubling}"), "f60();")),
        ("array_storage", shader("", "int a[100000]; a[id] = 1; n = a[1];")),
        ("type_size", shader("", "int a[1000000000];")),
    ];
    on_small_stack(|renderer| {
        for (limit, fragment) in &cases {
            let error = Program::new(renderer, es3("void main() {}"), es3(fragment)).unwrap_err().to_string();
            assert!(error.contains(&format!("`{limit}`")), "{error}");
        }
        let (program, frame) = (
            filler(renderer, "out vec4 c; void main() { c = vec4(1); }"),
            Frame::new(renderer, 2, 1).unwrap(),
        );
        renderer.draw(&frame, &fill(&program)).unwrap();
        assert_picture(renderer, &frame, &["ww"]);
    });
}

#[test]
fn new_memory_is_zero_even_where_old_memory_was_not() -> Result<()> {
    let mut renderer = crate::renderer();
    for side in [3, 50, 400, 3, 50, 400] {
        let (frame, buffer) =
            (Frame::new(&renderer, side, side)?, Buffer::zeroed(&renderer, (side * side) as usize)?);
        let texture = Texture::flat(Format::Rgba8, side, side).build(&renderer)?;
        let ones = vec![0xffu8; (4 * side * side) as usize];
        for bytes in [renderer.read(&frame)?, renderer.read(&texture)?, renderer.read_buffer(&buffer)?] {
            assert!(!bytes.is_empty() && bytes.iter().all(|&byte| byte == 0));
        }
        renderer.write(&frame, PixelLayout::top_down(PixelFormat::RGBA8), &ones)?;
        renderer.write(&texture, PixelLayout::top_down(PixelFormat::RGBA8), &ones)?;
        renderer.write_buffer(&buffer, 0, &ones[..ones.len() / 4])?;
    }
    Ok(())
}
