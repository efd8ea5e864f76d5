//! Instances built from a failed proof.
//!
//! The derived rule that found no answer says which steps the law's variables must have. Unfolding
//! the rules backwards finds terms that have them. This only suggests instances; the game judges them.

use crate::language::{Expr, Sort, Var};
use crate::prove::budget::Within;
use crate::prove::kernel::{Eliminate, Fact, Leads, Prover, Query, Stuck, World};

const MAX_TEMPLATES: usize = 4;

/// Values for the variables of a law and a store to try, with holes still to fill.
pub struct Template {
    /// The sort of `Var(i)`.
    pub holes: Vec<Sort>,
    pub values: Vec<Expr>,
    pub store: Option<Expr>,
}

pub fn from_failure(prover: &mut Prover, stuck: &Stuck) -> Vec<Template> {
    let mut worlds = Vec::new();
    // What was found before the budget ran out is still of use.
    let _ = realise(prover, &stuck.world, &mut worlds);
    worlds.push(stuck.world.clone());
    let template = |world: &World| {
        let (store, values) = stuck.instance(world);
        let mut vars: Vec<Var> = values.iter().chain([store]).flat_map(Expr::vars).collect();
        vars.sort();
        vars.dedup();
        let holes: Vec<_> =
            vars.iter().enumerate().map(|(index, &var)| (var, Expr::Var(Var(index)))).collect();
        Template {
            holes: vars.iter().map(|&var| prover.sort(var).clone()).collect(),
            values: values.iter().map(|value| value.substitute(&holes)).collect(),
            store: Some(store.substitute(&holes)),
        }
    };
    worlds.iter().map(template).collect()
}

/// Best-first search for worlds in which no formula is merely assumed.
fn realise(prover: &mut Prover, start: &World, found: &mut Vec<World>) -> Within<()> {
    let signature = &prover.language.signature;
    let assumed = |world: &World| -> Vec<Var> {
        let sources = world
            .facts
            .iter()
            .filter_map(|fact| if let Fact::Formula(it) = fact { it.source().as_var() } else { None });
        sources.collect()
    };
    let mut open = vec![(0, 0, start.clone())];
    while let Some(best) =
        (0..open.len()).min_by_key(|&at| open[at].0).filter(|_| found.len() < MAX_TEMPLATES)
    {
        let (_, operators, world) = open.remove(best);
        if prover.is_impossible(&world, &mut Leads::default())? {
            continue;
        }
        let Some(&var) = assumed(&world).first() else {
            found.push(world);
            continue;
        };
        for &operator in signature.operators() {
            let fields = signature.variant(operator).fields.iter();
            let args: Vec<_> = fields.map(|field| Expr::Var(prover.fresh("v", field.sort.clone()))).collect();
            let mut narrowed: Query = world.clone();
            narrowed.facts.push(Fact::Equal(Expr::Var(var), Expr::apply(operator, args)));
            for world in prover.unfold(narrowed, Eliminate::All)? {
                open.push((operators + 3 * assumed(&world).len(), operators + 1, world));
            }
        }
    }
    Ok(())
}
