//! The constraints of a network that can reach from one region into another.

use crate::model::{Crowds, Item, Lists, Network};

/// A larger crowd is not searched for close pairs, which would take quadratic time.
const SEARCHED_CROWD: usize = 40;
/// A longer set would widen its region and hardly ever be missed.
const LONGEST_TIGHT_SET: usize = 12;

pub struct Links {
    pub crowds: Crowds,
    /// For each item, those that share two or more crowds with it. Crowds alone do not tell such a pair apart.
    pub close: Lists,
    /// Of those, the ones with no more separators than either item has helpers. Regions keep these pairs even
    /// where they are cut.
    pub tight: Lists,
}

impl Links {
    pub fn new(network: &Network) -> Links {
        let crowds = Crowds::of_sensors_and_classes(network);
        let close = close_pairs(&crowds);
        let mut set = Vec::new();
        let mut is_tight = |a: Item, b: Item| {
            let [of_a, of_b] = [a, b]
                .map(|item| network.seen_by[item].len() + usize::from(network.items[item as usize].home.is_some()));
            // Merging a hub's list with that of each neighbour would take quadratic time.
            if of_a.abs_diff(of_b) > LONGEST_TIGHT_SET {
                return false;
            }
            network.separators(a, Some(b), &mut set);
            set.len() <= of_a.min(of_b).min(LONGEST_TIGHT_SET)
        };
        let mut tight = Lists::default();
        for (item, others) in (0..).zip(close.iter()) {
            tight.push(others.iter().copied().filter(|&other| is_tight(item, other)));
        }
        Links { crowds, close, tight }
    }

    /// The groups of items that are better not parted: those of one sensor, of one class, and the close pairs.
    pub fn nets(&self, network: &Network) -> Lists {
        let mut nets: Lists = network.sees.ids().map(|sensor| network.helped(sensor)).collect();
        for (class, _) in self.crowds.members.iter().zip(&self.crowds.sensor).filter(|(_, sensor)| sensor.is_none()) {
            nets.push(class.iter().copied());
        }
        for (a, b) in self.close.pairs().filter(|(a, b)| a < b) {
            nets.push([a, b]);
        }
        nets
    }
}

fn close_pairs(crowds: &Crowds) -> Lists {
    let mut close = Lists::default();
    let mut others: Vec<Item> = Vec::new();
    for (item, own) in (0..).zip(crowds.of_item.iter()) {
        let of_sensors = own.iter().filter(|&&crowd| crowds.sensor[crowd as usize].is_some());
        let searched = of_sensors.map(|&crowd| &crowds.members[crowd]).filter(|crowd| crowd.len() <= SEARCHED_CROWD);
        others.clear();
        others.extend(searched.flatten().filter(|&&other| other != item));
        others.sort_unstable();
        close.push(others.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0]));
    }
    close
}
