//! Chooses what is on a page: the runs, and then the states around them, nearest first, for as long as there is room.

use super::atlas::{self, Atlas};
use super::texts::{MAX_TEXT, Texts};
use crate::base::error::{Error, ErrorKind, Result};
use crate::cli::changes::{leaves, proof_of};
use crate::cli::exhibit::Exhibit;
use crate::cli::output::spinner;
use crate::explore::Lts;
use crate::language::Language;
use crate::process::{Process, predicates_of};
use crate::rules::Derivation;
use crate::rules::step::{Curried, Step};
use crate::saved::format::Ending;
use crate::saved::trace::Run;
use indicatif::HumanCount;
use rustc_hash::FxHashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What the page may take for each state that it may have. Proofs stop at two thirds of that.
const BYTES_PER_STATE: usize = 4096;
/// The same for the terms and stores behind it.
const MEMORY_PER_STATE: usize = 16 << 10;
/// The room is at least that for so many states.
const MIN_ROOM: usize = 2000;
/// What a step or a state adds to the page.
const ENTRY_BYTES: usize = 72;
const MAX_RUN: usize = 100_000;
const MAX_STEPS_OF_STATE: usize = 1000;
/// How many deadlocks say what holds them up.
const MAX_EXPLAINED: usize = 200;
/// How many texts that are too long may turn up around the runs. States that keep growing would take ever longer.
const MAX_CUTS: usize = 200;

/// Where the steps on a page come from.
#[derive(Clone, Copy)]
pub enum Graph<'a, P: Process> {
    Rules,
    /// The rules, with every state simplified.
    ModuloLaws,
    Minimal(&'a Lts<P>),
}

impl<P: Process> Graph<'_, P> {
    pub fn new(modulo_laws: bool) -> Self {
        if modulo_laws { Graph::ModuloLaws } else { Graph::Rules }
    }
}

/// The numbers of a term and a store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    term: u32,
    store: u32,
}

struct Survey<P: Process> {
    texts: Texts<P>,
    max_states: usize,
    /// For each state on the page.
    keys: Vec<Key>,
    states: FxHashMap<Key, u32>,
    /// By its source, its target and its action, the place of a step.
    steps: FxHashMap<(u32, u32, Option<P::Label>), u32>,
    /// How many steps have no proof for want of room.
    unproved: usize,
    explained: usize,
}

pub fn survey<P: Process>(exhibit: &Exhibit<P>, graph: Graph<'_, P>, max_states: usize) -> Result<Atlas> {
    let info = P::Language::INFO;
    let atlas = Atlas {
        about: exhibit.about.clone(),
        has_store: info.has_store,
        has_label: info.has_label,
        ..Atlas::default()
    };
    let (keys, states, steps) = Default::default();
    let mut survey =
        Survey { texts: Texts::new(atlas), max_states, keys, states, steps, unproved: 0, explained: 0 };
    if let Graph::Minimal(lts) = graph {
        survey.add_minimal(lts)?;
        return Ok(survey.finish());
    }
    let simplifies =
        matches!(graph, Graph::ModuloLaws) || exhibit.runs.iter().any(|run| run.trace.modulo_laws);
    let ends: Vec<_> = exhibit.runs.iter().map(|run| survey.add_run(run, exhibit, simplifies)).collect();
    // The command has not looked at all these states, so a rule that panics in one is no reason to fail.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    ends.into_iter().for_each(|state| survey.unfold(state, simplifies));
    let (mut next, cuts, bar) =
        (0, survey.texts.cuts, spinner("{human_pos} states on the page; `--html-states` sets the limit"));
    while next < survey.keys.len() && survey.has_room() && survey.texts.cuts - cuts < MAX_CUTS {
        survey.unfold(next as u32, simplifies);
        bar.set_position(survey.keys.len() as u64);
        next += 1;
    }
    std::panic::set_hook(hook);
    survey.texts.atlas.notes.extend(simplifies.then(|| "States are simplified by the proved laws.".into()));
    Ok(survey.finish())
}

impl<P: Process> Survey<P> {
    fn room(&self, per_state: usize) -> usize {
        self.max_states.max(MIN_ROOM).saturating_mul(per_state)
    }

    fn is_within(&self, thirds: usize) -> bool {
        self.texts.bytes < self.room(BYTES_PER_STATE) / 3 * thirds
            && self.texts.space.meter.held() < self.room(MEMORY_PER_STATE) / 3 * thirds
    }

    fn has_room(&self) -> bool {
        self.keys.len() <= self.max_states && self.is_within(3)
    }

    fn add_state(&mut self, term: &P, store: &P::Store) -> u32 {
        let state = atlas::State {
            term: self.texts.term(term),
            store: self.texts.store(store),
            ..Default::default()
        };
        self.keys.push(self.key(term, store));
        self.texts.atlas.states.push(state);
        self.texts.bytes += ENTRY_BYTES;
        self.keys.len() as u32 - 1
    }

