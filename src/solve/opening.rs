//! What is done before the kernel, in time near linear in the input: feasibility, a greedy set, a counting bound.

use super::{Board, Kind, Settings};
use crate::kernel;
use crate::model::check::{self, Alike, Fault};
use crate::model::probe::Threshold;
use crate::model::{
    Bounds, Budget, Data, Implicit, Instance, Network, Problem, Readings, Redundancy, Redundant, Role, Sensor, Table,
};
use crate::search::branch::refinement;
use crate::search::counting;
use crate::search::greedy::{self, Effort};
use std::sync::Arc;

/// Up to this many sensors and items, the bounded search is done sooner than a kernel could be built.
const TINY: Threshold = Threshold { usual: 16, lowered: 0 };
/// With more sensors the greedy set takes long enough to be worth a quicker one first.
const HUGE: Threshold = Threshold { usual: 300_000, lowered: 20 };
/// The opening does this much work even in a run that is stopped at once.
const GRACE: Threshold = Threshold { usual: 100_000_000, lowered: 0 };

/// Returns the instance's [`kernel::free_network`], if it is feasible.
pub fn open(
    instance: &Instance,
    settings: &Settings,
    board: &Board,
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<Network> {
    let mut budget = Budget::new(u64::MAX, usize::MAX, stop).with_grace(GRACE.get() as u64);
    if instance.differences > 1 {
        open_redundant(instance, settings, board, stop, &mut budget);
        None
    } else if let Data::Table(table) = &instance.data {
        open_table(instance, table, settings, board, &mut budget);
        None
    } else {
        open_network(instance, settings, board)
    }
}

/// Starts from the opening for one difference, whose bound still holds. `None` if it was stopped.
fn open_redundant(
    instance: &Instance,
    settings: &Settings,
    board: &Board,
    stop: &(dyn Fn() -> bool + Sync),
    budget: &mut Budget,
) -> Option<()> {
    let plain = Instance { differences: 1, ..instance.clone() };
    let plain_board = Board::default();
    open(&plain, settings, &plain_board, stop);
    let Some(first) = board.take_over(&plain_board) else { return Some(()) };
    board.offer_all(instance.allowed());
    let whole = Arc::new(Redundancy::new(instance));
    let rest = Redundant { own: (0..whole.origins.len() as u32).collect(), given: Vec::new(), whole };
    let chosen = greedy::completed(&rest, rest.whole.places(&first), budget)?;
    board.offer_with_check(
        instance,
        chosen.into_iter().map(|sensor| rest.whole.origins[sensor as usize]).collect(),
        budget,
    )?;
    board.set_falling_short(check::falling_short(instance, budget)?);
    Some(())
}

fn open_network(instance: &Instance, settings: &Settings, board: &Board) -> Option<Network> {
    let (inseparable, obstacle) = obstacles(instance);
    board.set_inseparable(inseparable, obstacle.clone());
    if obstacle.is_some() {
        return None;
    }
    board.offer(instance.allowed());
    let network = kernel::free_network(instance).expect("not a table");
    let offer = |chosen: Vec<Sensor>| board.offer(with_required(instance, &network.origins, chosen));
    if network.sensor_count() > HUGE.get() {
        offer(greedy::largest_first(&network));
    }
    let lower = first_bound(Implicit::Network(&network), settings, &mut Budget::of(u64::MAX));
    board.prove(instance.required.len() + lower);
    let is_tiny = !settings.all_engines_run
        && settings.engines.contains(&Kind::Refinement)
        && network.sensor_count().max(network.item_count()) <= TINY.get();
    if is_tiny {
        let readings = Readings::new(Implicit::Network(&network)).expect("networks have readings");
        let bounds = Bounds::new(network.sensor_count());
        bounds.prove(lower);
        refinement::engine(&readings).expect("it is tiny").run(&mut Budget::of(u64::MAX), &bounds);
        offer(bounds.best());
        board.prove(instance.required.len() + bounds.lower());
    } else {
        offer(greedy::sensors(&network));
    }
    Some(network)
}

/// `None` if it was stopped. Where most cells are unknown, each step compares all pairs of rows.
fn open_table(
    instance: &Instance,
    table: &Table,
    settings: &Settings,
    board: &Board,
    budget: &mut Budget,
) -> Option<()> {
    if let Some(obstacle) = table_obstacle(instance, budget)? {
        board.set_inseparable(check::inseparable_within(instance, budget).unwrap_or_default(), Some(obstacle));
        return Some(());
    }
    board.offer_all(instance.allowed());
    let free = Role::Free.among(&instance.roles());
    let rest = table.restricted(&free, &instance.required);
    let offer = |effort: Effort, budget: &mut Budget| {
        let chosen = greedy::columns(&rest, effort, budget)?;
        board.offer_with_check(instance, with_required(instance, &free, chosen), budget)
    };
    offer(Effort::Quick, budget)?;
    board.prove(instance.required.len() + first_bound(Implicit::Table(&rest), settings, budget));
    board.set_inseparable(check::inseparable_within(instance, budget)?, None);
    if Effort::Full.sample_size(&rest) > Effort::Quick.sample_size(&rest) {
        offer(Effort::Full, budget)?;
    }
    Some(())
}

/// An engine that is asked for by name proves its own answer, but `-k` always starts with the paper's kernels.
fn first_bound(implicit: Implicit, settings: &Settings, budget: &mut Budget) -> usize {
    let counts = settings.engines.contains(&Kind::Counting) || settings.at_most.is_some();
    if counts { counting::lower_bound(implicit, budget) } else { 0 }
}

fn with_required(instance: &Instance, origins: &[Sensor], chosen: Vec<Sensor>) -> Vec<Sensor> {
    chosen.into_iter().map(|sensor| origins[sensor as usize]).chain(instance.required.iter().copied()).collect()
}

/// Two rows that only forbidden columns separate, if they must be. The outer `None` means that it was stopped.
fn table_obstacle(instance: &Instance, budget: &mut Budget) -> Option<Option<Alike>> {
    if instance.allow_twins || instance.forbidden.is_empty() {
        return Some(None);
    }
    let faults = check::faults_within(instance, &instance.allowed(), budget)?;
    Some(faults.into_iter().find_map(|fault| if let Fault::Alike(group) = fault { Some(group) } else { None }))
}

/// The groups that stay alike whatever is chosen, and one that makes the instance infeasible if there is one.
pub fn obstacles(instance: &Instance) -> (Vec<Alike>, Option<Alike>) {
    if instance.problem == Problem::LocatingDominatingSet && instance.forbidden.is_empty() {
        return (Vec::new(), None);
    }
    let inseparable = check::inseparable(instance);
    let obstacle = if matches!(instance.data, Data::Table(_)) {
        table_obstacle(instance, &mut Budget::of(u64::MAX)).expect("nothing stops it")
    } else {
        inseparable.first().filter(|_| !instance.allow_twins).cloned()
    };
    (inseparable, obstacle)
}
