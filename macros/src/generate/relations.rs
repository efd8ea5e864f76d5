//! Relations: their rules, the premises about them, and the functions that users call.

use super::body::Body;
use super::{Context, data, docs, info, local, require_data};
use crate::curry::ClosedRule;
use crate::language::{Curried, Expr, Judgement, Notation, PredicateId, RelationId};
use crate::names::plain;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Visibility;

/// The type that stands for a relation.
fn marker(id: RelationId) -> Ident {
    format_ident!("__TssRelation{}", id.0)
}

/// `(a, (b, ()))`, as a type, a value or a pattern. Unlike a long tuple it is always `Ord` and `Hash`.
fn nested(parts: impl DoubleEndedIterator<Item = TokenStream>) -> TokenStream {
    parts.rev().fold(quote!(()), |rest, part| quote!((#part, #rest)))
}

fn ids(context: Context) -> impl Iterator<Item = RelationId> {
    (0..context.signature.relations.len()).map(RelationId)
}

fn input_names(count: usize) -> Vec<Ident> {
    (0..count).map(|at| Ident::new(&format!("input{at}"), Span::mixed_site())).collect()
}

/// The function of each relation, and the type of the same name for its proofs.
pub fn declarations(context: Context) -> TokenStream {
    let Context { signature, runtime, term, .. } = context;
    let declaration = |id: RelationId| {
        let declared = &signature.relation(id).declaration;
        let (name, attrs, marker, types) = (&declared.name, &declared.attrs, marker(id), &declared.inputs);
        let vis = if let Visibility::Inherited = declared.vis {
            &signature.enums[signature.term.0].item.vis
        } else {
            &declared.vis
        };
        let inputs = input_names(types.len());
        let input = nested(inputs.iter().map(|it| quote!(::core::clone::Clone::clone(#it))));
        let (parameters, list) = (quote!(#(#inputs: &#types),*), quote!(#runtime::__private::Vec));
        let call = |function: TokenStream| quote!(#runtime::__private::#function::<#term, #marker>(#input));
        let [outputs, proofs, refusals] = [quote!(outputs), quote!(proofs), quote!(refusals)].map(call);
        let (result, body, summary) = match &declared.output {
            Some(ty) => (
                quote!(#list<#ty>),
                outputs,
                format!("The outputs of the relation `{name}`, sorted and without duplicates."),
            ),
            None => (
                quote!(::core::primitive::bool),
                quote!(#outputs.map(|found| !found.is_empty())),
                format!("Whether the relation `{name}` holds."),
            ),
        };
        let (summary, rules) = (
            docs::unless_present(attrs, &summary),
            format!("\n\n# Rules\n{}", docs::relation_rules(context, id)),
        );
        let (about, allowed) = (
            format!("Why the relation [`{name}()`] holds, and why not."),
            quote!(#[allow(private_interfaces, clippy::too_many_arguments)]),
        );
        quote! {
            enum #marker {}

            #(#attrs)* #summary #[doc = #rules] #allowed
            #vis fn #name(#parameters) -> ::core::result::Result<#result, #runtime::Error> { #body }

            #[doc = #about]
            #[allow(non_camel_case_types)]
            #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
            #vis enum #name {}

            #allowed
            impl #name {
                /// A proof of each output, in the same order.
                pub fn proofs(#parameters) -> ::core::result::Result<#list<#runtime::ProofTree>, #runtime::Error> { #proofs }

                /// For each rule that gives nothing, the premise that fails.
                pub fn why_not(#parameters) -> ::core::result::Result<#list<#runtime::Refusal>, #runtime::Error> { #refusals }
            }
        }
    };
    ids(context).map(declaration).collect()
}

pub fn impls(context: Context) -> TokenStream {
    // Their premises always get whole answers about steps.
    ids(context).map(|id| implementation(Context { strata: None, ..context }, id)).collect()
}

fn implementation(context: Context, id: RelationId) -> TokenStream {
    let Context { language, signature, term, .. } = context;
    let (declared, marker, number) = (&signature.relation(id).declaration, marker(id), id.0);
    let [machine, question, input, output] = ["machine", "question", "input", "output"].map(local);
    let input_type = nested(declared.inputs.iter().map(|ty| quote!(#ty)));
    let output_type = declared.output.as_ref().map_or_else(|| quote!(()), |ty| quote!(#ty));
    let (mut functions, mut names, mut infos) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (global, closed)) in language.rules_of_relation(id).enumerate() {
        let (name, body) = (format_ident!("__tss_rule{global}"), body(context, index, global, closed));
        functions.push(quote! {
            fn #name(#machine: &__tss::Solver<'_, #term>, #question: &__tss::Question<#input_type, #output_type>) -> __tss::Result<()> {
                #body
                ::core::result::Result::Ok(())
            }
        });
        names.push(name);
        let (rule, notation) = (&closed.rule, Notation::new(signature, &closed.rule.scope));
        let patterns: Vec<_> = rule.conclusion.inputs.iter().map(|it| notation.expr(it)).collect();
        let stages = info::stages(
            notation,
            &[format!("inputs of the form ({})", patterns.join(", "))],
            &rule.premises,
            &closed.plan,
        );
        let name = plain(&rule.name);
        infos.push(quote!(__tss::RelationRule { name: #name, stages: &[#(#stages),*] }));
    }
    let (name, text, inputs) = (&declared.name, plain(&declared.name), input_names(declared.inputs.len()));
    let (pattern, kinds) = (
        nested(inputs.iter().map(|it| quote!(#it))),
        declared.inputs.iter().map(|ty| data::probe(&quote!(#ty))),
    );
    let (output_kind, has_output) = (data::probe(&output_type), declared.output.is_some());
    let bounds = declared.inputs.iter().chain(&declared.output).map(require_data);
    quote! {
        #(#functions)*

        // A relation that only rules use is not dead code.
        const _: () = { #(#bounds)* let _ = (#name, #name::proofs, #name::why_not); };

        impl __tss::Relation<#term> for #marker {
            type Input = #input_type;
            type Output = #output_type;
            const NUMBER: ::core::primitive::usize = #number;
            const RULES: &'static [__tss::RelationRule] = &[#(#infos),*];

            fn derive(#machine: &__tss::Solver<'_, #term>, #question: &__tss::Question<#input_type, #output_type>) -> __tss::Result<()> {
                #(#names(#machine, #question)?;)*
                ::core::result::Result::Ok(())
            }

            fn show(#input: &Self::Input, #output: ::core::option::Option<&Self::Output>) -> __tss::String {
                let #pattern = #input;
                let #output = #output.filter(|_| #has_output).map(|#output| (#output_kind).show(#output));
                __tss::judgement(#text, &[#(&(#kinds).show(#inputs)),*], #output)
            }
        }
    }
}

/// `index` is the rule's place in its relation, and `global` its number in the language.
fn body(
    context: Context,
    index: usize,
    global: usize,
    ClosedRule { rule, plan }: &ClosedRule<Judgement>,
) -> TokenStream {
    let [machine, question] = ["machine", "question"].map(local);
    let mut body = Body::new(context, &rule.scope);
    if let Some(title) = context.reliance.claim_on(global) {
        body.serve(title, &format!("rule `{}`", rule.name));
    }
    body.why = Some(body.name(quote!(__tss::Why::GIVEN)));
    let inputs: Vec<_> = plan.inputs.iter().map(|_| body.fresh()).collect();
    let pattern = nested(inputs.iter().map(|it| quote!(#it)));
    body.emit(quote!(let #pattern = &*#question.input;));
    plan.inputs.iter().zip(&inputs).for_each(|(pattern, input)| body.match_value(pattern, input));
    for (passed, stage) in (1_usize..).zip(&plan.stages) {
        body.emit(quote!(#machine.reach(#index, #question, #passed);));
        body.act(&stage.action, &[]);
    }
    let (output, marker) = (body.build(&rule.conclusion.output), marker(rule.conclusion.relation));
    let why = body.why.clone();
    body.emit(quote!(#machine.conclude::<#marker>(#question, #index, #output, #why)?;));
    body.finish()
}

impl Body<'_> {
    /// Goes on once for each output of a relation.
    pub fn relate(&mut self, judgement: &Judgement) {
        let (machine, marker, term) = (local("machine"), marker(judgement.relation), self.context.term);
        let input = nested(judgement.inputs.iter().map(|it| self.build(it)).collect::<Vec<_>>().into_iter());
        let output = if self.why.is_some() {
            let answer = self.each(quote!(#machine.relate::<#marker>(#input)?));
            self.join_ground(quote!(#answer.why));
            self.name(quote!(&*#answer.output))
        } else {
            let output = self.each(quote!(__tss::outputs::<#term, #marker>(#input).ok()?));
            self.name(quote!(&#output))
        };
        self.match_value(&judgement.output, &output);
    }

    /// A transition or a predicate as the premise of a relation or of an invariant, which have plain values.
    pub fn ask_plainly(&mut self, formula: &Curried) {
        let (machine, Context { runtime, term, .. }) = (local("machine"), self.context);
        let [source, store] = [formula.source(), formula.store()].map(|part| {
            let value = self.reference(part);
            self.argument(&value, part)
        });
        let process = quote!(<#term as #runtime::Process>);
        match (formula, self.why.is_some()) {
            (Curried::Holds { predicate: PredicateId(predicate), .. }, true) => {
                let why = self.unwrap(quote!(#machine.holds(#predicate, #source, #store)?));
                self.join_ground(quote!(#why));
            }
            (Curried::Holds { predicate: PredicateId(predicate), .. }, false) => {
                self.require(
                    quote!(#process::holds(#source, #process::predicates()[#predicate], #store).ok()?),
                );
            }
            (Curried::Step { label, target, .. }, has_machine) => {
                let step = if has_machine {
                    let found = self.each(quote!(#machine.steps(#source, #store)?));
                    self.join_ground(quote!(#found.1));
                    quote!(#found.0)
                } else {
                    self.each(quote!(#process::steps(#source, #store).ok()?)).into_token_stream()
                };
                let parts: [(&Expr, _); 3] = [
                    (&label.action, quote!(label.action)),
                    (&label.after, quote!(label.after)),
                    (target, quote!(target)),
                ];
                for (pattern, field) in parts {
                    let value = self.name(quote!(&#step.#field));
                    self.match_value(pattern, &value);
                }
            }
        }
    }

    /// Adds the ground of a premise to those so far.
    pub fn join_ground(&mut self, ground: TokenStream) {
        let (machine, why) = (local("machine"), self.why.clone());
        self.why = Some(self.unwrap(quote!(#machine.both(#why, #ground))));
    }
}
