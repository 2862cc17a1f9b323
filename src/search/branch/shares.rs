//! Rows that count signatures, which the pair constraints alone do not imply for fractional points.
//!
//! An item that is not freed by its home has two chosen sensors, or one, or none. In each class, one item at most
//! has none, and one at most has a given sensor alone. With `alone(u, s)` and `unseen(u)` for those cases:
//!
//! ```text
//! 2·home(u) + 2·unseen(u) + Σ_s (x(s) + alone(u, s)) ≥ 2       for each item u, over the sensors that see it
//!   home(u) +   unseen(u) + Σ_s  x(s)                ≥ 1       the same, where u may be unseen
//!                           Σ_u alone(u, s)          ≤ x(s)    for each sensor and class
//!                           Σ_u unseen(u)            ≤ 1       for each class
//! ```
//!
//! Safe: a solution meets them with those variables set to what they name. On a graph of degree Δ they sum to
//! Slater's bound `2n / (Δ + 3)`.

use super::linear::{Linear, Placed, Warm};
use crate::model::{Lists, Network, Role};

/// States the rows for what is left of one network. Each item owns a run of [`Warm`] values: one for each of its
/// two rows, and one for each sensor that sees it.
pub struct Shares {
    /// With its own numbers as origins.
    network: Network,
    first_place: Vec<usize>,
}

const SHARE: usize = 0;
const SEEN: usize = 1;
const FIRST_ALONE: usize = 2;

impl Shares {
    pub fn new(network: &Network) -> Shares {
        let mut network = network.clone();
        for (id, item) in (0..).zip(&mut network.items) {
            item.origin = id;
        }
        network.origins = network.sees.ids().collect();
        let mut next = 0;
        let first_place = network.seen_by.iter().map(|sensors| {
            next += FIRST_ALONE + sensors.len();
            next - FIRST_ALONE - sensors.len()
        });
        Shares { first_place: first_place.collect(), network }
    }

    /// Multipliers that are feasible, and already good where degrees are even.
    pub fn cold_start(&self) -> Vec<Warm> {
        let network = &self.network;
        let load =
            |sensor: u32| network.sees[sensor].len() + 1 + 2 * usize::from(network.resident[sensor as usize].is_some());
        let mut warm = Vec::new();
        for item in network.seen_by.ids() {
            let share = Warm { primal: 0.0, dual: 1.0 / network.helpers(item).map(load).max().unwrap_or(1) as f32 };
            warm.extend([share, Warm::default()]);
            warm.extend(
                network.seen_by[item]
                    .iter()
                    .map(|&sensor| Warm { primal: 0.3 / network.sees[sensor].len() as f32, ..share }),
            );
        }
        warm
    }

    pub fn work(&self) -> usize {
        3_000 + 60 * self.network.sees.entry_count()
    }

    /// The free sensors must be the program's first variables.
    pub fn add_rows(&self, linear: &mut Linear, roles: &[Role], warm: &[Warm]) -> Vec<Placed> {
        let rest = self.network.restricted(|sensor| roles[sensor as usize]);
        let mut placed = Vec::new();
        let alone = self.add_sensor_rows(linear, &rest, warm, &mut placed);
        let mut unseen_of = Vec::new();
        let mut class_duals = vec![0.0f32; rest.must_be_seen.len()];
        for (id, item) in (0..).zip(&rest.items) {
            let first = self.first_place[item.origin as usize];
            let class = item.class as usize;
            let (share, seen) = (warm[first + SHARE], warm[first + SEEN]);
            let unseen = (!rest.must_be_seen[class]).then(|| linear.add_variable(0.0, seen.primal));
            let excuses = item.home.into_iter().chain(unseen);
            let once = rest.seen_by[id].iter().copied().chain(excuses.clone());
            let row = linear.add_row(once.clone().chain(excuses).chain(alone[id].iter().copied()), [], 2.0, share.dual);
            placed.push(Placed { place: first + SHARE, variable: None, row });
            if let Some(variable) = unseen {
                unseen_of.push((item.class, variable));
                class_duals[class] = class_duals[class].max(2.0 * share.dual + seen.dual);
                placed.push(Placed {
                    place: first + SEEN,
                    variable: unseen,
                    row: linear.add_row(once, [], 1.0, seen.dual),
                });
            }
        }
        for (unseen, dual) in Lists::grouped(class_duals.len(), unseen_of.iter().copied()).iter().zip(class_duals) {
            if !unseen.is_empty() {
                linear.add_row([], unseen.iter().copied(), -1.0, dual);
            }
        }
        placed
    }

    /// Returns the `alone` variables of each item. Where a sensor sees just one of a class, that is its own.
    fn add_sensor_rows(&self, linear: &mut Linear, rest: &Network, warm: &[Warm], placed: &mut Vec<Placed>) -> Lists {
        let mut alone = Vec::new();
        rest.for_each_crowd(|sensor, crowd| {
            if let &[only] = crowd {
                return alone.push((only, sensor));
            }
            let first = placed.len();
            let row = linear.dual.len();
            let mut dual = 0.0f32;
            for &item in crowd {
                let origin = rest.items[item as usize].origin;
                let at = self.network.seen_by[origin]
                    .binary_search(&rest.origins[sensor as usize])
                    .expect("it sees the item");
                let place = self.first_place[origin as usize] + FIRST_ALONE + at;
                let variable = linear.add_variable(0.0, warm[place].primal);
                dual = dual.max(warm[place].dual.min(warm[self.first_place[origin as usize] + SHARE].dual));
                alone.push((item, variable));
                placed.push(Placed { place, variable: Some(variable), row });
            }
            linear.add_row([sensor], placed[first..].iter().filter_map(|placed| placed.variable), 0.0, dual);
        });
        Lists::grouped(rest.item_count(), alone.iter().copied())
    }
}
