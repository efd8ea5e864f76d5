//! Formulas, premises and rules.

use super::expr::{Context, Sorter};
use super::hygiene::Spellings;
use super::{escape, meaning};
use crate::diagnostics::{Diagnostics, did_you_mean};
use crate::language::{
    Condition, Expr, PredicateId, Premise, RelationId, Rule, Scope, Signature, Sort, State, Var, Written,
};
use crate::names::plain;
use crate::parse::syntax::{self, ExprKind, Formula, PremiseKind};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

/// The conclusion is a formula or a judgement.
pub fn check(
    context: &Context,
    rule: &syntax::Rule,
    errors: &mut Diagnostics,
) -> Option<Rule<Written, Condition<Written>>> {
    let spellings = Spellings::of_rule(&rule.conclusion, &rule.premises);
    let ((conclusion, mut premises), mut scope) = context.infer(errors, |sorter| {
        let conclusion = sorter.formula(&rule.conclusion);
        (conclusion, sorter.premises(&rule.premises, &spellings))
    })?;
    settle_scopes(context.signature, &mut scope, &mut premises, Some(&conclusion), &[]);
    spellings.are_consistent(context, &scope, errors).then(|| Rule {
        docs: rule.docs.clone(),
        name: rule.name.clone(),
        scope,
        premises,
        conclusion,
    })
}

