//! A circuit of "and" and "or" over literals, of which only the gates that an output needs become rules.
//!
//! It has no negation inside, so a recursive sum keeps its meaning: each gate depends positively on its inputs.

use super::NormalProgram;
use crate::error::Result;
use crate::ground::Lit;
use crate::runtime::{Limits, bytes_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Input(Lit),
    Gate(u32),
}

impl Signal {
    pub const FALSE: Self = Self::Input(Lit::FALSE);
    pub const TRUE: Self = Self::Input(Lit::TRUE);
}

/// Holds when its first input does, or both others do.
struct Gate {
    inputs: [Signal; 3],
    written: Option<Lit>,
}

#[derive(Default)]
pub(super) struct Circuit {
    gates: Vec<Gate>,
}

impl Circuit {
    /// `either`, or else `left` and `right`.
    pub fn gate(&mut self, either: Signal, left: Signal, right: Signal) -> Signal {
        match [either, left, right] {
            [Signal::TRUE, ..] | [_, Signal::TRUE, Signal::TRUE] => Signal::TRUE,
            [_, Signal::FALSE, _] | [_, _, Signal::FALSE] => either,
            _ if either == left || either == right => either,
            [Signal::FALSE, Signal::TRUE, only] | [Signal::FALSE, only, Signal::TRUE] => only,
            inputs => {
                self.gates.push(Gate { inputs, written: None });
                Signal::Gate(self.gates.len() as u32 - 1)
            }
        }
    }

    pub fn gate_count(&self) -> usize {
        self.gates.len()
    }

    /// Forgets the newest gates.
    pub fn truncate(&mut self, gate_count: usize) {
        self.gates.truncate(gate_count);
    }

    /// The literal of `output`, after writing the rules of all gates below it that have none yet.
    pub fn write(&mut self, output: Signal, normal: &mut NormalProgram, limits: &mut Limits) -> Result<Lit> {
        let mut pending = Vec::new();
        let result = self.literal(output, &mut pending, normal)?;
        while let Some((head, inputs)) = pending.pop() {
            limits.tick(8)?;
            limits.hold(self.memory() + normal.memory())?;
            let [either, left, right] = inputs.map(|input| self.literal(input, &mut pending, normal));
            normal.add(head.atom(), &[either?], None)?;
            normal.add(head.atom(), &[left?, right?], None)?;
        }
        Ok(result)
    }

    fn literal(
        &mut self,
        signal: Signal,
        pending: &mut Vec<(Lit, [Signal; 3])>,
        normal: &mut NormalProgram,
    ) -> Result<Lit> {
        let gate = match signal {
            Signal::Input(lit) => return Ok(lit),
            Signal::Gate(index) => &mut self.gates[index as usize],
        };
        if let Some(lit) = gate.written {
            return Ok(lit);
        }
        let lit = normal.new_atom()?.positive();
        pending.push((lit, gate.inputs));
        Ok(*gate.written.insert(lit))
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.gates)
    }
}
