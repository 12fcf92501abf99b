//! The one table of clingo 5.8's flags, and what becomes of each.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// The parser has it.
    Honoured,
    /// It changes how clingo searches, but neither what it finds nor what it prints. It is ignored with a note.
    Tuning,
    /// What it asks for is so in any case.
    Needless,
    /// With the cause.
    Refused(&'static str),
}

use Treatment::{Honoured, Needless, Refused, Tuning};

/// `name=` needs a value, and `name=a|b` stands for the flag with one of these. The first row that fits counts.
/// `--no-name` has the value `no`.
const TABLE: &[(Treatment, &str)] = &[
    (
        Honoured,
        "const= dom-mod= enum-mode= file= help heuristic= keep-facts mode= models= number= opt-mode= opt-stop= \
         opt-strategy= out-atomf= out-hide-aux out-ifs= outf= output= parallel-mode= pre preserve-facts= project quiet \
         rand-freq= reify-sccs reify-steps seed= show-preds= sign-def= solve-limit= stats text time-limit= verbose \
         version warn=",
    ),
    (
        Tuning,
        "acyc-prop backprop berk-huang block-restarts= configuration=auto|frumpy|jumpy|tweety|handy|crafty|trendy|many \
         contraction= counter-restarts= del-cfl= del-estimate del-glue= del-grow= del-init= del-max= del-on-restart= \
         deletion= distribute= dlp-old-map eq= eq-dfs forget-on-step= global-restarts= init-moms init-watches= \
         integrate= learn-explicit local-restarts lookahead loops= nant no-gamma no-lookback opt-heuristic= \
         opt-usc-shrink= otfs partial-check rand-prob= reset-restarts= restart-on-model restarts= reverse-arcs \
         sat-prepro save-progress score-other= score-res= share= shuffle= sign-def-disj= sign-fix strengthen= tester= \
         trans-ext= update-act update-lbd= update-mode= vsids-acids vsids-progress=",
    ),
    (Needless, "enable-python=no fast-exit output-debug=none parse-ext=no parse-maxsat=no single-shot"),
    (Refused("it reads no configuration file, whose flags could change the models"), "configuration="),
    (Refused("it computes stable models only"), "no-ufs-check supp-models"),
    (Refused("it reads neither DIMACS nor OPB, nor extensions of smodels"), "opt-sat parse-ext parse-maxsat"),
    (Refused("it neither reads nor writes learnt clauses"), LEMMA_FLAGS),
    (Refused("it does not write the programs of its minimality checks"), "hcc-out="),
    (Refused("a constraint in the program forces a literal"), "compute="),
    (Refused("it never turns minimize statements into rules; `--opt-mode=ignore` drops them"), "rewrite-minimize"),
    (Refused("`--text` prints the ground rules"), "output-debug="),
    (Refused("its portfolio has no flags to print; `--list-options` prints its options"), "print-portfolio"),
    (Refused("it runs no scripts"), "enable-python"),
];

const LEMMA_FLAGS: &str = "lemma-in= lemma-out= lemma-out-dom= lemma-out-lbd= lemma-out-max= lemma-out-txt";

/// The letters of those that the parser lacks.
pub const LETTERS: [(char, &str); 2] = [('d', "deletion"), ('r', "restarts")];

/// Each flag's name, what follows its `=` in the table, and its treatment.
fn entries() -> impl Iterator<Item = (&'static str, Option<&'static str>, Treatment)> {
    TABLE.iter().flat_map(|&(treatment, flags)| {
        flags.split(' ').map(move |flag| match flag.split_once('=') {
            Some((name, values)) => (name, Some(values), treatment),
            None => (flag, None, treatment),
        })
    })
}

/// A name may come twice.
pub fn names() -> impl Iterator<Item = &'static str> {
    entries().map(|entry| entry.0)
}

pub fn needs_value(name: &str) -> bool {
    entries().any(|entry| (entry.0, entry.1) == (name, Some("")))
}

/// A flag that is not clingo's is left to the parser.
pub fn treatment(name: &str, value: Option<&str>) -> Treatment {
    let word = value.map_or("", super::values::first_word);
    let fits = |values: &str| values.is_empty() || values.split('|').any(|it| it.eq_ignore_ascii_case(word));
    entries().find(|entry| entry.0 == name && entry.1.is_none_or(fits)).map_or(Honoured, |entry| entry.2)
}

/// Whether `--no-name` means something.
pub fn is_negatable(name: &str) -> bool {
    ["project", "rand-freq"].contains(&name) || matches!(treatment(name, Some("no")), Tuning | Needless)
}
