//! The constraints of a network that can reach from one region into another.

use crate::model::{Crowds, Item, Lists, Network};

/// A larger crowd is not searched for close pairs, which would take quadratic time.
const SEARCHED_CROWD: usize = 40;

pub struct Links {
    pub crowds: Crowds,
    /// For each item, those that share two or more crowds with it. Crowds alone do not tell such a pair apart.
    close: Lists,
}

impl Links {
    pub fn new(network: &Network) -> Links {
        let crowds = Crowds::of_sensors_and_classes(network);
        let close = close_pairs(&crowds);
        Links { crowds, close }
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
