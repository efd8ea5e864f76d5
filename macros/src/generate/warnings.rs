//! Warnings about what is valid but seldom meant. A macro can only warn by using something deprecated.

use super::Context;
use crate::language::Sort;
use crate::names::{plain, snake_case};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Programs write `nil`, but in a rule that is a variable and matches every process.
pub fn lower_case_constants(context: Context) -> TokenStream {
    let Context { language, signature, .. } = context;
    let constants =
        signature.operators().iter().map(|&id| signature.variant(id)).filter(|it| it.fields.is_empty());
    let constants: Vec<_> = constants.map(|it| (snake_case(&plain(&it.name)), &it.name)).collect();
    let scopes = language
        .rules
        .iter()
        .map(|closed| &closed.rule.scope)
        .chain(language.laws.iter().map(|law| &law.scope));
    let variables = scopes
        .flat_map(|scope| &scope.variables)
        .filter(|it| it.sort == Sort::Process && it.name.chars().count() > 1);
    let warnings = variables.filter_map(|variable| {
        let (name, constant) = constants.iter().find(|(name, _)| *name == variable.name)?;
        let note = format!("`{name}` is a variable, which stands for any process; write `{constant}` for the constructor, or rename it");
        let (declared, used) = (Ident::new("LowerCase", proc_macro2::Span::call_site()), Ident::new("LowerCase", variable.span));
        Some(quote!(const _: () = { #[deprecated(note = #note)] struct #declared; let _ = #used; };))
    });
    warnings.collect()
}
