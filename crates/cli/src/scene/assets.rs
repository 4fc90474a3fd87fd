//! Reads the files of a scene, once for any number of renderers.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use quadrille::Limits;
use quadrille::authoring::Entry;
use quadrille_glsl::Stage;

use super::plan::{Content, Input, Plan};
use super::{SceneArgs, glslviewer};
use crate::allocator::while_reading;
use crate::mesh::{self, Alpha, Model};
use crate::shaders::{Document, ShaderFile};
use crate::texture::TextureSpec;

pub struct Assets {
    /// What reports call the scene.
    pub name: String,
    pub plan: Plan,
    pub has_default_material: bool,
    pub model: Option<Model>,
}

impl Assets {
    /// `paths` are shaders, and perhaps a model.
    pub fn read(paths: &[PathBuf], args: &SceneArgs, is_film: bool, limits: &Limits) -> Result<Assets> {
        let (models, shaders): (Vec<&PathBuf>, _) = paths.iter().partition(|path| mesh::is_model(path));
        let model = match models.into_iter().chain(&args.mesh).collect::<Vec<_>>()[..] {
            [] => None,
            [path] => Some(while_reading(path.display(), || Model::read(path, &args.playback(is_film)))?),
            _ => bail!("only one model can be drawn at a time"),
        };
        ensure!(model.is_none() || args.vertices.is_none(), "--vertices cannot be used with a model");
        if let Some(folder) = &args.media {
            ensure!(folder.is_dir(), "--media: there is no folder {}", folder.display());
        }

        let documents = shaders.into_iter().map(|path| Document::read(path, &args.source, limits));
        let (fragment, vertex) = by_stage(documents.collect::<Result<_>>()?)?;
        let has_default_material = fragment.is_none();
        let fragment = fragment.unwrap_or_else(|| {
            let mut primitives = model.iter().flat_map(Model::primitives);
            let cuts_out = primitives.any(|it| matches!(it.material.alpha, Alpha::Cutoff(_)));
            Document::Shader(ShaderFile::default_material(cuts_out))
        });
        let is_given = |sampler: &str| args.textures.iter().any(|(name, _)| name == sampler);
        let (name, mut plan) = match fragment {
            Document::Shader(file) => {
                (file.name.clone(), glslviewer::plan(&file, vertex, model.as_ref(), is_given))
            }
            Document::Toy(toy) => {
                let (name, mut plan) =
                    (toy.name.clone(), Plan::of_toy(toy, args.media.as_deref(), is_given)?);
                plan.passes.last_mut().into_iter().for_each(|image| image.vertex.clone_from(&vertex));
                (name, plan)
            }
        };
        // The last option for a sampler counts.
        for (sampler, text) in args.textures.iter().rev() {
            give_texture(&mut plan, sampler, text).with_context(|| format!("--texture {sampler}"))?;
        }
        for pass in plan.passes.iter_mut().filter(|pass| args.keep_alpha || pass.color.is_some()) {
            let entry = &mut pass.fragment.wrapper.entry;
            *entry = if *entry == Entry::Image { Entry::Buffer } else { *entry };
        }
        Ok(Assets { name, plan, has_default_material, model })
    }
}

/// The fragment and the vertex shader. Of two files that seem alike, the first is the fragment shader.
fn by_stage(documents: Vec<Document>) -> Result<(Option<Document>, Option<ShaderFile>)> {
    let is_vertex =
        |document: &Document| matches!(document, Document::Shader(file) if file.stage == Stage::Vertex);
    for document in &documents {
        if let Document::Shader(ShaderFile { name, stage, .. }) = document {
            let advice = if *stage == Stage::Compute { "`bench` times it" } else { "`check` takes it" };
            let is_drawn = matches!(stage, Stage::Vertex | Stage::Fragment);
            ensure!(is_drawn, "{name} is a {stage} shader, which this command does not draw with: {advice}");
        }
    }
    let mut documents = documents;
    documents.sort_by_key(is_vertex);
    let mut documents = documents.into_iter();
    match (documents.next(), documents.next()) {
        (Some(Document::Shader(file)), None) if file.stage == Stage::Vertex => {
            bail!("{} is a vertex shader: name a fragment shader too", file.name)
        }
        (_, Some(Document::Toy(toy))) => bail!("{} has fragment shaders of its own: name no other", toy.name),
        (Some(mut fragment), Some(Document::Shader(mut vertex))) => {
            if let Document::Shader(file) = &mut fragment {
                file.stage = Stage::Fragment;
            }
            vertex.stage = Stage::Vertex;
            Ok((Some(fragment), Some(vertex)))
        }
        (fragment, _) => Ok((fragment, None)),
    }
}

/// Gives a picture to each pass that has nothing else for the sampler.
fn give_texture(plan: &mut Plan, sampler: &str, text: &str) -> Result<()> {
    let spec = TextureSpec::parse(text, Path::new(""));
    let input =
        Input { content: Content::Texels(Rc::new(spec.read(Path::new(""))?)), sampling: spec.sampling };
    let channel = sampler.strip_prefix("iChannel").and_then(|digit| digit.parse::<usize>().ok());
    for pass in plan.passes.iter_mut().filter(|pass| pass.inputs.iter().all(|(name, _)| name != sampler)) {
        pass.inputs.push((sampler.into(), input.clone()));
        if let Some(dimension) = channel.and_then(|index| pass.fragment.wrapper.channels.get_mut(index)) {
            *dimension = Some(spec.dimension());
        }
    }
    Ok(())
}
