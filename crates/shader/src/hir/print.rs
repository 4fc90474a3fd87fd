//! Prints a module as an indented tree. The walk keeps its own stack, since trees can be deep.

use std::fmt::{self, Write};

use super::{
    BlockId, Case, Compare, ConstantId, Direction, ExprId, ExprKind, Function, Global, ImageOp,
    InterpolateAt, Level, Module, Scalar, Stmt, Storage, Texture, TextureOp, Type,
};

/// These keep the output in proportion to the source.
const DEEPEST_INDENT: usize = 40;
const MAX_WORDS: usize = 16;
const LONGEST_TYPE_NAME: usize = 64;

#[derive(Clone, Copy)]
enum Node<'a> {
    Expr(ExprId),
    Stmt(&'a Stmt),
    Case(&'a Case),
    /// An expression or a block, under a word that says what it is for.
    Operand(&'static str, ExprId),
    Block(&'static str, BlockId),
}

/// A node's line, and its children.
type Line<'a> = (String, Vec<Node<'a>>);

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} shader, {}", self.stage, self.version)?;
        for (_, global) in self.globals.iter() {
            writeln!(f, "{}", self.global_line(global))?;
        }
        if !self[self.prologue].is_empty() {
            self.print_tree(f, ("prologue".into(), self.statements(self.prologue)))?;
        }
        self.functions.iter().try_for_each(|(_, function)| self.print_tree(f, self.function_line(function)))
    }
}

impl Module {
    fn print_tree(&self, f: &mut fmt::Formatter<'_>, (text, children): Line) -> fmt::Result {
        writeln!(f, "{text}")?;
        let mut pending: Vec<_> = children.into_iter().rev().map(|child| (child, 1)).collect();
        while let Some((node, depth)) = pending.pop() {
            let (text, children) = self.line(node);
            let past_the_margin = if depth > DEEPEST_INDENT { format!("({depth}) ") } else { String::new() };
            writeln!(f, "{:indent$}{past_the_margin}{text}", "", indent = 2 * depth.min(DEEPEST_INDENT))?;
            pending.extend(children.into_iter().rev().map(|child| (child, depth + 1)));
        }
        Ok(())
    }

    fn short_name(&self, ty: Type) -> String {
        match self.types.innermost(ty).0 {
            Type::Struct(id) if self.types[id].name.len() > LONGEST_TYPE_NAME => format!("struct {id:?}"),
            _ => self.types.name(ty),
        }
    }

    fn global_line(&self, global: &Global) -> String {
        let storage = match global.storage {
            Storage::Private => "global",
            Storage::Uniform => "uniform",
            Storage::Buffer => "buffer",
            Storage::Shared => "shared",
            Storage::Subroutine => "subroutine uniform",
            Storage::Input => "in",
            Storage::Output => "out",
            Storage::Builtin(_) => "built-in",
        };
        let name = if global.name.is_empty() { "block" } else { &global.name };
        let mut line = format!("{storage} {name}: {}", self.short_name(global.ty));
        if let Some(location) = global.location {
            let _ = write!(line, " at {location}");
        }
        if let Some(value) = global.initializer {
            let _ = write!(line, " = {}", self.value(value, global.ty));
        }
        line
    }

