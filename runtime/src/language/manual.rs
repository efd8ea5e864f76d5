//! What a language says about itself: its proved laws and its rules in print.

use crate::language::Info;
use std::fmt::{self, Write};

/// A law or an invariant that was proved at compile time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ProvedLaw {
    pub(crate) name: &'static str,
    pub(crate) equation: &'static str,
    pub(crate) method: &'static str,
    pub(crate) latex: &'static str,
    pub(crate) proof: &'static str,
    pub(crate) is_branching: bool,
    pub(crate) is_invariant: bool,
}

impl ProvedLaw {
    /// Its name, or the text of a short form such as `commutative(Par)`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The equation with its conditions, or the invariant, in the notation of rules.
    pub fn equation(&self) -> &'static str {
        self.equation
    }

    /// Whether it is marked `#[branching]`, and so holds only for rooted branching bisimilarity.
    pub fn is_branching(&self) -> bool {
        self.is_branching
    }

    /// Whether it is an `invariant`.
    pub fn is_invariant(&self) -> bool {
        self.is_invariant
    }

    /// How it was proved, in words.
    pub fn method(&self) -> &'static str {
        self.method
    }

    /// The proof that the checker accepted, in the notation of rules.
    pub fn proof(&self) -> &'static str {
        self.proof
    }
}

impl fmt::Debug for ProvedLaw {
    /// Without the proof, which can be very long.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ProvedLaw { name, equation, method, latex, .. } = self;
        let mut fields = f.debug_struct("ProvedLaw");
        fields
            .field("name", name)
            .field("equation", equation)
            .field("method", method)
            .field("latex", latex)
            .finish()
    }
}

impl fmt::Display for ProvedLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} (by {})", self.name, self.equation, self.method)
    }
}

pub fn latex(info: &Info) -> String {
    let sections: [(&str, Vec<&str>); 5] = [
        ("Rules", info.rules.iter().map(|rule| rule.latex).collect()),
        (
            "Curried rules",
            info.rules.iter().filter(|_| info.has_store).map(|rule| rule.curried_latex).collect(),
        ),
        ("Relations", info.relation_rules.to_vec()),
        ("Proved laws", info.laws.iter().map(|law| law.latex).collect()),
        ("Proved invariants", info.invariants.iter().map(|invariant| invariant.latex).collect()),
    ];
    let mut text = String::new();
    for (title, formulas) in sections.iter().filter(|(_, formulas)| !formulas.is_empty()) {
        let boxes: Vec<_> = formulas.iter().map(|formula| format!("\\mbox{{${formula}$}}")).collect();
        let boxes = boxes.join("\n\\hskip 2em plus 1em\n");
        let _ = write!(
            text,
            "\\subsection*{{{title}}}\n\\begin{{center}}\\lineskiplimit=2.5ex \\lineskip=2.5ex\n{boxes}\n\\end{{center}}\n"
        );
    }
    text
}
