//! The built-in variables of the compatibility profile: fixed function's attributes, varyings and state.

use quadrille_types::limits::MAX_CLIP_DISTANCES;

use super::variables::Predeclared::{self, Attribute, Constant, Ordinary, Output, Struct};
use super::variables::Row;
use super::{Availability, BEFORE_RASTER, FIXED_FUNCTION};
use crate::Stages;
use crate::hir::{BuiltinVariable, Storage};
use crate::resources::{MAX_FIXED_TEXTURE_UNITS, MAX_LIGHTS, MAX_TEXTURE_COORDS, attribute};

const VERTEX: Availability = FIXED_FUNCTION.only_in(Stages::VERTEX);
const VERTEX_OUTPUT: Availability = FIXED_FUNCTION.only_in(BEFORE_RASTER);
const FRAGMENT: Availability = FIXED_FUNCTION.only_in(Stages::FRAGMENT);

const fn uniform(ty: &'static str) -> Predeclared {
    Ordinary(Storage::Uniform, ty)
}

#[rustfmt::skip]
pub(super) const PREDECLARED: &[Row] = &[
    ("gl_Vertex", Attribute(attribute::VERTEX, "vec4"), VERTEX),
    ("gl_Normal", Attribute(attribute::NORMAL, "vec3"), VERTEX),
    ("gl_Color", Attribute(attribute::COLOR, "vec4"), VERTEX),
    ("gl_SecondaryColor", Attribute(attribute::SECONDARY_COLOR, "vec4"), VERTEX),
    ("gl_FogCoord", Attribute(attribute::FOG_COORD, "float"), VERTEX),
    ("gl_MultiTexCoord0", Attribute(attribute::TEX_COORD, "vec4"), VERTEX),
    ("gl_MultiTexCoord1", Attribute(attribute::TEX_COORD + 1, "vec4"), VERTEX),
    ("gl_MultiTexCoord2", Attribute(attribute::TEX_COORD + 2, "vec4"), VERTEX),
    ("gl_MultiTexCoord3", Attribute(attribute::TEX_COORD + 3, "vec4"), VERTEX),
    ("gl_MultiTexCoord4", Attribute(attribute::TEX_COORD + 4, "vec4"), VERTEX),
    ("gl_MultiTexCoord5", Attribute(attribute::TEX_COORD + 5, "vec4"), VERTEX),
    ("gl_MultiTexCoord6", Attribute(attribute::TEX_COORD + 6, "vec4"), VERTEX),
    ("gl_MultiTexCoord7", Attribute(attribute::TEX_COORD + 7, "vec4"), VERTEX),

    ("gl_ClipVertex", Output(BuiltinVariable::ClipVertex, "vec4"), VERTEX_OUTPUT),
    ("gl_FrontColor gl_BackColor", Ordinary(Storage::Output, "vec4"), VERTEX_OUTPUT),
    ("gl_FrontSecondaryColor gl_BackSecondaryColor", Ordinary(Storage::Output, "vec4"), VERTEX_OUTPUT),
    ("gl_TexCoord", Ordinary(Storage::Output, "vec4[]"), VERTEX_OUTPUT),
    ("gl_FogFragCoord", Ordinary(Storage::Output, "float"), VERTEX_OUTPUT),
    ("gl_Color gl_SecondaryColor", Ordinary(Storage::Input, "vec4"), FRAGMENT),
    ("gl_TexCoord", Ordinary(Storage::Input, "vec4[]"), FRAGMENT),
    ("gl_FogFragCoord", Ordinary(Storage::Input, "float"), FRAGMENT),

    ("gl_ModelViewMatrix gl_ModelViewMatrixInverse \
      gl_ModelViewMatrixTranspose gl_ModelViewMatrixInverseTranspose", uniform("mat4"), FIXED_FUNCTION),
    ("gl_ProjectionMatrix gl_ProjectionMatrixInverse \
      gl_ProjectionMatrixTranspose gl_ProjectionMatrixInverseTranspose", uniform("mat4"), FIXED_FUNCTION),
    ("gl_ModelViewProjectionMatrix gl_ModelViewProjectionMatrixInverse \
      gl_ModelViewProjectionMatrixTranspose gl_ModelViewProjectionMatrixInverseTranspose", uniform("mat4"), FIXED_FUNCTION),
    ("gl_TextureMatrix gl_TextureMatrixInverse \
      gl_TextureMatrixTranspose gl_TextureMatrixInverseTranspose", uniform("mat4[gl_MaxTextureCoords]"), FIXED_FUNCTION),
    ("gl_NormalMatrix", uniform("mat3"), FIXED_FUNCTION),
    ("gl_NormalScale", uniform("float"), FIXED_FUNCTION),
    ("gl_ClipPlane", uniform("vec4[gl_MaxClipPlanes]"), FIXED_FUNCTION),
    ("gl_Point", uniform("gl_PointParameters"), FIXED_FUNCTION),
    ("gl_FrontMaterial gl_BackMaterial", uniform("gl_MaterialParameters"), FIXED_FUNCTION),
    ("gl_LightSource", uniform("gl_LightSourceParameters[gl_MaxLights]"), FIXED_FUNCTION),
    ("gl_LightModel", uniform("gl_LightModelParameters"), FIXED_FUNCTION),
    ("gl_FrontLightModelProduct gl_BackLightModelProduct", uniform("gl_LightModelProducts"), FIXED_FUNCTION),
    ("gl_FrontLightProduct gl_BackLightProduct", uniform("gl_LightProducts[gl_MaxLights]"), FIXED_FUNCTION),
    ("gl_TextureEnvColor", uniform("vec4[gl_MaxTextureUnits]"), FIXED_FUNCTION),
    ("gl_EyePlaneS gl_EyePlaneT gl_EyePlaneR gl_EyePlaneQ \
      gl_ObjectPlaneS gl_ObjectPlaneT gl_ObjectPlaneR gl_ObjectPlaneQ", uniform("vec4[gl_MaxTextureCoords]"), FIXED_FUNCTION),
    ("gl_Fog", uniform("gl_FogParameters"), FIXED_FUNCTION),

    ("gl_PointParameters", Struct("float size sizeMin sizeMax fadeThresholdSize \
        distanceConstantAttenuation distanceLinearAttenuation distanceQuadraticAttenuation"), FIXED_FUNCTION),
    ("gl_MaterialParameters", Struct("vec4 emission ambient diffuse specular; float shininess"), FIXED_FUNCTION),
    ("gl_LightSourceParameters", Struct("vec4 ambient diffuse specular position halfVector; vec3 spotDirection; \
        float spotExponent spotCutoff spotCosCutoff constantAttenuation linearAttenuation quadraticAttenuation"),
        FIXED_FUNCTION),
    ("gl_LightModelParameters", Struct("vec4 ambient"), FIXED_FUNCTION),
    ("gl_LightModelProducts", Struct("vec4 sceneColor"), FIXED_FUNCTION),
    ("gl_LightProducts", Struct("vec4 ambient diffuse specular"), FIXED_FUNCTION),
    ("gl_FogParameters", Struct("vec4 color; float density start end scale"), FIXED_FUNCTION),

    ("gl_MaxLights", Constant(MAX_LIGHTS as i32), FIXED_FUNCTION),
    ("gl_MaxClipPlanes", Constant(MAX_CLIP_DISTANCES as i32), FIXED_FUNCTION),
    ("gl_MaxTextureUnits", Constant(MAX_FIXED_TEXTURE_UNITS as i32), FIXED_FUNCTION),
    ("gl_MaxTextureCoords", Constant(MAX_TEXTURE_COORDS as i32), FIXED_FUNCTION),
];
