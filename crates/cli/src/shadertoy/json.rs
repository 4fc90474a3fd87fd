//! The JSON that Shadertoy's API gives, and that the site exports.

use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::media::{Kind, Medium};
use super::{Channel, Origin, Role, Tab, Toy};
use crate::shaders::{ShaderFile, SourceArgs};
use crate::texture::Sampling;
use crate::{files, report};

/// The API numbers the outputs of the tabs, and an export names them.
const OUTPUTS: [(Role, u64, &str); 5] = [
    (Role::Buffer(0), 257, "4dXGR8"),
    (Role::Buffer(1), 258, "XsXGR8"),
    (Role::Buffer(2), 259, "4sXGR8"),
    (Role::Buffer(3), 260, "XdfGR8"),
    (Role::Cube, 41, "4dX3Rr"),
];

#[derive(Deserialize)]
struct Export {
    renderpass: Vec<Pass>,
}

#[derive(Deserialize)]
struct Pass {
    code: String,
    #[serde(rename = "type")]
    kind: Option<String>,
    name: Option<String>,
    inputs: Option<Vec<Input>>,
    outputs: Option<Vec<Output>>,
}

/// The API says `ctype` and `src` where an export says `type` and `filepath`. Some tools write both.
#[derive(Deserialize)]
struct Input {
    channel: usize,
    #[serde(default)]
    id: Value,
    ctype: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    src: Option<String>,
    filepath: Option<String>,
    sampler: Option<Map<String, Value>>,
}

#[derive(Deserialize)]
struct Output {
    #[serde(default)]
    id: Value,
}

pub fn is_export(text: &str) -> bool {
    files::is_json(text) && text.contains("\"renderpass\"")
}

pub fn read(path: &Path, text: &str, args: &SourceArgs) -> Result<Toy> {
    let name = path.display().to_string();
    let export =
        parse(&name, text).with_context(|| format!("cannot read {name} as an export of Shadertoy"))?;
    let roles = roles(&export.renderpass).with_context(|| name.clone())?;
    let (mut tabs, mut common) = (Vec::new(), None);
    for (pass, role) in export.renderpass.iter().zip(&roles) {
        let shader = |tab: &str| ShaderFile::new(format!("{name}#{tab}"), pass.code.as_str(), args);
        match (*role, pass.kind.as_deref().unwrap_or_default()) {
            (Some(role), _) => {
                let mut channels = [const { None }; 4];
                for input in pass.inputs.iter().flatten() {
                    let context = || format!("{name}: {role}, channel {}", input.channel);
                    let slot =
                        channels.get_mut(input.channel).context("there are four").with_context(context)?;
                    *slot = Some(input.channel(&export.renderpass, &roles).with_context(context)?);
                }
                tabs.push(Tab { role, shader: shader(&role.to_string()), channels });
            }
            (None, "common") => common = Some(shader("Common")),
            (None, kind) => report::warning(format_args!("{name}: the {kind:.40} tab is left out")),
        }
    }
    Toy::new(name, tabs, common)
}

/// The shader may be alone, inside `Shader`, or the first of a list, which may be inside `shaders`.
fn parse(name: &str, text: &str) -> Result<Export> {
    let mut document: Value = serde_json::from_str(text)?;
    files::make_integers(&mut document);
    let list = document.get("shaders").unwrap_or(&document);
    let shaders = list.as_array().map_or(std::slice::from_ref(list), Vec::as_slice);
    if shaders.len() > 1 {
        report::warning(format_args!("{name} holds {} shaders, of which the first is used", shaders.len()));
    }
    let first = shaders.first().context("it holds no shader")?;
    Ok(Export::deserialize(first.get("Shader").unwrap_or(first))?)
}

fn known_output(id: &Value) -> Option<Role> {
    let is_meant =
        |&&(_, number, name): &&(Role, u64, &str)| *id == number || *id == name || *id == *number.to_string();
    OUTPUTS.iter().find(is_meant).map(|&(role, ..)| role)
}

/// The tab that each pass is, if it is one that draws.
fn roles(passes: &[Pass]) -> Result<Vec<Option<Role>>> {
    let is_buffer = |role: &Role| matches!(role, Role::Buffer(_));
    let mut roles: Vec<_> = passes
        .iter()
        .map(|pass| {
            let named = pass.name.as_deref().and_then(Role::from_name);
            match pass.kind.as_deref() {
                Some("image") => Some(Role::Image),
                Some("cubemap") => Some(Role::Cube),
                Some("buffer") => {
                    pass.output().and_then(known_output).filter(is_buffer).or(named.filter(is_buffer))
                }
                Some(_) => None,
                None => named.or(Some(Role::Image)),
            }
        })
        .collect();
    for (index, pass) in passes.iter().enumerate() {
        if roles[index].is_none() && pass.kind.as_deref() == Some("buffer") {
            let free = (0..4).map(Role::Buffer).find(|role| !roles.contains(&Some(*role)));
            roles[index] = Some(free.context("there are more than four buffers")?);
        }
    }
    Ok(roles)
}

impl Pass {
    fn output(&self) -> Option<&Value> {
        self.outputs.as_ref()?.first().map(|output| &output.id).filter(|id| !id.is_null())
    }
}

impl Input {
    fn channel(&self, passes: &[Pass], roles: &[Option<Role>]) -> Result<Channel> {
        let path = self.filepath.as_deref().or(self.src.as_deref()).unwrap_or_default();
        let written_by = |kind: &str| {
            let writes = |pass: &Pass| pass.kind.as_deref() == Some(kind) && pass.output() == Some(&self.id);
            roles[passes.iter().position(writes)?]
        };
        let site = |kind| Origin::Site(Medium::new(kind, path));
        let origin = match self.ctype.as_deref().or(self.kind.as_deref()).unwrap_or("texture") {
            "buffer" => {
                let previewed =
                    (0..4).find(|index| path.contains(&format!("buffer0{index}"))).map(Role::Buffer);
                let role = written_by("buffer").or(known_output(&self.id)).or(previewed);
                Origin::Tab(role.with_context(|| format!("no buffer has the id {}", self.id))?)
            }
            "cubemap" if path.contains("cubemap00") || written_by("cubemap").is_some() => {
                Origin::Tab(Role::Cube)
            }
            "cubemap" => site(Kind::Cube),
            "texture" => site(Kind::Picture),
            "volume" => site(Kind::Volume),
            "keyboard" => site(Kind::Keyboard),
            "music" | "musicstream" | "mic" => site(Kind::Sound),
            "video" | "webcam" => site(Kind::Video),
            other => bail!("`{other:.40}` is not a kind of input"),
        };
        Ok(Channel { origin, sampling: self.sampling() })
    }

    fn sampling(&self) -> Sampling {
        let (mut sampling, get) = (Sampling::default(), |key| self.sampler.as_ref()?.get(key));
        let flag = |key| get(key).map(|value| *value == true || *value == "true");
        for word in ["filter", "wrap"].into_iter().filter_map(|key| get(key)?.as_str()) {
            if !sampling.set(word) {
                report::warning(format_args!("the sampler setting `{word:.40}` is ignored"));
            }
        }
        Sampling { is_flipped: flag("vflip"), is_srgb: flag("srgb"), ..sampling }
    }
}
