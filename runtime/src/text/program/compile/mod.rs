//! Parses the definitions that a text uses, each as the sort that it is used as.

mod variables;

use super::condition::{Condition, ConditionParser};
use super::items::{DefinitionId, Definitions};
use crate::base::error::{Error, Result, brief};
use crate::graph::cycles::{on_cycles, shortest_cycle};
use crate::text::grammar::{Shape, SortId};
use crate::text::parse::{Cost, Mode, NodeForm, NodeId, Parser, Scope, Tree, Variable};
use crate::text::source::{Document, Offset, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;
use variables::{Supply, Uses};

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

enum Task {
    Instance(usize),
    Argument(Supply, Variable),
}

pub struct Compiler {
    code: Code,
    mode: Mode,
    tasks: VecDeque<Task>,
    /// The variables that have arguments, and may have no sort.
    loose: VecDeque<Variable>,
    /// Those into which nothing has flowed so far.
    dormant: Vec<Variable>,
}

impl Code {
    pub fn instance(&self, definition: DefinitionId, sort: SortId) -> usize {
        self.numbers[&(definition, self.definitions.grammar.widened(sort))]
    }

    /// `None` if it never has a value.
    pub fn sort_of(&self, variable: Variable) -> Option<SortId> {
        self.variables.get(&variable)?.sort
    }

    pub fn name(&self, instance: usize) -> &str {
        &self.definitions[self.instances[instance].definition].name
    }
}

impl Compiler {
    /// The `document` starts with the text of the definitions.
    pub fn new(definitions: Arc<Definitions>, document: Document) -> Compiler {
        let (tree, instances, numbers, variables, tasks, loose, dormant) = Default::default();
        Compiler {
            code: Code { definitions, document, tree, instances, numbers, variables },
            mode: Mode::Program,
            tasks,
            loose,
            dormant,
        }
    }

    /// For the texts that it reads from now on.
    pub fn in_mode(self, mode: Mode) -> Compiler {
        Compiler { mode, ..self }
    }

    /// Reads a text outside any definition. The cost is that of its own reading.
    pub fn root(&mut self, span: Span, sort: SortId) -> Result<(NodeId, Cost)> {
        let (node, cost) = self.parse(span, sort, Scope::default())?;
        self.link(node, None)?;
        self.settle().map(|()| (node, cost))
    }

    /// Checks the definitions that nothing has used, each as some sort that suits it. Guesses wait, since a later
    /// definition or text may tell more.
    pub fn check_unused(&mut self, term: SortId) -> Result<()> {
        let definitions = self.code.definitions.clone();
        let mut used: FxHashSet<_> = self.code.instances.iter().map(|it| it.definition).collect();
        for id in definitions.ids().filter(|&id| definitions.list(id).is_none()) {
            if used.contains(&id) {
                continue;
            }
            let first = self.code.instances.len();
            self.attempt_any(id, term)?;
            used.extend(self.code.instances[first..].iter().map(|it| it.definition));
        }
        Ok(())
    }

    /// Compiles a definition as the first sort that works. The error is that of the likeliest.
    fn attempt_any(&mut self, id: DefinitionId, term: SortId) -> Result<()> {
        let definitions = self.code.definitions.clone();
        let mut sorts: Vec<_> =
            [term].into_iter().chain(self.candidates().filter(|&it| it != term)).collect();
        sorts.sort_by_key(|&sort| definitions.trial(id, sort).map_err(Reverse));
        self.attempt(id, sorts[0]).or_else(|error| {
            let mut others = sorts[1..].iter().take_while(|&&sort| definitions.trial(id, sort).is_ok());
            if others.any(|&sort| self.attempt(id, sort).is_ok()) { Ok(()) } else { Err(error) }
        })
    }

    /// Compiles a definition as a sort, or leaves no instance behind.
    fn attempt(&mut self, id: DefinitionId, sort: SortId) -> Result<()> {
        let count = self.code.instances.len();
        self.instantiate(id, sort, self.code.definitions[id].offset());
        self.work().inspect_err(|_| {
            self.tasks.clear();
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
        self.settle()?;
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

    /// Does all that follows from what is known.
    fn work(&mut self) -> Result<()> {
        while let Some(task) = self.tasks.pop_front() {
            match task {
                Task::Instance(number) => self.compile(number)?,
                Task::Argument(supply, variable) => self.read_for(supply, variable)?,
            }
        }
        Ok(())
    }

    /// Works, and guesses whenever nothing else is left to do.
    fn settle(&mut self) -> Result<()> {
        self.dormant.drain(..).for_each(|variable| self.loose.push_front(variable));
        self.work()?;
        while let Some(variable) = self.loose.pop_front() {
            if self.code.sort_of(variable).is_none() {
                self.guess(variable)?;
                self.work()?;
            }
        }
        Ok(())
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
                    items.clone().for_each(|it| self.supply(index, it, owner))
                }
                NodeForm::Use(definition, ref arguments) => {
                    let (arguments, callee) = (arguments.clone(), self.instantiate(definition, sort, offset));
                    owner.into_iter().for_each(|owner| self.code.instances[owner].callees.push(callee));
                    for (at, argument) in arguments.enumerate() {
                        self.supply(self.code.instances[callee].parameters[at], argument, owner);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
