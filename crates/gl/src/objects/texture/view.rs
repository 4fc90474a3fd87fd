//! Textures that are some levels and layers of another, perhaps in another format (OpenGL 4.5, section 8.18).

use quadrille_runtime::Queue;
use quadrille_types::Extent;

use super::kind::Kind;
use super::levels::Texture;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::texture_image::{Subresource, TextureImage};
use crate::objects::{Shared, lock};
use crate::state::Gl;
use crate::translate::format::Internal;

/// Where a view starts in the storage that it shares.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub level: u32,
    pub layer: u32,
    /// How many levels the storage has.
    pub levels: u32,
}

/// Some levels, or some layers.
#[derive(Clone, Copy)]
pub struct Window {
    pub first: u32,
    pub count: u32,
}

impl Window {
    fn within(self, available: u32, what: &str) -> Result<Window> {
        ensure!(self.first < available, INVALID_VALUE, "the texture has no {what} {}", self.first);
        ensure!(self.count > 0, INVALID_VALUE, "a view has at least one {what}");
        Ok(Window { count: self.count.min(available - self.first), ..self })
    }
}

fn can_view(original: Kind, view: Kind) -> bool {
    use Kind::*;
    match original {
        D1 | D1Array => matches!(view, D1 | D1Array),
        D2 => matches!(view, D2 | D2Array),
        Cube | D2Array | CubeArray => matches!(view, D2 | D2Array | Cube | CubeArray),
        Multisample | MultisampleArray => view.is_multisample(),
        D3 | Rectangle => view == original,
        Buffer => false,
    }
}

impl Texture {
    /// `GL_TEXTURE_VIEW_NUM_LAYERS`: faces count, and the depth of a volume does not.
    pub(super) fn view_layers(&self) -> u32 {
        let first = self.image(0, 0).filter(|_| self.immutable_levels.is_some());
        first.map_or(0, |first| if self.kind.is_array() { first.extent.layers } else { self.kind.faces() })
    }

    fn view(
        &self,
        queue: &mut Queue,
        kind: Kind,
        format: &'static Internal,
        [levels, layers]: [Window; 2],
    ) -> Result<Texture> {
        let found =
            self.image(0, 0).and_then(|first| Some((first, first.place.as_ref()?, self.immutable_levels?)));
        let (first, place, own_levels) =
            found.ok_or_else(|| error!(INVALID_OPERATION, "only immutable storage can be viewed"))?;
        ensure!(can_view(self.kind, kind), INVALID_OPERATION, "the texture cannot be viewed as this target");
        let suits = first.format.is_viewable_as(format);
        ensure!(
            suits,
            INVALID_OPERATION,
            "{:#06x} cannot be viewed as {:#06x}",
            first.format.name,
            format.name
        );
        let wanted_layers = layers.count;
        let (levels, layers) =
            (levels.within(own_levels, "level")?, layers.within(self.view_layers(), "layer")?);
        let has_its_layers = match kind {
            Kind::Cube => layers.count == 6,
            Kind::CubeArray => layers.count.is_multiple_of(6),
            _ => kind.is_array() || wanted_layers == 1,
        };
        ensure!(has_its_layers, INVALID_VALUE, "this target cannot have {wanted_layers} layers");
        let is_square = first.extent.width == first.extent.height;
        ensure!(is_square || !kind.is_cube(), INVALID_OPERATION, "a cube's faces are square");

        let main = match first.format.compressed.zip(format.compressed) {
            Some((own, wanted)) => {
                lock(&self.blocks).decoded_as(queue, (own, &place.storage.main), wanted)?
            }
            None => place.storage.main.viewed_as(format.storage)?,
        };
        let storage = place.storage.with_main(main);
        let (level, layer) = (place.level + levels.first, place.layer + layers.first);
        let mut view = Texture::new(kind);
        view.origin = Some(Origin { level, layer, levels: storage.desc().levels });
        view.immutable_levels = Some(levels.count);
        view.blocks = self.blocks.clone();
        for (index, face) in view.slots(0..=levels.count - 1) {
            let place = Subresource { storage: storage.clone(), level: level + index, layer: layer + face };
            let extent = match storage.desc().level_extent(place.level) {
                extent if kind == Kind::D3 => extent,
                extent => Extent { layers: layers.count / kind.faces(), ..extent },
            };
            let image = TextureImage { format, extent, place: Some(place), is_sibling: false, ..*first };
            view.set_image(index, face, Some(image));
        }
        Ok(view)
    }
}

impl Gl {
    /// `windows` are the levels and the layers.
    pub fn texture_view(
        &mut self,
        name: u32,
        target: u32,
        original: u32,
        internal: u32,
        windows: [Window; 2],
    ) -> Result {
        let original = self.find_texture(original, INVALID_VALUE)?;
        ensure!(name != 0, INVALID_VALUE, "the default texture cannot be a view");
        let textures = lock(&self.group.textures);
        let is_fresh = textures.is_generated(name) && !textures.exists(name);
        drop(textures);
        ensure!(is_fresh, INVALID_OPERATION, "{name} is not a name from glGenTextures that was never bound");
        let kind = Kind::parse(target).map_err(|error| error!(INVALID_OPERATION, "{}", error.reason))?;
        let format = Internal::sized_in(self.api, internal).or(Internal::compressed(self.api, internal));
        let format =
            format.ok_or_else(|| error!(INVALID_OPERATION, "{internal:#06x} is not a sized format"))?;
        let view = original.lock().view(&mut self.queue, kind, format, windows)?;
        lock(&self.group.textures).get_or_create(name, || Shared::new(name, view));
        Ok(())
    }
}
