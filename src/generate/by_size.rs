//! The reductions behind the lower bounds in the solution size.
//!
//! The variables are cut into buckets, with a sensor for each assignment to a bucket. The budget pays for one of
//! each, and for forced sensors that spell out a number for each clause. A clause has two ends that only a
//! satisfying assignment tells apart.

use super::{Numbers, Reduced, Refusal, allow};
use crate::model::{Data, Formula, Graph, Lists, SetSystem};

struct Buckets {
    formula: Formula,
    count: usize,
    /// Variables in each. Those past the formula's are padding.
    size: usize,
}

impl Buckets {
    fn new(formula: Formula, count: usize, size: usize) -> Result<Buckets, Refusal> {
        let literals: usize = formula.clauses.iter().map(Vec::len).sum();
        allow(size, count as f64, (literals + count * (size + 4)) as f64 / 2.0)?;
        Ok(Buckets { formula, count, size })
    }

    fn assignments(&self) -> std::ops::Range<u32> {
        0..1 << self.size
    }

    /// Each `(bucket, assignment)` that satisfies the clause.
    fn satisfying(&self, clause: usize) -> impl Iterator<Item = (usize, u32)> {
        let by_bucket = self.formula.clauses[clause]
            .chunk_by(|a, b| a.variable as usize / self.size == b.variable as usize / self.size);
        by_bucket.flat_map(move |literals| {
            let holds = move |assignment: &u32| {
                literals.iter().any(|l| (assignment >> (l.variable as usize % self.size) & 1 == 1) == l.positive)
            };
            self.assignments()
                .filter(holds)
                .map(move |assignment| (literals[0].variable as usize / self.size, assignment))
        })
    }
}

/// How many sensors the gadget that numbers `count` things has: one for all of them, and one for each bit.
fn gadget_size(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize + 2
}

/// The sensors of that gadget that see the thing at `index`.
fn spelled(gadget: &[u32], index: usize) -> impl Iterator<Item = u32> {
    gadget.iter().enumerate().filter(move |(bit, _)| (2 * (index + 1) + 1) >> bit & 1 == 1).map(|(_, &sensor)| sensor)
}

pub fn locating_dominating_set(formula: &Formula) -> Result<Reduced, Refusal> {
    let formula = formula.tidied();
    let side = ((formula.variable_count() - 1).isqrt() + 1).next_multiple_of(2);
    let buckets = Buckets::new(formula, side, side)?;
    let assignments = side << side;
    let clauses = buckets.formula.clauses.len();
    let vertex_of = |(bucket, assignment): (usize, u32)| (bucket << side) as u32 + assignment;
    let mut vertices = Numbers(assignments as u32);
    let mut edges = Vec::new();
    let [y, z] = [assignments, clauses].map(|count| {
        let pairs: Vec<[u32; 2]> = (0..gadget_size(count)).map(|_| vertices.take()).collect();
        edges.extend(pairs.iter().map(|&[sensor, pendant]| (sensor, pendant)));
        pairs.iter().map(|pair| pair[0]).collect::<Vec<_>>()
    });
    for bucket in 0..side {
        let [near, middle, far] = vertices.take();
        edges.extend([(near, middle), (middle, far)]);
        for vertex in buckets.assignments().map(|assignment| vertex_of((bucket, assignment))) {
            edges.extend(spelled(&y, vertex as usize).chain([near]).map(|other| (vertex, other)));
        }
    }
    for clause in 0..clauses {
        let [tested, plain] = vertices.take();
        edges.extend(spelled(&z, clause).flat_map(|sensor| [(sensor, tested), (sensor, plain)]));
        edges.extend(buckets.satisfying(clause).map(|assignment| (vertex_of(assignment), tested)));
    }
    Ok(Reduced {
        data: Data::Graph(Graph::new(vertices.0 as usize, &edges)),
        budget: 2 * side + y.len() + z.len(),
        decomposition: None,
    })
}

pub fn test_cover(formula: &Formula) -> Result<Reduced, Refusal> {
    let formula = formula.tidied();
    let variables = formula.variable_count().max(4);
    let count = variables.next_power_of_two().ilog2() as usize;
    let buckets = Buckets::new(formula, count, variables.div_ceil(count))?;
    let clauses = buckets.formula.clauses.len();
    let test_of = |(bucket, assignment): (usize, u32)| (bucket << buckets.size) as u32 + assignment;
    let z: Vec<u32> = (test_of((buckets.count, 0))..).take(gadget_size(clauses)).collect();
    // No test holds item 0, so every other must be covered.
    let mut items = Numbers(1);
    let mut holds: Vec<(u32, u32)> = z.iter().map(|&test| (test, items.take::<1>()[0])).collect();
    for bucket in 0..buckets.count {
        let [item] = items.take();
        holds.extend(buckets.assignments().map(|assignment| (test_of((bucket, assignment)), item)));
    }
    for clause in 0..clauses {
        let [tested, plain] = items.take();
        holds.extend(spelled(&z, clause).flat_map(|test| [(test, tested), (test, plain)]));
        holds.extend(buckets.satisfying(clause).map(|assignment| (test_of(assignment), tested)));
    }
    let tests = Lists::grouped(z[0] as usize + z.len(), holds.iter().copied());
    Ok(Reduced {
        data: Data::Sets(SetSystem::new(items.0 as usize, tests)),
        budget: buckets.count + z.len(),
        decomposition: None,
    })
}
