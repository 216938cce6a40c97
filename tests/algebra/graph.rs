use lazyfst::prelude::*;
use petgraph::algo::{dijkstra, is_cyclic_directed};
use petgraph::visit::{EdgeRef, IntoEdgeReferences};

use crate::common::*;

#[test]
fn petgraph_sees_the_same_machine() {
    for_seeds(100, |rng| {
        let fst = &random_machine(rng, ANY, tropical);
        let arcs =
            fst.states().flat_map(|state| fst.arcs_of(state).iter().map(move |arc| (state, *arc)));
        assert!(fst.edge_references().map(|edge| (edge.source(), *edge.weight())).eq(arcs));
        assert_eq!(is_cyclic_directed(fst), fst.topsort().is_err());
        let costs =
            dijkstra(fst, fst.start_state().unwrap(), None, |edge| edge.weight().weight.value());
        let ends = costs.iter().map(|(&state, cost)| cost + fst.final_of(state).value());
        let best = fst.shortest_path().unwrap().map_or(f32::INFINITY, |path| path.weight.value());
        assert_eq!(ends.fold(f32::INFINITY, f32::min), best);
    });
}
