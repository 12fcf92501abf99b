//! What a grounding does beside making rules: it warns, calls the host, and fails on an overflow. None of that may come
//! from an instance that the body excludes, so wherever that is not yet known, it is withheld.

/// From the mildest to the gravest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    Warning,
    Call,
    Overflow,
}

impl Effect {
    pub const ALL: [Self; 3] = [Self::Warning, Self::Call, Self::Overflow];

    fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// The effects that are withheld for now, and those of them that have come up. An operation whose effect is withheld
/// has no value.
#[derive(Clone, Copy, Default)]
pub(super) struct EffectMask {
    masked: u8,
    withheld: u8,
}

impl EffectMask {
    /// Withholds `effects` too. Returns what to [`Self::restore`].
    pub fn mask(&mut self, effects: &[Effect]) -> Self {
        let masked = effects.iter().fold(self.masked, |bits, effect| bits | effect.bit());
        std::mem::replace(self, Self { masked, withheld: 0 })
    }

    /// Goes back to `outer`. Returns the gravest effect that was withheld since, and that `outer` would have permitted.
    pub fn restore(&mut self, outer: Self) -> Option<Effect> {
        let withheld = self.withheld;
        *self = Self { withheld: outer.withheld | withheld & outer.masked, ..outer };
        Effect::ALL.into_iter().rfind(|effect| withheld & !outer.masked & effect.bit() != 0)
    }

    pub fn masks(self, effect: Effect) -> bool {
        self.masked & effect.bit() != 0
    }

    pub fn withhold(&mut self, effect: Effect) {
        self.withheld |= effect.bit();
    }

    /// Whether the effect may happen now. If not, it counts as withheld.
    pub fn permits(&mut self, effect: Effect) -> bool {
        self.withheld |= self.masked & effect.bit();
        !self.masks(effect)
    }

    pub fn has_withheld(self, effect: Effect) -> bool {
        self.withheld & effect.bit() != 0
    }
}
