//! The names of the reduction rules, which of them are on, and how often each applied.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Pendant,
    Twins,
    Units,
    Subsumption,
    Dominance,
    Exchange,
    StandIns,
    Components,
}

impl Rule {
    pub const ALL: [Rule; 8] = [
        Rule::Pendant,
        Rule::Twins,
        Rule::Units,
        Rule::Subsumption,
        Rule::Dominance,
        Rule::Exchange,
        Rule::StandIns,
        Rule::Components,
    ];

    /// The others keep some minimum set, but not all.
    pub fn keeps_all_optima(self) -> bool {
        matches!(self, Rule::Units | Rule::Subsumption | Rule::Components)
    }

    pub fn name(self) -> &'static str {
        ["pendant", "twins", "units", "subsumption", "dominance", "exchange", "stand-ins", "components"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules(u8);

impl Rules {
    pub const ALL: Rules = Rules(u8::MAX);

    pub fn such_that(is_on: impl Fn(Rule) -> bool) -> Rules {
        Rules(Rule::ALL.into_iter().filter(|&rule| is_on(rule)).map(|rule| 1 << rule as u8).sum())
    }

    pub fn has(self, rule: Rule) -> bool {
        self.0 >> rule as u8 & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts([usize; Rule::ALL.len()]);

impl Counts {
    pub fn add(&mut self, rule: Rule, applications: usize) {
        self.0[rule as usize] += applications;
    }

    pub fn of(&self, rule: Rule) -> usize {
        self.0[rule as usize]
    }
}
