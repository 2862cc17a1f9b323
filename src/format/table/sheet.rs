//! The cells of a file as numbered words, at about a byte each.

use crate::model::hash::Map;

/// A distinct spelling, counted from 0.
pub type Word = u32;

/// The word of the empty cell.
pub const EMPTY: Word = 0;

/// The code of a cell whose word has no code of its own.
const RARE: u8 = u8::MAX;
/// A word gets a code when it has been used so often, so that titles and names do not take them all.
const USES_FOR_CODE: u8 = 16;
const RECENT_BITS: u32 = 15;

pub struct Row {
    pub line: usize,
    /// The cells that are not empty, and the cells up to the last of those.
    pub filled: usize,
    pub reach: usize,
    codes: Box<[u8]>,
    rare: Box<[Word]>,
}

impl Row {
    pub fn len(&self) -> usize {
        self.codes.len()
    }
}

#[derive(Clone, Copy)]
struct Usage {
    uses: u8,
    code: u8,
}

pub struct Sheet {
    pub rows: Vec<Row>,
    pub spellings: Vec<String>,
    numbers: Map<String, Word>,
    /// For each word.
    usage: Vec<Usage>,
    /// For each code.
    words: [Word; 256],
    code_count: u8,
    /// Short cells with their words and their final codes, by a hash: most cells are found here.
    recent: Vec<(u64, Word, u8)>,
}

/// The bytes of a short cell and its length, as a number that is never zero.
#[inline]
fn short_key(cell: &str) -> Option<u64> {
    // Loads that overlap spare a loop whose end could not be predicted.
    let (bytes, len) = (cell.as_bytes(), cell.len());
    let byte_at = |at: usize| u64::from(bytes[at]) << (8 * at);
    let four_at = |at: usize| u64::from(u32::from_le_bytes(bytes[at..at + 4].try_into().expect("four"))) << (8 * at);
    let packed = match len {
        0 => 0,
        1..4 => byte_at(0) | byte_at(len / 2) | byte_at(len - 1),
        4..8 => four_at(0) | four_at(len - 4),
        _ => return None,
    };
    Some(packed | 1 << (8 * len))
}

impl Sheet {
    pub fn new() -> Sheet {
        Sheet {
            rows: Vec::new(),
            spellings: vec![String::new()],
            numbers: Map::from_iter([(String::new(), EMPTY)]),
            usage: vec![Usage { uses: 0, code: 0 }],
            words: [EMPTY; 256],
            code_count: 1,
            recent: vec![(0, EMPTY, 0); 1 << RECENT_BITS],
        }
    }

    /// Adds a row, in which `clean` gives each cell's word. It must be the same function for all rows.
    pub fn push<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>, clean: impl Fn(&'a str) -> &'a str) {
        let mut codes = Vec::with_capacity(self.rows.last().map_or(0, Row::len));
        let mut rare = Vec::with_capacity(self.rows.last().map_or(0, |row| row.rare.len()));
        for cell in cells {
            let key = short_key(cell).unwrap_or(0);
            let slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - RECENT_BITS)) as usize;
            let (recent_key, mut word, mut code) = self.recent[slot];
            if recent_key != key || key == 0 {
                word = self.word_of(clean(cell));
                code = self.code_of(word);
                if key != 0 && (code != RARE || self.code_count == RARE) {
                    self.recent[slot] = (key, word, code);
                }
            }
            if code == RARE {
                rare.push(word);
            }
            codes.push(code);
        }
        self.add_row(line, codes, rare);
    }

    pub fn push_words(&mut self, line: usize, words: impl Iterator<Item = Word>) {
        let mut rare = Vec::new();
        let code = |word| {
            let code = self.code_of(word);
            rare.extend((code == RARE).then_some(word));
            code
        };
        let codes = words.map(code).collect();
        self.add_row(line, codes, rare);
    }

    fn add_row(&mut self, line: usize, codes: Vec<u8>, rare: Vec<Word>) {
        let filled = codes.iter().filter(|&&code| code != 0).count();
        let reach = codes.iter().rposition(|&code| code != 0).map_or(0, |last| last + 1);
        self.rows.push(Row { line, filled, reach, codes: codes.into(), rare: rare.into() });
    }

    pub fn word_of(&mut self, spelling: &str) -> Word {
        self.numbers.get(spelling).copied().unwrap_or_else(|| {
            let word = self.spellings.len() as Word;
            self.numbers.insert(spelling.into(), word);
            self.spellings.push(spelling.into());
            self.usage.push(Usage { uses: 0, code: RARE });
            word
        })
    }

    fn code_of(&mut self, word: Word) -> u8 {
        let usage = &mut self.usage[word as usize];
        usage.uses = usage.uses.saturating_add(1);
        if usage.code == RARE && usage.uses == USES_FOR_CODE && self.code_count < RARE {
            usage.code = self.code_count;
            self.words[usize::from(usage.code)] = word;
            self.code_count += 1;
        }
        usage.code
    }

    /// Frees what only adding rows needs.
    pub fn close(&mut self) {
        self.numbers = Map::default();
    }

    /// Replaces `words` by those of a row.
    pub fn unpack(&self, row: usize, words: &mut Vec<Word>) {
        let Row { codes, rare, .. } = &self.rows[row];
        let mut rare = rare.iter().copied();
        words.clear();
        words.extend(codes.iter().map(|&code| match code {
            RARE => rare.next().expect("each rare cell has a word"),
            _ => self.words[usize::from(code)],
        }));
    }

    /// Empty beyond the end of the row. It takes time that grows with the column.
    pub fn word(&self, row: usize, column: usize) -> Word {
        let Row { codes, rare, .. } = &self.rows[row];
        match codes.get(column) {
            None => EMPTY,
            Some(&RARE) => rare[codes[..column].iter().filter(|&&code| code == RARE).count()],
            Some(&code) => self.words[usize::from(code)],
        }
    }

    pub fn spelling(&self, word: Word) -> &str {
        &self.spellings[word as usize]
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.spelling(self.word(row, column))
    }

    pub fn cells(&self, row: usize) -> Vec<&str> {
        let mut words = Vec::new();
        self.unpack(row, &mut words);
        words.into_iter().map(|word| self.spelling(word)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_key_holds_every_byte_and_the_length() {
        for len in 0..8 {
            let cell = &"abcdefg"[..len];
            let expected = cell.bytes().rev().fold(1, |key, byte| key << 8 | u64::from(byte));
            assert_eq!(short_key(cell), Some(expected));
        }
        assert_eq!(short_key("abcdefgh"), None);
    }
}
