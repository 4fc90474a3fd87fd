//! The checker: resolves names and types, enforces each version's rules, and builds the typed tree.

mod access;
mod arrayed;
mod block;
mod builtin_call;
mod call;
mod capture;
mod construct;
mod defined;
mod expr;
mod function;
mod implicit;
mod initialiser;
mod interface;
mod memory;
mod opaque;
mod operator;
mod per_vertex;
mod predeclared;
mod qualifiers;
mod redeclare;
mod scope;
mod stage_layout;
mod stmt;
mod subroutine;
mod texture;
mod types;
mod usage;
mod variable;
mod varying;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Checked, Diagnostic, Limit, Reporter};
use crate::hir::{
    Arena, ExprId, FunctionId, GlobalId, LocalId, MemoryQualifiers, Module, Stmt, StructId, Type,
};
use crate::language::{Language, Since};
use crate::link::Linkage;
use crate::resources::MAX_ATOMIC_COUNTER_BINDINGS;
use crate::syntax::ast::{self, Declaration};
use crate::syntax::token::{Symbol, Symbols};
use crate::usage::Usage;
use crate::{Span, Stage, feature};
use block::BlockDefaults;
use capture::OutputLayout;
use function::Signature;
use implicit::Unsized;
use scope::{Meaning, Scopes};
use types::Contents;

/// Checks a parsed shader. It fails if this pass or an earlier one reported an error.
pub(crate) fn check(
    unit: &ast::Unit,
    symbols: &Symbols,
    language: Language,
    reporter: &mut Reporter,
) -> Checked<(Module, Linkage)> {
    let mut checker = Checker::new(unit, symbols, language, reporter);
    let since = match language.stage {
        Stage::Vertex | Stage::Fragment => Since::ALWAYS,
        Stage::TessControl | Stage::TessEvaluation => feature::TESSELLATION,
        Stage::Geometry => feature::GEOMETRY,
        Stage::Compute => feature::COMPUTE,
    };
    checker.require(since, &format!("{} shaders", language.stage), Span::default())?;
    checker.default_precisions();
    let mut prologue = Vec::new();
    for declaration in &unit.declarations {
        checker.declaration(declaration, &mut prologue).or_else(|_| checker.reporter.proceed())?;
    }
    checker.module.blocks[checker.module.prologue] = prologue;
    checker.fix_implicit_lengths();
    checker.drop_measured_arrays();
    checker.check_fragment_writes();
    checker.check_distances();
    checker.check_write_only_reads();
    checker.trace_calls()?;
    checker.reporter.clean()?;
    checker.module.geometry = checker.linkage.geometry.complete().ok();
    Ok((checker.module, checker.linkage))
}

struct Checker<'a> {
    unit: &'a ast::Unit,
    symbols: &'a Symbols<'a>,
    language: Language,
    reporter: &'a mut Reporter,
    module: Module,
    linkage: Linkage,
    scopes: Scopes,
    /// The `gl_` names used so far.
    predeclared: FxHashMap<&'a str, Meaning>,
    /// The built-in variables that were redeclared outside `gl_PerVertex`.
    redeclared: Vec<&'a str>,
    /// The length of a geometry shader's inputs or of a control shader's outputs, once a layout or one of
    /// them has given it.
    vertices: Option<u32>,
    builtin_functions: FxHashMap<Symbol, Rc<call::Builtins>>,
    overloads: FxHashMap<Symbol, Vec<FunctionId>>,
    /// By function.
    signatures: Vec<Signature>,
    /// By struct.
    contents: Vec<Contents>,
    fields: FxHashMap<(StructId, Symbol), u32>,
    /// The least length of each array that was declared without one.
    least_lengths: FxHashMap<Unsized, u32>,
    /// By local array: its mentions, less those that only ask for a length.
    array_uses: FxHashMap<LocalId, u32>,
    block_defaults: BlockDefaults,
    output_defaults: OutputLayout,
    /// By binding: the offset of the next atomic counter that gives none.
    counter_offsets: [u32; MAX_ATOMIC_COUNTER_BINDINGS as usize],
    /// Of the parameters that have any.
    parameter_memory: FxHashMap<LocalId, MemoryQualifiers>,
    /// The mentions of `writeonly` members that have not turned out to be stores.
    write_only_reads: FxHashMap<ExprId, Span>,
    /// Whether the members of a storage block are being declared, which no limit on the size of types binds.
    is_in_storage_block: bool,
    /// Where each global is first written, in any function.
    first_writes: FxHashMap<GlobalId, Span>,
    /// What the current function does, or the prologue when there is none.
    usage: Usage,
    body: stmt::Body,
    depth: u32,
    /// Counts assignments and calls, to tell whether an expression had any.
    effects: u32,
    constant_data: usize,
}

