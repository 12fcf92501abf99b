//! Lets clingo's command lines through: its tuning flags are taken out, and its spellings are made plain.

use std::ffi::OsString;

/// Flags that change how clingo searches, but not what it finds, and that need a value.
const TUNING_WITH_VALUE: &str = "configuration tester share trans-ext eq global-restarts distribute integrate \
    opt-usc-shrink opt-heuristic score-res score-other sign-def vsids-progress dom-mod init-watches update-mode \
    sign-def-disj rand-freq rand-prob forget-on-step strengthen update-lbd contraction loops restarts reset-restarts \
    counter-restarts block-restarts shuffle deletion del-grow del-cfl del-init del-max del-glue del-on-restart";

/// Those that may stand alone, also after `no-`.
const TUNING_SWITCHES: &str = "learn-explicit sat-prepro backprop gamma eq-dfs restart-on-model lookahead init-moms \
    sign-fix berk-huang vsids-acids nant save-progress acyc-prop partial-check lookback otfs update-act reverse-arcs \
    local-restarts del-estimate rewrite-minimize";

/// What these ask for is so in any case.
const NEEDLESS: [&str; 2] = ["--single-shot", "--fast-exit"];

/// Those that change what clingo finds or prints, and have no like here. The parser would take them for typos.
const UNSUPPORTED: &str = "parse-ext parse-maxsat supp-models no-ufs-check solve-limit opt-stop output-debug \
    preserve-facts keep-facts show-preds print-portfolio out-atomf out-hide-aux lemma-in \
    lemma-out lemma-out-lbd lemma-out-max lemma-out-dom lemma-out-txt hcc-out compute enable-python";

/// The arguments for the parser, and the tuning flags that were left out of them; or why they are refused.
pub fn translate(arguments: impl IntoIterator<Item = OsString>) -> Result<(Vec<OsString>, Vec<String>), String> {
    let (mut kept, mut ignored) = (Vec::new(), Vec::new());
    let mut arguments = arguments.into_iter();
    while let Some(argument) = arguments.next() {
        let text = argument.to_str().unwrap_or_default();
        let (flag, value) = text.split_once('=').map_or((text, None), |(flag, value)| (flag, Some(value)));
        let name = flag.strip_prefix("--").unwrap_or_default();
        let is_in = |list: &str, name: &str| list.split(' ').any(|known| known == name);
        if text == "--" {
            kept.push(argument);
            kept.extend(arguments.by_ref());
        } else if is_in(TUNING_WITH_VALUE, name) || flag == "-r" || flag == "-d" {
            if value.is_none() {
                arguments.next();
            }
            ignored.push(flag.to_owned());
        } else if is_in(TUNING_SWITCHES, name.trim_start_matches("no-")) {
            ignored.push(flag.to_owned());
        } else if is_in(UNSUPPORTED, name) {
            return Err(format!("myrmex does not have clingo's flag `{flag}`; `--help` lists the flags that it has"));
        } else if flag == "--help" {
            kept.push(flag.into());
        } else if let Some((short @ ("-q" | "-V" | "-s"), level)) = text.split_at_checked(2)
            && level.starts_with(|first: char| first.is_ascii_digit())
        {
            kept.push(format!("{short}={level}").into());
        } else if !NEEDLESS.contains(&text) {
            kept.push(argument);
        }
    }
    Ok((kept, ignored))
}
