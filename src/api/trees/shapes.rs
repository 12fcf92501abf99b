//! The kinds of trees and their attributes: the one table by which trees are read, checked and written as terms. They
//! are those of clingo 5.8's AST, in its order.

/// The name of a constant in a tree, and its text in a program.
pub(super) type Word = (&'static str, &'static str);

pub(super) const UNARY: &[Word] = &[("minus", "-"), ("negation", "~"), ("absolute", "|")];
pub(super) const BINARY: &[Word] = &[
    ("xor", "^"),
    ("or", "?"),
    ("and", "&"),
    ("plus", "+"),
    ("minus", "-"),
    ("multiplication", "*"),
    ("division", "/"),
    ("modulo", "\\"),
    ("power", "**"),
];
pub(super) const COMPARISONS: &[Word] = &[
    ("greater_than", ">"),
    ("less_than", "<"),
    ("less_equal", "<="),
    ("greater_equal", ">="),
    ("not_equal", "!="),
    ("equal", "="),
];
pub(super) const SIGNS: &[Word] = &[("no_sign", ""), ("negation", "not "), ("double_negation", "not not ")];
pub(super) const FUNCTIONS: &[Word] =
    &[("count", "#count"), ("sum", "#sum"), ("sum_plus", "#sum+"), ("min", "#min"), ("max", "#max")];
pub(super) const SEQUENCES: &[Word] = &[("tuple", "()"), ("set", "{}"), ("list", "[]")];
pub(super) const OPERATOR_TYPES: &[Word] =
    &[("unary", "unary"), ("binary_left", "binary, left"), ("binary_right", "binary, right")];
pub(super) const ATOM_TYPES: &[Word] =
    &[("head", "head"), ("body", "body"), ("any", "any"), ("directive", "directive")];
pub(super) const COMMENT_TYPES: &[Word] = &[("line", ""), ("block", "")];
pub(super) const TRUTH: &[Word] = &[("false", "#false"), ("true", "#true")];

/// What a string must be for its tree to be added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Any,
    Identifier,
    /// An identifier, or in clingo's dialect any text but the empty one.
    Name,
    NameOrEmpty,
    Operator,
}

/// What may stand somewhere in a tree that is to be added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Exactly(Kind),
    Term,
    /// A term that names an atom.
    Predicate,
    TheoryTerm,
    Atom,
    /// A literal that is no aggregate and no theory atom.
    SimpleLiteral,
    BodyLiteral,
    Head,
    Statement,
}

#[derive(Clone, Copy)]
pub(super) enum Sort {
    Place,
    Text(Spelling),
    Texts(Spelling),
    Number,
    Word(&'static [Word]),
    Symbol,
    Tree(Role),
    Optional(Role),
    Trees(Role),
}

macro_rules! shapes {
    ($($kind:ident = $name:ident($($attribute:ident: $sort:expr),*);)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Kind {
            $($kind),*
        }

        impl Kind {
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$kind),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => stringify!($name)),*
                }
            }

            pub fn attributes(self) -> &'static [(&'static str, Sort)] {
                use {Role::*, Sort::*, Spelling::*};
                match self {
                    $(Self::$kind => &[$((stringify!($attribute), $sort)),*]),*
                }
            }
        }
    };
}

const NAME: Sort = Sort::Text(Spelling::Name);
const TERM: Sort = Sort::Tree(Role::Term);
const TERMS: Sort = Sort::Trees(Role::Term);
const ATOM: Sort = Sort::Tree(Role::Exactly(Kind::SymbolicAtom));
const GUARD: Sort = Sort::Optional(Role::Exactly(Kind::Guard));
const CONDITION: Sort = Sort::Trees(Role::SimpleLiteral);
const BODY: Sort = Sort::Trees(Role::BodyLiteral);
const FLAG: Sort = Sort::Word(TRUTH);

