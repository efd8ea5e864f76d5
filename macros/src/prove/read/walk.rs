//! The walk over one body: its variables, its blocks and its branches.

use super::closure::Closure;
use super::code::{Arm, Code};
use super::types::Typer;
use super::{Assumption, Reader, Ty, lower};
use crate::check::Hygiene;
use crate::language::{EnumId, Expr, Head, Sort, Var};
use crate::names::plain;
use crate::prove::logic::{Binder, Definition, FunctionId, Origin};
use proc_macro2::Ident;
use quote::ToTokens;
use std::rc::Rc;
use syn::{Stmt, UseTree};

/// How deep code may nest, with each statement as a level.
const MAX_DEPTH: usize = 100;
/// How many expressions may be visited in one body. Some are visited again with a type in hand.
const MAX_VISITS: usize = 20_000;
/// How many parts a type may have, which repeated `let`s could double.
const MAX_TYPE_SIZE: usize = 128;
/// How large code may be that stands in several places once it is read.
pub const MAX_COPIED: usize = 2_000;

/// What is known of the type of an expression before it is read.
#[derive(Clone)]
pub enum Expect {
    Any,
    /// It is likely, and for a literal certain.
    Hint(Ty),
    /// Rust converts it to this type.
    Exactly(Ty),
}

pub struct Typed {
    pub code: Code,
    pub ty: Ty,
}

/// The expression that was not understood.
pub struct Unread {
    pub text: String,
}

pub type Read<T = Typed> = Result<T, Unread>;

impl Expect {
    pub fn ty(&self) -> Option<&Ty> {
        if let Expect::Hint(ty) | Expect::Exactly(ty) = self { Some(ty) } else { None }
    }

    /// The same of a part of the value.
    pub fn part(&self, select: impl FnOnce(&Ty) -> Option<&Ty>) -> Expect {
        let make = if matches!(self, Expect::Exactly(_)) { Expect::Exactly } else { Expect::Hint };
        self.ty().and_then(select).cloned().map_or(Expect::Any, make)
    }
}

impl Unread {
    pub fn of(code: impl ToTokens) -> Unread {
        Unread::text(&crate::language::code_text(code.into_token_stream()))
    }

    pub fn text(text: &str) -> Unread {
        let cut = text.char_indices().nth(100);
        Unread { text: cut.map_or_else(|| text.into(), |(at, _)| format!("{}…", &text[..at])) }
    }

    pub fn sentence(&self, place: &str) -> String {
        format!("the prover does not understand `{}` in {place}, so its value is unknown", self.text)
    }
}

#[derive(Clone)]
pub struct Local {
    name: String,
    hygiene: Rc<Hygiene>,
    pub var: Var,
    pub ty: Ty,
    pub is_mutable: bool,
    pub closure: Option<Rc<Closure>>,
}

impl Local {
    pub fn new(name: &Ident, var: Var, ty: Ty, is_mutable: bool) -> Local {
        Local {
            name: plain(name),
            hygiene: Hygiene::of(name.span()).into(),
            var,
            ty,
            is_mutable,
            closure: None,
        }
    }

    pub fn is_named_like(&self, other: &Local) -> bool {
        self.name == other.name && self.hygiene == other.hygiene
    }
}

pub struct Walk<'r, 'a> {
    pub(super) reader: &'r mut Reader<'a>,
    /// The function whose body it is.
    function: FunctionId,
    /// What `Self` is.
    pub owner: Option<EnumId>,
    /// The function or escape, for messages.
    pub place: String,
    pub assumed: Vec<Assumption>,
    /// What `return` gives, if that is declared and no closure is open.
    pub returns: Option<Ty>,
    /// Those in scope, innermost last.
    pub locals: Vec<Local>,
    /// How many of them lie outside the innermost closure.
    pub captured: usize,
    /// The enums whose variants `use` has brought into scope.
    pub globs: Vec<EnumId>,
    /// By variable. The parameters come first.
    binders: Vec<Rc<Binder>>,
    parameters: usize,
    depth: usize,
    visits: usize,
}

