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
    /// Collections whose type their code and their elements settle, each with the sort that says as much.
    settled: Vec<(Expr, Sort)>,
}

/// Extends the meaning of each escape, which so far is its code. `terms` are the sides of a law.
pub fn complete(
    signature: &Signature,
    scope: &mut Scope,
    conditions: &[&Condition<Written>],
    terms: &[Expr],
) {
    let mut ties = Ties { signature, scope, list: Vec::new(), settled: Vec::new() };
    ties.collect(conditions, terms);
    ties.settled = ties.settled_collections(conditions);
    if !ties.settled.is_empty() {
        ties.collect(conditions, terms);
    }
    let meanings: Vec<_> = (0..scope.escapes.len()).map(|index| ties.describe(index)).collect();
    for (escape, (meaning, entangled)) in scope.escapes.iter_mut().zip(meanings) {
        (escape.meaning, escape.entangled) = (meaning.into(), entangled);
    }
}

impl Ties<'_> {
    fn collect(&mut self, conditions: &[&Condition<Written>], terms: &[Expr]) {
        self.list.clear();
        for (index, escape) in self.scope.escapes.iter().enumerate() {
            let reads = escape.reads.iter().map(|read| Expr::Var(read.var));
            self.add(&escape.meaning, &reads.chain([Expr::Rust(EscapeId(index))]).collect::<Vec<_>>());
        }
        conditions.iter().for_each(|condition| self.condition(condition));
        terms.iter().for_each(|term| self.add("term", std::slice::from_ref(term)));
    }

    /// Code whose result only `in` looks at names the kind of collection itself, or else gives a multiset.
    /// So it is the same function wherever the elements have the same type.
    fn settled_collections(&self, conditions: &[&Condition<Written>]) -> Vec<(Expr, Sort)> {
        let mut settled = Vec::new();
        for (collection, element) in self.scope.elements.iter().filter(|(_, it)| it.is_complete()) {
            let defined = conditions.iter().find_map(|condition| match condition {
                Condition::Let(pattern, code) if pattern == collection => Some(Expr::Rust(*code)),
                _ => None,
            });
            let uses = self.list.iter().filter(|tie| tie.open.contains(collection)).count();
            let tests: Vec<_> = self.scope.elements_of(collection).collect();
            let is_code = defined.is_some() || matches!(collection, Expr::Rust(_));
            if is_code && uses == tests.len() + 1 && tests.iter().all(|&other| other == element) {
                let sort = Sort::Bag(element.clone().into());
                settled.extend(defined.into_iter().chain([collection.clone()]).map(|it| (it, sort.clone())));
            }
        }
        settled
    }

    fn condition(&mut self, condition: &Condition<Written>) {
        match condition {
            // An integer literal takes a type and gives none.
            Condition::Equal(Expr::Var(_), Expr::App(Head::Int(_), _)) | Condition::If(_) => {}
            Condition::Equal(a, b) => self.add("==", &[a.clone(), b.clone()]),
            Condition::Member(a, b) => {
                let elements: Vec<_> = self.scope.elements_of(b).filter(|it| it.has_integer()).collect();
                self.add(&format!("in {elements:?}"), &[a.clone(), b.clone()])
            }
            Condition::Let(pattern, code) => self.add("let", &[pattern.clone(), Expr::Rust(*code)]),
            Condition::For(pattern, code) => self.add("for", &[pattern.clone(), Expr::Rust(*code)]),
            Condition::Not { denied, .. } => self.condition(denied),
            Condition::Judgement(judgement) => {
                let declared = self.signature.relation(judgement.relation);
                for (part, sort) in
                    judgement.parts().into_iter().zip(declared.inputs.iter().chain([&declared.output]))
                {
                    self.add(&format!("{sort:?}"), std::slice::from_ref(part));
                }
            }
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
            let sort = self.settled.iter().find(|(it, _)| it == expr).map_or(sort, |(_, settled)| settled);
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

    /// The ties that can be reached from one, in a form that is equal only if they are wired alike, and
    /// the variables and escapes in them.
    fn describe(&self, start: usize) -> (String, Vec<Expr>) {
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
        let escapes = visited.into_iter().filter(|&index| index < self.scope.escapes.len());
        let variables = slots.into_iter().filter(|slot| slot.as_var().is_some()).cloned();
        (text, escapes.map(|index| Expr::Rust(EscapeId(index))).chain(variables).collect())
    }
}
