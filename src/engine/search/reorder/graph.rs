//! The disjunctive graph of a shop, with an order on each machine, and its longest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::graph::Lists;
use crate::runtime::bytes_of;

/// The length of a path that does not exist. Any path can be added to it.
pub const NO_PATH: i64 = i64::MIN / 4;

#[derive(Clone, Copy, Default)]
struct Arc {
    node: u32,
    weight: i64,
}

/// The arcs at one end of each node: first one for each of its machines, then the fixed ones.
#[derive(Clone)]
struct Direction {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
    /// The length of the path that has no arc.
    initial: Vec<i64>,
    /// The longest path in this direction. One more node stands for a missing neighbour.
    longest: Vec<i64>,
}

impl Direction {
    fn new(lists: Lists<Arc>, initial: Vec<i64>) -> Self {
        let (starts, arcs) = lists.into_parts();
        Self { starts, arcs, longest: vec![NO_PATH; initial.len() + 1], initial }
    }

    #[inline(always)]
    fn of(&self, node: u32) -> &[Arc] {
        &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    #[inline(always)]
    fn through(&self, arc: &Arc) -> i64 {
        self.longest[arc.node as usize] + arc.weight
    }

    #[inline(always)]
    fn update(&mut self, node: u32) {
        let initial = self.initial[node as usize];
        self.longest[node as usize] = self.of(node).iter().fold(initial, |most, arc| most.max(self.through(arc)));
    }

    /// The longest path that does not start along the machine of `task`.
    #[inline(always)]
    fn beside(&self, task: &Task) -> i64 {
        let others = self.of(task.node).iter().enumerate().filter(|arc| arc.0 != task.arc as usize);
        others.fold(self.initial[task.node as usize], |most, arc| most.max(self.through(arc.1)))
    }

    #[inline(always)]
    fn along(&self, task: &Task) -> i64 {
        self.through(&self.of(task.node)[task.arc as usize])
    }

    fn link(&mut self, task: &Task, arc: Arc) {
        self.arcs[(self.starts[task.node as usize] + task.arc) as usize] = arc;
    }
}

/// A node on one of its machines.
#[derive(Clone, Copy)]
pub struct Task {
    pub node: u32,
    pub length: i64,
    pub machine: u32,
    /// Its number among the tasks of the machine, whatever their order.
    pub number: u32,
    /// The machine's number among those of the node.
    arc: u32,
}

/// What a graph is made of.
#[derive(Default)]
pub struct Shop {
    /// For each node, its earliest start, and what must follow its start before the end.
    pub releases: Vec<i64>,
    pub deliveries: Vec<i64>,
    /// From, to, and the least distance.
    pub precedences: Vec<(u32, u32, i64)>,
    /// Distinct nodes with their lengths.
    pub machines: Lists<(u32, i64)>,
}

#[derive(Clone)]
pub struct DisjunctiveGraph {
    heads: Direction,
    tails: Direction,
    /// Machine after machine, each in its order. An index into this is a place.
    pub tasks: Vec<Task>,
    machine_starts: Vec<u32>,
    /// The places of a node's tasks start here in `places`.
    place_starts: Vec<u32>,
    places: Vec<u32>,
    /// The nodes in topological order, and where each stands in it.
    order: Vec<u32>,
    ranks: Vec<u32>,
    is_marked: Vec<bool>,
    marked: Vec<u32>,
    pub makespan: i64,
    pub ticks: u64,
}

impl DisjunctiveGraph {
    /// There is none if the precedences have a cycle.
    pub fn new(shop: Shop) -> Option<Self> {
        let nodes = shop.releases.len();
        let (mut tasks, mut counts) = (Vec::new(), vec![0; nodes]);
        for (machine, members) in (0..).zip(shop.machines.iter()) {
            for (number, &(node, length)) in (0..).zip(members) {
                tasks.push(Task { node, length, machine, number, arc: counts[node as usize] });
                counts[node as usize] += 1;
            }
        }
        let arcs = |is_forward: bool| {
            Lists::group(nodes, |add| {
                tasks.iter().for_each(|task| add(task.node as usize, Arc { node: nodes as u32, weight: 0 }));
                for &(from, to, weight) in &shop.precedences {
                    let (key, node) = if is_forward { (from, to) } else { (to, from) };
                    add(key as usize, Arc { node, weight });
                }
            })
        };
        let (place_starts, places) =
            Lists::group(nodes, |add| tasks.iter().for_each(|task| add(task.node as usize, 0))).into_parts();
        let mut graph = Self {
            heads: Direction::new(arcs(false), shop.releases),
            tails: Direction::new(arcs(true), shop.deliveries),
            tasks,
            machine_starts: shop.machines.into_parts().0,
            place_starts,
            places,
            order: Vec::new(),
            ranks: vec![0; nodes],
            is_marked: vec![false; nodes + 1],
            marked: Vec::new(),
            makespan: 0,
            ticks: 0,
        };
        graph.dispatch(&vec![0; nodes], true).then_some(graph)
    }

