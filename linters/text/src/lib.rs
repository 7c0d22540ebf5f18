//! Checks for gosift of comments, words, layout and the size of code.

mod comments;
mod declarations;
mod layout;
mod measures;
mod repeats;
mod shared;
mod words;

use gosift_engine::Analyzer;
use gosift_linter_kit::Linter;

/// The linters of this crate.
pub fn linters() -> Vec<Linter> {
    let families =
        [comments::all, declarations::all, layout::all, measures::all, repeats::all, words::all];
    families.iter().flat_map(|family| family()).map(linter).collect()
}

fn linter(check: Analyzer) -> Linter {
    let linter = Linter::single(check);
    match linter.name() {
        "goheader" => linter.configured_by(comments::goheader::configure),
        // golangci-lint still accepts this key of version 1, and ignores it.
        "godot" => linter
            .also_configured_by(|_, settings, _| settings.switch_at("check-all", false).map(drop)),
        _ => linter,
    }
}
