use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::flows::NUMBER_PARSERS;
use super::rule::Rule;

const RULE: Rule = Rule::new("G706");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "log injection")
}

pub(super) fn flow() -> Flow {
    RULE.any_flow()
        .sources("net/url.URL")
        .sinks(Inputs::All, "log.Print log.Printf log.Println log.Fatal log.Fatalf log.Fatalln")
        .sinks(Inputs::All, "log.Panic log.Panicf log.Panicln")
        .sinks(Inputs::Argument(0), "log/slog.Debug log/slog.Info log/slog.Warn log/slog.Error")
        .sanitizers("strings.ReplaceAll strconv.Quote net/url.QueryEscape")
        .sanitizers("encoding/json.Marshal encoding/json.MarshalIndent")
        .sanitizers("strconv.Itoa strconv.FormatFloat strconv.FormatInt")
        .sanitizers(NUMBER_PARSERS)
}
