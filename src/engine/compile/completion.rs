//! Clark's completion: a rule whose body holds is satisfied, and a true atom has a rule that supports it.

use super::circuit::{Circuit, GATES_AT_ONCE};
use super::cycles::Cycles;
use super::lit_of;
use super::shared_sums::SharedSums;
use crate::engine::sat::Lit;
use crate::engine::theory::shared_sum::SharedSum;
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Atom, GroundProgram, PartIndex, PartKey, Rule};
use crate::runtime::{Limits, bytes_of};

/// Up to this many head atoms, "the others are false" is spelt out for each. Beyond, it is shared among them.
const MOST_SPELT_OUT: usize = 8;

/// One reason for an atom to be true.
#[derive(Clone, Copy, Default)]
struct Support {
    lit: Lit,
    /// The atom must be true when `lit` is; a choice only lets it.
    forcing: bool,
}

/// An atom's stretch of `Completion::supports`.
#[derive(Clone, Copy, Default)]
struct Slots {
    start: u32,
    filled: u32,
    /// Its head occurrences that are still to come.
    awaited: u32,
}

/// The disjunctions off the cycles, which wait for the end so that rules with the same head are shifted once.
#[derive(Default)]
struct Disjunctions {
    heads: Lists<Atom>,
    index: PartIndex,
    /// Each with the number of its head.
    bodies: Vec<(u32, Lit)>,
}

struct Completion<'a> {
    circuit: Circuit,
    cycles: &'a mut Cycles,
    sums: SharedSums<'a>,
    disjunctions: Disjunctions,
    slots: Vec<Slots>,
    supports: Vec<Support>,
    head: Vec<Atom>,
}

/// The completion over the atoms, with the `externals` left free. `cycles` gets the literal of each support on a cycle.
pub fn complete<'a>(
    program: &'a GroundProgram,
    externals: &'a [Atom],
    sums: SharedSums<'a>,
    cycles: &'a mut Cycles,
    limits: &mut Limits,
) -> Result<(Circuit, Vec<SharedSum>)> {
    let externals = externals.iter().map(|atom| Rule::choice(std::slice::from_ref(atom), &[]));
    let rules = externals.chain(program.rules());
    let mut slots = limits.collect(std::iter::repeat_n(Slots::default(), program.atom_count()))?;
    let mut circuit = Circuit::new(program.atom_count());
    limits.each(rules.clone(), |rule| {
        rule.head.iter().for_each(|atom| slots[atom.index()].awaited += 1);
        // What is settled from the start saves making gates for it.
        if let Some(atom) = rule.as_fact() {
            circuit.fix(lit_of(atom.positive()));
        } else if let ([], &[lit], None, false) = (rule.head, rule.body, rule.sum, rule.is_choice()) {
            circuit.fix(!lit_of(lit));
        }
    })?;
    let mut total = 0;
    for slots in &mut slots {
        (slots.start, slots.filled) = (total, total);
        total += slots.awaited;
    }
    for atom in (1..slots.len()).filter(|&atom| slots[atom].awaited == 0) {
        limits.tick(2)?;
        circuit.fix(lit_of(Atom::from_index(atom).negative()));
    }
    program.assumptions.iter().for_each(|&lit| circuit.fix(lit_of(lit)));
    let supports = limits.collect(std::iter::repeat_n(Support::default(), total as usize))?;
    let own_bytes = bytes_of(&slots) + bytes_of(&supports);
    let (disjunctions, head) = Default::default();
    let mut completion = Completion { circuit, cycles, sums, disjunctions, slots, supports, head };
    for (index, rule) in rules.enumerate() {
        limits.tick(2 + rule.head.len() + rule.body.len())?;
        if index % (GATES_AT_ONCE / 2) == 0 {
            completion.make_room(own_bytes, limits)?;
        }
        if !completion.add_definition(rule) {
            completion.add(rule);
            rule.head.iter().for_each(|&atom| completion.pass(atom));
        }
    }
    completion.shift_disjunctions(own_bytes, limits)?;
    let sums = completion.sums.define(&mut completion.circuit, limits)?;
    Ok((completion.circuit, sums))
}