impl<'a> Checker<'a> {
    fn new(
        unit: &'a ast::Unit,
        symbols: &'a Symbols,
        language: Language,
        reporter: &'a mut Reporter,
    ) -> Self {
        let module = Module {
            invariant_all: language.invariant_all,
            min_max_skip_nan: language.is_in_desktop_context(),
            exprs: Arena::with_capacity(unit.exprs.len() * 5 / 4),
            ..Module::new(language.stage, language.version)
        };
        Self {
            unit,
            symbols,
            language,
            reporter,
            module,
            scopes: Scopes::default(),
            predeclared: FxHashMap::default(),
            redeclared: Vec::new(),
            vertices: None,
            linkage: Linkage::default(),
            builtin_functions: FxHashMap::default(),
            overloads: FxHashMap::default(),
            signatures: Vec::new(),
            contents: Vec::new(),
            fields: FxHashMap::default(),
            least_lengths: FxHashMap::default(),
            array_uses: FxHashMap::default(),
            block_defaults: BlockDefaults::default(),
            output_defaults: OutputLayout::default(),
            counter_offsets: Default::default(),
            parameter_memory: FxHashMap::default(),
            write_only_reads: FxHashMap::default(),
            is_in_storage_block: false,
            first_writes: FxHashMap::default(),
            usage: Usage::default(),
            body: stmt::Body::default(),
            depth: 0,
            effects: 0,
            constant_data: 0,
        }
    }

    /// Checks a declaration, and appends to `out` what it does when it is run.
    #[inline(never)]
    fn declaration(&mut self, declaration: &Declaration, out: &mut Vec<Stmt>) -> Checked<()> {
        match declaration {
            Declaration::Variables(variables) => self.variables(variables, out),
            Declaration::Function(function) => self.function(function),
            Declaration::Block(block) => self.interface_block(block),
            Declaration::Precision(precision, ty) => self.precision_statement(*precision, ty),
            Declaration::Defaults(qualifiers, span) => self.layout_defaults(qualifiers, *span),
            Declaration::Requalify(qualifiers, names) => self.requalify(qualifiers, names),
        }
    }

    /// Checks something one level further down the tree.
    #[inline]
    fn deeper<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.reporter.descend(Limit::TreeDepth, self.depth + 1, span)?;
        self.depth += 1;
        self.usage.depth = self.usage.depth.max(self.depth);
        let result = check(self);
        self.depth -= 1;
        result
    }

    #[cold]
    fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Checked<T> {
        Err(self.reporter.error(span, message))
    }

    #[cold]
    fn reject<T>(&mut self, diagnostic: Diagnostic) -> Checked<T> {
        Err(self.reporter.report(diagnostic))
    }

    /// For a fault that lets the shader compile, and keeps it from linking.
    #[cold]
    fn fail_at_link(&mut self, span: Span, message: String) {
        self.reporter.warn(span, format!("{message}, so the shader will not link"));
        self.linkage.needs_merge = true;
        self.linkage.deferred.get_or_insert((span, message));
    }

    fn require(&mut self, since: Since, what: &str, span: Span) -> Checked<()> {
        if self.language.has(since) { Ok(()) } else { self.reject(since.missing(what, &self.language, span)) }
    }

    fn text(&self, symbol: Symbol) -> &'a str {
        self.symbols.text(symbol)
    }

    fn type_name(&self, ty: Type) -> String {
        self.module.types.name(ty)
    }
}
