//! Patterns, with Rust's rules for binding through references.

use super::call::{Named, Shape};
use super::code::{Arm, Code};
use super::walk::{Expect, Local, Read, Typed, Unread, Walk};
use super::{Assumption, Ty};
use crate::language::{Expr, Head, Signature, Var};
use crate::names::plain;
use quote::ToTokens;
use syn::Pat;
use syn::parse::{ParseStream, Parser};

/// How large code may be that stands in several places once it is read.
const MAX_COPIED: usize = 2_000;
/// How many ways to match one pattern may have.
const MAX_ALTERNATIVES: usize = 64;

/// One way to match, with no `|` in it.
#[derive(Clone, Default)]
struct Way {
    /// One for each of the patterns so far.
    parts: Vec<Expr>,
    bindings: Vec<(Var, Expr)>,
    /// What ranges and constants ask of the variables that stand for them.
    tests: Vec<Code>,
}

impl Way {
    fn of(pattern: Expr) -> Way {
        Way { parts: vec![pattern], ..Way::default() }
    }
}

impl Walk<'_, '_> {
    /// An arm for each way to match the pattern, which may have a guard. `body` is read with its names in scope.
    pub fn arms(
        &mut self,
        pattern: &Pat,
        ty: &Ty,
        body: impl FnOnce(&mut Self) -> Read<Code>,
    ) -> Read<Vec<Arm>> {
        let (pattern, guard) =
            if let Pat::Guard(it) = pattern { (&*it.pat, Some(&*it.guard)) } else { (pattern, None) };
        self.nested(pattern, |walk| {
            let mut names = Vec::new();
            let ways = walk.ways(pattern, ty, false, &mut names)?;
            walk.locals.append(&mut names);
            let guard = guard.map(|guard| {
                let test = |walk: &mut Self| {
                    // Later arms would see an assignment to what is matched.
                    walk.fixed = walk.locals.len();
                    walk.expr(guard, &Expect::Exactly(Ty::Bool))
                };
                walk.branch(test).code
            });
            let body = body(walk)?;
            let arm = |mut way: Way| {
                let guard = way
                    .tests
                    .into_iter()
                    .chain(guard.clone())
                    .reduce(|all, test| all.then_else(test, Code::truth(false)));
                Arm { pattern: way.parts.remove(0), bindings: way.bindings, guard, body: body.clone() }
            };
            if (ways.len() - 1) * (body.size() + guard.as_ref().map_or(0, Code::size)) > MAX_COPIED {
                Err(Unread::of(pattern))
            } else {
                Ok(ways.into_iter().map(arm).collect())
            }
        })
    }

