//! glTF 2.0 and GLB files.

mod accessors;
mod animation;
mod container;
mod deform;
mod materials;
mod nodes;
mod rig;
mod schema;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use quadrille::Topology;
use quadrille::authoring::attribute_role;

use super::{Attribute, Ignored, Material, Model, Primitive, bounding_box};
use crate::files;
use accessors::Accessors;
use animation::Animation;
pub use animation::Playback;
use deform::{Deformable, Skin};
use materials::Materials;
use nodes::Hierarchy;
pub use rig::Animated;
use rig::{PlacedMesh, Rig};
use schema::{Document, Node, item};

/// By `mode`.
const TOPOLOGIES: [Topology; 7] = [
    Topology::Points,
    Topology::Lines,
    Topology::LineLoop,
    Topology::LineStrip,
    Topology::Triangles,
    Topology::TriangleStrip,
    Topology::TriangleFan,
];

const EXTENSIONS: [&str; 4] = [
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

/// Nodes times primitives can be far more than a file's size suggests.
const MAX_INSTANCES: usize = 1 << 20;

pub fn read(path: &Path, playback: &Playback, ignored: &mut Ignored) -> Result<Model> {
    let (file, folder) = (files::read(path)?, path.parent().unwrap_or(Path::new("")));
    let (json, binary) = container::split(&file)?;
    let mut document = Document::parse(&json).context("this is not glTF 2.0")?;
    check_support(&document, ignored)?;
    if document.nodes.is_empty() {
        // A library of meshes shows all that it has.
        let node = |mesh| Node { mesh: Some(mesh), ..Node::default() };
        (document.nodes, document.scenes) = ((0..document.meshes.len()).map(node).collect(), Vec::new());
    }
    let buffers = document.buffers.iter().enumerate().map(|(index, buffer)| match (&buffer.uri, binary) {
        (Some(uri), _) => container::read_uri(folder, uri),
        (None, Some(binary)) if index == 0 => Ok(binary.to_vec()),
        _ => bail!("buffer {index} has no data: the file may be cut short"),
    });
    let mut reader = Reader {
        document: &document,
        accessors: Accessors::new(&document, buffers.collect::<Result<_>>()?),
        materials: Materials::new(&document, folder),
        meshes: HashMap::new(),
        skins: HashMap::new(),
        ignored,
    };
    let rig = reader.rig()?;
    let animation = playback.choose(&document, reader.ignored)?.map(|index| {
        Animation::read(&document, index, &mut reader.accessors, reader.ignored)
            .with_context(|| format!("animation {index}"))
    });
    let mut model = rig.into_model(animation.transpose()?);
    model.images = reader.materials.images;
    Ok(model)
}

fn check_support(document: &Document, ignored: &mut Ignored) -> Result<()> {
    let version = &document.asset.version;
    ensure!(version.starts_with("2."), "only glTF 2.0 can be read, but `asset.version` is `{version:.20}`");
    if let Some(version) = document.asset.min_version.as_ref().filter(|version| *version != "2.0") {
        ignored.add(&format!("what its minVersion {version} adds to 2.0"));
    }
    let is_unknown = |extension: &&String| !EXTENSIONS.contains(&extension.as_str());
    for extension in document.extensions_required.iter().filter(is_unknown) {
        let changes_only_looks = ["material", "texture", "light"].iter().any(|word| extension.contains(word));
        ensure!(changes_only_looks, "it needs the extension {extension:.80}: export it without that");
        ignored.add(extension);
    }
    document.extensions_used.iter().filter(is_unknown).for_each(|extension| ignored.add(extension));
    Ok(())
}

struct Reader<'a> {
    document: &'a Document,
    accessors: Accessors<'a>,
    materials: Materials<'a>,
    meshes: HashMap<usize, Rc<[Deformable]>>,
    skins: HashMap<usize, Rc<Skin>>,
    ignored: &'a mut Ignored,
}

