//! The rules that rest on taint analysis. Each declares its sources, sinks and sanitizers.

use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Tracker};

use super::rule::Rule;
use super::{g120, g701, g702, g703, g704, g705, g706, g707, g708, g709, g710};

pub(super) const NUMBER_PARSERS: &str =
    "strconv.Atoi strconv.ParseFloat strconv.ParseInt strconv.ParseUint";

#[derive(Clone, PartialEq, Eq)]
struct Gosec;

fn tracker() -> Tracker {
    Tracker::new::<Gosec>("taint", || {
        let rules = [
            g120::flow,
            g701::flow,
            g702::flow,
            g703::flow,
            g704::flow,
            g705::flow,
            g706::flow,
            g707::flow,
            g708::flow,
            g709::flow,
            g710::flow,
        ];
        rules.iter().map(|flow| flow()).collect()
    })
}

impl Rule {
    /// A flow that starts at an HTTP request.
    pub(super) fn remote_flow(self) -> Flow {
        Flow::new(self.id).with_peer().sources("net/http.Request")
    }

    /// One that may also start at the command line or at a reader.
    pub(super) fn input_flow(self) -> Flow {
        let flow = self.remote_flow().sources("os.Args");
        flow.sources("bufio.Reader bufio.Scanner")
    }

    /// One that may also start at the environment.
    pub(super) fn any_flow(self) -> Flow {
        let flow = self.input_flow().sources("os.Getenv");
        flow.beyond_peer(|flow| flow.sources("os.LookupEnv"))
    }

    /// Reports the paths of the flow that has this rule's name. `harm` says what they allow.
    pub(super) fn check_flow(self, doc: &'static str, harm: &'static str) -> Analyzer {
        tracker().on_paths(self.check(doc), self.id, move |pass, path| {
            let message =
                format!("{harm}: a tainted value from {} reaches {}", path.source, path.sink);
            let finding = self.at(path.place, message).at_call().beyond_peer(path.is_beyond_peer);
            finding.with_path(path.steps).report(pass);
        })
    }
}
