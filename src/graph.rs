//! Flat lists of lists, and the strongly connected components of a graph held in them.

use std::ops::Index;

use crate::limits::bytes_of;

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
        let mut starts = vec![0u32; keys + 2];
        produce(&mut |key, _| starts[key + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[keys + 1] as usize];
        produce(&mut |key, item| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }
}

impl<T> Lists<T> {
    /// Appends the list of the next key, and returns that key.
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

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.len()).map(|key| &self[key])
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

/// The strongly connected components of a graph, numbered so that no edge leads to a higher number.
pub(crate) struct Components {
    /// The component of each node.
    pub of: Vec<u32>,
    /// For each component, whether it holds a cycle: several nodes, or a node with an edge to itself.
    pub cyclic: Vec<bool>,
}

impl Components {
    /// Tarjan's algorithm, with a stack of its own so that long paths cannot overflow the host's.
    pub fn new(successors: &Lists<u32>) -> Self {
        const OPEN: u32 = u32::MAX;
        let nodes = successors.len();
        let mut found = Self { of: vec![OPEN; nodes], cyclic: Vec::with_capacity(nodes) };
        let mut low = vec![0u32; nodes];
        let mut open: Vec<u32> = Vec::new();
        // A node, its place in `open` counted from 1, and how many of its edges were followed.
        let mut path: Vec<(u32, u32, u32)> = Vec::new();
        for root in 0..nodes as u32 {
            let mut entering = (low[root as usize] == 0).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    low[node as usize] = open.len() as u32;
                    path.push((node, open.len() as u32, 0));
                }
                let Some((node, place, followed)) = path.last_mut() else { break };
                let edges = &successors[*node as usize];
                if let Some(&next) = edges.get(*followed as usize) {
                    if low[next as usize] == 0 {
                        entering = Some(next);
                        continue;
                    }
                    if found.of[next as usize] == OPEN {
                        low[*node as usize] = low[*node as usize].min(low[next as usize]);
                    }
                    *followed += 1;
                    continue;
                }
                if low[*node as usize] == *place {
                    let component = found.cyclic.len() as u32;
                    found.cyclic.push(open.len() > *place as usize || edges.contains(node));
                    open.drain(*place as usize - 1..).for_each(|member| found.of[member as usize] = component);
                }
                path.pop();
            }
        }
        found
    }

    pub fn is_cyclic(&self, node: usize) -> bool {
        self.cyclic[self.of[node] as usize]
    }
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
