//! Files as people save them, and `#include`.

use std::fs;

use myrmex::{ErrorKind, Program};

use crate::{error, models, models_of, summary, warnings};

const CLEAN: &str = "% a café\nname(\"Zoë\").\n{ likes(X) } :- name(X). % more\n:- not likes(_).\n";

#[test]
fn every_way_to_save_a_file_gives_the_same_models() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n"));
    let windows_1252: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().into(),
        CLEAN.replace(' ', "\t").into_bytes(),
        CLEAN.replace(' ', "\u{A0}").into_bytes(),
        windows_1252,
    ] {
        assert_eq!(models(&bytes), "{likes(\"Zoë\") name(\"Zoë\")}", "{bytes:?}");
    }
    assert_eq!(models(""), "{}");
}

#[test]
fn only_a_string_in_windows_1252_is_warned_of() {
    assert_eq!(warnings(b"% caf\xE9\na."), []);
    assert_eq!(warnings(b"% caf\xE9\r\np(\"\x80\").").iter().map(summary).collect::<Vec<_>>(), [("encoding", 2, 3)]);
    assert_eq!(models(b"p(\"\x80\")."), "{p(\"€\")}");
    assert_eq!(summary(&error(b"a.\rp(\x93a\x94).").diagnostics()[0]), ("typographic", 2, 3));
    assert_eq!(error(b"\x7FELF\x02\x01\x01\0\0\0").diagnostics()[0].code, "binary-file");
}

#[test]
fn includes_are_found_beside_their_file_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("mes données")).unwrap();
    fs::write(path("main.lp"), "a(n). #include \"mes données/one.lp\". b.").unwrap();
    fs::write(path("mes données/one.lp"), "#const n = 1. #include \"../main.lp\". #program other. c.").unwrap();
    let mut program = Program::new();
    program.add_file(path("main.lp")).unwrap();
    program.add_file(path("mes données/one.lp")).unwrap();
    assert_eq!(models_of(&program, &[]).unwrap(), "{a(1) b}");

    for (name, words) in [("missing.lp", "cannot include `missing.lp`"), ("mes données", "it is a folder")] {
        fs::write(path("broken.lp"), format!("d.\n#include \"{name}\".")).unwrap();
        let error = program.add_file(path("broken.lp")).unwrap_err();
        assert_eq!((error.kind(), summary(&error.diagnostics()[0])), (ErrorKind::Io, ("include", 2, 10)));
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(models_of(&program, &[]).unwrap(), "{a(1) b}");
}

#[test]
fn a_redefinition_by_a_ground_file_has_its_place() {
    let mut program = Program::new();
    program.add_text("{ a }.").unwrap();
    program.ground(&["base"]).unwrap();
    let aspif = "asp 1 0 0\n1 0 1 1 0 0\n4 1 a 1 1\n0\n";
    assert!(program.add_text(aspif).unwrap_err().to_string().contains("a ground program in aspif"));
    program.add_reader("more.aspif", aspif.as_bytes()).unwrap();
    let error = models_of(&program, &[]).unwrap_err().to_string();
    assert!(error.starts_with("more.aspif:2") && error.contains("earlier step"), "{error}");
}

#[test]
fn includes_are_last_sought_in_the_include_path_unless_files_are_confined() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    ["own", "first", "second"].into_iter().for_each(|name| fs::create_dir(path(name)).unwrap());
    fs::write(path("own/main.lp"), "#include \"a.lp\". #include \"b.lp\". #include \"c.lp\".").unwrap();
    for file in ["own/a", "first/a", "first/b", "second/b", "second/c"] {
        fs::write(path(&format!("{file}.lp")), format!("{}).", file.replace('/', "("))).unwrap();
    }
    let read = |root: Option<&std::path::Path>| {
        let mut program = Program::new();
        let folders = std::env::join_paths(["missing", "first", "second"].map(path)).unwrap();
        program.set("include_path", folders.to_str().unwrap())?;
        root.map(|root| program.confine_files(Some(root))).transpose()?;
        assert_eq!(program.add_file("c.lp").unwrap_err().kind(), ErrorKind::Io);
        program.add_file(path("own/main.lp"))?;
        models_of(&program, &[])
    };
    assert_eq!(read(None).unwrap(), "{first(b) own(a) second(c)}");
    assert_eq!(read(Some(folder.path())).unwrap(), "{first(b) own(a) second(c)}");
    assert!(read(Some(&path("own"))).unwrap_err().to_string().contains("cannot include `b.lp`"));
}
