//! First sets: the sensor that helps most is added until all is told apart, and spare ones are dropped again.

mod columns;
mod redundant;
mod sensors;

use crate::model::{Budget, Implicit, Sensor};
pub use columns::{Effort, columns};
pub use redundant::completed;
pub use sensors::{largest_first, sensors};

/// A quick solution of a feasible part.
pub fn first_set(implicit: Implicit) -> Vec<Sensor> {
    let budget = &mut Budget::of(u64::MAX);
    let first = match implicit {
        Implicit::Network(network) => Some(sensors(network)),
        Implicit::Table(table) => columns(table, Effort::Quick, budget),
        Implicit::Redundant(rest) => completed(rest, Vec::new(), budget),
    };
    first.expect("nothing stops it")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Budget, Data, Network, Sensor};
    use crate::testing::*;

    #[test]
    fn a_greedy_set_is_a_solution_with_no_spare_sensor() {
        for_seeds(6_000, |rng| {
            let instance = if rng.bool() { random_feasible(14, rng) } else { knotty_instance(20..=40, rng) };
            let roles = instance.roles();
            let free: Vec<Sensor> = if let Data::Table(table) = &instance.data {
                let mut free = instance.allowed();
                free.retain(|column| !instance.required.contains(column));
                let rest = table.restricted(&free, &instance.required);
                let chosen = columns(&rest, Effort::Full, &mut Budget::of(0)).unwrap();
                chosen.into_iter().map(|column| free[column as usize]).collect()
            } else {
                let rest = Network::of(&instance).unwrap().restricted(|sensor| roles[sensor as usize]);
                assert!(rest.missed_sets(&largest_first(&rest), 1).is_empty());
                sensors(&rest).into_iter().map(|sensor| rest.origins[sensor as usize]).collect()
            };
            let chosen = [&free[..], &instance.required].concat();
            assert!(is_solution(&instance, &chosen));
            for at in 0..free.len() {
                assert!(!is_solution(&instance, &[&chosen[..at], &chosen[at + 1..]].concat()));
            }
        })
        .demand(&[
            ("a spare sensor", 100),
            ("a spare column", 5),
            ("pairs drawn at random", 50),
            ("a list cut off", 20),
        ]);
    }
}