    fn function_line(&self, function: &Function) -> Line<'_> {
        let parameters = function.parameters.iter().map(|parameter| {
            let direction = match parameter.direction {
                Direction::In => "",
                Direction::Out => "out ",
                Direction::InOut => "inout ",
            };
            let local = &self[parameter.local];
            format!("{direction}{}: {}", local.name, self.short_name(local.ty))
        });
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        let text = format!("function {}({parameters}): {}", function.name, self.short_name(function.result));
        (text, function.body.map(|body| self.statements(body)).unwrap_or_default())
    }

    fn statements(&self, block: BlockId) -> Vec<Node<'_>> {
        self[block].iter().map(Node::Stmt).collect()
    }

    fn line<'a>(&'a self, node: Node<'a>) -> Line<'a> {
        match node {
            Node::Expr(id) => {
                let (text, children) = self.expr_line(id);
                (format!("{text}: {}", self.short_name(self[id].ty)), children)
            }
            Node::Operand(role, id) => {
                let (text, children) = self.line(Node::Expr(id));
                (format!("[{role}] {text}"), children)
            }
            Node::Stmt(statement) => self.statement_line(statement),
            Node::Block(role, block) => (role.into(), self.statements(block)),
            Node::Case(case) => {
                let values = case.values.iter().map(|&value| (value as i32).to_string());
                let labels: Vec<_> = values.chain(case.is_default.then(|| "default".into())).collect();
                (format!("case {}", labels.join(", ")), self.statements(case.body))
            }
        }
    }

    fn statement_line<'a>(&'a self, statement: &'a Stmt) -> Line<'a> {
        let (text, children) = match *statement {
            Stmt::Expr(id) => return self.line(Node::Expr(id)),
            Stmt::Block(block) => return self.line(Node::Block("block", block)),
            Stmt::Declare(local, value) => {
                let text = format!("declare {}: {}", self[local].name, self.short_name(self[local].ty));
                return (text, value.into_iter().map(Node::Expr).collect());
            }
            Stmt::If { condition, accept, reject } => {
                let branches = [Node::Block("then", accept)]
                    .into_iter()
                    .chain(reject.map(|block| Node::Block("else", block)));
                ("if", [Node::Expr(condition)].into_iter().chain(branches).collect())
            }
            Stmt::Loop { condition, test_first, body, step } => {
                let parts = [
                    condition.map(|id| Node::Operand("while", id)),
                    Some(Node::Block("body", body)),
                    step.map(|id| Node::Operand("step", id)),
                ];
                (if test_first { "loop" } else { "do loop" }, parts.into_iter().flatten().collect())
            }
            Stmt::Switch { selector, ref cases } => {
                ("switch", [Node::Expr(selector)].into_iter().chain(cases.iter().map(Node::Case)).collect())
            }
            Stmt::Break => ("break", Vec::new()),
            Stmt::Continue => ("continue", Vec::new()),
            Stmt::Discard => ("discard", Vec::new()),
            Stmt::Return(value) => ("return", value.into_iter().map(Node::Expr).collect()),
        };
        (text.into(), children)
    }

    fn expr_line(&self, id: ExprId) -> Line<'_> {
        let text = match self[id].kind {
            ExprKind::Constant(value) => self.value(value, self[id].ty),
            ExprKind::Local(local) => self[local].name.clone(),
            ExprKind::Global(global) if self[global].name.is_empty() => "block".into(),
            ExprKind::Global(global) => self[global].name.clone(),
            ExprKind::Field(base, index) => match self[base].ty {
                Type::Struct(of) => format!("Field {}", self.types[of].fields[index as usize].name),
                _ => unreachable!("only structs have fields"),
            },
            ExprKind::Index(..) => "Index".into(),
            ExprKind::Swizzle(_, swizzle) => {
                let letters: String =
                    swizzle.components().iter().map(|&at| char::from(b"xyzw"[usize::from(at)])).collect();
                format!("Swizzle {letters}")
            }
            ExprKind::Unary(op, _) => format!("{op:?}"),
            ExprKind::Binary(op, ..) => format!("{op:?}"),
            ExprKind::And(..) => "And".into(),
            ExprKind::Or(..) => "Or".into(),
            ExprKind::Select(..) => "Select".into(),
            ExprKind::Sequence(..) => "Sequence".into(),
            ExprKind::Assign { op: None, .. } => "Assign".into(),
            ExprKind::Assign { op: Some(op), .. } => format!("Assign {op:?}"),
            ExprKind::Postfix { target, op, .. } => {
                return (format!("Postfix {op:?}"), vec![Node::Expr(target)]);
            }
            ExprKind::Convert(_) => "Convert".into(),
            ExprKind::Splat(_) => "Splat".into(),
            ExprKind::Diagonal(_) => "Diagonal".into(),
            ExprKind::Resize(_) => "Resize".into(),
            ExprKind::Construct(_) => "Construct".into(),
            ExprKind::Call(function, _) => format!("Call {}", self[function].name),
            ExprKind::Builtin(function, _) => format!("Builtin {function:?}"),
            ExprKind::Texture(ref texture) => return texture_line(texture),
            ExprKind::Image(ref image) => match image.op {
                ImageOp::Store(_) => "Image Store".into(),
                ImageOp::Atomic(atomic) => format!("Image Atomic {:?}", atomic.op),
                op => format!("Image {op:?}"),
            },
            ExprKind::Atomic(atomic, _) => format!("Atomic {:?}", atomic.op),
            ExprKind::Counter(_) => "Counter".into(),
            ExprKind::ArrayLength(_) => "ArrayLength".into(),
            ExprKind::Interpolate(_, InterpolateAt::Centroid) => "Interpolate at centroid".into(),
            ExprKind::Interpolate(_, InterpolateAt::Sample(_)) => "Interpolate at sample".into(),
            ExprKind::Interpolate(_, InterpolateAt::Offset(_)) => "Interpolate at offset".into(),
            ExprKind::Barrier => "Barrier".into(),
            ExprKind::MemoryBarrier => "MemoryBarrier".into(),
            ExprKind::EmitVertex(0) => "EmitVertex".into(),
            ExprKind::EmitVertex(stream) => format!("EmitVertex to stream {stream}"),
            ExprKind::EndPrimitive(0) => "EndPrimitive".into(),
            ExprKind::EndPrimitive(stream) => format!("EndPrimitive of stream {stream}"),
        };
        (text, self[id].kind.operands().into_iter().map(Node::Expr).collect())
    }

    fn value(&self, ConstantId(start): ConstantId, ty: Type) -> String {
        let count = self.types.words(ty) as usize;
        if count > MAX_WORDS {
            return format!("({count} components)");
        }
        let (scalars, mut parts) = (self.types.scalars(ty), Vec::new());
        let mut words = scalars.into_iter().zip(&self.constants[start as usize..]);
        while let Some((scalar, &word)) = words.next() {
            parts.push(match scalar {
                Scalar::Float => format!("{:?}", f32::from_bits(word)),
                Scalar::Int => (word as i32).to_string(),
                Scalar::Uint => format!("{word}u"),
                Scalar::Bool => (word != 0).to_string(),
                Scalar::Double => {
                    let high = words.next().map_or(0, |(_, &high)| u64::from(high));
                    format!("{:?}lf", f64::from_bits(high << 32 | u64::from(word)))
                }
            });
        }
        if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
    }
}

