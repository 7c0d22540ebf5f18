use gosift_engine::FlagValue;
use gosift_engine::prelude::*;
use gosift_linter_kit::{Linter, List, Setting, check};

use super::modules::{self, Entry, Paths};
use crate::shared::imports::{Import, on_imports};
use crate::shared::json;

static MODULES: Flag<Allowed<false>> = Flag::new("allowed.modules", "", "The allowed modules.");
static DOMAINS: Flag<Allowed<true>> =
    Flag::new("allowed.domains", "", "The starts of the paths of allowed modules.");
static BLOCKED: Flag<Blocked> = Flag::new(
    "blocked.modules",
    "",
    "A JSON list of blocked modules, each the key of its `recommendations` and `reason`.",
);
static VERSIONS: Flag<Blocked> = Flag::new(
    "blocked.versions",
    "",
    "A JSON list of modules, each the key of its blocked `version` and the `reason`.",
);
static LOCAL_REPLACE: Flag<bool> = Flag::new(
    "blocked.local-replace-directives",
    "false",
    "Block the modules that a folder replaces.",
);

pub(super) fn analyzer() -> Linter {
    let analyzer = check("gomodguard", include_str!("doc.md"))
        .in_group("style")
        .with_severity(Severity::Info)
        .yields_to("gomodguard_v2")
        .with_flag(&MODULES)
        .with_flag(&DOMAINS)
        .with_flag(&BLOCKED)
        .with_flag(&VERSIONS)
        .with_flag(&LOCAL_REPLACE);
    Linter::single(on_imports(analyzer, run))
}

fn run<'a>(pass: &mut Pass<'a>, import: &Import<'a>) {
    let allowed = [&*pass.flag(&MODULES).0, &*pass.flag(&DOMAINS).0];
    let blocked = [&*pass.flag(&BLOCKED).0, &*pass.flag(&VERSIONS).0];
    modules::judge(pass, import, &allowed, &blocked);
    if *pass.flag(&LOCAL_REPLACE) {
        modules::judge_replacement(pass, import, false);
    }
}

struct Allowed<const IS_PREFIX: bool>(Vec<Entry>);

impl<const IS_PREFIX: bool> FlagValue for Allowed<IS_PREFIX> {
    fn parse(text: &str) -> Result<Self, String> {
        let paths = if IS_PREFIX { Paths::Prefix } else { Paths::Exact };
        let read = |path: &String| Entry::read(paths(path.clone()), &Setting::default());
        let entries = List::<String>::parse(text)?.iter().map(read).collect::<Result<_, _>>();
        entries.map(Self).map_err(|error| error.message)
    }
}

struct Blocked(Vec<Entry>);

impl FlagValue for Blocked {
    fn parse(text: &str) -> Result<Self, String> {
        json::parse(text, |list| {
            let mut entries = Vec::new();
            for item in list.items() {
                for (path, details) in item.entries()? {
                    entries.push(Entry::read(Paths::Exact(path.to_owned()), details)?);
                }
            }
            Ok(Self(entries))
        })
    }
}
