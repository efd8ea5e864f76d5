//! A plan as nested Rust: a loop for each choice, and an early exit for each test.

use super::{Context, assumptions, blamed_on, local, respan};
use crate::curry::Action;
use crate::language::{Curried, Expr, Rule, Scope, Sort, Title, Var, Variable};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Lifetime;

/// How a local holds something: as a reference to the value, or as one of the machine's handles.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    Value,
    Process,
    Store,
    Label,
}

/// An open block or loop, and its statements so far.
struct Block {
    header: TokenStream,
    /// The statement that gives up the current alternative.
    fail: TokenStream,
    statements: TokenStream,
}

pub struct Body<'a> {
    pub context: Context<'a>,
    pub scope: &'a Scope,
    /// The ground gathered so far. It is absent in a claim, which has no machine.
    pub why: Option<Ident>,
    /// The rule that it carries out, unless it is a claim or the rule of a relation.
    pub rule: Option<&'a Rule<Curried>>,
    /// Whether a premise so far is still undecided. It is absent where none can be.
    pub doubt: Option<Ident>,
    /// Within a negative premise, the flag that leaves it undecided.
    pub refusal_doubt: Option<Ident>,
    /// The source of the rule's conclusion, and the variables that are its process arguments.
    pub source: Option<&'a Expr>,
    pub arguments: Vec<Var>,
    /// A proof rests on this code.
    pub is_relied_on: bool,
    /// It also has types that only the compiler can check.
    pub checks_types: bool,
    /// The expressions whose values are at hand.
    known: Vec<(Expr, Holding, Ident)>,
    blocks: Vec<Block>,
    locals: usize,
}

impl<'a> Body<'a> {
    pub fn new(context: Context<'a>, scope: &'a Scope) -> Self {
        let mut body = Body {
            context,
            scope,
            why: None,
            rule: None,
            doubt: None,
            refusal_doubt: None,
            source: None,
            arguments: Vec::new(),
            is_relied_on: false,
            checks_types: false,
            known: Vec::new(),
            blocks: Vec::new(),
            locals: 0,
        };
        body.open_block();
        body
    }

    /// Has the compiler confirm what the proof of a claim assumes of this code. Errors call it `place`.
    pub fn serve(&mut self, title: &Title, place: &str) {
        let checkers = assumptions::checkers(self.context, self.scope, title, place);
        (self.is_relied_on, self.checks_types) = (true, checkers.is_some());
        self.emit(checkers.unwrap_or_default());
    }

    /// Where an error about the expression should point.
    pub fn span_of(&self, expr: &Expr) -> Span {
        match expr {
            Expr::Rust(id) => self.scope.escape(*id).code.block.span_open(),
            _ => expr.vars().first().map_or_else(Span::call_site, |&var| self.scope.variable(var).span),
        }
    }

