//! Runs the examples of README.md and docs/*.md. Each page runs from top to bottom in a scratch folder that has
//! `examples/` and `include/`. The tag `file=NAME` saves a block for later commands. By a block's language:
//!
//! - `console`, and `text mpi` and `text libclingo` on their pages: each `$ ` command must print the lines below it.
//!   `...` stands for any lines, or any text within one.
//! - `lp`: it must ground, or with the tag `error` be refused.
//! - `c` with a `main`, `cpp`, `java`, `prolog`: it runs, and must print any `text output` block that follows.
//! - Other `c`, `cmake`, `rust`, `toml`, `xml`, and the tag `fragment`: it must be quoted from tested code.
//! - `sh`: its make targets and paths must exist.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const BINARY: &str = env!("CARGO_BIN_EXE_myrmex");
const BAD_INPUT: i32 = 65;

struct Block {
    line: usize,
    /// The words after the opening fence, the language first.
    tags: Vec<String>,
    text: String,
}

impl Block {
    fn has(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }
}

fn blocks_of(page: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((fence, line)) = lines.find(|(text, _)| text.trim_start().starts_with("```")) {
        let (indent, tags) = fence.split_once("```").unwrap();
        let body = lines.by_ref().map(|line| line.0).take_while(|text| text.trim() != "```");
        let text = body.map(|text| format!("{}\n", text.strip_prefix(indent).unwrap_or(text))).collect();
        blocks.push(Block { line, tags: tags.split_whitespace().map(str::to_owned).collect(), text });
    }
    blocks
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// `...` stands for any text within a line.
fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == line };
    line.strip_prefix(start)
        .is_some_and(|line| (0..=line.len()).filter_map(|at| line.get(at..)).any(|end| line_matches(rest, end)))
}

/// A line that is only `...` stands for any number of lines.
fn lines_match(patterns: &[&str], lines: &[&str]) -> bool {
    match (patterns, lines) {
        (["...", rest @ ..], _) => (0..=lines.len()).any(|skipped| lines_match(rest, &lines[skipped..])),
        ([pattern, patterns @ ..], [line, lines @ ..]) => line_matches(pattern, line) && lines_match(patterns, lines),
        _ => patterns.is_empty() && lines.is_empty(),
    }
}

fn output_matches(wanted: &str, output: &str) -> bool {
    let [wanted, output] = [wanted, output].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    lines_match(&wanted, &output)
}

/// The scratch folder of one page.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in ["examples", "include"] {
            symlink(Path::new(ROOT).join(name), folder.path().join(name)).unwrap();
        }
        Self(folder)
    }

    fn save(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// The exit status, and both streams of output.
    fn run(&self, command: &str) -> (i32, String) {
        let folder = Path::new(BINARY).parent().unwrap();
        let output = Command::new("bash")
            .args(["-c", &format!("exec 2>&1; {command}")])
            .env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()))
            // `cargo test` renews the libraries there, and does not copy them beside the binary.
            .env("LIBRARIES", folder.join("deps"))
            .current_dir(&self.0)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        (output.status.code().unwrap_or(-1), String::from_utf8_lossy(&output.stdout).into_owned())
    }

    fn expect(&self, command: &str, status: Option<i32>, wanted: &str) -> Result<(), String> {
        let (found, output) = self.run(command);
        let is_right = status.is_none_or(|status| status == found) && output_matches(wanted, &output);
        if is_right { Ok(()) } else { Err(format!("`{command}` ends with status {found}, and prints\n{output}")) }
    }

    fn try_block(&self, block: &Block, next: Option<&Block>) -> Result<(), String> {
        if let Some(name) = block.tags.iter().find_map(|tag| tag.strip_prefix("file=")) {
            self.save(name, &block.text);
        }
        match block.tags.first().map_or("", String::as_str) {
            // tests/bindings/snippets.py runs the host languages, so that `cargo test` needs none of their tools.
            "text" | "cpp" | "java" | "prolog" => Ok(()),
            "console" => {
                let session = block.text.strip_prefix("$ ").ok_or("a console block starts with `$ `")?;
                session.split("\n$ ").try_for_each(|step| {
                    let (command, wanted) = step.split_once('\n').unwrap_or((step, ""));
                    self.expect(command, None, wanted)
                })
            }
            "lp" => {
                self.save("block.lp", &block.text);
                self.expect("myrmex --text block.lp", Some(if block.has("error") { BAD_INPUT } else { 0 }), "...")
            }
            "c" if block.text.contains("int main(") => {
                self.save("block.c", &block.text);
                let compile = "cc -std=c99 -Wall -Wextra -Werror -Iinclude block.c -L\"$LIBRARIES\" -lmyrmex -o block";
                let wanted = next.filter(|next| next.has("output")).map_or("...", |next| &next.text);
                self.expect(&format!("{compile} && LD_LIBRARY_PATH=\"$LIBRARIES\" ./block"), Some(0), wanted)
            }
            "c" | "cmake" | "rust" | "toml" | "xml" => is_quoted_from_tested_code(&block.text),
            "sh" => names_only_what_exists(&block.text),
            other => Err(format!("no test knows blocks of the language `{other}`")),
        }
    }
}

