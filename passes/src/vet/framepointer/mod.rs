#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::assembly::{instruction, is_assembly, is_name_char, lines};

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
    for (span, line) in lines(file.text()) {
        let line = line.trim_start();
        if line.starts_with("TEXT") {
            is_unsaved = is_frameless(line);
        } else if is_unsaved {
            if writes(line, register) {
                let message = format!(
                    "this overwrites the frame pointer {register}, which nothing has saved"
                );
                pass.report(file.at(span), message);
            }
            is_unsaved =
                !leaves(line) && !line.split(|c| !is_name_char(c)).any(|word| word == register);
        }
    }
}

fn is_frameless(header: &str) -> bool {
    let size = header.split_once("(SB)").and_then(|(_, rest)| rest.split_once("$0"));
    size.is_some_and(|(_, rest)| !rest.starts_with(is_name_char))
}

/// Whether the last of several operands is the register, or a pair `(A, B)` with it.
fn writes(line: &str, register: &str) -> bool {
    let Some((before, last)) = line.rsplit_once(',') else { return false };
    let pair = before.rsplit_once(',').and_then(|(_, first)| {
        Some([first.trim().strip_prefix('(')?, last.trim().strip_suffix(')')?])
    });
    last.trim() == register || pair.is_some_and(|pair| pair.contains(&register))
}

/// Whether the next line cannot be reached from this one.
fn leaves(line: &str) -> bool {
    let opcode = instruction(line).split(|c| !is_name_char(c)).next().unwrap_or_default();
    opcode == "B" || opcode.starts_with("JMP") || opcode.starts_with("RET")
}
