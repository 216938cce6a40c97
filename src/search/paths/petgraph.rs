//! Lets petgraph's algorithms run on a stored machine, without copying it.

use std::iter::{Map, Zip};
use std::ops::Range;
use std::slice;

use petgraph::visit::{
    Data, EdgeCount, EdgeIndexable, EdgeRef, GraphBase, GraphProp, IntoEdgeReferences, IntoEdges,
    IntoNeighbors, IntoNodeIdentifiers, IntoNodeReferences, NodeCompactIndexable, NodeCount,
    NodeIndexable, Visitable,
};

use crate::{Arc, Label, Semiring, StateId, StoredFst};

/// An arc as petgraph sees it.
///
/// A [`StoredFst`] has petgraph's visit traits. Its nodes are its states, which weigh their final
/// weights, and an edge's weight is the whole [`Arc`].
///
/// ```
/// use lazyfst::prelude::*;
///
/// let word = StoredFst::<_, _, Tropical>::string("abc".chars());
/// assert!(!petgraph::algo::is_cyclic_directed(&word));
/// assert_eq!(petgraph::algo::dijkstra(&word, 0, None, |_| 1)[&3], 3);
/// ```
#[derive(Debug)]
pub struct GraphEdge<'a, I, O, W> {
    source: StateId,
    position: usize,
    arc: &'a Arc<I, O, W>,
}

impl<I, O, W> Clone for GraphEdge<'_, I, O, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I, O, W> Copy for GraphEdge<'_, I, O, W> {}

impl<I, O, W> EdgeRef for GraphEdge<'_, I, O, W> {
    type NodeId = StateId;
    type EdgeId = usize;
    type Weight = Arc<I, O, W>;

    fn source(&self) -> StateId {
        self.source
    }

    fn target(&self) -> StateId {
        self.arc.target
    }

    fn weight(&self) -> &Self::Weight {
        self.arc
    }

    fn id(&self) -> usize {
        self.position
    }
}

/// A run of a stored machine's arcs, as [`GraphEdge`]s.
#[derive(Clone, Debug)]
pub struct GraphEdges<'a, I, O, W> {
    fst: &'a StoredFst<I, O, W>,
    source: StateId,
    positions: Range<usize>,
}

impl<'a, I: Label, O: Label, W: Semiring> Iterator for GraphEdges<'a, I, O, W> {
    type Item = GraphEdge<'a, I, O, W>;

    fn next(&mut self) -> Option<Self::Item> {
        let position = self.positions.next()?;
        while self.fst.parts().range(self.source).end <= position {
            self.source += 1;
        }
        Some(GraphEdge { source: self.source, position, arc: &self.fst.all_arcs()[position] })
    }
}

macro_rules! visit_traits {
    ($graph:ty { $($name:ident { $($items:tt)* })* }) => {$(
        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a, I: Label, O: Label, W: Semiring> $name for $graph { $($items)* }
    )*};
}

/// petgraph's own set of nodes, whose crate it does not export.
type StateSet = <petgraph::Graph<(), ()> as Visitable>::Map;

visit_traits!(StoredFst<I, O, W> {
    GraphBase {
        type NodeId = StateId;
        type EdgeId = usize;
    }
    GraphProp {
        type EdgeType = petgraph::Directed;
    }
    Data {
        type NodeWeight = W;
        type EdgeWeight = Arc<I, O, W>;
    }
    NodeCount {
        fn node_count(&self) -> usize { self.state_count() }
    }
    EdgeCount {
        fn edge_count(&self) -> usize { self.arc_count() }
    }
    NodeIndexable {
        fn node_bound(&self) -> usize { self.state_count() }
        fn to_index(&self, state: StateId) -> usize { state as usize }
        fn from_index(&self, index: usize) -> StateId { index as StateId }
    }
    NodeCompactIndexable {}
    EdgeIndexable {
        fn edge_bound(&self) -> usize { self.arc_count() }
        fn to_index(&self, position: usize) -> usize { position }
        fn from_index(&self, index: usize) -> usize { index }
    }
    Visitable {
        type Map = StateSet;
        fn visit_map(&self) -> StateSet { StateSet::with_capacity(self.state_count()) }
        fn reset_map(&self, map: &mut StateSet) {
            map.clear();
            map.grow(self.state_count());
        }
    }
});

visit_traits!(&'a StoredFst<I, O, W> {
    IntoNodeIdentifiers {
        type NodeIdentifiers = Range<StateId>;
        fn node_identifiers(self) -> Range<StateId> { self.states() }
    }
    IntoNodeReferences {
        type NodeRef = (StateId, &'a W);
        type NodeReferences = Zip<Range<StateId>, slice::Iter<'a, W>>;
        fn node_references(self) -> Self::NodeReferences { self.states().zip(&self.parts().finals) }
    }
    IntoNeighbors {
        type Neighbors = Map<slice::Iter<'a, Arc<I, O, W>>, fn(&Arc<I, O, W>) -> StateId>;
        fn neighbors(self, state: StateId) -> Self::Neighbors {
            self.arcs_of(state).iter().map(|arc| arc.target)
        }
    }
    IntoEdgeReferences {
        type EdgeRef = GraphEdge<'a, I, O, W>;
        type EdgeReferences = GraphEdges<'a, I, O, W>;
        fn edge_references(self) -> Self::EdgeReferences {
            GraphEdges { fst: self, source: 0, positions: 0..self.arc_count() }
        }
    }
    IntoEdges {
        type Edges = GraphEdges<'a, I, O, W>;
        fn edges(self, source: StateId) -> Self::Edges {
            GraphEdges { fst: self, source, positions: self.parts().range(source) }
        }
    }
});
