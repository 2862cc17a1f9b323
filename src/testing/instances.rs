//! Seeded random instances.

use crate::decompose::{Elimination, TreeDecomposition};
use crate::generate::families;
use crate::kernel::Listing;
use crate::model::{
    Cost, Costs, Cover, Data, Graph, Ground, HARD, Instance, Likeness, Lists, Nearness, Problem, Sensor, SetSystem,
    Table, UNKNOWN,
};
use fastrand::Rng;

pub fn random_graph(vertices: u32, rng: &mut Rng) -> Graph {
    let pairs = u64::from(vertices * vertices.saturating_sub(1) / 2);
    let graph = match rng.u8(..4) {
        0 if vertices <= 16 => families::random_graph(vertices, rng.u64(..=pairs), rng),
        1 => families::partial_k_tree(vertices, rng.u32(1..5), 0.5 + rng.f64() / 2.0, rng),
        _ => {
            families::random_graph(vertices, rng.u64(u64::from(vertices) / 2..=u64::from(vertices) * 2).min(pairs), rng)
        }
    };
    families::shuffled(&graph.unwrap(), rng)
}

/// How the cells of a random table are drawn.
struct Cells {
    values: u32,
    unknown_share: f64,
    /// Of the known cells, at least this share has the first value.
    usual_share: f64,
}

impl Cells {
    fn table(&self, rows: usize, columns: usize, rng: &mut Rng) -> Table {
        let cell = |_| {
            if rng.f64() < self.unknown_share {
                UNKNOWN
            } else if rng.f64() < self.usual_share {
                1
            } else {
                rng.u32(1..=self.values)
            }
        };
        Table::new(rows, columns, (0..rows * columns).map(cell).collect())
    }
}

fn random_table(columns: usize, rng: &mut Rng) -> Table {
    let (rows, values) = (rng.usize(..2 * columns + 2), rng.choice([2, 2, 3, 4, 9]).unwrap());
    let (unknown_share, usual_share) = (rng.choice([0.0, 0.0, 0.3]).unwrap(), rng.f64());
    Cells { values, unknown_share, usual_share }.table(rows, columns, rng)
}

/// With any share of unknown cells, and half the time with classes.
pub fn table_with_gaps(rows: usize, columns: usize, usual_share: f64, rng: &mut Rng) -> Table {
    let (values, unknown_share) = (rng.choice([2, 3, 9]).unwrap(), rng.f64() * rng.f64());
    let table = Cells { values, unknown_share, usual_share }.table(rows, columns, rng);
    if rng.bool() { table.with_labels((0..rows).map(|_| rng.u32(..4)).collect()) } else { table }
}

/// For a column of a table that has no blur yet.
pub fn random_likeness(table: &Table, column: Sensor, rng: &mut Rng) -> Likeness {
    let count = table.rows().map(|row| table.cell(row, column)).max().unwrap_or(0);
    match rng.u8(..5) {
        0 => Likeness::Exact,
        1 => Likeness::States((0..count).map(|_| 1 << rng.u32(..5) | 1 << rng.u32(..5)).collect()),
        _ => {
            let (mut order, mut reach) = (Vec::from_iter(1..=count), 0);
            rng.shuffle(&mut order);
            let reaches = (0..count).map(|place| {
                reach = (place + rng.u32(..=1 + count / 5)).clamp(reach, count - 1);
                reach
            });
            Likeness::Chain { reaches: reaches.collect(), order }
        }
    }
}

/// At times with values that are alike, and with near twins.
pub fn with_noise(plain: Table, allowed: &[Sensor], rng: &mut Rng) -> Table {
    let mut table =
        if rng.u8(..3) == 0 { plain.clone().blurred(|column| random_likeness(&plain, column, rng)) } else { plain };
    match rng.u8(..8) {
        0 => table.allow_near_twins(Nearness::Tests(rng.usize(..3)), allowed),
        1 => table.allow_near_twins(Nearness::Percent(rng.u64(..30).into()), allowed),
        _ => {}
    }
    table
}

/// Any problem on any kind of data, at times with fixed sensors. It may be infeasible.
pub fn random_instance(sensors: usize, rng: &mut Rng) -> Instance {
    let sensors = rng.usize(..=sensors).max(rng.usize(..=sensors));
    let sets = |elements: usize, count: usize, rng: &mut Rng| {
        let density = (1.5 + 2.5 * rng.f64()) / elements.max(5) as f64;
        Data::Sets(families::random_sets(elements as u32, count as u32, density, rng).unwrap())
    };
    let (problem, data) = match rng.u8(..9) {
        0..=2 => (Problem::LocatingDominatingSet, Data::Graph(random_graph(sensors as u32, rng))),
        3 => (Problem::IdentifyingCode, Data::Graph(random_graph(sensors as u32, rng))),
        4 | 5 => (Problem::TestCover, sets(rng.usize(sensors / 2..=sensors + 2), sensors, rng)),
        6 => (Problem::DiscriminatingCode, sets(rng.usize(..=sensors + 2), sensors, rng)),
        7 => (Problem::HittingSet, sets(sensors, rng.usize(..=2 * sensors), rng)),
        _ => (Problem::TestCover, Data::Table(random_table(sensors, rng))),
    };
    with_random_flags(Instance::new(problem, data).unwrap(), rng)
}

