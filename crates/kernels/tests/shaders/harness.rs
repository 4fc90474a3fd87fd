//! A minimal kernel around one stage, and the engines that run it. The fuzz targets use this too.

use quadrille_glsl::hir::Scalar;
use quadrille_glsl::program::UniformPlace;
use quadrille_glsl::{Diagnostics, LinkOptions, Options, Program, Stage};
use quadrille_ir::{Builder, Function, I32, Memory, Ptr};
use quadrille_jit::{self as jit, FloatMode};
use quadrille_kernels::lower::{self, Bindings, Control, Fault, Input, Limits, LowerError, Outputs};
use quadrille_kernels::sampler::{Descriptor, SamplerKey};
use quadrille_types::{Backend, ImageDesc, RowLayout, TextureView};

/// The invocations of one run are a multiple of this.
pub const MAX_LANES: usize = 64;

/// What runs a kernel, and with how many lanes.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Unoptimised(u32),
    Optimised(u32),
    Machine(Backend, u32),
}

impl Engine {
    pub const REFERENCE: Self = Self::Unoptimised(4);

    /// Everything that must agree with the reference, each back end with `registers` for each value.
    pub fn others(registers: u32) -> impl Iterator<Item = Self> {
        let machine = move |backend: Backend| Self::Machine(backend, backend.register_lanes() * registers);
        [Self::Unoptimised(64), Self::Optimised(16)].into_iter().chain(Backend::supported().map(machine))
    }
}

/// A stage and what it is given. Each invocation's four input words are its `gl_FragCoord`, or, plus the
/// location, each of its attributes.
pub struct Job {
    pub program: Program,
    pub stage: Stage,
    pub inputs: Vec<[u32; 4]>,
    pub live: Vec<bool>,
    pub uniforms: Vec<u32>,
    pub blocks: Vec<Vec<u32>>,
    /// By slot, each with its memory.
    pub textures: Vec<(ImageDesc, TextureView, Vec<u32>)>,
    pub loop_budget: u32,
    pub limits: Limits,
}

/// For each live invocation that was not discarded, the colour at location 0, or the position and then
/// the varyings.
pub type Results = Vec<Option<Vec<u32>>>;

/// The kernel's arguments, by their position. The addresses of the blocks follow, then those of the images.
const UNIFORMS: usize = 0;
const INPUTS: usize = 1;
const OUTPUTS: usize = 2;
const CONTROL: usize = 3;
const BUDGET: usize = 4;
const DESCRIPTORS: usize = 5;
const BLOCKS: usize = 6;

impl Job {
    /// A fragment shader, behind a vertex shader of its version that does nothing.
    pub fn fragment(source: &str) -> Result<Self, Diagnostics> {
        let version = source.lines().next().filter(|line| line.starts_with("#version")).unwrap_or("");
        let vertex = format!("{version}\nvoid main() {{ gl_Position = vec4(0.0); }}");
        Self::linked(&vertex, Some(source))
    }

    /// Runs the last stage that is given.
    pub fn linked(vertex: &str, fragment: Option<&str>) -> Result<Self, Diagnostics> {
        let compile = |source, stage| quadrille_glsl::compile(source, stage, &Options::default());
        let fragment = fragment.map(|source| compile(source, Stage::Fragment)).transpose()?;
        let vertex = compile(vertex, Stage::Vertex)?;
        let program = quadrille_glsl::link(
            &std::iter::once(&vertex).chain(&fragment).collect::<Vec<_>>(),
            &LinkOptions::default(),
        )?;
        let floats = |id: usize| [id as f32, id as f32 * 0.25 - 8.0, 0.5, 1.0].map(f32::to_bits);
        Ok(Self {
            stage: if fragment.is_some() { Stage::Fragment } else { Stage::Vertex },
            inputs: (0..MAX_LANES).map(floats).collect(),
            live: vec![true; MAX_LANES],
            uniforms: program.initial_words.clone(),
            blocks: program.blocks.iter().map(|block| vec![0; block.size as usize / 4]).collect(),
            textures: Vec::new(),
            loop_budget: 1_000_000,
            limits: Limits::default(),
            program,
        })
    }

