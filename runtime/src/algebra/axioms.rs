//! The axiom system of a language, in print.

use super::bccsp::Axiom;
use super::symbolic::Symbolic;
use crate::base::error::Result;
use crate::language::Language;
use crate::process::Process;

/// What takes the place of the axioms for `check` and `update` over a multiset store.
const COUNTED: [(&str, &str); 7] = [
    ("nc", "check(c, x + y) = check(c, x) + check(c, y)"),
    ("nu", "update(f, x + y) = update(f, x) + update(f, y)"),
    ("cu", "check(c, update(f, x)) = update(f, check(c, x))"),
    ("and", "check(c, check(e, x)) = check(c && e, x)"),
    ("or", "check(c, x) + check(e, x) = check(c || e, x)"),
    ("true", "check(true, x) = x = update(d, x)"),
    ("false", "check(false, x) = check(c, 0) = update(f, 0) = 0"),
];

pub fn axioms<P: Process>() -> Result<String> {
    let info = P::Language::INFO;
    let algebra = Symbolic::<P>::exact(0).map_err(|error| {
        error.within("the language has no axiom system: ", "; `laws` lists what was proved")
    })?;
    let plain = if info.has_store && !algebra.is_counted { &Axiom::ALL[..] } else { &Axiom::ALL[..4] };
    let mut lines = vec!["Axioms of BCCSP".to_owned()];
    let named = plain
        .iter()
        .map(|axiom| (axiom.name(), axiom.equation()))
        .chain(COUNTED.into_iter().filter(|_| algebra.is_counted));
    lines.extend(named.map(|(name, equation)| format!("  {:<10} {equation}", format!("({name})"))));
    if algebra.is_counted {
        lines.push("  where c and e are conditions on counts and f is a fixed change to the store d".into());
    }
    lines.push(
        "\nSchema: over arguments in head normal form, an operator equals the sum of what its rules give"
            .into(),
    );
    for operator in info.operators {
        lines.push(format!("  {}", operator.name));
        match (operator.outside_gsos, operator.rules) {
            (Some(reason), _) => lines.push(format!("    no axiom: {reason}")),
            (None, []) => lines.push("    0".into()),
            (None, rules) => lines.extend(
                rules
                    .iter()
                    .map(|&index| format!("    ({}) {}", info.rules[index].name, info.rules[index].summand)),
            ),
        }
    }
    Ok(lines.join("\n"))
}
