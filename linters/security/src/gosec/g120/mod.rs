use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::rule::Rule;

const RULE: Rule = Rule::new("G120");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "unbounded form parsing")
}

pub(super) fn flow() -> Flow {
    RULE.remote_flow().sinks(Inputs::Receiver, "(*net/http.Request).ParseMultipartForm")
}
