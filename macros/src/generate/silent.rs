//! Which labels are silent.

use super::body::Body;
use super::{Context, local};
use crate::curry::close;
use crate::diagnostics::Diagnostics;
use crate::language::Silent;
use proc_macro2::TokenStream;
use quote::quote;

/// `Language::is_silent`, for labels of this type.
pub fn function(context: Context, ty: &TokenStream, errors: &mut Diagnostics) -> TokenStream {
    let label = local("label");
    let attempt = |Silent { scope, pattern }: &Silent| {
        let mut scope = scope.clone();
        let plan = close(context.signature, &mut scope, &[pattern], &[], &[], errors)?;
        let mut body = Body::new(context, &scope);
        if let Some(proof) = context.verdicts.reliances.iter().find(|it| it.is_branching) {
            body.serve(&proof.title, "a `silent` pattern");
        }
        body.match_value(&plan.inputs[0], &label);
        plan.stages.iter().for_each(|stage| body.act(&stage.action, &[]));
        body.emit(quote!(if true {
            return ::core::option::Option::Some(());
        }));
        Some(body.finish())
    };
    let attempts: Vec<_> = context.language.silent.iter().filter_map(attempt).collect();
    if attempts.is_empty() {
        return TokenStream::new();
    }
    quote! {
        fn is_silent(#label: &#ty) -> ::core::primitive::bool {
            __tss::escape(|| { #(#attempts)* ::core::option::Option::None }).is_some()
        }
    }
}
