//! `quadrille bench`. Nothing here depends on how fast the machine is.

use serde_json::Value;

use crate::Folder;

const SHADER: &str = "void mainImage(out vec4 c, vec2 p) { c = sin(p.xyxy); }";

#[test]
fn json_has_a_row_for_each_back_end_and_thread_count() {
    let folder = Folder::new();
    folder.write("a.frag", SHADER);
    let json =
        folder.succeed("bench a.frag --size 64x32 --seconds 0 --backend cranelift --threads 1,3 --json");
    let report: Value = serde_json::from_slice(&json).unwrap();
    let rows = report["results"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| row["threads"].as_u64()).collect::<Vec<_>>(), [Some(1), Some(3)]);
    for row in rows {
        let number = |pointer: &str| row.pointer(pointer).and_then(Value::as_f64).unwrap();
        let in_a_frame = |rate| (number(rate) * number("/frame_ms/median") / 1e3).round();
        assert_eq!(
            [in_a_frame("/fragments_per_second"), in_a_frame("/vertices_per_second")],
            [64.0 * 32.0, 3.0]
        );
        assert!(["/frame_ms/min", "/frame_ms/median", "/frame_ms/max"].map(number).is_sorted());
        assert!(row["backend"] == "cranelift" && number("/compile_ms") > 0.0 && number("/frames") == 3.0);
    }
}

#[test]
fn the_table_names_its_columns() {
    let folder = Folder::new();
    folder.write("a.frag", SHADER);
    let table =
        String::from_utf8(folder.succeed("bench a.frag --size 8x8 --seconds 0 --backend cranelift")).unwrap();
    for words in ["a.frag at 8x8", "compile ms", "frame ms", "fragments/s", "vertices/s", "\ncranelift "] {
        assert!(table.contains(words), "{table}");
    }
}

#[test]
fn a_folder_gets_a_summary_and_a_failure_stops_nothing() {
    let folder = Folder::new();
    folder.write("all/a.frag", SHADER);
    folder.write("all/b.frag", "typo");
    folder.write("all/c.frag", "void main() { gl_FragColor = vec4(1); }");
    folder.write("all/c.vert", "attribute vec4 p; void main() { gl_Position = p; }");
    let options = "--size 8x8 --seconds 0 --backend cranelift --threads 1";
    let output = folder.run(&format!("bench all --json {options}"));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), report["failures"][0]["shader"].as_str()),
        (Some(1), Some("all/b.frag"))
    );
    let median = |scene: usize| report["scenes"][scene]["results"][0]["frame_ms"]["median"].as_f64().unwrap();
    let mean = report["summary"][0]["frame_ms"].as_f64().unwrap();
    assert!((mean * mean / (median(0) * median(1)) - 1.0).abs() < 1e-9);
    let table = String::from_utf8(folder.succeed(&format!("bench all/a.frag all/c.frag {options}"))).unwrap();
    assert!(table.contains("all/c.frag at 8x8") && table.contains("means of 2 scenes"), "{table}");
}

#[test]
fn a_compute_shader_gets_buffers_and_images_that_fit_it() {
    let folder = Folder::new();
    // It ends only if it was given what the options say.
    folder.write(
        "a.comp",
        "#version 430
        layout(local_size_x = 8, local_size_y = 2) in;
        struct Pair { vec2 a, b; };
        layout(std430) buffer Pairs { float head; Pair pairs[]; };
        layout(r32ui) uniform uimage2D counts;
        layout(binding = 0) uniform atomic_uint runs;
        uniform int expected;
        uniform vec2 u_resolution;
        void main() {
            while (pairs.length() != expected || imageSize(counts) != ivec2(u_resolution)) atomicCounterIncrement(runs);
        }",
    );
    folder.write("pairs.bin", [0; 8 + 3 * 16]);
    let bench = "bench a.comp --size 20x4 --seconds 0 --backend cranelift --threads 1 --limit loop_rounds=9";
    let report: Value =
        serde_json::from_slice(&folder.succeed(&format!("{bench} --json -u expected=96"))).unwrap();
    assert_eq!(report["workgroups"], serde_json::json!([3, 2, 1]));
    let number = |pointer: &str| report["results"][0].pointer(pointer).and_then(Value::as_f64).unwrap();
    assert_eq!((number("/invocations_per_second") * number("/frame_ms/median") / 1e3).round(), 96.0);
    assert!(number("/compile_ms") > 0.0);

    let table = folder.succeed(&format!("{bench} --workgroups 2,1,2 -u expected=64"));
    let table = String::from_utf8(table).unwrap();
    assert!(table.contains("a.comp in 2x1x2 workgroups") && table.contains("invocations/s"), "{table}");
    folder.succeed(&format!("{bench} --buffer Pairs=pairs.bin -u expected=3"));
    folder.succeed(&format!("{bench} --buffer Pairs=1K -u expected=63"));
    folder.assert_refused(&format!("{bench} -u expected=1"), 1, "loop rounds");
    folder.assert_refused(&format!("{bench} --buffer Typo=1K"), 1, "`Typo`");
    folder.assert_refused(&format!("{bench} --workgroups 0"), 2, "above zero");
    folder.assert_refused("render a.comp -o a.png", 1, "a.comp is a compute shader");
}