/// Any problem on the same graph, at times with arcs or a radius.
pub fn as_any_code(mut instance: Instance, rng: &mut Rng) -> Instance {
    let Data::Graph(graph) = &instance.data else { return instance };
    let arcs = |(u, v)| [vec![(u, v)], vec![(v, u)], vec![(u, v), (v, u)]][rng.usize(..3)].clone();
    let arcs: Vec<_> = graph.edges().flat_map(arcs).collect();
    let codes: Vec<Problem> = Problem::named().filter(|problem| problem.ground() == Ground::Graph).collect();
    instance.problem = if rng.u8(..5) == 0 { Problem::LocatingDominatingSet } else { rng.choice(codes).unwrap() };
    if rng.u8(..3) == 0 {
        instance.set_arcs(&arcs).unwrap();
    }
    instance.set_radius(if rng.u8(..5) == 0 { 2 } else { 1 }).unwrap();
    instance
}

fn with_random_flags(mut instance: Instance, rng: &mut Rng) -> Instance {
    let variety = &mut rng.clone().fork();
    if variety.u8(..10) < if instance.problem == Problem::IdentifyingCode { 6 } else { 2 } {
        instance = as_any_code(instance, variety);
    }
    if let Data::Table(table) = &mut instance.data
        && rng.u8(..3) == 0
    {
        let classes = rng.u32(2..6);
        *table = table.clone().with_labels(table.rows().map(|_| rng.u32(..=2 * classes).div_ceil(2)).collect());
    }
    instance.allow_twins = rng.u8(..3) > 0;
    if rng.bool() {
        for sensor in 0..instance.sensor_count() as u32 {
            match rng.u8(..10) {
                0 => instance.required.push(sensor),
                1 => instance.forbidden.push(sensor),
                _ => {}
            }
        }
    }
    let allowed = instance.allowed();
    if let Data::Table(table) = &mut instance.data {
        *table = with_noise(table.clone(), &allowed, variety);
    }
    instance
}

/// One to three rings with chords, on which the rules get little grip. Some get a hub, pendants and twins.
pub fn knotty_graph(vertices: u32, rng: &mut Rng) -> Graph {
    let extras = if rng.bool() { rng.u32(..=vertices / 5) } else { 0 };
    let plain = vertices - extras;
    let rings = rng.u32(1..=3).min(plain / 6).max(1);
    let mut edges = Vec::new();
    for ring in 0..rings {
        let (first, end) = (ring * plain / rings, (ring + 1) * plain / rings);
        let reach = rng.choice([3, 5, 12]).unwrap();
        let ahead = |vertex: u32, steps: u32| first + (vertex - first + steps) % (end - first);
        for vertex in first..end {
            edges.push((vertex, ahead(vertex, 1)));
            if rng.bool() {
                edges.push((vertex, ahead(vertex, rng.u32(2..=reach))));
            }
        }
    }
    for extra in plain..vertices {
        let other = rng.u32(..plain);
        let neighbours: Vec<u32> = match rng.u8(..5) {
            0 if extra == plain => (0..plain).filter(|_| rng.bool()).collect(),
            0..=2 => vec![other],
            _ => Graph::new(vertices as usize, &edges).neighbours[other].to_vec(),
        };
        edges.extend(neighbours.into_iter().map(|neighbour| (extra, neighbour)));
    }
    families::shuffled(&Graph::new(vertices as usize, &edges), rng)
}

/// A feasible instance of any problem that most often leaves the engines work to do.
pub fn knotty_instance(sensors: std::ops::RangeInclusive<u32>, rng: &mut Rng) -> Instance {
    let sensors = rng.u32(sensors);
    let graph = knotty_graph(sensors, rng);
    let sets = Data::Sets(SetSystem::new(sensors as usize, graph.neighbours.with_own_ids()));
    let (problem, data) = match rng.u8(..9) {
        0..=2 => (Problem::LocatingDominatingSet, Data::Graph(graph)),
        3 => (Problem::IdentifyingCode, Data::Graph(graph)),
        4 | 5 => (Problem::TestCover, sets),
        6 => (Problem::DiscriminatingCode, sets),
        7 => (Problem::HittingSet, sets),
        _ => (Problem::TestCover, Data::Table(knotty_table(sensors as usize, rng))),
    };
    Instance { allow_twins: true, ..with_random_flags(Instance::new(problem, data).unwrap(), rng) }
}

