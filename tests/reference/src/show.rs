//! Printing values.

use crate::Language;
use crate::signature::Infix;
use crate::value::{Head, Value};

impl Language {
    /// The program text of a value: `left_merge(in(a).nil, nil)`.
    pub fn show(&self, value: &Value) -> String {
        self.print(value, snake_case)
    }

    /// A value in the notation of rules and laws: `LeftMerge(In(A).Nil, Nil)`.
    pub fn show_as_rule(&self, value: &Value) -> String {
        self.print(value, str::to_owned)
    }

    fn print(&self, value: &Value, spell: fn(&str) -> String) -> String {
        let args = value.args();
        if let Some(outer) = self.infix_of(value) {
            let operand = |arg, right| {
                let bare = self.infix_of(arg).is_none_or(|inner| {
                    inner.precedence > outer.precedence
                        || (inner.precedence == outer.precedence
                            && inner.right == right
                            && outer.right == right)
                });
                if bare { self.print(arg, spell) } else { format!("({})", self.print(arg, spell)) }
            };
            let gap = if outer.symbol == "." { "" } else { " " };
            return [operand(&args[0], false), outer.symbol.clone(), operand(&args[1], true)].join(gap);
        }
        let list = args.iter().map(|arg| self.print(arg, spell)).collect::<Vec<_>>().join(", ");
        match value.head() {
            Head::Int(n) => n.to_string(),
            Head::Bool(b) => b.to_string(),
            Head::Tuple if args.len() == 1 => format!("({list},)"),
            Head::Tuple => format!("({list})"),
            Head::Multiset => format!("[{list}]"),
            Head::Variant(index) => {
                let name = spell(&self.signature.constructors[index].name);
                if args.is_empty() { name } else { format!("{name}({list})") }
            }
        }
    }

    fn infix_of(&self, value: &Value) -> Option<&Infix> {
        let Head::Variant(index) = value.head() else { return None };
        self.signature.constructors[index].infix.as_ref()
    }
}

/// `LeftMerge` is `left_merge`, and `HTTPGet` is `http_get`.
fn snake_case(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    let mut text = String::new();
    for (i, c) in chars.iter().enumerate() {
        let starts_word =
            || !chars[i - 1].is_uppercase() || chars.get(i + 1).is_some_and(|c| c.is_lowercase());
        if i > 0 && c.is_uppercase() && chars[i - 1] != '_' && starts_word() {
            text.push('_');
        }
        text.extend(c.to_lowercase());
    }
    text
}
