//! From a frame of words to a table of values.

use super::doubts::{self, Evidence};
use super::frame::{Axis, Frame};
use super::gaps::{Gap, Gaps};
use super::sheet::Word;
use super::values;
use crate::format::account::{COMMONEST_VALUES, Cells, counted};
use crate::format::text::lines::quote;
use crate::format::text::spelling::{composed, entries, suggestion};
use crate::format::{Account, Labels, ReadError, ReadOptions, Result};
use crate::model::hash::Set;
use crate::model::{ByColumns, ByRows, Lists, MAX_COUNT, Table, UNKNOWN};

pub fn build(mut frame: Frame, options: &ReadOptions, account: &mut Account) -> Result<(Table, Labels)> {
    frame.sheet.close();
    if frame.rows.places.len().max(frame.columns.places.len()) > MAX_COUNT {
        return Err(ReadError::Whole(format!("the table passes the limit of {MAX_COUNT} rows or columns")));
    }
    account.named_by = frame.named_by.take();
    leave_out(&mut frame, options, account)?;
    let gaps = Gaps::new(frame.dialect, options);
    let gaps: Vec<Gap> = frame.sheet.spellings.iter().map(|word| gaps.of(word)).collect();
    let labels =
        options.classes.as_ref().map(|wanted| read_labels(&frame, wanted, &gaps, options, account)).transpose()?;
    let mut counts = vec![0; gaps.len()];
    let (mut table, mut spelled) = pack(&frame, &gaps, &account.dropped, &mut counts);
    frame.sheet.rows = Vec::new();
    account.cells = Some(shares(&frame.sheet.spellings, &gaps, &counts));

    let test_name = |test: u32| frame.tests().names().get(test as usize).cloned().unwrap_or_default();
    if let Some(firsts) = values::merged(&spelled, &frame.sheet.spellings, frame.dialect, options, test_name, account) {
        (table, spelled) = table.replaced(&firsts);
    }
    if let Some(labels) = labels {
        table = table.with_labels(labels);
    }
    doubts::warn(
        &Evidence { frame: &frame, table: &table, spelled: &spelled, gaps: &gaps, counts: &counts, options },
        account,
    );
    let Frame { sheet, rows, columns, rows_are_tests, former_tests, .. } = frame;
    let (items, tests) = if rows_are_tests { (columns, rows) } else { (rows, columns) };
    Ok((
        table,
        Labels { sensors: tests.naming(), items: items.naming(), spellings: sheet.spellings, spelled, former_tests },
    ))
}

/// Items that `--drop` names are removed. Tests only lose their cells, so that the others keep their numbers.
fn leave_out(frame: &mut Frame, options: &ReadOptions, account: &mut Account) -> Result<()> {
    if options.drop.is_empty() {
        return Ok(());
    }
    let names = || frame.rows.names().iter().chain(frame.columns.names()).chain(&account.named_by);
    let known: Set<_> = names().map(|name| composed(name)).collect();
    let mut dropped = Set::default();
    for name in options.drop.iter().flat_map(|list| entries(list, |name| known.contains(&composed(name)))) {
        if !known.contains(&composed(name)) {
            let nearest = suggestion(name, names().map(String::as_str));
            return Err(ReadError::Whole(format!("--drop: no row or column is called {}{nearest}", quote(name))));
        }
        dropped.insert(composed(name));
    }
    let is_dropped = |name: &String| dropped.contains(&composed(name));
    account.dropped =
        (0..).zip(frame.tests().names()).filter(|(_, name)| is_dropped(name)).map(|(test, _)| test).collect();
    let items = if frame.rows_are_tests { &mut frame.columns } else { &mut frame.rows };
    let kept = items.places.iter().copied().zip(items.names().iter().cloned()).filter(|(_, name)| !is_dropped(name));
    let (places, names): (Vec<usize>, Vec<String>) = kept.unzip();
    *items = Axis::named(places, names);
    Ok(())
}

