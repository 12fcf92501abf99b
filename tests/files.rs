//! Files as people really save them, each given to the command line and to the C API.

#[path = "common/hosts.rs"]
pub mod hosts;

use std::fs;
use std::process::Command;

use hosts::{Host, shared_library};
use serde_json::Value;

const TEXT: &str = "% un café\nname(\"Zoë\").\n{ likes(X) } :- name(X). % more\n:- not likes(_).\n#show likes/1.\n";
const ASPIF: &str = "asp 1 0 0\n1 0 1 1 0 0\n4 13 likes(\"Zoë\") 1 1\n0\n";
const SMODELS: &str = "1 2 0 0\n0\n2 likes(\"Zoë\")\n0\nB+\n0\nB-\n0\n1\n";
const LIKES: &str = "likes(\"Zoë\")";

/// What a user gets: the first model's terms unless the file is refused, and all messages.
#[derive(Debug)]
struct Reply {
    model: Option<String>,
    messages: String,
}

struct Desk(Host);

impl Desk {
    fn new() -> Self {
        Self(Host::build("tests/reliability/read_file.c", |build| build.arg(shared_library())))
    }

    fn save(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.folder().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// The command's reply and the C host's. All of both is valid UTF-8.
    fn open(&self, name: &str) -> [Reply; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_myrmex"));
        command.args(["--outf=2", name]).current_dir(self.0.folder());
        let [command, host] = [command, self.0.command(&[name])].map(|mut command| {
            let output = command.output().unwrap();
            let [out, messages] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
            assert!(matches!(output.status.code(), Some(10 | 30 | 65)), "{name}: {}\n{messages}", output.status);
            Reply { model: (output.status.code() != Some(65)).then_some(out), messages }
        });
        let first_model = |json: String| {
            let json: Value = serde_json::from_str(&json).unwrap();
            let terms = json["Call"][0]["Witnesses"][0]["Value"].as_array().unwrap();
            terms.iter().map(|term| term.as_str().unwrap()).collect::<Vec<_>>().join(" ")
        };
        [Reply { model: command.model.map(first_model), ..command }, host]
    }

    #[track_caller]
    fn reads(&self, name: &str, model: &str, words: &[&str]) {
        for reply in self.open(name) {
            assert_eq!(reply.model.as_deref(), Some(model), "{name}: {}", reply.messages);
            assert!(words.iter().all(|word| reply.messages.contains(word)), "{name}: {}", reply.messages);
            assert!(!words.is_empty() || reply.messages.is_empty(), "{name}: {}", reply.messages);
        }
    }

    #[track_caller]
    fn refuses(&self, name: &str, words: &[&str]) {
        for reply in self.open(name) {
            assert!(reply.model.is_none() && words.iter().all(|word| reply.messages.contains(word)), "{reply:#?}");
        }
    }
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn latin(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

#[test]
fn every_way_to_save_gives_the_result_of_the_clean_file() {
    let desk = Desk::new();
    for (format, clean) in [("text", TEXT), ("aspif", ASPIF), ("smodels", SMODELS)] {
        let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
        let variants: [(&str, Vec<u8>); 13] = [
            ("clean", clean.into()),
            ("mark", format!("\u{feff}{clean}").into()),
            ("powershell", utf16(&windows, u16::to_le_bytes)),
            ("big-endian", utf16(&windows, u16::to_be_bytes)),
            ("unmarked", utf16(clean, u16::to_le_bytes)),
            ("crlf", clean.replace('\n', "\r\n").into()),
            ("cr", clean.replace('\n', "\r").into()),
            ("unended", clean.trim_end().into()),
            ("dos", format!("{clean}\x1a").into()),
            ("tabs", clean.replace(' ', "\t").into()),
            ("no-break", clean.replace(' ', "\u{a0}").into()),
            ("padded", clean.replace('\n', " \u{a0}\t\n\n").into()),
            ("mes données/l'été 2 (copie)", clean.into()),
        ];
        for (name, bytes) in variants {
            desk.save(&format!("{name}.{format}"), bytes);
            desk.reads(&format!("{name}.{format}"), LIKES, &[]);
        }
    }
}

#[test]
fn windows_1252_is_read_as_such_and_only_a_string_is_warned_of() {
    let desk = Desk::new();
    desk.save("comment", b"% caf\xe9 \x93x\x94\n%* \x80 *% a\xa0:- not b. #defined b/0.");
    desk.reads("comment", "a", &[]);
    desk.save("remark", b"asp\xa01 0 0\n10 caf\xe9\n4 1 a\xa00\n0\n");
    desk.reads("remark", "a", &[]);
    for (name, text, place) in [("t", TEXT, "t:2:6"), ("a", &ASPIF.replace("13", "12"), "a:3"), ("s", SMODELS, "s:3")] {
        desk.save(name, latin(text));
        desk.reads(name, LIKES, &["Windows-1252", place]);
    }
    // An editor leaves the lengths of aspif as they were in UTF-8.
    for accents in 1..9 {
        let term = format!("p(\"{}\")", "é".repeat(accents));
        desk.save("edited", latin(&format!("asp 1 0 0\n1 0 1 1 0 0\n4 {} {term} 2 1 -2\n0\n", term.len())));
        desk.reads("edited", &term, &["Windows-1252", "edited:3"]);
    }
    // Two of their bytes happen to be UTF-8.
    desk.save("chance", b"p(\"\xabCAF\xc9\xbb\",\"Gr\xfc\xdf\x93\",\"\xc9\xbb\xe9\xbb\",\"\xc3\xa9\"). % caf\xe9");
    desk.reads("chance", "p(\"«CAFÉ»\",\"Grüß“\",\"É»é»\",\"é\")", &["Windows-1252", "chance:1:3"]);
    desk.save("euro", b"p(\"\x80\x93\").");
    desk.reads("euro", "p(\"€“\")", &["Windows-1252", "euro:1:3"]);
}

#[test]
fn characters_and_line_ends_may_span_the_blocks_that_are_read() {
    let (desk, long) = (Desk::new(), "é€🐜x".repeat(20_000));
    let text = format!("{}p(\"{long}\").", "%\r\n".repeat(50_000));
    desk.save("utf-8", &text);
    desk.save("utf-16", utf16(&text, u16::to_le_bytes));
    desk.save("wrong", format!("{text}\r\n1.5"));
    desk.reads("utf-8", &format!("p(\"{long}\")"), &[]);
    desk.reads("utf-16", &format!("p(\"{long}\")"), &[]);
    desk.refuses("wrong", &["wrong:50002:1"]);
}

#[test]
fn a_mistake_is_named_with_its_place() {
    let desk = Desk::new();
    let cases = [
        ("p(“x”).", "typographic quote", 3),
        ("p(‘x’).", "typographic quote", 3),
        ("b :– a.", "typographic dash", 4),
        ("p(1 − 2).", "typographic dash", 5),
        ("p(1—2).", "typographic dash", 4),
        ("b ← a.", "an arrow", 3),
        ("a → b.", "an arrow", 3),
        ("b :- a", "does not end with a period", 7),
        ("b :- a\nc.", "does not end with a period", 7),
        ("p(\"é).\nq.", "string is not closed", 3),
        ("b. %* é\nc.", "comment is not closed", 4),
        ("p(3.14).", "no decimal numbers", 3),
        ("b :- X = 0.5.", "no decimal numbers", 10),
        ("p(.5).", "no decimal numbers", 3),
        ("p(5.).", "no decimal numbers", 3),
        ("p(\"a”).", "typographic quote", 5),
        ("p(\"a”,\"b\").", "typographic quote", 5),
        ("café.", "not ASCII", 4),
        ("p(\"é\",Émile).", "not ASCII", 7),
        ("猫.", "not ASCII", 1),
    ];
    for (line, cause, column) in cases {
        let text = format!("a.\r\n{line}");
        for bytes in [text.clone().into_bytes(), utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)] {
            desk.save("é.lp", bytes);
            desk.refuses("é.lp", &[cause, &format!("é.lp:2:{column}")]);
        }
    }
    desk.save("word", b"a.\rp(\x93x\x94).");
    desk.refuses("word", &["typographic quote", "word:2:3"]);
}

#[test]
fn what_is_no_program_is_named() {
    let desk = Desk::new();
    desk.save("a folder/x", "");
    desk.refuses("a folder", &["`a folder`", "it is a folder"]);
    desk.refuses("absent é.lp", &["`absent é.lp`", "No such file"]);
    for (ground, format) in [(ASPIF, "aspif"), (SMODELS, "smodels")] {
        desk.save("ground", ground);
        desk.save("main", "#include \"ground\".");
        desk.refuses("main", &["cannot include `ground`: it is a ground program", format, "main:1:10"]);
    }
    let appended = [&b"a.\nb.\n"[..], &utf16("c.", u16::to_le_bytes)].concat();
    let files: [(&[u8], &str); 7] = [
        (b"\x7fELF\x02\x01\x01\0\0\0", "binary data"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        (b"\x1f\x8b\x08\0\0\0", "gzip"),
        (b"PK\x03\x04\x14\0", "zip"),
        (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n\0", "PDF"),
        (b"{\\rtf1\\ansi a.}", "rich text"),
        (&appended, "file:3"),
    ];
    for (bytes, cause) in files {
        desk.save("file", bytes);
        desk.refuses("file", &["file", "not text", cause]);
    }
}

#[test]
fn an_empty_file_is_the_empty_program_and_a_cycle_of_includes_ends() {
    let desk = Desk::new();
    for bytes in [&b""[..], b"\xef\xbb\xbf", b"\xff\xfe", b"\r\n"] {
        desk.save("empty", bytes);
        desk.reads("empty", "", &[]);
    }
    desk.save("one.lp", "#include \"à part/two.lp\". a :- b. #show a/0.");
    desk.save("à part/two.lp", utf16("\u{feff}#include \"../one.lp\".\r\nb.", u16::to_le_bytes));
    desk.reads("one.lp", "a", &["has been read already", "two.lp:1:10"]);
}

#[test]
fn strings_come_back_exactly_as_they_went_in() {
    let desk = Desk::new();
    let term = "p(\"\\\"\\\\\\n\t\u{1}\u{7f} \u{a0}é€🐜\u{2028}\u{feff}\u{fffd}</script>%*'\\\\u0041\")";
    desk.save("text", format!("{term}."));
    desk.save("aspif", format!("asp 1 0 0\n4 {} {term} 0\n0\n", term.len()));
    desk.reads("text", term, &[]);
    desk.reads("aspif", term, &[]);
}