impl<'a> Completion<'a> {
    fn make_room(&mut self, own_bytes: usize, limits: &mut Limits) -> Result<()> {
        let Disjunctions { heads, index, bodies } = &self.disjunctions;
        let waiting = heads.memory() + index.memory() + bytes_of(bodies);
        limits.hold(own_bytes + waiting + self.cycles.memory() + self.circuit.memory())?;
        Ok(self.circuit.make_room(limits)?)
    }

    /// The body of an atom's only rule needs no variable of its own. Returns whether `rule` is such.
    #[inline]
    fn add_definition(&mut self, rule: Rule) -> bool {
        let (&[atom], None, false) = (rule.head, rule.sum, rule.is_choice()) else { return false };
        let is_definition = self.has_one_rule(atom) && !mentions(rule, atom);
        if is_definition {
            self.circuit.all(rule.body.iter().map(|&lit| lit_of(lit)), Some(lit_of(atom.positive())));
        }
        is_definition
    }

    /// Whether the present rule is the only one that can support `atom`, which is on no cycle.
    #[inline]
    fn has_one_rule(&self, atom: Atom) -> bool {
        let Slots { start, filled, awaited } = self.slots[atom.index()];
        start == filled && awaited == 1 && !self.cycles.is_cyclic(atom)
    }

    fn add(&mut self, rule: Rule<'a>) {
        if !self.keep_useful_head(rule) || self.add_lone_choice(rule) {
            return;
        }
        let output = self.head.is_empty().then_some(Lit::FALSE);
        let body = match rule.sum {
            Some(sum) => match self.sums.body(rule, &mut self.circuit) {
                Some(shared) => self.circuit.all([shared], output),
                None => {
                    let terms = rule.weighted_body().map(|(lit, weight)| (lit_of(lit), weight)).collect();
                    self.circuit.threshold(terms, sum.bound, output)
                }
            },
            None => self.circuit.all(rule.body.iter().map(|&lit| lit_of(lit)), output),
        };
        if self.head.is_empty() || body == Lit::FALSE {
            return;
        }
        let head = std::mem::take(&mut self.head);
        let cyclic_body = self.cycles.add_body(rule, &head, body);
        if rule.is_choice() || head.len() == 1 {
            for &atom in &head {
                self.support(atom, body, !rule.is_choice());
                self.cycles.add_support(&[atom], body, cyclic_body);
            }
        } else if body != Lit::TRUE && !head.iter().any(|&atom| self.cycles.is_cyclic(atom)) {
            self.postpone(&head, body);
        } else {
            // An atom is supported where the rest of the head is false. Within a component that has head cycles
            // this says too much about loops: there, only head atoms of other components count against it.
            let singles: Vec<_> = head.chunks(1).collect();
            let shifted = self.shift(&singles, body);
            head.iter().zip(&shifted).for_each(|(&atom, &lit)| self.support(atom, lit, true));
            let groups: Vec<_> =
                head.chunk_by(|&one, &other| self.cycles.component(one) == self.cycles.component(other)).collect();
            let lits = if groups.len() == head.len() { shifted } else { self.shift(&groups, body) };
            groups.iter().zip(lits).for_each(|(group, lit)| self.cycles.add_support(group, lit, cyclic_body));
        }
        self.head = head;
    }

    /// An atom whose only rule is a choice of its own implies each literal of the body, which then needs no gate.
    fn add_lone_choice(&mut self, rule: Rule) -> bool {
        let (&[atom], None, true) = (rule.head, rule.sum, rule.is_choice()) else { return false };
        let is_lone = self.has_one_rule(atom);
        if is_lone {
            rule.body.iter().for_each(|&lit| self.circuit.clause([lit_of(atom.negative()), lit_of(lit)]));
            self.support(atom, Lit::TRUE, false);
        }
        is_lone
    }

    fn postpone(&mut self, head: &[Atom], body: Lit) {
        let Disjunctions { heads, index, bodies } = &mut self.disjunctions;
        let key = PartKey::new(head.iter().map(|atom| atom.index() as u32).max(), head);
        let number = index.find(key, |number| heads[number] == *head).unwrap_or_else(|| {
            head.iter().for_each(|atom| self.slots[atom.index()].awaited += 1);
            index.insert(key, heads.len());
            heads.push(head.iter().copied())
        });
        bodies.push((number as u32, body));
    }

