//! Seeded random instances and exhaustive search, for the property tests.

use crate::decompose::{Elimination, TreeDecomposition};
use crate::generate::families;
use crate::model::{Cover, Data, Graph, HARD, Instance, Lists, Problem, Sensor, SetSystem, Table, UNKNOWN};
use crate::solve::{self, Answer, Board, Kind, Settings};
use fastrand::Rng;

/// Runs `test` once for each seed, and names the seed if it fails.
pub fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    for seed in 0..count {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "failed for seed {seed}");
    }
}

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

fn random_table(columns: usize, rng: &mut Rng) -> Table {
    let (rows, values, unknown) = (rng.usize(..2 * columns + 2), rng.u32(2..5), rng.choice([0.0, 0.0, 0.3]).unwrap());
    let usual = rng.f64();
    let cell = |_| {
        if rng.f64() < unknown {
            UNKNOWN
        } else if rng.f64() < usual {
            1
        } else {
            rng.u32(1..=values)
        }
    };
    Table::new(rows, columns, (0..rows * columns).map(cell).collect())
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
    let mut instance = Instance::new(problem, data).unwrap();
    instance.allow_twins = rng.u8(..3) > 0;
    for sensor in 0..if rng.bool() { sensors as u32 } else { 0 } {
        match rng.u8(..10) {
            0 => instance.required.push(sensor),
            1 => instance.forbidden.push(sensor),
            _ => {}
        }
    }
    instance
}

pub fn random_feasible(sensors: usize, rng: &mut Rng) -> Instance {
    Instance { allow_twins: true, ..random_instance(sensors, rng) }
}

pub fn graph_instance(graph: Graph) -> Instance {
    Instance::new(Problem::LocatingDominatingSet, Data::Graph(graph)).unwrap()
}

pub fn set_instance(problem: Problem, elements: usize, sets: &[&[u32]]) -> Instance {
    Instance::new(problem, Data::Sets(SetSystem::new(elements, sets.iter().map(|set| set.to_vec()).collect()))).unwrap()
}

pub fn mask(sensors: &[Sensor]) -> u64 {
    sensors.iter().fold(0, |mask, sensor| mask | 1 << sensor)
}

/// The definitions, written out as one mask of sensors for each demand that a solution must meet.
pub fn demands(instance: &Instance) -> Vec<u64> {
    let items = instance.item_count();
    let pairs = (0..items).flat_map(|a| (0..a).map(move |b| (a, b)));
    let mut demands: Vec<u64> = match &instance.data {
        Data::Table(table) => {
            let differ = |a: usize, b: usize, column: usize| {
                let (x, y) = (table.row(a as u32)[column], table.row(b as u32)[column]);
                x != y && x != UNKNOWN && y != UNKNOWN
            };
            let masks = pairs.map(|(a, b)| {
                (0..table.column_count()).filter(|&column| differ(a, b, column)).map(|column| 1 << column).sum()
            });
            masks.filter(|&mask| mask != 0).collect()
        }
        Data::Sets(system) if instance.problem == Problem::HittingSet => system.sets.iter().map(mask).collect(),
        Data::Sets(SetSystem { sets: lists, .. }) | Data::Graph(Graph { neighbours: lists }) => {
            let own = |item: usize, problem: Problem| if instance.problem == problem { 1u64 << item } else { 0 };
            let seen_by: Vec<u64> = lists
                .transposed(items)
                .iter()
                .enumerate()
                .map(|(item, list)| mask(list) | own(item, Problem::IdentifyingCode))
                .collect();
            let home = |item: usize| own(item, Problem::LocatingDominatingSet);
            let seen =
                (0..items).filter(|_| instance.problem != Problem::TestCover).map(|item| seen_by[item] | home(item));
            seen.chain(pairs.map(|(a, b)| (seen_by[a] ^ seen_by[b]) | home(a) | home(b))).collect()
        }
    };
    demands.retain(|demand| !instance.allow_twins || demand & !mask(&instance.forbidden) != 0);
    demands.extend(instance.required.iter().map(|sensor| 1 << sensor));
    demands
}

pub fn solves(cover: &Cover, chosen: &[Sensor]) -> bool {
    let mut missed: Vec<u32> =
        cover.iter().filter(|(set, _)| mask(set) & mask(chosen) == 0).map(|(_, group)| group).collect();
    missed.sort_unstable();
    !missed.contains(&HARD) && missed.windows(2).all(|pair| pair[0] != pair[1])
}

pub fn is_solution(instance: &Instance, chosen: &[Sensor]) -> bool {
    mask(chosen) & mask(&instance.forbidden) == 0 && demands(instance).iter().all(|demand| demand & mask(chosen) != 0)
}

/// By trying every set; `None` if there is no solution.
pub fn optimum(instance: &Instance) -> Option<usize> {
    let (demands, forbidden) = (demands(instance), mask(&instance.forbidden));
    let solutions = (0..1u64 << instance.sensor_count())
        .filter(|set| set & forbidden == 0 && demands.iter().all(|demand| demand & set != 0));
    solutions.map(|set| set.count_ones() as usize).min()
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
    tree.edges.iter_mut().for_each(|(a, b)| (*a, *b) = ((*a + shift as u32) % count, (*b + shift as u32) % count));
    TreeDecomposition { bags: bags.into_iter().collect::<Lists>().normalised(), ..tree }
}

pub fn only(engines: &[Kind]) -> Settings {
    Settings { engines: engines.to_vec(), all_engines_run: true, ..Settings::default() }
}

/// Solves to the end. The answer is checked, so a wrong one fails the test here.
pub fn solved(instance: &Instance, settings: &Settings) -> Answer {
    let board = Board::default();
    solve::solve(instance, settings, &board, &|| false);
    board.answer(instance, settings).unwrap()
}

/// The proven minimum; `None` if the instance is infeasible.
pub fn proven(instance: &Instance, settings: &Settings) -> Option<usize> {
    let answer = solved(instance, settings);
    assert!(
        matches!(answer.status, solve::Status::Optimal | solve::Status::Infeasible),
        "{:?} with {:?}",
        answer.status,
        settings.engines
    );
    answer.chosen.map(|chosen| chosen.len())
}
