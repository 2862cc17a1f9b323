//! Numbered lines and the numbers on them.

use crate::format::{ReadError, Result};

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    /// Trimmed, never empty.
    pub text: &'a str,
}

/// The lines that are not blank and do not start with one of the `comment` marks.
pub fn lines<'a>(text: &'a str, comment: &'a [u8]) -> impl Iterator<Item = Line<'a>> + Clone {
    let all = text.split('\n').zip(1..).map(|(text, number)| Line { number, text: text.trim_ascii() });
    all.filter(|line| line.text.as_bytes().first().is_some_and(|first| !comment.contains(first)))
}

/// A piece of the input, made short and safe enough for a one-line message.
pub fn quote(word: &str) -> String {
    let shown: String = word.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if word.chars().nth(40).is_some() { "…" } else { "" })
}

pub fn is_integer(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Line<'a> {
    pub fn words(self) -> std::str::SplitAsciiWhitespace<'a> {
        self.text.split_ascii_whitespace()
    }

    pub fn starts_with(self, word: &str) -> bool {
        self.text
            .strip_prefix(word)
            .is_some_and(|rest| rest.bytes().next().is_none_or(|next| next.is_ascii_whitespace()))
    }

    pub fn error(self, cause: impl Into<String>) -> ReadError {
        ReadError::At(self.number, cause.into())
    }

    /// Too large a number comes back as `usize::MAX`, which every range refuses.
    fn integer(self, word: &str, what: &str) -> Result<usize> {
        if !is_integer(word) {
            return Err(self.error(format!("expected a whole number for the {what}, found {}", quote(word))));
        }
        Ok(word.parse().unwrap_or(usize::MAX))
    }

    /// A size from a header.
    pub fn count(self, word: &str, what: &str, limit: usize) -> Result<usize> {
        let count = self.integer(word, what)?;
        if count > limit {
            return Err(self.error(format!("the {what} {} passes the limit of {limit}", quote(word))));
        }
        Ok(count)
    }

    /// A number from 1 to `count`, as an index from 0.
    pub fn index(self, word: &str, what: &str, count: usize) -> Result<u32> {
        match self.integer(word, what)? {
            number if (1..=count).contains(&number) => Ok(number as u32 - 1),
            _ => Err(self.error(format!("{what} {} is out of range: numbers run from 1 to {count}", quote(word)))),
        }
    }

    /// Exactly two such numbers.
    pub fn pair(self, mut words: impl Iterator<Item = &'a str>, what: &str, count: usize) -> Result<(u32, u32)> {
        match (words.next(), words.next(), words.next()) {
            (Some(a), Some(b), None) => Ok((self.index(a, what, count)?, self.index(b, what, count)?)),
            _ => Err(self.error(format!("expected two {what} numbers, found {}", quote(self.text)))),
        }
    }
}

/// Feeds `body` to `read`, and insists that it has as many lines as `header` promised.
pub fn read_counted<'a>(
    header: Line,
    promised: usize,
    what: &str,
    body: impl Iterator<Item = Line<'a>>,
    mut read: impl FnMut(Line<'a>) -> Result<()>,
) -> Result<()> {
    let mut found = 0;
    for line in body {
        read(line)?;
        found += 1;
        if found > promised {
            return Err(line.error(format!("more {what} than the {promised} that the header promises")));
        }
    }
    if found < promised {
        return Err(
            header.error(format!("the header promises {promised} {what}, but {found} follow: is the file cut short?"))
        );
    }
    Ok(())
}

/// Writes indices as 1-based numbers on one line, after `prefix`.
pub fn write_numbers(out: &mut dyn std::io::Write, prefix: &str, indices: &[u32]) -> std::io::Result<()> {
    out.write_all(prefix.as_bytes())?;
    for (at, index) in indices.iter().enumerate() {
        write!(out, "{}{}", if at == 0 && prefix.is_empty() { "" } else { " " }, index + 1)?;
    }
    writeln!(out)
}
