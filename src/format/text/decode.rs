//! From bytes as people save them to UTF-8 text with `\n` line ends.

use crate::format::{ReadError, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const NO_TEXT: [(u8, &str); 2] =
    [(0, "a NUL byte: this is not text"), (0x1b, "an escape code, as terminals use for colours: save the plain text")];

pub struct Decoded {
    pub text: String,
    /// It was not UTF-8.
    pub is_guessed: bool,
}

/// Decodes whole lines that follow `lines_before` others.
pub fn decode(bytes: Vec<u8>, lines_before: usize) -> Result<Decoded> {
    let mut is_guessed = false;
    let mut text = String::from_utf8(bytes).unwrap_or_else(|error| {
        // Every byte has its own character here, so a wrong guess can misspell a name but never merge two.
        is_guessed = true;
        let bytes = error.as_bytes();
        WINDOWS_1252.decode_without_bom_handling(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)).0.into()
    });
    // Most text needs nothing of what follows, which one pass without branches shows.
    let is_usual = |byte: u8| matches!(byte, b'\t' | b'\n' | b' '..=b'~') & (byte != b'`');
    if text.bytes().fold(true, |all, byte| all & is_usual(byte)) {
        return Ok(Decoded { text, is_guessed });
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        // Byte-order marks also turn up mid-stream when files are concatenated.
        text = text.replace('\u{feff}', "").replace('\u{a0}', " ");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains("```") {
        // Text that is pasted from Markdown brings its fences along.
        let is_fence = |line: &str| line.starts_with("```") && line.len() < 16;
        text = text.split('\n').map(|line| if is_fence(line) { "" } else { line }).collect::<Vec<_>>().join("\n");
    }
    drop_padding(&mut text);
    for (byte, cause) in NO_TEXT {
        if let Some(at) = text.find(char::from(byte)) {
            return Err(ReadError::At(lines_before + 1 + text[..at].matches('\n').count(), cause.into()));
        }
    }
    Ok(Decoded { text, is_guessed })
}

/// EPANET stops reading at `[END]`, and some of its editors fill the file with NUL bytes from there.
fn drop_padding(text: &mut String) {
    if let Some(at) = text.find('\0').filter(|&at| text[..at].to_ascii_uppercase().contains("[END")) {
        text.truncate(at);
    }
}

/// Whether [`decode`] refuses the byte.
pub fn is_refused(byte: u8) -> bool {
    NO_TEXT.iter().any(|&(refused, _)| refused == byte)
}

/// Which UTF-16 a text that starts so is in, if any. Text that is mostly ASCII has a zero in every other byte.
pub fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(start) {
        return (marked != UTF_8).then_some(marked);
    }
    let units = start[..start.len().min(256)].chunks_exact(2);
    let mostly_zero =
        |at: usize| 2 * units.clone().filter(|unit| unit[at] == 0 && unit[1 - at] != 0).count() > units.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(at, _)| mostly_zero(at)).map(|(_, encoding)| encoding)
}

pub fn from_utf16(bytes: &[u8], encoding: &'static Encoding) -> Result<Vec<u8>> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(|text| text.into_owned().into_bytes()).ok_or_else(|| ReadError::Whole("damaged UTF-16 text".into()))
}
