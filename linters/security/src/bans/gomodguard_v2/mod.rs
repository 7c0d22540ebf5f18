use gosift_engine::FlagValue;
use gosift_engine::prelude::*;
use gosift_linter_kit::{Linter, Setting, SettingError, check};

use super::modules::{self, Entry, Paths};
use crate::shared::imports::{Import, on_imports};
use crate::shared::json;

static ALLOWED: Flag<Entries> = Flag::new(
    "allowed",
    "",
    "The allowed modules, as a JSON list with `module`, `match-type` and `version`.",
);
static BLOCKED: Flag<Entries> = Flag::new(
    "blocked",
    "",
    "The blocked modules, as the same kind of list with `recommendations` and `reason` too.",
);
static LOCAL_REPLACE: Flag<bool> = Flag::new(
    "local-replace-directives",
    "false",
    "Block the modules that are replaced by a folder with another module path.",
);

pub(super) fn analyzer() -> Linter {
    let analyzer = check("gomodguard_v2", include_str!("doc.md"))
        .in_group("style")
        .with_severity(Severity::Info)
        .with_flag(&ALLOWED)
        .with_flag(&BLOCKED)
        .with_flag(&LOCAL_REPLACE);
    Linter::single(on_imports(analyzer, run))
}

fn run<'a>(pass: &mut Pass<'a>, import: &Import<'a>) {
    let (allowed, blocked) = (pass.flag(&ALLOWED), pass.flag(&BLOCKED));
    modules::judge(pass, import, &[&allowed.0], &[&blocked.0]);
    if *pass.flag(&LOCAL_REPLACE) {
        modules::judge_replacement(pass, import, true);
    }
}

struct Entries(Vec<Entry>);

impl FlagValue for Entries {
    fn parse(text: &str) -> Result<Self, String> {
        json::parse(text, |list| list.items().iter().map(entry).collect()).map(Self)
    }
}

fn entry(item: &Setting) -> Result<Entry, SettingError> {
    let module = item.text_at("module")?.ok_or_else(|| item.error("expected the key module"))?;
    let paths = match item.text_at("match-type")?.unwrap_or_default() {
        "" | "exact" => Paths::Exact(module.to_owned()),
        "prefix" => Paths::Prefix(module.to_owned()),
        "regex" => Paths::Regex(json::regex(item, module)?),
        _ => return Err(item.error("match-type is one of exact, prefix and regex")),
    };
    Entry::read(paths, item)
}
