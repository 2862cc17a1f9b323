//! Checks a solution from the definitions.

use crate::instance::Instance;
use crate::text::{LIMIT, rows};
use crate::{Problem, Verdict};
use std::collections::{BTreeSet, HashMap, HashSet};

fn parse(text: &str, first: usize, last: usize) -> Verdict<HashSet<usize>> {
    let mut rows = rows(text);
    let header = rows.next().ok_or("no size line")?;
    let [size] = header.numbers(0, 0..=LIMIT)?[..] else { return header.refuse("expected the size alone") };
    let mut chosen = HashSet::new();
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

/// Each item's chosen sensors, for the items that have any.
fn signatures(
    sightings: impl Iterator<Item = (usize, usize)>,
    chosen: &HashSet<usize>,
) -> HashMap<usize, BTreeSet<usize>> {
    let mut signatures: HashMap<_, BTreeSet<_>> = HashMap::new();
    for (item, sensor) in sightings.filter(|(_, sensor)| chosen.contains(sensor)) {
        signatures.entry(item).or_default().insert(sensor);
    }
    signatures
}

/// `unseen` is the complaint about an empty signature, if that is not allowed.
fn all_differ(
    items: impl Iterator<Item = usize>,
    signatures: &HashMap<usize, BTreeSet<usize>>,
    noun: &str,
    unseen: Option<&str>,
) -> Verdict<()> {
    let mut owners = HashMap::new();
    for item in items {
        if let (None, Some(complaint)) = (signatures.get(&item), unseen) {
            return Err(format!("{noun} {item} {complaint}"));
        } else if let Some(other) = owners.insert(signatures.get(&item), item) {
            return Err(format!("{noun} {other} and {noun} {item} look alike"));
        }
    }
    Ok(())
}

/// Returns the size.
pub fn check(text: &str, instance: &Instance, problem: Option<Problem>) -> Verdict<usize> {
    let chosen;
    match (instance, problem) {
        (Instance::Graph { vertices, edges }, None | Some(Problem::Lds | Problem::IdentifyingCode)) => {
            chosen = parse(text, 1, *vertices)?;
            let is_code = problem == Some(Problem::IdentifyingCode);
            let arcs = edges.iter().filter(|(u, v)| u != v).flat_map(|&(u, v)| [(u, v), (v, u)]);
            let signatures = signatures(arcs.chain(chosen.iter().filter(|_| is_code).map(|&v| (v, v))), &chosen);
            let located = (1..=*vertices).filter(|vertex| is_code || !chosen.contains(vertex));
            all_differ(located, &signatures, "vertex", Some("is not dominated"))?;
        }
        (Instance::Sets { elements, sets, holds, to_hit: true, .. }, None) => {
            chosen = parse(text, 1, *elements)?;
            let hit = signatures(holds.iter().map(|&(element, set)| (set, element)), &chosen);
            (1..=*sets)
                .find(|set| !hit.contains_key(set))
                .map_or(Ok(()), |set| Err(format!("set {set} is not hit")))?;
        }
        (
            Instance::Sets { elements, sets, holds, offset, .. },
            None | Some(Problem::TestCover | Problem::DiscriminatingCode),
        ) => {
            chosen = parse(text, offset + 1, offset + sets)?;
            let signatures = signatures(holds.iter().map(|&(item, test)| (item, test + offset)), &chosen);
            let unseen = (problem == Some(Problem::DiscriminatingCode)).then_some("is in no chosen test");
            all_differ(1..=*elements, &signatures, "item", unseen)?;
        }
        (Instance::Table(table), None | Some(Problem::TestCover)) => {
            chosen = parse(text, 1, table.test_count())?;
            // In a fixed order, so that the witness is the same on every run.
            let columns: Vec<usize> = (0..table.test_count()).filter(|column| chosen.contains(&(column + 1))).collect();
            table.check(&columns)?;
        }
        _ => return Err("that problem is not defined on this kind of instance".into()),
    }
    Ok(chosen.len())
}
