//! The rules of the dynamic program. Below, σ(w) is the class of `w` and the part of `Y` that sees it.
//!
//! | node | rule |
//! |---|---|
//! | introduce x, chosen | clear `clash` on N(x); clear each `tie` of which x sees exactly one end |
//! | introduce x, unchosen | set `bare(x)`; set `clash(x)` if `taken(σ(x))` |
//! | forget x, chosen | pay 1; clear `bare` on N(x) |
//! | forget x, unchosen | reject if `clash(x)`; turn each `tie(x,w)` into `clash(w)`; if `bare(x)`, set `taken(σ(x))` |
//! | join, equal Y | reject if both took one set; `bare`, `tie` by AND; `taken` by OR; `clash` with the other's `bare` |
//!
//! Two of the paper's updates need no code. Ties of a new item are implied by its `bare` bit, and no outside trace
//! holds a vertex that is forgotten. Each rule is stated once for a node, with a [`When`] that says for which `Y` it
//! holds, and then cut down for each `Y` to a few mask operations.

use super::bag::{BagItem, Trace};
use super::frame::{Frame, bare, clash};
use super::plan::Outside;
use crate::dp::Slots;
use crate::model::Bits;

/// Holds for the `Y` that avoid `none_of` and, unless it is empty, meet `one_of`.
#[derive(Clone, Copy)]
struct When {
    none_of: Slots,
    one_of: Slots,
}

impl When {
    const ALWAYS: When = When { none_of: 0, one_of: 0 };

    fn any_chosen(slots: Slots) -> When {
        When { none_of: 0, one_of: slots }
    }

    fn none_chosen(slots: Slots) -> When {
        When { none_of: slots, one_of: 0 }
    }

    /// Two traces of one class have the same σ.
    fn same(a: Trace, b: Trace) -> When {
        When { none_of: a.sensors ^ b.sensors, one_of: 0 }
    }

    /// The same, and that σ is not the one taken for ever. The traces must be able to match.
    fn same_and_seen(a: Trace, b: Trace) -> When {
        When { one_of: if a.must_be_seen { a.sensors & b.sensors } else { 0 }, ..When::same(a, b) }
    }

    /// Two bag items are unchosen and have the same σ.
    fn alike(a: &BagItem, b: &BagItem) -> When {
        When::same(a.trace, b.trace).unchosen(a).unchosen(b)
    }

    fn unchosen(self, item: &BagItem) -> When {
        When { none_of: self.none_of | 1 << item.slot, ..self }
    }

    /// A slot takes two bits of a state, so short states need only the low half of the masks.
    #[inline]
    fn holds<const W: usize>(self, chosen: Slots) -> bool {
        let low = |slots: Slots| if W <= 2 { Slots::from(slots as u64) } else { slots };
        (low(chosen & self.none_of) == 0) & ((low(self.one_of) == 0) | (low(chosen & self.one_of) != 0))
    }
}

/// A map from the bits of one frame to those of another.
pub struct Rules<const W: usize> {
    /// An old state with one of these bits has no successor.
    pub reject: Bits<W>,
    /// The bits that stay in place, unless a rule clears them.
    keep: Bits<W>,
    clear: Vec<(When, Bits<W>)>,
    set: Vec<(When, Bits<W>)>,
    /// If the old state has all of the first, the new one gets the second.
    imply: Vec<(When, Bits<W>, Bits<W>)>,
}

/// [`Rules`] for one `Y`.
pub struct Rewrite<const W: usize> {
    keep: Bits<W>,
    set: Bits<W>,
    imply: Vec<(Bits<W>, Bits<W>)>,
}

#[inline]
fn union_for<const W: usize>(rules: &[(When, Bits<W>)], chosen: Slots) -> Bits<W> {
    rules.iter().fold(Bits::EMPTY, |all, &(when, bits)| all | if when.holds::<W>(chosen) { bits } else { Bits::EMPTY })
}

impl<const W: usize> Rewrite<W> {
    pub fn new() -> Self {
        Rewrite { keep: Bits::EMPTY, set: Bits::EMPTY, imply: Vec::new() }
    }

    #[inline]
    pub fn load(&mut self, rules: &Rules<W>, chosen: Slots) {
        self.keep = rules.keep & !union_for(&rules.clear, chosen);
        self.set = union_for(&rules.set, chosen);
        self.imply.clear();
        self.imply
            .extend(rules.imply.iter().filter(|(when, ..)| when.holds::<W>(chosen)).map(|&(_, all, then)| (all, then)));
    }

