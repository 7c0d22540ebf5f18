//! The bodies of the fuzz targets, which the property tests run too. Each panics on a broken
//! promise.

use crate::{Pattern, RuleFile};

/// Takes the text for a pattern, a condition and a fix, separated by NUL bytes.
pub fn pattern(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut parts = text.split('\0');
    let mut builder = Pattern::builder(parts.next().unwrap_or_default());
    if let Some(condition) = parts.next().filter(|condition| !condition.is_empty()) {
        builder = builder.condition(condition);
    }
    if let Some(fix) = parts.next() {
        builder = builder.fix(fix);
    }
    if let Err(error) = builder.build() {
        assert!(error.line >= 1 && !error.message.is_empty(), "{error:?}");
    }
}

/// Reads any bytes as a rule file. Those that are accepted must make a valid suite, and the same
/// one with a byte-order mark and CRLF.
pub fn rule_file(bytes: &[u8]) {
    let fingerprint = |file: RuleFile| {
        gosift_engine::Suite::new(file.analyzers()).expect("accepted rules are valid").fingerprint()
    };
    match RuleFile::parse("rules.toml", bytes) {
        Ok(file) => {
            let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
            let windows =
                format!("\u{FEFF}{}", text.trim_start_matches('\u{FEFF}').replace('\n', "\r\n"));
            let again = RuleFile::parse("rules.toml", windows.as_bytes());
            if !text.starts_with("\u{FEFF}\u{FEFF}") {
                assert_eq!(
                    fingerprint(file),
                    fingerprint(again.expect("the line ends do not matter"))
                );
            }
        }
        Err(error) => {
            assert!(error.line >= 1 && !error.message.is_empty(), "{error:?}");
        }
    }
}
