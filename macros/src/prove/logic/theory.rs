//! A language as clauses, and its claims as goals.

use super::{
    Atom, Binder, Definition, Exclusion, Fact, FunctionId, Functions, Goal, Inhabited, Level, Primitive,
    Query, Symbol, Variables,
};
use crate::curry::Language;
use crate::language::{Condition, Curried, EscapeId, Expr, Head, Invariant, Law, Scope, Sort, Var};
use crate::prove::congruence::Congruence;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// For all values of its variables, which are numbered from 0, the body gives the atom with these arguments.
pub struct Clause {
    /// The number of the rule that it is. Those of a function and of `silent` have none.
    pub rule: Option<usize>,
    pub binders: Rc<[Rc<Binder>]>,
    pub head: Vec<Expr>,
    /// It binds the variables of the head too.
    pub body: Query,
    /// Some term in it repeats a variable.
    pub copies: bool,
}

impl Clause {
    pub fn new(rule: Option<usize>, binders: Rc<[Rc<Binder>]>, head: Vec<Expr>, mut body: Query) -> Clause {
        // A plan has variables of its own, of which the rule asks nothing.
        let facts = &body.facts;
        body.vars
            .retain(|&var| head.iter().any(|it| it.mentions(var)) || facts.iter().any(|it| it.mentions(var)));
        let copies = head.iter().any(Expr::repeats_a_variable)
            || facts.iter().any(|fact| fact.any(&mut Expr::repeats_a_variable));
        Clause { rule, binders, head, body, copies }
    }
}

pub struct Theory<'a> {
    pub language: &'a Language,
    pub congruence: &'a Congruence,
    pub functions: &'a Functions,
    pub inhabited: Inhabited,
    /// The rules, by what they conclude.
    rules: FxHashMap<Symbol, Vec<Clause>>,
}

impl<'a> Theory<'a> {
    pub fn new(language: &'a Language, congruence: &'a Congruence, functions: &'a Functions) -> Self {
        let of_terms = language.rules.iter().map(|it| symbol(&it.rule.conclusion));
        let of_relations =
            language.relation_rules.iter().map(|it| Symbol::Relation(it.rule.conclusion.relation));
        let mut rules = FxHashMap::<_, Vec<_>>::default();
        for (number, (symbol, body)) in of_terms.chain(of_relations).zip(language.bodies()).enumerate() {
            let mut translator = Translator::new(functions, body.scope);
            let head = body.concluded.iter().map(|part| translator.expr(part)).collect();
            body.premises.iter().for_each(|premise| translator.condition(&premise.condition));
            let clause = Clause::new(Some(number), translator.binders.into(), head, translator.query);
            rules.entry(symbol).or_default().push(clause);
        }
        for silent in &language.silent {
            let mut translator = Translator::new(functions, &silent.scope);
            let head = Atom::silent(translator.expr(&silent.pattern)).args.to_vec();
            let clause = Clause::new(None, translator.binders.into(), head, translator.query);
            rules.entry(Symbol::Silent).or_default().push(clause);
        }
        Theory { language, congruence, functions, inhabited: Inhabited::new(language), rules }
    }

    /// All that defines a symbol, unless it is a function that has no clauses.
    pub fn clauses(&self, symbol: Symbol) -> Option<&[Clause]> {
        let Symbol::Function(id) = symbol else { return Some(self.rules.get(&symbol).map_or(&[], |it| it)) };
        if let Definition::Clauses { clauses, .. } = &self.functions[id].definition {
            Some(clauses)
        } else {
            None
        }
    }