    /// `by_reference` says that a reference has been passed on the way, so that names bind references.
    fn ways(&mut self, pattern: &Pat, ty: &Ty, by_reference: bool, names: &mut Vec<Local>) -> Read<Vec<Way>> {
        let unread = || Unread::of(pattern);
        let (mut inner, mut passed) = (ty, by_reference);
        while let Ty::Ref(next) = inner {
            (inner, passed) = (next, true);
        }
        let ways = match pattern {
            Pat::Paren(it) => self.ways(&it.pat, ty, by_reference, names)?,
            Pat::Wild(_) => vec![Way::of(Expr::Var(self.variable("v", ty)))],
            Pat::Or(it) => it
                .cases
                .iter()
                .map(|case| self.ways(case, ty, by_reference, names))
                .collect::<Read<Vec<_>>>()?
                .concat(),
            Pat::Reference(it) if it.mutability.is_none() && !by_reference => {
                let Ty::Ref(inner) = ty else { return Err(unread()) };
                self.ways(&it.pat, inner, false, names)?
            }
            Pat::Ident(it) if !plain(&it.ident).starts_with(char::is_uppercase) => {
                self.name(it, ty, by_reference, names)?
            }
            Pat::Ident(it) if it.subpat.is_none() => self.constant(&it.ident.clone().into(), inner)?,
            Pat::Path(it) if it.qself.is_none() => self.constant(&it.path, inner)?,
            Pat::Lit(it) => vec![Way::of(self.literal_pattern(&syn::Expr::Lit(it.clone()), inner)?)],
            Pat::Range(range) => {
                let var = self.variable("v", inner);
                let ends = [&range.start, &range.end]
                    .map(|end| end.as_deref().map(|end| self.exactly(end, inner)).transpose());
                let [start, end] = ends;
                let is_closed = matches!(range.limits, syn::RangeLimits::Closed(_));
                let tests =
                    self.within(Code::var(var), inner, [start?, end?], is_closed).ok_or_else(unread)?;
                vec![Way { parts: vec![Expr::Var(var)], bindings: vec![(var, Expr::Var(var))], tests }]
            }
            Pat::Tuple(it) => {
                let Ty::Tuple(types) = inner else { return Err(unread()) };
                self.applied(
                    Head::Tuple,
                    &spread(&it.elems, types.len()).ok_or_else(unread)?,
                    types,
                    passed,
                    names,
                )?
            }
            Pat::TupleStruct(it) if it.qself.is_none() => {
                let (head, types) = self.constructor_of(&it.path, Shape::Parentheses, inner)?;
                self.applied(
                    head,
                    &spread(&it.elems, types.len()).ok_or_else(unread)?,
                    &types,
                    passed,
                    names,
                )?
            }
            Pat::Struct(it) if it.qself.is_none() => {
                let (head, types) = self.constructor_of(&it.path, Shape::Braces, inner)?;
                let mut parts = vec![None; types.len()];
                for field in &it.fields {
                    *self
                        .place_of(&head, &field.member)
                        .and_then(|at| parts.get_mut(at))
                        .ok_or_else(unread)? = Some(&*field.pat);
                }
                self.applied(head, &parts, &types, passed, names)?
            }
            _ => return Err(unread()),
        };
        if ways.len() > MAX_ALTERNATIVES { Err(unread()) } else { Ok(ways) }
    }

    fn name(
        &mut self,
        pattern: &syn::PatIdent,
        ty: &Ty,
        by_reference: bool,
        names: &mut Vec<Local>,
    ) -> Read<Vec<Way>> {
        let is_mutable = pattern.mutability.is_some();
        // What `mut` means behind a reference depends on the edition.
        if is_mutable && (by_reference || pattern.by_ref.is_some()) {
            return Err(Unread::of(pattern));
        }
        let own = if by_reference || pattern.by_ref.is_some() { ty.clone().referred() } else { ty.clone() };
        let local = Local::new(&pattern.ident, self.variable(&plain(&pattern.ident), ty), own, is_mutable);
        self.assumed.push(Assumption::Binder(pattern.ident.clone()));
        let part = Expr::Var(local.var);
        // Each side of a `|` binds the same variables.
        let var = names.iter().find(|it| it.is_named_like(&local)).unwrap_or(&local).var;
        names.extend((var == local.var).then_some(local));
        let mut ways = match &pattern.subpat {
            Some((_, inner)) => self.ways(inner, ty, by_reference, names)?,
            None => vec![Way::of(part)],
        };
        ways.iter_mut().for_each(|way| way.bindings.push((var, way.parts[0].clone())));
        Ok(ways)
    }

    /// A constructor without fields, or a constant.
    fn constant(&mut self, path: &syn::Path, ty: &Ty) -> Read<Vec<Way>> {
        match self.resolve(path, Shape::Bare)? {
            Named::Constructor(_) => {
                Ok(vec![Way::of(Expr::constant(self.constructor_of(path, Shape::Bare, ty)?.0))])
            }
            Named::Value(value) if value.ty == *ty => {
                let var = self.variable("v", ty);
                let tests = vec![Code::var(var).equals(value.code)];
                Ok(vec![Way { parts: vec![Expr::Var(var)], bindings: vec![(var, Expr::Var(var))], tests }])
            }
            _ => Err(Unread::of(path)),
        }
    }

    fn literal_pattern(&mut self, literal: &syn::Expr, ty: &Ty) -> Read<Expr> {
        match self.exactly(literal, ty)? {
            Code::Value(value) if ty.is_exact() => Ok(value),
            _ => Err(Unread::of(literal)),
        }
    }