    /// Sets a uniform of the default block, if it is active.
    pub fn set(&mut self, name: &str, words: &[u32]) {
        let uniform = self.program.uniforms.iter().find(|uniform| uniform.name == name);
        if let Some(UniformPlace::Words(first)) = uniform.map(|uniform| uniform.place) {
            self.uniforms[first as usize..][..words.len()].copy_from_slice(words);
        }
    }

    /// The bytes from one row of inputs or outputs to the next.
    fn row(&self) -> usize {
        4 * self.inputs.len()
    }

    pub fn kernel(&self, lanes: u32) -> Result<Function, LowerError> {
        let b = &Builder::new(lanes);
        let argument = |index: usize| b.args() + size_of::<usize>() * index;
        let pointer = |index| argument(index).load::<Ptr>(Memory::Fixed);
        let samplers: Vec<_> =
            self.textures.iter().map(|(desc, view, _)| SamplerKey::new(desc, view)).collect();
        let bindings = Bindings {
            storage: b.args(),
            workgroup: None,
            patches: None,
            helpers: b.bool(false),
            uniforms: pointer(UNIFORMS),
            blocks: argument(BLOCKS),
            descriptors: pointer(DESCRIPTORS),
            samplers: &samplers,
            depth_range: [b.f32(0.25), b.f32(1.0)],
            loop_budget: argument(BUDGET).load(Memory::Fixed),
            control: pointer(CONTROL),
            limits: self.limits,
        };
        let (at, mut verdict) = (b.var(0), Ok(()));
        b.repeat(|| {
            b.keep_going(at.get().lt(self.row() as i32));
            let row = |index: u32| {
                (pointer(INPUTS) + at.get() + self.row() * index as usize).load_lanes(Memory::Fixed)
            };
            let input = |input: Input| -> I32 {
                match input {
                    Input::FragCoord(component) => row(component),
                    Input::Attribute { location, component } => {
                        (row(component % 4).as_float() + location as f32).to_bits()
                    }
                    Input::Varying(slot) => b.f32(slot as f32).to_bits(),
                    _ => row(0).as_float().to_int(),
                }
            };
            verdict =
                lower::lower(b, &self.program, self.stage, &bindings, row(4).ne(0), &input).map(|outputs| {
                    for (index, word) in self.words(&outputs).into_iter().enumerate() {
                        (pointer(OUTPUTS) + at.get() + self.row() * index).store_lanes(word, None);
                    }
                });
            at.set(at.get() + 4 * lanes as i32);
        });
        verdict.map(|()| b.finish())
    }

