//! From text to checked rules, laws and values: parse, resolve names and sorts, schedule premises.

mod declarations;
mod resolve;
mod scanner;
mod schedule;
mod syntax;

use crate::invariant::Chosen;
use crate::rule::{Conclusion, Expr, Premise, Rule, RuleText, Vars, vars_of};
use crate::signature::{Signature, Sort};
use crate::{Invariant, Language, Law, Value};
use resolve::Resolver;
use scanner::Scanner;
use schedule::schedule;
use syntax::{Formula, Parser};

type Result<T> = std::result::Result<T, String>;

pub(crate) fn language(body: &str) -> Result<Language> {
    // Declarations come first, because rules cannot be parsed without the infix symbols.
    let (signature, [starts, patterns]) = declarations::read(body)?;
    let rules = starts.into_iter().map(|start| rule(&signature, body, start)).collect::<Result<_>>()?;
    let silent = patterns.into_iter().map(|start| silent(&signature, body, start)).collect::<Result<_>>()?;
    Ok(Language { signature, rules, silent })
}

fn silent(signature: &Signature, body: &str, start: usize) -> Result<(Expr, usize)> {
    let text = &body[start..start + body[start..].find(';').ok_or("a pattern ends in `;`")?];
    let syntax = Parser { signature, text: Scanner::new(text, 0) }.expr()?;
    let mut resolver = Resolver::new(signature);
    let pattern = resolver.expr(&syntax, Some(&signature.label_sort()))?;
    Ok((pattern, resolver.finish(Vec::new())?.1.len()))
}

fn rule(signature: &Signature, body: &str, start: usize) -> Result<Rule> {
    let mut parser = Parser { signature, text: Scanner::new(body, start) };
    parser.text.expect("rule")?;
    let name = parser.text.name()?;
    parser.text.expect("{")?;
    let (premises, (conclusion, span)) = parser.inference()?;
    parser.text.expect("}")?;
    let (premises, spans) = premises.into_iter().unzip();
    let text = RuleText { whole: start..parser.text.end(), premises: spans, conclusion: span };
    let check = || {
        let mut resolver = Resolver::new(signature);
        let (source, conclusion, needed) = match resolver.formula(&conclusion)? {
            Premise::Step(source, step) => (source, Conclusion::Step(step.clone()), vars_of(&step)),
            Premise::Holds(source, predicate) => (source, Conclusion::Holds(predicate), 0),
            _ => return Err("a conclusion is a transition or a predicate".to_owned()),
        };
        let (premises, variables) = resolver.finish(premises)?;
        let premises = schedule(signature, &variables, premises, vars_of(&source), needed)?;
        Ok(Rule { variables, source, premises, conclusion, text })
    };
    check().map_err(|error| format!("rule `{name}`: {error}"))
}

pub(crate) fn law(signature: &Signature, body: &str) -> Result<Law> {
    let mut parser = Parser { signature, text: Scanner::new(body, 0) };
    let (conditions, (equation, _)) = parser.inference()?;
    parser.text.expect_end()?;
    let Formula::Equal(left, right) = equation else { return Err("a law is an equation".to_owned()) };
    let mut resolver = Resolver::new(signature);
    let sides = [resolver.expr(&left, Some(&Sort::Term))?, resolver.expr(&right, Some(&Sort::Term))?];
    let (conditions, variables) =
        resolver.finish(conditions.into_iter().map(|(formula, _)| formula).collect())?;

    let computed = conditions.iter().fold(0, |vars, condition| match condition {
        Premise::Equal(Expr::Rust(..), result) | Premise::Contains(Expr::Rust(..), result) => {
            vars | result.vars()
        }
        _ => vars,
    });
    let needed = vars_of(&sides);
    let free: Vars = needed & !computed;
    let chosen = variables.iter().enumerate().filter(|(var, _)| free >> var & 1 == 1);
    Ok(Law {
        variable_count: variables.len(),
        chosen: chosen.filter_map(|(var, variable)| Some((var, variable.sort.clone()?))).collect(),
        after_choice: schedule(signature, &variables, conditions.clone(), free, needed)?,
        after_match: schedule(signature, &variables, conditions, needed, 0)?,
        sides,
    })
}

pub(crate) fn invariant(signature: &Signature, body: &str) -> Result<Invariant> {
    let mut parser = Parser { signature, text: Scanner::new(body, 0) };
    let (premises, (conclusion, _)) = parser.inference()?;
    parser.text.expect_end()?;
    let contrary = match conclusion {
        Formula::Refuse(refused) => refused,
        Formula::Unless(condition) => vec![*condition],
        positive => vec![Formula::Unless(positive.into())],
    };
    let formulas = premises.into_iter().map(|(formula, _)| formula).chain(contrary).collect();
    let (breach, variables) = Resolver::new(signature).finish(formulas)?;
    let is_chosen =
        |name: &str| !name.starts_with('_') && !name.ends_with(|letter: char| letter.is_ascii_digit());
    let chosen = variables.iter().enumerate().filter(|(_, variable)| is_chosen(&variable.name));
    let chosen =
        chosen.filter_map(|(var, it)| Some(Chosen { var, name: it.name.clone(), sort: it.sort.clone()? }));
    let chosen: Vec<_> = chosen.collect();
    let given = chosen.iter().fold(0, |vars, it| vars | 1 << it.var);
    Ok(Invariant {
        variable_count: variables.len(),
        breach: schedule(signature, &variables, breach, given, 0)?,
        chosen,
    })
}

pub(crate) fn value(signature: &Signature, text: &str, sort: &Sort) -> Result<Value> {
    let mut parser = Parser { signature, text: Scanner::new(text, 0) };
    let syntax = parser.expr()?;
    parser.text.expect_end()?;
    match Resolver::closed(signature).expr(&syntax, Some(sort))? {
        expr if expr.vars() == 0 => Ok(crate::run::build(&expr, &[])),
        _ => Err(format!("`{text}` is not a closed value")),
    }
}
