//! From bytes as people save them to UTF-8 text with `\n` line ends.

use crate::format::{ReadError, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;

/// Compressed input may grow to this many bytes, or by [`MAX_RATIO`] if that is more.
const ALWAYS_UNPACKED: u64 = 128 << 20;
/// Real instances shrink far less than this, and bombs far more.
const MAX_RATIO: u64 = 200;
/// Twice what `xz -9` needs to unpack.
const XZ_MEMORY: u64 = 130 << 20;

pub fn decode(bytes: Vec<u8>) -> Result<String> {
    let mut text = to_text(unpack(bytes)?)?;
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        // Byte-order marks also turn up mid-stream when files are concatenated.
        text = text.replace('\u{feff}', "").replace('\u{a0}', " ");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    match text.find('\0') {
        Some(at) => Err(ReadError::At(1 + text[..at].matches('\n').count(), "a NUL byte: this is not text".into())),
        None => Ok(text),
    }
}

fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let damaged = |kind: &str, error: &dyn std::fmt::Display| ReadError::Whole(format!("damaged {kind} data: {error}"));
    let (kind, decoder): (_, Box<dyn Read>) = match bytes[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(&bytes[..]))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            let stream = liblzma::stream::Stream::new_stream_decoder(XZ_MEMORY, liblzma::stream::CONCATENATED);
            let stream = stream.map_err(|error| damaged("xz", &error))?;
            ("xz", Box::new(liblzma::bufread::XzDecoder::new_stream(&bytes[..], stream)))
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(ReadError::Whole("this is a zip archive or a workbook: unpack it, or save it as CSV".into()));
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [b'B', b'Z', b'h', _, 0x31, 0x41, ..] => {
            return Err(ReadError::Whole("only gzip and xz are unpacked: unpack this file first".into()));
        }
        _ => return Ok(bytes),
    };
    let limit = ALWAYS_UNPACKED.max(MAX_RATIO * bytes.len() as u64);
    let mut unpacked = Vec::new();
    decoder.take(limit).read_to_end(&mut unpacked).map_err(|error| damaged(kind, &error))?;
    if unpacked.len() as u64 == limit {
        let cause = format!("the {kind} data unpacks to over {} MB; if that is meant, unpack it first", limit >> 20);
        return Err(ReadError::Whole(cause));
    }
    Ok(unpacked)
}

fn to_text(bytes: Vec<u8>) -> Result<String> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or_else(|| unmarked_utf16(&bytes)).filter(|&encoding| encoding != UTF_8) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        return text.map(String::from).ok_or_else(|| ReadError::Whole("damaged UTF-16 text".into()));
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        // Every byte has its own character here, so a wrong guess can misspell a name but never merge two.
        log::warn!("the input is not UTF-8, so it is read as Windows-1252; names may be spelled wrongly");
        let bytes = error.as_bytes();
        WINDOWS_1252.decode_without_bom_handling(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)).0.into()
    }))
}

/// UTF-16 text that is mostly ASCII has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(256)].chunks_exact(2);
    let mostly_zero =
        |at: usize| 2 * units.clone().filter(|unit| unit[at] == 0 && unit[1 - at] != 0).count() > units.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(at, _)| mostly_zero(at)).map(|(_, encoding)| encoding)
}