/// The same, but no table: those are too dense for the dynamic programs.
pub fn knotty_network(sensors: std::ops::RangeInclusive<u32>, rng: &mut Rng) -> Instance {
    loop {
        let instance = knotty_instance(sensors.clone(), rng);
        if !matches!(instance.data, Data::Table(_)) {
            return instance;
        }
    }
}

fn knotty_table(columns: usize, rng: &mut Rng) -> Table {
    let rows = rng.usize(8..24);
    let values = rng.choice([2, 3, 9]).unwrap();
    let unknown = rng.choice([0.0, 0.0, 0.2]).unwrap();
    let cell = |_| match rng.f64() {
        chance if chance < unknown => UNKNOWN,
        chance if chance < 0.6 => 1,
        _ => rng.u32(1..=values),
    };
    Table::new(rows, columns, (0..rows * columns).map(cell).collect())
}

pub fn random_feasible(sensors: usize, rng: &mut Rng) -> Instance {
    Instance { allow_twins: true, ..random_instance(sensors, rng) }
}

/// The same instance, asking for two or three differences.
pub fn with_differences(instance: Instance, rng: &mut Rng) -> Instance {
    Instance { differences: rng.choice([2, 2, 3]).unwrap(), ..instance }
}

pub fn petersen_edges() -> Vec<(u32, u32)> {
    (0..5).flat_map(|at| [(at, (at + 1) % 5), (at, at + 5), (at + 5, (at + 2) % 5 + 5)]).collect()
}

pub fn graph_instance(graph: Graph) -> Instance {
    Instance::new(Problem::LocatingDominatingSet, Data::Graph(graph)).unwrap()
}

pub fn set_instance(problem: Problem, elements: usize, sets: &[&[u32]]) -> Instance {
    Instance::new(problem, Data::Sets(SetSystem::new(elements, sets.iter().map(|set| set.to_vec()).collect()))).unwrap()
}

/// From a random order, with empty bags, repeated bags and spare vertices added, and any bag first.
pub fn random_decomposition(graph: &Graph, rng: &mut Rng) -> TreeDecomposition {
    let mut order: Vec<u32> = graph.neighbours.ids().collect();
    rng.shuffle(&mut order);
    let mut tree = Elimination::new(&graph.neighbours, order, usize::MAX).unwrap().to_tree();
    let mut bags: Vec<Vec<u32>> = tree.bags.iter().map(<[u32]>::to_vec).collect();
    for _ in 0..if bags.is_empty() { 0 } else { rng.usize(..6) } {
        let (host, keep) = (rng.usize(..bags.len()), rng.choice([0.0, 0.5, 1.0]).unwrap());
        tree.edges.push((host as u32, bags.len() as u32));
        bags.push(bags[host].iter().copied().filter(|_| rng.f64() < keep).collect());
        let (from, to) = tree.edges[rng.usize(..tree.edges.len())];
        let spare = rng.choice(bags[from as usize].clone());
        bags[to as usize].extend(spare);
    }
    let (count, shift) = (bags.len() as u32, rng.usize(..=bags.len()));
    bags.rotate_right(shift);
    for (a, b) in &mut tree.edges {
        (*a, *b) = ((*a + shift as u32) % count, (*b + shift as u32) % count);
    }
    TreeDecomposition { bags: bags.into_iter().collect::<Lists>().normalised(), ..tree }
}

/// Room for the groups of hubs, but often not for all their pairs.
pub fn tight_listing(rng: &mut Rng) -> Listing {
    Listing { always: rng.u64(100..500), per_item: 0, total: u64::MAX }
}

/// A few hubs, often adjacent, whose other neighbours have few neighbours: most form a triangle with two hubs.
pub fn hub_instance(sensors: std::ops::RangeInclusive<u32>, rng: &mut Rng) -> Instance {
    let vertices = rng.u32(sensors);
    let hubs = rng.u32(1..=vertices / 2);
    let mut edges = Vec::new();
    for vertex in hubs..vertices {
        let [a, b] = [rng.u32(..hubs), rng.u32(..hubs)];
        edges.extend([(vertex, a), (vertex, if rng.u8(..4) == 0 { rng.u32(..vertices) } else { b })]);
        if rng.u8(..8) > 0 {
            edges.push((a, b));
        }
    }
    let graph = families::shuffled(&Graph::new(vertices as usize, &edges), rng);
    let (problem, data) = match rng.u8(..6) {
        0 => (Problem::IdentifyingCode, Data::Graph(graph)),
        1 => (Problem::TestCover, Data::Sets(SetSystem::new(vertices as usize, graph.neighbours.with_own_ids()))),
        _ => (Problem::LocatingDominatingSet, Data::Graph(graph)),
    };
    Instance { allow_twins: true, ..with_random_flags(Instance::new(problem, data).unwrap(), rng) }
}

