//! The uniforms that a scene supplies by itself, and those that the options set.

use anyhow::{Context, Result, anyhow, bail, ensure};
use quadrille::{Program, ScalarType, Type};

use super::camera::Camera;
use super::names::uniform_role;
use super::{Moment, SceneArgs};
use crate::matrix::Matrix;
use crate::mesh::{Alpha, Material};
use crate::options::parse_numbers;
use crate::report;

/// All that supplied values depend on.
pub struct Circumstances<'a> {
    pub args: &'a SceneArgs,
    pub moment: Moment,
    pub camera: &'a Camera,
    pub transform: Matrix,
    /// Only when a model is drawn.
    pub material: Option<&'a Material>,
    /// Each texture's name and size.
    pub textures: &'a [(String, [u32; 2])],
}

impl Circumstances<'_> {
    fn matrix(&self, role: &str) -> Option<Matrix> {
        let Camera { placement, view, projection, .. } = *self.camera;
        let model = placement * self.transform;
        Some(match role {
            "model" => model,
            "view" => view,
            "projection" => projection,
            "modelview" => view * model,
            "viewprojection" => projection * view,
            "mvp" => projection * view * model,
            "normalmatrix" => model.for_normals(),
            "basecolortransform" => self.material?.uv_transform,
            _ => return None,
        })
    }

    fn vector(&self, role: &str) -> Option<[f64; 4]> {
        let Self { args, moment, .. } = *self;
        let [x, y] = args.mouse;
        let alpha = self.material.map(|material| material.alpha);
        let scalar = match role {
            "resolution" => return Some([args.size[0].into(), args.size[1].into(), 1.0, 0.0]),
            "mouse" => return Some([x, y, x, y]),
            // A fixed day, so that a picture does not depend on when it is drawn.
            "date" => return Some([2000.0, 0.0, 1.0, moment.time]),
            "cameraposition" => return Some([0.0, 0.0, self.camera.distance, 1.0]),
            "basecolor" => return self.material.map(|material| material.color),
            "time" | "channeltime" => moment.time,
            "timedelta" => 1.0 / args.fps,
            "frame" => moment.frame,
            "framerate" => args.fps,
            "samplerate" => 44100.0,
            "blends" => f64::from(alpha? == Alpha::Blend),
            "alphacutoff" => match alpha? {
                Alpha::Cutoff(cutoff) => cutoff,
                _ => 0.0,
            },
            _ => return self.texture_size(role.strip_suffix("resolution")?),
        };
        Some([scalar; 4])
    }

    fn texture_size(&self, role: &str) -> Option<[f64; 4]> {
        let (_, [width, height]) = self.textures.iter().find(|(name, _)| uniform_role(name) == role)?;
        Some([(*width).into(), (*height).into(), 1.0, 0.0])
    }

    /// The scalars of a uniform that has this role, cut to its type.
    pub fn value(&self, role: &str, ty: Type) -> Option<Vec<f64>> {
        ty.scalar()?;
        let element = |index: usize| match role {
            _ if ty.columns() > 1 => Some(
                self.matrix(role)?.0[..ty.columns()].iter().flat_map(|it| it[..ty.rows()].to_vec()).collect(),
            ),
            "channelresolution" => {
                Some(self.texture_size(&format!("channel{index}")).unwrap_or_default()[..ty.rows()].to_vec())
            }
            _ => Some(self.vector(role)?[..ty.rows()].to_vec()),
        };
        if ty.array_length().is_some() && !role.starts_with("channel") {
            return None;
        }
        Some((0..ty.array_length().unwrap_or(1)).map(element).collect::<Option<Vec<Vec<f64>>>>()?.concat())
    }
}

/// Sets a uniform of any numeric type.
pub fn set_numbers(program: &mut Program, name: &str, ty: Type, numbers: &[f64]) -> Result<()> {
    let numbers = numbers.iter();
    Ok(match ty.scalar() {
        Some(ScalarType::Int) => program.set(name, numbers.map(|&n| n as i32).collect::<Vec<_>>()),
        Some(ScalarType::Uint) => program.set(name, numbers.map(|&n| n as u32).collect::<Vec<_>>()),
        Some(ScalarType::Bool) => program.set(name, numbers.map(|&n| n != 0.0).collect::<Vec<_>>()),
        _ => program.set(name, numbers.as_slice()),
    }?)
}

/// The type of a uniform that an option names, or `None` after a warning if the shaders ignore it.
pub fn type_for_option(program: &mut Program, name: &str) -> Result<Option<Type>> {
    let ty = program.uniform_type(name);
    if ty.is_none() {
        // Only a name that is declared can be set, to no effect.
        program.set(name, 0)?;
        report::warning(format_args!("the uniform `{name}` is not used, so setting it changes nothing"));
    }
    Ok(ty)
}

/// Does what `--uniform name=text` says.
pub fn set_from_text(program: &mut Program, name: &str, text: &str) -> Result<()> {
    let mut set = || {
        let Some(ty) = type_for_option(program, name)? else { return Ok(()) };
        let whole_numbers = match ty.scalar() {
            None => bail!("`{name}` has type {ty}: give it a picture with --texture"),
            Some(ScalarType::Int) => Some(f64::from(i32::MIN)..=f64::from(i32::MAX)),
            Some(ScalarType::Uint) => Some(0.0..=f64::from(u32::MAX)),
            Some(_) => None,
        };
        let mut numbers = parse_numbers(text).map_err(|reason| anyhow!(reason))?;
        let (components, elements) = (ty.rows() * ty.columns(), ty.array_length().unwrap_or(1));
        if text.starts_with('#') && numbers.len() == 3 && components == 4 {
            numbers.push(1.0);
        }
        let (needed, given) = (components * elements, numbers.len());
        let fits = (1..=needed).contains(&given) && given.is_multiple_of(components);
        ensure!(fits, "`{name}` has type {ty}, so the count of numbers must be {needed}, not {given}");
        if let Some(range) = whole_numbers
            && let Some(misfit) = numbers.iter().find(|n| n.fract() != 0.0 || !range.contains(n))
        {
            bail!("`{name}` has type {ty}, which cannot hold {misfit}");
        }
        set_numbers(program, name, ty, &numbers)
    };
    set().with_context(|| format!("--uniform {name}={text}"))
}
