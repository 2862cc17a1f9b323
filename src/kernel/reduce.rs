//! The hitting-set rules, run to a fixed point from work lists, so that a change costs only its surroundings.

use super::{Counts, Rule, Rules};
use crate::model::probe::reached_if;
use crate::model::{Budget, Cover, HARD, Lists, Role, Sensor, is_sublist};
use bitvec::slice::BitSlice;

/// Groups up to this size are stated as pairs, on which the rules and the engines get a better grip.
const EXPANDED_GROUP: usize = 5;
/// The rules may scan this much for each entry, and [`BASE_WORK`] more. The cap keeps hubs from making them quadratic.
const WORK_PER_ENTRY: u64 = 120;
const BASE_WORK: u64 = 50_000_000;
/// The exchange rule compares the sets of two sensors in pairs, so it passes over busy sensors.
const EXCHANGE_PAIRS: usize = 4_000;

/// Decides sensors, and returns the constraints that are left on the free ones, under the same numbers.
///
/// `pinned` sensors also stand in constraints that `cover` does not list, so no rule may give them up.
pub fn reduce(
    cover: Cover,
    pinned: &BitSlice,
    rules: Rules,
    counts: &mut Counts,
    budget: &mut Budget,
) -> (Vec<Role>, Cover) {
    let has_small_group = |cover: &Cover| cover.groups().iter().any(|sets| (1..=EXPANDED_GROUP).contains(&sets.len()));
    let work_limit = budget.spent() + BASE_WORK + WORK_PER_ENTRY * cover.sets.entry_count() as u64;
    let (mut roles, mut cover) = (vec![Role::Free; cover.sensor_count], cover);
    loop {
        if has_small_group(&cover) {
            cover = cover.with_groups_expanded(EXPANDED_GROUP);
        }
        let mut reducer = Reducer::new(cover, &mut roles, pinned, counts);
        let was_stopped = budget.is_stopped();
        reducer.run(rules, budget, work_limit);
        reached_if(!was_stopped && budget.is_stopped(), "a reduction cut short");
        cover = reducer.rest();
        if budget.spent() >= work_limit || budget.is_stopped() || !has_small_group(&cover) {
            return (roles, cover);
        }
    }
}

#[derive(Clone, Copy)]
struct Header {
    /// A bit for each sensor, modulo 64: a quick way to rule out inclusion.
    summary: u64,
    len: u32,
    group: u32,
}

/// The header of a set that is gone.
const GONE: Header = Header { summary: 0, len: 0, group: HARD };

fn summary(set: &[Sensor]) -> u64 {
    set.iter().fold(0, |bits, sensor| bits | 1 << (sensor.wrapping_mul(0x9e37_79b1) >> 26))
}

/// Indices waiting to be looked at, each at most once.
struct Agenda {
    waiting: Vec<u32>,
    is_waiting: Vec<bool>,
}

impl Agenda {
    fn full(len: usize) -> Agenda {
        Agenda { waiting: (0..len as u32).collect(), is_waiting: vec![true; len] }
    }

    fn add(&mut self, index: u32) {
        if !std::mem::replace(&mut self.is_waiting[index as usize], true) {
            self.waiting.push(index);
        }
    }

    fn take(&mut self) -> Vec<u32> {
        self.waiting.iter().for_each(|&index| self.is_waiting[index as usize] = false);
        std::mem::take(&mut self.waiting)
    }
}

struct Reducer<'a> {
    /// Sets shrink in place to the length in their header.
    sets: Lists,
    headers: Vec<Header>,
    /// For each sensor its sets, of which the first `listed` may still be there.
    occurrences: Lists,
    listed: Vec<u32>,
    members: Lists,
    members_left: Vec<u32>,
    roles: &'a mut [Role],
    pinned: &'a BitSlice,
    counts: &'a mut Counts,
    changed_sets: Agenda,
    changed_sensors: Agenda,
}

impl<'a> Reducer<'a> {
    fn new(cover: Cover, roles: &'a mut [Role], pinned: &'a BitSlice, counts: &'a mut Counts) -> Self {
        let (occurrences, members) = (cover.sets.transposed(cover.sensor_count), cover.groups());
        Reducer {
            headers: cover
                .iter()
                .map(|(set, group)| Header { summary: summary(set), len: set.len() as u32, group })
                .collect(),
            listed: occurrences.iter().map(|sets| sets.len() as u32).collect(),
            members_left: members.iter().map(|sets| sets.len() as u32).collect(),
            changed_sets: Agenda::full(cover.sets.len()),
            changed_sensors: Agenda::full(cover.sensor_count),
            sets: cover.sets,
            occurrences,
            members,
            roles,
            pinned,
            counts,
        }
    }