    /// The local `value`, which refers to `expr`, as the argument of a function that expects a reference.
    pub fn argument(&self, value: &Ident, expr: &Expr) -> TokenStream {
        if self.checks_types { assumptions::borrowed(value, self.span_of(expr)) } else { quote!(#value) }
    }

    pub fn finish(mut self) -> TokenStream {
        self.close_to(0)
    }

    pub fn fresh(&mut self) -> Ident {
        self.locals += 1;
        local(&format!("v{}", self.locals))
    }

    pub fn emit(&mut self, statement: TokenStream) {
        self.blocks.last_mut().into_iter().for_each(|block| block.statements.extend(statement.clone()));
    }

    /// Emits `let name = value;`.
    pub fn name(&mut self, value: TokenStream) -> Ident {
        let name = self.fresh();
        self.emit(quote!(let #name = #value;));
        name
    }

    fn fail(&self) -> TokenStream {
        self.blocks.last().map(|block| block.fail.clone()).unwrap_or_default()
    }

    pub fn require(&mut self, condition: TokenStream) {
        let fail = self.fail();
        self.emit(quote!(if !#condition { #fail; }));
    }

    pub fn require_match(&mut self, pattern: TokenStream, value: TokenStream) {
        let fail = self.fail();
        self.emit(quote!(let #pattern = #value else { #fail };));
    }

    /// Goes on with what is inside an `Option`.
    pub fn unwrap(&mut self, option: TokenStream) -> Ident {
        let name = self.fresh();
        self.require_match(quote!(::core::option::Option::Some(#name)), option);
        name
    }

    /// Goes on once for each item.
    pub fn each(&mut self, items: TokenStream) -> Ident {
        let (items, item) = (self.name(items), self.fresh());
        self.blocks.push(Block {
            header: quote!(for #item in #items),
            fail: quote!(continue),
            statements: TokenStream::new(),
        });
        item
    }

    /// What takes the value out of a `Result`: a rule passes the error on, and a claim does not apply.
    pub fn or_quit(&self) -> TokenStream {
        if self.why.is_some() { quote!(?) } else { quote!(.ok()?) }
    }

    /// Returns the statement that leaves the block.
    fn open_block(&mut self) -> TokenStream {
        let label = Lifetime { apostrophe: Span::mixed_site(), ident: self.fresh() };
        self.blocks.push(Block {
            header: quote!(#label:),
            fail: quote!(break #label),
            statements: TokenStream::new(),
        });
        self.fail()
    }

    fn close_to(&mut self, depth: usize) -> TokenStream {
        let nest = |inner, Block { header, statements, .. }| quote!(#header { #statements #inner });
        self.blocks.drain(depth..).rev().fold(TokenStream::new(), nest)
    }

    /// Emits a block of its own, whose failure and whose bindings do not reach what follows.
    pub fn aside(&mut self, fill: impl FnOnce(&mut Self)) {
        let (depth, known, why, doubt) =
            (self.blocks.len(), self.known.len(), self.why.clone(), self.doubt.clone());
        self.open_block();
        fill(self);
        let block = self.close_to(depth);
        self.known.truncate(known);
        (self.why, self.doubt) = (why, doubt);
        self.emit(block);
    }

    pub fn remember(&mut self, expr: &Expr, holding: Holding, name: &Ident) {
        if let Some(var) = expr.as_var().filter(|_| self.checks_types && self.is_unbound(expr)) {
            self.confirm_sort(var, holding, name);
        }
        if holding == Holding::Value && self.scope.elements_of(expr).next().is_some() {
            self.emit(quote!({ use __tss::OtherOperand as _; __tss::Operand(#name).prefer_multiset(); }));
        }
        self.known.push((expr.clone(), holding, name.clone()));
    }

    /// A proof splits on the sort of a variable, so that must be the type of what it is bound to.
    fn confirm_sort(&mut self, var: Var, holding: Holding, name: &Ident) {
        let (Variable { sort, span, .. }, signature) = (self.scope.variable(var), self.context.signature);
        let declared = |sort: Sort| {
            let ty = self.context.rust_type(&sort);
            quote!(&__tss::never::<#ty>())
        };
        let value = match holding {
            _ if matches!(sort, Sort::Process | Sort::Opaque(_) | Sort::Unknown) => return,
            Holding::Value | Holding::Process => quote!(#name),
            Holding::Store => declared(signature.store_sort()),
            Holding::Label => declared(signature.label_sort()),
        };
        let ty = self.context.rust_type(sort);
        self.emit(assumptions::holds(value, &quote!(::core::marker::PhantomData::<#ty>), *span));
    }

    pub fn held(&self, expr: &Expr, holding: Holding) -> Option<Ident> {
        self.known
            .iter()
            .find(|(known, how, _)| *how == holding && known == expr)
            .map(|(_, _, name)| name.clone())
    }

    /// Whether every variable of the expression has its value.
    pub fn is_known(&self, expr: &Expr) -> bool {
        expr.vars().into_iter().all(|var| self.known.iter().any(|(known, ..)| known.as_var() == Some(var)))
    }

    pub fn is_unbound(&self, expr: &Expr) -> bool {
        expr.as_var().is_some() && !self.is_known(expr)
    }

    /// Carries out an action. The `later` ones matter only to an answer that is still partial.
    pub fn act(&mut self, action: &Action, later: &[&Action]) {
        if let Some(doubt) = self.doubt.clone().filter(|_| action.runs_code() || action.asks()) {
            self.hesitate(quote!(#doubt), None);
        }
        match action {
            Action::Range(var) => {
                let variable = self.scope.variable(*var);
                let (ty, or_quit) = (self.context.rust_type(&variable.sort), self.or_quit());
                let ty = respan(ty, blamed_on(variable.span));
                let item =
                    self.each(quote_spanned!(blamed_on(variable.span)=> __tss::list::<#ty>() #or_quit));
                let value = self.name(quote!(&#item));
                self.remember(&Expr::Var(*var), Holding::Value, &value);
            }
            Action::Match { value, pattern } if self.is_store(value) => {
                let store = self.store(value);
                self.match_store(pattern, &store);
            }
            Action::Match { value, pattern } => {
                let value = self.reference(value);
                self.with_integer_types(pattern, |body| body.match_value(pattern, &value));
            }
            Action::Member { pattern, bag } if self.is_store(bag) => self.member_of_store(pattern, bag),
            Action::Member { pattern, bag } => {
                self.with_integer_types(pattern, |body| body.member(pattern, bag))
            }
            Action::Guard(code) => {
                let code = self.escape(*code, true);
                self.require(code);
            }
            Action::Each { items, pattern } => {
                let (ty, span) = (
                    self.context.rust_type(&self.scope.escape(*items).sort),
                    self.span_of(&Expr::Rust(*items)),
                );
                let code = self.escape(*items, false);
                let (item, value) = (
                    self.each(quote_spanned!(blamed_on(span)=> ::core::iter::IntoIterator::into_iter(#code))),
                    self.fresh(),
                );
                let item = respan(quote!(&#item), Span::mixed_site().located_at(span));
                self.emit(quote!(let #value: &#ty = #item;));
                self.match_value(pattern, &value);
            }
            Action::Ask(formula) if self.rule.is_none() => self.ask_plainly(formula),
            Action::Ask(formula) => self.ask(formula, later),
            Action::Relate(judgement) => self.relate(judgement),
            Action::Refuse(actions) => self.refuse(actions),
        }
    }

    /// Matches a multiset pattern with these `parts`. If those are known it has no copies to choose, and so counts once.
    pub fn choosing_copies(&mut self, parts: &[Expr], matching: impl FnOnce(&mut Self)) {
        let is_fixed = self.rule.is_some() && parts.iter().all(|part| self.is_known(part));
        let earlier = self.why.clone().filter(|_| is_fixed).map(|why| self.name(quote!(#why)));
        matching(self);
        if let (Some(earlier), Some(why), machine) = (earlier, self.why.clone(), local("machine")) {
            self.emit(quote!(let #why = #machine.once(#earlier, #why);));
        }
    }

    /// Tells a machine that counts derivations in how many ways the last choice could be made. The ground keeps its
    /// name, since to a negative premise it is the same ground.
    pub fn count_ways(&mut self, ways: TokenStream) {
        if let (Some(why), Some(_), machine) = (self.why.clone(), self.rule, local("machine")) {
            self.emit(quote!(let #why = #machine.times(#why, || #ways);));
        }
    }

    /// Tells Rust that `value` refers to something of this sort.
    pub fn type_statement(&self, value: &Ident, sort: &Sort) -> TokenStream {
        let ty = self.context.rust_type(sort);
        quote!(let _: &#ty = #value;)
    }

    /// States the integer types of the variables that `bind` gives values. In `v == 200u8` nothing else tells Rust.
    fn with_integer_types(&mut self, pattern: &Expr, bind: impl FnOnce(&mut Self)) {
        let mut unbound = pattern.vars();
        unbound.retain(|&var| self.is_unbound(&Expr::Var(var)));
        bind(self);
        for var in unbound {
            let sort = &self.scope.variable(var).sort;
            // Inside another value an integer may be behind a pointer, which the rule is free to do.
            let is_stated = matches!(sort, Sort::Int(_)) || self.scope.has_suffix && sort.has_integer();
            if let Some(value) = self.held(&Expr::Var(var), Holding::Value).filter(|_| is_stated) {
                self.emit(self.type_statement(&value, sort));
            }
        }
    }

    /// Searches with `actions`, and goes on where they find nothing.
    fn refuse(&mut self, actions: &[Action]) {
        let (machine, ground, left) = (local("machine"), local("ground"), self.fresh());
        let (outer, doubt) = (self.why.clone(), self.doubt.take());
        let undecided =
            (self.context.strata.is_some() && actions.iter().any(Action::asks)).then(|| self.fresh());
        let enclosing = std::mem::replace(&mut self.refusal_doubt, undecided.clone());
        let (depth, known, leave) = (self.blocks.len(), self.known.len(), self.open_block());
        let actions: Vec<_> = actions.iter().collect();
        (0..actions.len()).for_each(|at| self.act(actions[at], &actions[at + 1..]));
        self.unless_in_doubt();
        let inner = std::mem::replace(&mut self.why, outer.clone());
        self.known.truncate(known);
        (self.doubt, self.refusal_doubt) = (doubt, enclosing);
        if inner == outer {
            self.emit(quote!(#left = false; #leave;));
            let search = self.close_to(depth);
            self.emit(quote!(let mut #left = true; #search));
            return self.require(quote!(#left));
        }
        self.emit(quote!(#left = #left.and_then(|#ground| #machine.unless(#ground, #inner)); if #left.is_none() { #leave; }));
        let (search, flag) = (self.close_to(depth), undecided.iter());
        self.emit(
            quote!(let mut #left = ::core::option::Option::Some(#outer); #(let mut #flag = false;)* #search),
        );
        self.why = Some(self.unwrap(quote!(#left)));
        undecided.into_iter().for_each(|flag| self.doubt_if(quote!(#flag)));
    }
}
