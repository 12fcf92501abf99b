//! The ways in which clingo, its clients and earlier releases write a flag.

use std::fs;

use crate::{Run, command, run, start};

const CHOICES: &str = "{ a; b; c }. #show a/0. #show b/0.";

#[test]
fn each_spelling_gives_the_number_of_models_that_it_does_in_clingo() {
    let cases: &[(&[&str], u64)] = &[
        (&["-n 0"], 8),
        (&["-n  2"], 2),
        (&["-n3"], 3),
        (&["-n", "-1"], 1),
        (&["-n", "imax"], 8),
        (&["--models=-1"], 1),
        (&["--models=", "2"], 2),
        (&["--model", "2"], 2),
        (&["--number=2"], 2),
        (&["0", "--project=show,3"], 4),
        (&["0", "--proj=SHOW"], 4),
        (&["0", "--project=3"], 4),
        (&["0", "--project=0"], 8),
        (&["0", "--no-project"], 8),
        (&["0", "--enum=Record", "--mode=CLINGO"], 8),
        (&["--seed=-1", "--time-limit=-1", "--seed", "umax"], 1),
        (&["--config=TRENDY", "--trans=all", "--tr=all", "--sat-p=2", "--no-back", "-rL,100", "-d", "no", "2"], 2),
        (&["--output-debug=none", "--no-parse-ext", "--fast", "-q 1", "-t2,split", "--opt-strategy=5"], 1),
    ];
    for (flags, models) in cases {
        let run = Run::of(start(command("--outf=2").args(*flags), CHOICES));
        assert_eq!(run.json()["Models"]["Number"], *models, "{flags:?}");
    }
    assert_eq!(Run::of(start(command("-V0").args(["-c n=3"]), "p(n).")).out, "p(3)\nSATISFIABLE\n");
}

#[test]
fn released_spellings_keep_their_meaning() {
    for (short, long) in [
        ("-n=2 -V=0", "--models=2 --verbose=0"),
        ("-qn0 -V0", "--quiet --models=0 -V0"),
        ("--pr 0 -V0 --out-=,", "--project 0 -V0 --out-ifs=,"),
        ("--sa=3 -V0 --gamma", "--sample=3 -V0"),
        ("--te --co n=1 --no", "--text --const n=1 --no-include"),
        ("--opt-s=usc -V0 --out-ifs= --ch=", "--opt-strategy=usc -V0 --out-ifs= --check="),
    ] {
        let (short, long) = (run(short, CHOICES), run(long, CHOICES));
        assert!(short.status < 65 && (short.status, &short.out) == (long.status, &long.out), "{}", short.errors);
    }
    assert!(run("--tr=table.txt", "").errors.contains("table.txt"));
}

#[test]
fn a_value_is_never_taken_for_a_flag() {
    let run = run("--query -d --out-ifs --eq -V0", "-d. e.");
    assert!(run.out.contains("--eq") && run.out.contains("every model") && run.errors.is_empty(), "{}", run.out);
}

#[test]
fn a_spelling_that_fits_no_flag_or_several_is_refused() {
    for (flags, words) in [
        ("--mod=2", "--mode, --models"),
        ("--eq", "`--eq` needs a value"),
        ("-qx", "-x"),
        ("--no-stats", "--no-stats"),
        ("--project=show,x", "auto, show, project or no"),
        ("--out-atomf=%0%0", "one `%0`"),
        ("--out-atomf=%d", "one `%0`"),
        ("--time-limit=-2", "not negative"),
    ] {
        let run = run(flags, "");
        assert!(run.status == 65 && run.errors.contains(words), "{flags}: {}", run.errors);
    }
}

#[test]
fn after_f_any_name_is_a_file() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("3", "a."), ("-q", "b :- a.")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = Run::of(start(command("-V0 -f 3 -f -q --file=-").current_dir(&folder), "#show. #show c : b."));
    assert_eq!(run.out, "c\nSATISFIABLE\n");
}

#[test]
#[cfg(unix)]
fn under_the_name_gringo_it_only_grounds() {
    use std::os::unix::process::CommandExt;

    let output = |name, flags| Run::of(start(command(flags).arg0(name), "a.")).out;
    assert!(output("/bin/gringo", "").starts_with("asp 1 0 0") && output("gringo-5", "").starts_with("asp 1 0 0"));
    assert_eq!(output("gringo", "-t"), run("--text", "a.").out);
    assert_eq!(output("/opt/gringo/clingo", "-V0 -t 1"), "a\nSATISFIABLE\n");
}

#[test]
fn clingos_other_words_for_a_value_mean_the_same() {
    let pairs = [
        ("-e query", "-e cautious"),
        ("-e user", "-e auto"),
        ("--rand-freq=off --dom-mod=false --opt-stop=off --solve-limit=false --project=off", ""),
    ];
    for (other, plain) in pairs {
        let [other, plain] = [other, plain].map(|flags| run(&format!("0 -V0 {flags}"), "{ a; b }. :- not a."));
        assert_eq!((other.status, other.out, other.errors), (30, plain.out, plain.errors));
    }
}
