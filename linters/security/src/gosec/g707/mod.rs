use gosift_engine::prelude::*;
use gosift_rules::taint::{Flow, Inputs};

use super::rule::Rule;

const RULE: Rule = Rule::new("G707");

pub(super) fn analyzer() -> Analyzer {
    RULE.check_flow(include_str!("doc.md"), "SMTP injection")
}

pub(super) fn flow() -> Flow {
    RULE.any_flow()
        .sources("net/url.URL net/url.Values")
        .sinks(Inputs::All, "(*net/smtp.Client).Mail (*net/smtp.Client).Rcpt")
        .sinks(Inputs::Argument(2), "net/smtp.SendMail")
        .sinks(Inputs::Argument(3), "net/smtp.SendMail")
        .sanitizers("net/mail.ParseAddress net/mail.ParseAddressList")
        .sanitizers("(*net/mail.AddressParser).Parse (*net/mail.AddressParser).ParseList")
}
