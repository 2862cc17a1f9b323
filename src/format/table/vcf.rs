//! The genotypes of a VCF file. Only the GT field is kept, as the lines stream by.

use super::frame::{Axis, Dialect, Frame};
use super::genotypes::is_call;
use super::sheet::Sheet;
use crate::format::text::delimited::split_at;
use crate::format::text::lines::{lines, quote};
use crate::format::{ReadError, Result, Stream};

/// From CHROM to FORMAT.
const FIXED_COLUMNS: usize = 9;

pub fn has_mark(head: &str) -> bool {
    lines(head, b"").next().is_some_and(|line| line.text.starts_with("##fileformat=VCF"))
        || lines(head, b"").find(|line| !line.text.starts_with("##")).is_some_and(|line| is_header(line.text))
}

fn is_header(line: &str) -> bool {
    line.split_ascii_whitespace().take(5).eq(["#CHROM", "POS", "ID", "REF", "ALT"])
}

pub fn read(stream: &mut Stream) -> Result<Frame> {
    let samples = read_samples(stream)?;
    let mut sheet = Sheet::new();
    let mut markers = Vec::new();
    let mut has_calls = false;
    while let Some((line, text)) = stream.next_line()? {
        let refuse = |cause: String| Err(ReadError::At(line, cause));
        let mut cells = split_at(text.trim_ascii_end(), b'\t');
        let fixed: Vec<&str> = cells.by_ref().take(FIXED_COLUMNS).collect();
        if text.starts_with('#') {
            return refuse("a header among the records: join VCF files with `bcftools concat`".into());
        }
        let field = fixed.get(FIXED_COLUMNS - 1).and_then(|format| format.split(':').position(|key| key == "GT"));
        let known_words = sheet.spellings.len();
        // Trailing fields may be left out.
        sheet.push(line, cells.map(|cell| field.and_then(|at| split_at(cell, b':').nth(at)).unwrap_or(".")), |call| {
            call
        });
        let (found, expected) = (fixed.len() + sheet.rows[markers.len()].len(), FIXED_COLUMNS + samples.len());
        if found != expected {
            return refuse(format!("the record has {found} columns between tabs, but the header has {expected}"));
        } else if let Some(word) = sheet.spellings[known_words..].iter().find(|word| !is_call(word)) {
            return refuse(format!("expected a genotype such as `0/1`, found {}", quote(word)));
        }
        has_calls |= field.is_some();
        markers.push(if matches!(fixed[2], "." | "") { format!("{}:{}", fixed[0], fixed[1]) } else { fixed[2].into() });
    }
    if !has_calls {
        return Err(ReadError::Whole("the VCF file has no record with a GT field".into()));
    }
    let (rows, columns) = (Axis::named(0..markers.len(), markers), Axis::named(0..samples.len(), samples));
    Ok(Frame {
        rows_are_tests: true,
        named_by: Some("#CHROM line".into()),
        ..Frame::new(sheet, rows, columns, Dialect::Calls)
    })
}

fn read_samples(stream: &mut Stream) -> Result<Vec<String>> {
    while let Some((line, text)) = stream.next_line()? {
        if text.starts_with("##") {
            continue;
        }
        let samples: Vec<String> = text.trim_ascii_end().split('\t').skip(FIXED_COLUMNS).map(String::from).collect();
        let cause = match is_header(text) {
            true if !samples.is_empty() => return Ok(samples),
            true if text.contains('\t') => "the VCF file has no samples, and so no genotypes".into(),
            true => "the columns of a VCF file must stand between tabs".into(),
            false => format!("expected the `#CHROM` line of a VCF file, found {}", quote(text)),
        };
        return Err(ReadError::At(line, cause));
    }
    Err(ReadError::Whole("the VCF file ends before its `#CHROM` line".into()))
}
