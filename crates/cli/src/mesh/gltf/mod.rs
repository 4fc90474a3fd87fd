//! glTF 2.0 and GLB files. Skins and morph targets stay in their rest pose.

mod accessors;
mod container;
mod materials;
mod schema;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use quadrille::Topology;

use super::{Instance, Material, Model, Primitive, Sphere, corners};
use crate::matrix::{Matrix, Vector};
use crate::scene::names::attribute_role;
use crate::{files, report};
use accessors::Accessors;
use materials::Materials;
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

/// Nodes times primitives can be far more than a file's size suggests.
const MAX_INSTANCES: usize = 1 << 20;

pub fn read(path: &Path) -> Result<Model> {
    let (file, folder) = (files::read(path)?, path.parent().unwrap_or(Path::new("")));
    let (json, binary) = container::split(&file)?;
    let document: Document = serde_json::from_str(&json).context("this is not glTF 2.0")?;
    check_support(&document)?;
    let buffers = document.buffers.iter().enumerate().map(|(index, buffer)| match (&buffer.uri, binary) {
        (Some(uri), _) => container::read_uri(folder, uri),
        (None, Some(binary)) if index == 0 => Ok(binary.to_vec()),
        _ => bail!("buffer {index} has no data: the file may be cut short"),
    });
    let mut reader = Reader {
        accessors: Accessors::new(&document, buffers.collect::<Result<_>>()?),
        materials: Materials::new(&document, folder),
        primitives: Vec::new(),
        boxes: Vec::new(),
    };

    let (mut meshes, mut instances) = (HashMap::new(), Vec::new());
    for (mesh, transform) in placed_meshes(&document)? {
        if let std::collections::hash_map::Entry::Vacant(entry) = meshes.entry(mesh) {
            let first = reader.primitives.len();
            for primitive in &item(&document.meshes, "mesh", mesh)?.primitives {
                reader.add(primitive).with_context(|| format!("mesh {mesh}"))?;
            }
            entry.insert(first..reader.primitives.len());
        }
        instances.extend(meshes[&mesh].clone().map(|primitive| {
            let [low, high] = reader.boxes[primitive];
            Instance {
                primitive,
                transform,
                centre: transform.transform([0, 1, 2].map(|i| (low[i] + high[i]) / 2.0)),
            }
        }));
        ensure!(
            instances.len() <= MAX_INSTANCES,
            "the scene takes more than the limit of {MAX_INSTANCES} draws"
        );
    }
    let Reader { accessors, materials, primitives, boxes } = reader;
    let bounds = Sphere::around(instances.iter().flat_map(|instance| {
        let ends = boxes[instance.primitive];
        (0..8).map(move |corner: usize| {
            instance.transform.transform([0, 1, 2].map(|i| ends[corner >> i & 1][i]))
        })
    }));
    Ok(Model {
        buffers: accessors.buffers,
        images: materials.images,
        primitives,
        instances,
        bounds,
        v_down: true,
    })
}

fn check_support(document: &Document) -> Result<()> {
    let version = &document.asset.version;
    ensure!(version.starts_with("2."), "only glTF 2.0 can be read, but `asset.version` is `{version:.20}`");
    for extension in &document.extensions_required {
        let changes_only_looks = ["material", "texture", "light"].iter().any(|word| extension.contains(word));
        match extension.as_str() {
            "KHR_mesh_quantization" | "KHR_texture_transform" => {}
            _ if changes_only_looks => {
                report::warning(format_args!("the extension {extension:.80} is ignored"))
            }
            _ => bail!("it needs the extension {extension:.80}: export it without that"),
        }
    }
    Ok(())
}

/// Each use of a mesh in the default scene. A file without scenes shows all that it has.
fn placed_meshes(document: &Document) -> Result<Vec<(usize, Matrix)>> {
    if document.nodes.is_empty() {
        return Ok((0..document.meshes.len()).map(|mesh| (mesh, Matrix::IDENTITY)).collect());
    }
    let roots = if document.scenes.is_empty() {
        let children: HashSet<_> = document.nodes.iter().flat_map(|node| &node.children).collect();
        (0..document.nodes.len()).filter(|node| !children.contains(node)).collect()
    } else {
        item(&document.scenes, "scene", document.scene)?.nodes.clone()
    };
    let mut pending: Vec<_> = roots.into_iter().rev().map(|node| (node, Matrix::IDENTITY)).collect();
    let (mut placed, mut seen) = (Vec::new(), HashSet::new());
    while let Some((index, parent)) = pending.pop() {
        let node = item(&document.nodes, "node", index)?;
        ensure!(seen.insert(index), "node {index} has two parents, or is its own ancestor");
        let transform = parent * local_transform(node);
        placed.extend(node.mesh.map(|mesh| (mesh, transform)));
        pending.extend(node.children.iter().rev().map(|&child| (child, transform)));
    }
    Ok(placed)
}

fn local_transform(node: &Node) -> Matrix {
    node.matrix.map(|matrix| Matrix(bytemuck::cast(matrix))).unwrap_or_else(|| {
        Matrix::translation(node.translation.unwrap_or_default())
            * Matrix::rotation(node.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]))
            * Matrix::scale(node.scale.unwrap_or([1.0; 3]))
    })
}

struct Reader<'a> {
    accessors: Accessors<'a>,
    materials: Materials<'a>,
    primitives: Vec<Primitive>,
    /// The corners of the box around each primitive.
    boxes: Vec<[Vector; 2]>,
}

impl Reader<'_> {
    fn add(&mut self, primitive: &schema::Primitive) -> Result<()> {
        // The specification says to skip a primitive without positions.
        let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok(()) };
        let positions = self.accessors.array(positions)?;
        let mut attributes = Vec::new();
        for (name, &accessor) in &primitive.attributes {
            let array = self.accessors.array(accessor)?;
            ensure!(
                array.count >= positions.count,
                "{name:.40} has {} of {} elements",
                array.count,
                positions.count
            );
            attributes.push(array.attribute(attribute_role(name)));
        }
        let material = match primitive.material {
            Some(index) => self.materials.material(&self.accessors, index)?,
            None if primitive.attributes.contains_key("COLOR_0") => Material::WHITE,
            None => Material::CLAY,
        };
        let indices =
            primitive.indices.map(|index| self.accessors.indices(index, positions.count)).transpose()?;
        let topology = *item(&TOPOLOGIES, "mode", primitive.mode.unwrap_or(4))?;
        self.primitives.push(Primitive {
            attributes,
            indices,
            vertices: positions.count,
            topology,
            material,
        });
        let points = positions.points(&self.accessors.buffers);
        self.boxes.push(corners(points.filter(|point| point.iter().all(|n| n.is_finite()))));
        Ok(())
    }
}
