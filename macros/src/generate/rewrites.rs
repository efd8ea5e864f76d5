//! Proved laws as the rewrites of `simplify`.

use super::body::Body;
use super::{Context, local};
use crate::curry::{Plan, close};
use crate::diagnostics::Diagnostics;
use crate::language::{Expr, Law, Scope, VariantId};
use crate::prove::{Equations, shrinks};
use proc_macro2::TokenStream;
use quote::quote;

/// A proved law from its larger side to its smaller.
struct Rewrite {
    law: Law,
    operator: VariantId,
    scope: Scope,
    plan: Plan,
    result: Expr,
    /// It is about one operand, as a unit, zero or idempotence law is.
    is_local: bool,
}

pub struct Rewrites {
    pub equations: Equations,
    list: Vec<Rewrite>,
}

impl Rewrites {
    pub fn new(context: Context) -> Rewrites {
        let Context { signature, verdicts, .. } = context;
        // A state that `simplify` changed must have the very same steps, silent ones too.
        let laws = || verdicts.theorems.iter().map(|theorem| &theorem.law).filter(|law| !law.branching);
        let mut equations = Equations::default();
        for (number, law) in laws().enumerate().filter(|(_, law)| law.conditions.is_empty()) {
            equations.add(signature, number, &law.left, &law.right, &|var| law.scope.is_process(var));
        }
        let mut list = Vec::new();
        for (law, from, to) in
            laws().flat_map(|law| [(law, &law.left, &law.right), (law, &law.right, &law.left)])
        {
            if shrinks(signature, from, to, &|var| law.scope.is_process(var)) {
                list.extend(
                    equations
                        .variants(context.signature, from, &verdicts.congruence)
                        .iter()
                        .filter_map(|from| Rewrite::new(context, law, from, to)),
                );
            }
        }
        Rewrites { equations, list }
    }

    pub fn relates_operands(&self, operator: VariantId) -> bool {
        self.list.iter().any(|rewrite| rewrite.operator == operator && !rewrite.is_local)
    }

    /// `Language::rewrite`.
    pub fn function(&self, context: Context) -> TokenStream {
        let term = local("term");
        let arms = context.signature.operators().iter().enumerate().filter_map(|(number, &operator)| {
            let attempts: Vec<_> = self
                .list
                .iter()
                .filter(|it| it.operator == operator)
                .map(|rewrite| rewrite.attempt(context))
                .collect();
            (!attempts.is_empty()).then(|| quote!(#number => { #(#attempts)* }))
        });
        quote! {
            fn rewrite(#term: &Self) -> ::core::option::Option<Self> {
                match <Self as __tss::Language<Self>>::operator(#term) { #(#arms)* _ => {} }
                ::core::option::Option::None
            }
        }
    }
}

impl Rewrite {
    /// `None` if the larger side does not determine the law's other variables.
    fn new(context: Context, law: &Law, from: &Expr, to: &Expr) -> Option<Rewrite> {
        let ((operator, args), mut scope) = (from.as_variant()?, law.scope.clone());
        let plan = close(
            context.signature,
            &mut scope,
            &[from],
            &law.conditions,
            &[to],
            &mut Diagnostics::default(),
        )?;
        let is_constant = |arg: &Expr| {
            arg.as_variant().is_some_and(|(id, _)| id != operator)
                && !arg.vars().iter().any(|&var| scope.is_process(var))
        };
        let is_local = plan.stages.is_empty()
            && args.iter().any(|arg| arg.as_var().is_some())
            && args.iter().all(|arg| arg.as_var().is_some() || is_constant(arg));
        plan.stages.iter().all(|stage| stage.action.ranged().is_empty()).then(|| Rewrite {
            law: law.clone(),
            operator,
            scope,
            plan,
            result: to.clone(),
            is_local,
        })
    }

    fn attempt(&self, context: Context) -> TokenStream {
        let mut body = Body::new(context, &self.scope);
        // Its code must mean here what it meant to the proof.
        if !self.scope.escapes.is_empty() {
            body.serve(&self.law.title(), "it");
        }
        body.match_value(&self.plan.inputs[0], &local("term"));
        self.plan.stages.iter().for_each(|stage| body.act(&stage.action, &[]));
        let result = body.build(&self.result);
        body.emit(quote!(return ::core::option::Option::Some(#result);));
        body.finish()
    }
}