    /// The clauses that might give an atom, each with its place among those of its symbol.
    pub fn candidates<'t>(&'t self, atom: &Atom) -> Vec<(usize, &'t Clause)> {
        let clauses = self.clauses(atom.symbol).unwrap_or_default().iter().enumerate();
        clauses.filter(|(_, clause)| !clash(&clause.head, &atom.args)).collect()
    }

    pub fn as_primitive(&self, symbol: Symbol) -> Option<Primitive> {
        let Symbol::Function(id) = symbol else { return None };
        if let Definition::Primitive(primitive) = self.functions[id].definition {
            Some(primitive)
        } else {
            None
        }
    }

    pub fn primitive(&self, wanted: Primitive) -> Option<Symbol> {
        self.functions.ids().map(Symbol::Function).find(|&it| self.as_primitive(it) == Some(wanted))
    }

    /// The result of a primitive on literals.
    pub fn evaluate(&self, call: &Atom) -> Option<Expr> {
        let primitive = self.as_primitive(call.symbol)?;
        let number = |arg: &Expr| if let Expr::App(Head::Int(value), _) = arg { Some(*value) } else { None };
        primitive.evaluate(&call.inputs().iter().map(number).collect::<Option<Vec<_>>>()?)
    }

    /// What bisimilar terms must agree on: each predicate that some rule concludes, and steps.
    pub fn observations(&self) -> Vec<Symbol> {
        let predicates = (0..self.language.signature.predicates.len()).map(crate::language::PredicateId);
        predicates
            .map(Symbol::Predicate)
            .chain([Symbol::Step])
            .filter(|it| self.rules.contains_key(it))
            .collect()
    }

    /// The functions that the rules which a law can reach, and the law itself, can come to.
    pub fn functions_reached(&self, law: &Law) -> Vec<FunctionId> {
        let silent = self.language.silent.iter().filter(|_| law.branching).map(|silent| &silent.scope);
        self.functions_in(&self.language.rules_reached(law), [&law.scope].into_iter().chain(silent))
    }

    pub fn functions_behind(&self, invariant: &Invariant) -> Vec<FunctionId> {
        self.functions_in(&self.language.rules_behind(invariant), [&invariant.scope].into_iter())
    }

    fn functions_in<'s>(
        &'s self,
        rules: &[usize],
        others: impl Iterator<Item = &'s Scope>,
    ) -> Vec<FunctionId> {
        let bodies = self.language.bodies().enumerate().filter(|(number, _)| rules.contains(number));
        let scopes = bodies.map(|(_, body)| body.scope).chain(others);
        self.functions
            .reached(&scopes.flat_map(|scope| self.functions.of_scope(scope)).collect::<Vec<_>>(), |_| true)
    }

    /// The clause of the rule with this number, which is about terms.
    pub fn clause_of(&self, rule: usize) -> Option<&Clause> {
        let symbol = symbol(&self.language.rules.get(rule)?.rule.conclusion);
        self.clauses(symbol)?.iter().find(|clause| clause.rule == Some(rule))
    }

    pub fn goal(&self, law: &Law) -> Goal {
        let mut translator = Translator::new(self.functions, &law.scope);
        let sides = [&law.left, &law.right].map(|side| translator.expr(side));
        law.conditions.iter().for_each(|premise| translator.condition(&premise.condition));
        let mut variables = Variables::default();
        variables.extend(translator.binders.into());
        let subject = (0..law.scope.variables.len()).map(Var).collect();
        let level = if law.branching { Level::Rooted } else { Level::Strong };
        Goal { variables, sides, conditions: translator.query.facts, level, waits: 0, subject }
    }

    pub fn exclusion(&self, invariant: &Invariant) -> Exclusion {
        let mut translator = Translator::new(self.functions, &invariant.scope);
        invariant.premises.iter().for_each(|premise| translator.condition(&premise.condition));
        let premises = translator.query.facts.len();
        invariant.failure().iter().for_each(|premise| translator.condition(&premise.condition));
        let mut variables = Variables::default();
        variables.extend(translator.binders.into());
        Exclusion { variables, facts: translator.query.facts, premises, subject: invariant.quantified() }
    }
}

/// Whether the two lists have different constructors at one place, so that no values make them equal.
pub fn clash(these: &[Expr], those: &[Expr]) -> bool {
    // An index loop, because the prover lives here and runs unoptimised.
    let mut at = 0;
    while at < these.len() && at < those.len() {
        if let (Expr::App(head, args), Expr::App(other, its)) = (&these[at], &those[at])
            && (head != other || clash(args, its))
        {
            return true;
        }
        at += 1;
    }
    false
}

