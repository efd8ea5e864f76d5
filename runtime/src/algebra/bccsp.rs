//! BCCSP with `check` and `update`, and its axioms as rewrite rules.

use crate::base::error::{Error, Result};
use crate::base::stack::grow;
use crate::finite;
use crate::finite::Finite;
use crate::process::Data;
use crate::rules::step::Curried;
use crate::text::Text;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// A term of BCCSP with data, over actions `L` and stores `S`: the language that normal forms are in.
///
/// ```
/// use tss::{Axiom, Bccsp};
///
/// let term = Bccsp::check(true, Bccsp::prefix('a', Bccsp::nil()));
/// assert_eq!(term.head_normal_form()?.to_string(), "update(true, check(true, 'a'.0))");
/// assert_eq!(term.rewrite()?.map(|(axiom, _)| axiom), Some(Axiom::Prefix));
/// # Ok::<(), tss::Error>(())
/// ```
#[derive(Clone)]
pub struct Bccsp<L, S>(Option<Arc<Shape<L, S>>>);

/// Every term but `0`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Shape<L, S> {
    Prefix(L, Bccsp<L, S>),
    Check(S, Bccsp<L, S>),
    Update(S, Bccsp<L, S>),
    Choice(Bccsp<L, S>, Bccsp<L, S>),
}

/// An axiom of [`Bccsp`]. They are the paper's, with (cc) corrected and two added for `0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axiom {
    /// `x + y = y + x`
    Commutative,
    /// `x + (y + z) = (x + y) + z`
    Associative,
    /// `x + x = x`
    Idempotent,
    /// `x + 0 = x`
    Zero,
    /// `check(d, x + y) = check(d, x) + check(d, y)`
    CheckChoice,
    /// `update(d, x + y) = update(d, x) + update(d, y)`
    UpdateChoice,
    /// `check(d, update(e, x)) = update(e, check(d, x))`
    CheckUpdate,
    /// `update(d, update(e, x)) = update(d, x)`
    UpdateUpdate,
    /// `check(d, check(d, x)) = check(d, x)`
    CheckSame,
    /// `check(d, check(e, x)) = 0` if `d` is not `e`
    CheckOther,
    /// `check(d, 0) = 0`
    CheckNil,
    /// `update(d, 0) = 0`
    UpdateNil,
    /// `l.x` is the sum of `update(d, check(d, l.x))` over all stores `d`
    Prefix,
}

const AXIOMS: [(&str, &str); 13] = [
    ("n-comm", "x + y = y + x"),
    ("n-assoc", "x + (y + z) = (x + y) + z"),
    ("n-idem", "x + x = x"),
    ("n-zero", "x + 0 = x"),
    ("nc", "check(d, x + y) = check(d, x) + check(d, y)"),
    ("nu", "update(d, x + y) = update(d, x) + update(d, y)"),
    ("cu", "check(d, update(e, x)) = update(e, check(d, x))"),
    ("uu", "update(d, update(e, x)) = update(d, x)"),
    ("cc", "check(d, check(d, x)) = check(d, x)"),
    ("cc'", "check(d, check(e, x)) = 0 if d != e"),
    ("c0", "check(d, 0) = 0"),
    ("u0", "update(d, 0) = 0"),
    ("lc", "l.x = the sum of update(d, check(d, l.x)) over all stores d"),
];

impl Axiom {
    pub(super) const ALL: [Axiom; 13] = {
        use Axiom::*;
        [
            Commutative,
            Associative,
            Idempotent,
            Zero,
            CheckChoice,
            UpdateChoice,
            CheckUpdate,
            UpdateUpdate,
            CheckSame,
            CheckOther,
            CheckNil,
            UpdateNil,
            Prefix,
        ]
    };

    /// Its name in the paper, such as `n-comm`.
    pub fn name(self) -> &'static str {
        AXIOMS[self as usize].0
    }

    /// The equation, as text.
    pub fn equation(self) -> &'static str {
        AXIOMS[self as usize].1
    }
}

impl<L: Data, S: Data> Bccsp<L, S> {
    fn new(shape: Shape<L, S>) -> Self {
        Bccsp(Some(Arc::new(shape)))
    }

    /// `0`, which does nothing.
    pub fn nil() -> Self {
        Bccsp(None)
    }

    /// `action.next`, which leaves the store as it is.
    pub fn prefix(action: L, next: Self) -> Self {
        Self::new(Shape::Prefix(action, next))
    }

