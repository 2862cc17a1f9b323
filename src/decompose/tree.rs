//! A tree decomposition as files hold it.

use crate::model::{Graph, Lists, NONE, UnionFind, Vertex};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeDecomposition {
    pub vertex_count: usize,
    /// Each rising.
    pub bags: Lists,
    pub edges: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    VertexCount,
    Cycle { edge: usize },
    Detached { bag: u32 },
    VertexInNoBag(Vertex),
    VertexScattered(Vertex),
    EdgeInNoBag(Vertex, Vertex),
}

impl TreeDecomposition {
    pub fn largest_bag(&self) -> usize {
        self.bags.iter().map(<[Vertex]>::len).max().unwrap_or(0)
    }

    /// Each bag with its parent, parents first, from the first bag.
    fn top_down(&self) -> Vec<(u32, u32)> {
        let neighbours = Graph::new(self.bags.len(), &self.edges).neighbours;
        let mut order = Vec::new();
        let mut stack = Vec::from_iter(self.bags.ids().take(1).map(|root| (root, NONE)));
        while let Some((bag, parent)) = stack.pop() {
            order.push((bag, parent));
            stack.extend(neighbours[bag].iter().filter(|&&child| child != parent).map(|&child| (child, bag)));
        }
        order
    }

    fn holds(&self, bag: u32, vertex: Vertex) -> bool {
        bag != NONE && self.bags[bag].binary_search(&vertex).is_ok()
    }

    pub fn validate(&self, graph: &Graph) -> Result<(), Flaw> {
        if self.vertex_count != graph.vertex_count() {
            return Err(Flaw::VertexCount);
        }
        let mut forest = UnionFind::new(self.bags.len());
        if let Some(edge) = self.edges.iter().position(|&(a, b)| !forest.union(a, b)) {
            return Err(Flaw::Cycle { edge });
        } else if let Some(bag) = self.bags.ids().find(|&bag| forest.find(bag) != 0) {
            return Err(Flaw::Detached { bag });
        }
        // The bags of a vertex are connected if just one of them has a parent without it.
        let mut top = vec![NONE; self.vertex_count];
        for (bag, parent) in self.top_down() {
            for &vertex in self.bags[bag].iter().filter(|&&vertex| !self.holds(parent, vertex)) {
                if std::mem::replace(&mut top[vertex as usize], bag) != NONE {
                    return Err(Flaw::VertexScattered(vertex));
                }
            }
        }
        if let Some(vertex) = top.iter().position(|&bag| bag == NONE) {
            return Err(Flaw::VertexInNoBag(vertex as u32));
        }
        // Two subtrees that meet do so at the top of one of them.
        let uncovered =
            graph.edges().find(|&(u, v)| !self.holds(top[u as usize], v) && !self.holds(top[v as usize], u));
        uncovered.map_or(Ok(()), |(u, v)| Err(Flaw::EdgeInNoBag(u, v)))
    }

    /// For each vertex, when the decomposition forgets it. Eliminating any subgraph in this order, ties broken at
    /// will, gives bags that lie within the given ones.
    pub fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![NONE; self.vertex_count];
        for (rank, (bag, _)) in (0..).zip(self.top_down().into_iter().rev()) {
            for &vertex in &self.bags[bag] {
                ranks[vertex as usize] = rank;
            }
        }
        ranks
    }
}
