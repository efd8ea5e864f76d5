//! Parses the definitions that a text uses, each as the sort that it is used as, and finds the sorts of variables.
//!
//! A variable has the narrowest sort that all its uses accept: one that stands for an `Expr` and for an integer is an
//! integer, if an invisible constructor makes an `Expr` of one. Its arguments are parsed as that sort, which may
//! tell of further variables. The arguments of a variable that nothing uses are read as whatever they can be.

use super::condition::{Condition, ConditionParser};
use super::items::{DefinitionId, Definitions};
use crate::base::error::{Error, Result, brief};
use crate::graph::cycles::{on_cycles, shortest_cycle};
use crate::text::grammar::{Shape, SortId};
use crate::text::lexer::Lexer;
use crate::text::parse::{Cost, Mode, NodeForm, NodeId, Parser, Scope, Tree, Variable};
use crate::text::source::{Document, Offset, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

/// Some texts, and all the definitions that they reach, ready to be evaluated.
pub struct Code {
    pub definitions: Arc<Definitions>,
    pub document: Document,
    pub tree: Tree,
    pub instances: Vec<Instance>,
    numbers: FxHashMap<(DefinitionId, SortId), usize>,
    variables: FxHashMap<Variable, Uses>,
}

/// A definition as one sort.
pub struct Instance {
    pub definition: DefinitionId,
    pub sort: SortId,
    pub parameters: Vec<Variable>,
    pub clauses: Vec<(Option<Condition>, NodeId)>,
    pub is_recursive: bool,
    /// The numbers of the instances that it uses.
    callees: Vec<usize>,
    /// Where it is first used.
    offset: Offset,
}

#[derive(Default)]
struct Uses {
    /// The sorts that it stands for.
    needs: Vec<SortId>,
    sort: Option<SortId>,
    /// What gives it values.
    arguments: Vec<Supply>,
}

/// A place in `Tree::arguments`, and the instance whose text it is in.
#[derive(Clone, Copy)]
struct Supply {
    argument: usize,
    owner: Option<usize>,
}

enum Task {
    Instance(usize),
    Argument(Supply, Variable),
}

/// An argument that no use has given a sort so far.
struct Loose {
    supply: Supply,
    variable: Variable,
    /// The other side, if it is compared.
    partner: Option<usize>,
}

pub struct Compiler {
    code: Code,
    mode: Mode,
    tasks: VecDeque<Task>,
    loose: VecDeque<Loose>,
}

impl Code {
    pub fn instance(&self, definition: DefinitionId, sort: SortId) -> usize {
        self.numbers[&(definition, self.definitions.grammar.widened(sort))]
    }

    /// `None` if nothing uses it.
    pub fn sort_of(&self, variable: Variable) -> Option<SortId> {
        self.variables.get(&variable)?.sort
    }

    pub fn name(&self, instance: usize) -> &str {
        &self.definitions[self.instances[instance].definition].name
    }
}

impl Compiler {
    /// The `document` starts with the text of the definitions.
    pub fn new(definitions: Arc<Definitions>, document: Document, mode: Mode) -> Compiler {
        let (tree, instances, numbers, variables, tasks, loose) = Default::default();
        Compiler {
            code: Code { definitions, document, tree, instances, numbers, variables },
            mode,
            tasks,
            loose,
        }
    }

    /// Reads a text outside any definition. The cost is that of its own reading.
    pub fn root(&mut self, span: Span, sort: SortId) -> Result<(NodeId, Cost)> {
        let (node, cost) = self.parse(span, sort, Scope::default())?;
        self.link(node, None)?;
        self.settle().map(|()| (node, cost))
    }

    /// Checks the definitions that nothing has used, each as some sort that suits it.
    pub fn check_unused(&mut self, term: SortId) -> Result<()> {
        let definitions = self.code.definitions.clone();
        let mut used: FxHashSet<_> = self.code.instances.iter().map(|it| it.definition).collect();
        for id in definitions.ids().filter(|&id| definitions.list(id).is_none()) {
            if used.contains(&id) {
                continue;
            }
            let mut sorts: Vec<_> =
                [term].into_iter().chain(self.candidates().filter(|&it| it != term)).collect();
            sorts.sort_by_key(|&sort| definitions.trial(id, sort).map_err(Reverse));
            let (first, mut failure) = (self.code.instances.len(), None);
            let fitting = sorts
                .iter()
                .enumerate()
                .take_while(|&(at, &sort)| at == 0 || definitions.trial(id, sort).is_ok());
            if !fitting.into_iter().any(|(_, &sort)| {
                self.attempt(id, sort).map_err(|error| failure.get_or_insert(error)).is_ok()
            }) {
                return failure.map_or(Ok(()), Err);
            }
            used.extend(self.code.instances[first..].iter().map(|it| it.definition));
        }
        Ok(())
    }

    /// Compiles a definition as a sort, or leaves no instance behind.
    fn attempt(&mut self, id: DefinitionId, sort: SortId) -> Result<()> {
        let count = self.code.instances.len();
        self.instantiate(id, sort, self.code.definitions[id].offset());
        self.settle().inspect_err(|_| {
            (self.tasks, self.loose) = Default::default();
            for instance in self.code.instances.drain(count..) {
                self.code.numbers.remove(&(instance.definition, instance.sort));
            }
            // Their arguments must not be parsed again for a variable that lives on.
            let is_live = |it: &Supply| it.owner.is_none_or(|owner| owner < count);
            self.code.variables.values_mut().for_each(|uses| uses.arguments.retain(is_live));
        })
    }

    /// Finds which definitions recurse.
    pub fn finish(mut self) -> Result<Arc<Code>> {
        let code = &mut self.code;
        let callees: Vec<_> = code.instances.iter_mut().map(|it| std::mem::take(&mut it.callees)).collect();
        code.instances
            .iter_mut()
            .zip(on_cycles(&callees))
            .for_each(|(it, is_on_cycle)| it.is_recursive = is_on_cycle);
        let grammar = &code.definitions.grammar;
        let lacks_call = |it: &Instance| {
            it.is_recursive
                && grammar[it.sort].is_process
                && !grammar.variants(it.sort).iter().any(|it| it.is_call)
        };
        if let Some(first) = code.instances.iter().position(lacks_call) {
            let names: Vec<_> = shortest_cycle(&callees, first).into_iter().map(|it| code.name(it)).collect();
            let message = format!(
                "`{}` is recursive ({}), but the language has no calls; add the variant `#[call] Named` to its `Term`",
                names[0],
                brief(names.join(" -> "))
            );
            return Err(code
                .document
                .error(code.definitions[code.instances[first].definition].offset(), &message));
        }
        Ok(Arc::new(self.code))
    }

    fn parser(&mut self, span: Span) -> Parser<'_> {
        Parser::new(&self.code.definitions, &self.code.document, span, self.mode, &mut self.code.tree)
    }

    fn parse(&mut self, span: Span, sort: SortId, scope: Scope) -> Result<(NodeId, Cost)> {
        let mut parser = self.parser(span);
        parser.read(sort, scope).map(|reading| (reading.node, reading.cost)).ok_or_else(|| parser.error())
    }

    /// The sorts that a text may be of, if nothing says which.
    fn candidates(&self) -> impl Iterator<Item = SortId> + use<> {
        let grammar = &self.code.definitions.grammar;
        let has_text = |&sort: &SortId| {
            !matches!(grammar[sort].shape, Shape::Integer(_) | Shape::Opaque(_) | Shape::Name)
        };
        grammar.sorts().filter(has_text).chain([SortId::NAME]).collect::<Vec<_>>().into_iter()
    }

    fn settle(&mut self) -> Result<()> {
        loop {
            match self.tasks.pop_front() {
                Some(Task::Instance(number)) => self.compile(number)?,
                Some(Task::Argument(supply, variable)) => {
                    self.read_as(supply, self.code.sort_of(variable).unwrap_or(SortId::ANY))?
                }
                None => match self.loose.pop_front() {
                    Some(loose) if self.code.sort_of(loose.variable).is_none() => self.guess(&loose)?,
                    Some(_) => {}
                    None => return Ok(()),
                },
            }
        }
    }

    fn instantiate(&mut self, definition: DefinitionId, sort: SortId, offset: Offset) -> usize {
        let Code { definitions, tree, instances, numbers, .. } = &mut self.code;
        let sort = definitions.grammar.widened(sort);
        *numbers.entry((definition, sort)).or_insert_with(|| {
            let parameters = (0..definitions[definition].arity()).map(|_| tree.new_variable()).collect();
            instances.push(Instance {
                definition,
                sort,
                parameters,
                clauses: Vec::new(),
                is_recursive: false,
                callees: Vec::new(),
                offset,
            });
            self.tasks.push_back(Task::Instance(instances.len() - 1));
            instances.len() - 1
        })
    }

    fn compile(&mut self, number: usize) -> Result<()> {
        let (definitions, Instance { definition, sort, .. }) =
            (self.code.definitions.clone(), &self.code.instances[number]);
        let (definition, sort) = (*definition, *sort);
        for clause in &definitions[definition].clauses {
            let scope = clause.scope(&self.code.instances[number].parameters, &mut self.code.tree);
            let mut parser = ConditionParser { definitions: &definitions, tree: &mut self.code.tree, scope };
            let condition = clause.condition.map(|span| parser.parse(span, 0)).transpose()?;
            let (body, _) = self.parse(clause.body, sort, scope).map_err(|error| {
                let slip =
                    matches!(condition, Some(Condition::Flag(_))).then(|| definitions.single_sign(clause));
                slip.flatten().or_else(|| self.misfit(number)).unwrap_or(error)
            })?;
            condition.iter().try_for_each(|condition| self.link_condition(condition, number))?;
            self.link(body, Some(number))?;
            self.code.instances[number].clauses.push((condition, body));
        }
        Ok(())
    }

    /// Blames the use of an instance, if its definition is sound as another sort.
    fn misfit(&self, number: usize) -> Option<Error> {
        let (Instance { definition, sort, offset, .. }, definitions) =
            (&self.code.instances[number], &self.code.definitions);
        let fits = |sort| definitions.trial(*definition, sort).is_ok();
        let own = self.candidates().find(|&it| fits(it)).filter(|_| !fits(*sort))?;
        // A slip in a process often reads as some datum, such as a name.
        if definitions.grammar[*sort].is_process && own != SortId::INTEGER {
            return None;
        }
        let (name, [wanted, own]) =
            (&definitions[*definition].name, [*sort, own].map(|it| definitions.grammar.noun(it)));
        let advice =
            if *sort == SortId::NAME { format!("; write \"{name}\" for the name") } else { String::new() };
        Some(
            self.code
                .document
                .error(*offset, &format!("expected {wanted}, but `{name}` is defined as {own}{advice}")),
        )
    }

    /// Notes what a tree says of variables and definitions.
    fn link(&mut self, root: NodeId, owner: Option<usize>) -> Result<()> {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            let node = &self.code.tree[id];
            let (sort, offset) = (node.sort, node.offset);
            pending.extend(node.children.iter().rev());
            match node.form {
                NodeForm::Variable(variable) if sort != SortId::ANY => self.need(variable, sort, offset)?,
                NodeForm::Range { index, .. } => self.need(index, SortId::INTEGER, offset)?,
                NodeForm::Listed { index, ref items } => {
                    items.clone().for_each(|it| self.supply(index, it, owner, None))
                }
                NodeForm::Use(definition, ref arguments) => {
                    let (arguments, callee) = (arguments.clone(), self.instantiate(definition, sort, offset));
                    owner.into_iter().for_each(|owner| self.code.instances[owner].callees.push(callee));
                    for (at, argument) in arguments.enumerate() {
                        self.supply(self.code.instances[callee].parameters[at], argument, owner, None);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn link_condition(&mut self, condition: &Condition, owner: usize) -> Result<()> {
        let sides = match *condition {
            Condition::Any(ref parts) | Condition::All(ref parts) => {
                return parts.iter().try_for_each(|it| self.link_condition(it, owner));
            }
            Condition::Not(ref inner) => return self.link_condition(inner, owner),
            Condition::Compare(left, comparison, right) if comparison.needs_order() => {
                let read = |argument| self.read_as(Supply { argument, owner: Some(owner) }, SortId::INTEGER);
                return [left, right].into_iter().try_for_each(read);
            }
            Condition::Compare(left, _, right) => vec![(left, Some(right)), (right, Some(left))],
            Condition::Flag(argument) => {
                return self
                    .read_as(Supply { argument, owner: Some(owner) }, self.code.definitions.grammar.truth);
            }
        };
        for (argument, partner) in sides {
            let unnamed = self.code.tree.new_variable();
            self.supply(unnamed, argument, Some(owner), partner);
        }
        Ok(())
    }

    fn supply(&mut self, variable: Variable, argument: usize, owner: Option<usize>, partner: Option<usize>) {
        let (supply, uses) = (Supply { argument, owner }, self.code.variables.entry(variable).or_default());
        uses.arguments.push(supply);
        match (uses.sort, partner) {
            (Some(_), _) => self.tasks.push_back(Task::Argument(supply, variable)),
            // A comparison such as `k % 2 == 0` tells more than the arguments of `k` do.
            (None, Some(_)) => self.loose.push_front(Loose { supply, variable, partner }),
            (None, None) => self.loose.push_back(Loose { supply, variable, partner }),
        }
    }

    /// Notes that a variable stands for a sort at `offset`.
    fn need(&mut self, variable: Variable, sort: SortId, offset: Offset) -> Result<()> {
        let Code { definitions, variables, document, .. } = &mut self.code;
        let (grammar, uses) = (&definitions.grammar, variables.entry(variable).or_default());
        let sort = grammar.widened(sort);
        if uses.needs.contains(&sort) {
            return Ok(());
        }
        uses.needs.push(sort);
        let suits = |&own: &SortId| uses.needs.iter().all(|&need| grammar.wrappers(own, need).is_some());
        let Some(narrowest) = uses.needs.iter().copied().chain(grammar.sorts()).find(suits) else {
            let name = Lexer::new(document.text(), document.last_text().end, grammar).lexeme(offset);
            let [here, elsewhere] = [sort, uses.sort.unwrap_or(sort)].map(|it| grammar.noun(it));
            return Err(document
                .error(offset, &format!("`{name}` stands for {here} here, but for {elsewhere} elsewhere")));
        };
        if uses.sort.replace(narrowest) != Some(narrowest) {
            self.tasks.extend(uses.arguments.iter().map(|&supply| Task::Argument(supply, variable)));
        }
        Ok(())
    }

    fn read_as(&mut self, supply: Supply, sort: SortId) -> Result<()> {
        let argument = &self.code.tree.arguments[supply.argument];
        if argument.reading.is_some_and(|known| self.code.tree[known].sort == sort) {
            return Ok(());
        }
        let (node, _) = self.parse(argument.span, sort, argument.scope)?;
        self.code.tree.arguments[supply.argument].reading = Some(node);
        self.link(node, supply.owner)
    }

    /// What it costs to read an argument as a sort, or else how far the attempt comes.
    fn try_as(&mut self, argument: usize, sort: SortId) -> std::result::Result<(Cost, NodeId), Offset> {
        let argument = &self.code.tree.arguments[argument];
        let (span, scope) = (argument.span, argument.scope);
        let mut parser = self.parser(span);
        parser.read(sort, scope).map(|reading| (reading.cost, reading.node)).ok_or_else(|| parser.reach())
    }

    /// The variable that an argument is nothing but.
    fn as_variable(&mut self, argument: usize) -> Option<Variable> {
        let (_, node) = self.try_as(argument, SortId::ANY).ok()?;
        if let NodeForm::Variable(variable) = self.code.tree[node].form { Some(variable) } else { None }
    }

    fn guess(&mut self, Loose { supply, partner, .. }: &Loose) -> Result<()> {
        if self.as_variable(supply.argument).is_some() {
            return self.read_as(*supply, SortId::ANY);
        }
        if let Some(sort) = partner.and_then(|it| self.as_variable(it)).and_then(|it| self.code.sort_of(it)) {
            return self.read_as(*supply, sort);
        }
        let candidates = self.candidates();
        let outcome = |&sort: &SortId| {
            self.try_as(supply.argument, sort).map(|(cost, _)| cost >= Cost::MISFIT).map_err(Reverse)
        };
        let best = candidates.min_by_key(outcome);
        self.read_as(*supply, best.unwrap_or(SortId::INTEGER))
    }
}
