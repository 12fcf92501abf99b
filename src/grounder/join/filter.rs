//! Tries the arithmetic and the comparisons that follow a generator on many of its candidates at once, in loops that
//! the compiler turns into vector instructions. It only drops candidates that are sure to fail. The others, and all
//! that need more than small integers, go through the steps as usual.

use std::array::from_fn;

use super::step::{Action, Step};
use crate::grounder::compile::{Op, Slot};
use crate::symbol::{Binary, Comparison, Symbol, Unary};

pub(super) const LANES: usize = 64;
/// Fewer candidates than this go through the steps sooner.
pub(super) const LEAST_CANDIDATES: u64 = 8;
/// A batch of up to so many takes shorter loops.
const FEW_LANES: usize = 16;
const MOST_STEPS: usize = 32;

/// The words of symbols: a small integer is doubled and odd.
type Lanes = [i32; LANES];

/// Each has the numbers of its operands among the results of those before it.
#[derive(Clone, Copy)]
enum Instruction {
    /// What the generator binds to this column.
    Column(u32),
    /// A slot that was known before.
    Outer(Slot),
    Unary(Unary, usize),
    Binary(usize, Binary, usize),
    Test(usize, Comparison, usize),
}

#[derive(Clone)]
pub(super) struct Filter {
    instructions: Vec<Instruction>,
    results: Vec<Lanes>,
}

#[derive(Default)]
struct Builder {
    instructions: Vec<Instruction>,
    slots: Vec<(Slot, usize)>,
}

impl Builder {
    fn add(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    fn read(&mut self, slot: Slot, binds: &[(u32, Slot)]) -> usize {
        self.slots.iter().find(|known| known.0 == slot).map(|known| known.1).unwrap_or_else(|| {
            let column = binds.iter().find(|bind| bind.1 == slot);
            let result = self.add(column.map_or(Instruction::Outer(slot), |bind| Instruction::Column(bind.0)));
            self.slots.push((slot, result));
            result
        })
    }

    fn compare(&mut self, (left, comparison, right): (Slot, Comparison, Slot), binds: &[(u32, Slot)]) {
        let test = Instruction::Test(self.read(left, binds), comparison, self.read(right, binds));
        self.add(test);
    }

    /// Returns whether the step is one that a filter can take or pass over.
    fn take(&mut self, step: &Step, binds: &[(u32, Slot)]) -> bool {
        let slots = &step.goal.slots;
        let (instruction, is_new) = match (&step.action, &step.goal.op) {
            (&Action::Compare(left, comparison, right), _) => {
                self.compare((left, comparison, right), binds);
                return true;
            }
            (&Action::Copy { from, to }, _) => {
                let result = self.read(from, binds);
                self.slots.push((to, result));
                return true;
            }
            (&Action::Arithmetic { operator, binds: is_new, .. }, _) => {
                (Instruction::Binary(self.read(slots[1], binds), operator, self.read(slots[2], binds)), is_new)
            }
            (&Action::Compute { binds: is_new }, &Op::Unary(operator)) => {
                (Instruction::Unary(operator, self.read(slots[1], binds)), is_new)
            }
            (Action::Lookup(_) | Action::Negation { is_plain: true, .. } | Action::CompareArguments(..), _) => {
                return true;
            }
            _ => return false,
        };
        let result = self.add(instruction);
        if is_new {
            self.slots.push((slots[0], result));
        } else {
            let test = Instruction::Test(result, Comparison::Equal, self.read(slots[0], binds));
            self.add(test);
        }
        true
    }
}

impl Filter {
    /// The filter for a generator, if the steps after it have a test for one.
    pub fn new(generator: &Step, following: &[Step]) -> Option<Box<Self>> {
        let is_test = |step: &Step| {
            use Action::{Arithmetic, Compare, Compute};
            matches!(step.action, Compare(..) | Arithmetic { binds: false, .. } | Compute { binds: false })
        };
        let following = following.iter().take(MOST_STEPS).take_while(|step| !step.action.is_generator());
        following.clone().find(|step| is_test(step))?;
        let (mut builder, value) = (Builder::default(), [(0, generator.goal.slots[0])]);
        let binds = match &generator.action {
            Action::Scan(scan) => {
                scan.comparison.into_iter().for_each(|test| builder.compare(test, &scan.unifier.binds));
                &scan.unifier.binds[..]
            }
            Action::Enumerate { .. } => &value,
            _ => return None,
        };
        let before = builder.instructions.len();
        following.into_iter().all(|step| builder.take(step, binds));
        let last_test = builder.instructions.iter().rposition(|it| matches!(it, Instruction::Test(..)));
        builder.instructions.truncate(last_test.filter(|&last| last >= before)? + 1);
        Some(Box::new(Self { instructions: builder.instructions, results: Vec::new() }))
    }

