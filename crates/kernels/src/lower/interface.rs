//! The globals: where each comes from, and what the pipeline gets back.

use quadrille_ir::{Builder, I32, Value};
use quadrille_shader::Stage;
use quadrille_shader::hir::{BlockLayout, BuiltinVariable, ExprKind, Global, GlobalId, Stmt, Type};
use quadrille_shader::program::{Binding, Program};

use super::access_path::{AccessPath, Root};
use super::analysis::Variable;
use super::lowering::{Lowering, Result, Words};
use super::{Input, Outputs};

impl<'b> Outputs<'b> {
    pub(super) fn unwritten(b: &'b Builder, program: &Program, stage: Stage) -> Self {
        let zero = b.i32(0);
        let slots = if stage < program.last_vertex_stage() {
            program.stage(stage).map_or(0, |stage| stage.output_slots as usize)
        } else {
            program.slots.len()
        };
        Self {
            position: [zero; 4],
            point_size: zero,
            clip_distances: vec![zero; program.flags.clip_distances as usize],
            cull_distances: vec![zero; program.flags.cull_distances as usize],
            clip_vertex: None,
            layer: None,
            viewport_index: None,
            primitive_id: None,
            varyings: vec![zero; slots],
            second_color: None,
            colors: Default::default(),
            depth: None,
            sample_mask: None,
            kept: b.bool(true),
        }
    }
}

