//! CCS with `#[infix]` alone, as the first release had it. What it prints must not change.

use tss::Name;
use tss::prelude::*;

tss! {
    /// An action.
    pub enum Act { Tau, In(Name), Out(Name) }

    /// The agents that [`body`] defines.
    pub enum Agent {
        /// `Clock = out(tick).Clock`
        Clock,
        /// Takes a coin, and gives tea or coffee.
        Vending,
        /// Holds so many items, out of so many.
        Buffer(u8, u8),
        /// `Unguarded = Unguarded + in(a).nil`. Asking for its steps is an error.
        Unguarded,
    }

    pub type Label = Act;

    /// A CCS process.
    pub enum Term {
        Nil,
        #[infix(".", 9, right)] Prefix(Act, Term),
        #[infix("+", 1)] Choice(Term, Term),
        #[infix("|", 2)] Par(Term, Term),
        Restrict(Name, Term),
        Call(Agent),
        /// `rec(x, p)` is `p`, with `var(x)` standing for the whole.
        Rec(Name, Term),
        Var(Name),
    }

    rule prefix { l.x -[l]-> x }
    rule choice_left { x -[l]-> x1 --- x + y -[l]-> x1 }
    rule choice_right { y -[l]-> y1 --- x + y -[l]-> y1 }
    rule par_left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
    rule par_right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
    rule par_send { x -[Out(c)]-> x1, y -[In(c)]-> y1 --- x | y -[Tau]-> x1 | y1 }
    rule par_receive { x -[In(c)]-> x1, y -[Out(c)]-> y1 --- x | y -[Tau]-> x1 | y1 }
    rule restrict {
        x -[l]-> x1, l != In(c), l != Out(c)
        ------------------------------------
        Restrict(c, x) -[l]-> Restrict(c, x1)
    }
    rule call { { body(agent) } -[l]-> x1 --- Call(agent) -[l]-> x1 }
    /// This reads the syntax of `x`, so no law is applied beneath `rec`.
    rule rec { { substitute(x, name, &Term::rec(name.clone(), x.clone())) } -[l]-> x1 --- Rec(name, x) -[l]-> x1 }
}

/// The right side of an agent's defining equation.
pub fn body(agent: &Agent) -> Term {
    let input = |channel: &str, next| Term::prefix(Act::In(channel.into()), next);
    let output = |channel: &str, next| Term::prefix(Act::Out(channel.into()), next);
    let again = || Term::call(agent.clone());
    match *agent {
        Agent::Clock => output("tick", again()),
        Agent::Vending => input("coin", Term::choice(output("tea", again()), output("coffee", again()))),
        Agent::Buffer(held, size) => {
            let put = (held < size).then(|| input("put", Term::call(Agent::Buffer(held + 1, size))));
            let take = (held > 0).then(|| output("take", Term::call(Agent::Buffer(held - 1, size))));
            put.into_iter().chain(take).reduce(Term::choice).unwrap_or(Term::Nil)
        }
        Agent::Unguarded => Term::choice(again(), input("a", Term::Nil)),
    }
}

/// `term` with `value` for each free `var(name)`.
fn substitute(term: &Term, name: &Name, value: &Term) -> Term {
    // Programs can be deeper than the stack.
    let inside = |part: &Term| stacker::maybe_grow(256 << 10, 8 << 20, || substitute(part, name, value));
    match term {
        Term::Var(other) if other == name => value.clone(),
        Term::Prefix(action, next) => Term::prefix(action.clone(), inside(next)),
        Term::Choice(left, right) => Term::choice(inside(left), inside(right)),
        Term::Par(left, right) => Term::par(inside(left), inside(right)),
        Term::Restrict(channel, inner) => Term::restrict(channel.clone(), inside(inner)),
        Term::Rec(other, inner) if other != name => Term::rec(other.clone(), inside(inner)),
        Term::Nil | Term::Call(_) | Term::Rec(..) | Term::Var(_) => term.clone(),
    }
}
