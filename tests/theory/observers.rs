//! A program that is rebuilt from what an observer gets must have the models of the original.

use std::collections::HashMap;

use myrmex::{ErrorKind, GroundLiteral, Grounding, Literal, Node, Program, Statement};

use crate::common::{Shape, for_random_programs, require_equal};
use crate::{atoms, models, program_of};

/// Takes the program in place of a solver.
#[derive(Default)]
struct Replica {
    program: Program,
    atoms: HashMap<i32, Literal>,
    latest: Option<Grounding>,
}

impl Replica {
    fn literals(&mut self, literals: impl IntoIterator<Item = GroundLiteral>) -> Vec<Literal> {
        let own = |literal: GroundLiteral| {
            let atom = *self.atoms.entry(literal.get().abs()).or_insert_with(|| self.program.fresh_atom().unwrap());
            if literal.get() < 0 { !atom } else { atom }
        };
        literals.into_iter().map(own).collect()
    }

    fn list(&mut self, literals: &[GroundLiteral]) -> Vec<Literal> {
        self.literals(literals.iter().copied())
    }

    fn weighted(&mut self, terms: &[(GroundLiteral, i64)]) -> Vec<(Literal, i64)> {
        self.literals(terms.iter().map(|term| term.0)).into_iter().zip(terms.iter().map(|term| term.1)).collect()
    }

    fn add(&mut self, statement: Statement<'_>) -> myrmex::Result<()> {
        match statement {
            Statement::Rule { kind, head, body } => {
                let (head, body) = (self.list(head), self.list(body));
                self.program.add_rule(kind, &head, &body)
            }
            Statement::WeightRule { kind, head, bound, body } => {
                let (head, body) = (self.list(head), self.weighted(body));
                self.program.add_weight_rule(kind, &head, bound, &body)
            }
            Statement::Minimize { priority, terms, constant } => {
                let terms = [self.weighted(terms), vec![(!self.program.fresh_atom()?, constant)]].concat();
                self.program.add_minimize(priority, &terms)
            }
            Statement::Show { term, condition } => {
                let condition = self.list(condition);
                self.program.add_show(term, &condition)
            }
            Statement::External { atom, value } => {
                let atom = self.list(&[atom])[0];
                self.program.add_external(atom, value)
            }
            Statement::Assume(literals) => {
                let literals = self.list(literals);
                self.program.add_assumptions(&literals)
            }
            Statement::Edge { from, to, condition } => {
                let condition = self.list(condition);
                self.program.add_edge(from.into(), to.into(), &condition)
            }
            Statement::TheoryAtom(atom) => {
                let parts = atom
                    .elements()
                    .map(|it| (it.terms().flat_map(|it| it.nodes()).collect(), self.literals(it.condition())));
                let parts: Vec<(Vec<Node>, Vec<Literal>)> = parts.collect();
                let elements: Vec<_> = parts.iter().map(|(terms, condition)| (&terms[..], &condition[..])).collect();
                let (name, own) = (Vec::from_iter(atom.name().nodes()), self.literals(atom.literal()).pop());
                let guard = atom.guard().map(|(operator, right)| (operator, Vec::from_iter(right.nodes())));
                self.program.add_theory_atom(own, &name, &elements, guard.as_ref().map(|it| (it.0, &it.1[..])))
            }
            // They change no model.
            _ => Ok(()),
        }
    }

    fn catch_up(&mut self, original: &Program) -> myrmex::Result<()> {
        let (grounding, earlier) = (original.inspect()?, self.latest.take());
        grounding.observe(earlier.as_ref(), |statement| Ok(self.add(statement)?))?;
        self.latest = Some(grounding);
        Ok(())
    }
}

#[test]
fn random_ground_programs_survive() {
    for_random_programs(Shape::EVERYTHING, 150, |ground| {
        let (mut program, mut replica) = (Program::new(), Replica::default());
        program.add_reader("aspif", ground.to_aspif().as_bytes())?;
        replica.catch_up(&program)?;
        require_equal("models", models(&replica.program), models(&program))
    });
}

#[test]
fn steps_add_up_whatever_happens_between_them() {
    let mut program = program_of(
        "fact. :~ fact. [5] #program s(i). #external e(i). [true] e(i-1) :- p(i), i > 1. {p(i)}. :~ p(i). [i,i]
         q(i) :- #sum { 2 : p(i); -1 : p(i-1) } > 0, &b { i : p(i), e(i) }. #show both : p(i), p(i-1).",
    );
    let mut replica = Replica::default();
    for step in 1..4 {
        // Each of these makes the grounder start what follows the last step anew.
        program.add_text(&format!("r({step}) :- not s({step}).")).and_then(|()| program.inspect()).unwrap();
        let atom = program.atom(&format!("s({step})")).unwrap();
        program.add_rule(myrmex::HeadKind::Choice, &[atom], &[]).and_then(|()| program.inspect()).unwrap();
        program.ground(&[&format!("s({step})")]).unwrap();
        replica.catch_up(&program).unwrap();
        assert_eq!((atoms(&replica.program), models(&replica.program)), (atoms(&program), models(&program)));
        program.add_text(&format!("p({step}) :- fact.")).unwrap();
        assert!(program.ground(&[]).is_err());
        program.revert();
    }
}

#[test]
fn each_statement_is_a_term() {
    let mut program = Program::new();
    let file = "asp 1 0 0|1 1 1 1 0 1 -2|1 0 0 1 3 2 1 2 2 2|2 7 1 1 -4|3 1 1|4 4 f(1) 1 -1|5 2 0|6 1 1|7 4 1 5 6 1 2\
                |8 0 1 1 1|9 1 0 1 a|9 1 1 1 =|9 4 0 1 0 1 1|9 6 3 0 1 0 1 0|0";
    program.add_reader("aspif", file.replace('|', "\n").as_bytes()).unwrap();
    let mut texts = Vec::new();
    let record = |statement: Statement<'_>| {
        texts.push(myrmex::OwnedTerm::from_nodes(&statement.nodes())?.to_string());
        Ok(())
    };
    program.inspect().unwrap().observe(None, record).unwrap();
    let wanted = [
        "rule(choice,(1,),(-2,))",
        "weight_rule(disjunction,(),3,((1,2),(2,2)))",
        "minimize(7,((1,-4),),0)",
        "project((1,))",
        "assume((1,))",
        "heuristic(1,true,5,6,(2,))",
        "edge(0,1,(1,))",
        "theory_atom(3,a,(element((a,),(1,),1),),guard(\"=\",a))",
        "external(2,free)",
        "show(f(1),(-1,))",
    ];
    assert_eq!(texts, wanted);
}

#[test]
fn a_failure_ends_the_call_and_an_unrelated_grounding_is_refused() {
    let mut program = program_of("{p}. q :- not r.");
    let (first, mut calls) = (program.inspect().unwrap(), 0);
    let fail = |_: Statement<'_>| {
        calls += 1;
        Err("the disk is full".into())
    };
    let error = first.observe(None, fail).unwrap_err();
    assert!(error.kind() == ErrorKind::Function && error.to_string().contains("the disk is full") && calls == 1);
    program.add_text("r.").unwrap();
    assert_eq!(program.inspect().unwrap().observe(Some(&first), |_| Ok(())).unwrap_err().kind(), ErrorKind::Argument);
}
