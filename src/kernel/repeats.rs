//! Drops repeated tests, before any pair is listed.

use super::{Counts, Rule, Rules};
use crate::model::hash::Map;
use crate::model::{Role, SetSystem, Table};

/// Excludes each free test that repeats as many earlier free ones as there are differences.
///
/// Safe: an unchosen one of those does all that it does, and if they are all chosen it is spare.
pub fn exclude_tests(system: &SetSystem, differences: u32, roles: &mut [Role], rules: Rules, counts: &mut Counts) {
    if !rules.has(Rule::Twins) {
        return;
    }
    let mut copies = Map::default();
    for (test, role) in system.sets.iter().zip(roles).filter(|(_, role)| **role == Role::Free) {
        let copies = copies.entry(test).or_insert(0);
        *copies += 1;
        if *copies > differences {
            *role = Role::Excluded;
            counts.add(Rule::Twins, 1);
        }
    }
}

/// The same for columns, and each free column that has under two values, which separates nothing.
///
/// Values are numbered by first appearance, so columns that differ only in what they call their values are equal here.
pub fn exclude_columns(table: &Table, differences: u32, roles: &mut [Role], rules: Rules, counts: &mut Counts) {
    if !rules.has(Rule::Twins) {
        return;
    }
    let columns = table.planes().transposed();
    let mut copies = vec![0; roles.len()];
    for ((column, kind), role) in (0..).zip(columns.kinds()).zip(roles).filter(|(_, role)| **role == Role::Free) {
        copies[kind as usize] += 1;
        if copies[kind as usize] > differences || !columns.has_several_values(column) {
            *role = Role::Excluded;
            counts.add(Rule::Twins, 1);
        }
    }
}
