//! The state of the walk over one body: its variables, its scopes and what it has assumed.

use super::closure::Closure;
use super::code::Code;
use super::types::Typer;
use super::{Assumption, Reader, Ty, lower};
use crate::check::Hygiene;
use crate::language::{EnumId, Head, Sort, Var};
use crate::names::plain;
use crate::prove::logic::{Binder, Definition, FunctionId, Origin};
use proc_macro2::Ident;
use quote::ToTokens;
use std::rc::Rc;

/// How deep code may nest, with each statement as a level.
const MAX_DEPTH: usize = 100;
/// How many expressions may be visited in one body. Some are visited again with a type in hand.
const MAX_VISITS: usize = 20_000;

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
    /// How many of them may not be assigned to, since they lie outside a closure or a guard.
    pub fixed: usize,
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
        let (assumed, returns, locals, fixed, globs, binders, parameters, depth, visits) = Default::default();
        Walk {
            reader,
            function,
            owner,
            place,
            assumed,
            returns,
            locals,
            fixed,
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
        let (assumed, locals, globs, returns, fixed) =
            (self.assumed.len(), self.locals.len(), self.globs.len(), self.returns.clone(), self.fixed);
        let typed = read(self);
        self.locals.truncate(locals);
        self.globs.truncate(globs);
        (self.returns, self.fixed) = (returns, fixed);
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
}

pub fn unit() -> Typed {
    Typed { code: Code::constant(Head::Tuple), ty: Ty::UNIT }
}
