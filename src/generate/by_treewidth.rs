//! The reductions behind the double-exponential lower bounds in treewidth.
//!
//! Variable and clause gadgets meet only in a portal of `2p` vertices. Each occurrence of a literal has its own
//! `p`-subset of the portal, seen from both sides, so its two ends look alike unless one of the gadgets mends that.

use super::{Numbers, Reduced, Refusal, allow};
use crate::decompose::TreeDecomposition;
use crate::model::{Data, Formula, Graph, Lists, SetSystem};

/// The portal subsets of a (3,3) formula, as bit masks.
struct Portal {
    size: u32,
    /// For each variable: those of x¹, x², ¬x¹ and ¬x².
    of_variable: Vec<[u64; 4]>,
    /// For each clause: those of its three literals. A short clause repeats its last.
    of_clause: Vec<[u64; 3]>,
}

impl Portal {
    fn new(formula: &Formula) -> Result<Portal, Refusal> {
        let formula = formula.as_three_three();
        let (variables, clauses) = (formula.variable_count(), formula.clauses.len());
        let central_binomial = |p: u64| (1..=p).fold(1, |value, at| value * (p + at) / at);
        let p = (2..).find(|&p| central_binomial(p) >= 4 * variables as u64).expect("binomials grow");
        let gadgets = (variables + clauses) as f64;
        allow(0, 12.0 * gadgets, (14 + 4 * p) as f64 * gadgets)?;
        let mut subsets = (0u64..).filter(|mask| u64::from(mask.count_ones()) == p);
        let of_variable: Vec<[u64; 4]> =
            (0..variables).map(|_| [(); 4].map(|()| subsets.next().expect("there are enough"))).collect();
        let mut used = vec![[0, 2]; variables];
        let of_clause = formula.clauses.iter().map(|clause| {
            let masks = clause.iter().map(|literal| {
                let next = &mut used[literal.variable as usize][usize::from(!literal.positive)];
                *next += 1;
                of_variable[literal.variable as usize][*next - 1]
            });
            let masks: Vec<u64> = masks.collect();
            std::array::from_fn(|at| masks[at.min(masks.len() - 1)])
        });
        Ok(Portal { size: 2 * p as u32, of_clause: of_clause.collect(), of_variable })
    }

    /// Joins each end to its subset of the portal, which is numbered from 0.
    fn connect(&self, ends: &[u32], masks: &[u64], edges: &mut Vec<(u32, u32)>) {
        for (&end, mask) in ends.iter().zip(masks) {
            edges.extend((0..self.size).filter(|at| mask >> at & 1 == 1).map(|at| (at, end)));
        }
    }
}

/// One bag for the portal, and around it one for each gadget together with the portal.
fn star(vertex_count: usize, portal: std::ops::Range<u32>, gadgets: Vec<Vec<u32>>) -> TreeDecomposition {
    let bags: Lists = [Vec::new()].into_iter().chain(gadgets).map(|gadget| portal.clone().chain(gadget)).collect();
    TreeDecomposition { vertex_count, edges: bags.ids().skip(1).map(|bag| (0, bag)).collect(), bags: bags.normalised() }
}

pub fn locating_dominating_set(formula: &Formula) -> Result<Reduced, Refusal> {
    let portal = Portal::new(formula)?;
    let mut vertices = Numbers(portal.size);
    let mut edges = Vec::new();
    let mut gadgets = Vec::new();
    for v in 0..portal.size {
        let [pendant] = vertices.take();
        edges.extend((0..v).chain([pendant]).map(|other| (v, other)));
        gadgets.push(vec![pendant]);
    }
    for masks in &portal.of_variable {
        let all @ [a0, a1, a2, a3, b0, b1, b2, b3, x1, x2, not_x1, not_x2] = vertices.take();
        edges.extend([(a0, a1), (a0, a2), (a0, a3), (b0, b1), (b0, b2), (b0, b3)]);
        edges.extend([(a1, x1), (a1, not_x1), (a2, x2), (a2, not_x2), (b1, not_x1), (b1, x2), (b2, not_x2), (b2, x1)]);
        portal.connect(&[x1, x2, not_x1, not_x2], masks, &mut edges);
        gadgets.push(all.into());
    }
    for masks in &portal.of_clause {
        let all @ [g0, g1, g2, g3, g4, c1, c2, c3] = vertices.take();
        edges.extend([
            (g0, g1),
            (g0, g2),
            (g0, g3),
            (g0, g4),
            (c1, g1),
            (c1, g2),
            (c2, g2),
            (c2, g3),
            (c3, g3),
            (c3, g1),
        ]);
        portal.connect(&[c1, c2, c3], masks, &mut edges);
        gadgets.push(all.into());
    }
    Ok(Reduced {
        data: Data::Graph(Graph::new(vertices.0 as usize, &edges)),
        budget: 4 * portal.of_variable.len() + 3 * portal.of_clause.len() + portal.size as usize,
        decomposition: Some(star(vertices.0 as usize, 0..portal.size, gadgets)),
    })
}

pub fn test_cover(formula: &Formula) -> Result<Reduced, Refusal> {
    let portal = Portal::new(formula)?;
    let (mut tests, mut items) = (Numbers(portal.size), Numbers::default());
    // No test holds this item, so every other must be covered.
    let mut holds = Vec::new();
    let mut gadgets = vec![(items.take::<1>().to_vec(), Vec::new())];
    for v in 0..portal.size {
        let [pendant] = items.take();
        holds.push((v, pendant));
        gadgets.push((vec![pendant], Vec::new()));
    }
    for masks in &portal.of_variable {
        let (own @ [b, x1, x2, not_x1, not_x2], [a1, a2]) = (items.take(), tests.take());
        holds.extend([(a1, b), (a1, x1), (a1, x2), (a2, b), (a2, not_x1), (a2, not_x2)]);
        portal.connect(&[x1, x2, not_x1, not_x2], masks, &mut holds);
        gadgets.push((own.into(), vec![a1, a2]));
    }
    for masks in &portal.of_clause {
        let (own @ [g1, g2, g3, c1, c2, c3], [d1, d2, d3]) = (items.take(), tests.take());
        holds.extend([(d1, c1), (d1, g1), (d1, g2), (d2, c2), (d2, g2), (d2, g3), (d3, c3), (d3, g3), (d3, g1)]);
        portal.connect(&[c1, c2, c3], masks, &mut holds);
        gadgets.push((own.into(), vec![d1, d2, d3]));
    }
    let first_test = items.0;
    let gadgets = gadgets
        .into_iter()
        .map(|(own, tests)| own.into_iter().chain(tests.iter().map(|test| first_test + test)).collect());
    Ok(Reduced {
        data: Data::Sets(SetSystem::new(items.0 as usize, Lists::grouped(tests.0 as usize, holds.iter().copied()))),
        budget: portal.of_variable.len() + 2 * portal.of_clause.len() + portal.size as usize,
        decomposition: Some(star(
            (items.0 + tests.0) as usize,
            first_test..first_test + portal.size,
            gadgets.collect(),
        )),
    })
}
