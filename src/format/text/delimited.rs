//! Rows of cells, as CSV and its relatives hold them.

use super::source::{Stream, count_lines};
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
        let widths: Vec<usize> =
            reader(sample.as_bytes(), delimiter).byte_records().flatten().map(|row| row.len()).collect();
        let agreeing = |width: &usize| widths.iter().filter(|&other| other == width).count();
        let split: Vec<&usize> = widths.iter().filter(|&&width| width > 1).collect();
        split.iter().map(|width| agreeing(width)).max().filter(|_| 2 * split.len() >= widths.len())
    };
    // The last wins a tie, as commas also turn up inside the cells of the others.
    let candidates = b"|,;\t".iter().filter(|delimiter| sample.as_bytes().contains(delimiter));
    let rated = candidates.filter_map(|&delimiter| Some((delimiter, evenness(delimiter)?)));
    rated.max_by_key(|&(_, evenness)| evenness).map(|(delimiter, _)| delimiter)
}

fn reader<R: std::io::Read>(text: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text)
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
    stream: &mut Stream,
    delimiter: u8,
    mut visit: impl FnMut(usize, &csv::StringRecord) -> Result<()>,
) -> Result<()> {
    let explain = |error: csv::Error| {
        let own = match error.kind() {
            csv::ErrorKind::Io(error) => error.get_ref().and_then(|inner| inner.downcast_ref::<ReadError>()),
            _ => None,
        };
        own.cloned().unwrap_or_else(|| ReadError::Whole(error.to_string()))
    };
    let mut reader = reader(stream, delimiter);
    let mut row = csv::StringRecord::new();
    while reader.read_record(&mut row).map_err(explain)? {
        // Every line has its end, so only an open quote makes a row run into the end of the input.
        let is_open = reader.get_ref().is_over();
        let line = reader.position().line() as usize - usize::from(!is_open) - count_lines(row.as_slice().as_bytes());
        if is_open {
            return Err(ReadError::At(line, "a quote is opened and never closed".into()));
        }
        let names_delimiter = line == 1 && row.as_slice().starts_with("sep=");
        if !names_delimiter && row.iter().any(|cell| !clean(cell).is_empty()) {
            visit(line, &row)?;
        }
    }
    Ok(())
}

/// Calls `visit` with the line number and the clean cells of each row. Without a delimiter, white space parts them.
pub fn for_each_clean_row(
    stream: &mut Stream,
    delimiter: Option<u8>,
    mut visit: impl FnMut(usize, &[&str]) -> Result<()>,
) -> Result<()> {
    if let Some(delimiter) = delimiter {
        return for_each_row(stream, delimiter, |line, row| visit(line, &row.iter().map(clean).collect::<Vec<_>>()));
    }
    while let Some((line, text)) = stream.next_line()? {
        let mut words = Vec::new();
        split_words(text, &mut words);
        visit(line, &words)?;
    }
    Ok(())
}

/// The commonest of the usual delimiters in one line.
pub fn delimiter_of_line(line: &str) -> Option<u8> {
    let count = |delimiter: &u8| line.bytes().filter(|byte| byte == delimiter).count();
    b",;\t".iter().copied().filter(|delimiter| count(delimiter) > 0).max_by_key(count)
}

/// Splits at white space, except inside double quotes.
pub fn split_words<'a>(mut rest: &'a str, words: &mut Vec<&'a str>) {
    words.clear();
    rest = rest.trim_ascii();
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let (word, after) = quoted.or_else(|| rest.split_once([' ', '\t'])).unwrap_or((rest, ""));
        words.push(word);
        rest = after.trim_ascii_start();
    }
}

/// Whether white space splits most of the first lines into several words.
pub fn has_columns_of_words(text: &str) -> bool {
    let sample = || text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE);
    2 * sample().filter(|line| line.trim().contains([' ', '\t'])).count() > sample().count()
}

/// The cells of a line that has no quotes.
pub fn split_at(line: &str, delimiter: u8) -> impl Iterator<Item = &str> + Clone {
    // Cells are short, and a plain scan finds their ends sooner than `str::split`.
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == delimiter);
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}
