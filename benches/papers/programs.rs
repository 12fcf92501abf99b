//! The ground normal programs on which the papers measure their engines, with the papers' own numbers of rules.

use std::collections::HashMap;

use myrmex::{HeadKind, Literal, Program};

/// An atom: what it says, and of which one or two things.
type Name = (&'static str, usize, usize);
type Edge = (usize, usize);

const FAILURE: Name = ("failure", 0, 0);

#[derive(Default)]
struct Builder {
    program: Program,
    atoms: HashMap<Name, Literal>,
}

impl Builder {
    fn atom(&mut self, name: Name) -> Literal {
        *self.atoms.entry(name).or_insert_with(|| self.program.fresh_atom().expect("room for an atom"))
    }

    fn rule(&mut self, head: Name, positive: &[Name], negative: impl IntoIterator<Item = Name>) {
        let mut body: Vec<Literal> = positive.iter().map(|&name| self.atom(name)).collect();
        body.extend(negative.into_iter().map(|name| !self.atom(name)));
        let head = [self.atom(head)];
        self.program.add_rule(HeadKind::Disjunction, &head, &body).expect("a normal rule");
    }
}

/// The edges between the points of a lattice that lie one of `steps` apart.
fn lattice(points: Vec<(usize, usize)>, steps: &[(usize, usize)]) -> (usize, Vec<Edge>) {
    let numbers: HashMap<_, _> = points.iter().copied().zip(0..).collect();
    let mut edges = Vec::new();
    for (from, (row, column)) in points.iter().enumerate() {
        let neighbours = steps.iter().filter_map(|(down, right)| numbers.get(&(row + down, column + right)));
        edges.extend(neighbours.map(|&to| (from, to)));
    }
    (points.len(), edges)
}

fn board(rows: usize, columns: usize) -> (usize, Vec<Edge>) {
    lattice((0..rows * columns).map(|cell| (cell / columns, cell % columns)).collect(), &[(0, 1), (1, 0)])
}

/// A walk from vertex 0 leaves each vertex by one arc, and must reach all vertices and come back.
fn hamiltonian_cycle((vertices, edges): (usize, Vec<Edge>)) -> Program {
    let reached = |vertex| ("reached", vertex, 0);
    let entered = |vertex| if vertex == 0 { ("returned", 0, 0) } else { reached(vertex) };
    let arcs: Vec<Edge> = edges.iter().flat_map(|&(one, other)| [(one, other), (other, one)]).collect();
    let mut builder = Builder::default();
    builder.rule(reached(0), &[], []);
    for &(from, to) in &arcs {
        let rivals = arcs.iter().filter(|arc| arc.0 == from && arc.1 != to).map(|arc| ("arc", arc.0, arc.1));
        builder.rule(("arc", from, to), &[reached(from)], rivals.clone());
        builder.rule(entered(to), &[reached(from)], rivals);
    }
    (0..vertices).map(reached).chain([entered(0)]).for_each(|goal| builder.rule(FAILURE, &[], [goal, FAILURE]));
    builder.program
}

/// A Hamiltonian cycle on a ladder with `rungs` rungs.
pub fn ham_lad(rungs: usize) -> Program {
    hamiltonian_cycle(board(rungs, 2))
}

/// A Hamiltonian cycle on a triangular grid with `side` edges along each side.
pub fn ham_sim(side: usize) -> Program {
    let points = (0..=side).flat_map(|row| (0..=row).map(move |column| (row, column)));
    hamiltonian_cycle(lattice(points.collect(), &[(0, 1), (1, 0), (1, 1)]))
}

/// Three colours for a board of `side` by `side` cells, different for neighbours.
pub fn col_board(side: usize) -> Program {
    let (cells, edges) = board(side, side);
    let mut builder = Builder::default();
    for colour in 0..3 {
        for cell in 0..cells {
            builder.rule(("colour", cell, colour), &[], [1, 2].map(|shift| ("colour", cell, (colour + shift) % 3)));
        }
        for &(one, other) in &edges {
            builder.rule(FAILURE, &[("colour", one, colour), ("colour", other, colour)], [FAILURE]);
        }
    }
    builder.program
}

/// Two parts of `size` numbers, neither with an arithmetic progression of `length`.
pub fn waerden(size: usize, length: usize) -> Program {
    let mut builder = Builder::default();
    for part in 0..2 {
        for first in 0..size {
            builder.rule(("part", first, part), &[], [("part", first, 1 - part)]);
            for step in 1..=(size - 1 - first) / (length - 1) {
                builder.rule(("part", first, part), &[], (0..length).map(|term| ("part", first + term * step, part)));
            }
        }
    }
    builder.program
}
