#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::assembly::{self, Statement, is_assembly};

/// The `framepointer` analyzer.
pub fn analyzer() -> Analyzer {
    // File scope, because assembly has no declarations.
    Analyzer::new("framepointer", include_str!("doc.md")).in_group("vet").on_other_file(run)
}

/// The assembler saves the frame pointer only for a function with a frame. Any other must read
/// the register, to save it, before it writes to it.
fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let package = file.package();
    // The runtime switches stacks, and sets the register on purpose.
    if !is_assembly(file) || package.path() == "runtime" {
        return;
    }
    let register = match (package.goos(), package.goarch()) {
        ("linux" | "darwin", "amd64") => "BP",
        ("linux" | "darwin", "arm64") => "R29",
        _ => return,
    };
    let mut is_unsaved = false;
    assembly::parse(file.text(), |statement| {
        if statement.in_macro.is_some() {
            return;
        }
        if statement.is_text() {
            is_unsaved = statement.header().is_some_and(|header| header.locals == Some(0));
        } else if is_unsaved {
            if writes(statement, register) {
                let message = format!(
                    "this overwrites the frame pointer {register}, which nothing has saved"
                );
                pass.report(file.at(statement.span), message);
            }
            let leaves = matches!(statement.mnemonic, "B" | "JMP" | "RET");
            is_unsaved = !leaves && !statement.mentions(register);
        }
    });
}

/// Whether the last of several operands is the register, or a pair with it.
fn writes(statement: &Statement<'_, '_>, register: &str) -> bool {
    let destination = statement.operands().skip(1).last().filter(|_| !statement.is_macro_call);
    destination.is_some_and(|it| it.is(register) || it.is_pair_with(register))
}