impl<'r, 'a> Walk<'r, 'a> {
    pub(super) fn new(
        reader: &'r mut Reader<'a>,
        function: FunctionId,
        owner: Option<EnumId>,
        place: String,
    ) -> Self {
        let (assumed, returns, locals, captured, globs, binders, parameters, depth, visits) =
            Default::default();
        Walk {
            reader,
            function,
            owner,
            place,
            assumed,
            returns,
            locals,
            captured,
            globs,
            binders,
            parameters,
            depth,
            visits,
        }
    }

    /// A walk with the same parameters, for another function.
    pub fn another(&mut self) -> Walk<'_, 'a> {
        let (assumed, locals, binders) = (self.assumed.clone(), self.locals.clone(), self.binders.clone());
        Walk {
            assumed,
            locals,
            binders,
            parameters: self.parameters,
            ..Walk::new(self.reader, self.function, self.owner, self.place.clone())
        }
    }

    pub fn typer(&mut self) -> Typer<'_> {
        Typer { signature: self.reader.signature, owner: self.owner, assumed: &mut self.assumed }
    }

    pub fn ty_of_sort(&mut self, sort: &Sort) -> Option<Ty> {
        self.typer().of_sort(sort)
    }

    pub fn variable(&mut self, name: &str, ty: &Ty) -> Var {
        self.binders.push(Binder::new(name, ty.sort(self.reader.signature)));
        Var(self.binders.len() - 1)
    }

    /// The next parameter, which has no name. No other variable may have been made yet.
    pub fn unnamed_parameter(&mut self, name: &str, ty: &Ty) -> Var {
        self.parameters += 1;
        self.variable(name, ty)
    }

    pub fn parameter(&mut self, name: &Ident, ty: Ty) {
        let var = self.unnamed_parameter(&plain(name), &ty);
        self.locals.push(Local::new(name, var, ty, false));
    }

    /// The place in `locals` of the variable with this name. If a macro's hygiene may hide it, that is an error.
    pub fn local(&self, name: &Ident) -> Read<Option<usize>> {
        let wanted = Local::new(name, Var(0), Ty::Hole, false);
        match self.locals.iter().rposition(|it| it.name == wanted.name) {
            Some(at) if !self.locals[at].is_named_like(&wanted) => Err(Unread::of(name)),
            found => Ok(found),
        }
    }

    /// Makes the code the definition of a function.
    pub fn define(&mut self, id: FunctionId, code: &Code) {
        let definition = match lower::clauses(&self.reader.inhabited, &self.binders, self.parameters, code) {
            Some(clauses) => Definition::Clauses { clauses, decreasing: None },
            None => {
                Definition::Unknown(Some(format!("{} has too many paths for the prover to read", self.place)))
            }
        };
        self.reader.reading.functions[id].definition = definition;
        self.reader.reading.assumptions.insert(id, self.assumed.clone());
    }

    /// The value of a whole escape, whose type Rust may infer from the rule.
    pub fn result(&self, body: Typed) -> Read {
        if body.ty.has_small_literals() { Ok(body) } else { Err(Unread::text(&self.place)) }
    }

    /// Ends a path. `reason` says why, if it is worth saying.
    pub fn give_up(&mut self, reason: Option<String>) -> Code {
        let origin = self.reader.reading.functions[self.function].origin.clone();
        // The ends of a range have no item to speak of.
        let origin = if let Origin::Items { text, parameters } = origin {
            Origin::Code { text, parameters }
        } else {
            origin
        };
        Code::GiveUp(self.reader.reading.functions.add(origin, Sort::Unknown, Definition::Unknown(reason)))
    }

    /// Reads code that runs only on some paths, and gives up on those if it is not understood.
    pub fn branch(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Typed {
        let (assumed, locals, globs, returns, captured) =
            (self.assumed.len(), self.locals.len(), self.globs.len(), self.returns.clone(), self.captured);
        let typed = read(self);
        self.locals.truncate(locals);
        self.globs.truncate(globs);
        (self.returns, self.captured) = (returns, captured);
        typed.unwrap_or_else(|unread| {
            self.assumed.truncate(assumed);
            Typed { code: self.give_up(Some(unread.sentence(&self.place))), ty: Ty::Hole }
        })
    }

    /// Runs `read` one level down, and takes the variables that it declares out of scope again.
    pub fn nested<T>(&mut self, code: &dyn ToTokens, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.visits += 1;
        if self.depth == MAX_DEPTH || self.visits > MAX_VISITS {
            return Err(Unread::of(code));
        }
        let (locals, globs) = (self.locals.len(), self.globs.len());
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        self.locals.truncate(locals);
        self.globs.truncate(globs);
        result
    }

    pub fn expr(&mut self, expr: &syn::Expr, expect: &Expect) -> Read {
        let mut typed = self.nested(expr, |walk| walk.bare_expr(expr, expect))?;
        // No path may go on with a value that has no type.
        if typed.ty == Ty::Hole {
            typed.code = typed.code.named(self.variable("v", &Ty::Hole), self.give_up(None));
        }
        match expect {
            _ if typed.ty.size() > MAX_TYPE_SIZE => Err(Unread::of(expr)),
            Expect::Exactly(ty) if typed.ty.coerces_to(ty) => Ok(Typed { code: typed.code, ty: ty.clone() }),
            Expect::Exactly(_) => Err(Unread::of(expr)),
            _ => Ok(typed),
        }
    }

    pub fn exactly(&mut self, expr: &syn::Expr, ty: &Ty) -> Read<Code> {
        Ok(self.expr(expr, &Expect::Exactly(ty.clone()))?.code)
    }

    fn bare_expr(&mut self, expr: &syn::Expr, expect: &Expect) -> Read {
        use syn::Expr as E;
        let unread = || Unread::of(expr);
        match expr {
            E::Paren(inner) => self.expr(&inner.expr, expect),
            E::Group(inner) => self.expr(&inner.expr, expect),
            E::Block(block) if block.label.is_none() => self.block(&block.block.stmts, expect),
            E::Lit(_) | E::Unary(_) | E::Binary(_) | E::Cast(_) | E::Assign(_) => {
                self.operation(expr, expect)
            }
            E::Path(_) | E::Call(_) | E::Struct(_) => self.application(expr, expect),
            E::MethodCall(call) => self.method(call, expect),
            E::Index(index) => self.index(index),
            E::Field(field) => self.field(field, expect),
            E::Macro(call) => self.matches(&call.mac),
            E::Reference(it) if it.mutability.is_none() => {
                let hint = expect.ty().and_then(Ty::pointee).cloned().map_or(Expect::Any, Expect::Hint);
                self.expr(&it.expr, &hint).map(|Typed { code, ty }| Typed { code, ty: ty.referred() })
            }
            E::Tuple(tuple) => {
                let part =
                    |at| expect.part(|ty| if let Ty::Tuple(parts) = ty { parts.get(at) } else { None });
                let parts = tuple.elems.iter().enumerate().map(|(at, it)| self.expr(it, &part(at)));
                let (codes, types) =
                    parts.collect::<Read<Vec<_>>>()?.into_iter().map(|it| (it.code, it.ty)).unzip();
                Ok(Typed { code: Code::Make(Head::Tuple, codes), ty: Ty::Tuple(types) })
            }
            E::If(choice) => {
                let no = self.branch(|walk| match &choice.else_branch {
                    Some((_, other)) => walk.expr(other, expect),
                    None => Ok(unit()),
                });
                // It is copied for each test of a chain.
                if has_let(&choice.cond) && no.code.size() > MAX_COPIED {
                    return Err(unread());
                }
                let mut types = vec![no.ty];
                let code = self.condition(&[&choice.cond], &no.code, &mut |walk| {
                    let yes = walk.branch(|walk| walk.block(&choice.then_branch.stmts, expect));
                    types.push(yes.ty);
                    yes.code
                })?;
                Ok(Typed { code, ty: common(&types, expect).ok_or_else(unread)? })
            }
            E::Match(choice) if !choice.arms.is_empty() => {
                let (value, mut arms, mut types) =
                    (self.expr(&choice.expr, &Expect::Any)?, Vec::new(), Vec::new());
                for arm in &choice.arms {
                    arms.extend(self.arms(&arm.pat, &value.ty, |walk| {
                        let body = walk.branch(|walk| walk.expr(&arm.body, expect));
                        types.push(body.ty);
                        Ok(body.code)
                    })?);
                }
                Ok(Typed {
                    code: self.exhaustive(value, arms),
                    ty: common(&types, expect).ok_or_else(unread)?,
                })
            }
            E::Return(it) => {
                let (Some(value), Some(ty)) = (&it.expr, self.returns.clone()) else { return Err(unread()) };
                Ok(Typed { code: Code::Return(self.exactly(value, &ty)?.into()), ty: Ty::Hole })
            }
            E::Try(it) if matches!(self.returns, Some(Ty::Option(_))) => {
                let Typed { code, ty: Ty::Option(ty) } = self.expr(&it.expr, &Expect::Any)? else {
                    return Err(unread());
                };
                let var = self.variable("v", &ty);
                Ok(Typed {
                    code: code.some_else(
                        var,
                        Code::var(var),
                        Code::Return(Code::constant(Head::None).into()),
                    ),
                    ty: *ty,
                })
            }
            _ => Err(unread()),
        }
    }

    /// `yes` if each of the `tests` holds, and else `no`. A test may be a `let`, whose names those after it see.
    fn condition(
        &mut self,
        tests: &[&syn::Expr],
        no: &Code,
        yes: &mut dyn FnMut(&mut Self) -> Code,
    ) -> Read<Code> {
        let [test, rest @ ..] = tests else { return Ok(yes(self)) };
        self.nested(test, |walk| match test {
            syn::Expr::Binary(both) if matches!(both.op, syn::BinOp::And(_)) && has_let(test) => {
                walk.condition(&[&[&*both.left, &*both.right], rest].concat(), no, yes)
            }
            syn::Expr::Let(test) => {
                let value = walk.expr(&test.expr, &Expect::Any)?;
                let mut arms = walk.arms(&test.pat, &value.ty, |walk| walk.condition(rest, no, yes))?;
                arms.push(walk.otherwise(&value.ty, no.clone()));
                Ok(Code::Match(value.code.into(), arms))
            }
            _ => Ok(walk.exactly(test, &Ty::Bool)?.then_else(walk.condition(rest, no, yes)?, no.clone())),
        })
    }

    pub fn otherwise(&mut self, ty: &Ty, body: Code) -> Arm {
        Arm::new(Expr::Var(self.variable("v", ty)), body)
    }

    pub fn block(&mut self, statements: &[Stmt], expect: &Expect) -> Read {
        let globs = self.globs.len();
        // An item is in scope in its whole block, and a macro there may be one.
        for statement in statements {
            match statement {
                Stmt::Item(item) => {
                    let id = self.glob(item).ok_or_else(|| Unread::of(item))?;
                    self.globs.push(id);
                }
                Stmt::Macro(call) => return Err(Unread::of(&call.mac)),
                Stmt::Expr(syn::Expr::Macro(call), _) if !call.mac.path.is_ident("matches") => {
                    return Err(Unread::of(call));
                }
                _ => {}
            }
        }
        let typed = self.statements(statements, expect);
        self.globs.truncate(globs);
        typed
    }

    /// The enum of `use Enum::*;`, if none of its variants can hide a variable.
    fn glob(&self, item: &syn::Item) -> Option<EnumId> {
        let (syn::Item::Use(it), signature) = (item, self.reader.signature) else { return None };
        let UseTree::Path(path) = &it.tree else { return None };
        let index = signature.enums.iter().position(|it| it.item.ident == path.ident)?;
        let mut names = signature.enums[index].variants.iter().map(|&id| &signature.variant(id).name);
        // A variant is also in the namespace of types.
        let is_harmless = |name: &Ident| {
            plain(name).starts_with(char::is_uppercase)
                && !["Option", "Box", "Ordering", "BTreeMap", "OrdMap", "BTreeSet", "OrdSet", "Multiset"]
                    .iter()
                    .any(|it| name == it)
                && signature
                    .enums
                    .iter()
                    .map(|it| &it.item.ident)
                    .chain(signature.aliases.iter().map(|it| &it.name))
                    .all(|it| it != name)
        };
        (it.leading_colon.is_none() && matches!(*path.tree, UseTree::Glob(_)) && names.all(is_harmless))
            .then_some(EnumId(index))
    }

    fn statements(&mut self, statements: &[Stmt], expect: &Expect) -> Read {
        let [first, rest @ ..] = statements else { return Ok(unit()) };
        self.nested(first, |walk| match first {
            Stmt::Expr(value, None) if rest.iter().all(|it| matches!(it, Stmt::Item(_))) => {
                walk.expr(value, expect)
            }
            Stmt::Expr(effect, _) => {
                let effect = walk.effect(effect)?;
                let ends = effect.ty == Ty::Hole;
                let after = if ends {
                    Typed { ty: Ty::Hole, ..unit() }
                } else {
                    walk.branch(|walk| walk.statements(rest, expect))
                };
                Ok(Typed {
                    code: effect.code.named(walk.variable("v", &effect.ty), after.code),
                    ty: after.ty,
                })
            }
            Stmt::Local(local) if walk.names_closure(local) => walk.statements(rest, expect),
            Stmt::Local(local) => walk.binding(local, rest, expect),
            _ => walk.statements(rest, expect),
        })
    }

    fn binding(&mut self, local: &syn::Local, rest: &[Stmt], expect: &Expect) -> Read {
        let init = local.init.as_ref().ok_or_else(|| Unread::of(local))?;
        let (pattern, declared) = match &local.pat {
            syn::Pat::Type(typed) => (
                &*typed.pat,
                Expect::Exactly(self.typer().written(&typed.ty).ok_or_else(|| Unread::of(&typed.ty))?),
            ),
            other => (other, Expect::Any),
        };
        let (value, mut ty) = (self.expr(&init.expr, &declared)?, Ty::Hole);
        let mut arms = self.arms(pattern, &value.ty, |walk| {
            let after = walk.branch(|walk| walk.statements(rest, expect));
            ty = after.ty;
            Ok(after.code)
        })?;
        if let Some((_, other)) = &init.diverge {
            let other = self.branch(|walk| walk.expr(other, &Expect::Any));
            arms.push(self.otherwise(&value.ty, other.code));
        }
        Ok(Typed { code: self.exhaustive(value, arms), ty })
    }
}

pub fn unit() -> Typed {
    Typed { code: Code::constant(Head::Tuple), ty: Ty::UNIT }
}

fn has_let(test: &syn::Expr) -> bool {
    matches!(test, syn::Expr::Let(_))
        || matches!(test, syn::Expr::Binary(both) if has_let(&both.left) || has_let(&both.right))
}

/// The type of an expression with these branches. One that is not read could make Rust convert a pointer.
fn common(types: &[Ty], expect: &Expect) -> Option<Ty> {
    if let Expect::Exactly(ty) = expect {
        return types.iter().all(|it| it.coerces_to(ty)).then(|| ty.clone());
    }
    let joined = types.iter().try_fold(Ty::Hole, |all, it| all.join(it))?;
    (!joined.may_be_converted() || !types.iter().any(Ty::has_hole)).then_some(joined)
}
