//! CaDiCaL and rustsat's totalizers behind the few calls that core-guided search needs.

use crate::model::Budget;
use cadical_sys::{CaDiCal, Status};
use rustsat::encodings::CollectClauses;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::types::{Clause, Lit, Var};

/// A variable from 1, negative if negated.
pub type Literal = i32;

/// The work of one of CaDiCaL's ticks, propagations and conflicts, fitted to measured times.
const WORK_PER: [(&str, i64); 3] = [("ticks", 8), ("propagations", 40), ("conflicts", 3_000)];

pub struct Sat {
    clauses: Clauses,
    variables: BasicVarManager,
    work_charged: i64,
}

struct Clauses {
    solver: CaDiCal,
    count: usize,
    literals: usize,
}

// SAFETY: a CaDiCaL solver keeps no thread-local state, and no callback is connected to this one.
unsafe impl Send for Clauses {}

impl CollectClauses for Clauses {
    fn n_clauses(&self) -> usize {
        self.count
    }

    fn extend_clauses<T: IntoIterator<Item = Clause>>(&mut self, clauses: T) -> Result<(), rustsat::OutOfMemory> {
        clauses.into_iter().for_each(|clause| self.add(clause.iter().map(|literal| literal.to_ipasir())));
        Ok(())
    }
}

impl Clauses {
    fn add(&mut self, clause: impl Iterator<Item = Literal>) {
        self.count += 1;
        for literal in clause.chain([0]) {
            self.literals += 1;
            self.solver.add(literal);
        }
    }
}

/// Counts how many of some literals are true.
pub struct Counter(Totalizer);

impl Counter {
    pub fn new(literals: impl Iterator<Item = Literal>) -> Counter {
        Counter(literals.map(|literal| Lit::from_ipasir(literal).expect("literals are not zero")).collect())
    }
}

impl Sat {
    /// The first `reserved` variables are the caller's.
    pub fn new(reserved: usize, seed: u64) -> Sat {
        let mut solver = CaDiCal::new();
        // Thousands of short calls under assumptions: what prepares for one long call is wasted, or undone.
        for (option, value) in
            [("seed", (seed % 1_000_000) as i32), ("phase", 0), ("lucky", 0), ("ilb", 2), ("elim", 0), ("walk", 0)]
        {
            solver.set(option, value);
        }
        solver.resize(reserved as i32);
        let variables = BasicVarManager::from_next_free(Var::new(reserved as u32));
        Sat { clauses: Clauses { solver, count: 0, literals: 0 }, variables, work_charged: 0 }
    }

    pub fn new_variable(&mut self) -> Literal {
        self.variables.new_var().pos_lit().to_ipasir()
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.clauses.add(clause.into_iter());
    }

    /// A literal that, when true, allows at most `bound` of the counted ones; `None` if they are no more than that.
    pub fn at_most(&mut self, counter: &mut Counter, bound: usize) -> Option<Literal> {
        counter.0.encode_ub_change(bound..=bound, &mut self.clauses, &mut self.variables).expect("adding cannot fail");
        counter.0.enforce_ub(bound).expect("the bound was just encoded").first().map(|literal| literal.to_ipasir())
    }

    /// Whether the assumptions can hold together; `None` if that takes more than so many conflicts.
    pub fn solve(
        &mut self,
        assumptions: impl IntoIterator<Item = Literal>,
        conflicts: u32,
        budget: &mut Budget,
    ) -> Option<bool> {
        let solver = &mut self.clauses.solver;
        for literal in assumptions {
            solver.assume(literal);
            budget.spend(50);
        }
        solver.limit("conflicts", conflicts as i32);
        let status = solver.solve();
        let work = WORK_PER.iter().map(|&(name, work)| work * solver.get_statistic_value(name)).sum();
        budget.spend(3_000 + (work - std::mem::replace(&mut self.work_charged, work)) as usize);
        match status {
            Status::SATISFIABLE => Some(true),
            Status::UNSATISFIABLE => Some(false),
            Status::UNKNOWN => None,
        }
    }

    /// After a satisfiable call.
    pub fn is_true(&mut self, literal: Literal) -> bool {
        self.clauses.solver.val(literal) == literal
    }

    /// After an unsatisfiable call: whether the refutation used this assumption.
    pub fn has_failed(&mut self, literal: Literal) -> bool {
        self.clauses.solver.failed(literal)
    }

    pub fn memory(&self) -> usize {
        8 * self.clauses.literals + 100 * (self.clauses.count + self.clauses.solver.redundant() as usize)
    }
}
