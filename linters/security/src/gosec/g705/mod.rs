use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::flows::NUMBER_PARSERS;
use super::rule::Rule;

const RULE: Rule = Rule::new("G705");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "XSS")
}

pub(super) fn flow() -> Flow {
    let response = Inputs::WrittenTo("WriteHeader".to_owned());
    RULE.input_flow()
        .sources("net/url.Values")
        .sinks(Inputs::All, "(net/http.ResponseWriter).Write")
        .sinks(response, "fmt.Fprint fmt.Fprintf fmt.Fprintln io.WriteString")
        .sanitizers("html.EscapeString html/template.HTMLEscapeString html/template.JSEscapeString")
        .sanitizers("html/template.URLQueryEscaper net/url.PathEscape net/url.QueryEscape")
        .sanitizers("encoding/json.Marshal encoding/json.MarshalIndent")
        .sanitizers("strconv.Itoa strconv.FormatFloat strconv.FormatInt strconv.FormatUint")
        .sanitizers(NUMBER_PARSERS)
}
