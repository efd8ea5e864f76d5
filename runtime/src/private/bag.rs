//! The ways in which a pattern can match a multiset.

use crate::base::error::{Error, ErrorKind, Result};
use crate::data::Multiset;
use crate::process::Data;

/// Every way to divide a multiset in two.
pub fn divisions<T: Data>(whole: &Multiset<T>) -> Result<Vec<(Multiset<T>, Multiset<T>)>> {
    let mut ways = vec![(Multiset::new(), whole.clone())];
    for (item, count) in whole.counts() {
        if ways.len().saturating_mul(count + 1) > 1 << 20 {
            let message =
                format!("a pattern would divide a multiset of {} elements in too many ways", whole.len());
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let moves = |way| {
            std::iter::successors(Some(way), |(part, rest): &(Multiset<T>, Multiset<T>)| {
                Some((part.with(item.clone()), rest.without(item)?))
            })
        };
        ways = ways.into_iter().flat_map(moves).collect();
    }
    Ok(ways)
}

/// The ways to take one `item`, if its copies are told apart.
pub fn copies<T: Ord>(whole: &Multiset<T>, item: &T) -> f64 {
    whole.count(item) as f64
}

/// The ways to take `part`, or to leave it, if copies are told apart.
pub fn selections<T: Ord>(whole: &Multiset<T>, part: &Multiset<T>) -> f64 {
    let binomial = |all: usize, some: usize| {
        (0..some.min(all - some)).fold(1.0, |ways, taken| ways * (all - taken) as f64 / (taken + 1) as f64)
    };
    part.counts().map(|(item, count)| binomial(whole.count(item), count)).product()
}
