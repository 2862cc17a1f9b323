//! CSV and TSV tables.

use crate::format::text::delimited::{self, clean};
use crate::format::text::lines::quote;
use crate::format::text::source::Source;
use crate::format::text::spelling;
use crate::format::{Labels, Naming, ReadError, ReadOptions, Result};
use crate::model::hash::{Map, Set, number_of};
use crate::model::{Lists, Table, UNKNOWN};

/// The word number of the empty cell.
const EMPTY: u32 = 0;

/// The file as rows of word numbers, which keeps millions of cells cheap.
struct Grid {
    words: Vec<String>,
    rows: Lists,
    line_of: Vec<usize>,
}

impl Grid {
    fn read(text: &str) -> Result<Grid> {
        let mut numbers: Map<String, u32> = Map::from_iter([(String::new(), EMPTY)]);
        let (mut rows, mut line_of) = (Lists::default(), Vec::new());
        delimited::for_each_row(
            &mut Source::of(text)?.lines(),
            delimited::delimiter(text).unwrap_or(b','),
            |line, row| {
                let mut previous = ("", EMPTY);
                rows.push(row.iter().map(|cell| {
                    if cell != previous.0 {
                        let word = clean(cell);
                        previous =
                            (cell, numbers.get(word).copied().unwrap_or_else(|| number_of(&mut numbers, word.into())));
                    }
                    previous.1
                }));
                line_of.push(line);
                Ok(())
            },
        )?;
        let mut words = vec![String::new(); numbers.len()];
        numbers.into_iter().for_each(|(word, number)| words[number as usize] = word);
        Ok(Grid { words, rows, line_of })
    }

    fn word(&self, row: u32, column: usize) -> &str {
        &self.words[self.rows[row][column] as usize]
    }

    /// The cells of a row up to its last that is not empty.
    fn reach(&self, row: u32) -> usize {
        self.rows[row].iter().rposition(|&word| word != EMPTY).map_or(0, |last| last + 1)
    }

    /// The header row and the number of columns. Rows above the header are titles: they fill far fewer cells.
    fn header(&self) -> Result<(u32, usize)> {
        let filled = |row: u32| self.rows[row].iter().filter(|&&word| word != EMPTY).count();
        let fullest = self.rows.ids().take(30).map(filled).max().unwrap_or(0);
        let is_title = |row: u32| {
            let short =
                self.rows[row].len() < self.rows[self.rows.len() as u32 - 1].len() && 2 * filled(row) <= fullest;
            // Headings over groups of columns leave gaps that the real header, just below, does not.
            let is_gappy = 3 * (filled(row) + usize::from(self.rows[row][0] == EMPTY)) <= 2 * fullest;
            let spans = is_gappy && row + 2 < self.rows.len() as u32 && filled(row + 1) == fullest;
            short || spans || filled(row) == 1 && (fullest > 2 || fullest == 2 && self.reach(row) == 1)
        };
        let header = self.rows.ids().find(|&row| !is_title(row));
        let header = header.ok_or_else(|| ReadError::Whole("the table has no header row".into()))?;
        if header > 0 {
            log::warn!(
                "line {} is taken as the header, and what stands above it as a title",
                self.line_of[header as usize]
            );
        }
        let width = (header..self.rows.len() as u32).map(|row| self.reach(row)).max().unwrap_or(0);
        for row in header + 1..self.rows.len() as u32 {
            let (cells, named) = (self.rows[row].len(), self.rows[header].len());
            if self.reach(row) > named || cells < width.min(named) {
                let cause = format!("the row has {cells} cells, but the header has {named}");
                return Err(ReadError::At(self.line_of[row as usize], cause));
            }
        }
        Ok((header, width))
    }

    /// For each word, the value that it stands for.
    fn values(&self, options: &ReadOptions) -> Vec<u32> {
        let key = |word: &str| if options.exact_cells { word.to_owned() } else { spelling::folded(word) };
        let usual = ["?".to_owned(), "NA".to_owned()];
        let missing: Set<String> =
            options.missing.as_deref().unwrap_or(&usual).iter().map(|word| key(word.trim())).collect();
        let mut values = Map::default();
        let keys = self.words.iter().map(|word| key(word));
        keys.map(|key| if key.is_empty() || missing.contains(&key) { UNKNOWN } else { 1 + number_of(&mut values, key) })
            .collect()
    }
}

