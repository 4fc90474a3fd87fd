//! The pictures that are read, and those that are written.

use image::RgbaImage;

use crate::Folder;

#[test]
fn a_png_s_alpha_is_straight_however_edges_are_smoothed() {
    let folder = Folder::new();
    folder.write("a.obj", "v -1 -1 0\nv 1 -0.7 0\nv 0 1 0\nf 1 2 3");
    for (alpha, smoothing) in [
        (1.0, "--samples 4"),
        (0.6, "--samples 4"),
        (0.6, "--supersample 3"),
        (1.0, "--samples 4 --supersample 2"),
    ] {
        folder.write("a.frag", format!("void main() {{ gl_FragColor = vec4(1.0, 0.4, 0.2, {alpha:?}); }}"));
        let picture = folder.render(&format!("a.frag a.obj --size 24x24 --background 0,0,1,0 {smoothing}"));
        let shown: Vec<_> = picture.pixels().filter(|pixel| pixel[3] > 0).collect();
        assert!(
            shown.iter().any(|pixel| pixel[3] < 100)
                && shown.iter().all(|pixel| pixel.0[..3] == [255, 102, 51]),
            "{smoothing}"
        );
    }
}

#[test]
fn a_translucent_material_keeps_its_colour_on_a_transparent_background() {
    let folder = Folder::new();
    folder.write("a.mtl", "newmtl glass\nKd 1 0 0\nd 0.2\nillum 0");
    folder.write("a.obj", "mtllib a.mtl\nusemtl glass\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3");
    assert_eq!(folder.render("a.obj --size 8x8 --background 0,1,0,0")[(4, 4)].0, [255, 0, 0, 51]);
}

#[test]
fn supersampling_averages_a_larger_picture() {
    let folder = Folder::new();
    folder.write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(p.x < 1.0, p.y > 0.5 * iResolution.y, iResolution.x / 255.0, 0); }");
    let picture = folder.render("a.frag --size 1x40 --supersample 5");
    assert_eq!(
        [picture[(0, 19)].0, picture[(0, 20)].0, picture[(0, 39)].0],
        [[51, 255, 5, 255], [51, 0, 5, 255], [51, 0, 5, 255]]
    );
}

#[test]
fn deep_formats_keep_what_bytes_would_lose() {
    let folder = Folder::new();
    folder
        .write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(1000.0 / 65535.0, 6, -p.y, 0.5); }");
    let png = folder.succeed("render a.frag --size 1x1 --keep-alpha --bit-depth 16 -o -");
    assert_eq!(*image::load_from_memory(&png).unwrap().into_rgba16(), [1000, 65535, 0, 32768]);

    folder.succeed("render a.frag --size 1x2 --keep-alpha -o new/folder/a.exr");
    let exr = folder.read("new/folder/a.exr");
    // The last scan line has its number, its size, and premultiplied A, B, G and R.
    let last_line = [1, 16].into_iter().chain([0.5, -0.25, 3.0, 500.0 / 65535.0].map(f32::to_bits));
    assert!(
        exr.starts_with(b"v/1\x01")
            && exr.ends_with(&last_line.flat_map(u32::to_le_bytes).collect::<Vec<_>>())
    );
    assert_eq!(exr[exr.len() - 56..][..8], (exr.len() as u64 - 24).to_le_bytes());
}

#[test]
fn options_say_how_a_texture_is_sampled() {
    let folder = Folder::new();
    folder.write_column("t.png", &[[200, 0, 0, 255], [0, 0, 0, 255]]);
    folder.write("a.frag", "uniform float v; void mainImage(out vec4 c, vec2 p) { c = textureLod(iChannel0, vec2(0, v), iTime); }");
    for (options, v, level, red) in [
        ("", 0.625, 0, 150),
        (",nearest", 0.625, 0, 200),
        (",nearest,noflip", 0.625, 0, 0),
        (",repeat", 1.25, 0, 0),
        (",clamp", 1.25, 0, 200),
        (",mirror", 1.75, 0, 0),
        ("", 0.75, 1, 100),
        (",linear", 0.75, 1, 200),
        (",srgb", 0.75, 0, 147),
    ] {
        let picture =
            folder.render(&format!("a.frag --size 1x1 -u v={v} --time {level} -t iChannel0=t.png{options}"));
        assert_eq!(picture[(0, 0)][0], red, "{options}");
    }
    folder.assert_refused("render a.frag -o a.png -t iChannel0=t.png,nearset", 1, "`nearset` is neither");
}

#[test]
fn a_volume_comes_from_slices_a_strip_or_the_site_s_format() {
    let folder = Folder::new();
    let (near, far) = ([1, 2, 0, 255], [3, 4, 0, 255]);
    folder.write_column("near.png", &[near]);
    folder.write_column("far.png", &[far]);
    folder.write_column("strip.png", &[near, far]);
    folder.write("v.bin", b"BIN\0\x01\0\0\0\x01\0\0\0\x02\0\0\0\x02\0\0\0\x01\x02\x03\x04");
    folder.write(
        "a.frag",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, vec3(0, 0, p.x / 2.0)); }",
    );
    for files in ["near.png,far.png,volume", "strip.png,volume", "v.bin"] {
        assert_eq!(
            *folder.render(&format!("a.frag --size 2x1 -t iChannel0={files},nearest")),
            [near, far].concat(),
            "{files}"
        );
    }
}

#[test]
fn a_jpeg_that_is_cut_short_is_refused() {
    let folder = Folder::new();
    folder.write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }");
    let noise = RgbaImage::from_fn(64, 64, |x, y| image::Rgba([(x * x * 37 + y * y * 101) as u8; 4]));
    image::DynamicImage::from(noise).into_rgb8().save(folder.0.join("a.jpg")).unwrap();
    let (whole, arguments) = (folder.read("a.jpg"), "a.frag --size 1x1 -t iChannel0=a.jpg");
    let expected = folder.render(arguments);
    folder.write("a.jpg", &whole[..whole.len() - 2]);
    assert_eq!(folder.render_with_warning(arguments, "a.jpg has no end marker"), expected);
    folder.write("a.jpg", [&whole[..whole.len() / 2], b"\xFF\xD9"].concat());
    folder.render_with_warning(arguments, "a.jpg is damaged");
    for (start, missing) in [(whole.len() / 2, 60), (whole.len() * 3 / 4, 300), (whole.len() - 40, 3)] {
        folder.write("a.jpg", [&whole[..start], &whole[start + missing..]].concat());
        folder.render_with_warning(arguments, "a.jpg is damaged");
    }
    folder.write("a.jpg", &whole[..whole.len() / 2]);
    folder.assert_refused(&format!("render -o a.png {arguments}"), 1, "cut short");
}
