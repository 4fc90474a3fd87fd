//! Reads the files of a scene, once for any number of renderers.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use image::RgbaImage;
use quadrille::Limits;
use quadrille::Topology;
use quadrille_glsl::Stage;

use super::SceneArgs;
use crate::files;
use crate::mesh::{self, Alpha, Model};
use crate::shaders::ShaderFile;

pub struct Assets {
    pub fragment: ShaderFile,
    pub has_default_material: bool,
    pub vertex: Option<ShaderFile>,
    pub model: Option<Model>,
    /// Each sampler's name, with one picture or the six of a cube.
    pub textures: Vec<(String, Vec<RgbaImage>)>,
}

impl Assets {
    pub fn read(args: &SceneArgs, limits: &Limits) -> Result<Assets> {
        let (models, shaders): (Vec<&PathBuf>, _) =
            args.first.iter().chain(&args.second).partition(|path| mesh::is_model(path));
        let model = match models.into_iter().chain(&args.mesh).collect::<Vec<_>>()[..] {
            [] => None,
            [path] => Some(Model::read(path)?),
            _ => bail!("only one model can be drawn at a time"),
        };
        ensure!(model.is_none() || args.vertices.is_none(), "--vertices cannot be used with a model");

        let mut shaders =
            shaders.into_iter().map(|path| ShaderFile::read(path, limits)).collect::<Result<Vec<_>>>()?;
        if let [first, second] = &mut shaders[..]
            && first.stage == second.stage
        {
            (first.stage, second.stage) = (Stage::Fragment, Stage::Vertex);
        }
        let mut take = |stage| shaders.extract_if(.., |shader| shader.stage == stage).next();
        let (fragment, vertex) = (take(Stage::Fragment), take(Stage::Vertex));
        let has_default_material = fragment.is_none();
        let fragment = match (fragment, &vertex, &model) {
            (Some(fragment), ..) => fragment,
            (None, Some(vertex), _) => {
                bail!("{} is a vertex shader: name a fragment shader too", vertex.name)
            }
            (None, None, model) => {
                let mut primitives = model.iter().flat_map(|model| &model.primitives);
                ShaderFile::default_material(
                    primitives.any(|it| matches!(it.material.alpha, Alpha::Cutoff(_))),
                )
            }
        };

        let textures =
            args.textures.iter().map(|(name, files)| Ok((name.clone(), read_pictures(name, files)?)));
        Ok(Assets {
            fragment,
            has_default_material,
            vertex,
            model,
            textures: textures.collect::<Result<_>>()?,
        })
    }

    pub fn is_cube(&self, sampler: &str) -> bool {
        self.textures.iter().any(|(name, faces)| name == sampler && faces.len() > 1)
    }

    /// What is drawn when there is no model.
    pub fn stand_in(&self, args: &SceneArgs, has_attributes: bool) -> Model {
        match args.vertices {
            Some(count) => Model::bare(count, args.topology.unwrap_or(Topology::Triangles)),
            None if !has_attributes => Model::bare(3, Topology::Triangles),
            // One triangle has no seam to shade twice, but a user's shader expects corners within -1 to 1.
            None if self.vertex.is_none() => Model::screen(&[[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]]),
            None => Model::screen(&[[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]]),
        }
    }
}

fn read_pictures(name: &str, list: &str) -> Result<Vec<RgbaImage>> {
    let is_cube = list.split(',').count() == 6 && !Path::new(list).exists();
    let paths: Vec<&str> = if is_cube { list.split(',').collect() } else { vec![list] };
    let pictures = paths.iter().map(|path| files::read_image(path.as_ref())).collect::<Result<Vec<_>>>()?;
    let side = pictures[0].width();
    let are_faces = pictures.iter().all(|face| face.dimensions() == (side, side));
    ensure!(!is_cube || are_faces, "the six faces of `{name}` must be squares of one size");
    Ok(pictures)
}
