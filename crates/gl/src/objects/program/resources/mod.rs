//! The lists of what is active in a program. Every query of one is answered from here.

mod describe;
mod older;
mod properties;
mod types;

use std::sync::Arc;

pub use older::Variable;
use quadrille_glsl::program::StageVariable;
use quadrille_glsl::{Stage, Stages};

use super::Executable;
use super::executable::split_element;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;

/// One of a program's lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interface {
    Uniform,
    UniformBlock,
    CounterBuffer,
    Input,
    /// The inputs, if they are a vertex shader's, as `glGetActiveAttrib` names them.
    Attribute,
    Output,
    FeedbackVarying,
    FeedbackBuffer,
    BufferVariable,
    StorageBlock,
    Subroutine(Stage),
    SubroutineUniform(Stage),
}

impl Interface {
    pub fn parse(name: u32) -> Result<Self> {
        // The names for the stages follow each other in the order of the pipeline.
        let stage = |first: u32| Stage::ALL[(name - first) as usize];
        Ok(match name {
            UNIFORM => Self::Uniform,
            UNIFORM_BLOCK => Self::UniformBlock,
            ATOMIC_COUNTER_BUFFER => Self::CounterBuffer,
            PROGRAM_INPUT => Self::Input,
            PROGRAM_OUTPUT => Self::Output,
            TRANSFORM_FEEDBACK_VARYING => Self::FeedbackVarying,
            TRANSFORM_FEEDBACK_BUFFER => Self::FeedbackBuffer,
            BUFFER_VARIABLE => Self::BufferVariable,
            SHADER_STORAGE_BLOCK => Self::StorageBlock,
            VERTEX_SUBROUTINE..=COMPUTE_SUBROUTINE => Self::Subroutine(stage(VERTEX_SUBROUTINE)),
            VERTEX_SUBROUTINE_UNIFORM..=COMPUTE_SUBROUTINE_UNIFORM => {
                Self::SubroutineUniform(stage(VERTEX_SUBROUTINE_UNIFORM))
            }
            _ => return unknown(name, "an interface of a program"),
        })
    }

    fn has_names(self) -> bool {
        !matches!(self, Self::CounterBuffer | Self::FeedbackBuffer)
    }

    fn has_members(self) -> bool {
        matches!(self, Self::UniformBlock | Self::StorageBlock | Self::CounterBuffer | Self::FeedbackBuffer)
    }
}

/// One entry of a list. Which fields mean something depends on the list, and `None` is answered as -1.
#[derive(Default)]
pub struct Resource<'a> {
    name: &'a str,
    /// Whether `[0]` follows the name.
    is_array: bool,
    type_name: u32,
    elements: u32,
    offset: Option<u32>,
    /// The index of the block that it is in.
    block: Option<u32>,
    /// The index of the buffer that it is in, as an atomic counter or a captured varying.
    buffer: Option<u32>,
    array_stride: Option<u32>,
    matrix_stride: Option<u32>,
    row_major: bool,
    top_level_length: u32,
    top_level_stride: u32,
    location: Option<u32>,
    locations_each: u32,
    component: u32,
    color_index: Option<u32>,
    is_patch: bool,
    binding: u32,
    /// The size of a block or a buffer of counters, or the stride of a feedback buffer.
    bytes: u32,
    /// The indices of a block's or a buffer's variables, or of the subroutines that a uniform can choose.
    members: Vec<u32>,
    stages: Stages,
}

impl Resource<'_> {
    pub fn name(&self) -> String {
        [self.name, if self.is_array { "[0]" } else { "" }].concat()
    }

    /// With the terminator.
    fn name_length(&self) -> usize {
        self.name.len() + if self.is_array { 4 } else { 1 }
    }

    /// The element that `name` stands for, if it is this resource's: the first, if it has no index.
    fn element(&self, name: &str) -> Option<u32> {
        match split_element(name) {
            _ if name == self.name => Some(0),
            (array, Some(index)) if self.is_array && array == self.name && index < self.elements.max(1) => {
                Some(index)
            }
            _ => None,
        }
    }
}

/// One list of one program. It is empty unless the program is linked.
pub struct Resources {
    executable: Option<Arc<Executable>>,
    interface: Interface,
    /// The entries of the lists of inputs and outputs.
    variables: Arc<[StageVariable]>,
}

impl Resources {
    pub(super) fn new(executable: Option<Arc<Executable>>, interface: Interface) -> Result<Self> {
        let variables = match (&executable, interface) {
            (Some(own), Interface::Input) => own.inputs()?,
            (Some(own), Interface::Attribute) if own.stages().has(Stage::Vertex) => own.inputs()?,
            (Some(own), Interface::Output) => own.outputs()?,
            _ => Arc::default(),
        };
        Ok(Self { executable, interface, variables })
    }

