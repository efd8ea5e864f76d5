//! When two escapes are the same function.
//!
//! Code means what its types make it, so equal text is not enough. Where the macro knows the sorts of
//! all that an escape reads and returns, those settle it. Where it leaves a type to Rust, the meaning
//! also describes everything in the rule that Rust could infer that type from.

use crate::language::{Condition, EscapeId, Expr, Head, Scope, Signature, Sort, Written};

/// Something that ties types together: an escape, a condition, or a place with a declared type.
struct Tie {
    text: String,
    /// The variables and escapes in it whose types are not fully known, in order.
    open: Vec<Expr>,
}

struct Ties<'a> {
    signature: &'a Signature,
    scope: &'a Scope,
    /// The escapes come first, by number.
    list: Vec<Tie>,
}

/// Extends the meaning of each escape, which so far is its code. `terms` are the sides of a law.
pub fn complete(
    signature: &Signature,
    scope: &mut Scope,
    conditions: &[&Condition<Written>],
    terms: &[Expr],
) {
    let mut ties = Ties { signature, scope, list: Vec::new() };
    for (index, escape) in scope.escapes.iter().enumerate() {
        let reads = escape.reads.iter().map(|read| Expr::Var(read.var));
        ties.add(&escape.meaning, &reads.chain([Expr::Rust(EscapeId(index))]).collect::<Vec<_>>());
    }
    conditions.iter().for_each(|condition| ties.condition(condition));
    terms.iter().for_each(|term| ties.add("term", std::slice::from_ref(term)));
    let meanings: Vec<_> = (0..scope.escapes.len()).map(|index| ties.describe(index)).collect();
    scope.escapes.iter_mut().zip(meanings).for_each(|(escape, meaning)| escape.meaning = meaning.into());
}

impl Ties<'_> {
    fn condition(&mut self, condition: &Condition<Written>) {
        match condition {
            // An integer literal takes a type and gives none.
            Condition::Equal(Expr::Var(_), Expr::App(Head::Int(_), _)) | Condition::If(_) => {}
            Condition::Equal(a, b) => self.add("==", &[a.clone(), b.clone()]),
            Condition::Member(a, b) => self.add("in", &[a.clone(), b.clone()]),
            Condition::Let(pattern, code) => self.add("let", &[pattern.clone(), Expr::Rust(*code)]),
            Condition::For(pattern, code) => self.add("for", &[pattern.clone(), Expr::Rust(*code)]),
            Condition::Not { denied, .. } => self.condition(denied),
            Condition::Formula(formula) => {
                let (states, action) = match formula {
                    Written::Step { from, action, to } => (vec![from, to], action.as_slice()),
                    Written::Holds { state, .. } => (vec![state], &[][..]),
                };
                self.add("label", action);
                for state in states {
                    self.add("term", std::slice::from_ref(&state.term));
                    self.add("store", state.store.as_slice());
                }
            }
        }
    }

    fn add(&mut self, kind: &str, exprs: &[Expr]) {
        let mut tie = Tie { text: format!("{kind}:"), open: Vec::new() };
        let mut fields = Vec::new();
        exprs.iter().for_each(|expr| self.outline(expr, &mut tie, &mut fields));
        self.list.push(tie);
        fields.into_iter().for_each(|(place, arg)| self.add(&place, std::slice::from_ref(arg)));
    }

    /// Writes the shape and sorts of `expr`. A declared constructor starts afresh, so its arguments go to `fields`.
    fn outline<'e>(&self, expr: &'e Expr, tie: &mut Tie, fields: &mut Vec<(String, &'e Expr)>) {
        let mut leaf = |sort: &Sort| {
            tie.open.extend((!sort.is_complete()).then(|| expr.clone()));
            tie.text += &format!(" {sort:?}");
        };
        let (label, parts) = match expr {
            Expr::Var(var) => return leaf(&self.scope.variable(*var).sort),
            Expr::Rust(id) => return leaf(&self.scope.escape(*id).sort),
            Expr::App(Head::Variant(id), args) => {
                let declared = &self.signature.variant(*id).fields;
                fields
                    .extend(args.iter().zip(declared).map(|(arg, field)| (format!("{:?}", field.sort), arg)));
                (format!("{id:?}"), [&[][..], &[]])
            }
            Expr::App(head, args) => (format!("{head:?}"), [&args[..], &[]]),
            Expr::Bag { items, parts } => (format!("bag of {}", items.len()), [&items[..], parts]),
        };
        tie.text += &format!(" {label}(");
        parts.into_iter().flatten().for_each(|part| self.outline(part, tie, fields));
        tie.text += ")";
    }

    /// The ties that can be reached from one, in a form that is equal only if they are wired alike.
    fn describe(&self, start: usize) -> String {
        let (mut visited, mut slots, mut text) = (vec![start], Vec::<&Expr>::new(), String::new());
        let mut next = 0;
        while let Some(tie) = visited.get(next).map(|&index| &self.list[index]) {
            text += &format!("{:?}", tie.text);
            for slot in &tie.open {
                if !slots.contains(&slot) {
                    slots.push(slot);
                    let sharing = (0..self.list.len())
                        .filter(|index| !visited.contains(index) && self.list[*index].open.contains(slot));
                    let mut sharing: Vec<_> = sharing.collect();
                    sharing.sort_by_key(|&index| &self.list[index].text);
                    visited.extend(sharing);
                }
                text += &format!(" {:?}", slots.iter().position(|known| *known == slot));
            }
            next += 1;
        }
        text
    }
}
