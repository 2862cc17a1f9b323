//! DIMACS CNF.

use super::text::lines::{lines, quote};
use super::{ReadError, Result};
use crate::model::{Formula, Literal, MAX_COUNT};

pub fn read(text: &str) -> Result<Formula> {
    // SATLIB files end with a `%` line and a stray zero.
    let mut lines = lines(text, b"c").take_while(|line| line.text != "%");
    let header = lines.next().ok_or_else(|| ReadError::Whole("no `p cnf` line: the input holds no formula".into()))?;
    let ["p", "cnf", variables, clauses] = header.words().take(5).collect::<Vec<_>>()[..] else {
        return Err(header.error(format!("expected `p cnf VARIABLES CLAUSES`, found {}", quote(header.text))));
    };
    let variable_count = header.count(variables, "number of variables", MAX_COUNT)?;
    let promised = header.count(clauses, "number of clauses", MAX_COUNT)?;
    let mut clauses = Vec::new();
    let mut clause = Vec::new();
    let mut last = header;
    for line in lines {
        last = line;
        for word in line.words() {
            if word == "0" {
                clauses.push(std::mem::take(&mut clause));
            } else {
                let variable = line.index(word.strip_prefix('-').unwrap_or(word), "variable", variable_count)?;
                clause.push(Literal { variable, positive: !word.starts_with('-') });
            }
        }
    }
    if !clause.is_empty() {
        return Err(last.error("the last clause does not end with 0: is the file cut short?"));
    } else if clauses.len() != promised {
        return Err(header.error(format!("the header promises {promised} clauses, but {} follow", clauses.len())));
    }
    Ok(Formula { clauses })
}