impl Reader<'_> {
    fn rig(&mut self) -> Result<Rig> {
        let hierarchy = Hierarchy::read(self.document)?;
        let (mut meshes, mut instances) = (Vec::new(), 0);
        for index in hierarchy.shown() {
            let node = &self.document.nodes[index];
            if node.camera.is_some() {
                self.ignored.add("its cameras (see --orbit)");
            }
            let Some(mesh) = node.mesh else { continue };
            let primitives = self.mesh(mesh)?;
            instances += primitives.len();
            ensure!(
                instances <= MAX_INSTANCES,
                "the scene takes more than the limit of {MAX_INSTANCES} draws"
            );
            let skin = node.skin.map(|skin| self.skin(skin).with_context(|| format!("skin {skin}")));
            let skin = skin.transpose()?;
            for primitive in primitives.iter().filter(|it| skin.is_some() || !it.targets.is_empty()) {
                // Each node deforms a copy of its own.
                let bytes_a_vertex = size_of::<[f32; 4]>() * primitive.primitive.attributes.len();
                self.accessors.count_unpacked(primitive.primitive.vertices, bytes_a_vertex)?;
                skin.iter()
                    .try_for_each(|skin| skin.check(primitive))
                    .with_context(|| format!("mesh {mesh}"))?;
            }
            meshes.push(PlacedMesh { node: index, primitives, skin });
        }
        Ok(Rig { hierarchy, meshes })
    }

    fn skin(&mut self, index: usize) -> Result<Rc<Skin>> {
        if !self.skins.contains_key(&index) {
            let given = item(&self.document.skins, "skin", index)?;
            self.skins.insert(index, Rc::new(Skin::read(self.document, given, &mut self.accessors)?));
        }
        Ok(Rc::clone(&self.skins[&index]))
    }

    fn mesh(&mut self, index: usize) -> Result<Rc<[Deformable]>> {
        if !self.meshes.contains_key(&index) {
            let given = item(&self.document.meshes, "mesh", index)?.primitives.iter();
            let primitives: Result<_> = given.filter_map(|it| self.primitive(it).transpose()).collect();
            self.meshes.insert(index, primitives.with_context(|| format!("mesh {index}"))?);
        }
        Ok(Rc::clone(&self.meshes[&index]))
    }

    fn attributes(&mut self, given: &BTreeMap<String, usize>, vertices: u32) -> Result<Vec<Attribute>> {
        let attribute = |(name, &accessor): (&String, &usize)| {
            Ok(Attribute {
                role: attribute_role(name),
                array: self.accessors.attribute(name, accessor, vertices)?,
            })
        };
        given.iter().map(attribute).collect()
    }

    fn primitive(&mut self, given: &schema::Primitive) -> Result<Option<Deformable>> {
        // The specification says to skip a primitive without positions.
        let Some(&positions) = given.attributes.get("POSITION") else {
            self.ignored.add("primitives that have no POSITION");
            return Ok(None);
        };
        let positions = self.accessors.array(positions)?;
        let vertices = positions.count;
        let mut attributes = self.attributes(&given.attributes, vertices)?;
        if !given.attributes.contains_key("NORMAL") {
            // The specification says so, since they would not agree with flat normals.
            attributes.retain(|attribute| attribute.role != "tangent");
        }
        let material = match given.material {
            Some(index) => self.materials.material(&self.accessors, index, self.ignored)?,
            None if given.attributes.contains_key("COLOR_0") => {
                Material { is_double_sided: false, ..Material::WHITE }
            }
            None => Material { is_double_sided: false, ..Material::CLAY },
        };
        let indices = given.indices.map(|index| self.accessors.indices(index, vertices)).transpose()?;
        let topology = *item(&TOPOLOGIES, "mode", given.mode.unwrap_or(4))?;
        let primitive = Primitive { attributes, indices, vertices, topology, material };
        if material.texture.is_some() && primitive.attribute(&material.uv_role()).is_none() {
            self.ignored
                .add(&format!("TEXCOORD_{}, which a texture needs and a mesh lacks", material.uv_set));
        }

        let set =
            |name: &str, set: u32| primitive.attribute(&attribute_role(&format!("{name}_{set}"))).cloned();
        Ok(Some(Deformable {
            influences: (0..).map_while(|index| set("JOINTS", index).zip(set("WEIGHTS", index))).collect(),
            targets: given.targets.iter().map(|it| self.attributes(it, vertices)).collect::<Result<_>>()?,
            rest_box: bounding_box(positions.points()),
            primitive: Rc::new(primitive),
        }))
    }
}