    fn shift_disjunctions(&mut self, own_bytes: usize, limits: &mut Limits) -> Result<()> {
        let Disjunctions { heads, bodies, .. } = std::mem::take(&mut self.disjunctions);
        let bodies = Lists::group_within(heads.len(), limits, |add| {
            bodies.iter().for_each(|&(head, body)| add(head as usize, body));
        })?;
        for (number, head) in heads.iter().enumerate() {
            limits.tick(8 * head.len() + bodies[number].len())?;
            if number % (GATES_AT_ONCE / MOST_SPELT_OUT) == 0 {
                self.make_room(own_bytes + heads.memory() + bodies.memory(), limits)?;
            }
            let body = self.circuit.any(bodies[number].iter().copied(), None);
            for (&atom, lit) in head.iter().zip(self.shift(&head.chunks(1).collect::<Vec<_>>(), body)) {
                self.support(atom, lit, true);
                self.pass(atom);
            }
        }
        Ok(())
    }

    /// Leaves in `self.head` the atoms that the rule can support, by component. Returns whether it says anything.
    fn keep_useful_head(&mut self, rule: Rule) -> bool {
        self.head.clear();
        match *rule.head {
            [] => return !rule.is_choice(),
            [atom] if !mentions(rule, atom) && !self.circuit.is_false(lit_of(atom.positive())) => {
                self.head.push(atom);
                return true;
            }
            _ => {}
        }
        self.head.extend(rule.head.iter().filter(|atom| !self.circuit.is_false(lit_of(atom.positive()))));
        let key = |atom: &Atom| (self.cycles.component(*atom), *atom);
        self.head.sort_unstable_by_key(key);
        self.head.dedup();
        if rule.sum.is_none() && !self.head.is_empty() {
            let mut useless = Vec::new();
            for lit in rule.body.iter().filter(|lit| self.head.binary_search_by_key(&key(&lit.atom()), key).is_ok()) {
                if !lit.is_negative() && !rule.is_choice() {
                    return false;
                }
                useless.push(lit.atom());
            }
            useless.sort_unstable();
            self.head.retain(|atom| useless.binary_search(atom).is_err());
        }
        !(rule.is_choice() && self.head.is_empty())
    }

    /// For each group of head atoms: `body` holds, and the atoms of the other groups are false.
    fn shift(&mut self, groups: &[&[Atom]], body: Lit) -> Vec<Lit> {
        fn absent<'a>(groups: &'a [&[Atom]]) -> impl Iterator<Item = Lit> + 'a {
            groups.iter().flat_map(|group| group.iter().map(|atom| lit_of(atom.negative())))
        }
        if groups.len() <= MOST_SPELT_OUT {
            let others = |index: usize| absent(&groups[..index]).chain(absent(&groups[index + 1..]));
            return (0..groups.len()).map(|index| self.circuit.all(others(index).chain([body]), None)).collect();
        }
        let (left, right) = groups.split_at(groups.len() / 2);
        let without_right = self.circuit.all(absent(right).chain([body]), None);
        let without_left = self.circuit.all(absent(left).chain([body]), None);
        [self.shift(left, without_right), self.shift(right, without_left)].concat()
    }

    fn support(&mut self, atom: Atom, lit: Lit, forcing: bool) {
        let slots = &mut self.slots[atom.index()];
        self.supports[slots.filled as usize] = Support { lit, forcing };
        slots.filled += 1;
    }

    /// Counts off one head occurrence. After the last the atom is defined, in time for the rules that use it.
    fn pass(&mut self, atom: Atom) {
        let slots = &mut self.slots[atom.index()];
        slots.awaited -= 1;
        if slots.awaited > 0 {
            return;
        }
        let (holds, supports) = (lit_of(atom.positive()), &self.supports[slots.start as usize..slots.filled as usize]);
        let lits = supports.iter().map(|support| support.lit);
        if supports.iter().all(|support| support.forcing) {
            self.circuit.any(lits, Some(holds));
        } else {
            self.circuit.clause(lits.chain([!holds]));
            supports
                .iter()
                .filter(|support| support.forcing)
                .for_each(|support| self.circuit.clause([!support.lit, holds]));
        }
    }
}

#[inline]
fn mentions(rule: Rule, atom: Atom) -> bool {
    rule.body.iter().any(|lit| lit.atom() == atom)
}
