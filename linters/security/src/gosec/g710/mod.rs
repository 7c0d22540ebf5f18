use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::rule::Rule;

const RULE: Rule = Rule::new("G710");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "open redirect")
}

pub(super) fn flow() -> Flow {
    RULE.remote_flow()
        .sources("net/url.URL net/url.Values")
        .sinks(Inputs::Argument(2), "net/http.Redirect")
        .sanitizers("net/url.PathEscape net/url.QueryEscape strconv.Atoi strconv.ParseInt")
        .sanitizers("strconv.ParseUint strconv.Itoa strconv.FormatInt strconv.FormatUint")
}
