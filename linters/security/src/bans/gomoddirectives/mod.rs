mod module_path;
mod retractions;

use gosift_engine::load::ModuleDirective;
use gosift_engine::prelude::*;
use gosift_engine::{ModuleFile, ProgramPass};
use gosift_linter_kit::{Linter, List, check};
use rustc_hash::FxHashSet;

use crate::shared::json::OwnPattern;
use retractions::Retractions;

static REPLACE_LOCAL: Flag<bool> =
    Flag::new("replace-local", "false", "Allow a module to be replaced by a folder.");
static REPLACE_ALLOW_LIST: Flag<List> =
    Flag::new("replace-allow-list", "", "The modules that may be replaced by other modules.");
static REPLACE_ALLOW_ALL: Flag<bool> =
    Flag::new("replace-allow-all", "false", "Allow every module to be replaced.");
static RETRACT_ALLOW_NO_EXPLANATION: Flag<bool> =
    Flag::new("retract-allow-no-explanation", "false", "Allow `retract` without a comment.");
static EXCLUDE_FORBIDDEN: Flag<bool> = Flag::new("exclude-forbidden", "false", "Report `exclude`.");
static IGNORE_FORBIDDEN: Flag<bool> = Flag::new("ignore-forbidden", "false", "Report `ignore`.");
static TOOLCHAIN_FORBIDDEN: Flag<bool> =
    Flag::new("toolchain-forbidden", "false", "Report `toolchain`.");
static TOOL_FORBIDDEN: Flag<bool> = Flag::new("tool-forbidden", "false", "Report `tool`.");
static GO_DEBUG_FORBIDDEN: Flag<bool> =
    Flag::new("go-debug-forbidden", "false", "Report `godebug`.");
static TOOLCHAIN_PATTERN: Flag<OwnPattern> =
    Flag::new("toolchain-pattern", "", "A pattern that the name after `toolchain` must match.");
static GO_VERSION_PATTERN: Flag<OwnPattern> =
    Flag::new("go-version-pattern", "", "A pattern that the version after `go` must match.");
static CHECK_MODULE_PATH: Flag<bool> =
    Flag::new("check-module-path", "false", "Report a module path that cannot be downloaded.");

pub(super) fn analyzer() -> Linter {
    Linter::single(
        check("gomoddirectives", include_str!("doc.md"))
            .in_group("style")
            .with_severity(Severity::Info)
            .with_flag(&REPLACE_LOCAL)
            .with_flag(&REPLACE_ALLOW_LIST)
            .with_flag(&REPLACE_ALLOW_ALL)
            .with_flag(&RETRACT_ALLOW_NO_EXPLANATION)
            .with_flag(&EXCLUDE_FORBIDDEN)
            .with_flag(&IGNORE_FORBIDDEN)
            .with_flag(&TOOLCHAIN_FORBIDDEN)
            .with_flag(&TOOL_FORBIDDEN)
            .with_flag(&GO_DEBUG_FORBIDDEN)
            .with_flag(&TOOLCHAIN_PATTERN)
            .with_flag(&GO_VERSION_PATTERN)
            .with_flag(&CHECK_MODULE_PATH)
            .on_module_file(run),
    )
}

fn run<'a>(pass: &mut ProgramPass<'a>, file: ModuleFile<'a>) {
    let directives = file.directives();
    let mut replaced = FxHashSet::default();
    let mut retractions = Retractions::new(file.text());
    for ModuleDirective { verb, arguments, span, .. } in &directives {
        let is_explained = retractions.advance_to(*span);
        let is_forbidden = forbidding_flag(verb).is_some_and(|flag| *pass.flag(flag));
        if is_forbidden {
            pass.report(file.at(*span), format!("the `{verb}` directive is not allowed here"));
        }
        let Some(first) = arguments.first() else { continue };
        let problem = match &**verb {
            "module" if *pass.flag(&CHECK_MODULE_PATH) => module_path::fault(first)
                .map(|fault| format!("the module path `{first}` is malformed: {fault}")),
            "go" => mismatch(pass.flag(&GO_VERSION_PATTERN), verb, first),
            "toolchain" if !is_forbidden => mismatch(pass.flag(&TOOLCHAIN_PATTERN), verb, first),
            "replace" => judge_replacement(pass, arguments, &mut replaced),
            "retract" if !is_explained && !pass.flag(&RETRACT_ALLOW_NO_EXPLANATION) => {
                Some("no comment explains why this is retracted".to_owned())
            }
            "ignore" => first.split('/').find(|name| is_always_ignored(name)).map(|name| {
                format!("this is needless, since a folder named `{name}` is ignored by default")
            }),
            _ => None,
        };
        if let Some(problem) = problem {
            pass.report(file.at(*span), problem);
        }
    }
}

fn forbidding_flag(verb: &str) -> Option<&'static Flag<bool>> {
    match verb {
        "exclude" => Some(&EXCLUDE_FORBIDDEN),
        "godebug" => Some(&GO_DEBUG_FORBIDDEN),
        "ignore" => Some(&IGNORE_FORBIDDEN),
        "tool" => Some(&TOOL_FORBIDDEN),
        "toolchain" => Some(&TOOLCHAIN_FORBIDDEN),
        _ => None,
    }
}

fn mismatch(pattern: &OwnPattern, verb: &str, value: &str) -> Option<String> {
    let pattern = pattern.0.as_ref().filter(|pattern| !pattern.is_match(value))?.as_str();
    Some(format!("the `{verb}` directive has {value}, which is outside the pattern `{pattern}`"))
}

fn is_always_ignored(name: &str) -> bool {
    matches!(name, "vendor" | "testdata") || name.starts_with(['.', '_']) && name != "."
}

/// `replaced` has the left sides of the earlier replacements that were in order.
fn judge_replacement<'d>(
    pass: &ProgramPass<'_>,
    arguments: &'d [String],
    replaced: &mut FxHashSet<&'d [String]>,
) -> Option<String> {
    let arrow = arguments.iter().position(|word| word == "=>")?;
    let (old, new) = (&arguments[..arrow], &arguments[arrow + 1..]);
    let module = old.first()?;
    // Only a folder comes without a version.
    let (kind, is_allowed) = match new {
        [_] => ("local replacement", *pass.flag(&REPLACE_LOCAL)),
        _ => ("replacement", pass.flag(&REPLACE_ALLOW_LIST).contains(module)),
    };
    if !is_allowed && !pass.flag(&REPLACE_ALLOW_ALL) {
        Some(format!("the {kind} of `{module}` is not allowed"))
    } else if old == new {
        Some(format!("`{module}` and its replacement are identical"))
    } else {
        (!replaced.insert(old)).then(|| format!("`{module}` has an earlier replacement"))
    }
}
