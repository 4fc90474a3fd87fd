//! What is drawn to.

use quadrille_runtime::{self as runtime, Queue, Targets};
use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{Aspect, Extent, ImageDesc, ImageKind};

use crate::{Error, Format, Region, Renderer, Result, Texture};

/// What is drawn to: up to eight colour attachments, and perhaps depth and stencil.
///
/// ```
/// use quadrille::{Format, Frame, PixelFormat, PixelLayout, Renderer};
///
/// let mut renderer = Renderer::new()?;
/// let frame = Frame::builder(2, 1).depth(Format::Depth32Float).build(&renderer)?;
/// let mut depths = [0.0f32; 2];
/// renderer.read_into(frame.depth(), PixelLayout::top_down(PixelFormat::DEPTH32F), &mut depths)?;
/// assert_eq!(depths, [1.0, 1.0]);
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Frame {
    pub(crate) targets: Targets,
    /// The colour attachments, by index, that are textures whose mipmaps follow them.
    pub(crate) mipmapped: Vec<(usize, Region)>,
    width: u32,
    height: u32,
    samples: u32,
}

impl Frame {
    /// A frame of transparent black [`Format::Rgba8`] pixels, without depth or stencil.
    pub fn new(renderer: &Renderer, width: u32, height: u32) -> Result<Frame> {
        Frame::builder(width, height).build(renderer)
    }

    /// Starts from that frame, to change or add attachments.
    pub fn builder(width: u32, height: u32) -> FrameBuilder {
        FrameBuilder {
            width,
            height,
            samples: 1,
            colors: vec![Format::Rgba8.into()],
            depth: None,
            stencil: None,
        }
    }

    /// Its width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Its height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The samples in each pixel.
    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// One colour attachment. The frame itself converts to the first.
    pub fn color(&self, index: usize) -> Region {
        if let Some((_, region)) = self.mipmapped.iter().find(|(at, _)| *at == index) {
            return region.clone();
        }
        Region::of_attachment(
            self.targets.colors.get(index).and_then(Option::as_ref),
            "such colour attachment",
        )
    }

    /// The depth attachment.
    pub fn depth(&self) -> Region {
        Region::of_attachment(self.targets.depth.as_ref(), "depth attachment")
    }

    /// The stencil attachment.
    pub fn stencil(&self) -> Region {
        Region::of_attachment(self.targets.stencil.as_ref(), "stencil attachment")
    }
}

/// Where a frame keeps colour, depth or stencil. It converts from:
///
/// - a [`Format`], for new memory that shaders cannot sample and that is the fastest to draw to;
/// - a `&`[`Texture`], for its level 0;
/// - a [`Region`] that is one whole layer of a level, or another frame's attachment.
#[derive(Clone, Debug)]
pub struct Attachment(Storage);

#[derive(Clone, Debug)]
enum Storage {
    New(Format),
    Existing(Region),
}

impl From<Format> for Attachment {
    fn from(format: Format) -> Attachment {
        Attachment(Storage::New(format))
    }
}

impl From<&Texture> for Attachment {
    fn from(texture: &Texture) -> Attachment {
        texture.level(0).into()
    }
}

impl From<Region> for Attachment {
    fn from(region: Region) -> Attachment {
        Attachment(Storage::Existing(region))
    }
}

/// The attachments of a [`Frame`], which all have its size and its number of samples.
///
/// ```
/// use quadrille::{Format, Frame, Renderer, Texture};
///
/// let renderer = Renderer::new()?;
/// let smooth = Frame::builder(640, 480).depth(Format::Depth24).samples(4).build(&renderer)?;
/// assert_eq!(smooth.samples(), 4);
///
/// let shadow_map = Texture::flat(Format::Depth16, 512, 512).build(&renderer)?;
/// let shadow_pass = Frame::builder(512, 512).no_color().depth(&shadow_map).build(&renderer)?;
/// assert_eq!(shadow_pass.width(), 512);
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct FrameBuilder {
    width: u32,
    height: u32,
    samples: u32,
    colors: Vec<Attachment>,
    depth: Option<Attachment>,
    stencil: Option<Attachment>,
}

impl FrameBuilder {
    /// Makes this the one colour attachment.
    pub fn color(self, attachment: impl Into<Attachment>) -> Self {
        self.colors([attachment])
    }

