//! Normal forms by the axiom schema.
//!
//! Bottom up, the arguments of an operator are normalised before it is expanded, so that equal
//! behaviour is shared early. That fails where an argument runs for ever although the whole does not,
//! so it takes turns with expanding from the top down. Both end in the same normal form.

use super::NormalForm;
use super::symbolic::{Node, Summand, Symbolic};
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::base::stack::{IS_BOUNDED, check_depth};
use crate::process::Process;
use crate::rules::{Machine, Proc};
use rustc_hash::FxHashMap;

/// The most subterms and summands that one attempt may make.
const MAX_WORK: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq)]
enum Order {
    BottomUp,
    TopDown,
}

/// One use of the schema: a term, its summands, and those with their targets normalised.
pub struct Expansion {
    pub term: Proc,
    pub summands: Vec<Summand>,
    pub substituted: Vec<Summand>,
    pub form: Proc,
}

pub struct Normalised<P: Process> {
    pub algebra: Symbolic<P>,
    pub form: Proc,
    /// Empty unless asked for.
    pub expansions: Vec<Expansion>,
}

pub fn normalize<P: Process>(term: &P) -> Result<NormalForm<P>> {
    let Normalised { algebra, form, .. } = run(term, MAX_WORK, false)?;
    NormalForm::new(&algebra, form)
}

pub fn run<P: Process>(term: &P, limit: usize, records: bool) -> Result<Normalised<P>> {
    let either_way = |term: &P, limit| match attempt(term, Order::BottomUp, limit, records) {
        Err(first) if first.kind() != ErrorKind::Unsupported => attempt(term, Order::TopDown, limit, records),
        other => other,
    };
    let result = either_way(term, limit / 16).or_else(|error| match error.kind() {
        // The proved laws may regroup a term into one that expands in linear time.
        ErrorKind::Limit if !records => either_way(&term.simplify(), limit),
        ErrorKind::Limit => either_way(term, limit),
        _ => Err(error),
    });
    result.map_err(|error| {
        let advice = match error.kind() {
            ErrorKind::Unsupported => {
                "; `simplify` works for any language, and so does `compare`, given sample stores if need be"
            }
            ErrorKind::InfiniteBehaviour => "; `compare` decides bisimilarity for processes that loop",
            ErrorKind::Limit => ", and its behaviour may be infinite; `simplify` and `explore` need less",
            _ => "",
        };
        error.within(&format!("`{}` cannot be normalised: ", brief(term)), advice)
    })
}

enum Task {
    Visit(Proc),
    /// Its arguments are done.
    Expand(Proc),
    /// The first has the normal form of the second.
    Alias(Proc, Proc),
    /// The targets of its summands are done.
    Close(Proc, Vec<Summand>),
}

fn attempt<P: Process>(term: &P, order: Order, limit: usize, records: bool) -> Result<Normalised<P>> {
    let mut algebra = Symbolic::exact(limit)?;
    algebra.requires_gsos = true;
    let root = algebra.import(term.clone().into())?;
    // `None` while the term is being worked on.
    let mut forms: FxHashMap<Proc, Option<Proc>> = FxHashMap::default();
    let form_of =
        |forms: &FxHashMap<Proc, Option<Proc>>, term| forms.get(&term).copied().flatten().unwrap_or(term);
    let (mut tasks, mut expansions) = (vec![Task::Visit(root)], Vec::new());
    // Those of normal forms, which are printed by recursion.
    let mut heights = FxHashMap::<Proc, usize>::default();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(term) => match (algebra.node(term), forms.get(&term)) {
                (Node::Normal(_), _) | (_, Some(Some(_))) => {}
                (_, Some(None)) => {
                    let message = format!(
                        "its behaviour is infinite, as `{}` can come back to itself",
                        brief(algebra.term(term)?)
                    );
                    return Err(Error::new(ErrorKind::InfiniteBehaviour, message));
                }
                (Node::Apply { args, .. }, None) => {
                    forms.insert(term, None);
                    tasks.push(Task::Expand(term));
                    tasks.extend(
                        args.iter().rev().filter(|_| order == Order::BottomUp).map(|&arg| Task::Visit(arg)),
                    );
                }
            },
            Task::Expand(term) => {
                let over_forms = match algebra.node(term) {
                    Node::Apply { head, args } if order == Order::BottomUp => algebra
                        .apply(*head, &args.iter().map(|&arg| form_of(&forms, arg)).collect::<Vec<_>>())?,
                    _ => term,
                };
                if over_forms != term {
                    tasks.extend([Task::Alias(term, over_forms), Task::Visit(over_forms)]);
                    continue;
                }
                let summands = algebra.summands(term, &algebra.all_stores)?;
                let targets: Vec<_> = summands
                    .iter()
                    .rev()
                    .filter(|it| it.predicate.is_none())
                    .map(|it| Task::Visit(it.found.target))
                    .collect();
                tasks.push(Task::Close(term, summands));
                tasks.extend(targets);
            }
            Task::Alias(term, other) => _ = forms.insert(term, Some(form_of(&forms, other))),
            Task::Close(term, summands) => {
                let mut sum = summands.clone();
                sum.iter_mut()
                    .filter(|it| it.predicate.is_none())
                    .for_each(|it| it.found.target = form_of(&forms, it.found.target));
                let substituted = if records { sum.clone() } else { Vec::new() };
                algebra.merge(&mut sum, |summand| &mut summand.found.why);
                algebra.charge(0)?;
                let form = Proc(algebra.nodes.intern(Node::Normal(sum)));
                if let (true, Node::Normal(sum)) = (IS_BOUNDED, algebra.node(form)) {
                    let targets = sum.iter().filter_map(|it| heights.get(&it.found.target));
                    let height = targets.max().map_or(0, |height| height + 1);
                    check_depth(*heights.entry(form).or_insert(height))?;
                }
                algebra.examples.borrow_mut().entry(form).or_insert(term);
                forms.insert(term, Some(form));
                expansions.extend(records.then_some(Expansion { term, summands, substituted, form }));
            }
        }
    }
    Ok(Normalised { form: form_of(&forms, root), algebra, expansions })
}