    /// `term`, but its first step only from this store.
    pub fn check(store: S, term: Self) -> Self {
        Self::new(Shape::Check(store, term))
    }

    /// `term`, but its first step leaves this store.
    pub fn update(store: S, term: Self) -> Self {
        Self::new(Shape::Update(store, term))
    }

    /// `left + right`.
    pub fn choice(left: Self, right: Self) -> Self {
        Self::new(Shape::Choice(left, right))
    }

    /// The transitions from `store` and their targets, sorted and without duplicates.
    pub fn steps(&self, store: &S) -> Vec<(Curried<S, L>, Self)> {
        let (mut steps, mut pending) = (Vec::new(), vec![(self, None)]);
        while let Some((term, after)) = pending.pop() {
            match term.0.as_deref() {
                Some(Shape::Prefix(action, next)) => {
                    steps.push((
                        Curried {
                            before: store.clone(),
                            action: action.clone(),
                            after: after.unwrap_or(store).clone(),
                        },
                        next.clone(),
                    ));
                }
                Some(Shape::Check(wanted, inner)) if wanted == store => pending.push((inner, after)),
                Some(Shape::Update(new, inner)) => pending.push((inner, after.or(Some(new)))),
                Some(Shape::Choice(left, right)) => pending.extend([(left, after), (right, after)]),
                Some(Shape::Check(..)) | None => {}
            }
        }
        steps.sort();
        steps.dedup();
        steps
    }
}

impl<L: Data, S: Data + Finite> Bccsp<L, S> {
    /// The sorted sum of `update(after, check(before, action.next))` that repeated
    /// [`rewrite`](Self::rewrite) ends in, found directly.
    pub fn head_normal_form(&self) -> Result<Self, Error> {
        let steps = finite::list::<S>()?.into_iter().flat_map(|store| self.steps(&store));
        let mut summands: Vec<_> = steps
            .map(|(label, next)| {
                Self::update(label.after, Self::check(label.before, Self::prefix(label.action, next)))
            })
            .collect();
        summands.sort();
        Ok(summands.into_iter().reduce(Self::choice).unwrap_or_else(Self::nil))
    }

    /// Applies one axiom towards head normal form, or gives `None` for a term in that form.
    ///
    /// Swapping or merging two neighbours in a sum is named by that axiom alone, without the
    /// regrouping that brings them together.
    pub fn rewrite(&self) -> Result<Option<(Axiom, Self)>, Error> {
        Ok(self.rewrite_with(&finite::list()?))
    }

    fn is_summand(&self) -> bool {
        let Some(Shape::Update(_, checked)) = self.0.as_deref() else { return false };
        matches!(checked.0.as_deref(), Some(Shape::Check(_, inner)) if matches!(inner.0.as_deref(), Some(Shape::Prefix(..))))
    }

    fn rewrite_with(&self, stores: &[S]) -> Option<(Axiom, Self)> {
        let inside = |term: &Self, wrap: &dyn Fn(Self) -> Self| {
            grow(|| term.rewrite_with(stores)).map(|(axiom, new)| (axiom, wrap(new)))
        };
        let (check, update) = (
            |d: &S, x: &Self| Self::check(d.clone(), x.clone()),
            |d: &S, x: &Self| Self::update(d.clone(), x.clone()),
        );
        Some(match self.0.as_deref().filter(|_| !self.is_summand())? {
            Shape::Prefix(..) => {
                (Axiom::Prefix, stores.iter().map(|d| update(d, &check(d, self))).reduce(Self::choice)?)
            }
            Shape::Check(d, x) => match x.0.as_deref() {
                None => (Axiom::CheckNil, Self::nil()),
                Some(Shape::Choice(x, y)) => (Axiom::CheckChoice, Self::choice(check(d, x), check(d, y))),
                Some(Shape::Update(e, x)) => (Axiom::CheckUpdate, update(e, &check(d, x))),
                Some(Shape::Check(e, _)) if d == e => (Axiom::CheckSame, x.clone()),
                Some(Shape::Check(..)) => (Axiom::CheckOther, Self::nil()),
                Some(Shape::Prefix(..)) => inside(x, &|x| check(d, &x))?,
            },
            Shape::Update(d, x) => match x.0.as_deref() {
                None => (Axiom::UpdateNil, Self::nil()),
                Some(Shape::Choice(x, y)) => (Axiom::UpdateChoice, Self::choice(update(d, x), update(d, y))),
                Some(Shape::Update(_, x)) => (Axiom::UpdateUpdate, update(d, x)),
                Some(Shape::Check(..) | Shape::Prefix(..)) => inside(x, &|x| update(d, &x))?,
            },
            Shape::Choice(x, y) => inside(x, &|x| Self::choice(x, y.clone()))
                .or_else(|| inside(y, &|y| Self::choice(x.clone(), y)))
                .or_else(|| Self::order(x, y))?,
        })
    }

