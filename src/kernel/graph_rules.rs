//! Rules for Locating-Dominating Set that read the graph, and so work before any pair is listed.
//!
//! Each application is safe given the roles so far, with forced vertices counted as required from then on.

use super::{Counts, Rule, Rules};
use crate::model::hash::Set;
use crate::model::{Graph, Lists, Role};

pub fn apply(graph: &Graph, roles: &mut [Role], rules: Rules, counts: &mut Counts) {
    if rules.has(Rule::Pendant) {
        counts.add(Rule::Pendant, choose_supports(graph, roles));
    }
    if rules.has(Rule::Twins) {
        counts.add(Rule::Twins, choose_twins(&graph.neighbours, roles));
        counts.add(Rule::Twins, choose_twins(&graph.closed_neighbourhoods(), roles));
    }
}

/// Chooses the free neighbour `v` of each pendant vertex `l` that is not chosen.
///
/// Safe: a solution without `v` holds `l`. Swap them. Only `v` had `l` in its signature, and `v` now needs none.
/// `l` gets `{v}`, which no other vertex has, since the others had non-empty signatures before `v` joined them.
/// The swap gives up `l`, so `l` must not be required; that also stops the rule at one end of a single edge.
fn choose_supports(graph: &Graph, roles: &mut [Role]) -> usize {
    let mut chosen = 0;
    for (leaf, neighbours) in graph.neighbours.iter().enumerate() {
        if let &[support] = neighbours
            && roles[leaf] != Role::Chosen
            && roles[support as usize] == Role::Free
        {
            roles[support as usize] = Role::Chosen;
            chosen += 1;
        }
    }
    chosen
}

/// Of the free vertices with one same neighbourhood, chooses all but one.
///
/// Safe: no third vertex tells two twins apart, so a solution leaves out at most one of them. Swapping two free
/// twins maps the instance to itself, so that one may be taken to be the first.
fn choose_twins(neighbourhoods: &Lists, roles: &mut [Role]) -> usize {
    let mut seen = Set::with_capacity_and_hasher(neighbourhoods.len(), Default::default());
    let mut chosen = 0;
    for (neighbourhood, role) in neighbourhoods.iter().zip(roles).filter(|(_, role)| **role == Role::Free) {
        if !seen.insert(neighbourhood) {
            *role = Role::Chosen;
            chosen += 1;
        }
    }
    chosen
}
