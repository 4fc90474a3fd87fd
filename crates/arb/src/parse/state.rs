//! The bindings that begin with `state`.

use quadrille_shader::resources::{MAX_FIXED_TEXTURE_UNITS, MAX_LIGHTS, MAX_TEXTURE_COORDS};
use quadrille_types::limits::MAX_CLIP_DISTANCES;

use super::{Parser, Result};
use crate::limits::MAX_PROGRAM_MATRICES;
use crate::parameter::{Color, LightProperty, Matrix, Modifier, Parameter};

const COLORS: [(&str, Color); 3] =
    [("ambient", Color::Ambient), ("diffuse", Color::Diffuse), ("specular", Color::Specular)];

impl Parser<'_> {
    pub(super) fn state(&mut self, several: bool) -> Result<Vec<Parameter>> {
        let common = ["matrix", "material", "light", "lightmodel", "lightprod", "fog", "depth"];
        let own: &[_] = if self.is_vertex() { &["texgen", "clip", "point"] } else { &["texenv"] };
        let parameter = match self.named_member(&[&common, own].concat())? {
            "matrix" => return self.matrix_rows(several),
            "material" => {
                let face = self.face();
                let others =
                    [("emission", Parameter::Emission(face)), ("shininess", Parameter::Shininess(face))];
                let colors = COLORS.map(|(name, color)| (name, Parameter::Material(face, color)));
                self.member(&[&colors[..], &others].concat())?
            }
            "light" => Parameter::Light(self.index(MAX_LIGHTS)?, self.light_property()?),
            "lightmodel" if self.optional_member(&[("ambient", ())]).is_some() => {
                Parameter::LightModelAmbient
            }
            "lightmodel" => {
                let face = self.face();
                self.member(&[("scenecolor", Parameter::SceneColor(face))])?
            }
            "lightprod" => {
                Parameter::LightProduct(self.index(MAX_LIGHTS)?, self.face(), self.member(&COLORS)?)
            }
            "fog" => self.member(&[("color", Parameter::FogColor), ("params", Parameter::FogParams)])?,
            "depth" => self.member(&[("range", Parameter::DepthRange)])?,
            "texgen" => {
                let unit = self.optional_index(MAX_TEXTURE_COORDS)?;
                let eye: fn(u8, u8) -> Parameter = Parameter::EyePlane;
                let plane = self.member(&[("eye", eye), ("object", Parameter::ObjectPlane)])?;
                plane(unit, self.member(&[("s", 0), ("t", 1), ("r", 2), ("q", 3)])?)
            }
            "clip" => {
                let plane = self.index(MAX_CLIP_DISTANCES as u32)?;
                self.member(&[("plane", Parameter::ClipPlane(plane))])?
            }
            "point" => {
                self.member(&[("size", Parameter::PointSize), ("attenuation", Parameter::PointAttenuation)])?
            }
            _ => {
                let unit = self.optional_index(MAX_FIXED_TEXTURE_UNITS)?;
                self.member(&[("color", Parameter::TexEnvColor(unit))])?
            }
        };
        Ok(vec![parameter])
    }

    fn light_property(&mut self) -> Result<LightProperty> {
        let others = [
            ("position", LightProperty::Position),
            ("attenuation", LightProperty::Attenuation),
            ("spot", LightProperty::SpotDirection),
            ("half", LightProperty::Half),
        ];
        let colors = COLORS.map(|(name, color)| (name, LightProperty::Color(color)));
        match self.member(&[&colors[..], &others].concat())? {
            spot @ LightProperty::SpotDirection => self.member(&[("direction", spot)]),
            property => Ok(property),
        }
    }

    /// Further modelview matrices and the palette belong to extensions that we do not offer.
    fn matrix_rows(&mut self, several: bool) -> Result<Vec<Parameter>> {
        let matrix = match self.named_member(&["modelview", "projection", "mvp", "texture", "program"])? {
            "modelview" => self.optional_index(1).map(|_| Matrix::ModelView)?,
            "projection" => Matrix::Projection,
            "mvp" => Matrix::ModelViewProjection,
            "texture" => Matrix::Texture(self.optional_index(MAX_TEXTURE_COORDS)?),
            _ => Matrix::Program(self.index(MAX_PROGRAM_MATRICES)?),
        };
        let modifiers = [("inverse", true, false), ("transpose", false, true), ("invtrans", true, true)]
            .map(|(name, inverse, transpose)| (name, Modifier { inverse, transpose }));
        let modifier = self.optional_member(&modifiers).unwrap_or_default();
        let row = [("row", ())];
        let has_rows = if several { self.optional_member(&row) } else { Some(self.member(&row)?) };
        let rows = if has_rows.is_some() { self.indices(4, several)? } else { 0..=3 };
        Ok(rows.map(|row| Parameter::MatrixRow(matrix, modifier, row as u8)).collect())
    }
}
