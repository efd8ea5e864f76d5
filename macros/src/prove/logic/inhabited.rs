//! Which sorts have a value. "There is a `v`" is true only of those.

use crate::curry::{Action, Language};
use crate::language::{Signature, Sort};

/// The opaque types that must have a value for a sort to have one. `None` if it may have none at all.
type Needs = Option<Vec<usize>>;

pub struct Inhabited {
    /// The opaque types that may be taken to have a value.
    finite: Vec<usize>,
    /// By enum.
    enums: Vec<Needs>,
}

impl Inhabited {
    /// Over the opaque types that rules range over. They are `Finite`, so generated code can ask if they have a value.
    pub fn new(language: &Language) -> Inhabited {
        let signature = &language.signature;
        let mut finite = Vec::new();
        for body in language.bodies() {
            for var in body.plan.stages.iter().map(|stage| &stage.action).flat_map(Action::ranged) {
                finite.extend(signature.opaque_in(&body.scope.variable(var).sort));
            }
        }
        Inhabited::given(signature, finite)
    }

    /// As if every opaque type had a value. What has none even so is empty.
    pub fn at_best(signature: &Signature) -> Inhabited {
        Inhabited::given(signature, (0..signature.opaque.len()).collect())
    }

    fn given(signature: &Signature, finite: Vec<usize>) -> Inhabited {
        let mut known = Inhabited { finite, enums: vec![None; signature.enums.len()] };
        // The least fixed point, since values are finite.
        while let Some((owner, needs)) = signature.variants.iter().find_map(|variant| {
            let needs = known.of_all(variant.fields.iter().map(|field| &field.sort))?;
            let is_better = known.enums[variant.owner.0].as_ref().is_none_or(|old| needs.len() < old.len());
            is_better.then_some((variant.owner, needs))
        }) {
            known.enums[owner.0] = Some(needs);
        }
        known
    }

    pub fn needs(&self, sort: &Sort) -> Needs {
        match sort {
            // A law has an instance only if there is a closed term.
            Sort::Process => Some(Vec::new()),
            Sort::Bool
            | Sort::Int(_)
            | Sort::Char
            | Sort::String
            | Sort::Str
            | Sort::Option(_)
            | Sort::Bag(_) => Some(Vec::new()),
            Sort::Enum(id) => self.enums[id.0].clone(),
            Sort::Tuple(parts) => self.of_all(parts.iter()),
            Sort::Opaque(index) => self.finite.contains(index).then(|| vec![*index]),
            Sort::Unknown => None,
        }
    }

    fn of_all<'s>(&self, sorts: impl Iterator<Item = &'s Sort>) -> Needs {
        let mut all = sorts.map(|sort| self.needs(sort)).collect::<Option<Vec<_>>>()?.concat();
        all.sort_unstable();
        all.dedup();
        Some(all)
    }
}
