//! The procedural macros of `tss-lang`. Depend on that crate, which re-exports and documents them.

mod check;
mod curry;
mod diagnostics;
mod generate;
mod language;
mod names;
mod parse;
mod prove;
#[cfg(test)]
mod tests;

use diagnostics::Diagnostics;
use proc_macro::TokenStream;

/// Defines a process language. See `tss::tss!`.
#[proc_macro]
pub fn tss(input: TokenStream) -> TokenStream {
    expand(input.into()).into()
}

/// Derives `tss::Text` for a struct or an enum whose fields all have a text form.
///
/// If the crate is not reachable as `::tss`, name it with `#[tss(crate = path)]`.
#[proc_macro_derive(Text, attributes(tss))]
pub fn derive_text(input: TokenStream) -> TokenStream {
    generate::derive(input.into(), generate::Derive::Text).into()
}

/// Derives `tss::Finite` for a struct or an enum whose fields are all `Finite`.
///
/// If the crate is not reachable as `::tss`, name it with `#[tss(crate = path)]`.
#[proc_macro_derive(Finite, attributes(tss))]
pub fn derive_finite(input: TokenStream) -> TokenStream {
    generate::derive(input.into(), generate::Derive::Finite).into()
}

/// Tokens, syntax, checked language, curried language, verdicts, code.
fn expand(tokens: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
    let mut errors = Diagnostics::default();
    let mut syntax = match parse::parse(tokens.clone(), &mut errors) {
        Ok(syntax) => syntax,
        Err(fetch) => return fetch,
    };
    let runtime = syntax.runtime.take();
    let checked = check::check(syntax, &mut errors);
    let language = curry::curry(checked, &mut errors);
    // A rule with a mistake has been left out, so verdicts would be about another language.
    let verdicts = if errors.is_empty() {
        prove::prove(&language, &mut errors)
    } else {
        prove::Verdicts::none(&language)
    };
    let mut code = generate::generate(&language, &verdicts, runtime, &mut errors);
    code.extend(generate::export(&language, tokens));
    code.extend(errors.into_tokens());
    code
}
