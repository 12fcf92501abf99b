//! The shape of the configuration: its maps, arrays and values, and the numbers by which the host names them.

use std::ffi::CStr;

use super::keys::{self, Key};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Section {
    General,
    Solve,
    Asp,
    /// The array of the solvers, whose keys are those of the first.
    Solvers,
    Solver(u8),
}

/// A map, or one of its values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Entry {
    pub is_of_tester: bool,
    pub section: Section,
    pub key: Option<u8>,
}

pub const MOST_SOLVERS: u8 = 64;

impl Entry {
    pub const ROOT: Self = Self { is_of_tester: false, section: Section::General, key: None };

    pub fn number(self) -> u32 {
        let section = match self.section {
            Section::General => 0,
            Section::Solve => 1,
            Section::Asp => 2,
            Section::Solvers => 3,
            Section::Solver(index) => 4 + index,
        };
        u32::from_le_bytes([self.key.map_or(0, |key| key + 1), section, self.is_of_tester.into(), 0])
    }

    pub fn from_number(number: u32) -> Option<Self> {
        let [key, section, tester @ 0..=1, 0] = number.to_le_bytes() else { return None };
        let section = match section {
            0 => Section::General,
            1 => Section::Solve,
            2 => Section::Asp,
            3 => Section::Solvers,
            other => Section::Solver(Some(other - 4).filter(|&index| index < MOST_SOLVERS)?),
        };
        let entry = Self { is_of_tester: tester == 1, section, key: key.checked_sub(1) };
        (usize::from(key) <= entry.keys().len()).then_some(entry)
    }

    fn keys(self) -> &'static [Key] {
        match self.section {
            Section::General if self.is_of_tester => &keys::GENERAL[..keys::TESTER_KEYS],
            Section::General => keys::GENERAL,
            Section::Solve => keys::SOLVE,
            Section::Asp => keys::ASP,
            Section::Solvers | Section::Solver(_) => keys::SOLVER,
        }
    }

    /// None for a map.
    pub fn key(self) -> Option<&'static Key> {
        self.key.map(|key| &self.keys()[usize::from(key)])
    }

    pub fn is_array(self) -> bool {
        self.section == Section::Solvers && self.key.is_none()
    }

    pub fn element(self, index: usize) -> Option<Self> {
        let index = u8::try_from(index).ok().filter(|&index| self.is_array() && index < MOST_SOLVERS)?;
        Some(Self { section: Section::Solver(index), ..self })
    }

    pub fn children(self) -> impl Iterator<Item = (&'static CStr, Self)> {
        let map = |section| Self { section, ..self };
        let maps = [
            (c"tester", Self { is_of_tester: true, ..self }),
            (c"solve", map(Section::Solve)),
            (c"asp", map(Section::Asp)),
            (c"solver", map(Section::Solvers)),
        ];
        let skipped = match (self.section, self.key) {
            (Section::General, None) if self.is_of_tester => maps.len() - 1,
            (Section::General, None) => 0,
            _ => maps.len(),
        };
        let section = if self.section == Section::Solvers { Section::Solver(0) } else { self.section };
        let keys = if self.key.is_none() { self.keys() } else { &[] };
        let values = keys.iter().zip(0..).map(move |(key, at)| (key.name, Self { section, key: Some(at), ..self }));
        maps.into_iter().skip(skipped).chain(values)
    }

    /// Periods stand between the steps of a path, as in `solver.1.seed`.
    pub fn find(self, path: &str) -> Option<Self> {
        path.split('.').try_fold(self, |entry, step| match step.parse() {
            Ok(index) => entry.element(index),
            Err(_) => entry.children().find(|child| child.0.to_bytes() == step.as_bytes()).map(|child| child.1),
        })
    }

    /// The values that flags set: all but those of a tester within it, and of solvers after the first.
    pub fn values(self) -> impl Iterator<Item = (&'static Key, Self)> {
        let children = self.children().map(|child| child.1).filter(move |it| it.is_of_tester == self.is_of_tester);
        let entries = children.flat_map(|child| child.children().map(|child| child.1).chain([child]));
        entries.filter_map(|entry| Some((entry.key()?, entry)))
    }

    pub fn description(self) -> &'static CStr {
        match (self.key(), self.section) {
            (Some(key), _) => key.description,
            (None, Section::General) if self.is_of_tester => c"Tester Options",
            (None, Section::General) => c"Options",
            (None, Section::Solve) => c"Solve Options",
            (None, Section::Asp) => c"Asp Options",
            (None, Section::Solvers | Section::Solver(_)) => c"Solver Options",
        }
    }
}
