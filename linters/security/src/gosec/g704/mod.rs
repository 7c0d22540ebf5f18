use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::rule::Rule;

const RULE: Rule = Rule::new("G704");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "SSRF")
}

pub(super) fn flow() -> Flow {
    RULE.any_flow()
        .sinks(Inputs::Argument(0), "net/http.Get net/http.Head net/http.Post net/http.PostForm")
        .sinks(Inputs::Argument(0), "(*net/http.Client).Do (*net/http.Client).Get")
        .sinks(Inputs::Argument(0), "(*net/http.Client).Head (*net/http.Client).Post")
        .sinks(Inputs::Argument(0), "net.LookupHost net/http/httputil.NewSingleHostReverseProxy")
        .sinks(Inputs::Argument(1), "net.Dial net.DialTimeout net/http.NewRequest")
        .sinks(Inputs::Argument(2), "net/http.NewRequestWithContext")
        .beyond_peer(|flow| flow.sinks(Inputs::Argument(0), "(*net/http.Client).PostForm"))
}
