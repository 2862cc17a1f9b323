//! From an instance to listed sets that each have a constraint: the claims, and the rules that read the graph.

use super::claims::Claims;
use super::rows::{Miss, Misses, Row, clause};
use super::steps::{Id, Steps, Subgoal, Variable};
use crate::kernel::graph_rules::{Choice, choose_supports, choose_twins};
use crate::kernel::journal::{Journal, Reason};
use crate::kernel::listing::{self, Listed, Listing};
use crate::model::hash::Map;
use crate::model::probe::{reached, reached_if};
use crate::model::{Budget, Cover, Data, HARD, Implicit, Instance, Item, Network, Problem, Role, Sensor, Table};
use std::rc::Rc;

pub struct Start {
    pub listed: Listed,
    /// For each listed set.
    pub rows: Vec<Row>,
    /// For each listed sensor, which sensor of the instance it is.
    pub origins: Vec<Sensor>,
    /// The unit of each sensor that is chosen already.
    pub chosen: Vec<Id>,
    pub rest: Rest,
}

/// What the sets were listed from.
pub enum Rest {
    Network(Network),
    /// With the instance's row for each of its own.
    Table(Table, Vec<Item>),
}

impl Rest {
    pub fn implicit(&self) -> Implicit<'_> {
        match self {
            Rest::Network(network) => Implicit::Network(network),
            Rest::Table(table, _) => Implicit::Table(table),
        }
    }

    pub fn claim_pair(&self, claims: &mut Claims, a: Item, b: Item) -> Id {
        let [a, b] = [a, b].map(|item| match self {
            Rest::Network(network) => network.items[item as usize].origin,
            Rest::Table(_, rows) => rows[item as usize],
        });
        claims.pair(a, b)
    }
}

#[derive(Default)]
struct Reasons(Vec<Reason>);

impl Journal for Reasons {
    fn list(&mut self, set: usize, reason: Reason) {
        self.0.truncate(set);
        self.0.push(reason);
    }
}

pub fn list(
    instance: &Instance,
    listing: Listing,
    claims: &mut Claims,
    steps: &mut Steps,
    budget: &mut Budget,
) -> Start {
    let mut roles = instance.roles();
    let mut chosen: Vec<Id> = Claims::of_required(instance).collect();
    let mut reasons = Reasons::default();
    if let Data::Table(table) = &instance.data {
        let origins = Role::Free.among(&roles);
        let (table, rows) = table.restricted_with_rows(&origins, &instance.required);
        let listed = listing::of_table(&table, listing, budget, &mut reasons);
        let rest = Rest::Table(table, rows);
        let claim = |reason: Reason| match reason {
            Reason::Pair(a, b) => Row::hard(rest.claim_pair(claims, a, b)),
            _ => unreachable!("a table has only pairs"),
        };
        return Start { listed, rows: reasons.0.into_iter().map(claim).collect(), origins, chosen, rest };
    }
    let mut supports = Vec::new();
    if let (Data::Graph(graph), Problem::LocatingDominatingSet) = (&instance.data, instance.problem) {
        let twins = choose_twins(graph, &mut roles);
        reached_if(!twins.is_empty(), "a claim of twins");
        chosen.extend(twins.iter().map(|twin| claims.twins(twin.other, twin.chosen)));
        supports = choose_supports(graph, &mut roles);
    }
    let whole = Network::of(instance).expect("not a table");
    let network = whole.restricted(|sensor| roles[sensor as usize]);
    let mut listed = listing::of_network(&network, listing, budget, &mut reasons);
    if listed.pinned.any() {
        listed.pinned.fill(true);
    }
    reasons.0.truncate(listed.cover.sets.len());
    let mut claimed = Claimed::new(&whole, &network, &roles, &reasons.0, claims);
    chosen.extend(supports.iter().map(|&support| claimed.prove_support(support, claims, steps)));
    let rows = claimed.settle_held_groups(&listed.cover, &network.origins, steps);
    Start { listed, rows, origins: network.origins.clone(), chosen, rest: Rest::Network(network) }
}

/// Items that compete for one signature.
struct Rivals {
    common: Vec<Sensor>,
    /// As the instance numbers them. The last may be one that holds the signature whatever is chosen, and has no set.
    items: Vec<Item>,
    sets: Vec<usize>,
    rows: Vec<Row>,
}

struct Claimed {
    rows: Vec<Option<Row>>,
    rivals: Vec<Rivals>,
    /// For each item of the instance that is in the group of its class: the group, and its place there.
    places: Map<Item, (usize, usize)>,
}

