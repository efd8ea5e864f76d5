//! The infix symbols that a text may hold: those of its own language, and of any language inside it.
//!
//! Two languages may give one symbol different precedences. Each part of the text is then read by the
//! table of its own language.

use super::Infix;

#[derive(Default)]
#[doc(hidden)]
pub struct Symbols {
    /// Each symbol once, as the outermost language that has it declares it.
    pub(super) table: Vec<Infix>,
    /// Some language declares one of them otherwise.
    pub(super) has_conflict: bool,
    /// The types whose symbols are in, each by its name and the address of its mark.
    seen: Vec<(&'static str, *const u8)>,
}

impl Symbols {
    /// Those of a type.
    pub(crate) fn of(gather: fn(&mut Symbols)) -> Symbols {
        Symbols::within(&[], gather)
    }

    /// Those of a type within a language.
    pub(crate) fn within(language: &[Infix], gather: fn(&mut Symbols)) -> Symbols {
        let mut symbols = Symbols::default();
        symbols.add(language);
        gather(&mut symbols);
        symbols
    }

    pub fn add(&mut self, language: &[Infix]) {
        for infix in language {
            match self.table.iter().find(|known| known.symbol == infix.symbol) {
                Some(known) => self.has_conflict |= known != infix,
                None => self.table.push(*infix),
            }
        }
    }

    /// Whether a type is met for the first time. `mark` tells apart two types of one name.
    pub fn enter<T>(&mut self, mark: &'static u8) -> bool {
        let key = (std::any::type_name::<T>(), std::ptr::from_ref(mark));
        let is_new = !self.seen.contains(&key);
        self.seen.extend(is_new.then_some(key));
        is_new
    }
}

/// Whether a text of the `inner` language reads the same by the `outer` table.
pub(super) fn agrees(inner: &[Infix], outer: &[Infix]) -> bool {
    std::ptr::eq(inner, outer) || inner.iter().all(|infix| outer.contains(infix))
}
