//! Makes one module of a stage's shaders: their arenas end to end, with globals and functions joined by name.

use std::collections::HashMap;

use super::globals::GlobalMap;
use super::linkage::agree;
use super::types::{TypeMap, common};
use super::{Linked, PartialGeometry, rules, sized_by_layout};
use crate::hir::{
    ConstantId, Expr, ExprId, ExprKind, Function, FunctionId, Global, GlobalId, Local, Module, Parameter,
    Relocation, Stmt, Type,
};
use crate::usage::{CallSite, Usage, Usages};
use crate::{Diagnostic, Effects, Shader, Span, Stage, subroutine};

/// `shaders` are of one stage, and there is at least one.
pub(super) fn merge(shaders: &[&Shader]) -> Linked<Module> {
    let version = shaders.iter().map(|shader| shader.version()).max_by_key(|version| version.number());
    let mut merger = Merger {
        module: Module::new(shaders[0].stage(), version.unwrap_or(shaders[0].version())),
        usages: Usages::default(),
        types: TypeMap::default(),
        globals: GlobalMap::default(),
        functions: HashMap::new(),
        initial_values: HashMap::new(),
        source_start: 0,
    };
    shaders.iter().try_for_each(|shader| merger.add(shader))?;
    let Merger { mut module, mut usages, .. } = merger;
    rules::check_constants(shaders)?;
    rules::check_frag_depth(shaders)?;
    module.frag_coord = rules::frag_coord(shaders)?;
    if module.stage == Stage::Geometry {
        lay_out_geometry(&mut module, shaders)?;
    }
    lay_out_stage(&mut module, shaders).map_err(|what| {
        Diagnostic::error(format!("the {} shaders differ in their {what}", shaders[0].stage()))
    })?;
    if let Some(vertices) =
        module.geometry.map(|layout| layout.input.vertices()).or(module.tessellation.vertices)
    {
        size_arrays(&mut module, vertices)?;
    }
    module.retype_variables();
    fold_lengths(&mut module);
    subroutine::define(&mut module, &mut usages)?;
    let depth = usages.trace(&mut module).map_err(|mut error| {
        error.labels.iter_mut().for_each(|label| label.stage = Some(module.stage));
        error
    })?;
    let limit = shaders[0].options().limits.tree_depth;
    if depth > limit {
        return Err(Diagnostic::error(format!(
            "a chain of calls is too long: the limit `tree_depth` is {limit}"
        )));
    }
    Ok(module)
}

fn lay_out_geometry(module: &mut Module, shaders: &[&Shader]) -> Linked {
    let mut said = PartialGeometry::default();
    for shader in shaders {
        said.join(shader.linkage().geometry)
            .map_err(|what| Diagnostic::error(format!("the geometry shaders differ in their {what}")))?;
    }
    let layout = said
        .complete()
        .map_err(|what| Diagnostic::error(format!("no geometry shader has a `layout` with its {what}")))?;
    module.geometry = Some(layout);
    Ok(())
}

/// Joins the other layouts that hold for a whole stage, or names what the shaders disagree on.
fn lay_out_stage(module: &mut Module, shaders: &[&Shader]) -> Result<(), &'static str> {
    for own in shaders.iter().map(|shader| shader.module()) {
        module.effects |= own.effects & Effects::EARLY_TESTS;
        module.blend_support |= own.blend_support;
        module.tessellation.join(own.tessellation)?;
        if !agree(&mut module.workgroup_size, own.workgroup_size) {
            return Err("size of the workgroup");
        }
        if !module.xfb_strides.iter_mut().zip(own.xfb_strides).all(|(stride, own)| agree(stride, own)) {
            return Err("`xfb_stride`");
        }
    }
    Ok(())
}

/// Replaces each `length()` that waited for its array's length.
fn fold_lengths(module: &mut Module) {
    let length = |(id, expr): (ExprId, &Expr)| match expr.kind {
        ExprKind::ArrayLength(array) => {
            Some((id, module.types.split_array(module[array].ty).1.filter(|&length| length > 0)?))
        }
        _ => None,
    };
    for (id, length) in module.exprs.iter().filter_map(length).collect::<Vec<_>>() {
        module.exprs[id].kind = ExprKind::Constant(ConstantId(module.constants.len() as u32));
        module.constants.push(length);
    }
}

fn size_arrays(module: &mut Module, vertices: u32) -> Linked {
    let (stage, ids) = (module.stage, module.globals.iter().map(|(id, _)| id).collect::<Vec<_>>());
    for id in ids {
        let array = &mut module.globals[id];
        if !sized_by_layout(stage, array) {
            continue;
        }
        let wanted = module.types.array(module.types.split_array(array.ty).0, vertices);
        let Some(sized) = common(&module.types, (array.ty, array.has_implicit_length), (wanted, false))
        else {
            let message = format!(
                "`{}` does not have one element for each of the primitive's {vertices} vertices",
                array.name
            );
            return Err(Diagnostic::error(message).label_in(stage, array.span, ""));
        };
        (array.ty, array.has_implicit_length) = sized;
    }
    Ok(())
}

struct Merger {
    module: Module,
    usages: Usages,
    types: TypeMap,
    globals: GlobalMap,
    /// By name and the types of the parameters.
    functions: HashMap<(String, Vec<Type>), FunctionId>,
    /// The initialiser of each private global that has one.
    initial_values: HashMap<GlobalId, ExprId>,
    /// Where the shader being added starts in the stage's joined source.
    source_start: u32,
}

