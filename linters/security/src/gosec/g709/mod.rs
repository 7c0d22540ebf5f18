use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::flows::NUMBER_PARSERS;
use super::rule::Rule;

const RULE: Rule = Rule::new("G709");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "unsafe deserialization")
}

pub(super) fn flow() -> Flow {
    RULE.any_flow()
        .sources("net/url.Values")
        .sinks(
            Inputs::Argument(0),
            "encoding/gob.NewDecoder encoding/xml.NewDecoder encoding/xml.Unmarshal",
        )
        .sinks(Inputs::Argument(0), "gopkg.in/yaml.v2.Unmarshal")
        .sanitizers("strconv.Itoa")
        .sanitizers(NUMBER_PARSERS)
}