    #[inline]
    pub fn apply(&self, old: Bits<W>) -> Bits<W> {
        let implied =
            |new, &(all, then): &(Bits<W>, Bits<W>)| new | if all.is_subset(old) { then } else { Bits::EMPTY };
        self.imply.iter().fold(old & self.keep | self.set, implied)
    }
}

fn both_bare<const W: usize>(a: &BagItem, b: &BagItem) -> Bits<W> {
    Bits::one(bare(a)) | Bits::one(bare(b))
}

/// The bits that, all set, say that two items with the same σ are tied.
fn tied<const W: usize>(frame: &Frame, a: &BagItem, b: &BagItem) -> Bits<W> {
    frame.tie_bit([a.slot, b.slot]).map_or_else(|| both_bare(a, b), Bits::one)
}

/// Whether a tie between the two could ever matter.
fn may_tie(frame: &Frame, a: &BagItem, b: &BagItem) -> bool {
    a.slot != b.slot && (a.trace.may_match(b.trace) || frame.tie_bit([a.slot, b.slot]).is_some())
}

impl<const W: usize> Rules<W> {
    fn empty() -> Self {
        Rules { reject: Bits::EMPTY, keep: Bits::EMPTY, clear: Vec::new(), set: Vec::new(), imply: Vec::new() }
    }

    fn copy(&mut self, when: When, from: usize, to: usize) {
        self.imply.push((when, Bits::one(from), Bits::one(to)));
    }

    fn carry_bit(&mut self, from: usize, to: usize) {
        if from == to { self.keep |= Bits::one(to) } else { self.copy(When::ALWAYS, from, to) }
    }

    /// Moves each fact that both frames hold to its new place, and spells out the ties that get a bit.
    pub fn carry(old: &Frame, new: &Frame) -> Self {
        let mut rules = Rules::empty();
        for w in &new.bag.items {
            rules.keep |= Bits::one(bare(w)) | Bits::one(clash(w));
        }
        for tie in &new.ties {
            match old.tie_bit(tie.slots) {
                Some(bit) => rules.carry_bit(bit, tie.bit),
                None => {
                    let [a, b] = old.tied_items(tie);
                    rules.imply.push((When::alike(a, b), both_bare(a, b), Bits::one(tie.bit)));
                }
            }
        }
        for taken in &new.taken {
            if let Some(bit) = old.taken_bit(taken.trace) {
                rules.carry_bit(bit, taken.bit);
            }
        }
        rules
    }

    /// Introduces the vertices in `slots` all at once.
    pub fn introduce(old: &Frame, new: &Frame, slots: Slots) -> Self {
        let mut rules = Rules::carry(old, new);
        if slots == 0 {
            return rules;
        }

        // Chosen.
        for w in new.bag.items.iter().filter(|w| w.trace.sensors & slots != 0 && slots >> w.slot & 1 == 0) {
            rules.clear.push((When::any_chosen(w.trace.sensors & slots), Bits::one(clash(w))));
        }
        for tie in &new.ties {
            let [a, b] = new.tied_items(tie);
            let splitting = (a.trace.sensors ^ b.trace.sensors) & slots;
            if splitting != 0 {
                rules.clear.push((When::any_chosen(splitting), Bits::one(tie.bit)));
            }
        }

        // Unchosen. An outside item that they see keeps its σ, and with it its `taken`.
        let unchanged = |trace: Trace| When::none_chosen(trace.sensors & slots);
        let taken_before = |trace: Trace| old.taken_bit(Trace { sensors: trace.sensors & !slots, ..trace });
        for taken in new.taken.iter().filter(|taken| taken.trace.sensors & slots != 0) {
            if let Some(bit) = taken_before(taken.trace) {
                rules.copy(unchanged(taken.trace), bit, taken.bit);
            }
        }
        for x in new.bag.items.iter().filter(|x| slots >> x.slot & 1 == 1) {
            rules.set.push((When::ALWAYS.unchosen(x), Bits::one(bare(x))));
            if let Some(bit) = taken_before(x.trace) {
                rules.copy(unchanged(x.trace).unchosen(x), bit, clash(x));
            }
            if x.trace.must_be_seen {
                rules.set.push((When::none_chosen(x.trace.sensors).unchosen(x), Bits::one(clash(x))));
            }
        }
        rules
    }

