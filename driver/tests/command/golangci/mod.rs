//! `gosift run` and the other subcommands that stand in for golangci-lint's.

mod callers;
mod configuration;
mod directives;
mod exclusions;
mod formats;
#[cfg(unix)]
mod handover;
mod migration;
mod module_file;
mod modules;
mod related;

use std::fs;
use std::process::Command;

use gosift::testing::Fixture;

use crate::{Outcome, command, module, outcome};

/// errcheck reports lines 6 and 7, and govet line 8.
const CODE: &str = "package p\n\nimport \"os\"\n\nfunc F(f *os.File, n int) int {\n\tf.Close()\n\tf.Sync()\n\tn = n\n\treturn n\n}\n";

const ERRCHECK: &str = "version: '2'\nlinters:\n  default: none\n  enable: [errcheck]\n";

/// A module of `CODE` and `more` files, with a configuration.
fn project(config: &str, more: &str) -> Fixture {
    module(&format!("{CODE}{more}-- .golangci.yml --\n{config}"))
}

fn read(module: &Fixture, file: &str) -> String {
    fs::read_to_string(module.dir().join(file)).unwrap()
}

fn write(module: &Fixture, file: &str, text: impl AsRef<[u8]>) {
    fs::write(module.dir().join(file), text).unwrap();
}

/// Runs it with a line for each issue and nothing else on stdout.
fn run(module: &Fixture, flags: &str) -> Outcome {
    let plain = "--show-stats=false --output.text.print-issued-lines=false";
    outcome(&mut command(module.dir(), &format!("run {plain} {flags}")))
}

/// `file:line linter` for each issue.
fn places(outcome: &Outcome) -> Vec<String> {
    assert!(outcome.status < 2, "{outcome:?}");
    let place = |line: &str| {
        let (file, rest) = line.split_once(':').unwrap();
        let linter = line.rsplit_once('(').unwrap().1.trim_end_matches(')');
        format!("{file}:{} {linter}", rest.split(':').next().unwrap())
    };
    outcome.stdout.lines().map(place).collect()
}

fn git(module: &Fixture, args: &str) -> String {
    let mut git = Command::new("git");
    git.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]);
    git.args(["-c", "commit.gpgsign=false"]).args(args.split_whitespace());
    let done = outcome(git.current_dir(module.dir()));
    assert_eq!(done.status, 0, "{done:?}");
    done.stdout
}

fn commit_all(module: &Fixture) {
    for args in ["init --initial-branch=main", "add --all", "commit --message=all"] {
        git(module, args);
    }
}
