//! `--frames`

use crate::{Folder, decode};

const CLOCK: &str = "void mainImage(out vec4 c, vec2 p) { c = vec4(iFrame, 10.0 * iTime, 0, 0) / 255.0; }";

#[test]
fn a_frame_does_not_depend_on_its_range() {
    let folder = Folder::new();
    folder.write("a.frag", CLOCK);
    folder.succeed("render a.frag --size 1x1 --fps 5 --frames 8..11 -o whole.png");
    folder.succeed("render a.frag --size 1x1 --fps 5 --frames 10..=10 -o part%03d.png");
    assert_eq!(
        folder.names(),
        ["a.frag", "part010.png", "whole_0008.png", "whole_0009.png", "whole_0010.png"]
    );
    assert_eq!(*decode(&folder.read("whole_0009.png")), [9, 18, 0, 255]);
    assert_eq!(folder.read("part010.png"), folder.read("whole_0010.png"));
    assert_eq!(folder.read("part010.png"), folder.succeed("render a.frag --size 1x1 --fps 5 --time 2 -o -"));
}

#[test]
fn a_film_goes_to_standard_output_as_y4m() {
    let folder = Folder::new();
    folder.write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(iFrame); }");
    let film = folder.succeed("render a.frag --size 3x1 --fps 30000/1001 --frames 0..2");
    let header = b"YUV4MPEG2 W3 H1 F30000:1001 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n";
    assert_eq!(
        film,
        [header, &b"FRAME\n"[..], &[16; 3], &[128; 4], b"FRAME\n", &[235; 3], &[128; 4]].concat()
    );
    folder.succeed("render a.frag --size 3x1 --fps 30000/1001 --frames 0..2 -o a.Y4M");
    assert_eq!(folder.read("a.Y4M"), film);
}

#[test]
fn a_film_that_fails_halfway_leaves_the_old_one() {
    let folder = Folder::new();
    folder.write(
        "a.frag",
        "void mainImage(out vec4 c, vec2 p) { c = p.xyxy; while (iFrame == 2) c = sin(c); }",
    );
    folder.write("a.y4m", "old");
    folder.assert_refused(
        "render a.frag --size 2x2 --frames 0..4 -o a.y4m --limit loop_rounds=100",
        1,
        "loop rounds",
    );
    assert_eq!(folder.read("a.y4m"), b"old");
    assert_eq!(folder.names(), ["a.frag", "a.y4m"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_film_that_is_killed_leaves_nothing_behind() {
    use rustix::fs::{Mode, OFlags};

    let folder = Folder::new();
    if rustix::fs::open(&folder.0, OFlags::TMPFILE | OFlags::WRONLY, Mode::RUSR).is_err() {
        return eprintln!("not run: this file system has no unnamed files");
    }
    folder.write("a.frag", CLOCK);
    folder.write("a.y4m", "old");
    let mut child = std::process::Command::new(env!("CARGO_BIN_EXE_quadrille"))
        .args("render a.frag --size 2x2 --frames 0..100000000 -o a.y4m --timeout 60".split(' '))
        .current_dir(&folder.0)
        .spawn()
        .unwrap();
    let open_files = format!("/proc/{}/fd", child.id());
    let is_film = |file: std::fs::DirEntry| {
        std::fs::read(file.path()).is_ok_and(|bytes| bytes.starts_with(b"YUV4MPEG2"))
    };
    let in_folder = |file: &std::fs::DirEntry| {
        file.path().read_link().is_ok_and(|path| path.starts_with(folder.0.canonicalize().unwrap()))
    };
    while !std::fs::read_dir(&open_files).unwrap().flatten().filter(in_folder).any(is_film) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.read("a.y4m"), b"old");
    assert_eq!(folder.names(), ["a.frag", "a.y4m"]);
}