    fn run(&mut self, rules: Rules, budget: &mut Budget, work_limit: u64) {
        let may_go_on = |budget: &mut Budget| budget.spent() < work_limit && !budget.is_stopped();
        let mut unexchanged = Agenda::full(self.roles.len());
        let mut scratch = Vec::new();
        while !self.changed_sets.waiting.is_empty() || !self.changed_sensors.waiting.is_empty() {
            let mut changed = self.changed_sets.take();
            changed.sort_by_cached_key(|&set| self.headers[set as usize].len);
            for set in changed {
                let Header { len, group, .. } = self.headers[set as usize];
                if len == 1 && group == HARD && rules.has(Rule::Units) {
                    // Safe: every solution holds the set's one sensor.
                    self.counts.add(Rule::Units, 1);
                    self.choose(self.set(set)[0]);
                } else if len > 0 && rules.has(Rule::Subsumption) && may_go_on(budget) {
                    self.subsume_with(set, budget);
                    if len == 2 {
                        self.set(set).iter().for_each(|&sensor| unexchanged.add(sensor));
                    }
                }
            }
            for sensor in self.changed_sensors.take() {
                unexchanged.add(sensor);
                if self.is_expendable(sensor)
                    && rules.has(Rule::Dominance)
                    && may_go_on(budget)
                    && self.is_dominated(sensor, &mut scratch, budget)
                {
                    self.counts.add(Rule::Dominance, 1);
                    self.exclude(sensor);
                }
            }
            if self.changed_sets.waiting.is_empty()
                && self.changed_sensors.waiting.is_empty()
                && rules.has(Rule::Exchange)
            {
                for sensor in unexchanged.take() {
                    if self.is_expendable(sensor)
                        && may_go_on(budget)
                        && let Some(partner) = self.better_partner(sensor, budget)
                    {
                        self.counts.add(Rule::Exchange, 1);
                        self.choose(partner);
                    }
                }
            }
        }
    }

    fn rest(self) -> Cover {
        let mut cover = Cover::new(self.roles.len());
        for (id, header) in (0..).zip(&self.headers).filter(|(_, header)| header.len > 0) {
            cover.push(self.set(id).iter().copied(), header.group);
        }
        cover
    }

    fn set(&self, set: u32) -> &[Sensor] {
        &self.sets[set][..self.headers[set as usize].len as usize]
    }

    fn is_expendable(&self, sensor: Sensor) -> bool {
        self.roles[sensor as usize] == Role::Free && !self.pinned[sensor as usize]
    }

    /// Sweeps the sets that are gone out of a sensor's list, and says how many are left.
    fn tidy(&mut self, sensor: Sensor) -> usize {
        let (list, mut kept) = (self.occurrences.list_mut(sensor), 0);
        for at in 0..self.listed[sensor as usize] as usize {
            list[kept] = list[at];
            kept += usize::from(self.headers[list[at] as usize].len > 0);
        }
        self.listed[sensor as usize] = kept as u32;
        kept
    }

    fn sets_of(&self, sensor: Sensor) -> &[u32] {
        &self.occurrences[sensor][..self.listed[sensor as usize] as usize]
    }

    fn remove(&mut self, set: u32) {
        let Header { len, group, .. } = std::mem::replace(&mut self.headers[set as usize], GONE);
        self.sets[set][..len as usize].iter().for_each(|&sensor| self.changed_sensors.add(sensor));
        self.leave(group);
    }

    fn harden(&mut self, set: u32) {
        let group = std::mem::replace(&mut self.headers[set as usize].group, HARD);
        self.changed_sets.add(set);
        self.leave(group);
    }

    /// Takes a set off a group's count. A set alone in its group may be missed, so it goes too.
    fn leave(&mut self, group: u32) {
        if group != HARD {
            self.members_left[group as usize] -= 1;
            if self.members_left[group as usize] == 1
                && let Some(&last) = self.members[group].iter().find(|&&set| self.headers[set as usize].group == group)
            {
                self.remove(last);
            }
        }
    }

    fn choose(&mut self, sensor: Sensor) {
        self.roles[sensor as usize] = Role::Chosen;
        for at in 0..self.tidy(sensor) {
            self.remove(self.occurrences[sensor][at]);
        }
    }

