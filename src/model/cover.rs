//! A hitting set with listed constraints, some of them in groups.
//!
//! A solution meets every hard set and misses at most one set of each group. A group says in linear space what
//! would take a hard set for each pair: of the items that look alike so far, at most one gets no further sensor.

use super::{Item, Lists, Sensor};

/// The group of a set that must be met.
pub const HARD: u32 = u32::MAX;

/// A set that a choice of sensors misses: what tells `item` from `other`, or from nothing.
pub struct Missed {
    pub sensors: Vec<Sensor>,
    pub item: Item,
    pub other: Option<Item>,
}

#[derive(Clone, Debug, Default)]
pub struct Cover {
    pub sensor_count: usize,
    /// Each rising.
    pub sets: Lists,
    /// For each set: [`HARD`], or a group below `group_count`.
    pub group_of: Vec<u32>,
    pub group_count: usize,
}

impl Cover {
    pub fn new(sensor_count: usize) -> Cover {
        Cover { sensor_count, ..Cover::default() }
    }

    pub fn push(&mut self, set: impl IntoIterator<Item = Sensor>, group: u32) {
        self.sets.push(set);
        self.group_of.push(group);
        if group != HARD {
            self.group_count = self.group_count.max(group as usize + 1);
        }
    }

    /// Each set with its group.
    pub fn iter(&self) -> impl Iterator<Item = (&[Sensor], u32)> + Clone {
        self.sets.iter().zip(self.group_of.iter().copied())
    }

    pub fn hard_sets(&self) -> impl Iterator<Item = &[Sensor]> + Clone {
        self.iter().filter(|&(_, group)| group == HARD).map(|(set, _)| set)
    }

    /// The sets of each group.
    pub fn groups(&self) -> Lists {
        Lists::grouped(self.group_count, self.group_of.iter().copied().zip(0..).filter(|&(group, _)| group != HARD))
    }

    /// The same problem, with each group of at most `largest` sets replaced by the unions of its pairs.
    pub fn with_groups_expanded(&self, largest: usize) -> Cover {
        let mut expanded = Cover::new(self.sensor_count);
        self.hard_sets().for_each(|set| expanded.push(set.iter().copied(), HARD));
        for members in self.groups().iter() {
            let group = expanded.group_count as u32;
            for (at, &member) in members.iter().enumerate() {
                let set = self.sets[member].iter().copied();
                if members.len() > largest {
                    expanded.push(set, group);
                } else {
                    members[..at]
                        .iter()
                        .for_each(|&other| expanded.push(set.clone().chain(self.sets[other].to_vec()), HARD));
                }
            }
        }
        expanded.sets = expanded.sets.normalised();
        expanded
    }

    /// How many entries expanding every group would give at most.
    pub fn expanded_entries(&self) -> usize {
        let groups = self.groups();
        let copies = |group: u32| if group == HARD { 1 } else { groups[group].len() - 1 };
        self.iter().map(|(set, group)| set.len() * copies(group)).sum()
    }
}
