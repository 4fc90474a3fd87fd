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