    /// The constructor that a path names, and the types of its fields in a value of this type.
    fn constructor_of(&mut self, path: &syn::Path, shape: Shape, ty: &Ty) -> Read<(Head, Vec<Ty>)> {
        let Named::Constructor(head) = self.resolve(path, shape)? else { return Err(Unread::of(path)) };
        let types = match (&head, ty) {
            (Head::None, Ty::Option(_)) => Some(Vec::new()),
            (Head::Some, Ty::Option(inner)) => Some(vec![(**inner).clone()]),
            (Head::Variant(id), Ty::Enum(owner)) if self.reader.signature.variant(*id).owner == *owner => {
                self.field_types(*id)
            }
            _ => None,
        };
        Ok((head, types.ok_or_else(|| Unread::of(path))?))
    }

    /// A constructor over patterns, of which those that are left out match anything.
    fn applied(
        &mut self,
        head: Head,
        parts: &[Option<&Pat>],
        types: &[Ty],
        by_reference: bool,
        names: &mut Vec<Local>,
    ) -> Read<Vec<Way>> {
        let (mut ways, mut choices) = (vec![Way::default()], 0);
        for (part, ty) in parts.iter().zip(types) {
            let named = names.len();
            let next = match part {
                Some(part) => self.ways(part, ty, by_reference, names)?,
                None => vec![Way::of(Expr::Var(self.variable("v", ty)))],
            };
            choices += usize::from(
                next.len() > 1 && (names.len() > named || next.iter().any(|it| !it.bindings.is_empty())),
            );
            // Rust does not say in which order it tries two choices that both bind names.
            if ways.len() * next.len() > MAX_ALTERNATIVES || choices > 1 {
                return Err(Unread::of(part));
            }
            let joined = |a: &Way, b: &Way| Way {
                parts: [&a.parts[..], &b.parts].concat(),
                bindings: [&a.bindings[..], &b.bindings].concat(),
                tests: [&a.tests[..], &b.tests].concat(),
            };
            ways = ways.iter().flat_map(|a| next.iter().map(move |b| joined(a, b))).collect();
        }
        Ok(ways
            .into_iter()
            .map(|way| Way { parts: vec![Expr::App(head.clone(), way.parts.into())], ..way })
            .collect())
    }

    /// A `match`. Rust also counts ranges and empty types, so where constructors alone leave a gap it is closed.
    pub fn exhaustive(&mut self, value: Typed, mut arms: Vec<Arm>) -> Code {
        let rows =
            arms.iter().filter(|arm| arm.guard.is_none()).map(|arm| vec![Some(&arm.pattern)]).collect();
        if !covers(self.reader.signature, rows, &mut 10_000) {
            let nothing = self.give_up(None);
            arms.push(self.otherwise(&value.ty, nothing));
        }
        Code::Match(value.code.into(), arms)
    }

