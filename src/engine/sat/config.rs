//! Which techniques the search uses, and how often its periodic jobs run.

use crate::options::{HeuristicMode, Options, SignDef, Technique, Techniques};

/// Intervals are in conflicts, unless they say otherwise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Config {
    pub without: Techniques,
    /// The n-th reduction comes after this, times 1 + 0.3 √n.
    pub reduce: u64,
    /// While models are enumerated, clauses soon lie in subtrees that are done with.
    pub reduce_enumerating: u64,
    /// The n-th rephasing comes after n times this.
    pub rephase: u64,
    pub first_turn: u64,
    pub fewest_before_restart: u64,
    pub luby_unit: u64,
    /// A backjump over more levels than this goes back one instead.
    pub longest_jump: u32,
    /// Probing and elimination start after so many ticks for each byte of the clauses.
    pub ticks_per_byte: u64,
    /// Shorter blocked clauses stay: they hold few gates, and help to find models.
    pub shortest_blocked: usize,
    /// A weight constraint turns into clauses once it has had a part in so many conflicts for each of them.
    pub uses_per_clause: u64,
}

impl Config {
    pub const USUAL: Self = Self {
        without: Techniques::NONE,
        reduce: 1000,
        reduce_enumerating: 300,
        rephase: 1000,
        first_turn: 1000,
        fewest_before_restart: 10,
        luby_unit: 512,
        longest_jump: 1000,
        ticks_per_byte: 2,
        shortest_blocked: 12,
        uses_per_clause: 2,
    };

    /// For a search that serves another method, and must leave the variables as they are.
    pub const PLAIN: Self = Self {
        without: Techniques::of(&[
            Technique::LiteralCount,
            Technique::ShortJumps,
            Technique::Probing,
            Technique::Decomposition,
        ]),
        ..Self::USUAL
    };

    /// For many short searches, which have no use for changes of mode or phase.
    pub const SHORT_SEARCHES: Self = Self { rephase: 1 << 60, first_turn: 1 << 60, ..Self::PLAIN };

    /// So that even a small program meets every technique.
    pub const HURRIED: Self = Self {
        without: Techniques::NONE,
        reduce: 2,
        reduce_enumerating: 3,
        rephase: 4,
        first_turn: 6,
        fewest_before_restart: 1,
        luby_unit: 1,
        longest_jump: 1,
        ticks_per_byte: 0,
        shortest_blocked: 2,
        uses_per_clause: 0,
    };

    pub fn of(options: &Options) -> Self {
        let has_signs = options.heuristic == HeuristicMode::Domain || options.sign_def != SignDef::Asp;
        let with_own_signs = [Technique::OrderPhases, Technique::OpenFirst, Technique::Greedy];
        let overruled = Techniques::of(if has_signs { &with_own_signs } else { &[] });
        Self {
            without: options.cdcl_without.and(overruled),
            ..if options.cdcl_hurried { Self::HURRIED } else { Self::USUAL }
        }
    }

    #[inline]
    pub fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(technique)
    }
}
