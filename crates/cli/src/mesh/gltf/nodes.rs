//! The hierarchy of nodes, and where it puts each.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::schema::{Document, Node, item};
use crate::matrix::{Matrix, Vector};

/// The properties of a node that an animation can change.
#[derive(Clone)]
pub struct NodeState {
    /// Stands in for the next three.
    pub matrix: Option<Matrix>,
    pub translation: Vector,
    pub rotation: [f64; 4],
    pub scale: Vector,
    /// Of the mesh's morph targets.
    pub weights: Vec<f64>,
}

impl NodeState {
    fn of(node: &Node, document: &Document) -> NodeState {
        let of_mesh = || Some(document.meshes.get(node.mesh?)?.weights.clone());
        NodeState {
            matrix: node.matrix.map(|matrix| Matrix(bytemuck::cast(matrix))),
            translation: node.translation.unwrap_or_default(),
            rotation: node.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]),
            scale: node.scale.unwrap_or([1.0; 3]),
            weights: node.weights.clone().or_else(of_mesh).unwrap_or_default(),
        }
    }

    fn local_transform(&self) -> Matrix {
        self.matrix.unwrap_or_else(|| {
            Matrix::translation(self.translation)
                * Matrix::rotation(self.rotation)
                * Matrix::scale(self.scale)
        })
    }
}

pub struct Hierarchy {
    pub default_pose: Vec<NodeState>,
    /// Each node with its parent, which comes before it. Those of the default scene are first.
    order: Vec<(usize, Option<usize>)>,
    in_scene: usize,
}

impl Hierarchy {
    /// A file without scenes shows all that it has.
    pub fn read(document: &Document) -> Result<Hierarchy> {
        let children: HashSet<_> = document.nodes.iter().flat_map(|node| &node.children).collect();
        let roots: Vec<_> = (0..document.nodes.len()).filter(|node| !children.contains(node)).collect();
        let shown = match document.scenes[..] {
            [] => &roots,
            _ => &item(&document.scenes, "scene", document.scene)?.nodes,
        };
        let (mut order, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<_> = shown.iter().rev().map(|&node| (node, None)).collect();
        while let Some((index, parent)) = pending.pop() {
            let node = item(&document.nodes, "node", index)?;
            ensure!(seen.insert(index), "node {index} has two parents, or is its own ancestor");
            order.push((index, parent));
            pending.extend(node.children.iter().rev().map(|&child| (child, Some(index))));
        }
        let in_scene = order.len();

        // Exporters often leave a skeleton out of the scene. Faults in such nodes harm nothing else.
        pending.extend(roots.iter().map(|&node| (node, None)));
        while let Some((index, parent)) = pending.pop() {
            if let Some(node) = document.nodes.get(index).filter(|_| seen.insert(index)) {
                order.push((index, parent));
                pending.extend(node.children.iter().map(|&child| (child, Some(index))));
            }
        }
        let default_pose = document.nodes.iter().map(|node| NodeState::of(node, document)).collect();
        Ok(Hierarchy { default_pose, order, in_scene })
    }

    /// The nodes of the default scene.
    pub fn shown(&self) -> impl Iterator<Item = usize> {
        self.order[..self.in_scene].iter().map(|&(node, _)| node)
    }

    /// The transform from each node's space to the scene's.
    pub fn global_transforms(&self, pose: &[NodeState]) -> Vec<Matrix> {
        let mut transforms = vec![Matrix::IDENTITY; pose.len()];
        for &(node, parent) in &self.order {
            let parent = parent.map_or(Matrix::IDENTITY, |parent| transforms[parent]);
            transforms[node] = parent * pose[node].local_transform();
        }
        transforms
    }
}
