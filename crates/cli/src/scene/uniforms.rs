//! The uniforms that a scene supplies by itself, and those that the options set.

use anyhow::{Result, anyhow, bail, ensure};
use quadrille::authoring::{Moment, set_numbers};
use quadrille::{Program, ScalarType, Type};

use super::SceneArgs;
use super::camera::Camera;
use crate::matrix::Matrix;
use crate::mesh::{Alpha, Material};
use crate::options::parse_numbers;
use crate::report;

/// All that supplied values depend on.
pub struct Circumstances<'a> {
    pub args: &'a SceneArgs,
    pub moment: Moment,
    /// Of what is drawn to.
    pub size: [u32; 2],
    pub camera: &'a Camera,
    pub transform: Matrix,
    /// Only when a model is drawn.
    pub material: Option<&'a Material>,
    /// The role of each sampler that has a texture, and that texture's size.
    pub textures: &'a [(String, [u32; 3])],
}

impl Circumstances<'_> {
    fn matrix(&self, name: &str, role: &str) -> Option<Matrix> {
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
            "tangentmatrix" => model.for_tangents(),
            "basecolortransform" => self.material?.uv_transform,
            _ if name == "u_inverseViewMatrix" => Matrix::translation(view.transform([0.0; 3]).map(|n| -n)),
            _ if name == "u_inverseProjectionMatrix" => projection.inverse_projection(),
            _ => return None,
        })
    }

    /// The uniforms of Shadertoy and glslViewer whose names are too plain to take in any other spelling.
    fn of_host(&self, name: &str) -> Option<[f64; 4]> {
        let Camera { eye: [x, y, z], range: [near, far], .. } = *self.camera;
        Some(match name {
            // The button is held, and w is positive only in the frame of the click.
            "iMouse" if self.args.mouse.len() == 2 && self.moment.frame > 0.0 => {
                let [x, y, ..] = self.mouse();
                [x, y, x, 0.0 - y]
            }
            "u_camera" => [x, y, z, 1.0],
            "u_cameraDistance" => [(x * x + y * y + z * z).sqrt(); 4],
            "u_cameraNearClip" => [near; 4],
            "u_cameraFarClip" => [far; 4],
            // Where the default material has its key light.
            "u_light" => [-5.0, 7.0, 6.0, 1.0],
            "u_lightColor" | "u_lightIntensity" | "u_iblLuminance" => [1.0; 4],
            _ => {
                let (index, member) = name.strip_prefix("iCh")?.split_once('.')?;
                let size = self.texture_size(&format!("channel{index}"));
                match member {
                    "size" => size.unwrap_or_default(),
                    "time" => [self.moment.time; 4],
                    "loaded" => [size.is_some().into(); 4],
                    _ => return None,
                }
            }
        })
    }

    fn mouse(&self) -> [f64; 4] {
        let given = &self.args.mouse;
        std::array::from_fn(|i| given[i % given.len()] * f64::from(self.args.supersample))
    }

    fn vector(&self, role: &str) -> Option<[f64; 4]> {
        let scalar = match role {
            "mouse" => return Some(self.mouse()),
            "cameraposition" => return Some([0.0, 0.0, self.camera.distance, 1.0]),
            "basecolor" => return Some(self.material?.color),
            "blends" => f64::from(self.material?.alpha == Alpha::Blend),
            "unlit" => f64::from(self.material?.is_unlit),
            "alphacutoff" => match self.material?.alpha {
                Alpha::Cutoff(cutoff) => cutoff,
                _ => 0.0,
            },
            _ => {
                let of_texture = || self.texture_size(role.strip_suffix("resolution")?);
                return self.moment.value(role, self.size).or_else(of_texture);
            }
        };
        Some([scalar; 4])
    }

    fn texture_size(&self, role: &str) -> Option<[f64; 4]> {
        let &(_, [width, height, depth]) = self.textures.iter().find(|(sampler, _)| sampler == role)?;
        Some([width, height, depth, 0].map(f64::from))
    }

    /// The scalars of a uniform, cut to its type.
    pub fn value(&self, name: &str, role: &str, ty: Type) -> Option<Vec<f64>> {
        ty.scalar()?;
        let element = |index: usize| match role {
            _ if ty.columns() > 1 => Some(self.matrix(name, role)?.numbers(ty.columns(), ty.rows())),
            "channelresolution" => {
                Some(self.texture_size(&format!("channel{index}")).unwrap_or_default()[..ty.rows()].to_vec())
            }
            _ => Some(self.of_host(name).or_else(|| self.vector(role))?[..ty.rows()].to_vec()),
        };
        if ty.array_length().is_some() && !role.starts_with("channel") {
            return None;
        }
        Some((0..ty.array_length().unwrap_or(1)).map(element).collect::<Option<Vec<Vec<f64>>>>()?.concat())
    }
}

pub fn warn_of_unset(name: &str, ty: Type) {
    let (value, option) = if ty.scalar().is_some() { ("zero", "--uniform") } else { ("black", "--texture") };
    report::warning(format_args!(
        "nothing supplies the uniform `{name}`, so it is {value}: set it with {option}"
    ));
}

/// Refuses an option's uniform if no shader declares it, and warns if none uses it.
pub fn check_name(programs: &mut [Program], name: &str) -> Result<()> {
    let member = name.strip_prefix("iChannel").map(|index| format!("iCh{index}.sampler")).unwrap_or_default();
    if programs.iter().any(|program| program.uniform_type(name).or(program.uniform_type(&member)).is_some()) {
        return Ok(());
    }
    // Only a name that is declared can be set, to no effect.
    programs.iter_mut().map(|program| program.set(name, 0)).reduce(Result::or).transpose()?;
    report::warning(format_args!("the uniform `{name}` is not used, so setting it changes nothing"));
    Ok(())
}

/// Does what `--uniform name=text` says, in every pass that uses the uniform.
pub fn set_from_text(programs: &mut [Program], name: &str, text: &str) -> Result<()> {
    check_name(programs, name)?;
    for program in programs {
        if let Some(ty) = program.uniform_type(name) {
            set_numbers(program, name, ty, &parse_value(name, ty, text)?)?;
        }
    }
    Ok(())
}

fn parse_value(name: &str, ty: Type, text: &str) -> Result<Vec<f64>> {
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
    Ok(numbers)
}
