//! Aligned sequences: the sites are the tests.

use super::frame::{Axis, Dialect, Frame};
use super::sheet::Sheet;
use crate::format::text::lines::{lines, quote};
use crate::format::{Account, ReadError, Result, Stream};

/// Amino acids that are no IUPAC code for bases.
const OF_PROTEINS: &[u8] = b"EFILPQ";

pub fn has_mark(head: &str) -> bool {
    let mut lines = lines(head, b";");
    lines.next().is_some_and(|line| line.text.starts_with('>'))
        && lines.next().is_some_and(|line| line.text.bytes().all(|byte| is_residue(byte) || byte == b' '))
}

fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || b"-.?*~".contains(&byte)
}

struct Record {
    line: usize,
    name: String,
    residues: String,
}

#[derive(Default)]
struct Census {
    letters: usize,
    of_proteins: usize,
    has_dots: bool,
}

pub fn read(stream: &mut Stream, account: &mut Account) -> Result<Frame> {
    let mut sheet = Sheet::new();
    let mut names = Vec::new();
    let mut census = Census::default();
    let mut open: Option<Record> = None;
    while let Some((line, text)) = stream.next_line()? {
        let text = text.trim_ascii();
        if let Some(title) = text.strip_prefix('>') {
            let name = title.split_whitespace().next().unwrap_or_default().into();
            if let Some(record) = open.replace(Record { line, name, residues: String::new() }) {
                names.push(add(record, &mut sheet, &mut census)?);
            }
        } else if !text.starts_with(';') {
            let Some(record) = &mut open else { return Err(ReadError::At(line, "expected `>` and a name".into())) };
            if let Some(other) = text.chars().find(|&c| c != ' ' && !(c.is_ascii() && is_residue(c as u8))) {
                return Err(ReadError::At(line, format!("a sequence cannot hold {}", quote(&other.to_string()))));
            }
            record.residues.extend(text.split(' '));
        }
    }
    let last = open.ok_or_else(|| ReadError::Whole("the input holds no sequence".into()))?;
    names.push(add(last, &mut sheet, &mut census)?);
    let is_protein = 50 * census.of_proteins > census.letters;
    account.assume(if is_protein { "the letters are amino acids" } else { "the letters are bases" });
    if census.has_dots {
        account.assume("a dot is a gap, not a match with the first sequence");
    }
    let sites = Axis { places: (0..sheet.rows[0].len()).collect(), names: None };
    let dialect = if is_protein { Dialect::AminoAcids } else { Dialect::Nucleotides };
    Ok(Frame {
        named_by: Some("> lines".into()),
        ..Frame::new(sheet, Axis::named(0..names.len(), names), sites, dialect)
    })
}

/// Returns the name.
fn add(Record { line, name, residues }: Record, sheet: &mut Sheet, census: &mut Census) -> Result<String> {
    let sites = sheet.rows.first().map_or(residues.len(), |first| first.len());
    if residues.len() != sites || sites == 0 {
        let cause = format!("{} has {} sites, and the first sequence {sites}", quote(&name), residues.len());
        return Err(ReadError::At(line, format!("this FASTA file is no alignment: {cause}")));
    }
    census.letters += residues.bytes().filter(u8::is_ascii_alphabetic).count();
    census.of_proteins += residues.bytes().filter(|byte| OF_PROTEINS.contains(&byte.to_ascii_uppercase())).count();
    census.has_dots |= residues.contains('.');
    sheet.push(line, (0..sites).map(|site| &residues[site..=site]), |residue| residue);
    Ok(name)
}