impl Sorter<'_> {
    pub fn premises(&mut self, premises: &[syntax::Premise], spellings: &Spellings) -> Vec<Premise<Written>> {
        let is_open = |collection: &syntax::Expr| has_open_type(collection, premises, spellings);
        premises.iter().map(|premise| self.premise(premise, &is_open)).collect()
    }

    fn premise(
        &mut self,
        premise: &syntax::Premise,
        is_open: &dyn Fn(&syntax::Expr) -> bool,
    ) -> Premise<Written> {
        let not = |denied, filter| Condition::Not { denied: Box::new(denied), filter, locals: Vec::new() };
        let condition = match &premise.kind {
            PremiseKind::Positive(formula) => self.formula(formula),
            PremiseKind::Negative(formula, filter) => {
                let denied = self.formula(formula);
                not(denied, filter.as_ref().map(|block| self.escape(block, Sort::Bool)))
            }
            PremiseKind::Equal(a, b) => self.equal(a, b),
            PremiseKind::Unequal(a, b) => not(self.equal(a, b), None),
            PremiseKind::In(item, bag) => self.member(item, bag, is_open(bag)),
            PremiseKind::NotIn(item, bag) => not(self.member(item, bag, is_open(bag)), None),
            PremiseKind::If(block) => Condition::If(self.escape(block, Sort::Bool)),
            PremiseKind::Let(pattern, block) | PremiseKind::For(pattern, block) => {
                let sort = self.guess(pattern);
                let (pattern, escape) = (self.lower(pattern, &sort), self.escape(block, sort));
                match premise.kind {
                    PremiseKind::Let(..) => Condition::Let(pattern, escape),
                    _ => Condition::For(pattern, escape),
                }
            }
        };
        Premise { span: premise.span, condition }
    }

    fn equal(&mut self, a: &syntax::Expr, b: &syntax::Expr) -> Condition<Written> {
        let left = self.guess(a);
        let sort = left.merge(&self.guess(b)).unwrap_or(left);
        Condition::Equal(self.lower(a, &sort), self.lower(b, &sort))
    }

    /// A collection whose type nothing else settles, which `is_open` says, is a multiset.
    fn member(&mut self, item: &syntax::Expr, bag: &syntax::Expr, is_open: bool) -> Condition<Written> {
        let (whole, by_item) = (self.guess(bag), Sort::Bag(self.guess(item).into()));
        let is_whole = matches!(bag.kind, ExprKind::Name(_) | ExprKind::Rust(_));
        if is_whole && !is_open && matches!(whole, Sort::Opaque(_) | Sort::Unknown) {
            let element =
                self.context.signature.element_of(&whole).cloned().unwrap_or_else(|| by_item.part(0));
            let (item, collection) = (self.lower(item, &element), self.lower(bag, &whole));
            self.scope.elements.push((collection.clone(), element));
            return Condition::Member(item, collection);
        }
        let sort =
            whole.merge(&by_item).unwrap_or(if matches!(whole, Sort::Bag(_)) { whole } else { by_item });
        Condition::Member(self.lower(item, &sort.part(0)), self.lower(bag, &sort))
    }

    fn formula(&mut self, formula: &Formula) -> Condition<Written> {
        let signature = self.context.signature;
        match formula {
            Formula::Holds { name, args, output } => {
                match signature.relations.iter().position(|it| plain(&it.declaration.name) == plain(name)) {
                    Some(index) => {
                        Condition::Judgement(self.judgement(RelationId(index), name, args, output.as_ref()))
                    }
                    None => Condition::Formula(self.predicate(name, args, output.is_some())),
                }
            }
            Formula::Step { from, arrow, action, to } => {
                let from = self.state(from);
                let action = match (action, &signature.label) {
                    (Some(action), Some(sort)) => Some(self.lower(action, sort)),
                    (None, None) => None,
                    (None, Some(_)) => {
                        let message =
                            "this arrow has no label, but the language has a `type Label`; write `-[l]->`";
                        Some(self.fail_once("-->", *arrow, message.into()))
                    }
                    (Some(action), None) => {
                        let message = "this arrow has a label, but the language has none; \
                                       add `type Label = …;` or write `-->`";
                        Some(self.undeclared("-->", action.span, message.into()))
                    }
                };
                let to = match to {
                    Some(to) => self.state(to),
                    None => State {
                        term: self.wildcard(*arrow, Sort::Process),
                        store: signature.store.clone().map(|sort| self.wildcard(*arrow, sort)),
                    },
                };
                Condition::Formula(Written::Step { from, action, to })
            }
        }
    }

    fn predicate(&mut self, name: &Ident, args: &[syntax::Expr], has_output: bool) -> Written {
        let signature = self.context.signature;
        let found = signature.predicates.iter().position(|it| plain(&it.name) == plain(name));
        let state = if found.is_some() {
            if has_output {
                self.fail(
                    name.span(),
                    format!("the predicate `{name}` has no output; only a `relation` can have one"),
                );
            }
            self.state_of(args, name.span())
        } else {
            let relations = signature.relations.iter().map(|it| &it.declaration.name);
            let names = signature.predicates.iter().map(|it| &it.name).chain(relations);
            let mut hint = did_you_mean(&plain(name), names.map(Ident::to_string));
            let is_relation = has_output || args.len() > 1 + usize::from(signature.store.is_some());
            let (kind, rest) = if is_relation { ("relation", "(…)") } else { ("predicate", "") };
            if signature.variants.iter().any(|variant| variant.name == *name) {
                hint = "; a term alone is no formula, so an arrow may be missing".into();
            } else if hint.is_empty() {
                hint = format!("; declare it with `{kind} {name}{rest};`, or put Rust in `if {{ … }}`");
            }
            self.ignore(args);
            State {
                term: self.undeclared(&plain(name), name.span(), format!("unknown {kind} `{name}`{hint}")),
                store: None,
            }
        };
        Written::Holds { predicate: PredicateId(found.unwrap_or_default()), state }
    }

    fn state(&mut self, state: &syntax::Expr) -> State {
        match &state.kind {
            ExprKind::Tuple(parts) => self.state_of(parts, state.span),
            _ => self.state_of(std::slice::from_ref(state), state.span),
        }
    }

    fn state_of(&mut self, parts: &[syntax::Expr], span: Span) -> State {
        let sort = &self.context.signature.store;
        let term = parts.first().map(|term| self.lower(term, &Sort::Process));
        let store = match (parts, sort) {
            ([_], None) => None,
            ([_, store], Some(sort)) => Some(self.lower(store, sort)),
            ([_], Some(_)) => {
                let message =
                    "the store is missing: this language has a `type Store`, so a state is `(term, store)`";
                Some(self.fail_once("()", span, message.into()))
            }
            ([_, store], None) => {
                let message = "this state has a store, but the language has none; add `type Store = …;`";
                Some(self.undeclared("()", store.span, message.into()))
            }
            (_, Some(_)) => Some(self.fail(span, "a state is a pair `(term, store)`")),
            (_, None) => Some(self.fail(span, "a state is one term")),
        };
        State { term: term.unwrap_or_else(|| self.wildcard(span, Sort::Process)), store }
    }
}

