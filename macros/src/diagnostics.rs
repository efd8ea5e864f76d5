//! The mistakes found in one call, gathered so that they are reported together.

use proc_macro2::{Span, TokenStream};

/// One mistake, at the token that shows it.
#[derive(Debug)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { span, message: message.into() }
    }
}

impl From<syn::Error> for Diagnostic {
    fn from(error: syn::Error) -> Self {
        Diagnostic::new(error.span(), error.to_string())
    }
}

#[derive(Debug, Default)]
pub struct Diagnostics {
    pub list: Vec<Diagnostic>,
}

impl Diagnostics {
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.list.push(Diagnostic::new(span, message));
    }

    /// The value, or `None` once the mistake is noted.
    pub fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|mistake| self.list.push(mistake)).ok()
    }

    /// Notes the mistake, and says whether there was none.
    pub fn admits(&mut self, mistake: Option<Diagnostic>) -> bool {
        self.keep(mistake.map_or(Ok(()), Err)).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The errors in the order of the source, whichever stage found them.
    pub fn into_tokens(mut self) -> TokenStream {
        if proc_macro::is_available() {
            self.list.sort_by_key(|it| (it.span.unwrap().line(), it.span.unwrap().column()));
        }
        // The label that an extension gives its base stands in every inherited rule.
        self.list
            .dedup_by(|a, b| a.message == b.message && format!("{:?}", a.span) == format!("{:?}", b.span));
        self.list.into_iter().map(|it| syn::Error::new(it.span, it.message).into_compile_error()).collect()
    }
}

/// A hint that names the candidate nearest to a misspelt name, or nothing if none is near.
pub fn did_you_mean(name: &str, candidates: impl IntoIterator<Item = String>) -> String {
    let distance = |other: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    let nearest = candidates.into_iter().min_by_key(|other| distance(other));
    let near = nearest.filter(|other| distance(other) <= name.chars().count().div_ceil(2));
    near.map_or_else(String::new, |other| format!("; did you mean `{other}`?"))
}

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
