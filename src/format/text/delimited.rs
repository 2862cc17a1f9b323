//! Rows of cells, as CSV and its relatives hold them.

use super::lines::lines;
use crate::format::{ReadError, Result};

/// Lines that are looked at to find the delimiter.
const SAMPLE: usize = 30;

/// The delimiter that splits the most lines into one same number of cells, if any splits most of them.
pub fn delimiter(text: &str) -> Option<u8> {
    if let Some([named]) = text.lines().next().and_then(|line| line.strip_prefix("sep=")).map(str::as_bytes) {
        return Some(*named);
    }
    let sample: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).take(10 * SAMPLE).collect();
    let uncommented: Vec<&str> = sample.iter().copied().filter(|line| !line.starts_with(['#', '%'])).collect();
    let sample = if uncommented.is_empty() { sample } else { uncommented };
    let sample = sample[..sample.len().min(SAMPLE)].join("\n");
    let evenness = |delimiter: u8| {
        let widths: Vec<usize> = reader(&sample, delimiter).byte_records().flatten().map(|row| row.len()).collect();
        let agreeing = |width: &usize| widths.iter().filter(|&other| other == width).count();
        let split: Vec<&usize> = widths.iter().filter(|&&width| width > 1).collect();
        split.iter().map(|width| agreeing(width)).max().filter(|_| 2 * split.len() >= widths.len())
    };
    // The last wins a tie, as commas also turn up inside the cells of the others.
    b"|,;\t".iter().filter_map(|&delimiter| Some((evenness(delimiter)?, delimiter))).max_by_key(|c| c.0).map(|c| c.1)
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// A cell without the spaces around it, and without quotes that such spaces hid from the CSV parser.
pub fn clean(cell: &str) -> &str {
    let trimmed = cell.trim();
    if cell.starts_with(' ')
        && let Some(inner) = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
    {
        return inner.trim();
    }
    trimmed
}

/// Calls `visit` with the line number and the cells of each row that is not empty.
pub fn for_each_row(
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(usize, &csv::StringRecord) -> Result<()>,
) -> Result<()> {
    let mut reader = reader(text, delimiter);
    let mut row = csv::StringRecord::new();
    let mut line = 0;
    let mut start = 0;
    while reader.read_record(&mut row).map_err(|error| ReadError::Whole(error.to_string()))? {
        let position = row.position().expect("a read record has a position");
        let skipped = text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        (line, start) = (position.line() as usize + skipped, position.byte() as usize);
        let names_delimiter = line == 1 && lines(text, b"").next().is_some_and(|first| first.text.starts_with("sep="));
        if !names_delimiter && row.iter().any(|cell| !clean(cell).is_empty()) {
            visit(line, &row)?;
        }
    }
    // An open quote swallows the rest of the file into the last row.
    let last_row = &text.as_bytes()[start..];
    let opens_cell = |at: usize| last_row[at] == b'"' && (at == 0 || [delimiter, b'\n'].contains(&last_row[at - 1]));
    if last_row.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 && (0..last_row.len()).any(opens_cell) {
        return Err(ReadError::At(line, "a quote is opened and never closed".into()));
    }
    Ok(())
}