    pub fn matches(&mut self, call: &syn::Macro) -> Read {
        let parse = |input: ParseStream| {
            let (value, _, rest): (syn::Expr, syn::Token![,], proc_macro2::TokenStream) =
                (input.parse()?, input.parse()?, input.parse()?);
            let mut rest: Vec<_> = rest.into_iter().collect();
            rest.pop_if(|last| matches!(last, proc_macro2::TokenTree::Punct(it) if it.as_char() == ','));
            Ok((value, syn::parse2::<syn::Arm>(quote::quote!(#(#rest)* => ()))?))
        };
        let name = call.path.get_ident().filter(|name| *name == "matches").ok_or_else(|| Unread::of(call))?;
        let (value, arm) = parse.parse2(call.tokens.clone()).map_err(|_: syn::Error| Unread::of(call))?;
        self.assumed.push(Assumption::Matches(name.clone()));
        let value = self.expr(&value, &Expect::Any)?;
        let mut arms = self.arms(&arm.pat, &value.ty, |_| Ok(Code::truth(true)))?;
        arms.push(self.otherwise(&value.ty, Code::truth(false)));
        Ok(Typed { code: Code::Match(value.code.into(), arms), ty: Ty::Bool })
    }

    /// Reads a function's body with its parameters in scope.
    pub fn with_parameters(
        &mut self,
        signature: &syn::Signature,
        types: &[Ty],
        body: impl FnOnce(&mut Self) -> Read,
    ) -> Read {
        let mut patterns = Vec::new();
        for (input, ty) in signature.inputs.iter().zip(types) {
            match input {
                syn::FnArg::Receiver(it) if it.mutability.is_none() => {
                    self.parameter(&it.self_token.into(), ty.clone())
                }
                syn::FnArg::Receiver(_) => return Err(Unread::of(input)),
                syn::FnArg::Typed(it) => {
                    let name = if let Pat::Ident(name) = &*it.pat { plain(&name.ident) } else { "v".into() };
                    patterns.push((&*it.pat, Code::var(self.unnamed_parameter(&name, ty)), ty.clone()));
                }
            }
        }
        let (parts, (codes, types)): (Vec<_>, (Vec<_>, Vec<_>)) =
            patterns.into_iter().map(|(pattern, code, ty)| (pattern, (code, ty))).unzip();
        let whole = Pat::parse_single
            .parse2(quote::quote!((#(#parts,)*)))
            .map_err(|_| Unread::of(signature.inputs.to_token_stream()))?;
        self.destructured(&whole, Typed { code: Code::Make(Head::Tuple, codes), ty: Ty::Tuple(types) }, body)
    }

    /// `let pattern = value; body`.
    pub fn destructured(
        &mut self,
        pattern: &Pat,
        value: Typed,
        body: impl FnOnce(&mut Self) -> Read,
    ) -> Read {
        let mut ty = Ty::Hole;
        let arms = self.arms(pattern, &value.ty, |walk| {
            body(walk).map(|body| {
                ty = body.ty;
                body.code
            })
        })?;
        Ok(Typed { code: self.exhaustive(value, arms), ty })
    }
}

/// One pattern for each of so many fields, with none for those that `..` stands for.
fn spread(
    patterns: &syn::punctuated::Punctuated<Pat, syn::Token![,]>,
    count: usize,
) -> Option<Vec<Option<&Pat>>> {
    let mut parts: Vec<_> = patterns.iter().map(Some).collect();
    if let Some(at) = patterns.iter().position(|it| matches!(it, Pat::Rest(_))) {
        parts.splice(at..=at, vec![None; (count + 1).checked_sub(patterns.len())?]);
    }
    (parts.len() == count).then_some(parts)
}

/// Whether every list of values matches a row, as far as so much `work` shows. `None` matches anything.
fn covers(signature: &Signature, rows: Vec<Vec<Option<&Expr>>>, work: &mut usize) -> bool {
    *work = work.saturating_sub(rows.len());
    if rows.is_empty() || rows[0].is_empty() || *work == 0 {
        return !rows.is_empty() && *work > 0;
    }
    let head = |row: &Vec<Option<&Expr>>| {
        if let Some(Expr::App(head, args)) = row[0] { Some((head.clone(), args.len())) } else { None }
    };
    let all = match rows.iter().find_map(head) {
        Some((Head::Variant(id), _)) => {
            let variants = &signature.enums[signature.variant(id).owner.0].variants;
            variants.iter().map(|&it| (Head::Variant(it), signature.variant(it).fields.len())).collect()
        }
        Some((Head::Bool(_), _)) => vec![(Head::Bool(false), 0), (Head::Bool(true), 0)],
        Some((Head::None | Head::Some, _)) => vec![(Head::None, 0), (Head::Some, 1)],
        Some(tuple @ (Head::Tuple, _)) => vec![tuple],
        _ => {
            return covers(
                signature,
                rows.iter().filter(|row| head(row).is_none()).map(|row| row[1..].to_vec()).collect(),
                work,
            );
        }
    };
    all.into_iter().all(|(wanted, count)| {
        let inside = rows.iter().filter_map(|row| match row[0] {
            Some(Expr::App(head, args)) => {
                (*head == wanted).then(|| args.iter().map(Some).chain(row[1..].iter().copied()).collect())
            }
            _ => Some([&vec![None; count], &row[1..]].concat()),
        });
        covers(signature, inside.collect(), work)
    })
}
