//! A parsed program to a typed tree. Every register is a local variable, and each instruction one assignment.

mod instruction;
mod interface;
mod tree;

use quadrille_shader::hir::{
    BinaryOp, ExprId, ExprKind, Function, GlobalId, Module, Scalar, Storage, Type, UnaryOp,
};
use quadrille_shader::{Span, Version};
use rustc_hash::FxHashMap;
use tree::{Tree, VEC4};

use crate::parameter::Parameter;
use crate::program::{Destination, Output, Program, Register, Selector, Source};

/// No tree of one instruction is deeper than this.
const DEPTH: u32 = 32;

struct Emitter<'a> {
    program: &'a Program,
    tree: Tree,
    temporaries: Vec<ExprId>,
    address_registers: Vec<ExprId>,
    /// The variable of each result that the program writes.
    outputs: Vec<(Output, ExprId)>,
    /// The elements of the uniform array, and where each is first found in it.
    parameters: Vec<Parameter>,
    positions: FxHashMap<Parameter, usize>,
    /// For each array with relative addressing, where it starts in the uniform array.
    array_starts: Vec<usize>,
    /// The uniform array and the one expression that names it. Their type waits for its final length.
    uniform: Option<(GlobalId, ExprId)>,
}

pub fn emit(program: &Program) -> (Module, Vec<Parameter>) {
    let module = Module::new(program.target.stage(), Version::Desktop(110));
    let mut tree = Tree { module, statements: Vec::new() };
    let temporaries = (0..program.temporaries).map(|_| tree.local(VEC4, None)).collect();
    let address_registers = (0..program.address_registers).map(|_| tree.local(Type::INT, None)).collect();
    let mut emitter = Emitter {
        program,
        tree,
        temporaries,
        address_registers,
        outputs: Vec::new(),
        parameters: Vec::new(),
        positions: FxHashMap::default(),
        array_starts: Vec::new(),
        uniform: None,
    };
    emitter.lay_out_relative_arrays();
    program.instructions.iter().for_each(|instruction| emitter.instruction(instruction));
    emitter.write_outputs();
    emitter.finish()
}

impl Emitter<'_> {
    fn lay_out_relative_arrays(&mut self) {
        for array in &self.program.arrays {
            self.array_starts.push(self.parameters.len());
            for &element in array.elements.iter().filter(|_| array.is_relative) {
                self.positions.entry(element).or_insert(self.parameters.len());
                self.parameters.push(element);
            }
        }
    }

    fn finish(self) -> (Module, Vec<Parameter>) {
        let Tree { mut module, statements } = self.tree;
        if let Some((global, expr)) = self.uniform {
            let ty = module.types.array(VEC4, self.parameters.len() as u32);
            (module.globals[global].ty, module.exprs[expr].ty) = (ty, ty);
        }
        let body = Some(module.blocks.add(statements));
        let (name, parameters, span) = ("main".into(), Vec::new(), Span::default());
        let main =
            Function { name, parameters, result: Type::Void, body, active: true, subroutine: None, span };
        module.main = Some(module.functions.add(main));
        module.frag_coord = self.program.options.frag_coord;
        module.depth = DEPTH;
        (module, self.parameters)
    }

    fn uniform_array(&mut self) -> ExprId {
        let declare = || {
            let global =
                self.tree.declare(self.program.target.parameters_name(), Type::Void, Storage::Uniform);
            (global, self.tree.add(ExprKind::Global(global), Type::Void))
        };
        self.uniform.get_or_insert_with(declare).1
    }

    fn parameter(&mut self, parameter: Parameter) -> ExprId {
        if let Parameter::Constant(words) = parameter {
            return self.tree.constant(Scalar::Float, &words);
        }
        let position = *self.positions.entry(parameter).or_insert_with(|| {
            self.parameters.push(parameter);
            self.parameters.len() - 1
        });
        let array = self.uniform_array();
        self.tree.element(array, position as i32)
    }

    fn register(&mut self, register: Register) -> ExprId {
        match register {
            Register::Temporary(index) => self.temporaries[index as usize],
            Register::Attribute(attribute) => self.attribute(attribute),
            Register::Parameter(parameter) => self.parameter(parameter),
            // An index outside the array is undefined. It reads some other parameter of the program.
            Register::Relative { array, address, offset } => {
                let start = self.tree.int(self.array_starts[array] as i32 + offset);
                let index = self.tree.binary(BinaryOp::Add, self.address_registers[address as usize], start);
                let array = self.uniform_array();
                self.tree.add(ExprKind::Index(array, index), VEC4)
            }
        }
    }

    /// An operand as a `vec4`, in a variable of its own, as many instructions read it more than once.
    fn source(&mut self, source: &Source) -> ExprId {
        let register = self.register(source.register);
        let tree = &mut self.tree;
        let register = tree.local(VEC4, Some(register));
        if source.selectors == [0, 1, 2, 3].map(Selector::Component) && source.negated == [false; 4] {
            return register;
        }
        let parts: [ExprId; 4] = std::array::from_fn(|at| {
            let part = match source.selectors[at] {
                Selector::Component(component) => tree.swizzle(register, &[component]),
                Selector::Zero => tree.floats([0.0]),
                Selector::One => tree.floats([1.0]),
            };
            if source.negated[at] {
                tree.add(ExprKind::Unary(UnaryOp::Negate, part), Type::FLOAT)
            } else {
                part
            }
        });
        tree.join(&parts)
    }

    fn destination(&mut self, destination: Destination) -> Option<ExprId> {
        Some(match destination {
            Destination::Temporary(index) => self.temporaries[index as usize],
            Destination::Address(index) => self.address_registers[index as usize],
            Destination::Output(output) => self.output(output),
            Destination::None => return None,
        })
    }

    /// Components that are never written are undefined. They get the defaults of an attribute, as programs
    /// in the wild write half a texture coordinate and count on its q being 1.
    fn output(&mut self, output: Output) -> ExprId {
        if let Some(&(_, variable)) = self.outputs.iter().find(|(known, _)| *known == output) {
            return variable;
        }
        let default = self.tree.floats([0.0, 0.0, 0.0, 1.0]);
        let variable = self.tree.local(VEC4, Some(default));
        self.outputs.push((output, variable));
        variable
    }
}