impl<'b> Lowering<'_, 'b> {
    pub fn bind_globals(&mut self, input: &dyn Fn(Input) -> I32<'b>) -> Result {
        self.bind_tables()?;
        for (id, global) in self.module.globals.iter() {
            let (variable, ty) = (Variable::Global(id), global.ty);
            let place = match self.linked.binding(id) {
                _ if self.lookup(variable).is_some() => continue,
                Binding::Unused => continue,
                Binding::Private => self.allocate(variable, ty, None)?,
                Binding::Uniform { word, sampler, image } => {
                    let root =
                        Root::Uniform { start: self.bindings.uniforms + 4 * word, words: self.words(ty) };
                    let mut place = AccessPath::new(root, ty);
                    place.sampler.constant = sampler;
                    place.image.constant = self.program.samplers.len() as u32 + image;
                    place
                }
                Binding::Block(first) => {
                    let layout = BlockLayout::of(self.module.types.innermost(ty).0, global.packing);
                    let bytes = layout.size(&self.module.types);
                    AccessPath::new(Root::Block { first, choice: None, bytes, layout }, ty)
                }
                Binding::Storage(first) => self.storage_block(global, first),
                Binding::Shared(word) => self.shared_variable(ty, word),
                Binding::Counter { buffer, offset } => self.counter_variable(ty, buffer, offset),
                binding if let Some(part) = self.patch_variable(global, binding) => {
                    AccessPath::new(Root::Patch(part), ty)
                }
                binding => self.push_slots(ty, &self.initial_value(global, binding, input)),
            };
            self.bind(variable, place);
            self.visit(self.slots_of(variable).len() as u32)?;
            if self.analysis.write_count(variable) > 0 {
                self.written_globals.extend(self.slots_of(variable));
            }
        }
        Ok(())
    }

    /// Binds each global that is never written after its constant initialiser to that constant, so that a
    /// table takes no slots.
    fn bind_tables(&mut self) -> Result {
        for stmt in &self.module[self.module.prologue] {
            if let Some((global, value)) = self.initialiser(stmt)
                && self.analysis.write_count(Variable::Global(global)) == 1
                && self.module.constant(value).is_some()
            {
                let place = self.place(value)?;
                self.bind(Variable::Global(global), place);
            }
        }
        Ok(())
    }

    fn initialiser(&self, stmt: &Stmt) -> Option<(GlobalId, quadrille_shader::hir::ExprId)> {
        let &Stmt::Expr(expr) = stmt else { return None };
        let ExprKind::Assign { target, op: None, value } = self.module[expr].kind else { return None };
        let ExprKind::Global(global) = self.module[target].kind else { return None };
        Some((global, value))
    }

    pub fn run_prologue(&mut self) -> Result {
        for stmt in &self.module[self.module.prologue] {
            let place = self.initialiser(stmt).map(|(global, _)| self.lookup(Variable::Global(global)));
            let is_needed = place.is_none_or(|place| place.is_some_and(|place| !place.is_fixed()));
            if let &Stmt::Expr(expr) = stmt
                && is_needed
            {
                self.expr(expr)?;
            }
        }
        Ok(())
    }

    pub fn initial_value(
        &self,
        global: &Global,
        binding: Binding,
        input: &dyn Fn(Input) -> I32<'b>,
    ) -> Words {
        let is_fragment = self.module.stage == Stage::Fragment;
        let rows = self.rows(global.ty);
        let vertex_words =
            self.words(if is_fragment { global.ty } else { self.module.types.split_array(global.ty).0 });
        let [near, far] = self.bindings.depth_range;
        let word = |index: u32| match binding {
            Binding::Attribute(first) => {
                let component = u32::from(global.qualifiers.component) + index % rows;
                input(Input::Attribute { location: first + index / rows, component })
            }
            Binding::Input(first) => match self.linked.input_slots[(first + index % vertex_words) as usize] {
                Some(slot) if is_fragment => input(Input::Varying(slot)),
                Some(slot) => input(Input::VertexSlot { vertex: index / vertex_words, slot }),
                None => self.b.i32(0),
            },
            Binding::Builtin(BuiltinVariable::ClipDistance) if is_fragment => {
                input(Input::ClipDistance(index))
            }
            Binding::Builtin(BuiltinVariable::VertexId) => input(Input::VertexId),
            Binding::Builtin(BuiltinVariable::InstanceId) => input(Input::InstanceId),
            Binding::Builtin(BuiltinVariable::FragCoord) => input(Input::FragCoord(index)),
            Binding::Builtin(BuiltinVariable::FrontFacing) => input(Input::FrontFacing),
            Binding::Builtin(BuiltinVariable::PointCoord) => input(Input::PointCoord(index)),
            Binding::Builtin(BuiltinVariable::PrimitiveId) => input(Input::PrimitiveId),
            Binding::Builtin(BuiltinVariable::DepthRange) => {
                [near, far, far - near][index as usize].to_bits()
            }
            Binding::Builtin(variable) if is_input(variable, self.module.stage) => {
                input(Input::Builtin(variable, index))
            }
            _ => self.b.i32(0),
        };
        (0..).zip(self.scalars(global.ty)).map(|(index, scalar)| self.decode(word(index), scalar)).collect()
    }

    /// The words at each location of an attribute or a fragment output.
    fn rows(&self, ty: Type) -> u32 {
        self.module
            .types
            .innermost(ty)
            .0
            .numeric()
            .map_or(1, |numeric| u32::from(numeric.rows) * numeric.scalar.words())
    }

    /// The present values of the outputs.
    pub fn outputs(&self) -> Outputs<'b> {
        let mut outputs = Outputs::unwritten(self.b, self.program, self.module.stage);
        outputs.kept = self.kept();
        for (id, global) in self.module.globals.iter() {
            let slots = &self.slots[self.slots_of(Variable::Global(id))];
            let words = || slots.iter().map(|&value| self.encode(value));
            let fill =
                |target: &mut [I32<'b>]| target.iter_mut().zip(words()).for_each(|(to, word)| *to = word);
            let colors = || slots.chunks(self.rows(global.ty) as usize).map(|color| Some(self.color(color)));
            match self.linked.binding(id) {
                Binding::Varying(first) => fill(&mut outputs.varyings[first as usize..]),
                Binding::Builtin(BuiltinVariable::ClipDistance) if global.written => {
                    fill(&mut outputs.clip_distances)
                }
                Binding::Builtin(BuiltinVariable::CullDistance) if global.written => {
                    fill(&mut outputs.cull_distances)
                }
                Binding::Builtin(BuiltinVariable::ViewportIndex) if global.written => {
                    outputs.viewport_index = words().next()
                }
                Binding::Builtin(BuiltinVariable::Position) => fill(&mut outputs.position),
                Binding::Builtin(BuiltinVariable::PointSize) => {
                    fill(std::slice::from_mut(&mut outputs.point_size))
                }
                Binding::Builtin(BuiltinVariable::ClipVertex) if global.written => {
                    outputs.clip_vertex = Some(self.color(slots))
                }
                Binding::Builtin(BuiltinVariable::Layer) if global.written => outputs.layer = words().next(),
                Binding::Builtin(BuiltinVariable::PrimitiveIdOut) if global.written => {
                    outputs.primitive_id = words().next()
                }
                Binding::SecondOutput => {
                    outputs.second_color =
                        Some(self.with_channels(outputs.second_color, global.qualifiers.component, slots))
                }
                Binding::Builtin(BuiltinVariable::FragDepth) if global.written => {
                    outputs.depth = words().next()
                }
                Binding::Builtin(BuiltinVariable::SampleMask) if global.written => {
                    outputs.sample_mask = words().next()
                }
                Binding::Builtin(BuiltinVariable::FragColor) if global.written => {
                    outputs.colors.fill(Some(self.color(slots)));
                }
                Binding::Builtin(BuiltinVariable::FragData) if global.written => {
                    outputs.colors.iter_mut().zip(colors()).for_each(|(to, color)| *to = color);
                }
                Binding::Output(first) => {
                    let components = slots.chunks(self.rows(global.ty) as usize);
                    for (color, components) in outputs.colors[first as usize..].iter_mut().zip(components) {
                        *color = Some(self.with_channels(*color, global.qualifiers.component, components));
                    }
                }
                _ => {}
            }
        }
        outputs
    }

    fn color(&self, components: &[Value]) -> [I32<'b>; 4] {
        self.with_channels(None, 0, components)
    }

    /// Several outputs may share a colour. The channels that none has come from (0, 0, 0, 1).
    fn with_channels(&self, color: Option<[I32<'b>; 4]>, first: u8, components: &[Value]) -> [I32<'b>; 4] {
        let is_float = self.b.type_of(components[0]) == quadrille_ir::Type::F32;
        let defaults = [0, 0, 0, if is_float { 1f32.to_bits() } else { 1 }];
        std::array::from_fn(|i| {
            let before = color.map_or(self.b.u32(defaults[i]), |color| color[i]);
            components.get(i.wrapping_sub(first.into())).map_or(before, |&value| self.encode(value))
        })
    }
}

/// Whether the pipeline gives a built-in variable its value, as an [`Input::Builtin`].
fn is_input(variable: BuiltinVariable, stage: Stage) -> bool {
    use BuiltinVariable::*;
    match variable {
        Layer | ViewportIndex | CullDistance => stage == Stage::Fragment,
        BaseVertex | BaseInstance | DrawId | InvocationId | PatchVerticesIn | TessCoord => true,
        SampleId | SamplePosition | SampleMaskIn | NumSamples | HelperInvocation => true,
        NumWorkGroups | WorkGroupId | LocalInvocationId | GlobalInvocationId | LocalInvocationIndex => true,
        _ => false,
    }
}
