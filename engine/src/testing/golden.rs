//! Applying fixes, and comparing the outcome with golden files.

use std::fs;
use std::path::Path;

use crate::{Edit, Finding};

/// What is wrong with the fixes of one file, if anything.
pub(super) fn compare(path: &Path, text: &[u8], findings: &[Finding]) -> Option<String> {
    let fixes = findings.iter().filter_map(|finding| finding.fixes.first());
    let mut edits: Vec<&Edit> =
        fixes.flat_map(|fix| &fix.edits).filter(|edit| edit.range.file == path).collect();
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    // Two fixes may well add the same import.
    edits.dedup();
    let (mut fixed, mut done) = (Vec::new(), 0);
    for edit in &edits {
        let Some(kept) = text.get(done..edit.range.start.offset) else {
            return Some(format!(
                "{}:{}: the edits of fixes overlap",
                path.display(),
                edit.range.start.line
            ));
        };
        fixed.extend_from_slice(kept);
        fixed.extend_from_slice(edit.text.as_bytes());
        done = edit.range.end.offset;
    }
    fixed.extend_from_slice(text.get(done..).unwrap_or_default());

    let golden = path.with_added_extension("golden");
    let problem = match fs::read(&golden) {
        Ok(wanted) if wanted.trim_ascii_end() == fixed.trim_ascii_end() => return None,
        Ok(_) => "differs from what the fixes give",
        Err(_) if edits.is_empty() => return None,
        Err(_) => "is missing; the fixes give",
    };
    Some(format!("{} {problem}:\n{}", golden.display(), String::from_utf8_lossy(&fixed)))
}