    /// A bit for each of `count` candidates that may pass. `load` writes the words that they have in a column.
    #[inline]
    pub fn select(&mut self, count: usize, values: &[Symbol], load: impl Fn(u32, &mut [i32])) -> u64 {
        self.results.resize(self.instructions.len(), [1; LANES]);
        if count <= FEW_LANES {
            self.run::<FEW_LANES>(count, values, load)
        } else {
            self.run::<LANES>(count, values, load)
        }
    }

    #[inline(never)]
    fn run<const N: usize>(&mut self, count: usize, values: &[Symbol], load: impl Fn(u32, &mut [i32])) -> u64 {
        let mut states = LaneStates::<N> { alive: from_fn(|lane| i32::from(lane < count)), doubtful: [0; N] };
        for (number, &instruction) in self.instructions.iter().enumerate() {
            let (known, [result, ..]) = self.results.split_at_mut(number) else { break };
            match instruction {
                Instruction::Column(column) => load(column, &mut result[..count]),
                Instruction::Outer(slot) => result[..N].fill(values[slot.index()].bits() as i32),
                Instruction::Unary(operator, operand) => states.unary(operator, &known[operand], result),
                Instruction::Binary(left, it, right) => states.binary(&known[left], it, &known[right], result),
                Instruction::Test(left, comparison, right) => {
                    if !states.test(&known[left], comparison, &known[right]) {
                        return 0;
                    }
                }
            }
        }
        let lanes = states.alive.iter().zip(&states.doubtful).rev();
        lanes.fold(0, |mask, (alive, doubtful)| mask << 1 | (alive | doubtful) as u64)
    }
}

/// For each lane, 1 or 0.
struct LaneStates<const N: usize> {
    alive: [i32; N],
    /// An operation has left the small integers, so nothing after it counts.
    doubtful: [i32; N],
}

impl<const N: usize> LaneStates<N> {
    /// `operation` gives a value that is no small integer if it has none.
    #[inline(always)]
    fn compute(&mut self, left: &Lanes, right: &Lanes, result: &mut Lanes, operation: impl Fn(i32, i32) -> i32) {
        for lane in 0..N {
            let value = operation(left[lane] >> 1, right[lane] >> 1);
            let is_sure = left[lane] & right[lane] & i32::from(value << 1 >> 1 == value);
            self.doubtful[lane] |= self.alive[lane] & !is_sure;
            result[lane] = value << 1 | 1;
        }
    }

    fn unary(&mut self, operator: Unary, operand: &Lanes, result: &mut Lanes) {
        match operator {
            Unary::Minus => self.compute(operand, operand, result, |value, _| value.wrapping_neg()),
            Unary::Complement => self.compute(operand, operand, result, |value, _| !value),
            Unary::Absolute => self.compute(operand, operand, result, |value, _| value.wrapping_abs()),
        }
    }

    fn binary(&mut self, left: &Lanes, operator: Binary, right: &Lanes, result: &mut Lanes) {
        match operator {
            Binary::Add => self.compute(left, right, result, i32::wrapping_add),
            Binary::Subtract => self.compute(left, right, result, i32::wrapping_sub),
            Binary::Divide => {
                self.compute(left, right, result, |left, right| left.checked_div(right).unwrap_or(i32::MAX))
            }
            Binary::Remainder => {
                self.compute(left, right, result, |left, right| left.checked_rem(right).unwrap_or(i32::MAX));
            }
            Binary::Multiply => self.compute(left, right, result, i32::saturating_mul),
            _ => self.compute(left, right, result, |left, right| {
                let value = operator.apply(left.into(), right.into()).ok();
                value.and_then(|value| value.try_into().ok()).unwrap_or(i32::MAX)
            }),
        }
    }

    /// Returns whether any lane is left.
    fn test(&mut self, left: &Lanes, comparison: Comparison, right: &Lanes) -> bool {
        let unless_integers = |left: i32, right: i32| !(left & right) & 1;
        match comparison {
            Comparison::Equal => self.keep(left, right, |one, other| i32::from(one == other)),
            Comparison::Unequal => self.keep(left, right, |one, other| i32::from(one != other)),
            Comparison::Less => {
                self.keep(left, right, |one, other| i32::from(one < other) | unless_integers(one, other))
            }
            Comparison::LessOrEqual => {
                self.keep(left, right, |one, other| i32::from(one <= other) | unless_integers(one, other))
            }
            Comparison::Greater | Comparison::GreaterOrEqual => self.test(right, comparison.mirrored(), left),
        }
    }

    #[inline(always)]
    fn keep(&mut self, left: &Lanes, right: &Lanes, may_hold: impl Fn(i32, i32) -> i32) -> bool {
        let mut any = 0;
        for lane in 0..N {
            self.alive[lane] &= may_hold(left[lane], right[lane]);
            any |= self.alive[lane] | self.doubtful[lane];
        }
        any != 0
    }
}