    /// Each entry with its index. Only the indices of subroutines can have gaps.
    fn all(&self) -> impl Iterator<Item = (u32, Resource<'_>)> {
        let linked = self.executable.as_ref().map(|executable| executable.linked());
        let index = move |position: u32| match self.interface {
            Interface::Subroutine(stage) => {
                Some(linked?.stage(stage)?.subroutines.get(position as usize)?.index)
            }
            _ => Some(position),
        };
        (0..)
            .map_while(move |position| index(position).and_then(|index| Some((index, self.describe(index)?))))
    }

    pub(super) fn count(&self) -> usize {
        self.all().count()
    }

    pub(super) fn longest_name(&self) -> usize {
        self.all().map(|(_, resource)| resource.name_length()).max().unwrap_or(0)
    }

    pub fn get(&self, index: u32) -> Result<Resource<'_>> {
        self.describe(index).ok_or_else(|| error!(INVALID_VALUE, "nothing is active at index {index}"))
    }

    /// The entry that `name` is an element of, with its index and that element's.
    fn find(&self, name: &str) -> Option<(u32, Resource<'_>, u32)> {
        if self.interface == Interface::Uniform {
            let (index, element) = self.executable.as_ref()?.find_uniform(name)?;
            return Some((index, self.describe(index)?, element));
        }
        self.all()
            .find_map(|(index, resource)| resource.element(name).map(|element| (index, resource, element)))
    }

    fn check_has_names(&self) -> Result {
        ensure!(self.interface.has_names(), INVALID_ENUM, "buffers have no names");
        Ok(())
    }

    pub fn name(&self, index: u32) -> Result<String> {
        self.check_has_names()?;
        self.get(index).map(|resource| resource.name())
    }

    pub fn index(&self, name: &str) -> Result<u32> {
        self.check_has_names()?;
        let found = self
            .find(name)
            .filter(|(_, resource, element)| *element == 0 && !resource.is_gap(self.interface));
        // The first of an array of blocks has its index in its own name.
        let first_block = || {
            let is_first = |(_, own): &(_, Resource<'_>)| split_element(own.name) == (name, Some(0));
            self.all().take_while(|_| self.interface.has_members()).find(is_first).map(|(index, _)| index)
        };
        Ok(found.map(|(index, ..)| index).or_else(first_block).unwrap_or(INVALID_INDEX))
    }

    /// The location of the element called `name`, and which of a blend's two colours it is.
    fn place(&self, name: &str) -> Result<[i32; 2]> {
        ensure!(self.executable.is_some(), INVALID_OPERATION, "the program has not been linked successfully");
        let place = self.find(name).and_then(|(_, own, element)| {
            Some([Some(own.location? + element * own.locations_each), own.color_index])
        });
        Ok(place.unwrap_or_default().map(or_minus_one))
    }

    pub fn location(&self, name: &str) -> Result<i32> {
        use Interface::{Input, Output, SubroutineUniform, Uniform};
        let has_locations = matches!(self.interface, Uniform | Input | Output | SubroutineUniform(_));
        ensure!(has_locations, INVALID_ENUM, "the interface has no locations");
        self.place(name).map(|[location, _]| location)
    }

    pub fn color_index(&self, name: &str) -> Result<i32> {
        ensure!(self.interface == Interface::Output, INVALID_ENUM, "only outputs have an index");
        self.place(name).map(|[_, index]| index)
    }

    /// `glGetProgramInterfaceiv`
    pub fn parameter(&self, name: u32) -> Result<Values> {
        let most_members = || self.all().map(|(_, resource)| resource.members.len()).max().unwrap_or(0);
        Ok(Values::from(match (name, self.interface) {
            (ACTIVE_RESOURCES, _) => self.count(),
            (MAX_NAME_LENGTH, interface) if interface.has_names() => self.longest_name(),
            (MAX_NUM_ACTIVE_VARIABLES, interface) if interface.has_members() => most_members(),
            (MAX_NUM_COMPATIBLE_SUBROUTINES, Interface::SubroutineUniform(_)) => most_members(),
            (MAX_NAME_LENGTH | MAX_NUM_ACTIVE_VARIABLES | MAX_NUM_COMPATIBLE_SUBROUTINES, _) => {
                return Err(error!(
                    INVALID_OPERATION,
                    "the interface does not have the parameter {name:#06x}"
                ));
            }
            _ => return unknown(name, "a parameter of an interface"),
        }))
    }
}

fn or_minus_one(value: Option<u32>) -> i32 {
    value.map_or(-1, u32::cast_signed)
}

impl Gl {
    pub fn resources(&self, program: u32, interface: Interface) -> Result<Resources> {
        let executable = self.programs().program(program)?.executable.clone();
        Resources::new(executable, interface)
    }

    /// The list that an enumerant names.
    pub fn interface(&self, program: u32, name: u32) -> Result<Resources> {
        let interface = Interface::parse(name)?;
        let is_offered = self.api.is_desktop() || interface != Interface::FeedbackBuffer;
        ensure!(is_offered, INVALID_ENUM, "OpenGL ES does not list feedback buffers");
        self.resources(program, interface)
    }
}
