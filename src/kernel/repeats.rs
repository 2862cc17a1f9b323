//! Drops repeated tests, before any pair is listed.

use super::{Counts, Rule, Rules};
use crate::model::hash::Set;
use crate::model::{Role, SetSystem, Table};

/// Excludes each free test that repeats an earlier free one.
///
/// Safe: the earlier one does all that it does.
pub fn exclude_tests(system: &SetSystem, roles: &mut [Role], rules: Rules, counts: &mut Counts) {
    let mut seen = Set::default();
    for (test, role) in system.sets.iter().zip(roles).filter(|(_, role)| **role == Role::Free) {
        if rules.has(Rule::Twins) && !seen.insert(test) {
            *role = Role::Excluded;
            counts.add(Rule::Twins, 1);
        }
    }
}

/// Excludes each free column that has under two values, or that repeats an earlier free column.
///
/// Safe: the first kind separates nothing, and the second exactly what the earlier one does. Values are numbered
/// by first appearance, so columns that differ only in what they call their values are equal here.
pub fn exclude_columns(table: &Table, roles: &mut [Role], rules: Rules, counts: &mut Counts) {
    if !rules.has(Rule::Twins) {
        return;
    }
    let columns = table.planes().transposed();
    let mut is_seen = vec![false; roles.len()];
    for ((column, kind), role) in (0..).zip(columns.kinds()).zip(roles).filter(|(_, role)| **role == Role::Free) {
        if std::mem::replace(&mut is_seen[kind as usize], true) || columns.value_counts(column).len() < 2 {
            *role = Role::Excluded;
            counts.add(Rule::Twins, 1);
        }
    }
}