fn texture_line(texture: &Texture) -> Line<'static> {
    let (mut text, levels): (String, _) = match texture.op {
        TextureOp::Sample(Level::Implicit) => ("Texture".into(), vec![]),
        TextureOp::Sample(Level::Bias(bias)) => ("Texture".into(), vec![("bias", bias)]),
        TextureOp::Sample(Level::Lod(lod)) => ("Texture".into(), vec![("lod", lod)]),
        TextureOp::Sample(Level::Gradients(x, y)) => ("Texture".into(), vec![("dx", x), ("dy", y)]),
        TextureOp::Fetch(level) => {
            ("Texture fetch".into(), level.map(|level| ("level", level)).into_iter().collect())
        }
        TextureOp::Size(level) => {
            ("Texture size".into(), level.map(|level| ("level", level)).into_iter().collect())
        }
        TextureOp::Gather(component) => (format!("Texture gather {component}"), vec![]),
        TextureOp::QueryLod => ("Texture level of detail".into(), vec![]),
        TextureOp::Levels => ("Texture levels".into(), vec![]),
        TextureOp::Samples => ("Texture samples".into(), vec![]),
    };
    let mut operands = vec![("sampler", texture.sampler)];
    operands.extend(texture.coordinate.map(|coordinate| ("P", coordinate)));
    if let Some(component) = texture.projection {
        let _ = write!(text, ", divided by P[{component}]");
    }
    match texture.compare {
        Some(Compare::Component(component)) => text += &format!(", compared with P[{component}]"),
        Some(Compare::Separate(depth)) => operands.push(("compare", depth)),
        None => {}
    }
    operands.extend(levels.into_iter().chain(texture.offset.map(|offset| ("offset", offset))));
    (text, operands.into_iter().map(|(role, id)| Node::Operand(role, id)).collect())
}
