//! Puts a directive at every line of some Go code, in several ways, and compares what it hides.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use gosift_engine::testing::{Fixture, archived_files};
use gosift_engine::{Host, Suite};

use super::split_position;
use crate::peers::Peer;

/// In each of its files, `E` is an expression with a finding, `A` a type with one, and `@` a number.
const TEMPLATES: &str = include_str!("directives.txtar");

const SHARED: &str = "package p

var b bool

func g(...bool) bool { return b }

type t bool

func (t) m(bool) t { return t(b) }
";

/// What replaces a line `L`, whose indentation is `>`. `D` is the directive.
const PLACEMENTS: &[&str] = &[
    ">D\nL",
    ">\tD\nL",
    ">D\n\nL",
    "\n>D\nL",
    "\n>D\n\nL",
    ">D\n>// more\nL",
    ">// more\n>D\nL",
    ">D\n\n>// more\nL",
    ">// more\n\n>D\nL",
    "L D",
    "L D\n",
    "L /* more */ D",
    "L // more\n>D",
];

/// The lines with findings, by the name of the file.
type Lines = BTreeMap<String, BTreeSet<u32>>;

struct Sweep {
    peer: Peer,
    directive: &'static str,
    analyzer: &'static str,
    /// Separated by spaces.
    arguments: &'static str,
}

pub(super) fn run() -> anyhow::Result<()> {
    let sweeps = [
        Sweep {
            peer: Peer::Staticcheck,
            directive: "//lint:ignore SA4000 why",
            analyzer: "SA4000",
            arguments: "-checks SA4000 .",
        },
        Sweep {
            peer: Peer::GolangciLint,
            directive: "//nolint:govet // why",
            analyzer: "bools",
            arguments: "run --no-config --default none --enable govet --max-issues-per-linter 0 \
                        --max-same-issues 0 --output.text.print-issued-lines=false",
        },
    ];
    let mut unexplained = 0;
    for sweep in sweeps {
        unexplained += sweep.run()?;
    }
    ensure!(unexplained == 0, "{unexplained} placements differ");
    Ok(())
}

impl Sweep {
    /// Returns how many differences are not the known one.
    fn run(&self) -> anyhow::Result<usize> {
        let (module, files) = (Fixture::from_text(SHARED)?, self.files());
        for (name, text) in &files {
            fs::write(module.dir().join(name), text)?;
        }
        let (theirs, ours) = (self.of_peer(module.dir())?, self.of_gosift(&module)?);
        let (mut at_the_end, mut others) = (0, 0);
        for (name, text) in files.iter().filter(|(name, _)| theirs.get(name) != ours.get(name)) {
            let (theirs, ours) = (theirs.get(name), ours.get(name));
            let is_code = |line: &str| !line.trim().is_empty() && !line.trim().starts_with('/');
            let last_line = (1..).zip(text.lines()).filter(|(_, line)| is_code(line)).last();
            let differing = theirs.zip(ours).map(|(theirs, ours)| theirs ^ ours);
            // staticcheck gives a comment after the last declaration to the file as a whole.
            if self.peer == Peer::Staticcheck
                && last_line.is_some_and(|(line, code)| {
                    code.starts_with("var ")
                        && differing == Some(BTreeSet::from([line]))
                        && theirs.is_some_and(|theirs| theirs.contains(&line))
                })
            {
                at_the_end += 1;
            } else {
                others += 1;
                println!("{text}\nthe peer reports {theirs:?}\ngosift reports   {ours:?}\n");
            }
        }
        println!(
            "{}: of {} placements, {at_the_end} differ after the last declaration and {others} elsewhere",
            self.peer.name(),
            files.len()
        );
        Ok(others)
    }

    fn files(&self) -> Vec<(String, String)> {
        let mut files = Vec::new();
        for (_, template) in archived_files(TEMPLATES).into_iter().skip(1) {
            let code = template.replace('A', "[len([1]bool{E})]int").replace('E', "b || b");
            let lines = Vec::from_iter(["package p", ""].into_iter().chain(code.split('\n')));
            for (index, line) in lines.iter().enumerate() {
                let indentation = &line[..line.len() - line.trim_start().len()];
                for placement in PLACEMENTS {
                    let placed = placement.replace('>', indentation).replace('D', self.directive);
                    let (placed, number) = (placed.replace('L', line), files.len().to_string());
                    let all = [&lines[..index], &[&placed], &lines[index + 1..]].concat();
                    files.push((
                        format!("p{number}.go"),
                        all.join("\n").replace('@', &number) + "\n",
                    ));
                }
            }
        }
        files
    }

    fn of_peer(&self, dir: &Path) -> anyhow::Result<Lines> {
        let mut command = Command::new(self.peer.path(None)?);
        let ran = command.args(self.arguments.split_whitespace()).current_dir(dir).output();
        let ran = ran.with_context(|| format!("cannot run {}", self.peer.name()))?;
        let mut lines = Lines::new();
        for text in String::from_utf8_lossy(&ran.stdout).lines() {
            if let Some((position, message)) = text.split_once(": ")
                && message.contains(self.analyzer)
            {
                let (file, line, _) = split_position(position);
                lines.entry(name_of(&file)).or_default().insert(line);
            }
        }
        ensure!(
            !lines.is_empty(),
            "the peer found nothing: {}",
            String::from_utf8_lossy(&ran.stderr)
        );
        Ok(lines)
    }

    fn of_gosift(&self, module: &Fixture) -> anyhow::Result<Lines> {
        let mut suite = Suite::new(gosift_passes::all())?;
        suite.disable("all")?;
        suite.enable(self.analyzer)?;
        let host = Host::builder(module.loader()).analyzers(suite).one_shot().open()?;
        let mut lines = Lines::new();
        for finding in host.snapshot().findings()? {
            ensure!(finding.analyzer == self.analyzer, "unexpected: {finding:?}");
            lines.entry(name_of(&finding.range.file)).or_default().insert(finding.range.start.line);
        }
        Ok(lines)
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
