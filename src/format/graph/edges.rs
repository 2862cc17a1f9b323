//! Edge lists with any vertex names.

use crate::format::text::delimited::{self, clean, split_words};
use crate::format::text::lines::{is_integer, lines, quote};
use crate::format::text::source::Source;
use crate::format::text::spelling;
use crate::format::{Labels, Naming, ReadError, Result};
use crate::model::Graph;
use crate::model::hash::{Map, number_of};

/// Column titles that mark the first row as a header.
const TITLES: [(&str, &str); 11] = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("start", "end"),
    ("tail", "head"),
    ("node1", "node2"),
    ("vertex1", "vertex2"),
    ("id1", "id2"),
    ("fromnodeid", "tonodeid"),
];

/// The line of the column titles, if there are any. A spreadsheet may have a few lines of its own above them.
pub fn header_line(text: &str) -> Option<usize> {
    const SEARCHED_LINES: usize = 4;
    const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
    let is_header = |titles: Vec<&str>| {
        let plain =
            |at: usize| titles.get(at).map_or(String::new(), |title| title.to_lowercase().replace([' ', '_', '"'], ""));
        TITLES.contains(&(&plain(0), &plain(1)))
    };
    let mut first_lines = lines(text, b"#%").take(SEARCHED_LINES).enumerate();
    let found = first_lines.find(|(at, line)| {
        is_header(line.text.split(DELIMITERS).collect()) || *at == 0 && is_header(line.words().collect())
    });
    found.map(|(_, line)| line.number)
}

/// networkx ends each line with a dictionary, whose commas delimit nothing.
pub fn has_dictionaries(text: &str) -> bool {
    lines(text, b"#%").next().is_some_and(|line| line.text.ends_with('}') && line.text.contains(" {"))
}

/// Calls `visit` with the line number and the cells of each row that is no comment.
pub fn for_each_row(text: &str, mut visit: impl FnMut(usize, &[&str]) -> Result<()>) -> Result<()> {
    // Tabs are plain white space unless they keep names with spaces, or quoted ones, together.
    let splits_well = |line: crate::format::text::lines::Line| line.words().count() == line.text.split('\t').count();
    let has_untabbed = || lines(text, b"#%").skip(1).any(|line| !line.text.contains('\t'));
    let plain = |&delimiter: &u8| {
        delimiter == b'\t' && !text.contains('"') && (has_untabbed() || lines(text, b"#%").all(splits_well))
    };
    let Some(delimiter) = delimited::delimiter(text).filter(|delimiter| !plain(delimiter) && !has_dictionaries(text))
    else {
        let mut cells = Vec::new();
        return lines(text, b"#%").try_for_each(|line| {
            split_words(line.text, &mut cells);
            visit(line.number, &cells)
        });
    };
    // Comments go first, so that a quote in one opens no cell.
    let blanked: Vec<&str> =
        text.lines().map(|line| if line.trim_start().starts_with(['#', '%']) { "" } else { line }).collect();
    delimited::for_each_row(&mut Source::of(blanked.join("\n"))?.lines(), delimiter, |line, row| {
        visit(line, &row.iter().map(clean).collect::<Vec<_>>())
    })
}

/// Whether the cells after the two names are weights, a networkx dictionary or a comment.
pub fn are_spare(cells: &[&str]) -> bool {
    let mut before_remark = cells.iter().take_while(|cell| !cell.starts_with(['#', '%', '{']));
    before_remark.all(|cell| cell.is_empty() || spelling::number(cell).is_some())
}

pub fn read(text: &str) -> Result<(Graph, Labels)> {
    let mut numbers: Map<String, u32> = Map::default();
    let (mut edges, header) = (Vec::new(), header_line(text));
    if let Some(line) = header {
        log::warn!("line {line} is taken as a header, and the edges as what follows it");
    }
    for_each_row(text, |line, cells| {
        if Some(line) <= header {
            return Ok(());
        }
        let (from, to) = match cells {
            [from, to, ..] if !from.is_empty() && !to.is_empty() && !to.starts_with(['#', '%']) => (*from, *to),
            _ => {
                return Err(ReadError::At(
                    line,
                    format!("an edge needs two vertex names, found {}", quote(&cells.join(" "))),
                ));
            }
        };
        if header.is_none() && !are_spare(&cells[2..]) {
            let cause = "expected two names and then only weights; names with spaces need quotes, tabs or commas";
            return Err(ReadError::At(line, format!("{cause}, and a header should read `source target`")));
        } else if from.contains('\n') || to.contains('\n') {
            return Err(ReadError::At(line, "a vertex name spans two lines".into()));
        }
        let mut number =
            |name: &str| numbers.get(name).copied().unwrap_or_else(|| number_of(&mut numbers, name.into()));
        edges.push((number(from), number(to)));
        Ok(())
    })?;
    if edges.is_empty() {
        return Err(ReadError::Whole("the edge list holds no edges".into()));
    }
    let mut names: Vec<(String, u32)> = numbers.into_iter().collect();
    let words: Vec<_> = names.iter().filter(|(name, _)| !is_integer(name)).collect();
    if names.len() > 4 && words.len() == 2 && words.iter().all(|word| word.1 < 2) {
        let line = lines(text, b"#%").next().expect("there is an edge");
        if edges[1..].iter().all(|&(from, to)| from.min(to) >= 2) {
            return Err(line.error("this looks like a header above numbered edges: put `#` before it"));
        }
    }
    // Numbers rise, as solutions must; other names keep the order of the file.
    if words.is_empty() {
        names.sort_unstable_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    } else {
        names.sort_unstable_by_key(|name| name.1);
    }
    warn_of_spellings(&names);
    let mut rank = vec![0; names.len()];
    (0..).zip(&names).for_each(|(position, name)| rank[name.1 as usize] = position);
    edges.iter_mut().for_each(|edge| *edge = (rank[edge.0 as usize], rank[edge.1 as usize]));
    let naming = Naming::Names(names.into_iter().map(|name| name.0).collect());
    Ok((Graph::new(rank.len(), &edges), Labels { sensors: naming.clone(), items: naming, ..Labels::default() }))
}

fn warn_of_spellings(names: &[(String, u32)]) {
    let mut first_seen = Map::default();
    for (name, _) in names {
        if let Some(other) = first_seen.insert(spelling::folded(name), name) {
            return log::warn!("{} and {} are taken as two vertices", quote(other), quote(name));
        }
    }
}
