//! Labels as the readers of an export can take them.

use std::fmt::Write;

/// How a format spells labels.
#[derive(Clone, Copy)]
pub struct Spelling {
    /// Escapes a text that is short enough.
    escape: fn(&str) -> String,
    /// The most bytes that every reader takes, less room for a number that tells labels apart.
    max_bytes: usize,
}

/// CADP takes 5,000 characters.
pub const AUT: Spelling = Spelling { escape: escape_aut, max_bytes: 4980 };
/// Graphviz takes 16 KiB.
pub const DOT: Spelling = Spelling { escape: escape_dot, max_bytes: 16_000 };

impl Spelling {
    /// The text escaped, or if that is too long its start and `...`.
    pub fn spell(self, text: &str) -> String {
        let mut kept = text;
        loop {
            let spelt =
                if kept.len() == text.len() { (self.escape)(text) } else { (self.escape)(kept) + "..." };
            if spelt.len() <= self.max_bytes {
                return spelt;
            }
            let wanted = kept.len() as f64 * 0.98 * self.max_bytes as f64 / spelt.len() as f64;
            kept = &kept[..(0..=wanted as usize).rfind(|&end| kept.is_char_boundary(end)).unwrap_or(0)];
        }
    }
}

/// The format has no escapes, so a double quote becomes a single one and other awkward bytes `%XX`.
///
/// CADP takes only printable ASCII. To CADP and merc `i` is the silent action. mCRL2 refuses an empty
/// label and an unmatched `)`, and sorts the parts between the `|` that stand outside parentheses.
fn escape_aut(text: &str) -> String {
    if text.is_empty() {
        return "%".into();
    }
    let mut open = Vec::new();
    let mut is_awkward: Vec<bool> =
        text.bytes().map(|byte| !(b' '..=b'~').contains(&byte) || b"\\%(".contains(&byte)).collect();
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => open.push(at),
            b')' => match open.pop() {
                Some(start) => is_awkward[start] = false,
                None => is_awkward[at] = true,
            },
            _ => {}
        }
    }
    let (mut escaped, mut depth) = (String::new(), 0);
    for (byte, is_awkward) in text.bytes().zip(is_awkward) {
        if is_awkward || byte == b'|' && depth == 0 || byte == b'i' && text.trim() == "i" {
            let _ = write!(escaped, "%{byte:02X}");
        } else {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            escaped.push(if byte == b'"' { '\'' } else { byte.into() });
        }
    }
    escaped
}

fn escape_dot(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '&' => "&amp;".to_owned(),
        _ if letter.is_control() => letter.escape_default().to_string().replace('\\', "\\\\"),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}