    /// The sensor is in no set on its own, as it is excluded only in favour of another that shares all its sets.
    fn exclude(&mut self, sensor: Sensor) {
        self.roles[sensor as usize] = Role::Excluded;
        for at in 0..self.tidy(sensor) {
            let set = self.occurrences[sensor][at];
            let header = &mut self.headers[set as usize];
            let list = &mut self.sets.list_mut(set)[..header.len as usize];
            let position = list.binary_search(&sensor).expect("occurrences are exact for sets that are there");
            list.copy_within(position + 1.., position);
            header.len -= 1;
            // A long set fills its summary anyway, and a spare bit can only hide an inclusion.
            if header.len <= u64::BITS * 4 {
                header.summary = summary(&list[..header.len as usize]);
            }
            self.changed_sets.add(set);
        }
    }

    /// Safe: whatever meets a hard set meets its supersets, so they can go. And if a set of a group is missed, so
    /// is any subset of it in that group, which makes two; so the larger one is hard.
    fn subsume_with(&mut self, small: u32, budget: &mut Budget) {
        let pivot = *self.set(small).iter().min_by_key(|&&sensor| self.listed[sensor as usize]).expect("not empty");
        let Header { summary, len, group } = self.headers[small as usize];
        budget.spend(len as usize + self.sets_of(pivot).len());
        let mut met_gone = false;
        for at in 0..self.sets_of(pivot).len() {
            let large = self.occurrences[pivot][at];
            let header = self.headers[large as usize];
            met_gone |= header.len == 0;
            if summary & !header.summary != 0
                || header.len < len
                || large == small
                || group != HARD && group != header.group
            {
                continue;
            }
            budget.spend(8);
            if is_sublist(self.set(small), self.set(large)) {
                self.counts.add(Rule::Subsumption, 1);
                if group == HARD {
                    self.remove(large)
                } else {
                    self.harden(large)
                }
                if self.headers[small as usize].len == 0 {
                    return;
                }
            }
        }
        if met_gone {
            self.tidy(pivot);
        }
    }

    /// Whether the sensor is in no set, or another is in all of its sets.
    ///
    /// Safe: putting the other in its place keeps every set met.
    fn is_dominated(&mut self, sensor: Sensor, rivals: &mut Vec<Sensor>, budget: &mut Budget) -> bool {
        budget.spend(self.sets_of(sensor).len());
        self.tidy(sensor);
        let sets = self.sets_of(sensor);
        let Some(&shortest) = sets.iter().min_by_key(|&&set| self.headers[set as usize].len) else { return true };
        self.set(shortest).clone_into(rivals);
        rivals.retain(|&rival| rival != sensor && self.listed[rival as usize] as usize >= sets.len());
        for &set in sets {
            if rivals.is_empty() {
                break;
            }
            budget.spend(4 * rivals.len());
            rivals.retain(|rival| self.set(set).binary_search(rival).is_ok());
        }
        !rivals.is_empty()
    }

    /// A sensor `b` that forms a hard pair with `a` and can always stand in for it.
    ///
    /// Safe: a solution without `b` holds `a`; swap them. A set `C` with `a` and without `b` stays met if some
    /// hard set `D` with `b` and without `a` has `D − b ⊆ C`, because `D` was met by neither `a` nor `b`.
    fn better_partner(&mut self, a: Sensor, budget: &mut Budget) -> Option<Sensor> {
        self.tidy(a);
        let is_hard = |set: u32| self.headers[set as usize].group == HARD && self.headers[set as usize].len > 0;
        let holds = |set: u32, sensor: Sensor| self.set(set).binary_search(&sensor).is_ok();
        let pairs = self.sets_of(a).iter().filter(|&&set| is_hard(set) && self.set(set).len() == 2);
        pairs.map(|&pair| self.set(pair)[0] ^ self.set(pair)[1] ^ a).find(|&b| {
            self.sets_of(a).len() * self.sets_of(b).len() <= EXCHANGE_PAIRS
                && self.sets_of(a).iter().filter(|&&c| !holds(c, b)).all(|&c| {
                    budget.spend(4 * self.sets_of(b).len());
                    let covers = |d: u32| self.set(d).iter().all(|&other| other == b || other != a && holds(c, other));
                    self.sets_of(b).iter().any(|&d| is_hard(d) && covers(d))
                })
        })
    }
}
