//! The constraint behind each set of a cover.

use super::steps::{Id, Literal, Variable};
use crate::model::Sensor;
use std::rc::Rc;

/// The misses of one claimed group, of which at most one is true.
pub struct Misses {
    pub at_most_one: Id,
    pub all: Vec<Variable>,
}

#[derive(Clone)]
pub struct Miss {
    pub variable: Variable,
    pub group: Rc<Misses>,
}

/// The clause of a set's sensors, and of its miss if it is in a group.
#[derive(Clone)]
pub struct Row {
    pub id: Id,
    pub miss: Option<Miss>,
}

impl Row {
    pub fn hard(id: Id) -> Row {
        Row { id, miss: None }
    }
}

impl Miss {
    /// The assignment that gives the group's one miss to this set.
    pub fn alone(&self) -> impl Iterator<Item = Literal> {
        self.group.all.iter().map(|&other| other.is(other == self.variable))
    }
}

/// `origins` gives the instance's sensor for each of the set's.
pub fn clause<'a>(set: &'a [Sensor], origins: &'a [Sensor]) -> impl Iterator<Item = Literal> + 'a {
    set.iter().map(|&sensor| Variable::Sensor(origins[sensor as usize]).is(true))
}
