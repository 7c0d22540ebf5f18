use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::flows::NUMBER_PARSERS;
use super::rule::Rule;

const RULE: Rule = Rule::new("G703");

const WRITERS: &str = "os.WriteFile io/ioutil.WriteFile";

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "path traversal")
}

pub(super) fn flow() -> Flow {
    RULE.any_flow()
        .sources("net/url.URL")
        .sources("os.ReadFile")
        .sinks(Inputs::All, "os.Chmod os.Chown os.Create os.Lstat os.Mkdir os.MkdirAll os.Open")
        .sinks(Inputs::All, "os.OpenFile os.ReadFile os.Remove os.RemoveAll os.Rename os.Stat")
        .sinks(Inputs::All, "path/filepath.Walk path/filepath.WalkDir")
        .sinks(Inputs::All, "io/ioutil.ReadDir io/ioutil.ReadFile")
        .sinks(Inputs::Argument(0), WRITERS)
        .guessed_sinks(Inputs::All, WRITERS)
        .sinks(Inputs::Argument(2), "net/http.ServeFile")
        .sinks(Inputs::Argument(3), "net/http.ServeFileFS")
        .beyond_peer(|flow| flow.sinks(Inputs::All, "os.ReadDir os.Link os.Symlink"))
        .sanitizers("path.Base path/filepath.Base path/filepath.Rel strconv.ParseBool")
        .sanitizers(NUMBER_PARSERS)
}
