//! Bytes to text, in the encodings that editors mark or that cannot be mistaken.

use super::lexer::is_line_end;
use super::source::{check_length, error_at};
use crate::base::error::{Error, Result};
use std::borrow::Cow;

pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    check_length(bytes.len())?;
    decode_any(bytes)
}

/// The same, however long it is.
pub fn decode_any(bytes: &[u8]) -> Result<Cow<'_, str>> {
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // No program has a NUL in its first two bytes, so one there shows UTF-16 without a mark.
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => std::str::from_utf8(bytes).map(Cow::Borrowed).or_else(|_| legacy(bytes)),
    }
}

/// Bytes of a legacy code page do no harm in a comment. Elsewhere they cannot be guessed.
fn legacy(bytes: &[u8]) -> Result<Cow<'static, str>> {
    let (mut text, mut open, mut is_escaped) = (String::new(), None, false);
    for chunk in bytes.utf8_chunks() {
        for (at, letter) in chunk.valid().char_indices() {
            // A notation may use an apostrophe alone, as in `'a.P`.
            let starts_char = || {
                let mut rest = chunk.valid()[at + 1..].chars();
                matches!((rest.next(), rest.next()), (Some('\\'), _) | (_, Some('\'')))
            };
            // What is open: a quote, or `/` for a comment.
            open = match (open, letter) {
                (Some('/'), _) => open.filter(|_| !is_line_end(letter)),
                (Some(quote), _) => open.filter(|_| is_escaped || letter != quote),
                (None, '"') => Some(letter),
                (None, '\'') if starts_char() => Some(letter),
                (None, '/') if text.ends_with('/') => Some('/'),
                (None, _) => None,
            };
            is_escaped = letter == '\\' && !is_escaped;
            text.push(letter);
        }
        if let (Some(byte), false) = (chunk.invalid().first(), open == Some('/')) {
            return Err(broken(
                &text,
                &format!("the byte 0x{byte:02X} is not UTF-8, and a legacy code page cannot be guessed"),
            ));
        }
    }
    Ok(text.into())
}

fn broken(valid: &str, cause: &str) -> Error {
    error_at(valid, valid.len(), &format!("{cause}; save the file as UTF-8"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>> {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Cow<'static, str>> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn collect(
    letters: impl Iterator<Item = Option<char>>,
    rest: &[u8],
    encoding: &str,
) -> Result<Cow<'static, str>> {
    let mut text = String::new();
    for letter in letters.chain(rest.first().map(|_| None)) {
        text.push(
            letter.ok_or_else(|| {
                broken(&text, &format!("the file starts as {encoding} but is damaged here"))
            })?,
        );
    }
    Ok(text.into())
}
