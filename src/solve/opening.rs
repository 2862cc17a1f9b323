//! What is done before the kernel, in time linear in the input: feasibility, a first solution, a first bound.

use super::{Board, Kind, Settings};
use crate::model::check::{self, Alike, Fault};
use crate::model::probe::Threshold;
use crate::model::{Budget, Data, Implicit, Instance, Network, Problem, Readings, Sensor, Table};
use crate::search::branch::refinement;
use crate::search::counting;

/// Up to this many sensors and items, the bounded search is done sooner than a kernel could be built.
const TINY: Threshold = Threshold { usual: 16, lowered: 0 };

pub fn open(instance: &Instance, settings: &Settings, board: &Board) {
    let (inseparable, obstacle) = obstacles(instance);
    board.set_inseparable(inseparable, obstacle.clone());
    if obstacle.is_some() {
        return;
    }
    let Some(network) = Network::of(instance) else {
        let Data::Table(table) = &instance.data else { unreachable!("only tables are no networks") };
        board.offer(instance.allowed());
        return board.offer(first_columns(instance, table));
    };
    board.offer(first_sensors(instance, &network));
    let is_tiny = !settings.all_engines_run
        && settings.engines.contains(&Kind::Refinement)
        && network.sensor_count().max(network.item_count()) <= TINY.get();
    if !is_tiny && settings.at_most.is_none() {
        return;
    }
    let roles = instance.roles();
    let rest = network.restricted(|sensor| roles[sensor as usize]);
    let readings = Readings::new(Implicit::Network(&rest)).expect("networks have readings");
    let bounds = crate::model::Bounds::new(rest.sensor_count());
    bounds.prove(counting::lower_bound(Implicit::Network(&rest), &mut Budget::of(0)));
    if is_tiny {
        refinement::engine(&readings).expect("it is tiny").run(&mut Budget::of(u64::MAX), &bounds);
        let free = bounds.best().into_iter().map(|sensor| rest.origins[sensor as usize]);
        board.offer(free.chain(instance.required.iter().copied()).collect());
    }
    board.prove(instance.required.len() + bounds.lower());
}

/// The groups that stay alike whatever is chosen, and one that makes the instance infeasible if there is one.
pub fn obstacles(instance: &Instance) -> (Vec<Alike>, Option<Alike>) {
    let is_table = matches!(instance.data, Data::Table(_));
    if instance.problem == Problem::LocatingDominatingSet && instance.forbidden.is_empty() {
        return (Vec::new(), None);
    }
    let inseparable = check::inseparable(instance);
    let obstacle = if instance.allow_twins || is_table && instance.forbidden.is_empty() {
        None
    } else if is_table {
        let faults = check::faults(instance, &instance.allowed());
        faults.into_iter().find_map(|fault| if let Fault::Alike(group) = fault { Some(group) } else { None })
    } else {
        inseparable.first().cloned()
    };
    (inseparable, obstacle)
}

/// Takes each sensor, largest first, if it helps. Each one splits a class, so a Test Cover gets at most one test
/// fewer than it has items: Bondy's theorem.
fn first_sensors(instance: &Instance, network: &Network) -> Vec<Sensor> {
    let mut partition = network.partition(instance.required.iter().copied());
    let mut sensors = instance.allowed();
    sensors.sort_by_key(|&sensor| std::cmp::Reverse(network.sees[sensor].len()));
    sensors
        .retain(|&sensor| instance.required.binary_search(&sensor).is_err() && network.choose(&mut partition, sensor));
    sensors.extend(&instance.required);
    sensors
}

/// Adds a column for one alike pair after another. Without unknown cells each splits a class, as above.
fn first_columns(instance: &Instance, table: &Table) -> Vec<Sensor> {
    let allowed = instance.allowed();
    let rest = table.restricted(&allowed, &[]);
    let mut chosen: Vec<Sensor> =
        instance.required.iter().filter_map(|column| allowed.binary_search(column).ok()).map(|at| at as u32).collect();
    loop {
        let mut met = crate::model::bitset(allowed.len(), &[]);
        // Doubling the batch keeps the rounds few where many columns are needed.
        for set in rest.missed_sets(&chosen, 1 + chosen.len(), &mut Budget::of(0)).expect("nothing stops it") {
            if !set.iter().any(|&column| met[column as usize]) {
                met.set(set[0] as usize, true);
            }
        }
        if met.not_any() {
            return chosen.into_iter().map(|at| allowed[at as usize]).collect();
        }
        chosen.extend(met.iter_ones().map(|column| column as u32));
    }
}