    fn key(&self, term: &P, store: &P::Store) -> Key {
        Key { term: self.texts.term_number(term), store: self.texts.space.store_id(store) }
    }

    fn state(&mut self, term: &P, store: &P::Store) -> u32 {
        let key = self.key(term, store);
        self.states.get(&key).copied().unwrap_or_else(|| {
            let state = self.add_state(term, store);
            *self.states.entry(key).or_insert(state)
        })
    }

    /// `prove` gives its derivation, and is called only for a new step for whose proof there is room.
    fn step(
        &mut self,
        [from, to]: [u32; 2],
        action: Option<&P::Label>,
        prove: impl FnOnce() -> Option<Derivation<P>>,
    ) -> u32 {
        let key = (from, to, action.cloned());
        if let Some(&known) = self.steps.get(&key) {
            return known;
        }
        let has_room = self.is_within(2);
        let derivation = has_room.then(prove).flatten();
        let texts = &mut self.texts;
        let step = atlas::Step {
            from,
            to,
            action: action.map(|it| texts.text(P::display_label(it))),
            changes: texts.changes([from, to].map(|state| self.keys[state as usize].store)),
            moves: texts
                .atlas
                .moves
                .place(derivation.as_ref().map(leaves).unwrap_or_default(), &mut texts.bytes),
            proof: derivation.as_ref().and_then(|it| texts.proof(it)),
        };
        self.unproved +=
            usize::from(action.is_some() && step.proof.is_none() && (derivation.is_some() || !has_room));
        texts.bytes += ENTRY_BYTES;
        texts.atlas.steps.push(step);
        *self.steps.entry(key).or_insert(texts.atlas.steps.len() as u32 - 1)
    }

    /// Adds as much of the end of a run as fits, and gives its last state.
    fn add_run(
        &mut self,
        Run { name, trace, ending, .. }: &Run<P>,
        exhibit: &Exhibit<P>,
        simplifies: bool,
    ) -> u32 {
        let (sources, share): (Vec<_>, _) = (trace.sources().collect(), self.max_states / exhibit.runs.len());
        let mut seen = rustc_hash::FxHashSet::default();
        let fits = |&at: &usize| {
            let (term, store) = (sources[at], &trace.steps()[at].label.before);
            // This also prints them, so that they count against the room.
            seen.insert([self.texts.term(term), self.texts.store(store)]);
            seen.len() <= share && self.is_within(2)
        };
        let skipped = trace.len() - (0..trace.len()).rev().take(MAX_RUN).take_while(fits).count();
        let store = skipped.checked_sub(1).map_or(trace.start().1, |last| &trace.steps()[last].label.after);
        let simple = (simplifies && !trace.modulo_laws).then(|| sources[skipped].simplify());
        let start = self.state(simple.as_ref().unwrap_or(sources[skipped]), store);
        let name = name.clone().unwrap_or_else(|| if exhibit.is_finding { "trace" } else { "start" }.into());
        let mut run = atlas::Run { name, start, skipped, steps: Vec::new(), times: Vec::new(), cycle: None };
        let mut here = start;
        for ((at, step), time) in trace.steps().iter().enumerate().zip(trace.times()).skip(skipped) {
            if *ending == Some(Ending::CycleAfter(at)) {
                run.cycle = Some(run.steps.len());
            }
            let from = self.state(sources[at], &step.label.before);
            run.steps.extend((from != here).then(|| self.step([here, from], None, || None)));
            here = self.state(&step.target, &step.label.after);
            run.steps.push(self.step([from, here], Some(&step.label.action), || prove(sources[at], step)));
            run.times.resize(if trace.is_timed() { run.steps.len() } else { 0 }, time);
        }
        let end = if trace.is_empty() { here } else { self.state(trace.end().0, trace.end().1) };
        run.steps.extend((end != here).then(|| self.step([here, end], None, || None)));
        run.times.resize(if trace.is_timed() { run.steps.len() } else { 0 }, trace.end_time());
        if skipped > 0 {
            let (count, name) = (HumanCount(skipped as u64), &run.name);
            self.texts.atlas.notes.push(format!("The first {count} steps of “{name}” are left out."));
        }
        self.texts.atlas.runs.push(run);
        end
    }

    fn values(&self, state: u32) -> (P, P::Store) {
        let (Key { term, store }, space) = (self.keys[state as usize], &self.texts.space);
        (P::clone(space.component(term)), space.store_by_number(store).clone())
    }

    /// Adds the steps of a state, or else why they cannot be found.
    fn unfold(&mut self, state: u32, simplifies: bool) {
        if self.texts.atlas.states[state as usize].whole {
            return;
        }
        let panicked = |_| Err(Error::new(ErrorKind::Unsupported, "Rust code in a rule panicked"));
        let result =
            catch_unwind(AssertUnwindSafe(|| self.add_steps(state, simplifies))).unwrap_or_else(panicked);
        if let Err(error) = result {
            self.texts.atlas.states[state as usize].error = Some(self.texts.text(error));
        }
    }

