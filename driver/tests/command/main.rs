//! The `gosift` command from outside: what scripts may depend on.

mod adoption;
mod cache;
mod check;
mod fix;
mod github;
mod golangci;
mod help;
mod places;
mod release;
mod rules;
mod targets;
mod vet;
mod vettool;
mod watch;

use std::path::Path;
use std::process::Command;

use gosift::testing::Fixture;

/// Has a finding of `nilfunc`, and a call for `findcall`.
const MISTAKE: &str = "package p\n\nfunc f() bool { return f == nil }\nfunc G() { f() } //lint:ignore SA4017 it is there to be found\n";

#[derive(Debug, PartialEq)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

fn module(text: &str) -> Fixture {
    Fixture::from_text(text).unwrap()
}

/// `args` are separated by spaces.
fn command(dir: &Path, args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gosift"));
    command.current_dir(dir).args(args.split_whitespace()).env("GOSIFT_CACHE", "off");
    for name in ["GOFLAGS", "CLICOLOR_FORCE", "NO_COLOR"] {
        command.env_remove(name);
    }
    command
}

fn outcome(command: &mut Command) -> Outcome {
    let output = command.output();
    let output =
        output.unwrap_or_else(|why| panic!("cannot run {:?}: {why}", command.get_program()));
    Outcome {
        status: output.status.code().expect("a signal ended the command"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

fn gosift(module: &Fixture, args: &str) -> Outcome {
    outcome(&mut command(module.dir(), args))
}

/// What each line has before its message.
fn positions(output: &str) -> Vec<&str> {
    output.lines().map(|line| line.split(": ").next().unwrap()).collect()
}

fn json_values(output: &str) -> Vec<serde_json::Value> {
    serde_json::Deserializer::from_str(output).into_iter().map(Result::unwrap).collect()
}
