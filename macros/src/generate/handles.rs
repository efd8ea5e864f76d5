//! Building and matching terms, stores and actions as a machine's handles.
//!
//! A rule asks for the value behind a handle only if it must. That is what lets the runtime pass stores
//! through without copying them, and treat a multiset store symbolically.

use super::body::{Body, Holding};
use super::{local, optional};
use crate::curry::Action;
use crate::language::{Curried, Expr, Head, Sort};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Body<'_> {
    fn store_is_bag(&self) -> bool {
        matches!(self.context.signature.store, Some(Sort::Bag(_)))
    }

    /// Whether the expression is a multiset store at hand, perhaps with elements added.
    pub fn is_store(&self, expr: &Expr) -> bool {
        let is_held = |expr: &Expr| self.held(expr, Holding::Store).is_some() && expr.as_var().is_some();
        self.store_is_bag()
            && (is_held(expr)
                || matches!(expr, Expr::Bag { parts, .. } if parts.len() == 1 && is_held(&parts[0])))
    }

    fn handle(
        &mut self,
        expr: &Expr,
        holding: Holding,
        make: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Ident {
        self.held(expr, holding).unwrap_or_else(|| {
            let value = make(self);
            let name = self.name(value);
            self.remember(expr, holding, &name);
            name
        })
    }

    pub fn process(&mut self, expr: &Expr) -> Ident {
        let machine = local("machine");
        self.handle(expr, Holding::Process, |body| {
            let Some((id, args)) = expr.as_variant() else {
                let term = body.build(expr);
                let term = body.shared(&term);
                return quote!(#machine.import(#term)?);
            };
            let variant = body.context.signature.variant(id);
            let parts: Vec<_> = variant.arguments().map(|at| body.process(&args[at])).collect();
            let has_same_data = |old: &[Expr]| {
                (0..args.len()).all(|at| variant.fields[at].sort == Sort::Process || old[at] == args[at])
            };
            if body
                .source
                .and_then(Expr::as_variant)
                .is_some_and(|(old_id, old)| old_id == id && has_same_data(old))
            {
                let term = local("term");
                return quote!(#machine.rebuild(#term, &[#(#parts),*])?);
            }
            let fields = args.iter().zip(&variant.fields);
            let fields: Vec<_> =
                fields
                    .map(|(arg, field)| {
                        if field.sort == Sort::Process {
                            quote!(__tss::hole())
                        } else {
                            body.field(arg, field)
                        }
                    })
                    .collect();
            let head = body.context.construct(id, fields);
            quote!(#machine.build(#head, &[#(#parts),*])?)
        })
    }

    pub fn store(&mut self, expr: &Expr) -> Ident {
        let machine = local("machine");
        self.handle(expr, Holding::Store, |body| match expr {
            Expr::Bag { items, parts } if body.is_store(expr) => {
                let base = body.store(&parts[0]);
                items.iter().fold(quote!(#base), |store, item| {
                    let item = body.build(item);
                    quote!(#machine.put(#store, #item)?)
                })
            }
            _ => {
                let value = body.build(expr);
                quote!(#machine.keep_store(#value)?)
            }
        })
    }

    pub fn label(&mut self, expr: &Expr) -> Ident {
        let machine = local("machine");
        self.handle(expr, Holding::Label, |body| {
            let value = body.build(expr);
            quote!(#machine.keep_label(#value))
        })
    }

    /// Whether the pattern matches anything, so that the value need not be fetched.
    fn is_trivial(&self, pattern: &Expr, sort: &Sort) -> bool {
        self.is_unbound(pattern) || *sort == Sort::UNIT && *pattern == Expr::constant(Head::Tuple)
    }

    pub fn match_process(&mut self, pattern: &Expr, term: &Ident) {
        let machine = local("machine");
        if let Some((id, _)) = pattern.as_variant() {
            let index = self.context.signature.variant(id).index;
            self.require(quote!((#machine.operator(#term) == #index)));
        }
        if !self.is_unbound(pattern) && !pattern.as_variant().is_some_and(|(_, args)| args.is_empty()) {
            let value = self.name(quote!(&*#machine.term(#term)?));
            self.match_value(pattern, &value);
        }
        self.remember(pattern, Holding::Process, term);
    }

    pub fn match_label(&mut self, pattern: &Expr, label: &Ident) {
        if !self.is_trivial(pattern, &self.context.signature.label_sort()) {
            let machine = local("machine");
            let value = self.name(quote!(#machine.label(#label)));
            self.match_value(pattern, &value);
        }
        self.remember(pattern, Holding::Label, label);
    }

    pub fn match_store(&mut self, pattern: &Expr, store: &Ident) {
        let machine = local("machine");
        match (pattern, self.held(pattern, Holding::Store)) {
            _ if self.is_trivial(pattern, &self.context.signature.store_sort()) => {}
            (_, Some(expected)) => self.require(quote!(#machine.same_store(#store, #expected))),
            (Expr::Bag { items, parts }, _) if self.store_is_bag() && parts.len() == 1 => {
                self.choosing_copies(parts, |body| body.take_from_store(items, &parts[0], store));
            }
            _ => {
                let value = self.name(quote!(#machine.store(#store)?));
                self.match_value(pattern, &value);
            }
        }
        self.remember(pattern, Holding::Store, store);
    }

    fn take_from_store(&mut self, items: &[Expr], left: &Expr, store: &Ident) {
        let (machine, mut rest) = (local("machine"), store.clone());
        for item in self.known_first(items) {
            let (element, why) = (self.element_of_store(item, &rest), self.why.clone());
            let taken = self.unwrap(quote!(#machine.take(#rest, #element, #why)?));
            (rest, self.why) = (self.name(quote!(#taken.0)), Some(self.name(quote!(#taken.1))));
        }
        self.match_store(left, &rest);
    }

    /// The value of a known pattern, or else each element that matches it and that the store may have.
    fn element_of_store(&mut self, pattern: &Expr, store: &Ident) -> TokenStream {
        if self.is_known(pattern) {
            let element = self.reference(pattern);
            return self.argument(&element, pattern);
        }
        let machine = local("machine");
        let item = self.each(quote!(#machine.elements(#store)?));
        let element = self.name(quote!(&#item));
        self.match_value(pattern, &element);
        quote!(#element)
    }

    pub fn member_of_store(&mut self, pattern: &Expr, bag: &Expr) {
        let (machine, store) = (local("machine"), self.store(bag));
        let (element, why) = (self.element_of_store(pattern, &store), self.why.clone());
        self.why = Some(self.unwrap(quote!(#machine.has(#store, #element, #why)?)));
    }

    pub fn ask(&mut self, formula: &Curried, later: &[&Action]) {
        let (machine, term, store) =
            (local("machine"), self.process(formula.source()), self.store(formula.store()));
        let on_argument = formula.source().as_var().is_some_and(|var| self.arguments.contains(&var));
        let (ask, predicate) = (
            if on_argument { quote!(ask) } else { quote!(ask_anew) },
            optional(formula.predicate().map(|id| id.0)),
        );
        let moves = self.seek(quote!(#machine.#ask(#predicate, #term, #store)), formula);
        let moves = quote!(#moves?);
        let found = if self.context.strata.is_none() {
            self.each(moves)
        } else if formula.predicate().is_some() {
            let way = self.each(quote!(#moves.or_doubt()));
            self.doubt_if(quote!(#way.1));
            self.name(quote!(#way.0))
        } else {
            let name = self.fresh();
            self.emit(quote!(let mut #name = #moves;));
            self.await_steps(&name, formula, later);
            self.each(quote!(#name))
        };
        self.join_ground(quote!(#found.why));
        if let Curried::Step { label, target, .. } = formula {
            let [action, after, next] = [quote!(#found.action), quote!(#found.after), quote!(#found.target)]
                .map(|part| self.name(part));
            self.match_label(&label.action, &action);
            self.match_store(&label.after, &after);
            self.match_process(target, &next);
        }
    }
}
