//! A random language as the runtime would get it from the macro, without the wait for the compiler.

use super::Tree;
use crate::language::{self, Signature, Sort, VariantId};
use std::cell::Cell;
use std::fmt;
use tss::__private::{Describe, Grammar, Notation, Piece, Sink, Slot, Source, Syntax, Value, Variant, Write};
use tss::{Name, Text};

/// The tables of `Term` and of `Expr`.
pub struct Language([Enum; 2]);

struct Enum {
    ids: Vec<VariantId>,
    variants: &'static [Variant],
    fields: Vec<Vec<Field>>,
}

/// The `Text` of the type of a field.
#[derive(Clone, Copy)]
struct Field {
    describe: Describe,
    written: fn(&Tree) -> Box<dyn Write>,
    read: fn(&Value) -> Option<Tree>,
}

thread_local! {
    static CURRENT: Cell<Option<&'static Language>> = const { Cell::new(None) };
}

/// A value of one of the enums of the current language.
struct Of<const ENUM: usize>(Tree);

fn of_enum<const ENUM: usize>() -> Field {
    Field {
        describe: Of::<ENUM>::describe,
        written: |tree| Box::new(Of::<ENUM>(tree.clone())),
        read: |it| Some(Of::<ENUM>::read(it)?.0),
    }
}

fn field(signature: &Signature, sort: &Sort) -> Field {
    let written = |tree: &Tree| -> Box<dyn Write> {
        match tree {
            Tree::Integer(value) => Box::new(*value),
            Tree::Name(name) => Box::new(Name::from(&**name)),
            Tree::List(items) => Box::new(items.iter().cloned().map(Of::<1>).collect::<Vec<_>>()),
            Tree::Variant(..) => unreachable!(),
        }
    };
    match sort {
        Sort::Process => of_enum::<0>(),
        Sort::Enum(_) => of_enum::<1>(),
        Sort::Int(_) => {
            Field { describe: i64::describe, written, read: |it| i64::read(it).map(Tree::Integer) }
        }
        _ if signature.element_of(sort).is_some() => {
            let read =
                |it: &Value| Some(Tree::List(Vec::<Of<1>>::read(it)?.into_iter().map(|it| it.0).collect()));
            Field { describe: Vec::<Of<1>>::describe, written, read }
        }
        _ => Field { describe: Name::describe, written, read: |it| String::read(it).map(Tree::Name) },
    }
}

fn notation(mixfix: &language::Mixfix) -> Notation {
    let pieces = mixfix.pieces.iter().map(|piece| match piece {
        language::Piece::Token(text) => Piece::Token(text.clone().leak()),
        language::Piece::Space => Piece::Space,
        language::Piece::Field => Piece::Field,
        language::Piece::Spread => Piece::Spread,
    });
    Notation { pieces: pieces.collect::<Vec<_>>().leak(), precedence: mixfix.precedence, right: mixfix.right }
}

impl Language {
    /// It becomes the current language of this thread.
    pub fn new(signature: &Signature) -> &'static Language {
        let syntax = &*Box::leak(Box::new(Syntax::new(true, |grammar| {
            _ = [Of::<0>::describe(grammar), Of::<1>::describe(grammar)]
        })));
        let table = |at: usize| {
            let ids = signature.enums[at].variants.clone();
            let declared = || ids.iter().map(|&id| signature.variant(id));
            let variants = declared().map(|it| Variant {
                notations: it.notations.iter().map(notation).collect::<Vec<_>>().leak(),
                syntax,
                ..Variant::named(it.index, it.name.to_string().to_lowercase().leak())
            });
            let fields = declared()
                .map(|it| it.fields.iter().map(|it| field(signature, &it.sort)).collect())
                .collect();
            Enum { variants: variants.collect::<Vec<_>>().leak(), fields, ids }
        };
        let language = &*Box::leak(Box::new(Language([0, 1].map(table))));
        CURRENT.set(Some(language));
        language
    }

    pub fn print(&self, tree: &Tree) -> String {
        Of::<0>(tree.clone()).to_text()
    }

    pub fn parse(&self, text: &str) -> Result<Tree, tss::Error> {
        Of::<0>::from_text(text).map(|it| it.0)
    }
}

impl<const ENUM: usize> Of<ENUM> {
    fn table() -> &'static Enum {
        &CURRENT.get().unwrap().0[ENUM]
    }
}

impl<const ENUM: usize> Text for Of<ENUM> {
    fn describe(grammar: &mut Grammar) -> Slot {
        let fields: Vec<Vec<_>> =
            Self::table().fields.iter().map(|it| it.iter().map(|it| it.describe).collect()).collect();
        grammar.enumeration::<Self>(
            ["Term", "Expr"][ENUM],
            Self::table().variants,
            &fields.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        )
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        let (Tree::Variant(id, trees), table) = (&self.0, Self::table()) else { unreachable!() };
        let index = table.ids.iter().position(|it| it == id).unwrap();
        let fields: Vec<_> =
            table.fields[index].iter().zip(trees).map(|(field, tree)| (field.written)(tree)).collect();
        out.variant(&table.variants[index], &fields.iter().map(|it| &**it).collect::<Vec<_>>())
    }

    fn read(value: &Value) -> Option<Self> {
        let (index, table) = (value.variant()?, Self::table());
        let fields = table.fields[index].iter().enumerate().map(|(at, field)| (field.read)(value.part(at)?));
        Some(Of(Tree::Variant(table.ids[index], fields.collect::<Option<_>>()?)))
    }

    fn draw(_: &mut Source) -> Option<Self> {
        None
    }
}
