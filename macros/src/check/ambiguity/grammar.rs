//! The texts of a language as a context-free grammar with precedence, as far as they bear on ambiguity.
//!
//! What the parser settles by preference is left out: a word of the language as a name, a sign as an operator, and
//! the name of a constructor that has a notation.

use crate::language::{EnumId, Mixfix, Piece, Signature, Sort, Variant};
use crate::names::{plain, snake_case, unused_name};
use std::rc::Rc;

/// The floor of a text that any operator may follow.
pub const CLOSED: u32 = u32::MAX;

/// The most productions for one notation, which has one for each length of each spread field.
const MAX_FORMS: usize = 27;

/// A nonterminal, by its place in `Grammar::sorts`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kind(pub usize);

#[derive(Clone, PartialEq)]
pub enum Symbol {
    Token(Rc<str>),
    /// With the lowest level of an operator that it takes.
    Field(Kind, u32),
}

pub struct Production<'a> {
    pub kind: Kind,
    pub symbols: Vec<Symbol>,
    pub level: Option<u32>,
    /// How its reading is shown, with `FIELD` for each field.
    pub tree: String,
    pub notation: Option<&'a Mixfix>,
    pub is_group: bool,
}

/// Stands for a field in `Production::tree`.
pub const FIELD: &str = "\0";

pub struct Grammar<'a> {
    signature: &'a Signature,
    sorts: Vec<Sort>,
    pub productions: Vec<Production<'a>>,
}

/// The shape of a collection.
struct Collection {
    brackets: [&'static str; 2],
    /// Those of one element: two for a map.
    parts: Vec<Sort>,
}

fn token(text: &str) -> Symbol {
    Symbol::Token(text.into())
}

impl Production<'_> {
    pub fn fields(&self) -> impl Iterator<Item = Kind> {
        self.symbols.iter().filter_map(|it| if let Symbol::Field(kind, _) = it { Some(*kind) } else { None })
    }

    /// The floor of its last field, if it ends with one and has a precedence.
    pub fn floor(&self) -> u32 {
        match self.symbols.last() {
            Some(Symbol::Field(_, floor)) if self.level.is_some() => *floor,
            _ => CLOSED,
        }
    }
}