impl Merger {
    fn add(&mut self, shader: &Shader) -> Linked {
        let (from, linkage) = (&**shader.module(), shader.linkage());
        if let Some((span, message)) = &linkage.deferred {
            return Err(Diagnostic::error(message).label_in(from.stage, self.span(*span), ""));
        }
        let mut moved = Relocation::after(&self.module);
        self.types.add(&from.types, &mut self.module.types);
        self.module.constants.extend_from_slice(&from.constants);
        for (_, local) in from.locals.iter() {
            let ty = self.ty(from, local.ty);
            self.module.locals.add(Local { ty, ..local.clone() });
        }
        for (_, global) in from.globals.iter() {
            let global = Global {
                ty: self.ty(from, global.ty),
                initializer: global.initializer.map(|ConstantId(start)| ConstantId(start + moved.constants)),
                span: self.span(global.span),
                active: false,
                written: false,
                ..global.clone()
            };
            moved.globals.push(self.globals.add(&mut self.module, global)?);
        }
        for (id, function) in from.functions.iter() {
            let joined = self.add_function(from, function, &moved, linkage.instances.contains(&id))?;
            moved.functions.push(joined);
        }
        for (_, expr) in from.exprs.iter() {
            let ty = self.ty(from, expr.ty);
            self.module.exprs.add(Expr { kind: moved.expr(&expr.kind), ty });
        }
        for (_, block) in from.blocks.iter() {
            self.module.blocks.add(block.iter().map(|statement| moved.statement(statement)).collect());
        }
        for (id, _) in from.functions.iter().filter(|(_, function)| function.body.is_some()) {
            let joined = moved.functions[id.index()].index();
            self.usages.functions[joined] =
                self.usage(Usage::default(), &linkage.usages.functions[id.index()], &moved);
        }
        let prologue = std::mem::take(&mut self.usages.prologue);
        self.usages.prologue = self.usage(prologue, &linkage.usages.prologue, &moved);
        from[from.prologue]
            .iter()
            .try_for_each(|statement| self.add_initialiser(moved.statement(statement)))?;
        self.module.main = self.module.main.or(from.main.map(|main| moved.functions[main.index()]));
        self.module.precise |= from.precise;
        self.module.min_max_skip_nan |= from.min_max_skip_nan;
        self.module.invariant_all |= from.invariant_all;
        self.source_start += shader.source().text.len() as u32 + 1;
        Ok(())
    }

    fn ty(&mut self, from: &Module, ty: Type) -> Type {
        self.types.get(&from.types, &mut self.module.types, ty)
    }

    fn span(&self, span: Span) -> Span {
        Span { start: span.start + self.source_start, end: span.end + self.source_start }
    }

    /// `sum` with what `usage` has.
    fn usage(&self, mut sum: Usage, usage: &Usage, moved: &Relocation) -> Usage {
        sum.globals
            .extend(usage.globals.iter().map(|&(id, is_written)| (moved.globals[id.index()], is_written)));
        let call = |call: &CallSite| CallSite {
            callee: moved.functions[call.callee.index()],
            span: self.span(call.span),
            ..*call
        };
        sum.calls.extend(usage.calls.iter().map(call));
        Usage { effects: sum.effects | usage.effects, depth: sum.depth.max(usage.depth), ..sum }
    }

    fn add_function(
        &mut self,
        from: &Module,
        function: &Function,
        moved: &Relocation,
        is_private: bool,
    ) -> Linked<FunctionId> {
        let parameter = |own: &Parameter| Parameter { local: own.local.after(moved.locals), ..*own };
        let function = Function {
            name: function.name.clone(),
            parameters: function.parameters.iter().map(parameter).collect(),
            result: self.ty(from, function.result),
            body: function.body.map(|body| body.after(moved.blocks)),
            active: false,
            span: self.span(function.span),
            subroutine: function.subroutine.clone(),
        };
        let key = (
            function.name.clone(),
            function.parameters.iter().map(|own| self.module[own.local].ty).collect(),
        );
        let Some(&id) = self.functions.get(&key).filter(|_| !is_private) else {
            let id = self.module.functions.add(function);
            self.usages.functions.push(Usage::default());
            self.functions.extend((!is_private).then_some((key, id)));
            return Ok(id);
        };
        let (earlier, stage) = (&self.module[id], self.module.stage);
        let directions =
            |function: &Function| function.parameters.iter().map(|own| own.direction).collect::<Vec<_>>();
        let fault = if earlier.body.is_some() && function.body.is_some() {
            "is defined in two"
        } else if earlier.result != function.result || directions(earlier) != directions(&function) {
            "has different signatures in two"
        } else {
            if function.body.is_some() {
                self.module.functions[id] = function;
            }
            return Ok(id);
        };
        let error = Diagnostic::error(format!("`{}` {fault} {stage} shaders", function.name));
        Err(error.label_in(stage, function.span, "").label_in(stage, earlier.span, "the other one"))
    }

    /// Several shaders may initialise a global only if all give the same constant.
    fn add_initialiser(&mut self, statement: Stmt) -> Linked {
        let module = &mut self.module;
        if let Stmt::Expr(assignment) = statement
            && let ExprKind::Assign { target, value, .. } = module[assignment].kind
            && let ExprKind::Global(global) = module[target].kind
            && let Some(earlier) = self.initial_values.insert(global, value)
        {
            if module.constant(value).is_some_and(|words| Some(words) == module.constant(earlier)) {
                return Ok(());
            }
            let message = format!(
                "`{}` has several initialisers, which must be the same constant",
                module[global].name
            );
            return Err(Diagnostic::error(message).label_in(module.stage, module[global].span, ""));
        }
        module.blocks[module.prologue].push(statement);
        Ok(())
    }
}
