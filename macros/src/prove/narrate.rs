//! A checked proof as text. It follows the proof once more, to show the statements that the proof only implies.

use super::checker::{
    Attempt, Calculus, Change, Citation, Halt, Inference, Link, Matching, Move, Proof, Reason, Recalled,
    Refutation, Rewrite, Source, Split, Witness, World, lemma_goal, operands, regrouping, rewritten, shows,
};
use super::logic::{Atom, Fact, Goal, Level, Symbol};
use super::namer::Namer;
use super::report::SIDES;
use super::schedule::{Origin, Record, Scheduler};
use crate::diagnostics::counted;
use crate::language::{Expr, VariantId};
use std::fmt::Write;
use std::rc::Rc;

/// Past this many bytes the rest of a proof is left out, as it is kept in the program.
const MAX_LENGTH: usize = 1 << 18;

/// Something that the checker has accepted, by its number.
#[derive(Clone, Copy, PartialEq)]
pub enum Proved {
    Theorem(usize),
    Exclusion(usize),
}

/// Its proof, and those of the lemmas for it that nobody stated or that were proved together with it.
pub fn proof(scheduler: &Scheduler, wanted: Proved) -> String {
    let (mut text, mut cited, mut next) = (String::new(), vec![wanted], 0);
    while let Some(&proved) = cited.get(next) {
        let is_shown = match (proved, wanted) {
            _ if next == 0 => true,
            // A law that `comm_form` gives may be stated too.
            (Proved::Theorem(at), Proved::Theorem(own)) => {
                let record = &scheduler.records[at];
                !record.is_stated
                    || record.name == scheduler.records[own].name
                        && matches!(*record.proof, Proof::Together(_))
            }
            (Proved::Exclusion(at), Proved::Exclusion(own))
                if Rc::ptr_eq(&scheduler.origins[at].group, &scheduler.origins[own].group) =>
            {
                true
            }
            (Proved::Exclusion(at), _) => !scheduler.origins[at].is_stated,
            (Proved::Theorem(_), _) => false,
        };
        if is_shown && next > 0 {
            text += &format!("\n{}, a lemma:\n", name(scheduler, proved));
        }
        text += &match proved {
            _ if !is_shown => String::new(),
            Proved::Theorem(at) => narrate(scheduler, &scheduler.records[at], &mut cited),
            Proved::Exclusion(at) => Narrator::new(scheduler, &mut cited).induction(at),
        };
        next += 1;
    }
    text
}

fn name(scheduler: &Scheduler, proved: Proved) -> String {
    match proved {
        Proved::Theorem(at) => format!("law {}", scheduler.records[at].name),
        Proved::Exclusion(at) if scheduler.origins[at].is_stated => {
            format!("invariant {}", scheduler.origins[at].title.name())
        }
        Proved::Exclusion(at) => format!("invariant {}", at + 1),
    }
}

const CUT_SHORT: &str = "(the rest was checked too, but is too long to keep)\n";

/// Adds what the proof uses to `cited`.
fn narrate(scheduler: &Scheduler, Record { goals, proof, .. }: &Record, cited: &mut Vec<Proved>) -> String {
    let (theory, proof, goals) = (scheduler.prover.theory(), &**proof, &**goals);
    let mut narrator = Narrator::new(scheduler, cited);
    let mut text = String::new();
    let told = match (proof, goals) {
        (Proof::Link(link), [goal]) => {
            let mut namer = Namer::new(theory, &goal.variables, &goal.subject);
            narrator.link(&mut text, &mut namer, &World::of(goal), &goal.sides, link, 0)
        }
        (Proof::Together(matchings), _) => {
            narrator.hypotheses = goals.to_vec();
            narrator.sections = vec![String::new(); goals.len()];
            matchings
                .iter()
                .enumerate()
                .try_for_each(|(number, matching)| narrator.matching(number, matching))
        }
        _ => Ok(()),
    };
    if matches!(proof, Proof::Link(Link::Lemma(_))) {
        text.clear();
    }
    let sections = [text].into_iter().chain(narrator.sections).filter(|it| !it.is_empty());
    let mut text = sections.collect::<Vec<_>>().join("\n");
    if told.is_err() {
        text += CUT_SHORT;
    }
    text
}

struct Narrator<'n, 'a> {
    calculus: Calculus<'a>,
    scheduler: &'n Scheduler<'a>,
    /// The names of the rules, by number.
    rules: Vec<String>,
    hypotheses: Vec<Goal>,
    /// The text for each hypothesis.
    sections: Vec<String>,
    cited: &'n mut Vec<Proved>,
    length: usize,
}

/// How a case came about.
#[derive(Clone, Default)]
struct History {
    rules: Vec<usize>,
    splits: Vec<String>,
    recalled: Vec<String>,
}

