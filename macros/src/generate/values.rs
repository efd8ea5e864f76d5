//! Building and matching plain Rust values.

use super::body::{Body, Holding};
use super::{assumptions, blamed_on, local, respan};
use crate::language::{EscapeId, Expr, Field, Head, Scope, Sort, VariantId};
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

impl Body<'_> {
    /// A local that refers to the value of `expr`.
    pub fn reference(&mut self, expr: &Expr) -> Ident {
        if let Some(name) = self.held(expr, Holding::Value) {
            return name;
        }
        let machine = local("machine");
        let handle = |holding| self.held(expr, holding).filter(|_| expr.as_var().is_some());
        let value = match (handle(Holding::Process), handle(Holding::Store), handle(Holding::Label)) {
            (Some(term), ..) => quote!(&*#machine.term(#term)?),
            (_, Some(store), _) => quote!(#machine.store(#store)?),
            (.., Some(label)) => quote!(#machine.label(#label)),
            _ => {
                let owned = self.build(expr);
                quote!(&#owned)
            }
        };
        let name = self.name(value);
        // The same literal may have another type elsewhere.
        if matches!(expr, Expr::Var(_) | Expr::Rust(_)) {
            self.remember(expr, Holding::Value, &name);
        }
        name
    }

    /// An expression that makes the value of `expr`.
    pub fn build(&mut self, expr: &Expr) -> TokenStream {
        let multiset = self.multiset();
        match expr {
            Expr::Var(var) => {
                let (mut value, span) = (self.reference(expr), self.scope.variable(*var).span);
                value.set_span(value.span().located_at(span));
                let copy = quote_spanned!(blamed_on(span)=> ::core::clone::Clone::clone(#value));
                if self.checks_types { assumptions::owned(value, &copy, span) } else { copy }
            }
            Expr::Rust(code) => self.escape(*code, true),
            Expr::Bag { items, parts } => {
                let parts: Vec<_> = parts.iter().map(|part| self.build(part)).collect();
                // A part that only dereferences to a multiset would pass for one behind a reference.
                let typed = |part| {
                    if self.checks_types {
                        quote!(::core::convert::identity::<#multiset<_>>(#part))
                    } else {
                        part
                    }
                };
                let parts: Vec<_> = parts.into_iter().map(typed).collect();
                let sum = parts.into_iter().reduce(|sum, part| quote!(#multiset::sum(&#sum, &#part)));
                items.iter().fold(sum.unwrap_or_else(|| quote!(#multiset::new())), |sum, item| {
                    let item = self.build(item);
                    quote!(#multiset::with(&#sum, #item))
                })
            }
            Expr::App(Head::Variant(id), args) => {
                let fields = args.iter().zip(&self.context.signature.variant(*id).fields);
                let fields: Vec<_> = fields.map(|(arg, field)| self.field(arg, field)).collect();
                self.context.construct(*id, fields)
            }
            Expr::App(Head::Str(text), _) => {
                let text = &**text;
                quote!(__tss::Literal::make(#text))
            }
            Expr::App(head, args) => {
                let value =
                    built_in(self.scope, head, &args.iter().map(|arg| self.build(arg)).collect::<Vec<_>>());
                self.fitting(&value, head).unwrap_or(value)
            }
        }
    }

    /// `value` with a check that its type can hold `head`, if that is an integer that needs one.
    fn fitting(&self, value: &TokenStream, head: &Head) -> Option<TokenStream> {
        let (Head::Int(literal), true) = (head, self.checks_types) else { return None };
        assumptions::fitting(value.clone(), *literal, self.scope.span_of_integer(*literal)?)
    }

    pub fn field(&mut self, arg: &Expr, field: &Field) -> TokenStream {
        let value = self.build(arg);
        match field {
            Field { sort: Sort::Process, .. } => self.shared(&value),
            Field { boxed: true, .. } => quote!(__tss::Box::new(#value)),
            _ => value,
        }
    }

    pub fn shared(&self, term: &TokenStream) -> TokenStream {
        let (runtime, ty) = (self.context.runtime, self.context.term);
        quote!(<#runtime::Sub<#ty> as ::core::convert::From<#ty>>::from(#term))
    }

    fn multiset(&self) -> TokenStream {
        let runtime = self.context.runtime;
        quote!(#runtime::Multiset)
    }

    /// The user's code, which sees the variables that it reads and nothing else of the rule.
    pub fn escape(&mut self, id: EscapeId, has_its_sort: bool) -> TokenStream {
        let escape = self.scope.escape(id);
        if escape.is_body_of_call() {
            let (call, or_quit) = (self.reference(&Expr::Var(escape.reads[0].var)), self.or_quit());
            return quote!(__tss::body(#call) #or_quit);
        }
        // Code that a proof has read needs the same care as code that it took for the same as other code.
        let read_at =
            self.context.verdicts.confirmations.variables.get(&escape.meaning).filter(|_| self.is_relied_on);
        let is_twin = read_at.is_some() || self.is_relied_on && self.context.reliance.has_twin(escape);
        let mut code = if is_twin { assumptions::of_twin(escape) } else { TokenStream::new() };
        for (at, read) in escape.reads.iter().enumerate() {
            let (name, value) = (&read.ident, self.reference(&Expr::Var(read.var)));
            let sort = &self.scope.variable(read.var).sort;
            if let Some(types) = read_at.filter(|_| self.checks_types) {
                code.extend(assumptions::has_type(&value, &self.context.exact_type(&types[at]), name.span()));
            } else if is_twin && self.checks_types && *sort != Sort::Unknown {
                code.extend(assumptions::has_type(&value, &self.context.rust_type(sort), name.span()));
            } else if is_twin && !self.checks_types {
                // Which method a call picks depends on how much of the type is known by then.
                code.extend(self.type_statement(&value, sort));
            }
            code.extend(quote!(let #name = #value; let _ = #name;));
        }
        code.extend(if is_twin { escape.code.as_parsed() } else { escape.code.block.stream() });
        let mut block = Group::new(Delimiter::Brace, code);
        block.set_span(blamed_on(escape.code.block.span()));
        let ty = self.context.rust_type(if has_its_sort { &escape.sort } else { &Sort::Unknown });
        // An editor takes any token whose span covers the cursor for the one at the cursor.
        quote_spanned!(blamed_on(escape.code.block.span_open())=> __tss::escape::<#ty>(move || #block))
    }

    pub fn match_value(&mut self, pattern: &Expr, value: &Ident) {
        match pattern {
            _ if self.is_unbound(pattern) => self.remember(pattern, Holding::Value, value),
            Expr::App(Head::Variant(id), args) => {
                let fields = self.destructure(*id, value, |_| true);
                args.iter()
                    .zip(fields.into_iter().flatten())
                    .for_each(|(arg, field)| self.match_value(arg, &field));
            }
            Expr::App(Head::Str(text), _) => {
                let text = &**text;
                self.require(quote!(__tss::Literal::is(#value, #text)));
            }
            Expr::App(head, args) => {
                self.emit(
                    self.fitting(&quote!(*#value), head)
                        .map(|check| quote!(let _ = #check;))
                        .unwrap_or_default(),
                );
                let parts: Vec<_> = args.iter().map(|_| self.fresh()).collect();
                let shape =
                    built_in(self.scope, head, &parts.iter().map(|part| quote!(#part)).collect::<Vec<_>>());
                if *head == Head::Tuple {
                    self.emit(quote!(let #shape = #value;))
                } else {
                    self.require_match(shape, quote!(#value))
                }
                args.iter().zip(&parts).for_each(|(arg, part)| self.match_value(arg, part));
            }
            Expr::Bag { items, parts } => {
                let (multiset, value) = (self.multiset(), self.argument(value, pattern));
                let value = self.name(quote!(::core::convert::identity::<&#multiset<_>>(#value)));
                self.choosing_copies(parts, |body| body.match_bag(items, parts, &value));
            }
            Expr::Var(_) | Expr::Rust(_) => {
                let expected = self.reference(pattern);
                let expected = self.argument(&expected, pattern);
                if self.checks_types {
                    self.emit(assumptions::is_eq(value, self.span_of(pattern)));
                }
                self.require(quote!(__tss::same(#value, #expected)));
            }
        }
    }

    /// Goes on if `value` has this constructor, with a reference to each field that is `wanted`.
    pub fn destructure(
        &mut self,
        id: VariantId,
        value: &Ident,
        wanted: impl Fn(&Field) -> bool,
    ) -> Vec<Option<Ident>> {
        let signature = self.context.signature;
        let variant = signature.variant(id);
        let names: Vec<_> = variant.fields.iter().map(|field| wanted(field).then(|| self.fresh())).collect();
        let shape = self.context.construct(
            id,
            names.iter().map(|name| name.as_ref().map_or_else(|| quote!(_), |name| quote!(#name))),
        );
        if signature.enums[variant.owner.0].variants.len() == 1 {
            self.emit(quote!(let #shape = #value;))
        } else {
            self.require_match(shape, quote!(#value))
        }
        let opened = |(name, field): (Option<Ident>, &Field)| {
            name.map(|name| {
                if field.boxed || field.sort == Sort::Process { self.name(quote!(&**#name)) } else { name }
            })
        };
        names.into_iter().zip(&variant.fields).map(opened).collect()
    }

    /// The patterns with those that are already known first, since they need no search.
    pub fn known_first<'e>(&self, patterns: &'e [Expr]) -> Vec<&'e Expr> {
        let mut ordered: Vec<_> = patterns.iter().collect();
        ordered.sort_by_key(|pattern| !self.is_known(pattern));
        ordered
    }

    fn match_bag(&mut self, items: &[Expr], parts: &[Expr], value: &Ident) {
        let (multiset, mut rest) = (self.multiset(), value.clone());
        for item in self.known_first(items) {
            let element = self.element(item, &rest);
            let smaller = self.unwrap(quote!(#multiset::without(#rest, #element)));
            self.count_ways(quote!(__tss::copies(#rest, #element)));
            rest = self.name(quote!(&#smaller));
        }
        let mut parts = self.known_first(parts);
        let last = parts.pop();
        for part in parts {
            rest = if self.is_known(part) {
                let value = self.reference(part);
                let part = self.argument(&value, part);
                let smaller = self.unwrap(quote!(#multiset::checked_sub(#rest, #part)));
                self.count_ways(quote!(__tss::selections(#rest, &#smaller)));
                self.name(quote!(&#smaller))
            } else {
                let or_quit = self.or_quit();
                let division = self.each(quote!(__tss::divisions(#rest) #or_quit));
                let taken = self.name(quote!(&#division.0));
                self.match_value(part, &taken);
                self.count_ways(quote!(__tss::selections(#rest, #taken)));
                self.name(quote!(&#division.1))
            };
        }
        match last {
            Some(part) => self.match_value(part, &rest),
            None => self.require(quote!(#multiset::is_empty(#rest))),
        }
    }

    /// The value of a known pattern, or else each element of `collection` that matches it.
    fn element(&mut self, pattern: &Expr, collection: &Ident) -> TokenStream {
        if self.is_known(pattern) {
            let element = self.reference(pattern);
            return self.argument(&element, pattern);
        }
        let element = self.each(quote!(__tss::Collection::items(#collection)));
        self.match_value(pattern, &element);
        quote!(#element)
    }

    pub fn member(&mut self, pattern: &Expr, source: &Expr) {
        let (value, span) = (self.reference(source), blamed_on(self.span_of(source)));
        let value = respan(quote!(#value), span);
        let call = quote_spanned!(span=> #value.as_multiset_or_set_or_list());
        let collection = self.name(quote!({ use __tss::Collection as _; #call }));
        if self.checks_types {
            self.emit(assumptions::holds(value, &quote!(__tss::type_of(#collection)), span));
        }
        for sort in self.scope.elements_of(source).filter(|sort| sort.has_integer()) {
            let item = self.fresh();
            let statement = self.type_statement(&item, sort);
            self.emit(quote_spanned!(span=> if false { for #item in __tss::Collection::items(#collection) { #statement } }));
        }
        let is_test = self.is_known(pattern);
        let element = self.element(pattern, &collection);
        if is_test {
            self.require(quote_spanned!(span=> __tss::Collection::has(#collection, #element)));
        } else {
            self.count_ways(quote!(__tss::Collection::ways(#collection, #element)));
        }
    }
}

/// A constructor of Rust's own, as an expression or a pattern.
fn built_in(scope: &Scope, head: &Head, args: &[TokenStream]) -> TokenStream {
    match head {
        Head::None => quote!(::core::option::Option::None),
        Head::Some => quote!(::core::option::Option::Some(#(#args)*)),
        Head::Bool(value) => quote!(#value),
        Head::Char(value) => quote!(#value),
        Head::Int(value) => {
            // Only at the user's token does the compiler refuse a literal that would wrap around.
            let mut digits = Literal::u128_unsuffixed(value.unsigned_abs());
            let span = scope.span_of_integer(*value).unwrap_or(digits.span());
            digits.set_span(span);
            if *value < 0 { quote_spanned!(span=> -#digits) } else { digits.into_token_stream() }
        }
        Head::Tuple | Head::Variant(_) | Head::Str(_) => quote!((#(#args,)*)),
    }
}
