//! The invariants that languages often have, as guesses.

use crate::language::{Expr, Head, RelationId, Sort, Var};
use crate::prove::logic::{Atom, Clause, Exclusion, Fact, Query, Symbol, Variables, clash};
use crate::prove::search::Prover;
use std::rc::Rc;

/// Those that say the most come first.
pub fn guesses(prover: &Prover) -> Vec<Exclusion> {
    let theory = prover.theory();
    let mut guesser =
        Guesser { prover, rules: theory.clauses(Symbol::Step).unwrap_or_default(), found: Vec::new() };
    guesser.loop_exits();
    guesser.about_steps();
    guesser.about_predicates();
    (0..theory.language.signature.relations.len()).for_each(|id| guesser.about_relation(RelationId(id)));
    guesser.found
}

struct Guesser<'g, 'a> {
    prover: &'g Prover<'a>,
    rules: &'a [Clause],
    found: Vec<Exclusion>,
}

fn atom(symbol: Symbol, args: &[&Expr]) -> Fact {
    Fact::Atom(Atom::new(symbol, args.iter().copied().cloned().collect::<Vec<_>>()))
}

fn unless(vars: Vec<Var>, facts: Vec<Fact>) -> Fact {
    Fact::Not(Rc::new(Query::new(vars, facts)))
}

fn differ(a: &Expr, b: &Expr) -> Fact {
    unless(Vec::new(), vec![Fact::Equal(a.clone(), b.clone())])
}

fn fresh<const N: usize>(variables: &mut Variables, names: [&str; N], sort: &Sort) -> [Expr; N] {
    names.map(|name| Expr::Var(variables.fresh(name, sort.clone())))
}

impl Guesser<'_, '_> {
    /// The last fact is that the conclusion fails.
    fn add(&mut self, variables: &Variables, facts: Vec<Fact>) {
        let mut subject: Vec<_> = facts.iter().flat_map(Fact::free_vars).collect();
        subject.sort();
        subject.dedup();
        self.found.push(Exclusion {
            variables: variables.clone(),
            premises: facts.len() - 1,
            facts,
            subject,
        });
    }

    /// No step at all, a fixed target, an unchanged store and determinism, for each kind of label, and which labels exclude others.
    fn about_steps(&mut self) {
        let (signature, mut variables) = (&self.prover.theory().language.signature, Variables::default());
        let [x, x1, x2] = &fresh(&mut variables, ["x", "x1", "x2"], &Sort::Process);
        let [d, d1, d2] = &match &signature.store {
            Some(sort) => fresh(&mut variables, ["d", "d1", "d2"], sort),
            None => [(); 3].map(|()| Expr::constant(Head::Tuple)),
        };
        let any = variables.fresh("l", signature.label_sort());
        let mut labels =
            self.prover.calculus.constructors(&mut variables, any).unwrap_or_else(|| vec![Expr::Var(any)]);
        let mut closed: Vec<Expr> = Vec::new();
        for action in self.rules.iter().map(|rule| &rule.head[2]).filter(|action| action.vars().is_empty()) {
            closed.extend((!closed.contains(action)).then(|| action.clone()));
        }
        labels.extend(closed.iter().filter(|it| !labels.contains(it)).cloned().collect::<Vec<_>>());
        let fits = |a: &Expr, b: &Expr| !clash(std::slice::from_ref(a), std::slice::from_ref(b));
        for label in &labels {
            let (step, other) =
                (atom(Symbol::Step, &[x, d, label, d1, x1]), atom(Symbol::Step, &[x, d, label, d2, x2]));
            let rules: Vec<_> = self.rules.iter().filter(|rule| fits(&rule.head[2], label)).collect();
            // A label that no rule names, where rules name others, is likely to be unused.
            let names_label = |rule: &Clause| rule.head[2].as_var().is_none();
            if self.rules.iter().any(names_label) && !rules.iter().any(|rule| names_label(rule)) {
                self.add(&variables, vec![step.clone()]);
            }
            if let Some(target) = rules.iter().map(|rule| &rule.head[4]).find(|it| it.vars().is_empty()) {
                self.add(&variables, vec![step.clone(), differ(x1, target)]);
            }
            if signature.store.is_some() {
                self.add(&variables, vec![step.clone(), differ(d1, d)]);
                self.add(&variables, vec![step.clone(), other.clone(), differ(d1, d2)]);
            }
            self.add(&variables, vec![step.clone(), other, differ(x1, x2)]);
            let refused = rules.iter().flat_map(|rule| &rule.body.facts).filter_map(Fact::as_denial);
            let refused: Vec<_> = refused.flat_map(|it| &it.facts).filter_map(Fact::as_atom).collect();
            let is_refused =
                |urgent: &&Expr| refused.iter().any(|it| it.symbol == Symbol::Step && it.args[2] == **urgent);
            for urgent in closed.iter().filter(is_refused).filter(|urgent| !fits(urgent, label)) {
                self.add(&variables, vec![atom(Symbol::Step, &[x, d, urgent, d2, x2]), step.clone()]);
            }
        }
    }

