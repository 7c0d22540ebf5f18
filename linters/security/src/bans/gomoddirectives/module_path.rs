//! What the Go Modules Reference asks of the path of a module that others are to download.
//!
//! A path that is no valid import path does not load at all, so those rules are left out.

pub(super) fn fault(path: &str) -> Option<&'static str> {
    let host = path.split('/').next().unwrap_or_default();
    let suits_host = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '.' | '-');
    let suits_path = |c: char| c.is_ascii_alphanumeric() || "-._~/".contains(c);
    if !path.chars().all(suits_path) {
        Some("it may have only ASCII letters, digits and the marks - . _ ~")
    } else if path.split('/').any(|element| element.starts_with('.')) {
        Some("an element starts with a dot")
    } else if !host.contains('.') {
        Some("its first element has no dot")
    } else if !host.chars().all(suits_host) {
        Some("its first element may have only lower-case letters, digits, dots and dashes")
    } else if path.starts_with("gopkg.in/") {
        (!has_gopkg_version(path)).then_some("at gopkg.in it must end in a version such as .v1")
    } else {
        has_bad_version(path).then_some("a version at its end must be a whole number from v2 on")
    }
}

fn has_gopkg_version(path: &str) -> bool {
    let stable = path.strip_suffix("-unstable").unwrap_or(path);
    stable.rsplit_once(".v").is_some_and(|(_, number)| {
        let is_number = !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit());
        is_number && (!number.starts_with('0') || path.ends_with(".v0"))
    })
}

fn has_bad_version(path: &str) -> bool {
    path.rsplit_once("/v").is_some_and(|(_, number)| {
        number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
            && (number == "1" || number.starts_with('0') || number.contains('.'))
    })
}
