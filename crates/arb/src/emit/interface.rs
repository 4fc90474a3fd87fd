//! Attributes and results as GLSL's built-in variables, and the work that options add at the end.

use quadrille_shader::hir::{BinaryOp, Builtin, BuiltinVariable, ExprId, ExprKind, Numeric, Storage, Type};
use quadrille_shader::resources::attribute;
use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::Emitter;
use super::tree::VEC4;
use crate::Target;
use crate::parameter::{Face, Parameter};
use crate::program::{Attribute, Fog, Output};

impl Emitter<'_> {
    pub(super) fn attribute(&mut self, attribute: Attribute) -> ExprId {
        match self.program.target {
            Target::Vertex => self.vertex_attribute(attribute),
            Target::Fragment => self.fragment_attribute(attribute),
        }
    }

    fn vertex_attribute(&mut self, attribute: Attribute) -> ExprId {
        let (name, location) = match attribute {
            Attribute::Position => ("gl_Vertex".into(), attribute::VERTEX),
            Attribute::Normal => ("gl_Normal".into(), attribute::NORMAL),
            Attribute::Color => ("gl_Color".into(), attribute::COLOR),
            Attribute::SecondaryColor => ("gl_SecondaryColor".into(), attribute::SECONDARY_COLOR),
            Attribute::FogCoord => ("gl_FogCoord".into(), attribute::FOG_COORD),
            Attribute::TexCoord(unit) => {
                (format!("gl_MultiTexCoord{unit}"), attribute::TEX_COORD + u32::from(unit))
            }
            Attribute::Generic(index) => (format!("$attribute{index}"), index.into()),
        };
        let id = self.tree.declare(&name, VEC4, Storage::Input);
        self.tree.module.globals[id].location = Some(location);
        self.tree.add(ExprKind::Global(id), VEC4)
    }

    fn fragment_attribute(&mut self, attribute: Attribute) -> ExprId {
        let tree = &mut self.tree;
        match attribute {
            Attribute::Position => {
                tree.global("gl_FragCoord", VEC4, Storage::Builtin(BuiltinVariable::FragCoord))
            }
            Attribute::Color => tree.global("gl_Color", VEC4, Storage::Input),
            Attribute::SecondaryColor => tree.global("gl_SecondaryColor", VEC4, Storage::Input),
            Attribute::FogCoord => {
                let parts = [
                    tree.global("gl_FogFragCoord", Type::FLOAT, Storage::Input),
                    tree.floats([0.0, 0.0, 1.0]),
                ];
                tree.join(&parts)
            }
            Attribute::TexCoord(unit) => {
                let units = self.program.attributes.iter().filter_map(|attribute| match attribute {
                    Attribute::TexCoord(unit) => Some(u32::from(*unit) + 1),
                    _ => None,
                });
                let ty = tree.module.types.array(VEC4, units.max().unwrap_or(1));
                let array = tree.global("gl_TexCoord", ty, Storage::Input);
                tree.element(array, unit.into())
            }
            Attribute::Normal | Attribute::Generic(_) => unreachable!("only vertices have this attribute"),
        }
    }

    fn written(&mut self, name: &str, ty: Type, storage: Storage) -> ExprId {
        let id = self.tree.declare(name, ty, storage);
        self.tree.module.globals[id].written = true;
        self.tree.add(ExprKind::Global(id), ty)
    }

    /// Copies each result's variable to where the next stage looks for it.
    pub(super) fn write_outputs(&mut self) {
        if self.program.options.position_invariant {
            self.transform_position();
        }
        let units = self.outputs.iter().filter_map(|&(output, _)| match output {
            Output::TexCoord(unit) => Some(u32::from(unit) + 1),
            _ => None,
        });
        let units = units.max().unwrap_or(1);
        for (output, mut value) in std::mem::take(&mut self.outputs) {
            let builtin = Storage::Builtin;
            let (name, storage) = match output {
                Output::Position => ("gl_Position", builtin(BuiltinVariable::Position)),
                Output::PointSize => ("gl_PointSize", builtin(BuiltinVariable::PointSize)),
                Output::Color(Face::Front) => ("gl_FrontColor", Storage::Output),
                Output::Color(Face::Back) => ("gl_BackColor", Storage::Output),
                Output::SecondaryColor(Face::Front) => ("gl_FrontSecondaryColor", Storage::Output),
                Output::SecondaryColor(Face::Back) => ("gl_BackSecondaryColor", Storage::Output),
                Output::FogCoord => ("gl_FogFragCoord", Storage::Output),
                Output::TexCoord(_) => ("gl_TexCoord", Storage::Output),
                Output::FragmentColor(_) if self.program.options.draw_buffers => {
                    ("gl_FragData", builtin(BuiltinVariable::FragData))
                }
                Output::FragmentColor(_) => ("gl_FragColor", builtin(BuiltinVariable::FragColor)),
                Output::Depth => ("gl_FragDepth", builtin(BuiltinVariable::FragDepth)),
            };
            value = match (output, self.program.options.fog) {
                (Output::PointSize | Output::FogCoord, _) => self.tree.swizzle(value, &[0]),
                (Output::Depth, _) => self.tree.swizzle(value, &[2]),
                (Output::FragmentColor(_), Some(fog)) => self.fogged(value, fog),
                _ => value,
            };
            let element = match output {
                Output::TexCoord(unit) => Some((unit, units)),
                Output::FragmentColor(buffer) if self.program.options.draw_buffers => {
                    Some((buffer, MAX_COLOR_TARGETS as u32))
                }
                _ => None,
            };
            let ty = self.tree.ty(value);
            let ty = element.map_or(ty, |(_, length)| self.tree.module.types.array(ty, length));
            let global = self.written(name, ty, storage);
            let target = element.map_or(global, |(index, _)| self.tree.element(global, index.into()));
            self.tree.assign(target, value);
        }
    }

    /// The same expressions as those of fixed function, so that passes with and without the program match.
    fn transform_position(&mut self) {
        let position = self.vertex_attribute(Attribute::Position);
        for (name, variable, matrix) in [
            ("gl_Position", BuiltinVariable::Position, "gl_ModelViewProjectionMatrix"),
            ("gl_ClipVertex", BuiltinVariable::ClipVertex, "gl_ModelViewMatrix"),
        ] {
            let matrix = self.tree.global(matrix, Type::Numeric(Numeric::matrix(4, 4)), Storage::Uniform);
            let product = self.tree.binary(BinaryOp::MatrixProduct, matrix, position);
            let target = self.written(name, VEC4, Storage::Builtin(variable));
            self.tree.assign(target, product);
        }
    }

    /// Fog, as in section 3.10 of OpenGL 1.3.
    fn fogged(&mut self, color: ExprId, fog: Fog) -> ExprId {
        let distance = self.fragment_attribute(Attribute::FogCoord);
        let [parameters, fog_color, bounds] =
            [Parameter::FogParams, Parameter::FogColor, Parameter::ColorBounds]
                .map(|each| self.parameter(each));
        let tree = &mut self.tree;
        let (distance, [density, _, end, scale]) =
            (tree.swizzle(distance, &[0]), tree.components(parameters));
        let factor = if fog == Fog::Linear {
            let remaining = tree.binary(BinaryOp::Subtract, end, distance);
            tree.binary(BinaryOp::Multiply, remaining, scale)
        } else {
            let mut depth = tree.binary(BinaryOp::Multiply, density, distance);
            if fog == Fog::Exp2 {
                depth = tree.binary(BinaryOp::Multiply, depth, depth);
            }
            let minus_log2_e = tree.floats([-std::f32::consts::LOG2_E]);
            let exponent = tree.binary(BinaryOp::Multiply, depth, minus_log2_e);
            tree.call(Builtin::Exp2, &[exponent])
        };
        let factor = tree.splat(factor);
        let factor = tree.saturate(factor);
        let [least, greatest] = [0, 1].map(|bound| tree.swizzle(bounds, &[bound; 4]));
        let color = tree.call(Builtin::Clamp, &[color, least, greatest]);
        let mixed = tree.call(Builtin::Mix, &[fog_color, color, factor]);
        let parts = [tree.swizzle(mixed, &[0, 1, 2]), tree.swizzle(color, &[3])];
        tree.join(&parts)
    }
}
