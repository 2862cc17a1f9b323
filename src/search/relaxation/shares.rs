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

use super::linear::Linear;
use crate::model::{Item, Lists, NONE, Network};

/// What is kept of an item's rows from one program to the next.
#[derive(Clone, Copy, Default)]
pub struct Warm {
    share: f32,
    seen: f32,
    unseen: f32,
}

/// Where an item's rows and its `unseen` variable went.
pub struct Placed {
    origin: Item,
    share: usize,
    seen: Option<(usize, u32)>,
}

/// Multipliers that are feasible, and already good where degrees are even.
pub fn cold_start(network: &Network) -> Vec<Warm> {
    let load =
        |sensor: u32| network.sees[sensor].len() + 1 + 2 * usize::from(network.resident[sensor as usize].is_some());
    let share = |item: Item| 1.0 / network.helpers(item).map(load).max().unwrap_or(1) as f32;
    network.seen_by.ids().map(|item| Warm { share: share(item), ..Warm::default() }).collect()
}

/// The network's sensors must be the program's first variables. `warm` is indexed by the items' origins.
pub fn add_rows(linear: &mut Linear, network: &Network, warm: &[Warm]) -> Vec<Placed> {
    let warm_of = |item: Item| warm[network.items[item as usize].origin as usize];
    let (mut alone, mut seen) = (Vec::new(), Vec::new());
    for (sensor, items) in (0..).zip(network.sees.iter()) {
        items.clone_into(&mut seen);
        seen.sort_by_key(|&item| network.class_of(item));
        for crowd in seen.chunk_by(|&a, &b| network.class_of(a) == network.class_of(b)) {
            if let &[only] = crowd {
                alone.push((only, sensor));
                continue;
            }
            let (first, start) = (alone.len(), linear.primal[sensor as usize] / crowd.len() as f32);
            alone.extend(crowd.iter().map(|&item| (item, linear.add_variable(0.0, start))));
            let largest_share = crowd.iter().map(|&item| warm_of(item).share).fold(0.0, f32::max);
            linear.add_row([sensor], alone[first..].iter().map(|pair| pair.1), 0.0, largest_share);
        }
    }
    let alone = Lists::grouped(network.item_count(), alone.iter().copied());
    let (mut placed, mut unseen_of) = (Vec::new(), Vec::new());
    let mut class_duals = vec![0.0f32; network.must_be_seen.len()];
    for (id, item) in (0..).zip(&network.items) {
        let (warm, class) = (warm_of(id), item.class as usize);
        let unseen = if network.must_be_seen[class] { NONE } else { linear.add_variable(0.0, warm.unseen) };
        let excuses = item.home.into_iter().chain((unseen != NONE).then_some(unseen));
        let once = network.seen_by[id].iter().copied().chain(excuses.clone());
        let share = linear.add_row(once.clone().chain(excuses).chain(alone[id].iter().copied()), [], 2.0, warm.share);
        let seen = (unseen != NONE).then(|| {
            unseen_of.push((item.class, unseen));
            class_duals[class] = class_duals[class].max(2.0 * warm.share + warm.seen);
            (linear.add_row(once, [], 1.0, warm.seen), unseen)
        });
        placed.push(Placed { origin: item.origin, share, seen });
    }
    for (unseen, dual) in Lists::grouped(class_duals.len(), unseen_of.iter().copied()).iter().zip(class_duals) {
        if !unseen.is_empty() {
            linear.add_row([], unseen.iter().copied(), -1.0, dual);
        }
    }
    placed
}

pub fn save(linear: &Linear, placed: &[Placed], warm: &mut [Warm]) {
    for item in placed {
        let (seen, unseen) =
            item.seen.map_or((0.0, 0.0), |(row, variable)| (linear.dual[row], linear.primal[variable as usize]));
        warm[item.origin as usize] = Warm { share: linear.dual[item.share], seen, unseen };
    }
}
