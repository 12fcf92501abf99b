//! Weights in a tree of partial sums, to draw an index in proportion to its weight in logarithmic time.

use crate::runtime::bytes_of;

/// Node `i` holds the sum of the nodes `2i` and `2i + 1`; the second half are the weights.
#[derive(Default, PartialEq)]
pub(super) struct SumTree(Vec<f32>);

impl SumTree {
    pub fn new(weights: impl ExactSizeIterator<Item = f32>) -> Self {
        let leaves = weights.len().next_power_of_two();
        let mut nodes = vec![0.0; leaves];
        nodes.extend(weights);
        nodes.resize(2 * leaves, 0.0);
        (1..leaves).rev().for_each(|node| nodes[node] = nodes[2 * node] + nodes[2 * node + 1]);
        Self(nodes)
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    pub fn set(&mut self, index: u32, weight: f32) {
        let mut node = self.0.len() / 2 + index as usize;
        if self.0[node] == weight {
            return;
        }
        self.0[node] = weight;
        // Summing afresh leaves no rounding error behind when a weight goes.
        let mut sum = weight;
        while node > 1 {
            sum += self.0[node ^ 1];
            node /= 2;
            self.0[node] = sum;
        }
    }

    /// The index at `fraction` of the total weight, which must be positive. Its own weight is never 0.
    pub fn find(&self, fraction: f64) -> u32 {
        let leaves = self.0.len() / 2;
        let (mut node, mut rest) = (1, fraction * f64::from(self.0[1]));
        while node < leaves {
            let left = f64::from(self.0[2 * node]);
            let goes_right = rest >= left && self.0[2 * node + 1] > 0.0;
            rest -= if goes_right { left } else { 0.0 };
            node = 2 * node + usize::from(goes_right);
        }
        (node - leaves) as u32
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.0)
    }
}
