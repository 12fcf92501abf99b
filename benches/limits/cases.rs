//! Programs of any size, and the matrix of what is asked of them: phases, engines, tasks and threads.

use std::fmt::Write;

use myrmex::{ErrorKind, Program, Result, Solver, Stop};

/// It has no model, and no engine finds that out soon. The two cases hide the counting argument and the symmetry.
const PIGEONS: &str = "1 { in(P,1..14) } 1 :- P = 1..15.
    :- in(P,H), in(Q,H), P < Q, in(H,(P+Q)/3). :- in(P,H), in(Q,H), P < Q, not in(H,(P+Q)/3).";

const ENDLESS: [&str; 7] = ["interval", "counting", "nesting", "choices", "aggregate", "product", "pools"];
const FILES: [&str; 2] = ["text", "aspif"];
const SHAPES: [&str; 5] = ["colours", "loops", "sums", "saturation", "islands"];
const ENGINES: [&str; 9] = [
    "cdcl",
    "backdoor",
    "aco",
    "mfc",
    "samc",
    "walk",
    "backdoor,variant=paper",
    "aco,variant=paper",
    "mfc,variant=paper",
];

/// Each is a program, a question and options, with commas between them.
pub fn matrix() -> Vec<String> {
    let mut cases: Vec<String> = ENDLESS.iter().chain(&FILES).map(|name| format!("{name},solve")).collect();
    for shape in SHAPES {
        let tasks =
            ["solve", "count", "solve,check=true", "solve,enum_mode=brave", "solve,sample=true", "why", "check"];
        cases.extend(tasks.map(|task| format!("{shape},{task}")));
        let tasks = ["solve", "solve,threads=4", "solve,repair=true", "explain"];
        cases.extend(tasks.map(|task| format!("{shape}+pigeons,{task}")));
    }
    for engine in ENGINES {
        cases.extend(["colours", "loops", "sums"].map(|shape| format!("{shape},solve,engine={engine}")));
        cases.push(format!("colours,solve,threads=4,engine={engine}"));
    }
    cases
}

/// The text of a program that has about `size` ground rules, unless it is endless. Each finite one can have `goal`.
fn text(name: &str, size: usize) -> String {
    let text = match name {
        "pigeons" => PIGEONS,
        "interval" => "p(1..1000000000000).",
        "counting" => "p(0). p(X+1) :- p(X).",
        "nesting" => "p(a). p(f(X)) :- p(X). p(g(X)) :- p(X).",
        "choices" => "{ p(1..1000000000000) }.",
        "aggregate" => "{ a }. :- #sum { X,Y : a, X = 1..1000000, Y = 1..1000000 } > 3.",
        "product" => "{ p(1..100000) }. q(X,Y) :- p(X), p(Y).",
        "pools" => return format!("p({}).", ["(a;b;c;d)"; 20].join(",")),
        "colours" => {
            "node(0..n/20). edge(X,(X*7+1)\\(n/20);X,(X*13+5)\\(n/20)) :- node(X). 1 { has(X,1..6) } 1 :- node(X).
             :- edge(X,Y), X != Y, has(X,C), has(Y,C). goal :- has(0,_)."
        }
        "loops" => {
            "node(0..n/8). { arc(X,X+1;X,(X*7+1)\\(n/8);X,X/2) } :- node(X). seen(0). seen(Y) :- seen(X), arc(X,Y).
             :- node(X), not seen(X). goal :- seen(n/8)."
        }
        "sums" => {
            "{ take(1..n/4) }. :- take(X), take(X+1), take(X+2). :- #count { X : take(X) } < 3. goal :- take(_).
             :- X = 1..n/4-9, X\\3 = 0, #sum { Y\\5+1,Y : take(Y), Y = X..X+9 } < 4. #minimize { X\\97+1,X : take(X) }."
        }
        "saturation" => {
            "{ free(1..9) }. yes(X) | no(X) :- X = 1..n/5. goal :- yes(X), no(X+1). goal :- no(X), yes(X+1).
             goal :- yes(1). goal :- no(2). yes(X) :- goal, X = 1..n/5. no(X) :- goal, X = 1..n/5."
        }
        "islands" => "a(X) :- not b(X), X = 1..n/3. b(X) :- not a(X), X = 1..n/3. c(X) :- a(X). goal :- not c(0).",
        "text" => return lines(size, |out, at| writeln!(out, "p({at},\"{at}\") :- not q(f({at})).")),
        "aspif" => {
            let rules = lines(size, |out, at| writeln!(out, "1 1 1 {} 0 2 {} -{}", at + 3, at + 1, at + 2));
            return format!("asp 1 0 0\n1 1 2 1 2 0 0\n{rules}0\n");
        }
        other => panic!("no program is called {other}"),
    };
    text.replace("n/", &format!("{size}/"))
}

fn lines(count: usize, write: impl Fn(&mut String, usize) -> std::fmt::Result) -> String {
    let mut text = String::new();
    (0..count).try_for_each(|line| write(&mut text, line)).expect("a string takes any text");
    text
}

pub struct Case {
    texts: Vec<String>,
    question: String,
    pub options: Vec<(String, String)>,
    pub is_endless: bool,
}

impl Case {
    pub fn new(name: &str, size: usize) -> Self {
        let words: Vec<&str> = name.split(',').collect();
        let options = words[2..].iter().filter_map(|option| option.split_once('='));
        Self {
            texts: words[0].split('+').map(|name| text(name, size)).collect(),
            question: words[1].into(),
            options: options.map(|(key, value)| (key.into(), value.into())).collect(),
            is_endless: ENDLESS.contains(&words[0]),
        }
    }

    /// Gives the program its text, unless something stops that.
    pub fn read(&self, program: &mut Program) -> Result<Option<Stop>> {
        match self.texts.iter().try_for_each(|text| program.add_reader("case", text.as_bytes())) {
            Ok(()) => Ok(None),
            Err(error) => {
                if let ErrorKind::Stopped(stop) = error.kind() {
                    Ok(Some(stop))
                } else {
                    Err(error)
                }
            }
        }
    }

    pub fn solver(&self, program: &Program) -> Result<Solver> {
        let mut solver = Solver::new(program);
        self.options.iter().try_for_each(|(key, value)| solver.set(key, value))?;
        Ok(solver)
    }

    /// Asks the question, for at most so many `models`. Returns what has stopped that, if anything has.
    pub fn ask(&self, program: &Program, solver: &mut Solver, models: usize) -> Result<Option<Stop>> {
        let goal = program.atom("goal")?;
        match &*self.question {
            "solve" => {
                let mut left = models;
                while left > 0 && solver.next_model()?.is_some() {
                    left -= 1;
                }
            }
            "count" => drop(solver.count(u64::MAX)?),
            "explain" => drop(solver.explain()?),
            "check" => drop(solver.check(&[goal])?),
            "why" => drop(solver.next_model()?.map(|model| solver.why(&model, goal)).transpose()?),
            other => panic!("no question is called {other}"),
        }
        Ok(solver.stop_reason())
    }
}