    pub fn node_count(&self) -> usize {
        self.ranks.len()
    }

    /// The earliest start of each node.
    pub fn starts(&self) -> &[i64] {
        &self.heads.longest[..self.node_count()]
    }

    pub fn machine(&self, machine: u32) -> Range<usize> {
        self.machine_starts[machine as usize] as usize..self.machine_starts[machine as usize + 1] as usize
    }

    fn places_of(&self, node: u32) -> Range<usize> {
        self.place_starts[node as usize] as usize..self.place_starts[node as usize + 1] as usize
    }

    /// Orders the machines by list scheduling: of the nodes whose predecessors are placed, the one with the least
    /// priority goes next, or with `without_delay` the one that can start first. Returns `false` on a cycle.
    pub fn dispatch(&mut self, priorities: &[i64], without_delay: bool) -> bool {
        let nodes = self.node_count() as u32;
        let fixed = |node: u32, graph: &Self| graph.places_of(node).len();
        let mut waiting: Vec<usize> = (0..nodes).map(|node| self.heads.of(node).len() - fixed(node, self)).collect();
        let tasks_of = Lists::group(nodes as usize, |add| {
            (0..).zip(&self.tasks).for_each(|(place, task): (u32, _)| add(task.node as usize, place))
        });
        let (mut starts, mut free) = (self.heads.initial.clone(), vec![NO_PATH; self.machine_starts.len()]);
        let entry =
            |node: u32, start: i64| Reverse((if without_delay { start } else { 0 }, priorities[node as usize], node));
        let sources = (0..nodes).filter(|&node| waiting[node as usize] == 0);
        let mut ready: BinaryHeap<_> = sources.map(|node| entry(node, starts[node as usize])).collect();
        self.order.clear();
        while let Some(popped @ Reverse((_, _, node))) = ready.pop() {
            self.ticks += 8;
            let tasks = tasks_of[node as usize].iter().map(|&place| &self.tasks[place as usize]);
            let start = tasks.clone().fold(starts[node as usize], |start, task| start.max(free[task.machine as usize]));
            if entry(node, start) != popped {
                ready.push(entry(node, start));
                continue;
            }
            tasks.for_each(|task| free[task.machine as usize] = start + task.length);
            self.ranks[node as usize] = self.order.len() as u32;
            self.order.push(node);
            for arc in &self.tails.of(node)[fixed(node, self)..] {
                let next = arc.node as usize;
                (starts[next], waiting[next]) = (starts[next].max(start + arc.weight), waiting[next] - 1);
                ready.extend((waiting[next] == 0).then(|| entry(arc.node, starts[next])));
            }
        }
        if self.order.len() < nodes as usize {
            return false;
        }
        self.tasks.sort_unstable_by_key(|task| (task.machine, self.ranks[task.node as usize]));
        self.link(0..self.tasks.len());
        self.update(0..self.order.len());
        true
    }

    /// Renews the machines' arcs at these places.
    fn link(&mut self, places: Range<usize>) {
        let none = Arc { node: self.node_count() as u32, weight: 0 };
        for place in places {
            let task = self.tasks[place];
            let neighbour = |place: usize| self.tasks.get(place).filter(|other| other.machine == task.machine);
            let (before, after) = (neighbour(place.wrapping_sub(1)), neighbour(place + 1));
            self.heads.link(&task, before.map_or(none, |before| Arc { node: before.node, weight: before.length }));
            self.tails.link(&task, after.map_or(none, |after| Arc { node: after.node, weight: task.length }));
            self.places[(self.place_starts[task.node as usize] + task.arc) as usize] = place as u32;
        }
    }

