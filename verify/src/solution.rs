//! Checks a solution from the definitions.

use crate::Verdict;
use crate::demands::{Demands, Sensors};
use crate::options::Problem;
use crate::text::{LIMIT, rows};
use std::collections::{BTreeSet, HashMap};

fn parse(text: &str, first: usize, last: usize) -> Verdict<Sensors> {
    let mut rows = rows(text);
    let header = rows.next().ok_or("no size line")?;
    let [size] = header.numbers(0, 0..=LIMIT)?[..] else { return header.refuse("expected the size alone") };
    let mut chosen = Sensors::new();
    for row in rows {
        let [number] = row.numbers(0, first..=last)?[..] else { return row.refuse("expected one number") };
        if !chosen.insert(number) {
            return row.refuse(format!("{number} is listed twice"));
        }
    }
    if chosen.len() == size {
        Ok(chosen)
    } else {
        header.refuse(format!("the size is given as {size}, but {} follow", chosen.len()))
    }
}

/// Returns the size.
pub fn check(text: &str, demands: &Demands, differences: usize) -> Verdict<usize> {
    let offset = demands.offset;
    let chosen: Sensors =
        parse(text, offset + 1, offset + demands.sensors)?.iter().map(|number| number - offset).collect();
    if let Some(sensor) = demands.required.difference(&chosen).next() {
        return Err(format!("the required sensor {} is not chosen", sensor + offset));
    } else if let Some(sensor) = demands.forbidden.intersection(&chosen).next() {
        return Err(format!("the forbidden sensor {} is chosen", sensor + offset));
    }
    match demands.table {
        Some(table) => table.check(&chosen, |a, b| demands.to_separate(a, b).is_some())?,
        None => check_signatures(&chosen, demands)?,
    }
    if differences > 1 {
        check_differences(&chosen, demands, differences)?;
    }
    Ok(chosen.len())
}

fn check_differences(chosen: &Sensors, demands: &Demands, differences: usize) -> Verdict<()> {
    let is_short = |sensors: Option<Sensors>| {
        sensors.is_some_and(|sensors| sensors.intersection(chosen).count() < differences.min(sensors.len()))
    };
    let mut seen = vec![Vec::new(); demands.sensors + 1];
    for b in 1..=demands.items {
        if is_short(demands.to_see(b)) {
            return Err(format!("too few chosen sensors see item {b}"));
        }
        // Items that are seen often enough, and by no common sensor, also differ often enough.
        let rivals: BTreeSet<usize> = match demands.problem {
            Some(Problem::TestCover) => (1..b).collect(),
            Some(_) => demands.seen_by[b].iter().flat_map(|&sensor| &seen[sensor]).copied().collect(),
            None => BTreeSet::new(),
        };
        if let Some(a) = rivals.into_iter().find(|&a| is_short(demands.to_separate(a, b))) {
            return Err(format!("too few chosen sensors separate item {a} and item {b}"));
        }
        for &sensor in &demands.seen_by[b] {
            seen[sensor].push(b);
        }
    }
    Ok(())
}

fn check_signatures(chosen: &Sensors, demands: &Demands) -> Verdict<()> {
    let (noun, unseen) = match demands.problem {
        Some(Problem::Lds | Problem::IdentifyingCode) => ("vertex", "is not dominated"),
        Some(_) => ("item", "is in no chosen test"),
        None => ("set", "is not hit"),
    };
    // Items that may stay alike are twins, so it is enough to hold each against the first with its signature.
    let mut firsts = HashMap::new();
    for item in (1..=demands.items).filter(|&item| demands.home(item).is_none_or(|home| !chosen.contains(&home))) {
        let signature: Vec<usize> =
            demands.seen_by[item].iter().copied().filter(|sensor| chosen.contains(sensor)).collect();
        if signature.is_empty() && demands.to_see(item).is_some() {
            return Err(format!("{noun} {item} {unseen}"));
        }
        let first = *firsts.entry(signature).or_insert(item);
        if first != item && demands.to_separate(first, item).is_some() {
            return Err(format!("{noun} {first} and {noun} {item} look alike"));
        }
    }
    Ok(())
}
