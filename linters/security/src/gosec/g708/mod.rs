use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::flows::NUMBER_PARSERS;
use super::rule::Rule;

const RULE: Rule = Rule::new("G708");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "server-side template injection")
}

pub(super) fn flow() -> Flow {
    let response = Inputs::WrittenTo("WriteHeader".to_owned());
    RULE.any_flow()
        .sources("net/url.Values")
        .sinks(Inputs::All, "(*text/template.Template).Parse")
        .sinks(
            response,
            "(*text/template.Template).Execute (*text/template.Template).ExecuteTemplate",
        )
        .sanitizers("html.EscapeString html/template.HTMLEscapeString html/template.JSEscapeString")
        .sanitizers("net/url.PathEscape net/url.QueryEscape")
        .sanitizers("strconv.Itoa strconv.FormatFloat strconv.FormatInt strconv.FormatUint")
        .sanitizers(NUMBER_PARSERS)
}