pub fn read(text: &str, options: &ReadOptions) -> Result<(Table, Labels)> {
    let grid = Grid::read(text)?;
    let (header, width) = grid.header()?;
    let body = header + 1..grid.rows.len() as u32;
    // Spreadsheets keep a blank margin as empty columns.
    let margin = (0..width).take_while(|&at| (header..body.end).all(|row| grid.rows[row][at] == EMPTY)).count();
    let first = margin + usize::from(!options.no_names);
    if first >= width {
        return Err(ReadError::At(grid.line_of[header as usize], "the table has no columns besides the names".into()));
    } else if body.is_empty() {
        return Err(ReadError::At(grid.line_of[header as usize], "the table has a header but no rows".into()));
    }
    let across: Vec<String> = (first..width).map(|column| grid.word(header, column).to_owned()).collect();
    let down: Vec<String> = if options.no_names {
        (1..=body.len()).map(|number| number.to_string()).collect()
    } else {
        body.clone().map(|row| grid.word(row, margin).to_owned()).collect()
    };
    if !options.no_names && !look_like_names(&down) {
        let name = quote(grid.word(header, margin));
        log::warn!("the first column, {name}, is taken as names but looks like data; if it is, pass --no-names");
    }
    let is_summary = |row: &u32| {
        ["", "total", "totals", "sum", "mean", "average"].contains(&&grid.word(*row, margin).to_lowercase()[..])
    };
    if let Some(row) = body.clone().find(is_summary).filter(|_| !options.no_names) {
        log::warn!("line {} looks like a row of units or totals, but is taken as data", grid.line_of[row as usize]);
    }
    if let Some(row) = body.clone().find(|&row| grid.rows[row][..width] == grid.rows[header][..width]) {
        return Err(ReadError::At(grid.line_of[row as usize], "the header is repeated here; remove the copy".into()));
    }

    let mut cells = Vec::with_capacity(body.len() * across.len());
    let (items, tests) = if options.transpose {
        (first..width).for_each(|column| cells.extend(body.clone().map(|row| grid.rows[row][column])));
        (across, down)
    } else {
        body.for_each(|row| cells.extend_from_slice(&grid.rows[row][first..width]));
        (down, across)
    };
    let values = grid.values(options);
    warn_of_spellings(&grid, &cells, &values, &tests);
    cells.iter_mut().for_each(|cell| *cell = values[*cell as usize]);
    let mut spellings = vec![String::new(); values.len() + 1];
    values.iter().zip(grid.words).rev().for_each(|(&value, word)| spellings[value as usize] = word);
    let table = Table::new(items.len(), tests.len(), cells.clone());
    let mut spelled = vec![vec![UNKNOWN]; tests.len()];
    for (row, cells) in (0..).zip(cells.chunks(tests.len())) {
        for ((known, &value), code) in spelled.iter_mut().zip(cells).zip(table.row(row)) {
            if code as usize == known.len() {
                known.push(value);
            }
        }
    }
    Ok((table, Labels { sensors: Naming::Captions(tests), items: Naming::Captions(items), spellings, spelled }))
}

/// Names are mostly distinct, and are not measurements.
fn look_like_names(words: &[String]) -> bool {
    let distinct = words.iter().collect::<Set<_>>().len();
    let numbers = words.iter().all(|word| spelling::number(word).is_some());
    let measured = numbers && (distinct < words.len() || words.iter().any(|word| word.contains(['.', ','])));
    3 * distinct > 2 * words.len() && !measured
}

/// Says so if one test holds two spellings of a value.
fn warn_of_spellings(grid: &Grid, cells: &[u32], values: &[u32], tests: &[String]) {
    let mut spellings = vec![0; values.len() + 1];
    values.iter().filter(|&&value| value != UNKNOWN).for_each(|&value| spellings[value as usize] += 1);
    let mut first_seen = Map::default();
    for row in cells.chunks(tests.len()) {
        for (test, &word) in row.iter().enumerate().filter(|&(_, &word)| spellings[values[word as usize] as usize] > 1)
        {
            let other = *first_seen.entry((test, values[word as usize])).or_insert(word);
            if other != word {
                let [a, b, test] =
                    [&grid.words[other as usize], &grid.words[word as usize], &tests[test]].map(|w| quote(w));
                log::warn!(
                    "{a} and {b} count as one value in {test}, as do all such pairs; --exact-cells keeps them apart"
                );
                return;
            }
        }
    }
}
