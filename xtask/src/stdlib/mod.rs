//! Writes the tables that analyzers take from a Go distribution: those of `stdversion` and of
//! rules from its API lists, and those of U1000 and godoclint from its source.
//!
//! It is no part of `codegen`, because its result depends on the toolchain.

mod compiler_calls;
mod link_targets;
mod rule_table;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, ensure};

/// No file is held to an older release, so what that one has needs no entry.
const BASELINE: u16 = 21;

const HEADER: &str = "\
# What each Go release added to the standard library: minor version, package, symbols.
# Written by `cargo xtask stdlib`; do not edit. The data is from the api/go1.*.txt lists of the
# Go distribution, copyright The Go Authors, under Go's BSD licence (https://go.dev/LICENSE).
";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Folders to search for `go1.N.txt` after the installed toolchain's `api`.
    folders: Vec<PathBuf>,
}

impl Options {
    pub(crate) fn run(mut self) -> anyhow::Result<()> {
        let output = Command::new("go").args(["env", "GOROOT"]).output().context("running go")?;
        let goroot = PathBuf::from(String::from_utf8(output.stdout)?.trim());
        compiler_calls::write(&goroot)?;
        link_targets::write(&goroot)?;
        self.folders.insert(0, goroot.join("api"));
        let (mut table, mut known, mut releases) = (HEADER.to_owned(), BTreeSet::new(), 0);
        let mut for_rules = rule_table::Table::default();
        for minor in 0.. {
            let name = if minor == 0 { "go1.txt".to_owned() } else { format!("go1.{minor}.txt") };
            let mut paths = self.folders.iter().map(|folder| folder.join(&name));
            let Some(path) = paths.find(|path| path.exists()) else { break };
            let list = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
            list.lines().for_each(|line| for_rules.add(line, minor));
            let mut added = BTreeMap::<_, BTreeSet<_>>::new();
            for (package, symbol) in list.lines().filter_map(symbol) {
                // A symbol is listed again when it changes or reaches another platform.
                if known.insert(format!("{package} {symbol}")) && minor > BASELINE {
                    added.entry(package).or_default().insert(symbol);
                }
            }
            for (package, symbols) in &added {
                // The members of a new type are never reported.
                let is_needed =
                    |it: &&String| it.split_once('.').is_none_or(|(ty, _)| !symbols.contains(ty));
                let symbols: Vec<_> =
                    symbols.iter().filter(is_needed).map(String::as_str).collect();
                writeln!(table, "{minor} {package} {}", symbols.join(" "))?;
            }
            releases = minor;
        }
        ensure!(releases > BASELINE, "found no API lists newer than Go 1.{BASELINE}");
        fs::write(crate::project_root().join("passes/src/vet/stdversion/additions.txt"), table)?;
        fs::write(crate::project_root().join("rules/src/stdlib.txt"), for_rules.text(releases)?)?;
        println!("wrote the tables up to Go 1.{releases}");
        Ok(())
    }
}

/// The package, and the `Name` or `Type.Member`, that a line is about.
fn symbol(line: &str) -> Option<(&str, String)> {
    fn name(text: &str) -> &str {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
    }
    let (package, rest) = line.strip_prefix("pkg ")?.split_once(", ")?;
    let package = package.split(' ').next()?;
    let symbol = match rest.split_once(' ')? {
        ("method", rest) => {
            let (receiver, method) = rest.split_once(") ")?;
            format!("{}.{}", name(receiver.trim_start_matches(['(', '*'])), name(method))
        }
        ("type", rest) => match rest.split_once(" struct, ").or(rest.split_once(" interface, ")) {
            Some((_, member)) => {
                let embedded =
                    member.strip_prefix("embedded ").and_then(|it| it.rsplit(['.', '*']).next());
                format!("{}.{}", name(rest), name(embedded.unwrap_or(member)))
            }
            None => name(rest).to_owned(),
        },
        (_, rest) => name(rest).to_owned(),
    };
    (!symbol.ends_with(".unexported")).then_some((package, symbol))
}

#[test]
fn reads_each_form_of_line() {
    for (line, expected) in [
        ("pkg a/b, func F[$0 interface{}]($0) #1", "F"),
        ("pkg a/b (linux-386), const C = 1", "C"),
        ("pkg a/b, method (*T[$0, $1]) M(int) error", "T.M"),
        ("pkg a/b, type T struct #2", "T"),
        ("pkg a/b, type T[$0 interface{}] struct, F bool", "T.F"),
        ("pkg a/b, type T struct, embedded *io.Reader", "T.Reader"),
        ("pkg a/b, type I interface { M, N }", "I"),
        ("pkg a/b, type I interface, M() int", "I.M"),
    ] {
        assert_eq!(symbol(line), Some(("a/b", expected.to_owned())), "{line}");
    }
    assert_eq!(symbol("pkg a/b, type I interface, unexported methods"), None);
}