/// A circulant, a product of two cycles or cliques, or a Cayley graph of bit strings, shuffled.
pub fn symmetric_graph(most_vertices: u32, rng: &mut Rng) -> Graph {
    let mut edges = Vec::new();
    let vertices = match rng.u8(..3) {
        0 => {
            let vertices = rng.u32(most_vertices / 2..=most_vertices);
            for step in rng.choose_multiple(1..=vertices / 2, rng.clone().usize(1..4)) {
                edges.extend((0..vertices).map(|vertex| (vertex, (vertex + step) % vertices)));
            }
            vertices
        }
        1 => {
            let rows = rng.u32(2..=4);
            let columns = rng.u32(3..=most_vertices / rows);
            let [down, across] = [rows, columns].map(|length| if rng.bool() { 1..2 } else { 1..length });
            for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
                let vertex = row * columns + column;
                edges.extend(down.clone().map(|step| (vertex, (row + step) % rows * columns + column)));
                edges.extend(across.clone().map(|step| (vertex, row * columns + (column + step) % columns)));
            }
            rows * columns
        }
        _ => {
            let vertices = 1 << most_vertices.ilog2();
            for step in rng.choose_multiple(1..vertices, rng.clone().usize(3..7)) {
                edges.extend((0..vertices).map(|vertex| (vertex, vertex ^ step)));
            }
            vertices
        }
    };
    families::shuffled(&Graph::new(vertices as usize, &edges), rng)
}

/// A feasible instance of any problem on such a graph. Fixed sensors may break some of its symmetry.
pub fn symmetric_instance(most_sensors: u32, rng: &mut Rng) -> Instance {
    let graph = symmetric_graph(most_sensors, rng);
    let count = graph.neighbours.len();
    let sets = Data::Sets(SetSystem::new(count, graph.neighbours.with_own_ids()));
    let (problem, data) = match rng.u8(..6) {
        0 | 1 => (Problem::LocatingDominatingSet, Data::Graph(graph)),
        2 | 3 => (Problem::IdentifyingCode, Data::Graph(graph)),
        4 => (Problem::TestCover, sets),
        _ => (Problem::DiscriminatingCode, sets),
    };
    let mut instance = Instance { allow_twins: true, ..Instance::new(problem, data).unwrap() };
    if rng.u8(..6) == 0 {
        instance = as_any_code(instance, rng);
    }
    match rng.u8(..6) {
        0 => instance.required.push(rng.u32(..count as u32)),
        1 => instance.forbidden.push(rng.u32(..count as u32)),
        _ => {}
    }
    instance
}

/// Without groups, and with sets that need up to three sensors.
pub fn random_cover(rng: &mut Rng) -> Cover {
    let mut cover = Cover::new(rng.usize(5..14));
    for _ in 0..rng.usize(5..40) {
        let length = rng.usize(2..6);
        let mut set = rng.choose_multiple(0..cover.sensor_count as u32, length);
        set.sort_unstable();
        cover.push(set, HARD);
        cover.set_last_need(rng.u32(1..length as u32).min(rng.u32(1..4)));
    }
    cover
}

/// With many ties, or narrow, or very unequal. None is zero.
pub fn random_costs(sensors: usize, rng: &mut Rng) -> Costs {
    let kind = rng.u8(..7);
    let cost = |_| match kind {
        0 | 1 => rng.u64(1..=3),
        2 | 3 => rng.u64(10..=20),
        4 => rng.u64(1..=100),
        5 => 10u64.pow(rng.u32(..6)) + rng.u64(..2),
        _ => rng.u64(1..3) * 10u64.pow(rng.u32(..13)) + rng.u64(..2),
    };
    Costs::new((0..sensors).map(cost).map(Cost).collect())
}

pub fn with_costs(instance: Instance, rng: &mut Rng) -> Instance {
    Instance { costs: random_costs(instance.sensor_count(), rng), ..instance }
}

/// The same, at times with sensors that cost nothing.
pub fn with_any_costs(instance: Instance, rng: &mut Rng) -> Instance {
    let (costs, has_zeros) = (random_costs(instance.sensor_count(), rng), rng.bool());
    let cost = |sensor: u32| if has_zeros && rng.u8(..5) == 0 { Cost::ZERO } else { costs.of(sensor) };
    Instance { costs: Costs::new((0..instance.sensor_count() as u32).map(cost).collect()), ..instance }
}