    /// Whether the invocation was kept, and its outputs.
    fn words<'b>(&self, outputs: &Outputs<'b>) -> Vec<I32<'b>> {
        let mut words = vec![outputs.kept.select(1, 0)];
        match self.stage {
            Stage::Vertex | Stage::TessControl | Stage::TessEvaluation | Stage::Geometry | Stage::Compute => {
                words.extend(outputs.position.iter().chain(&outputs.varyings))
            }
            Stage::Fragment => words.extend(outputs.colors[0].unwrap_or(outputs.position)),
        }
        words
    }

    fn output_types(&self) -> Vec<Scalar> {
        let first = self.program.outputs.iter().find(|output| output.location == 0);
        let mut types = vec![first.map_or(Scalar::Float, |output| output.ty.scalar); 4];
        if self.stage == Stage::Vertex {
            types.extend(self.program.slots.iter().map(|slot| slot.scalar));
        }
        types
    }

    pub fn run(&self, engine: Engine) -> Result<Results, Fault> {
        self.run_under(engine, &Control::default())
    }

    /// The interpreter checks every access, and so works on a copy of `control` that cannot be cancelled.
    pub fn run_under(&self, engine: Engine, control: &Control) -> Result<Results, Fault> {
        let (count, types) = (self.inputs.len(), self.output_types());
        let mut inputs: Vec<u32> =
            (0..4).flat_map(|word| self.inputs.iter().map(move |input| input[word])).collect();
        inputs.extend(self.live.iter().map(|&live| u32::from(live)));
        let mut memory =
            vec![self.uniforms.clone(), inputs, vec![0; count * (1 + types.len())], vec![0], vec![], vec![]];
        memory.extend(self.blocks.iter().cloned());
        for (desc, view, texels) in &self.textures {
            let texels = texels.clone();
            let descriptor =
                Descriptor::new(desc, &RowLayout::new(desc), view, texels.as_ptr().expose_provenance());
            memory[DESCRIPTORS].extend(bytemuck::cast_slice::<_, u32>(&[descriptor]));
            memory.push(texels);
        }
        let mut args: Vec<usize> =
            memory.iter_mut().map(|region| region.as_mut_ptr().expose_provenance()).collect();
        args[BUDGET] = self.loop_budget as usize;

        let kernel = |lanes| self.kernel(lanes).expect("the shader is within the limits");
        match engine {
            Engine::Unoptimised(lanes) => interpret(&kernel(lanes), &mut args, &mut memory),
            Engine::Optimised(lanes) => {
                interpret(&quadrille_ir::optimise(kernel(lanes)), &mut args, &mut memory)
            }
            Engine::Machine(backend, lanes) => {
                args[CONTROL] = std::ptr::from_ref(control).expose_provenance();
                execute(&quadrille_ir::optimise(kernel(lanes)), backend, &args);
            }
        }
        if let Some(fault) = control.take_fault().or((memory[CONTROL][0] != 0).then_some(Fault::LoopBudget)) {
            return Err(fault);
        }
        let outputs = &memory[OUTPUTS];
        let words = |id: usize| {
            (1..).zip(&types).map(|(row, &ty)| canonical(outputs[row * count + id], ty)).collect()
        };
        Ok((0..count).map(|id| (self.live[id] && outputs[id] != 0).then(|| words(id))).collect())
    }

    /// The results, on which all engines must agree bit for bit.
    #[track_caller]
    pub fn run_everywhere(&self, registers: u32) -> Result<Results, Fault> {
        let expected = self.run(Engine::REFERENCE);
        for engine in Engine::others(registers) {
            let found = self.run(engine);
            if let (Ok(found), Ok(expected)) = (&found, &expected) {
                for (id, (found, expected)) in found.iter().zip(expected).enumerate() {
                    assert_eq!(found, expected, "{engine:?} differs from the reference in invocation {id}");
                }
            }
            assert_eq!(found.err(), expected.as_ref().err().copied(), "{engine:?} has another verdict");
        }
        expected
    }
}

fn canonical(bits: u32, ty: Scalar) -> u32 {
    if ty == Scalar::Float && f32::from_bits(bits).is_nan() { f32::NAN.to_bits() } else { bits }
}

fn interpret(function: &Function, args: &mut [usize], memory: &mut [Vec<u32>]) {
    assert_eq!(function.verify(), Ok(()));
    let mut regions: Vec<&mut [u8]> = vec![bytemuck::cast_slice_mut(args)];
    regions.extend(memory.iter_mut().map(|region| bytemuck::cast_slice_mut(region)));
    assert_eq!(quadrille_ir::interpret_within(function, &mut regions), Ok(()));
}

fn execute(function: &Function, backend: Backend, args: &[usize]) {
    #[derive(Clone)]
    #[repr(C, align(64))]
    struct Line([u8; 64]);

    let kernel = jit::compile(function, backend, "test").expect("the back end takes any valid function");
    let mut scratch = vec![Line([0xcd; 64]); kernel.scratch_bytes().div_ceil(64)];
    let _mode = FloatMode::enter();
    // SAFETY: the arguments point to live buffers of the sizes that `Job::kernel` was written for.
    unsafe { kernel.call(args.as_ptr().cast(), scratch.as_mut_ptr().cast()) };
}
