//! A connected piece of an elimination tree, which can be ordered anew while every other bag stays as it is.

use super::Elimination;
use crate::model::hash::{Map, number_of};
use crate::model::{Budget, Graph, Lists, Vertex};
use fastrand::Rng;
use std::collections::BinaryHeap;

/// A stretch grows towards the largest bags, whose sizes are blurred by less than this so that attempts differ.
const BLUR: usize = 3;
/// It has about a bag's worth of vertices, doubled up to so many times, or more on a large graph.
const DOUBLINGS: u32 = 4;

pub struct Stretch<'a> {
    elimination: &'a Elimination,
    children: Lists,
    vertices: Vec<Vertex>,
    /// The last of them in the order.
    top: Vertex,
    /// Their numbers in the torso, and after those the numbers of the others in the top's bag.
    numbers: Map<Vertex, Vertex>,
}

impl<'a> Stretch<'a> {
    pub fn around(centre: Vertex, elimination: &'a Elimination, rng: &mut Rng) -> Self {
        let children = elimination.children();
        let most_doublings = (elimination.order.len().ilog2() / 2).max(DOUBLINGS);
        let wanted = (elimination.width() + 2) << rng.u32(1..=most_doublings);
        let mut numbers = Map::default();
        let mut vertices = Vec::new();
        let mut border = BinaryHeap::from([(0, centre)]);
        while vertices.len() < wanted
            && let Some((_, vertex)) = border.pop()
        {
            number_of(&mut numbers, vertex);
            vertices.push(vertex);
            let around = children[vertex].iter().copied().chain(elimination.parent(vertex));
            let fresh = around.filter(|other| !numbers.contains_key(other));
            border.extend(fresh.map(|other| (elimination.later(other).len() + rng.usize(..BLUR), other)));
        }
        let top = *vertices.iter().max_by_key(|&&vertex| elimination.position(vertex)).expect("the centre is in it");
        for &vertex in elimination.later(top) {
            number_of(&mut numbers, vertex);
        }
        Stretch { elimination, children, vertices, top, numbers }
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// Its part of the graph, in which what hangs below it, and what lies above it, each leave a clique.
    pub fn torso(&self, neighbours: &Lists, budget: &mut Budget) -> Lists {
        let Stretch { elimination, children, vertices, top, numbers } = self;
        let below = vertices.iter().flat_map(|&vertex| &children[vertex]).filter(|child| !numbers.contains_key(child));
        let mut edges = Vec::new();
        for clique in below.chain([top]).map(|&vertex| elimination.later(vertex)) {
            let clique: Vec<Vertex> = clique.iter().map(|vertex| numbers[vertex]).collect();
            edges.extend(clique.iter().enumerate().flat_map(|(at, &a)| clique[..at].iter().map(move |&b| (a, b))));
        }
        for (local, &vertex) in (0..).zip(vertices) {
            let adjacent =
                elimination.later(vertex).iter().filter(|other| neighbours[vertex].binary_search(other).is_ok());
            edges.extend(adjacent.map(|other| (local, numbers[other])));
        }
        budget.spend(30 * edges.len());
        Graph::new(numbers.len(), &edges).neighbours
    }

    /// The order of the whole graph, given one of the stretch by its numbers in the torso.
    pub fn whole_order(&self, redone: &[Vertex]) -> Vec<Vertex> {
        let (before, after) = self.elimination.order.split_at(self.elimination.position(self.top) as usize + 1);
        let before = before.iter().filter(|vertex| !self.numbers.contains_key(vertex));
        before.chain(redone.iter().map(|&local| &self.vertices[local as usize])).chain(after).copied().collect()
    }
}
