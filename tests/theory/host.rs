//! Theory atoms that a host adds and reads, and ground literals.

use myrmex::{Brackets, ErrorKind, GroundLiteral, HeadKind, Node, Program, TheoryTermKind};

use crate::{atoms, free_solver, models, program_of};

const NAME: &[Node] = &[Node::Function { name: "own", arity: 0, negated: false }];

#[test]
fn an_added_atom_is_free_until_it_has_a_rule() {
    for takes_a_step in [false, true] {
        let mut program = program_of("{p}. fact.");
        if takes_a_step {
            program.ground(&[]).unwrap();
        }
        let [p, fact, t] = ["p", "fact", "t"].map(|text| program.atom(text).unwrap());
        let sum = [Node::function("+", 2), Node::Integer(-1), Node::function("[]", 1), Node::String("\"")];
        program.add_theory_atom(Some(t), NAME, &[(&sum, &[!p]), (&[], &[])], Some(("<=", &[Node::Supremum]))).unwrap();
        program.add_theory_atom(None, NAME, &[], None).unwrap();
        program.add_theory_atom(Some(fact), NAME, &[(&[Node::Integer(1)], &[])], None).unwrap();
        assert_eq!(atoms(&program), ["&own{1}", r#"&own{;((-1)+["\""])?}<=#sup"#, "&own{}"]);
        assert_eq!(models(&program), ["fact", "fact p", "fact p t", "fact t"]);
        let grounding = program.inspect().unwrap();
        let term = grounding.theory_atoms().get(0).unwrap().elements().next().unwrap().terms().next().unwrap();
        assert_eq!(Vec::from_iter(term.nodes()), sum);
        let kinds: Vec<_> = term.arguments().map(|argument| argument.kind()).collect();
        assert_eq!(kinds, [TheoryTermKind::Number(-1), TheoryTermKind::Sequence(Brackets::List)]);
        program.add_rule(HeadKind::Disjunction, &[t], &[p]).unwrap();
        assert_eq!(models(&program), ["fact", "fact p t"]);
    }
}

#[test]
fn a_wrong_atom_adds_nothing() {
    let mut program = Program::new();
    let (atom, foreign) = (program.fresh_atom().unwrap(), Program::new().fresh_atom().unwrap());
    let one = &[Node::Integer(1)][..];
    for refusal in [
        program.add_theory_atom(Some(!atom), NAME, &[], None),
        program.add_theory_atom(Some(atom), one, &[], None),
        program.add_theory_atom(Some(atom), NAME, &[(one, &[foreign])], None),
        program.add_theory_atom(Some(atom), NAME, &[(&[Node::function("+", 2), one[0]], &[])], None),
        program.add_theory_atom(Some(atom), NAME, &[(&[Node::function("a b", 0)], &[])], None),
        program.add_theory_atom(Some(atom), NAME, &[], Some(("less", one))),
        program.add_theory_atom(Some(atom), NAME, &[], Some(("<", &[]))),
    ] {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Argument);
    }
    assert_eq!((atoms(&program).len(), models(&program).len()), (0, 1));
}

#[test]
fn ground_literals_lead_both_ways_and_into_models() {
    let mut program = program_of("fact. {p}. q :- &b { 1 : p }.");
    let [fact, p, q, absent] = ["fact", "p", "q", "absent"].map(|text| program.atom(text).unwrap());
    let fresh = program.fresh_atom().unwrap();
    program.add_rule(HeadKind::Disjunction, &[fresh], &[p]).unwrap();
    let grounding = program.inspect().unwrap();
    for literal in [p, !q, fresh] {
        let number = grounding.ground_literal(literal).unwrap().unwrap();
        assert_eq!((number.get() < 0, grounding.literal(number).unwrap()), (literal.is_negative(), Some(literal)));
    }
    assert_eq!([fact, absent].map(|literal| grounding.ground_literal(literal).unwrap()), [None; 2]);
    let atom = grounding.theory_atoms().get(0).unwrap();
    assert_eq!((grounding.literal(atom.literal().unwrap()).unwrap(), atom.place().unwrap().column), (None, 12));
    assert_eq!(atom.elements().next().unwrap().literal(), grounding.ground_literal(p).unwrap());
    let (mut solver, beyond) = (free_solver(&program), GroundLiteral::new(i32::MIN).unwrap());
    while let Some(model) = solver.next_model().unwrap() {
        assert_eq!(model.satisfies(!atom.literal().unwrap()).unwrap(), model.contains(!q).unwrap());
        assert_eq!(model.satisfies(beyond).unwrap_err().kind(), ErrorKind::Argument);
    }
    assert_eq!(grounding.literal(beyond).unwrap_err().kind(), ErrorKind::Argument);
}