shapes! {
    Id = id(place: Place, name: NAME);
    Variable = variable(place: Place, name: Text(Any));
    SymbolicTerm = symbolic_term(place: Place, symbol: Symbol);
    UnaryOperation = unary_operation(place: Place, operator: Word(UNARY), argument: TERM);
    BinaryOperation = binary_operation(place: Place, operator: Word(BINARY), left: TERM, right: TERM);
    Interval = interval(place: Place, left: TERM, right: TERM);
    Function = function(place: Place, name: Text(NameOrEmpty), arguments: TERMS, external: FLAG);
    Pool = pool(place: Place, arguments: TERMS);

    BooleanConstant = boolean_constant(value: FLAG);
    SymbolicAtom = symbolic_atom(term: Tree(Predicate));
    Comparison = comparison(term: TERM, guards: Trees(Exactly(Kind::Guard)));
    Guard = guard(comparison: Word(COMPARISONS), term: TERM);
    Literal = literal(place: Place, sign: Word(SIGNS), atom: Tree(Atom));
    ConditionalLiteral = conditional_literal(place: Place, literal: Tree(SimpleLiteral), condition: CONDITION);
    Disjunction = disjunction(place: Place, elements: Trees(Exactly(Kind::ConditionalLiteral)));
    Aggregate = aggregate(
        place: Place, left_guard: GUARD, elements: Trees(Exactly(Kind::ConditionalLiteral)), right_guard: GUARD
    );
    BodyAggregateElement = body_aggregate_element(terms: TERMS, condition: CONDITION);
    BodyAggregate = body_aggregate(
        place: Place, left_guard: GUARD, function: Word(FUNCTIONS),
        elements: Trees(Exactly(Kind::BodyAggregateElement)), right_guard: GUARD
    );
    HeadAggregateElement = head_aggregate_element(terms: TERMS, condition: Tree(Exactly(Kind::ConditionalLiteral)));
    HeadAggregate = head_aggregate(
        place: Place, left_guard: GUARD, function: Word(FUNCTIONS),
        elements: Trees(Exactly(Kind::HeadAggregateElement)), right_guard: GUARD
    );

    TheorySequence = theory_sequence(place: Place, brackets: Word(SEQUENCES), terms: Trees(TheoryTerm));
    TheoryFunction = theory_function(place: Place, name: Text(Any), arguments: Trees(TheoryTerm));
    TheoryUnparsedTermElement = theory_unparsed_term_element(operators: Texts(Operator), term: Tree(TheoryTerm));
    TheoryUnparsedTerm = theory_unparsed_term(place: Place, elements: Trees(Exactly(Kind::TheoryUnparsedTermElement)));
    TheoryGuard = theory_guard(operator: Text(Operator), term: Tree(TheoryTerm));
    TheoryAtomElement = theory_atom_element(terms: Trees(TheoryTerm), condition: CONDITION);
    TheoryAtom = theory_atom(
        place: Place, term: Tree(Predicate), elements: Trees(Exactly(Kind::TheoryAtomElement)),
        guard: Optional(Exactly(Kind::TheoryGuard))
    );
    TheoryOperatorDefinition = theory_operator_definition(
        place: Place, name: Text(Operator), priority: Number, operator_type: Word(OPERATOR_TYPES)
    );
    TheoryTermDefinition = theory_term_definition(
        place: Place, name: Text(Identifier), operators: Trees(Exactly(Kind::TheoryOperatorDefinition))
    );
    TheoryGuardDefinition = theory_guard_definition(operators: Texts(Operator), term: Text(Identifier));
    TheoryAtomDefinition = theory_atom_definition(
        place: Place, atom_type: Word(ATOM_TYPES), name: NAME, arity: Number, term: Text(Identifier),
        guard: Optional(Exactly(Kind::TheoryGuardDefinition))
    );

    Rule = rule(place: Place, head: Tree(Head), body: BODY);
    Definition = definition(place: Place, name: NAME, value: TERM, is_default: FLAG);
    ShowSignature = show_signature(place: Place, name: Text(NameOrEmpty), arity: Number, positive: FLAG);
    ShowTerm = show_term(place: Place, term: TERM, body: BODY);
    Minimize = minimize(place: Place, weight: TERM, priority: TERM, terms: TERMS, body: BODY);
    Script = script(place: Place, language: Text(Identifier), code: Text(Any));
    Program = program(place: Place, name: NAME, parameters: Trees(Exactly(Kind::Id)));
    External = external(place: Place, atom: ATOM, body: BODY, value: TERM);
    Edge = edge(place: Place, from: TERM, to: TERM, body: BODY);
    Heuristic = heuristic(place: Place, atom: ATOM, body: BODY, bias: TERM, priority: TERM, modifier: TERM);
    ProjectAtom = project_atom(place: Place, atom: ATOM, body: BODY);
    ProjectSignature = project_signature(place: Place, name: NAME, arity: Number, positive: FLAG);
    Defined = defined(place: Place, name: NAME, arity: Number, positive: FLAG);
    TheoryDefinition = theory_definition(
        place: Place, name: Text(Identifier), terms: Trees(Exactly(Kind::TheoryTermDefinition)),
        atoms: Trees(Exactly(Kind::TheoryAtomDefinition))
    );
    Comment = comment(place: Place, text: Text(Any), comment_type: Word(COMMENT_TYPES));
    Incremental = incremental(place: Place);
    Query = query(place: Place, atom: ATOM);
}

impl Kind {
    pub fn is_statement(self) -> bool {
        self as u8 >= Self::Rule as u8
    }
}
