//! The values of a run as text, and back.

use super::format::{StateText, StepText, not_before};
use crate::base::error::Result;
use crate::language::Language;
use crate::process::Process;
use crate::rules::step::{Curried, Step};
use crate::text::Write;
use crate::text::program::{Program, Scope};
use std::fmt::{self, Write as _};

/// Writes and reads with the definitions of one program in scope.
pub struct Spelling<P: Process> {
    program: Program<P>,
    pub scope: Scope,
}

impl<P: Process> Spelling<P> {
    /// For the program with this text, or none.
    pub fn new(program: Option<&str>) -> Result<Self> {
        let program = program.map_or_else(Program::empty, str::parse);
        let program =
            program.map_err(|error| error.within("its program is not one of this language: ", ""))?;
        Ok(Spelling { scope: program.scope(), program })
    }

    pub fn term_text(&self, term: &P) -> String {
        self.scope.show(&P::Language::term().show(term)).to_string()
    }

    pub fn store_text(&self, store: &P::Store) -> String {
        self.scope.show(&P::Language::store().show(store)).to_string()
    }

    pub fn action_text(&self, action: &P::Label) -> String {
        self.scope.show(&P::Language::label().show(action)).to_string()
    }

    pub fn state_text(&self, term: &P, store: &P::Store, time: f64) -> StateText {
        StateText { term: self.term_text(term), store: self.store_text(store), time }
    }

    pub fn state(&self, StateText { term, store, time }: &StateText) -> Result<(P, P::Store)> {
        not_before(0.0, *time)?;
        Ok((self.program.term(term).map_err(|error| error.within("its term: ", ""))?, self.store(store)?))
    }

    /// A store without a text form is found if it is the default, or its type is `Finite`.
    pub fn store(&self, text: &str) -> Result<P::Store> {
        self.program.store(text).or_else(|error| {
            let all = P::Language::store().values.into_iter().flat_map(|list| list().unwrap_or_default());
            let mut known = P::Language::store().initial().into_iter().chain(all);
            let found = known.find(|store| self.prints_as(&P::Language::store().show(store), text));
            found.ok_or_else(|| error.within("its store: ", ""))
        })
    }

    /// The step of a state that prints as the saved one. This needs no parser, so it is fast, and serves types without a
    /// text form.
    pub fn recognise(
        &self,
        term: &P,
        store: &P::Store,
        saved: &StepText,
        simplifies: bool,
    ) -> Option<Step<P>> {
        let has_label = |Step { label, .. }: &Step<P>| {
            self.prints_as(&P::Language::label().show(&label.action), &saved.action)
                && self.prints_as(&P::Language::store().show(&label.after), &saved.after)
        };
        let steps = term.steps(store).ok()?.into_iter().filter(has_label);
        let mut steps =
            steps.map(|step| if simplifies { Step { target: step.target.simplify(), ..step } } else { step });
        steps.find(|step| self.prints_as(&P::Language::term().show(&step.target), &saved.target))
    }

    /// The saved step by its text, whether or not the rules have it.
    pub fn step(&self, before: P::Store, saved: &StepText) -> Result<Step<P>> {
        let action = self.program.label(&saved.action).map_err(|error| error.within("its action: ", ""))?;
        let target = self.program.term(&saved.target).map_err(|error| error.within("its target: ", ""))?;
        Ok(Step { label: Curried { before, action, after: self.store(&saved.after)? }, target })
    }

    /// It stops at the first difference.
    fn prints_as(&self, value: &dyn Write, text: &str) -> bool {
        struct Expected<'a>(&'a str);

        impl fmt::Write for Expected<'_> {
            fn write_str(&mut self, piece: &str) -> fmt::Result {
                self.0 = self.0.strip_prefix(piece).ok_or(fmt::Error)?;
                Ok(())
            }
        }

        let mut rest = Expected(text);
        write!(rest, "{}", self.scope.show(value)).is_ok() && rest.0.is_empty()
    }
}

/// Adds the definitions that a state needs to a scope.
pub fn cover<P: Process>(scope: &mut Scope, term: &P, store: &P::Store) -> Result<()> {
    scope.cover(&P::Language::term().show(term))?;
    scope.cover(&P::Language::store().show(store))
}
