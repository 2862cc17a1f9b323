//! When two cells or names say the same thing.

use super::lines::quote;
use crate::format::{ReadError, Result};
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// One spelling for all ways to write a decimal number, or `None` if the word is not one.
///
/// It works on the digits, since a float would merge long identifiers.
pub fn number(word: &str) -> Option<String> {
    let unsigned = word.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(word);
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, i64::from(exponent.parse::<i16>().ok()?)),
        None => (unsigned, 0),
    };
    // `1,000` may be one or a thousand, so it stays a word.
    let decimal_comma = || mantissa.split_once(',').filter(|(whole, fraction)| fraction.len() != 3 || *whole == "0");
    let (whole, fraction) = mantissa.split_once('.').or_else(decimal_comma).unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    if !super::lines::is_integer(&digits) {
        return None;
    }
    let significant = digits.trim_end_matches('0');
    let exponent = exponent + whole.len() as i64 - significant.len() as i64;
    let sign = if word.starts_with(['-', '\u{2212}']) { "-" } else { "" };
    Some(match significant.trim_start_matches('0') {
        "" => "0".into(),
        significant => format!("{sign}{significant}e{exponent}"),
    })
}

/// The same for cells that differ only in letter case or in how a number is written.
pub fn folded(cell: &str) -> String {
    number(cell).unwrap_or_else(|| cell.to_lowercase())
}

/// The same for composed and decomposed accents.
pub fn composed(word: &str) -> Cow<'_, str> {
    if is_nfc(word) { Cow::Borrowed(word) } else { Cow::Owned(word.nfc().collect()) }
}

/// Lower case, with nothing but letters and digits: how titles are compared with the usual ones.
pub fn plain(title: &str) -> String {
    title.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The known name that a mistyped one is most likely to stand for.
pub fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    /// Longer names are compared by their starts, to keep the time linear.
    const COMPARED: usize = 60;
    let start = |name: &str| name.to_lowercase().chars().take(COMPARED).collect::<String>();
    let word = start(word);
    names.filter(|name| !name.is_empty()).min_by_key(|name| strsim::osa_distance(&word, &start(name)))
}

/// "; the nearest is `name`", or nothing if there are no names.
pub fn suggestion<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> String {
    nearest(word, names).map_or(String::new(), |name| format!("; the nearest is {}", quote(name)))
}

/// The entries of a list that the user gave with commas. A name may hold commas, so the whole is tried first.
pub fn entries(list: &str, is_name: impl Fn(&str) -> bool) -> Vec<&str> {
    if is_name(list) { vec![list] } else { list.split(',').map(str::trim).filter(|word| !word.is_empty()).collect() }
}

/// The place from 0 of the column that has this title, or else this number from 1.
pub fn column(flag: &str, wanted: &str, titles: &[&str], width: usize) -> Result<usize> {
    let matching: Vec<usize> = (0..titles.len()).filter(|&at| composed(titles[at]) == composed(wanted)).collect();
    let cause = match (&matching[..], wanted.parse::<usize>()) {
        (&[only], _) => return Ok(only),
        (_, Ok(number)) if (1..=width).contains(&number) => return Ok(number - 1),
        ([], Ok(_)) => format!("there is no column {wanted}: numbers run from 1 to {width}"),
        ([], Err(_)) => format!("there is no column {}{}", quote(wanted), suggestion(wanted, titles.iter().copied())),
        _ => format!("several columns are called {}: give a number", quote(wanted)),
    };
    Err(ReadError::Whole(format!("{flag}: {cause}")))
}
