//! What Rust's integers, derived orders, maps and sets do.

use super::code::{Arm, Code};
use super::walk::Walk;
use super::{Assumption, Collection, Reader, Ty};
use crate::language::{EnumId, Expr, Head, Integer, Sort, Var};
use crate::prove::logic::{
    Atom, Binder, Clause, Definition, Fact, FunctionId, Operation, Origin, Primitive, Query,
};
use std::rc::Rc;

/// What a sum is that its type cannot hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Overflow {
    /// It panics or wraps, by the build. A law must hold either way, so nothing is assumed of it.
    Unknown,
    Wrapping,
    Saturating,
    Checked,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    Get,
    Has,
    Put,
    Remove,
}

/// The type that declared enums are ranked in.
const RANK: Integer = Integer("i64");

fn number(value: i128) -> Expr {
    Expr::constant(Head::Int(value))
}

/// Sums of two such numbers stay far from the ends of an `i128`, and the least does not depend on the target.
fn is_read(ty: Integer) -> bool {
    !["u128", "i128", "isize"].contains(&ty.0)
}

impl Reader<'_> {
    /// The function with this key. A new one is unknown until `define` has run.
    fn cached(
        &mut self,
        key: String,
        name: &str,
        result: Sort,
        define: impl FnOnce(&mut Self, FunctionId),
    ) -> FunctionId {
        if let Some(&known) = self.library.get(&key) {
            return known;
        }
        let id = self.reading.functions.add(Origin::Named(name.into()), result, Definition::Unknown(None));
        self.library.insert(key, id);
        define(self, id);
        id
    }

    fn primitive(&mut self, primitive: Primitive, name: &str, result: Sort) -> FunctionId {
        // The checker compares integers by the primitive for their type.
        match primitive {
            Primitive::Less(_) => {}
            Primitive::Arithmetic(ty, _) => _ = self.primitive(Primitive::Less(ty), "<", Sort::Bool),
            Primitive::Widen { from, to } => {
                _ = [from, to].map(|ty| self.primitive(Primitive::Less(ty), "<", Sort::Bool))
            }
        }
        self.cached(format!("{primitive:?}"), name, result, |reader, id| {
            reader.reading.functions[id].definition = Definition::Primitive(primitive);
        })
    }

    pub(super) fn widen(&mut self, from: Integer, to: Integer) -> Option<FunctionId> {
        let (values, room) = (from.range(), to.portable_range());
        let fits =
            is_read(from) && is_read(to) && room.contains(values.start()) && room.contains(values.end());
        fits.then(|| self.primitive(Primitive::Widen { from, to }, &format!("{}::from", to.0), Sort::Int(to)))
    }

    pub(super) fn arithmetic(
        &mut self,
        ty: Integer,
        operation: Operation,
        overflow: Overflow,
    ) -> Option<FunctionId> {
        if !is_read(ty)
            || overflow == Overflow::Saturating && operation != Operation::Sub && ty.is_pointer_sized()
        {
            return None;
        }
        let (word, symbol) = [("add", "+"), ("sub", "-"), ("mul", "*")][operation as usize];
        let name = if overflow == Overflow::Unknown {
            symbol.into()
        } else {
            format!("{overflow:?}_{word}").to_lowercase()
        };
        let result =
            if overflow == Overflow::Checked { Sort::Option(Sort::Int(ty).into()) } else { Sort::Int(ty) };
        Some(self.cached(format!("{name} {ty:?}"), &name, result, |reader, id| {
            let exact = reader.primitive(
                Primitive::Arithmetic(ty, operation),
                &format!("carry_and_{word}"),
                Sort::Unknown,
            );
            let lost = reader.cached(format!("overflow {ty:?}"), "overflow", Sort::Int(ty), |reader, id| {
                let reason = format!(
                    "arithmetic on `{}` may overflow, and a law must hold whether that panics or wraps",
                    ty.0
                );
                reader.reading.functions[id].definition = Definition::Unknown(Some(reason));
            });
            let mut walk = Walk::new(reader, id, None, format!("`{name}`"));
            let operands = ["a", "b"].map(|name| Code::var(walk.unnamed_parameter(name, &Ty::Int(ty))));
            let (rest, range) = (walk.variable("n", &Ty::Int(ty)), ty.range());
            let carries = if *range.start() < 0 {
                vec![0, 1, -1]
            } else {
                vec![0, if operation == Operation::Sub { -1 } else { 1 }]
            };
            let arm = |carry: i128| {
                let value = match (carry, overflow) {
                    (0, Overflow::Checked) => Code::var(rest).some(),
                    (0, _) | (_, Overflow::Wrapping) => Code::var(rest),
                    (_, Overflow::Checked) => Code::constant(Head::None),
                    (_, Overflow::Saturating) => {
                        Code::Value(number(if carry > 0 { *range.end() } else { *range.start() }))
                    }
                    (_, Overflow::Unknown) => {
                        Code::Call(lost, vec![Code::Value(number(carry)), Code::var(rest)])
                    }
                };
                Arm::new(Expr::App(Head::Tuple, [number(carry), Expr::Var(rest)].into()), value)
            };
            let code = Code::Match(
                Code::Call(exact, operands.to_vec()).into(),
                carries.into_iter().map(arm).collect(),
            );
            walk.define(id, &code);
            // The factors can be swapped, which arithmetic cannot show.
            if let (Operation::Mul, Definition::Clauses { clauses, .. }) =
                (operation, &mut reader.reading.functions[id].definition)
            {
                for clause in clauses {
                    let Some(Fact::Atom(product)) = clause.body.facts.first() else { continue };
                    let swapped = [1, 0, 2].map(|at| product.args[at].clone());
                    clause.body.facts.push(Fact::Atom(Atom::new(product.symbol, swapped)));
                }
            }
        }))
    }

    /// The discriminant of each variant, which is what a derived order and a cast go by.
    pub(super) fn rank(&mut self, owner: EnumId, ty: Integer) -> Option<FunctionId> {
        let declared = &self.signature.enums[owner.0];
        let (syn::Data::Enum(data), mut ranks) = (&declared.item.data, Vec::<i128>::new()) else {
            return None;
        };
        for variant in &data.variants {
            let text = variant
                .discriminant
                .as_ref()
                .map(|(_, value)| quote::quote!(#value).to_string().replace(' ', ""));
            ranks.push(text.map_or(Some(ranks.last().map_or(0, |last| last + 1)), |text| {
                text.parse::<i32>().ok().map(i128::from)
            })?);
        }
        // Under `#[repr(i8)]` the literal 200 may wrap.
        let may_wrap = declared.item.attrs.iter().any(|it| it.path().is_ident("repr"))
            && ranks.iter().any(|it| !(-128..128).contains(it));
        if ranks.is_empty() || may_wrap || !ranks.iter().all(|rank| ty.portable_range().contains(rank)) {
            return None;
        }
        Some(self.cached(format!("rank {owner:?} {ty:?}"), "discriminant", Sort::Int(ty), |reader, id| {
            let clause = |(&variant, rank): (_, i128)| {
                let fields = &reader.signature.variant(variant).fields;
                let (binders, vars) =
                    (fields.iter().map(|it| Binder::new("v", it.sort.clone())), (0..fields.len()).map(Var));
                let head =
                    vec![Expr::apply(variant, vars.clone().map(Expr::Var).collect::<Vec<_>>()), number(rank)];
                Clause::new(None, binders.collect(), head, Query::new(vars.collect(), Vec::new()))
            };
            let clauses = declared.variants.iter().zip(ranks).map(clause).collect();
            reader.reading.functions[id].definition = Definition::Clauses { clauses, decreasing: None };
        }))
    }

    /// `a < b`, for integers and the types whose order is derived.
    pub(super) fn less(&mut self, ty: &Ty, assumed: &mut Vec<Assumption>) -> Option<FunctionId> {
        let rank = match ty {
            Ty::Int(integer) => {
                return is_read(*integer).then(|| self.primitive(Primitive::Less(*integer), "<", Sort::Bool));
            }
            Ty::Enum(owner) if *owner != self.signature.term => Some(self.rank(*owner, RANK)?),
            Ty::Bool | Ty::Tuple(_) | Ty::Option(_) if ty.is_exact() => None,
            _ => return None,
        };
        let id = self.cached(format!("< {ty:?}"), "<", Sort::Bool, |reader, id| {
            let mut walk = Walk::new(reader, id, None, "`<`".into());
            let [a, b] = ["a", "b"].map(|name| Code::var(walk.unnamed_parameter(name, ty)));
            if let Some(code) = walk.derived_order(a, b, ty, rank) {
                walk.define(id, &code);
            }
        });
        assumed.extend_from_slice(self.reading.assumptions.get(&id).map_or(&[], |it| it));
        Some(id)
    }

    /// A map is the multiset of its entries, and a set that of its elements. No key is in either twice.
    pub(super) fn access(&mut self, access: Access, kind: Collection, parts: &[Ty]) -> FunctionId {
        let sorts: Vec<Sort> = parts.iter().map(|part| part.sort(self.signature)).collect();
        let held = sorts.get(1).cloned().unwrap_or(Sort::UNIT);
        let (name, result) = match access {
            Access::Get => ("get", Sort::Option(held.clone().into())),
            Access::Has => ("contains", Sort::Bool),
            Access::Put => ("insert", Sort::Unknown),
            Access::Remove => ("remove", Sort::Unknown),
        };
        self.cached(format!("{name} {kind:?} {parts:?}"), name, result, |reader, id| {
            let named = [
                ("rest", Sort::Unknown),
                ("k", sorts[0].clone()),
                ("v", held.clone()),
                ("w", held.clone()),
                ("w", held),
                ("rest", Sort::Unknown),
            ];
            let binders: Rc<[_]> = named.into_iter().map(|(name, sort)| Binder::new(name, sort)).collect();
            let [rest, key, old, new, any, others] = &[0, 1, 2, 3, 4, 5].map(|at| Expr::Var(Var(at)));
            let is_map = parts.len() == 2;
            let with = |rest: &Expr, value: &Expr| {
                let entry = if is_map {
                    Expr::App(Head::Tuple, [key.clone(), value.clone()].into())
                } else {
                    key.clone()
                };
                Expr::bag(vec![entry], vec![rest.clone()])
            };
            let locals = if is_map { vec![Var(4), Var(5)] } else { vec![Var(5)] };
            let lacks_key =
                Fact::Not(Query::new(locals, vec![Fact::Equal(rest.clone(), with(others, any))]).into());
            let clause = |is_present: bool| {
                let result = match access {
                    Access::Get if is_present => Expr::App(Head::Some, [old.clone()].into()),
                    Access::Get => Expr::constant(Head::None),
                    Access::Has => Expr::constant(Head::Bool(is_present)),
                    Access::Put => with(rest, new),
                    Access::Remove => rest.clone(),
                };
                let whole = if is_present { with(rest, old) } else { rest.clone() };
                let head = [whole, key.clone()]
                    .into_iter()
                    .chain((access == Access::Put && is_map).then(|| new.clone()));
                let may_repeat = kind == Collection::Multiset && (is_present || access == Access::Put);
                let body = Query::new(
                    (0..4).map(Var).collect(),
                    Vec::from_iter((!may_repeat).then(|| lacks_key.clone())),
                );
                Clause::new(None, binders.clone(), head.chain([result]).collect(), body)
            };
            let is_plain_sum = kind == Collection::Multiset && access == Access::Put;
            let clauses = [true, false].into_iter().skip(usize::from(is_plain_sum)).map(clause).collect();
            reader.reading.functions[id].definition = Definition::Clauses { clauses, decreasing: None };
        })
    }
}

impl Walk<'_, '_> {
    /// By the constructors, and under the same one by the first fields that differ.
    fn derived_order(&mut self, a: Code, b: Code, ty: &Ty, rank: Option<FunctionId>) -> Option<Code> {
        let (mut constructors, signature) = (Vec::new(), self.reader.signature);
        let by_constructor = match (ty, rank) {
            (Ty::Enum(owner), Some(rank)) => {
                for &id in &signature.enums[owner.0].variants {
                    constructors.push((Head::Variant(id), self.field_types(id)?));
                }
                let [x, y] = [&a, &b].map(|it| Code::Call(rank, vec![it.clone()]));
                self.less(x, y, &Ty::Int(RANK))?
            }
            (Ty::Option(inner), _) => {
                constructors.push((Head::Some, vec![(**inner).clone()]));
                b.clone().some_else(self.variable("v", inner), Code::truth(true), Code::truth(false))
            }
            (Ty::Tuple(parts), _) => {
                constructors.push((Head::Tuple, parts.clone()));
                Code::truth(false)
            }
            _ => return Some(a.then_else(Code::truth(false), b)),
        };
        let mut arms = Vec::new();
        for (head, types) in constructors.into_iter().filter(|(_, types)| !types.is_empty()) {
            let pairs: Vec<[Var; 2]> =
                types.iter().map(|ty| ["a", "b"].map(|name| self.variable(name, ty))).collect();
            let mut body = Code::truth(false);
            for (pair, ty) in pairs.iter().zip(&types).rev() {
                let [x, y] = pair.map(Code::var);
                let unknown = |walk: &mut Self| {
                    walk.give_up(Some(format!(
                        "the prover does not know the order of `{}`",
                        signature.type_name(&ty.sort(signature))
                    )))
                };
                let less = self.less(x.clone(), y.clone(), ty).unwrap_or_else(|| unknown(self));
                body = x.equals(y).then_else(body, less);
            }
            let side =
                |at: usize| Expr::App(head.clone(), pairs.iter().map(|pair| Expr::Var(pair[at])).collect());
            arms.push(Arm::new(Expr::App(Head::Tuple, [0, 1].map(side).into()), body));
        }
        arms.push(self.otherwise(&Ty::Hole, by_constructor));
        Some(Code::Match(Code::Make(Head::Tuple, vec![a, b]).into(), arms))
    }
}
