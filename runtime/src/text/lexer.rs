//! The words of program text. What a symbol is depends on the types around it, so there is no list of tokens.

use super::grammar::Grammar;
use super::source::{Offset, Span};
use crate::base::error::brief;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Looks at a text up to the end of the part that is being read.
#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    text: &'a str,
    grammar: &'a Grammar,
}

/// Why a text in quotes cannot be read.
pub struct BadQuote {
    pub offset: Offset,
    pub message: String,
}

/// For each opening bracket that has been passed, where its closing bracket is, if it has one.
#[derive(Default)]
pub struct Pairs(FxHashMap<Offset, Option<Offset>>);

/// White space as editors and web pages produce it, the invisible kinds included.
pub fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}')
}

pub fn is_line_end(letter: char) -> bool {
    matches!(letter, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Whether it belongs to a word of a notation, and not to a symbol.
pub fn is_word_letter(letter: char) -> bool {
    is_xid_continue(letter) && letter != '·'
}

/// Whether the text is read back as the same name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(is_xid_continue) && is_nfc(text)
}

fn starts_name(letter: char) -> bool {
    is_xid_start(letter) || letter == '_'
}

/// A name with its accents in the one form that is kept.
pub fn normalised(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, end: Offset, grammar: &'a Grammar) -> Self {
        Lexer { text: &text[..end as usize], grammar }
    }

    pub fn end(self) -> Offset {
        self.text.len() as Offset
    }

    pub fn rest(self, at: Offset) -> &'a str {
        &self.text[at as usize..]
    }

    pub fn before(self, at: Offset) -> &'a str {
        &self.text[..at as usize]
    }

    /// The start of the next word, past blanks and comments.
    pub fn skip(self, at: Offset) -> Offset {
        let mut rest = self.rest(at);
        loop {
            rest = rest.trim_start_matches(is_blank);
            let Some(comment) = rest.strip_prefix("//") else { break };
            rest = comment.trim_start_matches(|letter| !is_line_end(letter));
        }
        self.end() - rest.len() as Offset
    }

    /// The start of the word after this one.
    pub fn after(self, at: Offset, word: &str) -> Offset {
        self.skip(at + word.len() as Offset)
    }

    pub fn eat(self, at: Offset, symbol: &str) -> Option<Offset> {
        self.rest(at).starts_with(symbol).then(|| self.after(at, symbol))
    }

    pub fn eat_word(self, at: Offset, word: &str) -> Option<Offset> {
        (self.letters(at) == word).then(|| self.after(at, word))
    }

    /// The letters and digits that come next.
    fn letters(self, at: Offset) -> &'a str {
        let is_letter = if self.grammar.has_middle_dot { is_word_letter } else { is_xid_continue };
        let rest = self.rest(at);
        &rest[..rest.find(|letter| !is_letter(letter)).unwrap_or(rest.len())]
    }

    pub fn name(self, at: Offset) -> Option<&'a str> {
        self.rest(at).starts_with(starts_name).then(|| self.letters(at))
    }

    /// With its sign.
    pub fn integer(self, at: Offset) -> Option<&'a str> {
        let rest = self.rest(at);
        let digits = rest.strip_prefix('-').unwrap_or(rest);
        let after = digits.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '_');
        digits.starts_with(|letter: char| letter.is_ascii_digit()).then(|| &rest[..rest.len() - after.len()])
    }

    /// The text between two `quote`s, with Rust's escapes, and where it ends. The first quote is at `start`.
    pub fn quoted(self, start: Offset, quote: char) -> Result<(String, Offset), BadQuote> {
        let mut letters = self.rest(start).char_indices().skip(1).peekable();
        let mut value = String::new();
        while let Some((at, letter)) = letters.next() {
            let offset = start + at as Offset;
            let bad_escape = || BadQuote {
                offset,
                message: r#"expected one of the escapes \n \r \t \0 \\ \' \" \u{…}"#.into(),
            };
            value.push(match letter {
                _ if letter == quote => return Ok((value, offset + 1)),
                '\r' if letters.peek().is_some_and(|(_, next)| *next == '\n') => continue,
                '\\' => match letters.next().map(|(_, letter)| letter) {
                    Some('n') => '\n',
                    Some('r') => '\r',
                    Some('t') => '\t',
                    Some('0') => '\0',
                    Some(plain @ ('\\' | '\'' | '"')) => plain,
                    Some('u') => {
                        let digits: String = letters
                            .by_ref()
                            .map(|(_, letter)| letter)
                            .take_while(|&it| it != '}')
                            .take(8)
                            .collect();
                        let code = digits
                            .strip_prefix('{')
                            .filter(|it| it.len() <= 6)
                            .and_then(|it| u32::from_str_radix(it, 16).ok());
                        code.and_then(char::from_u32).ok_or_else(bad_escape)?
                    }
                    _ => return Err(bad_escape()),
                },
                plain => plain,
            });
        }
        Err(BadQuote { offset: start, message: format!("expected a closing {quote} for this one") })
    }

    /// What comes next, to one who does not know its type: a word, a text in quotes, or one symbol.
    pub fn lexeme(self, at: Offset) -> &'a str {
        let rest = self.rest(at);
        let mut letters = rest.chars();
        let length = match (letters.next(), letters.next(), letters.next()) {
            (None, ..) => 0,
            (Some('"'), ..) => quoted_length(rest),
            (Some('\''), Some('\\'), _) | (Some('\''), _, Some('\'')) if self.grammar.has_chars => {
                quoted_length(rest)
            }
            (Some(first), ..) => {
                let unpaired = self.grammar.unpaired.iter().find(|tokens| rest.starts_with(*tokens));
                unpaired.map_or(0, String::len).max(self.letters(at).len()).max(first.len_utf8())
            }
        };
        &rest[..length]
    }

    /// Every lexeme from `at` on, with its place.
    pub fn lexemes(self, at: Offset) -> impl Iterator<Item = (Offset, &'a str)> {
        let with_text = move |at| Some((at, self.lexeme(at))).filter(|_| at < self.end());
        std::iter::successors(with_text(self.skip(at)), move |&(at, text)| with_text(self.after(at, text)))
    }

    /// Where the bracket is that closes the one at `open`. Nothing is passed twice, however deep the brackets nest.
    pub fn closing(self, open: Offset, pairs: &mut Pairs) -> Option<Offset> {
        let (mut unclosed, mut at) = (Vec::new(), open);
        while !pairs.0.contains_key(&open) {
            match (self.lexeme(at), pairs.0.get(&at)) {
                ("", _) | (_, Some(None)) => {
                    pairs.0.extend(unclosed.drain(..).chain([open]).map(|it| (it, None)))
                }
                (_, Some(&Some(close))) => at = close.min(self.end()),
                ("(" | "[" | "{", _) => unclosed.push(at),
                (")" | "]" | "}", _) => pairs.0.extend(unclosed.pop().map(|it| (it, Some(at)))),
                _ => {}
            }
            at = self.after(at, self.lexeme(at));
        }
        pairs.0[&open].filter(|&close| close < self.end())
    }

    /// The first place from `at` on that `is_wanted` and is not within brackets, or else the end.
    pub fn find(
        self,
        mut at: Offset,
        pairs: &mut Pairs,
        mut is_wanted: impl FnMut(Offset) -> bool,
    ) -> Offset {
        while at < self.end() && !is_wanted(at) {
            if matches!(self.lexeme(at), "(" | "[" | "{") {
                at = self.closing(at, pairs).unwrap_or(at);
            }
            at = self.after(at, self.lexeme(at));
        }
        at
    }

    /// The parts between the commas of the brackets that open at `open`, and where those close.
    pub fn split(self, open: Offset, pairs: &mut Pairs) -> Option<(Vec<Span>, Offset)> {
        let close = self.closing(open, pairs)?;
        let (mut parts, mut start) = (Vec::new(), self.skip(open + 1));
        while start < close {
            let end = self.find(start, pairs, |at| at >= close || self.rest(at).starts_with(','));
            parts.push(Span { start, end });
            start = self.skip(end + 1);
        }
        Some((parts, close))
    }

    /// What comes next, to follow "found". It is not the end.
    pub fn found(self, at: Offset) -> String {
        match self.rest(at).chars().next().unwrap_or(' ') {
            '"' => "a string".into(),
            letter if letter.is_ascii_graphic() || is_xid_continue(letter) => {
                format!(
                    "`{}`",
                    brief(self.integer(at).filter(|it| it.starts_with('-')).unwrap_or(self.lexeme(at)))
                )
            }
            letter => format!("`{}` (U+{:04X})", letter.escape_debug(), u32::from(letter)),
        }
    }
}

/// The length of the quotation that starts the text. A string that is not closed takes all of it.
fn quoted_length(text: &str) -> usize {
    let (mut letters, quote) = (text.char_indices().skip(1), char::from(text.as_bytes()[0]));
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' => _ = letters.next(),
            _ if letter == quote => return at + 1,
            _ if quote == '\'' && at > 12 => return 1,
            _ => {}
        }
    }
    if quote == '"' { text.len() } else { 1 }
}