    /// Renews the paths after a change among the nodes of these ranks.
    fn update(&mut self, ranks: Range<usize>) {
        self.order[ranks.start..].iter().for_each(|&node| self.heads.update(node));
        self.order[..ranks.end].iter().rev().for_each(|&node| self.tails.update(node));
        let ends = self.heads.longest.iter().zip(&self.tails.initial).map(|(head, delivery)| head + delivery);
        self.makespan = ends.max().unwrap_or(NO_PATH);
        self.ticks += (self.order.len() + ranks.len()) as u64 / 2;
    }

    fn rotate(&mut self, from: usize, to: usize) {
        let (first, last) = (from.min(to), from.max(to));
        let moved = &mut self.tasks[first..=last];
        if from < to {
            moved.rotate_left(1)
        } else {
            moved.rotate_right(1)
        }
        self.link(first.saturating_sub(1)..self.tasks.len().min(last + 2));
    }

    /// Moves the task at one place to another of its machine, unless that closes a cycle.
    pub fn shift(&mut self, from: usize, to: usize) -> bool {
        let (early, late) = (self.tasks[from.min(to)].node, self.tasks[from.max(to)].node);
        let ranks = self.ranks[early as usize] as usize..self.ranks[late as usize] as usize + 1;
        self.rotate(from, to);
        // Only the arc from `late` to `early` is against the order, so what `early` reaches goes behind `late`.
        self.marked.clear();
        for &node in &self.order[ranks.clone()] {
            if node == early || self.heads.of(node).iter().any(|arc| self.is_marked[arc.node as usize]) {
                self.is_marked[node as usize] = true;
                self.marked.push(node);
            }
        }
        let is_acyclic = !self.is_marked[late as usize];
        if is_acyclic {
            let mut kept = ranks.start;
            for rank in ranks.clone() {
                self.order[kept] = self.order[rank];
                kept += usize::from(!self.is_marked[self.order[rank] as usize]);
            }
            self.order[kept..ranks.end].copy_from_slice(&self.marked);
            ranks.clone().for_each(|rank| self.ranks[self.order[rank] as usize] = rank as u32);
            self.update(ranks);
        } else {
            self.rotate(to, from);
        }
        self.marked.iter().for_each(|&node| self.is_marked[node as usize] = false);
        is_acyclic
    }

    /// Replaces `blocks` with the runs of places that one longest path takes along machines. `pick(n)` chooses among n.
    pub fn critical_blocks(&self, blocks: &mut Vec<Range<usize>>, mut pick: impl FnMut(u32) -> u32) {
        let mut choose = |candidates: &mut dyn Iterator<Item = usize>| {
            (1..).zip(candidates).filter(|&(count, _)| count == 1 || pick(count) == 0).last().map(|chosen| chosen.1)
        };
        let (heads, deliveries) = (&self.heads, &self.tails.initial);
        let mut ends = (0..self.node_count()).filter(|&node| heads.longest[node] + deliveries[node] == self.makespan);
        let mut next = choose(&mut ends).map(|node| node as u32);
        blocks.clear();
        while let Some(node) = next {
            let arcs = heads.of(node);
            let tight =
                choose(&mut (0..arcs.len()).filter(|&arc| heads.through(&arcs[arc]) == heads.longest[node as usize]));
            if let Some(&place) = tight.and_then(|arc| self.places[self.places_of(node)].get(arc)) {
                match blocks.last_mut() {
                    Some(block) if block.start == place as usize => block.start -= 1,
                    _ => blocks.push(place as usize - 1..place as usize + 1),
                }
            }
            next = tight.map(|arc| arcs[arc].node);
        }
    }

    /// The longest paths into and out of a place: beside its machine, and along it.
    #[inline]
    pub fn paths_at(&self, place: usize) -> Paths {
        let task = &self.tasks[place];
        Paths {
            head_beside: self.heads.beside(task),
            tail_beside: self.tails.beside(task),
            head_along: self.heads.along(task),
            tail_along: self.tails.along(task) - task.length,
            length: task.length,
        }
    }

    pub fn memory(&self) -> usize {
        2 * bytes_of(&self.heads.arcs) + bytes_of(&self.tasks) + 64 * self.node_count()
    }
}

/// A head ends at a task's start, and a tail begins there; `tail_along` begins at the start of the next task.
#[derive(Clone, Copy)]
pub struct Paths {
    pub head_beside: i64,
    pub tail_beside: i64,
    pub head_along: i64,
    pub tail_along: i64,
    pub length: i64,
}
