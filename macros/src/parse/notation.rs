//! The attributes of a variant: `#[infix]`, `#[notation]`, `#[spread]` and `#[call]`.

use super::attribute::name_span;
use super::cursor::Parsed;
use super::syntax::Spelling;
use crate::diagnostics::{Diagnostic, Diagnostics, counted};
use crate::language::{Infix, Mixfix, Piece};
use syn::parse::ParseStream;
use syn::{Attribute, Ident, LitInt, LitStr, Token, Variant};
use unicode_ident::is_xid_continue;

/// Takes those attributes off a variant. The flag says whether they were all sound.
pub fn spelling(variant: &mut Variant, errors: &mut Diagnostics) -> (Spelling, bool) {
    let (mut spelling, count) = (Spelling::default(), errors.list.len());
    let mut spread = Vec::new();
    for field in &mut variant.fields {
        spread.push(
            field.attrs.extract_if(.., |attr| attr.path().is_ident("spread")).last().map(|it| name_span(&it)),
        );
    }
    let is_ours =
        |attr: &mut Attribute| ["infix", "notation", "call"].iter().any(|name| attr.path().is_ident(name));
    for attr in variant.attrs.extract_if(.., is_ours) {
        if attr.path().is_ident("call") {
            errors.keep(attr.meta.require_path_only().map_err(Diagnostic::from));
            spelling.call = Some(name_span(&attr));
        } else if attr.path().is_ident("notation") {
            spelling.notations.extend(errors.keep(notation(&attr, &variant.ident, &spread)));
        } else if spelling.infix.is_some() {
            errors.error(name_span(&attr), "a constructor has at most one `#[infix]`");
        } else {
            spelling.infix = errors.keep(infix(&attr));
            spelling
                .notations
                .extend(spelling.infix.iter().filter(|_| spread.len() == 2).map(Mixfix::of_infix));
        }
    }
    let is_sound = errors.list.len() == count;
    if let Some(span) =
        spread.iter().flatten().next().filter(|_| is_sound && spelling.notations.iter().all(|it| it.is_infix))
    {
        errors.error(
            *span,
            r#"`#[spread]` needs a `#[notation]` that has the field between two symbols, as `"_(_)"` does"#,
        );
    }
    (spelling, is_sound)
}

/// The text, the precedence and the side.
struct Arguments {
    text: LitStr,
    precedence: Option<u16>,
    right: bool,
}

fn arguments(attr: &Attribute, usage: &str) -> Parsed<Arguments> {
    let parse = |input: ParseStream| {
        let text: LitStr = input.parse()?;
        if input.is_empty() || input.parse::<Token![,]>().map(|_| input.is_empty())? {
            return Ok((text, None, None));
        }
        let precedence = input.parse::<LitInt>()?.base10_parse::<u16>()?;
        input.parse::<Option<Token![,]>>()?;
        let side: Option<Ident> = input.parse()?;
        input.parse::<Option<Token![,]>>()?;
        Ok((text, Some(precedence), side))
    };
    let (text, precedence, side) =
        attr.parse_args_with(parse).map_err(|_| Diagnostic::new(name_span(attr), usage))?;
    if let Some(side) = side.as_ref().filter(|side| *side != "left" && *side != "right") {
        return Err(Diagnostic::new(side.span(), format!("expected `left` or `right`, found `{side}`")));
    }
    Ok(Arguments { text, precedence, right: side.is_some_and(|side| side == "right") })
}

/// `#[infix("+", 1)]` or `#[infix(";", 3, right)]`.
fn infix(attr: &Attribute) -> Parsed<Infix> {
    let usage = r#"write `#[infix("+", 1)]` or `#[infix(";", 3, right)]`, with a precedence from 0 to 65535"#;
    let Arguments { text, precedence, right } = arguments(attr, usage)?;
    let (symbol, precedence) =
        (text.value(), precedence.ok_or_else(|| Diagnostic::new(name_span(attr), usage))?);
    let is_punctuation =
        !symbol.is_empty() && symbol.chars().all(|mark| "+-*/%^!&|<>=@.:;#$?~".contains(mark));
    let is_taken = ["==", "!="].contains(&&*symbol) || symbol.starts_with('-');
    if !is_punctuation || is_taken || symbol.contains("//") || symbol.contains("/*") {
        let message = format!(
            "`{symbol}` cannot be an infix symbol: use any Rust punctuation but `,`, `==`, `!=`, \
             what starts with `-` and what opens a comment"
        );
        return Err(Diagnostic::new(text.span(), message));
    }
    Ok(Infix { symbol, precedence, right, span: text.span() })
}

/// `#[notation("if _ then _ else _", 2)]`. `spread` has the place of that mark on each field.
fn notation(attr: &Attribute, name: &Ident, spread: &[Option<proc_macro2::Span>]) -> Parsed<Mixfix> {
    let usage = r#"write `#[notation("skip")]` or `#[notation("_ ; _", 3, right)]`, with any precedence from 0 to 65535"#;
    let Arguments { text, precedence, right } = arguments(attr, usage)?;
    let (mut pieces, mistake) =
        (pieces(text.value().trim()), |message: String| Diagnostic::new(text.span(), message));
    let fields: Vec<_> = (0..pieces.len()).filter(|&at| pieces[at] == Piece::Field).collect();
    if fields.len() != spread.len() {
        let (has, needs) = (fields.len(), counted(spread.len(), "field"));
        return Err(mistake(format!(
            "this notation has {has} `_`, but `{name}` has {needs}; write one `_` for each"
        )));
    }
    if pieces.is_empty() {
        return Err(mistake("a notation cannot be empty".into()));
    }
    if let Some(taken) = ["//", "\""].into_iter().find(|taken| text.value().contains(taken)) {
        return Err(mistake(format!(
            "a notation cannot have `{taken}`, which starts a comment or a string in programs"
        )));
    }
    for (&at, span) in fields.iter().zip(spread).filter_map(|(at, span)| Some((at, (*span)?))) {
        let is_token = |piece: Option<&Piece>| matches!(piece, Some(Piece::Token(_)));
        let is_part = |piece: &&Piece| **piece != Piece::Space;
        if !is_token(pieces[..at].iter().rfind(is_part)) || !is_token(pieces[at + 1..].iter().find(is_part)) {
            return Err(Diagnostic::new(
                span,
                r#"a `#[spread]` field must stand between two symbols or words, as in `"_(_)"`"#,
            ));
        }
        pieces[at] = Piece::Spread;
    }
    let precedence = precedence.filter(|_| pieces != [Piece::Field]);
    Ok(Mixfix { pieces, precedence, right, is_infix: false, span: text.span() })
}

fn pieces(text: &str) -> Vec<Piece> {
    let is_letter = |letter: char| is_xid_continue(letter) && letter != '·';
    let is_single = |letter: char| "()[]{},".contains(letter);
    let mut pieces = Vec::new();
    for letter in text.chars() {
        match (pieces.last_mut(), letter) {
            (Some(Piece::Field), '_') => pieces.extend([Piece::Space, Piece::Field]),
            (_, '_') => pieces.push(Piece::Field),
            (Some(Piece::Space), _) if letter.is_whitespace() => {}
            _ if letter.is_whitespace() => pieces.push(Piece::Space),
            (Some(Piece::Token(token)), _)
                if !is_single(letter)
                    && token
                        .starts_with(|first| !is_single(first) && is_letter(first) == is_letter(letter)) =>
            {
                token.push(letter);
            }
            _ => pieces.push(Piece::Token(letter.into())),
        }
    }
    pieces
}
