//! The inner loop of dominance pruning: find a word that is a subset of a given one.

use crate::model::Bits;

/// Returns the index of the first of the words that is a subset of the second argument.
type Scan = fn(&[u64], u64) -> Option<usize>;

/// Up to this many words, a call to the vector code costs more than it saves.
const SHORT_SCAN: usize = 8;

/// A list of bitsets, with each folded into one word so that one scan serves every length.
pub struct Subsets<const W: usize> {
    folded: Vec<u64>,
    whole: Vec<Bits<W>>,
    scan: Scan,
    work: usize,
}

impl<const W: usize> Subsets<W> {
    pub fn new() -> Self {
        let scan = *available().last().expect("the portable scan runs anywhere");
        Subsets { folded: Vec::new(), whole: Vec::new(), scan, work: 0 }
    }

    pub fn clear(&mut self) {
        self.folded.clear();
        self.whole.clear();
    }

    #[inline]
    pub fn push(&mut self, bits: Bits<W>) {
        self.folded.push(bits.folded());
        if W > 1 {
            self.whole.push(bits);
        }
    }

    /// The place of the first set that is a subset of `bits`.
    #[inline]
    pub fn first_subset_of(&mut self, bits: Bits<W>) -> Option<usize> {
        self.work += self.folded.len() / 10;
        let mut from = 0;
        loop {
            let rest = &self.folded[from..];
            let scanned =
                if rest.len() <= SHORT_SCAN { portable(rest, bits.folded()) } else { (self.scan)(rest, bits.folded()) };
            let hit = from + scanned?;
            if W == 1 || self.whole[hit].is_subset(bits) {
                return Some(hit);
            }
            from = hit + 1;
            self.work += 10;
        }
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}

/// The scans that this processor can run, the fastest last.
fn available() -> Vec<Scan> {
    let mut scans: Vec<Scan> = vec![portable];
    #[cfg(target_arch = "x86_64")]
    {
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the feature was just detected.
            scans.push(|words, superset| unsafe { x86::avx2(words, superset) });
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the feature was just detected.
            scans.push(|words, superset| unsafe { x86::avx512(words, superset) });
        }
    }
    scans
}

#[inline]
fn portable(words: &[u64], superset: u64) -> Option<usize> {
    words.iter().position(|word| word & !superset == 0)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx2")]
    pub fn avx2(words: &[u64], superset: u64) -> Option<usize> {
        let outside = _mm256_set1_epi64x(!superset as i64);
        let (chunks, rest) = words.as_chunks::<4>();
        for (at, chunk) in chunks.iter().enumerate() {
            // SAFETY: the chunk holds the four words that are read.
            let extra = _mm256_and_si256(unsafe { _mm256_loadu_si256(chunk.as_ptr().cast()) }, outside);
            let hits = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(extra, _mm256_setzero_si256())));
            if hits != 0 {
                return Some(4 * at + hits.trailing_zeros() as usize);
            }
        }
        super::portable(rest, superset).map(|at| 4 * chunks.len() + at)
    }

    #[target_feature(enable = "avx512f")]
    pub fn avx512(words: &[u64], superset: u64) -> Option<usize> {
        let outside = _mm512_set1_epi64(!superset as i64);
        for (at, chunk) in words.chunks(8).enumerate() {
            let present = u8::MAX >> (8 - chunk.len());
            // SAFETY: the mask reads only the words that the chunk holds.
            let loaded = unsafe { _mm512_maskz_loadu_epi64(present, chunk.as_ptr().cast()) };
            let hits = _mm512_mask_testn_epi64_mask(present, loaded, outside);
            if hits != 0 {
                return Some(8 * at + hits.trailing_zeros() as usize);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_scan_finds_the_first_subset() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5_000 {
            let superset = rng.u64(..);
            let mut words: Vec<u64> =
                (0..rng.usize(..40)).map(|_| rng.u64(..) | !superset & 1 << (!superset).trailing_zeros()).collect();
            let planted: Vec<usize> = (0..words.len()).filter(|_| rng.u8(..16) == 0).collect();
            for &at in &planted {
                words[at] &= superset;
            }
            for scan in available() {
                assert_eq!(scan(&words, superset), planted.first().copied());
            }
        }
    }
}