/// Whether a collection is a variable that stands only after `in`, so that nothing else can tell its type.
fn has_open_type(collection: &syntax::Expr, premises: &[syntax::Premise], spellings: &Spellings) -> bool {
    let ExprKind::Name(name) = &collection.kind else { return false };
    let is_use = |premise: &&syntax::Premise| {
        let (PremiseKind::In(_, other) | PremiseKind::NotIn(_, other)) = &premise.kind else { return false };
        matches!(&other.kind, ExprKind::Name(other) if plain(other) == plain(name))
    };
    premises.iter().filter(is_use).count() == spellings.count(name)
}

/// The expressions of a formula: those of its source state, and the rest.
fn parts_around(formula: &Written) -> (Vec<Expr>, Vec<Expr>) {
    let parts = |state: &State| [state.term.clone()].into_iter().chain(state.store.clone());
    match formula {
        Written::Step { from, action, to } => {
            (parts(from).collect(), action.clone().into_iter().chain(parts(to)).collect())
        }
        Written::Holds { state, .. } => (parts(state).collect(), Vec::new()),
    }
}

fn formula_parts(formula: &Written) -> Vec<Expr> {
    <[_; 2]>::from(parts_around(formula)).concat()
}

/// Decides which names an escape binds itself, what each escape means, and which variables belong to
/// one negative premise. The rest of a rule is its `conclusion`, and the rest of a law its `sides`.
pub fn settle_scopes(
    signature: &Signature,
    scope: &mut Scope,
    premises: &mut [Premise<Written>],
    conclusion: Option<&Condition<Written>>,
    sides: &[Expr],
) {
    let mut hidden = vec![Vec::new(); scope.escapes.len()];
    for (index, premise) in premises.iter().enumerate() {
        let (Condition::Let(pattern, id) | Condition::For(pattern, id)) = &premise.condition else {
            continue;
        };
        let mut given = match conclusion {
            Some(Condition::Formula(formula)) => parts_around(formula).0,
            Some(Condition::Judgement(judgement)) => judgement.inputs.clone(),
            _ => Vec::new(),
        };
        for (_, other) in premises.iter().enumerate().filter(|(at, _)| *at != index) {
            match &other.condition {
                Condition::Formula(formula) => given.extend(parts_around(formula).1),
                Condition::Judgement(judgement) => given.push(judgement.output.clone()),
                Condition::Let(bound, _) | Condition::For(bound, _) => given.push(bound.clone()),
                _ => {}
            }
        }
        if binds_names(scope.escape(*id).code.block.stream()) {
            hidden[id.0] = pattern.vars();
            hidden[id.0].retain(|&var| !given.iter().any(|part| part.mentions(var)));
        }
    }
    hidden.iter().enumerate().for_each(|(index, hidden)| escape::resolve(scope, index, hidden));
    meaning::complete(
        signature,
        scope,
        &premises.iter().map(|it| &it.condition).chain(conclusion).collect::<Vec<_>>(),
        sides,
    );
    let outside =
        &[&conclusion.map(|it| it.parts_by(&formula_parts)).unwrap_or_default()[..], sides].concat();
    let needs = |parts: &[Expr]| parts.iter().flat_map(|part| scope.needs(part)).collect::<Vec<Var>>();
    let mut uses: Vec<_> =
        premises.iter().map(|premise| needs(&premise.condition.parts_by(&formula_parts))).collect();
    uses.push(needs(outside));
    for (index, premise) in premises.iter_mut().enumerate() {
        let Condition::Not { denied, locals, .. } = &mut premise.condition else { continue };
        for &var in &uses[index] {
            let only_here =
                uses.iter().enumerate().all(|(other, vars)| other == index || !vars.contains(&var));
            // `!=` is a condition on values: only its wildcards mean "for none".
            let quantified = !matches!(**denied, Condition::Equal(..)) || scope.variable(var).name == "_";
            if only_here && quantified && !locals.contains(&var) {
                locals.push(var);
            }
        }
    }
}

/// Whether the code may bind a name of its own. The walk of an escape cannot see that inside a macro
/// call, yet in `for v in { list![set.iter().filter(|v| …)] }` the inner `v` is the closure's.
fn binds_names(code: TokenStream) -> bool {
    code.into_iter().any(|token| match token {
        TokenTree::Group(group) => binds_names(group.stream()),
        TokenTree::Ident(word) => word == "let" || word == "for" || word == "match",
        TokenTree::Punct(punct) => punct.as_char() == '|',
        TokenTree::Literal(_) => false,
    })
}