impl<'n, 'a> Narrator<'n, 'a> {
    fn new(scheduler: &'n Scheduler<'a>, cited: &'n mut Vec<Proved>) -> Self {
        let calculus = scheduler.prover.checker.calculus(u64::MAX);
        let rules = calculus.theory.language.bodies().map(|body| body.name.to_string()).collect();
        Narrator {
            calculus,
            scheduler,
            rules,
            hypotheses: Vec::new(),
            sections: Vec::new(),
            cited,
            length: 0,
        }
    }

    /// The proof of the exclusion with this number.
    fn induction(&mut self, number: usize) -> String {
        let Origin { group, member, proof, .. } = &self.scheduler.origins[number];
        let exclusion = &group[*member].exclusion;
        let namer = Namer::new(self.calculus.theory, &exclusion.variables, &exclusion.subject);
        let method = namer.clone().measure(&group[*member]).map(|it| format!(", by induction on {it}"));
        let mut out = format!(
            "there is no counterexample{}. It would have: {}\n",
            method.unwrap_or_default(),
            namer.clone().facts(&exclusion.facts)
        );
        let duty = Duty::Member { own: number, first: number - member };
        let told = self
            .calculus
            .least(group, *member, &[])
            .and_then(|worlds| self.cases(&mut out, &namer, worlds, proof, duty));
        if out.lines().count() == 1 {
            out += "  in no case can the equations be solved\n";
        }
        out + if told.is_err() { CUT_SHORT } else { "" }
    }

    fn note(&mut self, proved: Proved) -> String {
        self.cited.extend((!self.cited.contains(&proved)).then_some(proved));
        name(self.scheduler, proved)
    }

    fn line(&mut self, out: &mut String, depth: usize, text: &str) -> Result<(), Halt> {
        let _ = writeln!(out, "{}{text}", "  ".repeat(depth));
        self.length += text.len() + 2 * depth;
        if self.length > MAX_LENGTH { Err(Halt::Size) } else { Ok(()) }
    }

    fn rule_names(&self, rules: &[usize]) -> String {
        let names: Vec<_> = rules.iter().map(|&rule| &*self.rules[rule]).collect();
        if names.is_empty() { "assumption".into() } else { names.join(", ") }
    }

    fn matching(&mut self, number: usize, matching: &Matching) -> Result<(), Halt> {
        let (theory, goal, mut out) = (self.calculus.theory, self.hypotheses[number].clone(), String::new());
        let namer = Namer::new(theory, &goal.variables, &goal.subject);
        let level = match goal.level {
            Level::Strong => "",
            Level::Rooted => ", rooted branching",
            Level::Branching => ", branching",
        };
        let statement = namer.clone().inference(&goal.conditions, |namer| namer.equation(&goal.sides));
        self.line(&mut out, 0, &format!("goal {}{level}: {statement}", number + 1))?;
        let duties = theory.observations().into_iter().flat_map(|symbol| [(symbol, 0), (symbol, 1)]);
        let told = duties.zip(matching).try_for_each(|((symbol, side), refutation)| {
            let worlds = self.calculus.unanswered(&goal, symbol, side)?;
            let duty = Duty::Answer { symbol, side, subject: goal.subject.len() };
            self.cases(&mut out, &namer, worlds, refutation, duty)
        });
        if out.lines().count() == 1 {
            out += "  no rule gives either side a step or a predicate\n";
        }
        self.sections[number] = out;
        told
    }

    /// Tells how each case is closed.
    fn cases(
        &mut self,
        out: &mut String,
        namer: &Namer,
        worlds: Vec<World>,
        refutation: &Refutation,
        duty: Duty,
    ) -> Result<(), Halt> {
        let mut open: Vec<_> = worlds.into_iter().map(|world| (world, History::default())).collect();
        for inference in refutation {
            let Some((world, mut history)) = open.pop() else { break };
            let mut namer = namer.clone();
            namer.variables = world.variables.clone();
            match inference {
                Inference::Split(Split::Unfold(at)) => {
                    for (rule, case) in self.calculus.unfold(&world, *at)? {
                        let mut history = history.clone();
                        history.rules.extend(rule);
                        open.push((case, history));
                    }
                }
                Inference::Split(split) => {
                    history.splits.extend(self.topic(&mut namer, &world, split)?);
                    if let Split::Recall(recall) = split {
                        let name = match (recall.of, duty) {
                            (Recalled::Proved(at), _) => self.note(Proved::Exclusion(at)),
                            (Recalled::Hypothesis { number, .. }, Duty::Member { own, first })
                                if first + number != own =>
                            {
                                format!("the hypothesis of {}", self.note(Proved::Exclusion(first + number)))
                            }
                            _ => "the induction hypothesis".into(),
                        };
                        history.recalled.extend((!history.recalled.contains(&name)).then_some(name));
                    }
                    let cases = self.calculus.split(&world, split)?;
                    if cases.is_empty() && !history.recalled.is_empty() {
                        self.heading(out, &mut namer, &world, &history, duty)?;
                        self.line(out, 2, "impossible")?;
                    }
                    open.extend(cases.into_iter().map(|case| (case, history.clone())));
                }
                _ => self.case(out, &mut namer, &world, &history, inference, duty)?,
            }
        }
        Ok(())
    }

