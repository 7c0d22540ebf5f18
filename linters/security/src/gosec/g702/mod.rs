use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::rule::Rule;

const RULE: Rule = Rule::new("G702");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "command injection")
}

pub(super) fn flow() -> Flow {
    RULE.any_flow()
        .sinks(Inputs::All, "os/exec.Command os/exec.CommandContext os.StartProcess")
        .sinks(Inputs::All, "syscall.Exec syscall.ForkExec syscall.StartProcess")
}
