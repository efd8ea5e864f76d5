//! The words of program text, and errors that point at them.

use crate::base::error::{Error, ErrorKind, Position, Result, brief};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_width::UnicodeWidthStr;

/// The longest text that is parsed.
pub const MAX_BYTES: usize = 64 << 20;

pub struct Lexer<'a> {
    pub text: &'a str,
    /// The start of the next word.
    pub offset: usize,
    /// The end of the last word.
    pub last_end: usize,
}

/// White space as editors and web pages produce it, the invisible kinds included.
fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}')
}

pub fn is_line_end(letter: char) -> bool {
    matches!(letter, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Whether the text is read back as the same name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(is_xid_continue) && unicode_normalization::is_nfc(text)
}

fn starts_name(letter: char) -> bool {
    is_xid_start(letter) || letter == '_'
}

pub fn check_length(bytes: usize) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("the text is longer than the limit of {} MiB", MAX_BYTES >> 20),
        ));
    }
    Ok(())
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: usize) -> Result<Self> {
        check_length(text.len())?;
        let mut lexer = Lexer { text, offset, last_end: offset };
        lexer.take(0);
        Ok(lexer)
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// Takes a word of this length, and the blanks and comments after it.
    pub fn take(&mut self, length: usize) -> &'a str {
        let (word, mut rest) = self.rest().split_at(length);
        self.last_end = self.offset + length;
        loop {
            rest = rest.trim_start_matches(is_blank);
            let Some(comment) = rest.strip_prefix("//") else { break };
            rest = comment.trim_start_matches(|letter| !is_line_end(letter));
        }
        self.offset = self.text.len() - rest.len();
        word
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.rest().starts_with(word);
        if found {
            self.take(word.len());
        }
        found
    }

    fn word_length(&self, skipped: usize) -> usize {
        self.rest()[skipped..]
            .find(|letter| !is_xid_continue(letter))
            .map_or(self.rest().len(), |length| skipped + length)
    }

    pub fn name(&mut self) -> Option<&'a str> {
        self.rest().starts_with(starts_name).then(|| self.take(self.word_length(0)))
    }

    pub fn integer(&mut self) -> Option<&'a str> {
        let sign = usize::from(self.rest().starts_with('-'));
        self.rest()[sign..]
            .starts_with(|letter: char| letter.is_ascii_digit())
            .then(|| self.take(self.word_length(sign)))
    }

    /// The text between two `quote`s, with Rust's escapes. The first quote is next.
    pub fn quoted(&mut self, quote: char) -> Result<String> {
        let mut letters = self.rest().char_indices().skip(1).peekable();
        let mut value = String::new();
        while let Some((at, letter)) = letters.next() {
            let bad_escape = || {
                error_at(
                    self.text,
                    self.offset + at,
                    r#"expected one of the escapes \n \r \t \0 \\ \' \" \u{…}"#,
                )
            };
            value.push(match letter {
                _ if letter == quote => {
                    self.take(at + 1);
                    return Ok(value);
                }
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
        Err(error_at(self.text, self.offset, &format!("expected a closing {quote} for this one")))
    }

    pub fn expected(&self, what: &str) -> Error {
        let (offset, found) = match self.rest().chars().next() {
            None => (self.last_end, "the end of the text".into()),
            Some(letter) if is_xid_continue(letter) => {
                (self.offset, format!("`{}`", brief(&self.rest()[..self.word_length(0)])))
            }
            Some(letter) if letter.is_ascii_graphic() => (self.offset, format!("`{letter}`")),
            Some(letter) => {
                (self.offset, format!("`{}` (U+{:04X})", letter.escape_debug(), u32::from(letter)))
            }
        };
        error_at(self.text, offset, &format!("expected {what}, found {found}"))
    }
}

/// A syntax error with its line, its column and a caret.
pub fn error_at(text: &str, offset: usize, message: &str) -> Error {
    /// How many characters are shown on each side.
    const CONTEXT: usize = 50;
    let (before, after) = text.split_at(offset);
    let line = 1 + before.matches(is_line_end).count() - before.matches("\r\n").count();
    let start = before.rsplit(is_line_end).next().unwrap_or_default().trim_start_matches('\u{feff}');
    let column = 1 + start.chars().count();
    let visible = |letter: char| if letter.is_control() || is_blank(letter) { ' ' } else { letter };
    let hidden = (column - 1).saturating_sub(CONTEXT);
    let lead: String =
        (hidden > 0).then_some('…').into_iter().chain(start.chars().skip(hidden).map(visible)).collect();
    let tail: String =
        after.chars().take_while(|&letter| !is_line_end(letter)).take(CONTEXT).map(visible).collect();
    let caret = " ".repeat(lead.width());
    let message = format!("line {line}, column {column}: {message}\n    {lead}{tail}\n    {caret}^");
    Error::new(ErrorKind::Syntax, message).at(Position { line, column })
}