    fn add_steps(&mut self, state: u32, simplifies: bool) -> Result<()> {
        let (term, store) = self.values(state);
        let proofs = if self.is_within(2) { Some(term.derivations(&store)?) } else { None };
        let steps = match &proofs {
            Some(proofs) => proofs.iter().filter_map(Derivation::step).cloned().collect(),
            None => term.steps(&store)?,
        };
        let count = steps.len();
        for (at, Step { label, target }) in steps.into_iter().enumerate().take(MAX_STEPS_OF_STATE) {
            let to = self.state(&if simplifies { target.simplify() } else { target }, &label.after);
            self.step([state, to], Some(&label.action), || Some(proofs.as_ref()?[at].clone()));
        }
        self.describe(state, &predicates_of(&term, &store)?, count)
    }

    /// Notes the predicates of a state that has so many steps, of which the first are on the page.
    fn describe(&mut self, state: u32, predicates: &[P::Predicate], steps: usize) -> Result<()> {
        let mut obstacles = Vec::new();
        if steps == 0 && predicates.is_empty() && self.explained < MAX_EXPLAINED {
            let (term, store) = self.values(state);
            obstacles = term.obstacles(&store)?.into_iter().map(|it| self.texts.text(it)).collect();
            self.explained += 1;
        }
        let excess = || format!("it has {steps} steps, and a page takes {MAX_STEPS_OF_STATE} of one state");
        self.texts.atlas.states[state as usize].error =
            (steps > MAX_STEPS_OF_STATE).then(|| self.texts.text(excess()));
        let predicates = predicates.iter().map(|it| self.texts.text(it)).collect();
        let entry = &mut self.texts.atlas.states[state as usize];
        (entry.predicates, entry.obstacles, entry.whole) =
            (predicates, obstacles, steps <= MAX_STEPS_OF_STATE);
        Ok(())
    }

    /// Two states of a minimised system may show the same term, so they go by their numbers.
    fn add_minimal(&mut self, lts: &Lts<P>) -> Result<()> {
        let start = self.add_state(&lts.initial().term(), lts.initial().store());
        let (mut order, mut places) = (vec![lts.initial()], FxHashMap::from_iter([(0, start)]));
        for from in 0.. {
            let Some(&state) = order.get(from as usize).filter(|_| self.has_room()) else { break };
            let proofs = state.term().derivations(state.store())?;
            for transition in state.transitions().take(MAX_STEPS_OF_STATE) {
                let (target, action) = (transition.target, transition.action);
                let to = *places.entry(target.number()).or_insert_with(|| {
                    order.push(target);
                    self.add_state(&target.term(), target.store())
                });
                let label = Curried {
                    before: state.store().clone(),
                    action: action.clone(),
                    after: target.store().clone(),
                };
                self.step([from, to], Some(action), || {
                    proof_of(&proofs, &Step { label, target: target.term() }).cloned()
                });
            }
            self.describe(from, &state.predicates()?, state.transitions().len())?;
        }
        let (atlas, count) = (&mut self.texts.atlas, HumanCount(lts.state_count() as u64));
        atlas.runs.push(atlas::Run {
            name: "start".into(),
            start,
            skipped: 0,
            steps: Vec::new(),
            times: Vec::new(),
            cycle: None,
        });
        atlas.notes.push(format!(
            "This is the minimised system, of {count} states. Each shows one of the terms that it stands for, and a step \
             has a proof only if it leads from the one shown to the other."
        ));
        Ok(())
    }

    fn finish(self) -> Atlas {
        let cause = match () {
            () if !self.has_room() => " --html-states sets the limit.",
            () if self.texts.cuts >= MAX_CUTS => " The states grow too large to show.",
            () => " Each such state says why.",
        };
        let Texts { mut atlas, cuts, .. } = self.texts;
        let open = atlas.states.iter().filter(|state| !state.whole).count();
        let [all, unfolded, unproved] =
            [atlas.states.len(), open, self.unproved].map(|it| HumanCount(it as u64));
        atlas.notes.extend((open > 0).then(|| {
            format!(
                "Steps of {unfolded} of the {all} states on this page are left out, with all that lies beyond them, \
                 deadlocks too.{cause}"
            )
        }));
        atlas
            .notes
            .extend((self.unproved > 0).then(|| format!("The proofs of {unproved} steps are left out.")));
        atlas.notes.extend(
            (cuts > 0)
                .then(|| format!("Texts are cut after {MAX_TEXT} bytes, and search sees only that much.")),
        );
        atlas
    }
}

/// The proof of a step of a run.
fn prove<P: Process>(source: &P, step: &Step<P>) -> Option<Derivation<P>> {
    proof_of(&source.derivations(&step.label.before).ok()?, step).cloned()
}
