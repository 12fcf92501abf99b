//! A total order of nodes, in which two are compared and some are moved in amortised logarithmic time: a circular list
//! with labels that are spread out again where they get too dense (Dietz and Sleator, 1987).

use crate::runtime::bytes_of;

#[derive(Clone, Copy)]
struct Entry {
    label: u64,
    previous: u32,
    next: u32,
}

/// Its last entry is no node, but marks where the order begins. Labels count from that one's, and wrap around.
#[derive(Clone)]
pub struct Order(Vec<Entry>);

impl Order {
    pub fn new(nodes: usize) -> Self {
        let (len, gap) = (nodes as u32 + 1, u64::MAX / (nodes as u64 + 1));
        let entry = |node: u32| Entry {
            label: gap * u64::from(node),
            previous: (node + len - 1) % len,
            next: (node + 1) % len,
        };
        Self((0..len).map(entry).collect())
    }

    /// It rises along the order.
    #[inline]
    pub fn rank(&self, node: u32) -> u64 {
        self.0[node as usize].label.wrapping_sub(self.0[self.0.len() - 1].label)
    }

    /// Moves the `nodes`, in their order, to just after or just before `anchor`, which is none of them.
    pub fn move_beside(&mut self, anchor: u32, is_after: bool, nodes: &mut [u32]) {
        nodes.sort_unstable_by_key(|&node| self.rank(node));
        for &node in &*nodes {
            self.link(self.0[node as usize].previous, self.0[node as usize].next);
        }
        let left = if is_after { anchor } else { self.0[anchor as usize].previous };
        let right = self.0[left as usize].next;
        let last = nodes.iter().fold(left, |last, &node| {
            self.link(last, node);
            node
        });
        self.link(last, right);
        self.spread(left, right, nodes.len() as u64);
    }

    fn link(&mut self, left: u32, right: u32) {
        (self.0[left as usize].next, self.0[right as usize].previous) = (right, left);
    }

    /// Labels the `count` entries between `left` and `right`, and so many after them that the gaps are wide.
    fn spread(&mut self, left: u32, mut right: u32, mut count: u64) {
        let first = self.0[left as usize].label;
        let width = |right: u32| self.0[right as usize].label.wrapping_sub(first).wrapping_sub(1);
        while right != left && width(right) / (count + 1) <= count {
            (right, count) = (self.0[right as usize].next, count + 1);
        }
        let (gap, mut node) = (width(right) / (count + 1), left);
        for place in 1..=count {
            node = self.0[node as usize].next;
            self.0[node as usize].label = first.wrapping_add(place * gap);
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::Order;
    use crate::engine::Random;

    #[test]
    fn ranks_follow_the_moves_also_where_the_labels_run_out() {
        let (mut order, mut expected) = (Order::new(12), Vec::from_iter(0..12));
        let mut random = Random::seed_from_u64(0);
        for round in 0..5000 {
            // Hundreds of moves go to one gap, which each of them halves at least.
            let (anchor, is_after) = (round / 500, round / 250 % 2 == 0);
            let mut moved: Vec<u32> =
                expected.extract_if(.., |node| *node != anchor && random.random_bool(0.1)).collect();
            let place = expected.iter().position(|&node| node == anchor).unwrap() + usize::from(is_after);
            expected.splice(place..place, moved.clone());
            moved.reverse();
            order.move_beside(anchor, is_after, &mut moved);
            assert!(expected.is_sorted_by(|&one, &other| order.rank(one) < order.rank(other)), "round {round}");
        }
    }
}