fn symbol(formula: &Curried) -> Symbol {
    formula.predicate().map_or(Symbol::Step, Symbol::Predicate)
}

/// Turns the conditions of one rule or law into facts. Its variables keep their numbers.
struct Translator<'t> {
    functions: &'t Functions,
    scope: &'t Scope,
    binders: Vec<Rc<Binder>>,
    query: Query,
}

impl<'t> Translator<'t> {
    fn new(functions: &'t Functions, scope: &'t Scope) -> Self {
        let binders: Vec<_> =
            scope.variables.iter().map(|it| Binder::new(&it.name, it.sort.clone())).collect();
        Translator {
            functions,
            scope,
            query: Query::new((0..binders.len()).map(Var).collect(), Vec::new()),
            binders,
        }
    }

    fn expr(&mut self, expr: &Expr) -> Expr {
        expr.replace(&mut |expr| {
            let Expr::Rust(id) = expr else { return None };
            let result = self.variable(Binder::new("v", self.scope.escape(*id).sort.clone()));
            self.call(*id, None, result.clone());
            Some(result)
        })
    }

    fn variable(&mut self, binder: Rc<Binder>) -> Expr {
        self.query.vars.push(Var(self.binders.len()));
        self.binders.push(binder);
        Expr::Var(Var(self.binders.len() - 1))
    }

    fn call(&mut self, id: EscapeId, item: Option<Expr>, result: Expr) {
        let escape = self.scope.escape(id);
        let function = self.functions.of_escapes[&(escape.meaning.clone(), item.is_some())];
        let args: Vec<_> =
            escape.reads.iter().map(|read| Expr::Var(read.var)).chain(item).chain([result]).collect();
        self.query.facts.push(Fact::Atom(Atom::new(Symbol::Function(function), args)));
    }

    fn atom(&mut self, symbol: Symbol, parts: Vec<&Expr>) -> Fact {
        Fact::Atom(Atom::new(symbol, parts.into_iter().map(|part| self.expr(part)).collect::<Vec<_>>()))
    }

    fn condition(&mut self, condition: &Condition<Curried>) {
        let truth = Expr::constant(Head::Bool(true));
        let fact = match condition {
            Condition::Formula(formula) => self.atom(symbol(formula), formula.parts()),
            Condition::Judgement(judgement) => {
                self.atom(Symbol::Relation(judgement.relation), judgement.parts())
            }
            Condition::Equal(a, b) => Fact::Equal(self.expr(a), self.expr(b)),
            Condition::Member(item, bag) => {
                // A set or a list is read as a multiset with the same elements. Not every multiset is one,
                // so there the rest is never given a value of the prover's choosing.
                let sort = match bag {
                    Expr::Var(var) => self.scope.variable(*var).sort.clone(),
                    Expr::Rust(code) => self.scope.escape(*code).sort.clone(),
                    _ => Sort::Bag(Sort::Unknown.into()),
                };
                let is_rest_of_list = !matches!(sort, Sort::Bag(_));
                let sort = if is_rest_of_list { Sort::Unknown } else { sort };
                let rest = self.variable(Rc::new(Binder { name: "rest".into(), sort, is_rest_of_list }));
                Fact::Equal(self.expr(bag), Expr::bag(vec![self.expr(item)], vec![rest]))
            }
            Condition::If(code) => return self.call(*code, None, truth),
            Condition::Let(pattern, code) => Fact::Equal(self.expr(pattern), self.expr(&Expr::Rust(*code))),
            Condition::For(pattern, code) => {
                let item = self.expr(pattern);
                return self.call(*code, Some(item), truth);
            }
            Condition::Not { denied, filter, locals } => {
                self.query.vars.retain(|var| !locals.contains(var));
                let outer = std::mem::replace(&mut self.query, Query::new(locals.clone(), Vec::new()));
                self.condition(denied);
                filter.iter().for_each(|code| self.condition(&Condition::If(*code)));
                Fact::Not(Rc::new(std::mem::replace(&mut self.query, outer)))
            }
        };
        self.query.facts.push(fact);
    }
}
