//! Cutting a term into a frame and components.

use super::super::Space;
use super::super::frame::{Extent, is_parallel};
use super::super::key::{self, Key};
use super::super::notes::Notes;
use super::super::terms::TermId;
use super::handles::{View, term_id};
use super::{Packed, Task};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::stack::{descend, grow};
use crate::data::Sub;
use crate::language::operator_of;
use crate::process::Process;
use crate::rules::{Machine, Proc};
use smallvec::SmallVec;

const MAX_COMPONENTS: usize = 1 << 20;

type Cells = SmallVec<[u32; 32]>;

/// What is known of a subterm from the operators above it.
#[derive(Clone, Copy, Default)]
struct Position {
    /// One of them is parallel.
    is_operand: bool,
    /// Whether it is cut, if that follows.
    is_cut: Option<bool>,
}

impl<P: Process> Packed<'_, P> {
    /// The key of a state, whose term modulo laws must have been simplified.
    pub fn pack(space: &Space<P>, notes: &Notes<P>, term: &Sub<P>, store: u32) -> Result<Key> {
        let key = notes.with_scratch(|scratch| {
            Packed::new(space, notes, scratch, Task::Component, store)
                .key(notes.terms.import(term).into(), store)
        })?;
        notes.check(space).map(|()| key)
    }

    /// The same for a handle. No term is built, unless it is a new component or frame.
    pub fn key(&self, term: Proc, store: u32) -> Result<Key> {
        let mut cells = Cells::new();
        let context = self.cut(term, Position::default(), &mut cells)?;
        Ok(key::pack(self.notes.terms.frame(self.space, context), store, &cells))
    }

    /// The term's frame, with holes for the components, which go to `cells`.
    fn cut(&self, term: Proc, position: Position, cells: &mut Cells) -> Result<TermId> {
        if !position.is_cut.unwrap_or_else(|| self.extent(term).is_cut(position.is_operand)) {
            let numbered = || self.metered(|| self.notes.terms.component(self.space, self.numbered(term)));
            cells.push(self.cell(term).map_or_else(numbered, Ok)?);
            if cells.len() > MAX_COMPONENTS {
                let message = format!("a state has more than {MAX_COMPONENTS} parallel components");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            return Ok(TermId::HOLE);
        }
        let term = self.out_of_hole(term);
        let operator = operator_of(self.head(term));
        let (is_parallel, mut inner) = (is_parallel(operator), SmallVec::<[_; 2]>::new());
        for (index, &in_place) in operator.in_place.iter().enumerate() {
            let is_cut = if in_place { (!is_parallel).then_some(true) } else { Some(false) };
            let position = Position { is_operand: position.is_operand || is_parallel, is_cut };
            let arg = self.metered(|| self.arg(term, index))?;
            inner.push(descend(|| self.cut(arg, position, cells))?);
        }
        self.metered(|| self.notes.terms.apply(self.head_id(term), &inner))
    }

    fn out_of_hole(&self, term: Proc) -> Proc {
        self.cell(term).map_or(term, |component| self.notes.terms.of_component(self.space, component).into())
    }

    fn extent(&self, term: Proc) -> Extent {
        let term = self.out_of_hole(term);
        match self.view(term) {
            View::Term(id) => self.notes.terms.extent(self.space, id),
            View::Node(node) => self.nodes[node as usize].extent,
            View::Made(_) => {
                let operator = operator_of(self.head(term));
                Extent::of(operator, self.space.folded, |index| self.extent(self.arg(term, index)))
            }
        }
    }

    fn numbered(&self, term: Proc) -> TermId {
        term_id(self.out_of_hole(term)).unwrap_or_else(|| {
            let args = 0..operator_of(self.head(term)).in_place.len();
            let args: SmallVec<[_; 2]> =
                args.map(|index| grow(|| self.numbered(self.arg(term, index)))).collect();
            self.notes.terms.apply(self.head_id(term), &args)
        })
    }
}
