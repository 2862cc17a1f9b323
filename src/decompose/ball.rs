//! The surroundings of a vertex, as a graph of their own.

use crate::model::hash::{Map, number_of};
use crate::model::{Lists, Vertex};

/// The graph on the `size` vertices that are nearest to `centre`.
pub fn ball(neighbours: &Lists, centre: Vertex, size: usize) -> Lists {
    let mut numbers = Map::from_iter([(centre, 0)]);
    let mut members = vec![centre];
    let mut next = 0;
    while let Some(&vertex) = members.get(next) {
        next += 1;
        for &other in &neighbours[vertex] {
            if members.len() < size && number_of(&mut numbers, other) as usize == members.len() {
                members.push(other);
            }
        }
    }
    let inside = |vertex: &Vertex| neighbours[*vertex].iter().filter_map(|other| numbers.get(other).copied());
    members.iter().map(inside).collect::<Lists>().normalised()
}