    /// One step towards a sorted sum, for two sums that are in head normal form.
    fn order(x: &Self, y: &Self) -> Option<(Axiom, Self)> {
        let (rest, last) = match (x.0.as_deref(), y.0.as_deref()) {
            (_, None) => return Some((Axiom::Zero, x.clone())),
            (None, _) => return Some((Axiom::Commutative, Self::choice(y.clone(), x.clone()))),
            (_, Some(Shape::Choice(y, z))) => {
                return Some((
                    Axiom::Associative,
                    Self::choice(Self::choice(x.clone(), y.clone()), z.clone()),
                ));
            }
            (Some(Shape::Choice(rest, last)), _) => (Some(rest), last),
            _ => (None, x),
        };
        match last.cmp(y) {
            Ordering::Less => None,
            Ordering::Equal => Some((Axiom::Idempotent, x.clone())),
            Ordering::Greater => {
                Some((Axiom::Commutative, rest.into_iter().chain([y, last]).cloned().reduce(Self::choice)?))
            }
        }
    }
}

impl<L, S> Drop for Bccsp<L, S> {
    fn drop(&mut self) {
        if let Some(shape) = self.0.take().and_then(Arc::into_inner) {
            grow(|| drop(shape));
        }
    }
}

impl<L: PartialEq, S: PartialEq> PartialEq for Bccsp<L, S> {
    fn eq(&self, other: &Self) -> bool {
        grow(|| self.0 == other.0)
    }
}

impl<L: Eq, S: Eq> Eq for Bccsp<L, S> {}

impl<L: PartialOrd, S: PartialOrd> PartialOrd for Bccsp<L, S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        grow(|| self.0.partial_cmp(&other.0))
    }
}

impl<L: Ord, S: Ord> Ord for Bccsp<L, S> {
    fn cmp(&self, other: &Self) -> Ordering {
        grow(|| self.0.cmp(&other.0))
    }
}

impl<L: std::hash::Hash, S: std::hash::Hash> std::hash::Hash for Bccsp<L, S> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.as_deref().map(std::mem::discriminant).hash(state);
        grow(|| match self.0.as_deref() {
            Some(Shape::Prefix(action, next)) => (action, next).hash(state),
            Some(Shape::Check(store, inner) | Shape::Update(store, inner)) => (store, inner).hash(state),
            Some(Shape::Choice(left, right)) => (left, right).hash(state),
            None => {}
        });
    }
}

type Show<T> = fn(&T) -> String;

impl<L, S> Bccsp<L, S> {
    fn print(&self, f: &mut fmt::Formatter<'_>, is_operand: bool, show: (Show<L>, Show<S>)) -> fmt::Result {
        let (before, inner, is_operand_next, after) = match self.0.as_deref() {
            None => return f.write_str("0"),
            Some(Shape::Prefix(action, next)) => (format!("{}.", show.0(action)), next, true, ""),
            Some(Shape::Check(store, inner)) => (format!("check({}, ", show.1(store)), inner, false, ")"),
            Some(Shape::Update(store, inner)) => (format!("update({}, ", show.1(store)), inner, false, ")"),
            Some(Shape::Choice(left, right)) => {
                f.write_str(if is_operand { "(" } else { "" })?;
                grow(|| left.print(f, false, show))?;
                (" + ".to_owned(), right, true, if is_operand { ")" } else { "" })
            }
        };
        f.write_str(&before)?;
        grow(|| inner.print(f, is_operand_next, show))?;
        f.write_str(after)
    }
}

impl<L: Text, S: Text> fmt::Display for Bccsp<L, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, false, (L::to_text, S::to_text))
    }
}

impl<L: fmt::Debug, S: fmt::Debug> fmt::Debug for Bccsp<L, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, false, (|action| format!("{action:?}"), |store| format!("{store:?}")))
    }
}