    /// What a split is on.
    fn topic(&mut self, namer: &mut Namer, world: &World, split: &Split) -> Result<Option<String>, Halt> {
        Ok(match split {
            Split::Cases(var) => Some(namer.show(&Expr::Var(*var))),
            Split::Compare(_, [a, b]) => Some(format!("{} against {}", namer.show(a), namer.show(b))),
            Split::Decide(place) => {
                let Attempt { variables, query } =
                    self.calculus.reach(world, place)?.statement(place.fact)?;
                namer.variables = variables;
                Some(format!("whether {}", namer.query(&query)))
            }
            Split::Unfold(_) | Split::Define(_) | Split::Recall(_) => None,
        })
    }

    /// What a case assumes, and how it came about.
    fn heading(
        &mut self,
        out: &mut String,
        namer: &mut Namer,
        world: &World,
        history: &History,
        duty: Duty,
    ) -> Result<(), Halt> {
        let rules = self.rule_names(&history.rules);
        let text = if let Duty::Answer { symbol, side, subject } = duty {
            let conclusion = Atom::new(symbol, &world.notes[..world.notes.len() - subject]);
            format!(
                "{} by {rules}: {}",
                SIDES[side],
                namer.inference(&world.facts, |namer| namer.atom(&conclusion))
            )
        } else {
            let term = world.induction.term.as_ref().map(|term| format!(", for {}", namer.show(term)));
            format!("by {rules}{}: {}", term.unwrap_or_default(), namer.facts(&world.facts))
        };
        self.line(out, 1, &text)?;
        if !history.splits.is_empty() {
            self.line(out, 2, &format!("one case of a split on {}", history.splits.join("; ")))?;
        }
        if !history.recalled.is_empty() {
            self.line(out, 2, &format!("using {}", history.recalled.join(", ")))?;
        }
        Ok(())
    }

    fn case(
        &mut self,
        out: &mut String,
        namer: &mut Namer,
        world: &World,
        history: &History,
        closing: &Inference,
        duty: Duty,
    ) -> Result<(), Halt> {
        self.heading(out, namer, world, history, duty)?;
        let Inference::Contradict { denial, witness } = closing else {
            return self.line(out, 2, "impossible, by arithmetic");
        };
        let (denied, start) = (&world.facts[*denial], world.denied(*denial)?);
        let (rules, end) = self.follow(world, start, witness)?;
        let rules = self.rule_names(&rules);
        let (Duty::Answer { side, .. }, true) = (duty, denied.relates()) else {
            let denied = namer.fact(denied);
            return self.line(out, 2, &format!("impossible: {denied} fails, by {rules}"));
        };
        let atoms = denied.as_denial().into_iter().flat_map(|query| &query.facts).filter_map(Fact::as_atom);
        let answer =
            match atoms.filter(|atom| matches!(atom.symbol, Symbol::Step | Symbol::Predicate(_))).count() {
                0 => "stays as it is, since the step is silent".into(),
                1 => format!("answers by {rules}"),
                steps => format!("answers after {} by {rules}", counted(steps - 1, "silent step")),
            };
        self.line(out, 2, &format!("{} {answer}", SIDES[1 - side]))?;
        for (fact, reason) in end.query.facts.iter().zip(&witness.reasons) {
            if let (Fact::Related(a, b), Reason::Linked(link)) = (fact, reason) {
                self.link(out, namer, world, &[a.clone(), b.clone()], link, 2)?;
            }
        }
        Ok(())
    }

    /// The rules that a witness uses, and what is left of its query.
    fn follow(
        &mut self,
        world: &World,
        mut attempt: Attempt,
        witness: &Witness,
    ) -> Result<(Vec<usize>, Attempt), Halt> {
        let mut rules = Vec::new();
        for step in &witness.moves {
            if let (Move::Rule { fact, clause }, _) = step {
                let clauses = attempt.query.facts[*fact]
                    .as_atom()
                    .and_then(|it| self.calculus.theory.clauses(it.symbol));
                rules.extend(clauses.and_then(|all| all[*clause].rule));
            }
            attempt = self.calculus.follow(world, attempt, std::slice::from_ref(step))?;
        }
        Ok((rules, attempt))
    }

