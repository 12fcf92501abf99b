//! A ground program as plain data, apart from the library's own, and two ways to hand it over: the API and aspif.

use myrmex::{ExternalValue, HeadKind, HeuristicKind, Literal, Model, Program};

use super::Verdict;

/// An atom's number, from 1; negative under `not`.
pub type Lit = i32;
/// Bit `n` stands for atom `n`.
pub type Set = u32;

/// In the order of their aspif codes.
pub const EXTERNAL_VALUES: [ExternalValue; 4] =
    [ExternalValue::Free, ExternalValue::True, ExternalValue::False, ExternalValue::Release];
pub const HEURISTIC_KINDS: [HeuristicKind; 6] = {
    use HeuristicKind::{Factor, False, Init, Level, Sign, True};
    [Level, Sign, Factor, Init, True, False]
};

#[derive(Clone, Debug)]
pub enum Statement {
    /// Without a bound, the body is a conjunction and its weights are 1.
    Rule {
        is_choice: bool,
        head: Vec<Lit>,
        body: Vec<(Lit, i64)>,
        bound: Option<i64>,
    },
    Minimize {
        priority: i64,
        terms: Vec<(Lit, i64)>,
    },
    Project(Vec<Lit>),
    External {
        atom: Lit,
        code: usize,
    },
    Assume(Lit),
    Heuristic {
        atom: Lit,
        code: usize,
        value: i64,
        priority: u32,
        condition: Vec<Lit>,
    },
    Edge {
        from: i64,
        to: i64,
        condition: Vec<Lit>,
    },
}

#[derive(Clone, Debug)]
pub struct Ground {
    pub atoms: Lit,
    /// The atoms up to this one are shown, as `a(1)`, `a(2)` and so on. The others have no name.
    pub shown: Lit,
    pub statements: Vec<Statement>,
}

/// A program that was built through the API, with the literals of its atoms.
pub struct Built {
    pub program: Program,
    pub literals: Vec<Literal>,
}

impl Built {
    /// The atoms that hold in a model, shown or not.
    pub fn atoms_in(&self, model: &Model) -> Set {
        let holding = self.literals.iter().zip(1..).filter(|(literal, _)| model.contains(**literal).unwrap());
        holding.map(|(_, atom)| 1 << atom).sum()
    }
}

/// The atoms that a model shows.
pub fn shown_in(model: &Model) -> Set {
    let number = |text: String| text.trim_start_matches("a(").trim_end_matches(')').parse::<u32>().unwrap();
    model.terms().map(|term| 1 << number(term.to_string())).sum()
}

impl Ground {
    pub fn shown_set(&self) -> Set {
        (2 << self.shown) - 2
    }

    pub fn build(&self) -> Verdict<Built> {
        let mut program = Program::new();
        let new = |atom| if atom <= self.shown { program.atom(&format!("a({atom})")) } else { program.fresh_atom() };
        let literals = (1..=self.atoms).map(new).collect::<Result<Vec<_>, _>>()?;
        let one = |lit: Lit| if lit < 0 { !literals[(-lit - 1) as usize] } else { literals[(lit - 1) as usize] };
        let all = |lits: &[Lit]| lits.iter().copied().map(one).collect::<Vec<_>>();
        let weighted = |terms: &[(Lit, i64)]| terms.iter().map(|term| (one(term.0), term.1)).collect::<Vec<_>>();
        for statement in &self.statements {
            match statement {
                Statement::Rule { is_choice, head, body, bound } => {
                    let kind = if *is_choice { HeadKind::Choice } else { HeadKind::Disjunction };
                    match bound {
                        Some(bound) => program.add_weight_rule(kind, &all(head), *bound, &weighted(body)),
                        None => program.add_rule(kind, &all(head), &all(&lits_of(body))),
                    }
                }
                Statement::Minimize { priority, terms } => program.add_minimize(*priority, &weighted(terms)),
                Statement::Project(atoms) => program.add_project(&all(atoms)),
                Statement::External { atom, code } => program.add_external(one(*atom), EXTERNAL_VALUES[*code]),
                Statement::Assume(lit) => program.add_assumptions(&[one(*lit)]),
                Statement::Heuristic { atom, code, value, priority, condition } => program.add_heuristic(
                    one(*atom),
                    HEURISTIC_KINDS[*code],
                    *value,
                    (*priority).into(),
                    &all(condition),
                ),
                Statement::Edge { from, to, condition } => program.add_edge(*from, *to, &all(condition)),
            }?;
        }
        Ok(Built { program, literals })
    }

    pub fn to_aspif(&self) -> String {
        let list = |lits: &[Lit]| lits.iter().fold(lits.len().to_string(), |text, lit| format!("{text} {lit}"));
        let weighted = |terms: &[(Lit, i64)]| {
            terms.iter().fold(terms.len().to_string(), |text, (lit, weight)| format!("{text} {lit} {weight}"))
        };
        let lines = self.statements.iter().map(|statement| match statement {
            Statement::Rule { is_choice, head, body, bound } => {
                let body = match bound {
                    Some(bound) => format!("1 {bound} {}", weighted(body)),
                    None => format!("0 {}", list(&lits_of(body))),
                };
                format!("1 {} {} {body}\n", u8::from(*is_choice), list(head))
            }
            Statement::Minimize { priority, terms } => format!("2 {priority} {}\n", weighted(terms)),
            Statement::Project(atoms) => format!("3 {}\n", list(atoms)),
            Statement::External { atom, code } => format!("5 {atom} {code}\n"),
            Statement::Assume(lit) => format!("6 1 {lit}\n"),
            Statement::Heuristic { atom, code, value, priority, condition } => {
                format!("7 {code} {atom} {value} {priority} {}\n", list(condition))
            }
            Statement::Edge { from, to, condition } => format!("8 {from} {to} {}\n", list(condition)),
        });
        let shows = (1..=self.shown).map(|atom| format!("4 {} a({atom}) 1 {atom}\n", 3 + atom.to_string().len()));
        format!("asp 1 0 0\n{}0\n", lines.chain(shows).collect::<String>())
    }
}

fn lits_of(terms: &[(Lit, i64)]) -> Vec<Lit> {
    terms.iter().map(|term| term.0).collect()
}
