//! When two cells say the same thing.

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
