//! Flat lists of lists, and the strongly connected components of a graph held in them.

use std::ops::{Index, IndexMut};

use crate::runtime::{Limits, Stop, bytes_of};

/// Work is reported in portions of so many steps.
pub(crate) const PORTION: usize = 1024;

/// Passes what `produce` gives to `visit`. After a stop the rest is passed over, which is quick.
fn drain<T>(
    produce: &impl Fn(&mut dyn FnMut(usize, T)),
    limits: &mut Limits,
    mut visit: impl FnMut(usize, T),
) -> Result<(), Stop> {
    let (mut left, mut verdict) = (PORTION, Ok(()));
    produce(&mut |key, item| {
        if left > 0 {
            visit(key, item);
            left -= 1;
            if left == 0 {
                verdict = limits.tick(PORTION);
                left = if verdict.is_ok() { PORTION } else { 0 };
            }
        }
    });
    verdict
}

/// A list of items for each key `0..len`, in two allocations.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Groups items by key, keeping their order. `produce` runs twice, and must give the same pairs both times.
    pub fn group(keys: usize, produce: impl Fn(&mut dyn FnMut(usize, T))) -> Self {
        Limits::none(|limits| Self::group_within(keys, limits, produce))
    }

    /// Like [`Lists::group`], for lists that grow with the program. It adds their bytes to what `limits` hold.
    pub fn group_within(
        keys: usize,
        limits: &mut Limits,
        produce: impl Fn(&mut dyn FnMut(usize, T)),
    ) -> Result<Self, Stop> {
        limits.hold_more(keys * size_of::<u32>())?;
        let mut grouping = Grouping::new(keys);
        drain(&produce, limits, |key, _| grouping.count(key))?;
        limits.hold_more(grouping.total * size_of::<T>())?;
        while !grouping.lay_out() {
            limits.tick(PORTION)?;
        }
        drain(&produce, limits, |key, item| grouping.place(key, item))?;
        Ok(grouping.finish())
    }
}

/// Lists in the making: count every item's key, lay out, and place the same items.
pub(crate) struct Grouping<T> {
    lists: Lists<T>,
    total: usize,
    /// The starts before this one are summed up.
    summed: usize,
}

impl<T: Copy + Default> Grouping<T> {
    pub fn new(keys: usize) -> Self {
        Self { lists: Lists { starts: vec![0; keys + 2], items: Vec::new() }, total: 0, summed: 1 }
    }

    #[inline]
    pub fn count(&mut self, key: usize) {
        self.lists.starts[key + 2] += 1;
        self.total += 1;
    }

    /// Does a portion of the work, and returns whether that was the last.
    pub fn lay_out(&mut self) -> bool {
        let Lists { starts, items } = &mut self.lists;
        let end = starts.len().min(self.summed + 8 * PORTION);
        (std::mem::replace(&mut self.summed, end)..end).for_each(|key| starts[key] += starts[key - 1]);
        items.reserve_exact(self.total - items.len());
        items.resize(self.total.min(items.len() + 8 * PORTION), T::default());
        end == starts.len() && items.len() == self.total
    }

    #[inline]
    pub fn place(&mut self, key: usize, item: T) {
        let next = &mut self.lists.starts[key + 1];
        self.lists.items[*next as usize] = item;
        *next += 1;
    }

    pub fn finish(mut self) -> Lists<T> {
        self.lists.starts.pop();
        self.lists
    }
}

impl<T> Lists<T> {
    /// Appends the list of the next key, and returns that key.
    #[inline]
    pub fn push(&mut self, items: impl IntoIterator<Item = T>) -> usize {
        self.items.extend(items);
        self.starts.push(u32::try_from(self.items.len()).expect("lists hold fewer than 2^32 items"));
        self.starts.len() - 2
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The list of `key`, which is empty beyond the last key.
    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        if key < self.len() { &self[key] } else { &[] }
    }