    /// That a predicate does not look at the store, and that it leaves no step.
    fn about_predicates(&mut self) {
        let (theory, mut variables) = (self.prover.theory(), Variables::default());
        let signature = &theory.language.signature;
        let [x, x1] = &fresh(&mut variables, ["x", "x1"], &Sort::Process);
        let ([d, d1], [l]) = (
            &fresh(&mut variables, ["d", "d1"], &signature.store_sort()),
            &fresh(&mut variables, ["l"], &signature.label_sort()),
        );
        for predicate in theory.observations().into_iter().filter(|&symbol| symbol != Symbol::Step) {
            let holds = atom(predicate, &[x, d]);
            self.add(&variables, vec![holds.clone(), atom(Symbol::Step, &[x, d, l, d1, x1])]);
            if signature.store.is_some() {
                self.add(&variables, vec![holds, unless(Vec::new(), vec![atom(predicate, &[x, d1])])]);
            }
        }
    }

    /// That it has at most one output.
    fn about_relation(&mut self, id: RelationId) {
        let (relation, mut variables) =
            (self.prover.theory().language.signature.relation(id), Variables::default());
        let inputs: Vec<_> =
            relation.inputs.iter().flat_map(|sort| fresh(&mut variables, ["a"], sort)).collect();
        let outputs = fresh(&mut variables, ["v", "w"], &relation.output);
        let judgement = |output| atom(Symbol::Relation(id), &Vec::from_iter(inputs.iter().chain([output])));
        if relation.output != Sort::UNIT {
            self.add(
                &variables,
                vec![judgement(&outputs[0]), judgement(&outputs[1]), differ(&outputs[0], &outputs[1])],
            );
        }
    }

    /// That a loop ends in a store in which it would end at once, by a rule that leaves the store alone.
    fn loop_exits(&mut self) {
        let signature = &self.prover.theory().language.signature;
        let operator = |rule: &Clause| rule.head[0].as_variant().map(|(operator, _)| operator);
        let loops = |rule: &Clause| rule.rule.is_some_and(|number| self.prover.loops(number));
        let is_exit = |rule: &&Clause| {
            rule.head[1].as_var().is_some()
                && rule.head[1] == rule.head[3]
                && !rule.body.facts.is_empty()
                && !loops(rule)
                && self.rules.iter().any(|other| operator(other) == operator(rule) && loops(other))
        };
        for Clause { binders, head, body, .. } in self.rules.iter().filter(is_exit).collect::<Vec<_>>() {
            let mut variables = Variables::default();
            variables.extend(binders.clone());
            let sorts = [("d", signature.store_sort()), ("l", signature.label_sort()), ("t", Sort::Process)];
            let [before, action, target] = &sorts.map(|(name, sort)| Expr::Var(variables.fresh(name, sort)));
            let own = body.vars.iter().copied().filter(|&var| !head[..2].iter().any(|it| it.mentions(var)));
            let step = atom(Symbol::Step, &[&head[0], before, action, &head[3], target]);
            self.add(&variables, vec![step, unless(own.collect(), body.facts.clone())]);
        }
    }
}