/// The class of each item. The test that holds them is then left out.
fn read_labels(
    frame: &Frame,
    wanted: &str,
    gaps: &[Gap],
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Vec<u32>> {
    let test = frame.find_test("--classes", wanted)?;
    let place = frame.tests().places[test as usize];
    let word = |&item: &usize| {
        if frame.rows_are_tests { frame.sheet.word(place, item) } else { frame.sheet.word(item, place) }
    };
    let mut words: Vec<Word> = frame
        .items()
        .places
        .iter()
        .map(word)
        .map(|word| if gaps[word as usize] == Gap::No { word } else { UNKNOWN })
        .collect();
    let mut column = ByColumns::new(words.len());
    column.push(&mut words);
    let (mut column, mut spelled) = column.finish();
    let name = &frame.tests().names()[test as usize];
    if let Some(firsts) =
        values::merged(&spelled, &frame.sheet.spellings, frame.dialect, options, |_| name.clone(), account)
    {
        (column, spelled) = column.replaced(&firsts);
    }
    let labels: Vec<u32> = column.rows().map(|row| column.cell(row, 0)).collect();
    let unknown = labels.iter().filter(|&&label| label == UNKNOWN).count();
    let excused =
        if unknown == 0 { String::new() } else { format!(", and {} none", counted(unknown, "item has", "items have")) };
    account.assume(format!("{} gives {}{excused}", quote(name), counted(spelled[0].len(), "class", "classes")));
    if let Err(at) = account.dropped.binary_search(&test) {
        account.dropped.insert(at, test);
    }
    Ok(labels)
}

/// The table in which each word is a value of its own, with the words of each test. It counts each word's cells.
fn pack(frame: &Frame, gaps: &[Gap], dropped: &[u32], counts: &mut [usize]) -> (Table, Lists) {
    let Frame { sheet, rows, columns, rows_are_tests, .. } = frame;
    let value_of: Vec<Word> = (0..).zip(gaps).map(|(word, &gap)| if gap == Gap::No { word } else { UNKNOWN }).collect();
    let mut words = Vec::new();
    let mut fill = |row: usize, cells: &mut Vec<u32>, dropped: &[u32]| {
        sheet.unpack(row, &mut words);
        cells.clear();
        cells.extend(columns.places.iter().map(|&place| {
            counts[words[place] as usize] += 1;
            value_of[words[place] as usize]
        }));
        for &column in dropped {
            counts[words[columns.places[column as usize]] as usize] -= 1;
            cells[column as usize] = UNKNOWN;
        }
    };
    let mut cells = Vec::new();
    if *rows_are_tests {
        let mut table = ByColumns::new(columns.places.len());
        for (test, &row) in (0..).zip(&rows.places) {
            if dropped.binary_search(&test).is_ok() {
                cells = vec![UNKNOWN; columns.places.len()];
            } else {
                fill(row, &mut cells, &[]);
            }
            table.push(&mut cells);
        }
        table.finish()
    } else {
        let mut table = ByRows::new(columns.places.len());
        for &row in &rows.places {
            fill(row, &mut cells, dropped);
            table.push(&mut cells);
        }
        table.finish()
    }
}

fn shares(spellings: &[String], gaps: &[Gap], counts: &[usize]) -> Cells {
    let total = counts.iter().sum::<usize>().max(1) as f64;
    let (mut known, unknown): (Vec<usize>, Vec<usize>) =
        (0..counts.len()).filter(|&word| counts[word] > 0).partition(|&word| gaps[word] == Gap::No);
    known.sort_by_key(|&word| std::cmp::Reverse(counts[word]));
    let commonest =
        known.iter().take(COMMONEST_VALUES).map(|&word| (spellings[word].clone(), counts[word] as f64 / total));
    Cells {
        commonest: commonest.collect(),
        unknown: unknown.iter().map(|&word| counts[word]).sum::<usize>() as f64 / total,
    }
}
