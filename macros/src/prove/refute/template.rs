//! Instances built from a failed proof.
//!
//! The derived rule that found no answer says which steps the law's variables must have. Unfolding
//! the rules backwards finds terms that have them. This only suggests instances; the game judges them.

use crate::language::{Expr, Head, Sort, Var};
use crate::prove::checker::{Halt, World};
use crate::prove::logic::{Fact, Symbol};
use crate::prove::search::{OpenCase, Prover, Stuck};

/// How many templates one starting point may give.
const MAX_TEMPLATES: usize = 3;

/// Values for the variables of a law and stores to try, with holes still to fill.
pub struct Template {
    /// The sort of `Var(i)`.
    pub holes: Vec<Sort>,
    pub values: Vec<Expr>,
    pub stores: Vec<Expr>,
}

pub fn from_failure(prover: &mut Prover, stuck: &Stuck) -> Vec<Template> {
    // The notes are the law's variables, and then a store for each goal on the way to the failure.
    let (store, values) = stuck.instance();
    let outer = World { notes: values.iter().chain([store]).cloned().collect(), ..stuck.world.clone() };
    let mut whole = outer.clone();
    for inner in std::iter::successors(stuck.inner.as_deref(), |it| it.inner.as_deref()) {
        let (store, values) = inner.instance();
        // The variables of a new goal are numbered on from those of the case that it served.
        if inner.world.variables.len() < whole.variables.len() {
            break;
        }
        whole.variables = inner.world.variables.clone();
        whole.notes.push(store.clone());
        whole.facts.extend(inner.world.facts.iter().cloned());
        whole.facts.extend(
            inner.subject.iter().zip(values).map(|(&var, value)| Fact::Equal(Expr::Var(var), value.clone())),
        );
    }
    templates(prover, stuck.inner.as_ref().map(|_| whole), outer, values.len())
}

pub fn from_open_case(prover: &mut Prover, open: &OpenCase) -> Vec<Template> {
    let subject = &open.member.exclusion.subject;
    let mut notes = vec![Expr::constant(Head::Tuple); subject.last().map_or(0, |last| last.0 + 1)];
    subject.iter().zip(&open.world.notes).for_each(|(var, value)| notes[var.0] = value.clone());
    let count = notes.len();
    templates(prover, None, World { notes, ..open.world.clone() }, count)
}

/// The first `count` notes of the worlds are the values of the claim's variables, and the rest are stores.
fn templates(prover: &mut Prover, whole: Option<World>, outer: World, count: usize) -> Vec<Template> {
    let (mut worlds, starts) = (Vec::new(), whole.into_iter().chain([outer.clone()]));
    let share = prover.calculus.budget.left / 2;
    for start in starts {
        let (known, effort) = (worlds.len(), prover.effort);
        prover.calculus.budget.left = share;
        // What was found before the budget ran out is still of use.
        let _ = realise(prover, start.clone(), &mut worlds);
        // Recursive functions can use it all up, and the game computes them anyway.
        if worlds.len() == known && effort.reads_code {
            (prover.calculus.budget.left, prover.effort.reads_code) = (share, false);
            let _ = realise(prover, start, &mut worlds);
            prover.effort = effort;
        }
    }
    worlds.push(outer);
    let signature = &prover.theory().language.signature;
    let template = |world: &World| {
        let mut vars: Vec<Var> = world.notes.iter().flat_map(Expr::vars).collect();
        vars.sort();
        vars.dedup();
        let holes: Vec<_> =
            vars.iter().enumerate().map(|(index, &var)| (var, Expr::Var(Var(index)))).collect();
        let mut notes: Vec<_> = world.notes.iter().map(|note| note.substitute(&holes)).collect();
        let stores = notes.split_off(count);
        let mut holes: Vec<_> = vars.iter().map(|&var| world.variables.sort(var).clone()).collect();
        // The result of a call may have no sort but that of the field that it stands in.
        for note in notes.iter().chain(&stores) {
            note.visit(&mut |part| {
                let Some((id, args)) = part.as_variant() else { return };
                for (arg, field) in args.iter().zip(&signature.variant(id).fields) {
                    arg.as_var().into_iter().for_each(|hole| holes[hole.0] = field.sort.clone());
                }
            });
        }
        Template { holes, values: notes, stores }
    };
    worlds.iter().map(template).collect()
}

/// Best-first search for worlds in which no formula is merely assumed.
fn realise(prover: &mut Prover, start: World, found: &mut Vec<World>) -> Result<(), Halt> {
    let signature = &prover.theory().language.signature;
    let assumed = |world: &World| -> Vec<Var> {
        let atoms = world.facts.iter().filter_map(Fact::as_atom);
        let formulas = atoms.filter(|it| matches!(it.symbol, Symbol::Step | Symbol::Predicate(_)));
        formulas.filter_map(|it| it.args[0].as_var()).collect()
    };
    let worlds = prover.calculus.with(start, Vec::new())?;
    let mut open: Vec<_> = prover.unfold_all(worlds)?.into_iter().map(|world| (0, 0, world)).collect();
    let enough = found.len() + MAX_TEMPLATES;
    while let Some(best) = (0..open.len()).min_by_key(|&at| open[at].0).filter(|_| found.len() < enough) {
        let (_, operators, world) = open.remove(best);
        if prover.is_impossible(&world)? {
            continue;
        }
        let Some(&var) = assumed(&world).first() else {
            found.push(world);
            continue;
        };
        for &operator in signature.operators() {
            let fields = signature.variant(operator).fields.iter();
            let mut narrowed = world.clone();
            let args: Vec<_> =
                fields.map(|field| Expr::Var(narrowed.variables.fresh("v", field.sort.clone()))).collect();
            let worlds = prover
                .calculus
                .with(narrowed, vec![Fact::Equal(Expr::Var(var), Expr::apply(operator, args))])?;
            for world in prover.unfold_all(worlds)? {
                open.push((operators + 3 * assumed(&world).len(), operators + 1, world));
            }
        }
    }
    Ok(())
}