    /// Makes these the colour attachments, in the order of the fragment shader's output locations.
    pub fn colors(self, attachments: impl IntoIterator<Item = impl Into<Attachment>>) -> Self {
        Self { colors: attachments.into_iter().map(Into::into).collect(), ..self }
    }

    /// Leaves it without colour.
    pub fn no_color(self) -> Self {
        Self { colors: Vec::new(), ..self }
    }

    /// Adds depth, so that nearer surfaces hide farther ones. New memory starts at 1, the farthest.
    pub fn depth(self, attachment: impl Into<Attachment>) -> Self {
        Self { depth: Some(attachment.into()), ..self }
    }

    /// Adds stencil, whose format is [`Format::Stencil8`].
    pub fn stencil(self, attachment: impl Into<Attachment>) -> Self {
        Self { stencil: Some(attachment.into()), ..self }
    }

    /// Gives each pixel 1 sample, or 4 for smooth edges. Reading the frame, or copying it to a texture,
    /// averages them.
    pub fn samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// Makes the frame.
    pub fn build(self, renderer: &Renderer) -> Result<Frame> {
        if self.colors.len() > MAX_COLOR_TARGETS {
            let (value, limit) = (self.colors.len() as u64, MAX_COLOR_TARGETS as u64);
            return Err(Error::Limit { what: "the number of colour attachments", value, limit });
        }
        if self.colors.is_empty() && self.depth.is_none() && self.stencil.is_none() {
            return Err(Error::invalid("a frame has at least one attachment"));
        }
        let attach = |attachment: Option<&Attachment>, aspect| {
            attachment.map(|attachment| self.attach(renderer, attachment, aspect)).transpose()
        };
        let mut targets = Targets {
            depth: attach(self.depth.as_ref(), Aspect::Depth)?,
            stencil: attach(self.stencil.as_ref(), Aspect::Stencil)?,
            ..Targets::default()
        };
        for (index, target) in targets.colors.iter_mut().enumerate() {
            *target = attach(self.colors.get(index), Aspect::Color)?;
        }
        if let Some(Attachment(Storage::New(_))) = self.depth {
            // A queue of its own, so that every renderer sees the result.
            let mut queue = Queue::new(renderer.device());
            let depth = Targets { depth: targets.depth.clone(), ..Targets::default() };
            queue.clear(&depth, &runtime::Clear { depth: Some(1.0), ..runtime::Clear::default() })?;
            queue.finish();
            queue.take_fault().map_or(Ok(()), Err)?;
        }
        let mipmapped = self.colors.iter().enumerate().filter_map(|(index, color)| match &color.0 {
            Storage::Existing(region) if region.mipmaps.is_some() => Some((index, region.clone())),
            _ => None,
        });
        Ok(Frame {
            targets,
            mipmapped: mipmapped.collect(),
            width: self.width,
            height: self.height,
            samples: self.samples,
        })
    }

    fn attach(
        &self,
        renderer: &Renderer,
        attachment: &Attachment,
        aspect: Aspect,
    ) -> Result<runtime::Attachment> {
        let Self { width, height, samples, .. } = *self;
        let format = match &attachment.0 {
            Storage::New(format) => *format,
            Storage::Existing(region) => region.format()?,
        };
        if format.aspect() != aspect || !format.is_renderable() {
            let role = format!("{aspect:?}").to_lowercase();
            return Err(Error::invalid(format!(
                "a frame's {role} attachment cannot have the format {format:?}"
            )));
        }
        let extent = Extent { width, height, layers: 1 };
        let Storage::Existing(region) = &attachment.0 else {
            let desc = ImageDesc { kind: ImageKind::Renderbuffer, format, extent, levels: 1, samples };
            return Ok(renderer.device().image(desc)?.into());
        };
        let (image, part) = region.resolve_layer()?;
        let (level, has) = (image.desc().level_extent(part.level), image.desc().samples);
        if (part.width, part.height) != (level.width, level.height) {
            return Err(Error::invalid(
                "an attachment is a whole layer: use a viewport or scissor for a part",
            ));
        }
        if (level.width, level.height, has) != (width, height, samples) {
            let found = format!("{}x{} with {has}", level.width, level.height);
            let mut reason =
                format!("the frame is {width}x{height} with {samples} samples, but an attachment is {found}");
            if has < samples {
                reason +=
                    ": draw to a frame with attachments of its own, and `Renderer::copy` that to the texture";
            }
            return Err(Error::invalid(reason));
        }
        Ok(runtime::Attachment { image: image.clone(), level: part.level, layer: part.layer })
    }
}
