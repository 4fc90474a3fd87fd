//! A folder with a file for each of Shadertoy's tabs.
//!
//! A comment such as `// iChannel0: Buffer A, nearest` says what a channel reads.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use quadrille::Limits;
use quadrille_glsl::Stage;

use super::media::Medium;
use super::{Channel, Origin, Role, Tab, Toy, letters};
use crate::shaders::{self, ShaderFile, SourceArgs};
use crate::texture::{Sampling, TextureSpec};
use crate::{files, report};

fn stem(path: &Path) -> String {
    letters(path.file_name().unwrap_or_default().to_string_lossy().split('.').next().unwrap_or_default())
}

fn shader_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_text =
        |path: &Path| shaders::is_shader(path) || matches!(files::suffix(path).as_str(), "txt" | "");
    Ok(files::list(folder)?.into_iter().filter(|path| path.is_file() && is_text(path)).collect())
}

/// Whether a folder is one shader, and not a collection that happens to have a file called `image`.
pub fn holds_only_tabs(folder: &Path) -> bool {
    let paths = shader_files(folder).unwrap_or_default();
    let is_tab = |name: &str| Role::from_name(name).is_some() || matches!(name, "common" | "sound");
    // A `.glsl` file beside the tabs is likely one that they include.
    let is_other_shader =
        |path: &PathBuf| !is_tab(&stem(path)) && shaders::stage_of(&files::suffix(path)).is_some();
    paths.iter().any(|path| stem(path) == "image") && !paths.iter().any(is_other_shader)
}

pub fn read(folder: &Path, args: &SourceArgs, limits: &Limits) -> Result<Toy> {
    let read = |path: &Path| -> Result<ShaderFile> {
        let text = files::decode_text(&files::read_source(path, limits.source_size)?);
        let mut shader = ShaderFile::of_file(path, text, args, limits);
        shader.stage = Stage::Fragment;
        Ok(shader)
    };
    let (mut drawn, mut common) = (Vec::new(), None);
    for path in shader_files(folder)? {
        match stem(&path).as_str() {
            "common" => common = Some(read(&path)?),
            "sound" => report::warning(format_args!("{}: the sound tab is left out", path.display())),
            name => {
                drawn.extend(Role::from_name(name).map(|role| read(&path).map(|it| (role, it))).transpose()?)
            }
        }
    }
    let (name, roles) = (folder.display().to_string(), Vec::from_iter(drawn.iter().map(|(role, _)| *role)));
    ensure!(roles.contains(&Role::Image), "the folder {name} has no Image tab, such as image.frag");
    let tab = |(role, shader): (Role, ShaderFile)| {
        let mut channels = [const { None }; 4];
        for (index, slot) in (0..).zip(&mut channels) {
            *slot = channel(&shader, index, folder, &roles)?;
        }
        Ok(Tab { role, shader, channels })
    };
    Toy::new(name, drawn.into_iter().map(tab).collect::<Result<_>>()?, common)
}

/// Without a comment, the channels read the buffers in order.
fn channel(shader: &ShaderFile, index: u8, folder: &Path, roles: &[Role]) -> Result<Option<Channel>> {
    let name = format!("iChannel{index}");
    let stated = (1..).zip(shader.text.lines()).find_map(|(number, line)| {
        let after_name = line.trim().strip_prefix("//")?.trim_start().strip_prefix(&name)?;
        Some((number, after_name.trim_start().strip_prefix([':', '='])?.trim()))
    });
    let Some((line, text)) = stated else {
        let buffer = Role::Buffer(index);
        if !roles.contains(&buffer) {
            return Ok(None);
        }
        if shader.names(&name) {
            let file = &shader.name;
            report::warning(format_args!(
                "{file}: `{name}` is taken to be {buffer}: state it with `// {name}: {buffer}`"
            ));
        }
        return Ok(Some(Channel { origin: Origin::Tab(buffer), sampling: Sampling::default() }));
    };
    let spec = TextureSpec::parse(text, folder);
    let (sampling, first) = (spec.sampling, &spec.files[0]);
    let tab = Role::from_name(&stem(first.as_ref())).filter(|&role| role != Role::Image);
    let is_picture = folder.join(first).is_file() && !shaders::is_shader(first.as_ref());
    let origin = match (tab, Medium::from_title(first)) {
        _ if is_picture => Origin::Files(spec, folder.into()),
        (Some(role), _) if spec.files.len() == 1 => {
            ensure!(roles.contains(&role), "{}:{line}: the folder has no tab {role}", shader.name);
            Origin::Tab(role)
        }
        (_, medium) => Origin::Site(medium.filter(|_| spec.files.len() == 1).with_context(|| {
            format!(
                "{}:{line}: `{text}` is not a tab, a file or one of the site's textures, followed by options",
                shader.name
            )
        })?),
    };
    Ok(Some(Channel { origin, sampling }))
}
