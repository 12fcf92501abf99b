//! `#include <incmode>.`: grounds one step after another, until the constants `imin`, `imax` and `istop` say stop.

use crate::{ExternalValue, Program};

use crate::cli::console::SharedConsole;
use crate::cli::failure::Failure;
use crate::cli::report::Summary;

pub struct Steps {
    taken: u64,
    least: u64,
    most: Option<u64>,
    /// The result that ends the run, in the words of `istop`.
    goal: String,
}

impl Steps {
    /// As in clingo, a constant of the wrong kind is no error.
    pub fn new(program: &Program, console: &SharedConsole) -> Result<Self, Failure> {
        let number = |name: &str| -> Result<_, Failure> {
            let Some(text) = program.constant(name)? else { return Ok(None) };
            let number = text.parse::<i64>().ok().map(|number| number.max(0).unsigned_abs());
            if number.is_none() {
                console.lock().say(&format!("note: `{name}` is ignored, because `{text}` is not an integer"));
            }
            Ok(number)
        };
        let (least, most) = (number("imin")?.unwrap_or(0), number("imax")?);
        let goal = program.constant("istop")?.filter(|text| text.parse::<i64>().is_err());
        let goal = goal.map_or("SAT".into(), |text| text.trim_matches('"').to_owned());
        if !["SAT", "UNSAT", "UNKNOWN"].contains(&goal.as_str()) {
            console
                .lock()
                .say("note: no result ends the steps, because `istop` is not \"SAT\", \"UNSAT\" or \"UNKNOWN\"");
        }
        Ok(Self { taken: 0, least, most, goal })
    }

    /// Whether another step is due after the call that `summary` describes.
    pub fn go_on(&self, summary: &Summary) -> bool {
        let is_reached = self.taken > 0 && self.taken >= self.least && summary.finding() == self.goal;
        self.most.is_none_or(|most| self.taken < most) && !is_reached && summary.interruption().is_none()
    }

    /// The number of the next step, which counts as taken.
    pub fn begin_next(&mut self) -> u64 {
        self.taken += 1;
        self.taken - 1
    }

    /// Grounds `base` or `step(t)`, and `check(t)`. Of all `query` atoms, only `query(t)` holds then.
    pub fn take(&mut self, program: &mut Program) -> Result<(), Failure> {
        let number = self.begin_next();
        let mut set = |step, value| program.add_external(program.atom(&format!("query({step})"))?, value);
        number.checked_sub(1).map_or(Ok(()), |last| set(last, ExternalValue::Release))?;
        set(number, ExternalValue::True)?;
        let own = if number == 0 { "base".into() } else { format!("step({number})") };
        Ok(program.ground(&[&own, &format!("check({number})")])?)
    }

    /// Takes all steps without solving, which only `imax` can end.
    pub fn take_all(mut self, program: &mut Program) -> Result<(), Failure> {
        let endless =
            || Failure::usage("to print the ground program of <incmode>, give the steps with -c imax=N".into());
        (0..self.most.ok_or_else(endless)?).try_for_each(|_| self.take(program))
    }
}
