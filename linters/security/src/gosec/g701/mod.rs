use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::rule::Rule;

const RULE: Rule = Rule::new("G701");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "SQL injection")
}

pub(super) fn flow() -> Flow {
    let methods = |owner: &str, end: &str| {
        ["Exec", "Prepare", "Query", "QueryRow"]
            .map(|name| format!("(*database/sql.{owner}).{name}{end} "))
            .concat()
    };
    RULE.any_flow()
        .sources("net/url.URL net/url.Values")
        .sinks(Inputs::Argument(0), &(methods("DB", "") + &methods("Tx", "")))
        .sinks(Inputs::Argument(1), &(methods("DB", "Context") + &methods("Tx", "Context")))
        .beyond_peer(|flow| flow.sinks(Inputs::Argument(1), &methods("Conn", "Context")))
}
