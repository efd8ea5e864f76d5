//! What the parser makes: a typed tree, in which definitions and arithmetic are still to be expanded.

use crate::base::stack::grow;
use crate::text::grammar::SortId;
use crate::text::lexer::Pairs;
use crate::text::notation::Variant;
use crate::text::program::DefinitionId;
use crate::text::source::{Offset, Span};
use crate::text::value::Value;
use smallvec::SmallVec;
use std::mem::discriminant;
use std::ops::{Index, Range};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeId(u32);

/// A parameter, or the index of a big operator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable(u32);

/// The variables that a text can name, by the innermost of them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Scope(Option<u32>);

/// The nodes of any number of texts, and of their readings that came to nothing. It is flat, so that dropping
/// it does not recurse.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    pub arguments: Vec<Argument>,
    bindings: Vec<Binding>,
    /// By variable, whether it is the index of a range.
    is_integer: Vec<bool>,
    pub pairs: Pairs,
}

pub struct Node {
    pub form: NodeForm,
    pub sort: SortId,
    /// Where errors about it point.
    pub offset: Offset,
    pub height: u32,
    pub children: SmallVec<[NodeId; 2]>,
}

pub enum NodeForm {
    /// Also `_` in a pattern.
    Literal(Value),
    Variant(&'static Variant),
    /// The children are the parts of its elements, and nodes of the form `Each`.
    Collection {
        is_open: bool,
    },
    /// Its child is of the sort `INTEGER`.
    Arithmetic,
    Variable(Variable),
    /// A definition, with its places in `Tree::arguments`.
    Use(DefinitionId, Range<usize>),
    /// A big operator. The children are its domain and its body.
    Join {
        variant: &'static Variant,
        nests_right: bool,
    },
    /// Elements of a collection. The children are a domain, and the parts of one element or another `Each`.
    Each,
    /// A domain between its two children.
    Range {
        index: Variable,
        is_inclusive: bool,
    },
    /// A domain of these places in `Tree::arguments`.
    Listed {
        index: Variable,
        items: Range<usize>,
    },
}

/// A text that gives a variable its value. It is parsed once the uses of the variable have shown its sort.
pub struct Argument {
    pub span: Span,
    pub scope: Scope,
    pub reading: Option<NodeId>,
}

struct Binding {
    name: String,
    variable: Variable,
    outer: Scope,
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Tree {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Whether two readings of one text come to the same, as `f(x)` does by `"f(_)"` and by `"f _"`.
    pub fn is_same(&self, one: NodeId, other: NodeId) -> bool {
        if one == other {
            return true;
        }
        let (one, other) = (&self[one], &self[other]);
        let has_same_head = match (&one.form, &other.form) {
            (NodeForm::Variant(own), NodeForm::Variant(its)) => own.index == its.index,
            (NodeForm::Collection { .. }, NodeForm::Collection { .. }) => true,
            (own, its) => discriminant(own) == discriminant(its) && one.offset == other.offset,
        };
        has_same_head
            && (one.sort, one.children.len()) == (other.sort, other.children.len())
            && one.children.iter().zip(&other.children).all(|(&own, &its)| grow(|| self.is_same(own, its)))
    }

    pub fn add_arguments(&mut self, spans: impl IntoIterator<Item = Span>, scope: Scope) -> Range<usize> {
        let start = self.arguments.len();
        self.arguments.extend(spans.into_iter().map(|span| Argument { span, scope, reading: None }));
        start..self.arguments.len()
    }

    pub fn new_variable(&mut self) -> Variable {
        self.is_integer.push(false);
        Variable(self.is_integer.len() as u32 - 1)
    }

    pub fn mark_integer(&mut self, variable: Variable) {
        self.is_integer[variable.0 as usize] = true;
    }

    pub fn is_integer(&self, variable: Variable) -> bool {
        self.is_integer[variable.0 as usize]
    }

    pub fn bind(&mut self, outer: Scope, name: &str, variable: Variable) -> Scope {
        self.bindings.push(Binding { name: name.into(), variable, outer });
        Scope(Some(self.bindings.len() as u32 - 1))
    }

    /// The variables of a scope, the innermost first.
    pub fn names(&self, scope: Scope) -> impl Iterator<Item = (&str, Variable)> {
        let binding = |scope: Scope| scope.0.map(|at| &self.bindings[at as usize]);
        std::iter::successors(binding(scope), move |it| binding(it.outer)).map(|it| (&*it.name, it.variable))
    }

    pub fn lookup(&self, scope: Scope, name: &str) -> Option<Variable> {
        self.names(scope).find(|(known, _)| *known == name).map(|(_, variable)| variable)
    }
}