fn is_quoted_from_tested_code(fragment: &str) -> Result<(), String> {
    let squeeze = |text: &str| text.replace("//!", "").replace("///", "").split_whitespace().collect::<String>();
    let files = ["examples", "include", "tests/packages"].map(|folder| files_under(&Path::new(ROOT).join(folder)));
    let files = files.into_iter().flatten().chain(
        ["src/lib.rs", "src/api/nogoods.rs", "src/engine/theory/tests.rs"].map(|file| Path::new(ROOT).join(file)),
    );
    let mut sources = files.map(|file| String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned());
    let is_found = sources.any(|source| squeeze(&source).contains(&squeeze(fragment)));
    is_found
        .then_some(())
        .ok_or("the fragment is not in examples/, include/, tests/packages/ or a tested example in src/".to_owned())
}

fn names_only_what_exists(script: &str) -> Result<(), String> {
    let makefile = fs::read_to_string(Path::new(ROOT).join("Makefile")).unwrap();
    let phony = makefile.lines().filter_map(|line| line.strip_prefix(".PHONY:"));
    let targets: Vec<_> = phony.flat_map(str::split_whitespace).collect();
    for line in script.lines() {
        let words: Vec<_> = line.split('#').next().unwrap().split_whitespace().collect();
        for (index, word) in words.iter().enumerate() {
            let is_target = index > 0 && words[index - 1] == "make" && !word.contains('=');
            let is_path =
                ["benches/", "examples/", "include/", "src/", "tests/", ".ci/"].iter().any(|f| word.starts_with(f));
            if is_target && !targets.contains(word) || is_path && !Path::new(ROOT).join(word).exists() {
                return Err(format!("there is no `{word}`"));
            }
        }
    }
    Ok(())
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files_under(&Path::new(ROOT).join("docs"));
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(Path::new(ROOT).join("README.md"));
    pages
}

/// The text of a page outside its blocks.
fn prose_of(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

fn link_leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    let is_wanted = |heading: &str| {
        let letters = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        letters.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).eq(anchor.chars())
    };
    target.exists() && (anchor.is_empty() || prose_of(&target).lines().filter(|l| l.starts_with('#')).any(is_wanted))
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        let prose = prose_of(&page);
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        let dead = links.filter(|link| !link.contains("://") && !link_leads_somewhere(&page, link));
        broken.extend(dead.map(|link| format!("{}: {link}", page.display())));
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
    let readme = Path::new(ROOT).join("README.md");
    assert!(!link_leads_somewhere(&readme, "#nothing") && !link_leads_somewhere(&readme, "docs/nothing.md"));
}

#[test]
fn every_example_does_what_its_page_says() {
    let mut failures = Vec::new();
    for page in pages() {
        let Ok(text) = fs::read_to_string(&page) else {
            failures.push(format!("{} cannot be read", page.display()));
            continue;
        };
        let (desk, blocks) = (Desk::new(), blocks_of(&text));
        for (index, block) in blocks.iter().enumerate() {
            let failure = desk.try_block(block, blocks.get(index + 1)).err();
            failures.extend(failure.map(|cause| format!("{}:{}: {cause}", page.display(), block.line)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_example_programs_have_the_answers_that_they_state() {
    let desk = Desk::new();
    for (name, line) in [("queens", "Models...: 92"), ("colouring", "Models...: 6"), ("tour", "Optimization...: 21")] {
        desk.expect(&format!("myrmex -q examples/{name}.lp 0"), Some(30), &format!("...\n{line}\n...")).unwrap();
    }
}

#[test]
fn wrong_examples_are_caught() {
    let wrong = [
        "console\n$ echo 12\n1",
        "console\n$ echo 1; echo 2\n1",
        "console\n$ echo 1\n1\n$ echo abc\n...\na...d",
        "lp\np(X).",
        "lp error\np.",
        "c\nint main(void) { return 1; }",
        "c\nmyrmex_no_such_call();",
        "sh\nmake nothing",
        "sh\ncat examples/nothing.lp",
        "cobol\nSTOP RUN.",
    ];
    for block in wrong {
        assert!(Desk::new().try_block(&blocks_of(&format!("```{block}\n```"))[0], None).is_err(), "{block}");
    }
}