    fn cite(&mut self, citation: Citation) -> (String, Goal) {
        match citation.source {
            Source::Hypothesis(at) => (format!("goal {}", at + 1), self.hypotheses[at].clone()),
            Source::Theorem(at) => {
                (self.note(Proved::Theorem(at)), self.scheduler.prover.checker.theorems()[at].goal().clone())
            }
        }
    }

    /// Notes the laws that make an operator associative and commutative.
    fn cite_about(&mut self, operator: VariantId) {
        for (at, theorem) in self.scheduler.prover.checker.theorems().iter().enumerate() {
            if regrouping(operator).iter().any(|pair| shows(theorem.goal(), pair)) {
                self.note(Proved::Theorem(at));
            }
        }
    }

    fn link(
        &mut self,
        out: &mut String,
        namer: &mut Namer,
        world: &World,
        pair: &[Expr; 2],
        link: &Link,
        depth: usize,
    ) -> Result<(), Halt> {
        match link {
            Link::Same => self.line(out, depth, &format!("both are {}", namer.show(&pair[0]))),
            Link::Instance { of, .. } => {
                let (name, goal) = self.cite(*of);
                let conditions = if goal.conditions.is_empty() { "" } else { ", whose conditions hold" };
                self.line(out, depth, &format!("{} by {name}{conditions}", namer.equation(pair)))
            }
            Link::Inside(links) => {
                self.line(out, depth, &format!("{} by its arguments", namer.equation(pair)))?;
                let [Some((operator, these)), Some((_, those))] = pair.each_ref().map(Expr::as_variant)
                else {
                    return Ok(());
                };
                let arguments = self.calculus.theory.language.signature.variant(operator).arguments();
                for (at, link) in arguments.zip(links).filter(|(_, link)| !matches!(link, Link::Same)) {
                    self.link(out, namer, world, &[these[at].clone(), those[at].clone()], link, depth + 1)?;
                }
                Ok(())
            }
            Link::Rewritten(rewrites, link) => {
                let mut pair = pair.clone();
                for (term, rewrites) in pair.iter_mut().zip(rewrites).filter(|(_, it)| !it.is_empty()) {
                    let (before, mut reasons) = (term.clone(), Vec::new());
                    for Rewrite { path, change } in rewrites {
                        *term = self.rewrite(term, path, change, &mut reasons);
                    }
                    if before != *term {
                        let equation = namer.equation(&[before, term.clone()]);
                        self.line(out, depth, &format!("{equation} by {}", reasons.join(", ")))?;
                    }
                }
                self.link(out, namer, world, &pair, link, depth)
            }
            Link::Lemma(lemma) => {
                self.hypotheses.push(lemma_goal(self.calculus.theory, world, pair, lemma)?);
                self.sections.push(String::new());
                self.line(
                    out,
                    depth,
                    &format!("{} by goal {}", namer.equation(pair), self.hypotheses.len()),
                )?;
                self.matching(self.hypotheses.len() - 1, &lemma.matching)
            }
        }
    }

    fn rewrite(&mut self, term: &Expr, path: &[usize], change: &Change, reasons: &mut Vec<String>) -> Expr {
        let (reason, changed) = match (path, change, term.as_variant()) {
            ([at, rest @ ..], _, Some((operator, args))) => {
                let mut args = args.to_vec();
                args[*at] = self.rewrite(&args[*at], rest, change, reasons);
                return Expr::apply(operator, args);
            }
            (_, Change::Regroup(order), Some((operator, _))) => {
                let (list, name) = (
                    operands(operator, term),
                    &self.calculus.theory.language.signature.variant(operator).name,
                );
                let laws =
                    if order.is_sorted() { "associativity" } else { "associativity and commutativity" };
                let nested =
                    order.iter().map(|&at| list[at].clone()).reduce(|a, b| Expr::apply(operator, [a, b]));
                self.cite_about(operator);
                (format!("{laws} of {name}"), nested)
            }
            (_, Change::By(citation), _) => {
                let (name, goal) = self.cite(*citation);
                (name, rewritten(term, &goal, citation.is_flipped))
            }
            _ => return term.clone(),
        };
        reasons.extend((!reasons.contains(&reason)).then_some(reason));
        changed.unwrap_or_else(|| term.clone())
    }
}

/// What some cases are to show.
#[derive(Clone, Copy)]
enum Duty {
    /// What one side of a goal has, the other answers. `subject` notes of a world are the subject of the goal.
    Answer { symbol: Symbol, side: usize, subject: usize },
    /// An exclusion holds. It has the number `own`, and the first of its group has the number `first`.
    Member { own: usize, first: usize },
}