impl<'a> Grammar<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        let mut grammar = Grammar { signature, sorts: Vec::new(), productions: Vec::new() };
        (0..signature.enums.len()).for_each(|at| _ = grammar.add_sort(&signature.sort_of(EnumId(at))));
        let mut next = 0;
        while let Some(sort) = grammar.sorts.get(next).cloned() {
            grammar.add_productions(Kind(next), &sort);
            next += 1;
        }
        grammar.collapse_inert();
        grammar
    }

    /// One sort for all those that are written alike.
    fn canonical(&self, sort: &Sort) -> Sort {
        let is_name = || {
            let name = self.signature.type_name(sort);
            name == "Name" || name.ends_with("::Name") || name.ends_with("<str>")
        };
        match sort {
            Sort::Str => Sort::String,
            Sort::Opaque(_) if is_name() => Sort::String,
            _ => sort.clone(),
        }
    }

    pub fn kind(&self, sort: &Sort) -> Kind {
        let sort = self.canonical(sort);
        Kind(self.sorts.iter().position(|it| *it == sort).unwrap_or(self.sorts.len()))
    }

    pub fn kind_count(&self) -> usize {
        self.sorts.len()
    }

    fn add_sort(&mut self, sort: &Sort) -> Kind {
        let kind = self.kind(sort);
        if kind.0 == self.sorts.len() {
            self.sorts.push(self.canonical(sort));
        }
        kind
    }

    fn add(&mut self, kind: Kind, symbols: Vec<Symbol>, tree: String) {
        self.productions.push(Production {
            kind,
            symbols,
            level: None,
            tree,
            notation: None,
            is_group: false,
        });
    }

    fn add_literal(&mut self, kind: Kind, text: &str) {
        self.add(kind, vec![token(text)], text.into());
    }

    fn tokens(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.signature.variants.iter().flat_map(|it| &it.notations).flat_map(Mixfix::tokens)
    }

    fn add_productions(&mut self, kind: Kind, sort: &Sort) {
        let signature = self.signature;
        let symbols = vec![token("("), Symbol::Field(kind, 0), token(")")];
        self.productions.push(Production {
            kind,
            symbols,
            level: None,
            tree: FIELD.into(),
            notation: None,
            is_group: true,
        });
        match sort {
            Sort::Process | Sort::Enum(_) => {
                let variants = signature
                    .variants
                    .iter()
                    .filter(|it| signature.sort_of(it.owner) == *sort && !it.is_call);
                variants.for_each(|variant| self.add_variant(kind, variant));
            }
            Sort::Bool => ["true", "false"].into_iter().for_each(|it| self.add_literal(kind, it)),
            Sort::Int(_) => {
                let numerals: Vec<_> =
                    self.tokens().filter(|it| it.bytes().all(|it| it.is_ascii_digit())).collect();
                let fresh = (1..)
                    .map(|it: u32| it.to_string())
                    .find(|it| !numerals.contains(&&**it))
                    .unwrap_or_default();
                let mut all = [vec![&*fresh], numerals].concat();
                all.sort_unstable();
                all.dedup();
                all.into_iter().for_each(|it| self.add_literal(kind, it));
            }
            Sort::Char => self.add_literal(kind, "'c'"),
            Sort::String => {
                let is_taken = |name: &str| {
                    self.tokens().any(|it| it == name)
                        || signature.variants.iter().any(|it| snake_case(&plain(&it.name)) == name)
                };
                let name = ["x", "y", "z"]
                    .into_iter()
                    .find(|it| !is_taken(it))
                    .map_or_else(|| unused_name("name", is_taken), String::from);
                self.add_literal(kind, &name);
            }
            Sort::Option(inner) => {
                self.add_literal(kind, "none");
                self.add_application(kind, Some("some"), "Some", std::slice::from_ref(inner));
            }
            Sort::Tuple(parts) => self.add_application(kind, None, "", parts),
            _ => match self.collection(sort) {
                Some(collection) => {
                    let [open, close] = collection.brackets;
                    for (symbols, tree) in self.elements(&collection) {
                        self.add(kind, [vec![token(open)], symbols, vec![token(close)]].concat(), tree);
                    }
                }
                None => self.add_literal(kind, &format!("<{}>", signature.type_name(sort))),
            },
        }
    }

    fn collection(&self, sort: &Sort) -> Option<Collection> {
        if let Sort::Bag(element) = sort {
            return Some(Collection { brackets: ["[", "]"], parts: vec![(**element).clone()] });
        }
        let found = self.signature.collection(sort)?;
        let parts = if found.is_map { found.element.parts().to_vec() } else { vec![found.element.clone()] };
        Some(Collection { brackets: if found.has_braces { ["{", "}"] } else { ["[", "]"] }, parts })
    }

    /// The inside of a collection of no, one and two elements, and how each is shown.
    fn elements(
        &mut self,
        Collection { brackets: [open, close], parts }: &Collection,
    ) -> [(Vec<Symbol>, String); 3] {
        let kinds: Vec<_> = parts.iter().map(|it| self.add_sort(it)).collect();
        let (element, shown) = match kinds[..] {
            [key, value] => (
                vec![Symbol::Field(key, CLOSED), token(":"), Symbol::Field(value, 0)],
                format!("{FIELD}: {FIELD}"),
            ),
            _ => (vec![Symbol::Field(kinds[0], 0)], FIELD.into()),
        };
        [0, 1, 2].map(|count| {
            (
                vec![element.clone(); count].join(&token(",")),
                format!("{open}{}{close}", vec![&*shown; count].join(", ")),
            )
        })
    }

    /// `word(a, b)`, or a tuple if there is no word.
    fn add_application(&mut self, kind: Kind, word: Option<&str>, name: &str, sorts: &[Sort]) {
        let (mut symbols, mut tree) = (Vec::from_iter(word.map(token)), name.to_owned());
        if word.is_none() || !sorts.is_empty() {
            let fields: Vec<_> = sorts.iter().map(|it| vec![Symbol::Field(self.add_sort(it), 0)]).collect();
            let comma = Vec::from_iter((word.is_none() && sorts.len() == 1).then(|| token(",")));
            symbols.extend([vec![token("(")], fields.join(&token(",")), comma, vec![token(")")]].concat());
            tree += &format!("({})", vec![FIELD; sorts.len()].join(", "));
        }
        self.add(kind, symbols, tree);
    }

    fn add_variant(&mut self, kind: Kind, variant: &'a Variant) {
        let (name, sorts) =
            (plain(&variant.name), variant.fields.iter().map(|it| it.sort.clone()).collect::<Vec<_>>());
        if variant.notations.is_empty() {
            return self.add_application(kind, Some(&snake_case(&name)), &name, &sorts);
        }
        for notation in &variant.notations {
            let level = notation.precedence.map(|it| u32::from(it) + 1);
            let (mut forms, mut sorts, count) =
                (vec![(Vec::new(), Vec::new())], sorts.iter(), notation.parts().count());
            for (at, piece) in notation.parts().enumerate() {
                let choices =
                    match (piece, (!matches!(piece, Piece::Token(_))).then(|| sorts.next()).flatten()) {
                        (Piece::Token(text), _) => vec![(vec![token(text)], None)],
                        (Piece::Spread, Some(sort)) if self.collection(sort).is_some() => {
                            let elements = self.collection(sort).map(|it| self.elements(&it));
                            elements
                                .into_iter()
                                .flatten()
                                .map(|(symbols, tree)| (symbols, Some(tree)))
                                .collect()
                        }
                        (_, sort) => {
                            let floor = level
                                .filter(|_| at + 1 == count)
                                .map_or(0, |it| it + u32::from(!notation.right));
                            vec![(
                                vec![Symbol::Field(self.add_sort(sort.unwrap_or(&Sort::Unknown)), floor)],
                                Some(FIELD.to_owned()),
                            )]
                        }
                    };
                let longer = |(symbols, fields): &(Vec<Symbol>, Vec<String>)| {
                    let with = |(more, tree): &(Vec<Symbol>, Option<String>)| {
                        ([&symbols[..], more].concat(), fields.iter().chain(tree).cloned().collect())
                    };
                    choices.iter().map(with).collect::<Vec<_>>()
                };
                forms = forms.iter().flat_map(longer).take(MAX_FORMS).collect();
            }
            for (symbols, fields) in forms {
                let tree =
                    if fields.is_empty() { name.clone() } else { format!("{name}({})", fields.join(", ")) };
                self.productions.push(Production {
                    kind,
                    symbols,
                    level,
                    tree,
                    notation: Some(notation),
                    is_group: false,
                });
            }
        }
    }

    /// Constructors that are written by a name of their own, with commas that nothing else has, are all alike as
    /// operands. One token for each kind stands for them.
    fn collapse_inert(&mut self) {
        let has_comma = self.tokens().any(|it| it == ",");
        let is_inert = |production: &Production| {
            let word = &production.symbols[0];
            let uses = self.productions.iter().flat_map(|it| &it.symbols).filter(|it| *it == word).count();
            production.notation.is_none()
                && uses == 1
                && !(has_comma && production.symbols.contains(&token(",")))
        };
        let inert: Vec<_> = self.productions.iter().map(is_inert).collect();
        // For each kind a short text, and its reading.
        let mut examples: Vec<Option<(String, String)>> = vec![None; self.sorts.len()];
        let example = |production: &Production, examples: &[Option<(String, String)>]| {
            let (mut words, mut tree) = (Vec::new(), production.tree.clone());
            for symbol in &production.symbols {
                words.push(match symbol {
                    Symbol::Token(text) => &**text,
                    Symbol::Field(kind, _) => {
                        let (text, reading) = examples[kind.0].as_ref()?;
                        tree = tree.replacen(FIELD, reading, 1);
                        text
                    }
                });
            }
            Some((spaced(words), tree))
        };
        while let Some((kind, found)) = self
            .productions
            .iter()
            .filter(|it| examples[it.kind.0].is_none())
            .find_map(|it| Some((it.kind, example(it, &examples)?)))
        {
            examples[kind.0] = Some(found);
        }
        let mut atoms: Vec<_> = self
            .productions
            .iter()
            .zip(&inert)
            .filter(|it| *it.1)
            .filter_map(|(it, _)| Some((it.kind, example(it, &examples)?)))
            .collect();
        atoms.sort_by_key(|(kind, (text, _))| (kind.0, text.len()));
        atoms.dedup_by_key(|(kind, _)| *kind);
        let mut inert = inert.into_iter();
        self.productions
            .retain(|it| inert.next() == Some(false) && it.fields().all(|kind| examples[kind.0].is_some()));
        atoms.into_iter().for_each(|(kind, (text, tree))| self.add(kind, vec![token(&text)], tree));
    }
}

/// Tokens as a text, with spaces except inside brackets and before commas.
pub fn spaced<'a>(tokens: impl IntoIterator<Item = &'a str>) -> String {
    let mut text = String::new();
    for token in tokens {
        let is_tight =
            text.is_empty() || text.ends_with(['(', '[', '{']) || [")", "]", "}", ","].contains(&token);
        let is_applied = token == "(" && text.ends_with(char::is_alphanumeric);
        text += &format!("{}{token}", if is_tight || is_applied { "" } else { " " });
    }
    text
}
