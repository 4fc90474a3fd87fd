//! Keyframes, interpolated as appendix C of the glTF 2.0 specification says.

use anyhow::{Context, Result, bail, ensure};

use super::accessors::Accessors;
use super::nodes::NodeState;
use super::schema::{self, Document, item};
use crate::mesh::Ignored;

/// Which animation plays.
#[derive(Clone)]
pub enum Playback {
    /// None, because nothing asked for a time.
    Still,
    /// None, because the user said so.
    Off,
    First,
    /// By its name or its index.
    Chosen(String),
}

pub struct Animation {
    channels: Vec<Channel>,
}

struct Channel {
    node: usize,
    property: Property,
    interpolation: Interpolation,
    /// At least one, in order.
    times: Vec<f64>,
    values: Vec<f64>,
    /// The numbers in one value.
    width: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Step,
    Linear,
    /// Each keyframe has an in-tangent, a value and an out-tangent.
    CubicSpline,
}

impl Playback {
    /// The index of the animation to play.
    pub(super) fn choose(&self, document: &Document, ignored: &mut Ignored) -> Result<Option<usize>> {
        let all = &document.animations;
        let label = |index: usize| all[index].name.clone().unwrap_or_else(|| index.to_string());
        let mut leave_out = |first: usize, option: &str| {
            let names: Vec<_> = (first..all.len()).map(label).collect();
            if !names.is_empty() {
                ignored.add(&format!("animations (see {option}): {}", names.join(", ")));
            }
        };
        match self {
            Playback::Off => Ok(None),
            Playback::Still => {
                leave_out(0, "--time");
                Ok(None)
            }
            Playback::First => {
                leave_out(1, "--animation");
                Ok((!all.is_empty()).then_some(0))
            }
            Playback::Chosen(name) => {
                let named = all.iter().position(|animation| animation.name.as_ref() == Some(name));
                let index = named.or(name.parse().ok().filter(|&index| index < all.len()));
                let known = (0..all.len()).map(label).collect::<Vec<_>>().join(", ");
                index
                    .map(Some)
                    .with_context(|| format!("`{name}` is not among its animations: [{known:.400}]"))
            }
        }
    }
}

impl Animation {
    pub(super) fn read(
        document: &Document,
        index: usize,
        accessors: &mut Accessors<'_>,
        ignored: &mut Ignored,
    ) -> Result<Animation> {
        let (given, mut channels) = (&document.animations[index], Vec::new());
        for channel in &given.channels {
            let (property, node) = match (channel.target.path.as_str(), channel.target.node) {
                ("translation", Some(node)) => (Property::Translation, node),
                ("rotation", Some(node)) => (Property::Rotation, node),
                ("scale", Some(node)) => (Property::Scale, node),
                ("weights", Some(node)) => (Property::Weights, node),
                (path, _) => {
                    ignored.add(&format!("the animation of `{path}`"));
                    continue;
                }
            };
            item(&document.nodes, "node", node)?;
            let sampler = item(&given.samplers, "animation sampler", channel.sampler)?;
            channels.push(Channel::read(node, property, sampler, accessors)?);
        }
        Ok(Animation { channels })
    }

    /// The time of the last keyframe.
    pub fn end(&self) -> f64 {
        self.channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f64::max)
    }

    pub(super) fn apply(&self, time: f64, nodes: &mut [NodeState]) {
        for channel in &self.channels {
            let (node, value) = (&mut nodes[channel.node], channel.value_at(time));
            match channel.property {
                Property::Translation => node.translation.copy_from_slice(&value),
                Property::Rotation => node.rotation.copy_from_slice(&unit(value)),
                Property::Scale => node.scale.copy_from_slice(&value),
                Property::Weights => node.weights = value,
            }
            node.matrix = node.matrix.filter(|_| channel.property == Property::Weights);
        }
    }
}

impl Channel {
    fn read(
        node: usize,
        property: Property,
        sampler: &schema::AnimationSampler,
        accessors: &mut Accessors<'_>,
    ) -> Result<Channel> {
        let (interpolation, values_a_key) = match sampler.interpolation.as_deref() {
            None | Some("LINEAR") => (Interpolation::Linear, 1),
            Some("STEP") => (Interpolation::Step, 1),
            Some("CUBICSPLINE") => (Interpolation::CubicSpline, 3),
            Some(other) => bail!("`{other:.40}` is not an interpolation"),
        };
        let (times, values) = (accessors.numbers(sampler.input)?, accessors.numbers(sampler.output)?);
        let is_in_order = times.is_sorted() && times.iter().all(|time| time.is_finite());
        ensure!(is_in_order && !times.is_empty(), "accessor {} does not hold times in order", sampler.input);
        let count = times.len() * values_a_key;
        let width = match property {
            Property::Translation | Property::Scale => 3,
            Property::Rotation => 4,
            Property::Weights => (values.len() / count).max(1),
        };
        let (needed, given) = (count * width, values.len());
        ensure!(needed == given, "accessor {} has {given} numbers, but needs {needed}", sampler.output);
        Ok(Channel { node, property, interpolation, times, values, width })
    }

    /// Before the first keyframe and after the last, the value is theirs.
    fn value_at(&self, time: f64) -> Vec<f64> {
        let element = |index: usize| &self.values[index * self.width..][..self.width];
        let is_cubic = self.interpolation == Interpolation::CubicSpline;
        let value = |key: usize| element(if is_cubic { 3 * key + 1 } else { key });
        // Keyframes are floats, and a time of 0.1 must reach the one that was written as 0.1.
        let next = self.times.partition_point(|&key| key as f32 <= time as f32);
        if next == 0 || next == self.times.len() || self.interpolation == Interpolation::Step {
            return value(next.saturating_sub(1)).to_vec();
        }
        let duration = self.times[next] - self.times[next - 1];
        let t = ((time - self.times[next - 1]) / duration).max(0.0);
        let (from, to) = (value(next - 1), value(next));
        let terms = if is_cubic {
            let (t2, t3) = (t * t, t * t * t);
            vec![
                (2.0 * t3 - 3.0 * t2 + 1.0, from),
                (duration * (t3 - 2.0 * t2 + t), element(3 * next - 1)),
                (3.0 * t2 - 2.0 * t3, to),
                (duration * (t3 - t2), element(3 * next)),
            ]
        } else if self.property == Property::Rotation {
            slerp_weights(from, to, t).into_iter().zip([from, to]).collect()
        } else {
            vec![(1.0 - t, from), (t, to)]
        };
        (0..self.width).map(|i| terms.iter().map(|(weight, value)| weight * value[i]).sum()).collect()
    }
}

/// The shares of two quaternions in a steady turn from one to the other, the short way round.
fn slerp_weights(from: &[f64], to: &[f64], t: f64) -> [f64; 2] {
    let cosine: f64 = from.iter().zip(to).map(|(a, b)| a * b).sum();
    let angle = libm::acos(cosine.abs().min(1.0));
    let share = |t: f64| if angle < 1e-6 { t } else { libm::sin(angle * t) / libm::sin(angle) };
    [share(1.0 - t), share(t).copysign(cosine)]
}

fn unit(quaternion: Vec<f64>) -> Vec<f64> {
    let length = quaternion.iter().map(|n| n * n).sum::<f64>().sqrt();
    quaternion.iter().map(|n| if length.is_normal() { n / length } else { *n }).collect()
}
