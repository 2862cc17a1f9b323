use super::engines::Workshop;
use super::*;
use crate::generate::families;
use crate::kernel::Rules;
use crate::model::{Bounds, Data, Problem, Progress, check};
use crate::testing::*;

const EXACT: [Kind; 5] = [Kind::Dp, Kind::Contraction, Kind::Cores, Kind::Refinement, Kind::Relaxation];

#[test]
fn the_check_agrees_with_the_definitions() {
    for_seeds(20_000, |rng| {
        let instance = random_instance(12, rng);
        let chosen: Vec<u32> = instance.allowed().into_iter().filter(|_| rng.u8(..5) > 0).collect();
        assert_eq!(check::faults(&instance, &chosen).is_empty(), is_solution(&instance, &chosen));
    });
}

#[test]
fn the_portfolio_agrees_with_exhaustive_search() {
    for_seeds(3_000, |rng| {
        let instance = random_instance(17, rng);
        let settings = Settings {
            threads: rng.usize(1..3),
            mode: rng.choice([Mode::Balanced, Mode::Exact, Mode::Heuristic]).unwrap(),
            ..Settings::default()
        };
        assert_eq!(proven(&instance, &settings), optimum(&instance));
    });
}

/// Runs one engine on each part in short slices, with the pairs listed or not. Returns the sums of the bounds.
fn run_alone(kind: Kind, instance: &Instance, rng: &mut fastrand::Rng, slices: usize) -> Option<(usize, usize)> {
    let listing = if rng.bool() { Listing::WHERE_IT_PAYS } else { Listing { always: 0, per_incidence: 0, total: 0 } };
    let is_on = rng.bool();
    let kernel = Kernel::new(instance, Rules::such_that(|_| is_on), listing, &mut Budget::of(u64::MAX));
    let (mut lower, mut solutions) = (kernel.forced.len(), Vec::new());
    for part in &kernel.parts {
        let bounds = Bounds::new(part.sensors.len());
        let mut engine = Workshop { kernel: &kernel, ranks: None, seed: rng.u64(..) }.build(kind, part)?;
        (0..slices).take_while(|_| engine.run(&mut Budget::of(20_000), &bounds) == Progress::Paused).for_each(drop);
        lower += bounds.lower();
        solutions.push(bounds.best());
    }
    let chosen = kernel.lift(solutions.into_iter());
    assert!(is_solution(instance, &chosen), "{kind:?}");
    Some((lower, chosen.len()))
}

#[test]
fn each_exact_engine_alone_agrees_with_exhaustive_search() {
    for_seeds(2_000, |rng| {
        let instance = random_feasible(14, rng);
        let best = optimum(&instance).unwrap();
        for kind in EXACT {
            assert!(
                run_alone(kind, &instance, rng, usize::MAX).is_none_or(|bounds| bounds == (best, best)),
                "{kind:?}"
            );
        }
    });
}

#[test]
fn the_exact_engines_agree_with_each_other_on_larger_inputs() {
    for_seeds(300, |rng| {
        let instance = random_feasible(40, rng);
        let found: Vec<_> = EXACT.into_iter().filter_map(|kind| run_alone(kind, &instance, rng, 500)).collect();
        let (lower, upper) = (found.iter().map(|bounds| bounds.0).max(), found.iter().map(|bounds| bounds.1).min());
        assert_eq!(lower, upper, "{found:?}");
    });
}

#[test]
fn no_lower_bound_passes_the_optimum_at_any_time() {
    for_seeds(1_500, |rng| {
        let instance = random_feasible(15, rng);
        let best = optimum(&instance).unwrap();
        for kind in Kind::ALL {
            let slices = rng.usize(1..8);
            assert!(run_alone(kind, &instance, rng, slices).is_none_or(|(lower, _)| lower <= best), "{kind:?}");
        }
    });
}

#[test]
fn local_searches_reach_the_optimum_of_small_inputs() {
    for_seeds(500, |rng| {
        let instance = random_feasible(13, rng);
        let best = optimum(&instance).unwrap();
        for kind in [Kind::Weighting] {
            assert!(run_alone(kind, &instance, rng, 100).is_none_or(|(_, upper)| upper == best), "{kind:?}");
        }
    });
}

#[test]
fn regions_give_true_bounds_on_inputs_larger_than_one_region() {
    for_seeds(20, |rng| {
        let graph = families::shuffled(&families::grid(rng.u32(2..5), rng.u32(40..80), rng.bool()).unwrap(), rng);
        let pipes = crate::model::SetSystem::new(graph.vertex_count(), graph.closed_neighbourhoods());
        let instance = if rng.bool() {
            graph_instance(graph)
        } else {
            Instance::new(Problem::TestCover, Data::Sets(pipes)).unwrap()
        };
        let instance = Instance { allow_twins: true, ..instance };
        let best = proven(&instance, &Settings::default()).unwrap();
        for kind in [Kind::Pieces] {
            let (settings, board, polls) = (only(&[kind]), Board::default(), std::sync::atomic::AtomicUsize::new(0));
            solve(&instance, &settings, &board, &|| polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 40);
            let answer = board.answer(&instance, &settings).unwrap();
            assert!(answer.lower <= best);
            let reached = if kind == Kind::Pieces { answer.lower } else { answer.chosen.unwrap().len() };
            assert!(reached.abs_diff(best) <= best / 2, "{kind:?} reached {reached}, far from {best}");
        }
    });
}

#[test]
fn the_decision_question_is_answered_by_every_engine() {
    for_seeds(1_500, |rng| {
        let instance = random_feasible(14, rng);
        let best = optimum(&instance).unwrap();
        let choices =
            [Settings::default(), only(&[Kind::Dp]), only(&[Kind::Cores]), only(&[Kind::Refinement, Kind::Relaxation])];
        for size in best.saturating_sub(2)..=best + 1 {
            let answer = solved(&instance, &Settings { at_most: Some(size), ..choices[rng.usize(..4)].clone() });
            assert_eq!(answer.status, if size >= best { Status::Yes } else { Status::No });
            assert!(answer.lower <= best && answer.chosen.is_none_or(|chosen| chosen.len() <= size));
        }
    });
}

#[test]
fn the_solution_size_kernels_answer_before_any_engine_runs() {
    let no_engine = |size: usize| Settings { at_most: Some(size), ..only(&[]) };
    for_seeds(300, |rng| {
        let size = rng.usize(1..5);
        let graph = random_graph((1 << size) + size as u32, rng);
        assert_eq!(solved(&graph_instance(graph), &no_engine(size)).status, Status::No);

        let items = (1 << size) + 1;
        let system = families::random_sets(items, 60, 0.5, rng).unwrap();
        let instance = Instance::new(Problem::TestCover, Data::Sets(system)).unwrap();
        assert_eq!(solved(&instance, &no_engine(size)).status, Status::No);
        assert_eq!(solved(&instance, &no_engine(items as usize - 1)).status, Status::Yes);
    });
}

#[test]
fn a_seed_gives_the_same_answer_each_time() {
    let instance = graph_instance(families::random_graph(60, 120, &mut fastrand::Rng::with_seed(1)).unwrap());
    let run = || solved(&instance, &Settings { seed: 7, ..Settings::default() });
    let (first, second) = (run(), run());
    assert_eq!((first.chosen, first.statistics.engines), (second.chosen, second.statistics.engines));
}
