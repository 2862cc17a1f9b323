//! Checks a PACE 2017 tree decomposition.

use crate::Verdict;
use crate::instance::Instance;
use crate::text::{LIMIT, rows};
use std::collections::{HashMap, HashSet};

struct Tree {
    /// Bags are numbered from 1. Bag 0 is empty, and stands above the root.
    bags: Vec<HashSet<usize>>,
    links: Vec<(usize, usize)>,
}

fn parse(text: &str, vertices: usize) -> Verdict<Tree> {
    let mut rows = rows(text);
    let header = rows.next().ok_or("no `s td` line")?;
    if !header.words.starts_with(&["s", "td"]) || header.words.len() != 5 {
        return header.refuse("expected `s td BAGS SIZE N`");
    }
    let sizes = header.numbers(2, 0..=LIMIT)?;
    if sizes[2] != vertices {
        return header.refuse(format!("the decomposition is for {} vertices, but the graph has {vertices}", sizes[2]));
    }
    let mut bags = HashMap::new();
    let mut links = Vec::new();
    for row in rows {
        if row.words[0] != "b" {
            links.push(row.pair(0, sizes[0])?);
            continue;
        }
        let members: HashSet<usize> = row.numbers(2, 1..=vertices)?.into_iter().collect();
        match row.words.get(1).and_then(|word| word.parse::<usize>().ok()).filter(|bag| (1..=sizes[0]).contains(bag)) {
            None => return row.refuse(format!("expected a bag number from 1 to {}", sizes[0])),
            Some(_) if members.len() + 2 != row.words.len() => return row.refuse("a vertex is in this bag twice"),
            Some(bag) if bags.insert(bag, members).is_some() => {
                return row.refuse(format!("bag {bag} is listed twice"));
            }
            Some(_) => {}
        }
    }
    let largest = bags.values().map(HashSet::len).max().unwrap_or(0);
    if [bags.len(), largest] != sizes[..2] {
        return header.refuse(format!(
            "the header disagrees with the {} bags that follow, the largest of size {largest}",
            bags.len()
        ));
    }
    Ok(Tree { bags: (0..=bags.len()).map(|bag| bags.remove(&bag).unwrap_or_default()).collect(), links })
}

/// For each bag, the one above it when the tree hangs from bag 1.
fn parents(Tree { bags, links }: &Tree) -> Verdict<Vec<usize>> {
    let mut around = vec![Vec::new(); bags.len()];
    for &(a, b) in links {
        around[a].push(b);
        around[b].push(a);
    }
    let mut parents = vec![None; bags.len()];
    let mut stack = Vec::from_iter((bags.len() > 1).then_some((1, 0)));
    parents[0] = Some(0);
    while let Some((bag, parent)) = stack.pop() {
        if parents[bag].replace(parent).is_some() {
            return Err(format!("bag {bag} lies on a cycle"));
        }
        stack.extend(around[bag].iter().filter(|&&next| next != parent).map(|&next| (next, bag)));
    }
    parents
        .iter()
        .enumerate()
        .map(|(bag, parent)| parent.ok_or(format!("bag {bag} is not connected to bag 1")))
        .collect()
}

/// Returns the width.
pub fn check(text: &str, instance: &Instance) -> Verdict<isize> {
    let (vertices, edges) = match instance {
        Instance::Graph { vertices, edges } => (*vertices, edges.clone()),
        Instance::Sets { elements, sets, holds, .. } => {
            (elements + sets, holds.iter().map(|&(element, set)| (element, elements + set)).collect())
        }
        Instance::Table(_) => return Err("a table has no graph to decompose".into()),
    };
    let tree = parse(text, vertices)?;
    let mut highest = HashMap::new();
    for (bag, parent) in tree.bags.iter().zip(parents(&tree)?) {
        if let Some(vertex) =
            bag.difference(&tree.bags[parent]).filter(|&&vertex| highest.insert(vertex, bag).is_some()).min()
        {
            return Err(format!("the bags that hold vertex {vertex} are not connected"));
        }
    }
    if let Some(vertex) = (1..=vertices).find(|vertex| !highest.contains_key(vertex)) {
        return Err(format!("vertex {vertex} is in no bag"));
    }
    // If any bag holds both ends, so does the lower of their two highest bags.
    match edges.iter().find(|(u, v)| !highest[u].contains(v) && !highest[v].contains(u)) {
        Some((u, v)) => Err(format!("no bag holds the edge {u} {v}")),
        None => Ok(tree.bags.iter().map(HashSet::len).max().unwrap_or(0) as isize - 1),
    }
}