impl Claimed {
    fn new(whole: &Network, network: &Network, roles: &[Role], reasons: &[Reason], claims: &mut Claims) -> Claimed {
        let role = |sensor: Sensor| roles[sensor as usize];
        let origin = |item: Item| network.items[item as usize].origin;
        // The whole network lacks only the twins that others stand for.
        let in_whole = |item: Item| whole.items.partition_point(|other| other.origin < origin(item)) as Item;
        let signature =
            |item: Item| whole.seen_by[in_whole(item)].iter().copied().filter(|&sensor| role(sensor) == Role::Chosen);
        let partition = whole.partition(whole.sees.ids().filter(|&sensor| role(sensor) == Role::Chosen));
        let is_helpless = |&item: &Item| whole.helpers(item).all(|sensor| role(sensor) != Role::Free);
        let helpless = whole.seen_by.ids().filter(is_helpless);
        let holders: Map<u32, Item> =
            helpless.filter_map(|item| Some((partition.class_of(item)?, whole.items[item as usize].origin))).collect();

        let mut claimed = Claimed { rows: vec![None; reasons.len()], rivals: Vec::new(), places: Map::default() };
        let mut group_of: Map<(u32, Option<Sensor>), usize> = Map::default();
        let mut holder_of = Vec::new();
        for (set, &reason) in reasons.iter().enumerate() {
            let (item, sensor, holder) = match reason {
                Reason::Pair(a, b) => {
                    claimed.rows[set] = Some(Row::hard(claims.pair(origin(a), origin(b))));
                    continue;
                }
                Reason::Alone(item) => {
                    let class = partition.class_of(in_whole(item)).expect("it is open");
                    if partition.is_unseen(class) {
                        claimed.rows[set] = Some(Row::hard(claims.seen(origin(item))));
                        continue;
                    }
                    (item, None, holders.get(&class).copied())
                }
                Reason::InCrowd { item, sensor, holder } => {
                    (item, Some(network.origins[sensor as usize]), holder.map(origin))
                }
            };
            let group = *group_of.entry((network.class_of(item), sensor)).or_insert_with(|| {
                let common = signature(item).chain(sensor).collect();
                claimed.rivals.push(Rivals { common, items: Vec::new(), sets: Vec::new(), rows: Vec::new() });
                holder_of.push(holder);
                holder_of.len() - 1
            });
            let rivals = &mut claimed.rivals[group];
            if sensor.is_none() {
                claimed.places.insert(origin(item), (group, rivals.items.len()));
            }
            rivals.items.push(origin(item));
            rivals.sets.push(set);
        }
        for (rivals, holder) in claimed.rivals.iter_mut().zip(holder_of) {
            rivals.items.extend(holder);
            let group = claims.group(&rivals.common, &rivals.items);
            let misses = Rc::new(Misses {
                at_most_one: group.at_most_one,
                all: group.rows.iter().map(|&(_, miss)| miss).collect(),
            });
            let row = |(id, variable)| Row { id, miss: Some(Miss { variable, group: misses.clone() }) };
            rivals.rows = group.rows.into_iter().map(row).collect();
        }
        claimed
    }

    /// Swaps the leaf for its support. The leaf then has the signature of its class, and the others of the class have
    /// more, since they were dominated without the support.
    fn prove_support(&mut self, Choice { chosen, other: leaf }: Choice, claims: &mut Claims, steps: &mut Steps) -> Id {
        reached("a pendant in the proof");
        let [support, given_up] = [chosen, leaf].map(Variable::Sensor);
        let mut witness = vec![given_up.is(false), support.is(true)];
        let mut goals = Vec::new();
        if let Some(&(group, place)) = self.places.get(&leaf) {
            let Rivals { items, rows, .. } = &self.rivals[group];
            witness.extend(rows[place].miss.iter().flat_map(Miss::alone));
            let others = items.iter().zip(rows).filter(|&(&item, _)| item != leaf);
            goals.extend(others.map(|(&item, row)| Subgoal { constraint: row.id, hint: claims.seen(item) }));
        }
        let dominated = claims.seen(leaf);
        let swap = steps.red([given_up.is(false), support.is(true)], &witness, &goals);
        let unit = steps.rup([support.is(true)], [swap, dominated]);
        steps.delete(goals.iter().map(|goal| goal.hint).chain([swap, dominated]));
        unit
    }

    /// Where a signature is held, the sets of its rivals are hard.
    fn settle_held_groups(mut self, cover: &Cover, origins: &[Sensor], steps: &mut Steps) -> Vec<Row> {
        for Rivals { sets, rows, .. } in self.rivals {
            let Some(held) = rows.get(sets.len()) else {
                for (set, row) in sets.into_iter().zip(rows) {
                    self.rows[set] = Some(row);
                }
                continue;
            };
            reached("a held signature in the proof");
            let at_most_one = held.miss.as_ref().expect("it is in a group").group.at_most_one;
            for (set, row) in sets.into_iter().zip(&rows) {
                debug_assert_eq!(cover.group_of[set], HARD);
                let hard = steps.rup(clause(&cover.sets[set as u32], origins), [row.id, held.id, at_most_one]);
                self.rows[set] = Some(Row::hard(hard));
            }
            steps.delete(rows.iter().map(|row| row.id).chain([at_most_one]));
        }
        self.rows.into_iter().map(|row| row.expect("each set has a reason")).collect()
    }
}