    /// Where the items of `key` start among all.
    #[inline]
    pub fn start(&self, key: usize) -> u32 {
        self.starts[key]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// The items of all lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where each list starts, and then where the last ends; and all items.
    pub fn into_parts(self) -> (Vec<u32>, Vec<T>) {
        (self.starts, self.items)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.starts) + bytes_of(&self.items)
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, key: usize) -> &mut [T] {
        &mut self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// The strongly connected components of a graph, numbered so that no edge leads to a higher number.
pub(crate) struct Components {
    /// The component of each node.
    pub of: Vec<u32>,
    /// For each component, whether it holds a cycle: several nodes, or a node with an edge to itself.
    pub cyclic: Vec<bool>,
}

impl Components {
    pub fn new(successors: &Lists<u32>) -> Self {
        Limits::none(|limits| Self::search(successors, limits))
    }

    /// Like [`Components::new`], for a graph that grows with the program. It adds their bytes to what `limits` hold.
    pub fn within(successors: &Lists<u32>, limits: &mut Limits) -> Result<Self, Stop> {
        limits.beside(limits.held.get(), |limits| Self::search(successors, limits))?.reported_to(limits)
    }

    /// Like [`Components::within`], for a graph that is needed for nothing else.
    pub fn of_edges(
        nodes: usize,
        limits: &mut Limits,
        edges: impl Fn(&mut dyn FnMut(usize, u32)),
    ) -> Result<Self, Stop> {
        let components = limits
            .beside(limits.held.get(), |limits| Self::search(&Lists::group_within(nodes, limits, edges)?, limits))?;
        components.reported_to(limits)
    }

    fn reported_to(self, limits: &Limits) -> Result<Self, Stop> {
        limits.hold(limits.held.get() + bytes_of(&self.of) + bytes_of(&self.cyclic)).map(|()| self)
    }

    /// Tarjan's algorithm with one number for each node (Pearce, 2016), and with a stack of its own so that long paths
    /// cannot overflow the host's.
    fn search(successors: &Lists<u32>, limits: &mut Limits) -> Result<Self, Stop> {
        let (Lists { starts, items: edges }, nodes) = (successors, successors.len());
        limits.hold_more(nodes * (size_of::<u32>() + 1))?;
        let (mut steps, mut deepest, mut cyclic) = (0, 0, Vec::with_capacity(nodes));
        // 0 at first, then a place in `open` counted from 1, and at last the complement of a component, which is higher.
        let mut marks = vec![0u32; nodes];
        let mut open: Vec<u32> = Vec::new();
        // A node, its next edge, and the lowest mark that its edges have led to.
        let mut path: Vec<(u32, u32, u32)> = Vec::new();
        for root in 0..nodes {
            if marks[root] != 0 {
                continue;
            }
            let (mut node, mut edge, mut low) = (root, starts[root], u32::MAX);
            open.push(root as u32);
            marks[root] = 1;
            loop {
                if steps >= PORTION {
                    let stacks = deepest.max(bytes_of(&open) + bytes_of(&path));
                    limits.hold_more(stacks - std::mem::replace(&mut deepest, stacks))?;
                    limits.tick(std::mem::take(&mut steps))?;
                }
                steps += 1;
                if edge < starts[node + 1] {
                    let next = edges[edge as usize] as usize;
                    edge += 1;
                    low = low.min(marks[next].wrapping_sub(1));
                    if marks[next] == 0 {
                        path.push((node as u32, edge, low));
                        open.push(next as u32);
                        marks[next] = open.len() as u32;
                        (node, edge, low) = (next, starts[next], u32::MAX);
                    }
                    continue;
                }
                let place = marks[node] - 1;
                if low >= place {
                    let mark = !(cyclic.len() as u32);
                    cyclic.push(low == place);
                    open[place as usize..].iter().for_each(|&member| marks[member as usize] = mark);
                    open.truncate(place as usize);
                    low = u32::MAX;
                }
                let Some((parent, next_edge, parents_low)) = path.pop() else { break };
                (node, edge, low) = (parent as usize, next_edge, low.min(parents_low));
            }
        }
        marks.iter_mut().for_each(|mark| *mark = !*mark);
        Ok(Self { of: marks, cyclic })
    }

    #[inline]
    pub fn is_cyclic(&self, node: usize) -> bool {
        self.cyclic[self.of[node] as usize]
    }
}

/// The places of the bits that are set in `words`.
#[inline]
pub fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, mut word)| {
        std::iter::from_fn(move || {
            let place = (word != 0).then(|| 64 * index + word.trailing_zeros() as usize);
            word &= word.wrapping_sub(1);
            place
        })
    })
}

/// Adds what `longer`, which starts like `list`, has beyond it.
pub fn extend_to<T: Clone>(list: &mut Vec<T>, longer: &[T]) {
    list.extend_from_slice(&longer[list.len()..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_follow_the_edges_backwards() {
        let edges = [(0, 1), (1, 2), (2, 1), (2, 3), (4, 4), (4, 0)];
        let graph = Lists::group(5, |add| edges.iter().for_each(|&(from, to)| add(from, to)));
        let components = Components::new(&graph);
        assert_eq!(components.of, [2, 1, 1, 0, 3]);
        assert_eq!(components.cyclic, [false, true, false, true]);
    }
}
