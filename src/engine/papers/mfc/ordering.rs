//! An ordering of the nonmonotonic rules, and the proposal that permutes k of them.

use rand::RngCore;
use rand::seq::SliceRandom;

use crate::engine::Random;
use crate::runtime::bytes_of;

pub(super) struct Ordering {
    /// Each rule's place, from 0.
    pub position: Vec<u32>,
    /// All rules; the latest proposal picked the first few.
    urn: Vec<u32>,
    /// Where those stood before it.
    former: Vec<u32>,
    shuffled: Vec<u32>,
}

impl Ordering {
    pub fn random(rules: u32, random: &mut Random) -> Self {
        let urn: Vec<u32> = (0..rules).collect();
        let mut position = urn.clone();
        position.shuffle(random);
        Self { position, urn, former: Vec::new(), shuffled: Vec::new() }
    }

    /// Picks `k` rules, and permutes their places, both uniformly. `k` is at most the number of rules.
    pub fn propose(&mut self, k: usize, random: &mut Random) {
        // Scaling 32 random bits is biased by less than `bound` in 2^32, and needs no division.
        let below = |bits: u32, bound: usize| ((u64::from(bits) * bound as u64) >> 32) as usize;
        self.former.resize(k, 0);
        self.shuffled.resize(k, 0);
        let (former, shuffled, urn) = (&mut self.former[..k], &mut self.shuffled[..k], &mut self.urn[..]);
        for index in 0..k {
            let bits = random.next_u64();
            urn.swap(index, index + below(bits as u32, urn.len() - index));
            former[index] = self.position[urn[index] as usize];
            let other = below((bits >> 32) as u32, index + 1);
            shuffled[index] = shuffled[other];
            shuffled[other] = former[index];
        }
        urn.iter().zip(shuffled).for_each(|(&rule, &mut place)| self.position[rule as usize] = place);
    }

    /// The rules of the latest proposal, each with its former place.
    pub fn moved(&self) -> impl Iterator<Item = (u32, u32)> {
        self.urn.iter().copied().zip(self.former.iter().copied())
    }

    pub fn undo(&mut self) {
        self.urn.iter().zip(&self.former).for_each(|(&rule, &place)| self.position[rule as usize] = place);
    }

    pub fn memory(&self) -> usize {
        2 * (bytes_of(&self.position) + bytes_of(&self.former))
    }
}