    pub fn forget(old: &Frame, new: &Frame, slot: usize) -> Self {
        let mut rules = Rules::carry(old, new);

        // Chosen.
        let seen = old.bag.items.iter().filter(|w| w.trace.sensors >> slot & 1 == 1);
        rules.clear.push((When::any_chosen(1 << slot), seen.fold(Bits::EMPTY, |all, w| all | Bits::one(bare(w)))));

        // Unchosen.
        if let Some(x) = old.bag.item_in(slot) {
            rules.reject = Bits::one(clash(x));
            for w in old.bag.items.iter().filter(|w| may_tie(old, x, w)) {
                rules.imply.push((When::alike(x, w), tied(old, x, w), Bits::one(clash(w))));
            }
            for taken in new.taken.iter().filter(|taken| taken.trace.may_match(x.trace)) {
                rules.copy(When::same_and_seen(x.trace, taken.trace).unchosen(x), bare(x), taken.bit);
            }
        }
        rules
    }

    /// Maps a right state of a join to the `taken` bits that a left state must not have.
    pub fn contest(left: &Frame, right: &Frame) -> Self {
        let mut rules = Rules::empty();
        for ours in &right.taken {
            for theirs in left.taken.iter().filter(|theirs| theirs.trace.may_match(ours.trace)) {
                rules.copy(When::same_and_seen(ours.trace, theirs.trace), ours.bit, theirs.bit);
            }
        }
        rules
    }
}

/// Combines two states that were carried into one frame.
pub struct Join<const W: usize> {
    bare: Bits<W>,
    by_and: Bits<W>,
    by_or: Bits<W>,
}

impl<const W: usize> Join<W> {
    pub fn new(frame: &Frame) -> Self {
        let bare = frame.bag.items.iter().fold(Bits::EMPTY, |all, w| all | Bits::one(bare(w)));
        let by_and = frame.ties.iter().fold(bare, |all, tie| all | Bits::one(tie.bit));
        Join { bare, by_and, by_or: frame.taken.iter().fold(Bits::EMPTY, |all, taken| all | Bits::one(taken.bit)) }
    }

    #[inline]
    pub fn apply(&self, a: Bits<W>, b: Bits<W>) -> Bits<W> {
        let mut joined = a & b & self.by_and | (a | b) & self.by_or;
        for at in 0..W {
            joined.0[at] |= ((a.0[at] >> 1 & b.0[at] | b.0[at] >> 1 & a.0[at]) & self.bare.0[at]) << 1;
        }
        joined
    }
}

/// Drops bits that can no longer matter, and rejects states that can no longer be mended.
///
/// Safe: `bare(w)` is read only when an outside or bag item has w's σ, or when that σ is taken for ever. A clash or
/// a tie is cleared only by a sensor outside the subtree that sees the item.
pub struct Pruning<const W: usize> {
    all_but_bare: Bits<W>,
    keep_bare: Vec<(When, Bits<W>)>,
    dead: Bits<W>,
    dead_ties: Vec<(When, Bits<W>)>,
    /// The two lists, cut down to the present `Y`.
    keep: Bits<W>,
    dead_now: Vec<Bits<W>>,
}

impl<const W: usize> Pruning<W> {
    pub fn new(frame: &Frame, outside: &[Outside]) -> Self {
        let mut all_but_bare = !Bits::EMPTY;
        let mut dead = Bits::EMPTY;
        let mut keep_bare = Vec::new();
        let mut dead_ties = Vec::new();
        for (at, w) in frame.bag.items.iter().enumerate() {
            let bit = Bits::one(bare(w));
            all_but_bare = all_but_bare & !bit;
            let rivals = outside.iter().filter(|rival| rival.trace().may_match(w.trace));
            keep_bare.extend(rivals.map(|rival| (When::same(w.trace, rival.trace()), bit)));
            if w.trace.must_be_seen {
                keep_bare.push((When::none_chosen(w.trace.sensors), bit));
            }
            if w.is_stranded() {
                dead |= Bits::one(clash(w));
            }
            for other in frame.bag.items[..at].iter().filter(|other| may_tie(frame, w, other)) {
                keep_bare.push((When::alike(w, other), both_bare(w, other)));
                if w.is_stranded() && other.is_stranded() {
                    dead_ties.push((When::alike(w, other), tied(frame, w, other)));
                }
            }
        }
        Pruning { all_but_bare, keep_bare, dead, dead_ties, keep: all_but_bare, dead_now: Vec::new() }
    }

    #[inline]
    pub fn load(&mut self, chosen: Slots) {
        self.keep = self.all_but_bare | union_for(&self.keep_bare, chosen);
        self.dead_now.clear();
        self.dead_now.extend(self.dead_ties.iter().filter(|(when, _)| when.holds::<W>(chosen)).map(|&(_, bits)| bits));
    }

    #[inline]
    pub fn apply(&self, bits: Bits<W>) -> Option<Bits<W>> {
        (!bits.meets(self.dead) && !self.dead_now.iter().any(|tie| tie.is_subset(bits))).then_some(bits & self.keep)
    }
}
