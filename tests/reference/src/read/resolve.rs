//! Resolves names against the signature and checks sorts.

use super::Result;
use super::syntax::{Formula, Syntax};
use crate::rule::{Expr, Premise, Variable, Vars};
use crate::signature::{Constructor, Signature, Sort};
use crate::value::{Head, Value};

/// The scope of one rule, law or value.
pub(super) struct Resolver<'a> {
    signature: &'a Signature,
    /// Whether every name is a constructor, in any letter case.
    closed: bool,
    variables: Vec<Variable>,
    /// An escape inside an expression becomes a fresh variable, and one of these equations.
    escapes: Vec<Premise>,
}

impl<'a> Resolver<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        Resolver { signature, closed: false, variables: Vec::new(), escapes: Vec::new() }
    }

    pub fn closed(signature: &'a Signature) -> Self {
        Resolver { closed: true, ..Resolver::new(signature) }
    }

    /// Resolves the premises, conditions last because they take their sorts from the rest.
    pub fn finish(mut self, mut formulas: Vec<Formula>) -> Result<(Vec<Premise>, Vec<Variable>)> {
        formulas
            .sort_by_key(|f| matches!(f, Formula::Equal(..) | Formula::Contains(..) | Formula::Unless(_)));
        let mut premises = std::mem::take(&mut self.escapes);
        premises.extend(self.formulas(&formulas)?);
        Ok((premises, self.variables))
    }

    fn formulas(&mut self, formulas: &[Formula]) -> Result<Vec<Premise>> {
        let outer = std::mem::take(&mut self.escapes);
        let mut premises =
            formulas.iter().map(|formula| self.formula(formula)).collect::<Result<Vec<_>>>()?;
        premises.extend(std::mem::replace(&mut self.escapes, outer));
        Ok(premises)
    }

    pub fn formula(&mut self, formula: &Formula) -> Result<Premise> {
        Ok(match formula {
            Formula::Step(source, label, target) => {
                let source = self.state(source)?;
                let action = self.expr(label, Some(&self.signature.label_sort()))?;
                let [target, after] = self.state(target)?;
                Premise::Step(source, [action, after, target])
            }
            Formula::Holds(predicate, state) => Premise::Holds(self.state(state)?, *predicate),
            Formula::Equal(a, b) => {
                let sort = self.infer(a, false).or(self.infer(b, false));
                let sort = sort.or_else(|| self.infer(a, true)).or_else(|| self.infer(b, true));
                Premise::Equal(self.operand(a, sort.as_ref())?, self.expr(b, sort.as_ref())?)
            }
            Formula::Contains(multiset, element) => {
                let sort = match self.infer(multiset, false) {
                    Some(Sort::Multiset(sort)) => Some(*sort),
                    _ => self.infer(element, true),
                };
                let of_sort = sort.clone().map(|sort| Sort::Multiset(Box::new(sort)));
                Premise::Contains(
                    self.operand(multiset, of_sort.as_ref())?,
                    self.expr(element, sort.as_ref())?,
                )
            }
            Formula::Refuse(refused) => Premise::Not(self.formulas(refused)?, Vars::MAX),
            Formula::Unless(condition) => {
                let condition = self.formulas(std::slice::from_ref(condition))?;
                let unnamed = self.variables.iter().enumerate().filter(|(_, v)| v.name.starts_with('_'));
                Premise::Not(condition, unnamed.fold(0, |vars, (var, _)| vars | 1 << var))
            }
        })
    }

    fn state(&mut self, state: &Syntax) -> Result<[Expr; 2]> {
        let (term, store) = match state {
            _ if self.signature.store.is_none() => (state, &Syntax::Tuple(Vec::new())),
            Syntax::Tuple(pair) if pair.len() == 2 => (&pair[0], &pair[1]),
            Syntax::Name(_, "_", _) => (state, state),
            _ => return Err("a state is a term and a store".to_owned()),
        };
        Ok([self.expr(term, Some(&Sort::Term))?, self.expr(store, Some(&self.signature.store_sort()))?])
    }

    /// The sort of a variable, or with `guess` of a constructor, whose name several enums may share.
    fn infer(&self, syntax: &Syntax, guess: bool) -> Option<Sort> {
        match syntax {
            Syntax::Literal(Head::Bool(_)) => Some(Sort::Bool),
            Syntax::Name(_, name, _) => match self.variables.iter().find(|v| v.name == *name) {
                Some(variable) => variable.sort.clone(),
                None => self
                    .signature
                    .constructors
                    .iter()
                    .find(|c| guess && c.name == *name)
                    .map(|c| c.sort.clone()),
            },
            Syntax::Tuple(items) => {
                items.iter().map(|i| self.infer(i, guess)).collect::<Option<_>>().map(Sort::Tuple)
            }
            Syntax::Multiset(items) => Some(Sort::Multiset(Box::new(self.infer(items.first()?, guess)?))),
            Syntax::Infix("+", parts) => parts.iter().find_map(|part| self.infer(part, guess)),
            _ => None,
        }
    }

    /// Like `expr`, but an escape at the top stays in place.
    fn operand(&mut self, syntax: &Syntax, sort: Option<&Sort>) -> Result<Expr> {
        match syntax {
            Syntax::Escape(code) => Ok(Expr::Rust("{}", vec![self.expr(code, None)?])),
            _ => self.expr(syntax, sort),
        }
    }

    pub fn expr(&mut self, syntax: &Syntax, sort: Option<&Sort>) -> Result<Expr> {
        match (syntax, sort) {
            (Syntax::Literal(Head::Int(n)), Some(Sort::Int(max))) if n <= max => {
                self.node(Head::Int(*n), &[], &[])
            }
            (Syntax::Literal(head @ Head::Bool(_)), Some(Sort::Bool)) | (Syntax::Literal(head), None) => {
                self.node(*head, &[], &[])
            }
            (Syntax::Tuple(items), None) => self.node(Head::Tuple, items, &[]),
            (Syntax::Tuple(items), Some(Sort::Tuple(sorts))) if items.len() == sorts.len() => {
                self.node(Head::Tuple, items, sorts)
            }
            (Syntax::Multiset(_) | Syntax::Infix("+", _), None | Some(Sort::Multiset(_))) => {
                let (mut elements, mut parts) = (Vec::new(), Vec::new());
                self.sum(syntax, sort, &mut elements, &mut parts)?;
                Ok(Expr::Multiset(elements, parts))
            }
            (Syntax::Escape(_), _) => {
                let (code, result) = (self.operand(syntax, sort)?, self.variable("_", sort)?);
                self.escapes.push(Premise::Equal(code, result.clone()));
                Ok(result)
            }
            (Syntax::Rust(operator, args), _) => {
                Ok(Expr::Rust(operator, args.iter().map(|arg| self.expr(arg, None)).collect::<Result<_>>()?))
            }
            (Syntax::Name(None, name, args), _)
                if !self.closed && args.is_empty() && !name.starts_with(char::is_uppercase) =>
            {
                self.variable(name, sort)
            }
            (Syntax::Name(path, name, args), _) => {
                let (declared, closed) = (path.map(Sort::declared), self.closed);
                let sort = sort.or(declared.as_ref());
                let letters = |name: &str| name.replace('_', "").to_lowercase();
                let exact = self.find(sort, args, |c| c.name == *name);
                let found =
                    exact.or_else(|| self.find(sort, args, |c| closed && letters(&c.name) == letters(name)));
                self.variant(found, name, args)
            }
            (Syntax::Infix(symbol, args), _) => {
                let found = self.find(sort, args, |c| c.infix.as_ref().is_some_and(|i| i.symbol == *symbol));
                self.variant(found, symbol, args)
            }
            _ => Err(format!("{syntax:?} is not of sort {sort:?}")),
        }
    }

    fn find(
        &self,
        sort: Option<&Sort>,
        args: &[Syntax],
        named: impl Fn(&Constructor) -> bool,
    ) -> Option<usize> {
        let fits = |c: &Constructor| c.args.len() == args.len() && sort.is_none_or(|sort| *sort == c.sort);
        self.signature.constructors.iter().position(|c| fits(c) && named(c))
    }

    fn variant(&mut self, index: Option<usize>, name: &str, args: &[Syntax]) -> Result<Expr> {
        let index =
            index.ok_or_else(|| format!("no constructor `{name}` of {} arguments fits here", args.len()))?;
        self.node(Head::Variant(index), args, &self.signature.constructors[index].args)
    }

    fn node(&mut self, head: Head, args: &[Syntax], sorts: &[Sort]) -> Result<Expr> {
        if args.is_empty() {
            return Ok(Expr::Value(Value::leaf(head)));
        }
        let args = args.iter().enumerate().map(|(i, arg)| self.expr(arg, sorts.get(i)));
        Ok(Expr::Node(head, args.collect::<Result<_>>()?))
    }

    /// Flattens a sum of multisets.
    fn sum(
        &mut self,
        syntax: &Syntax,
        sort: Option<&Sort>,
        items: &mut Vec<Expr>,
        parts: &mut Vec<Expr>,
    ) -> Result<()> {
        match syntax {
            Syntax::Infix("+", args) => args.iter().try_for_each(|arg| self.sum(arg, sort, items, parts)),
            Syntax::Multiset(args) => {
                let element = if let Some(Sort::Multiset(element)) = sort { Some(&**element) } else { None };
                args.iter().try_for_each(|arg| self.expr(arg, element).map(|item| items.push(item)))
            }
            _ => self.expr(syntax, sort).map(|part| parts.push(part)),
        }
    }

    fn variable(&mut self, name: &str, sort: Option<&Sort>) -> Result<Expr> {
        let known = self.variables.iter().position(|variable| name != "_" && variable.name == name);
        let var = known.unwrap_or(self.variables.len());
        if var >= Vars::BITS as usize {
            return Err("too many variables".to_owned());
        }
        if known.is_none() {
            self.variables.push(Variable { name: name.to_owned(), sort: None });
        }
        match sort {
            Some(sort) if self.variables[var].sort.get_or_insert_with(|| sort.clone()) != sort => {
                Err(format!("`{name}` is used at two sorts"))
            }
            _ => Ok(Expr::Var(var)),
        }
    }
}
