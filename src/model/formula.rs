//! Formulas in conjunctive normal form, and the restricted forms that the reductions start from.

use super::hash::{Map, number_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub variable: u32,
    pub positive: bool,
}

impl Literal {
    fn both(variable: u32) -> [Literal; 2] {
        [true, false].map(|positive| Literal { variable, positive })
    }
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub clauses: Vec<Vec<Literal>>,
}

impl Formula {
    pub fn variable_count(&self) -> usize {
        self.clauses.iter().flatten().map(|literal| literal.variable as usize + 1).max().unwrap_or(0)
    }

    /// An equisatisfiable formula with at least one clause, and no empty clause, repeated literal or unused variable.
    pub fn tidied(&self) -> Formula {
        if self.clauses.iter().any(Vec::is_empty) {
            return Formula { clauses: Literal::both(0).map(|literal| vec![literal]).into() };
        } else if self.clauses.is_empty() {
            return Formula { clauses: vec![Literal::both(0).into()] };
        }
        let mut numbers = Map::default();
        let mut clauses = self.clauses.clone();
        for clause in &mut clauses {
            for literal in clause.iter_mut() {
                literal.variable = number_of(&mut numbers, literal.variable);
            }
            clause.sort_unstable();
            clause.dedup();
        }
        Formula { clauses }
    }

    /// An equisatisfiable formula with at most three literals in a clause, and at most three occurrences of a
    /// variable, no more than two of them with one sign.
    pub fn as_three_three(&self) -> Formula {
        let tidy = self.tidied();
        let mut next = tidy.variable_count() as u32;
        let mut clauses = Vec::new();
        for mut clause in tidy.clauses {
            while clause.len() > 3 {
                let [link, back] = Literal::both(next);
                next += 1;
                clauses.push(clause.drain(clause.len() - 2..).chain([link]).collect());
                clause.push(back);
            }
            clauses.push(clause);
        }
        // Tovey's step: a busy variable becomes a ring of copies that imply one another.
        let mut places: Vec<Vec<&mut Literal>> = (0..next).map(|_| Vec::new()).collect();
        for literal in clauses.iter_mut().flatten() {
            places[literal.variable as usize].push(literal);
        }
        let mut rings = Vec::new();
        for places in places {
            let count = places.len() as u32;
            if count > 3 || count == 3 && places.iter().all(|literal| literal.positive == places[0].positive) {
                for (at, literal) in (0..).zip(places) {
                    literal.variable = next + at;
                    rings.push(vec![Literal::both(next + at)[1], Literal::both(next + (at + 1) % count)[0]]);
                }
                next += count;
            }
        }
        clauses.extend(rings);
        Formula { clauses }.tidied()
    }
}
