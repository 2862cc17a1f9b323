//! Which words of one test are the same value.

use super::frame::Dialect;
use super::genotypes::{self, Genotype};
use super::sheet::Word;
use crate::format::text::lines::quote;
use crate::format::text::spelling::{composed, folded, number};
use crate::format::{Account, ReadOptions};
use crate::model::Lists;
use crate::model::hash::{Map, number_of};

/// What a word may stand for. Equal numbers are equal values.
#[derive(Clone, Copy)]
struct Meaning {
    plain: u32,
    genotype: Option<u32>,
    is_doubtful_genotype: bool,
}

struct Meanings<'a> {
    spellings: &'a [String],
    dialect: Dialect,
    options: &'a ReadOptions,
    known: Vec<Option<Meaning>>,
    keys: Map<String, u32>,
}

impl Meanings<'_> {
    fn of(&mut self, word: Word) -> Meaning {
        *self.known[word as usize].get_or_insert_with(|| {
            let spelling = &self.spellings[word as usize];
            let is_plain = self.options.exact_cells || self.options.as_first_release;
            let plain = match self.dialect {
                _ if self.options.exact_cells => spelling.clone(),
                _ if self.options.as_first_release => folded(spelling),
                Dialect::Free => folded(&composed(spelling)),
                Dialect::Declared | Dialect::Dosages => number(spelling).unwrap_or_else(|| composed(spelling).into()),
                Dialect::Calls => genotypes::of_call(spelling),
                Dialect::BasePairs => genotypes::of_base_pair(spelling),
                Dialect::Nucleotides => spelling.to_ascii_uppercase().replace('U', "T"),
                Dialect::AminoAcids => spelling.to_ascii_uppercase(),
            };
            let genotype = (self.dialect == Dialect::Free && !is_plain).then(|| genotypes::of_cell(spelling)).flatten();
            Meaning {
                plain: number_of(&mut self.keys, plain),
                is_doubtful_genotype: genotype.as_ref().is_some_and(|genotype| genotype.is_doubtful),
                // No plain key holds a NUL.
                genotype: genotype.map(|Genotype { key, .. }| number_of(&mut self.keys, format!("\0{key}"))),
            }
        })
    }
}

/// Two words of a test that are one value.
struct Merge {
    test: u32,
    words: [Word; 2],
}

/// The first merge of each kind.
#[derive(Default)]
struct Merges {
    any: bool,
    by_spelling: Option<Merge>,
    of_genotypes: Option<Merge>,
    of_doubtful_genotypes: Option<Merge>,
}

/// For each test's words, the first of them with the same value; `None` if that is each word itself.
pub fn merged(
    words: &Lists,
    spellings: &[String],
    dialect: Dialect,
    options: &ReadOptions,
    test_name: impl Fn(u32) -> String,
    account: &mut Account,
) -> Option<Lists> {
    let mut meanings =
        Meanings { spellings, dialect, options, known: vec![None; spellings.len()], keys: Map::default() };
    let mut merges = Merges::default();
    let mut firsts = Lists::default();
    // For each key, the last test that had it, and its first word there.
    let mut holders: Vec<Option<(u32, Word)>> = Vec::new();
    for (test, words) in (0..).zip(words.iter()) {
        let genotypes = words.iter().filter(|&&word| meanings.of(word).genotype.is_some()).count();
        let has_genotypes = 2 * genotypes > words.len();
        holders.resize(meanings.keys.len(), None);
        firsts.push(words.iter().map(|&word| {
            let meaning = meanings.of(word);
            let holder = &mut holders[meaning.genotype.filter(|_| has_genotypes).unwrap_or(meaning.plain) as usize];
            let Some((_, first)) = holder.filter(|&(holding, _)| holding == test) else {
                *holder = Some((test, word));
                return word;
            };
            merges.any = true;
            let spelled = |word: Word| composed(&spellings[word as usize]);
            let kind = match meanings.of(first).plain == meaning.plain {
                true if spelled(first) == spelled(word) => return first,
                true => &mut merges.by_spelling,
                false if meaning.is_doubtful_genotype => &mut merges.of_doubtful_genotypes,
                false => &mut merges.of_genotypes,
            };
            kind.get_or_insert(Merge { test, words: [first, word] });
            first
        }));
    }
    if dialect == Dialect::Free {
        let describe = |Merge { test, words }: Merge| {
            let [a, b] = words.map(|word| quote(&spellings[word as usize]));
            format!("{a} and {b} count as one value in {}, as do all such pairs", quote(&test_name(test)))
        };
        // Where calls such as 0/1 are turned round, 1/2 is surely a call too.
        let doubtful = merges.of_doubtful_genotypes.filter(|_| merges.of_genotypes.is_none());
        for merge in merges.by_spelling.into_iter().chain(doubtful) {
            account.warn(format!("{}; --exact-cells keeps them apart", describe(merge)));
        }
        if let Some(merge) = merges.of_genotypes {
            account.assume(describe(merge));
        }
    }
    merges.any.then_some(firsts)
}
