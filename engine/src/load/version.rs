//! The ordering of Go releases and of module versions. Parsing fails with `None`, never a panic.

use std::cmp::Ordering;

/// The newest release whose language and build settings are known.
pub(super) const NEWEST_KNOWN_MINOR: u16 = gosift_types::internal::LATEST_GO;

/// The language of a module without a `go` line.
pub(super) const UNDECLARED_MINOR: u16 = 16;

/// A version as on a `go` line: `1.21` < `1.21rc1` < `1.21.0` < `1.21.1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GoVersion {
    major: u16,
    minor: u16,
    stage: Stage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Language,
    Alpha(u32),
    Beta(u32),
    Candidate(u32),
    Release(u32),
}

impl GoVersion {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (major, rest) = text.split_once('.')?;
        let (minor, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        let (major, minor) = (number(major)?, number(minor)?);
        let (word, count) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let stage = match word {
            // Before 1.21 the first release of a series had no third number.
            "" if rest.is_empty() && (major, minor) < (1, 21) => Stage::Release(0),
            "" if rest.is_empty() => Stage::Language,
            "alpha" => Stage::Alpha(number(count)?),
            "beta" => Stage::Beta(number(count)?),
            "rc" => Stage::Candidate(number(count)?),
            "." => Stage::Release(number(count)?),
            _ => return None,
        };
        (major > 0).then_some(Self { major, minor, stage })
    }

    /// The version in a toolchain's name, such as `go1.22.3` or `go1.22.3-custom`.
    pub(super) fn of_toolchain(name: &str) -> Option<Self> {
        Self::parse(name.strip_prefix("go")?.split(['-', ' ', '\t']).next()?)
    }

    /// The `N` of Go 1.`N`. A later major version is newer than every such release.
    pub(super) fn minor(self) -> u16 {
        if self.major == 1 { self.minor } else { u16::MAX }
    }

    /// The name of the first toolchain that satisfies a `go` line with this version.
    pub(super) fn toolchain_name(self) -> String {
        let stage = match self.stage {
            Stage::Language => ".0".to_owned(),
            Stage::Alpha(count) => format!("alpha{count}"),
            Stage::Beta(count) => format!("beta{count}"),
            Stage::Candidate(count) => format!("rc{count}"),
            Stage::Release(patch) => format!(".{patch}"),
        };
        format!("go{}.{}{stage}", self.major, self.minor)
    }
}

/// A decimal number with no sign and no leading zero.
pub(super) fn number<T: std::str::FromStr>(text: &str) -> Option<T> {
    is_number(text).then(|| text.parse().ok())?
}

fn is_number(text: &str) -> bool {
    is_digits(text) && (text == "0" || !text.starts_with('0'))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The dotted numbers and the pre-release part of a module version.
fn split_module_version(version: &str) -> (&str, Option<&str>) {
    let version = version.strip_prefix('v').unwrap_or(version);
    let version = version.split_once('+').map_or(version, |(version, _build)| version);
    version.split_once('-').map_or((version, None), |(numbers, pre)| (numbers, Some(pre)))
}

/// The full form of a module version (`v1.2` is `v1.2.0`), or `None` if it is not one.
pub(super) fn canonical_module_version(version: &str) -> Option<String> {
    let (numbers, _) = split_module_version(version);
    let well_formed = version.starts_with('v')
        && version.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-+".contains(&byte))
        && numbers.split('.').all(is_number);
    let is_bare = numbers.len() + 1 == version.len();
    match numbers.split('.').count() {
        3 if well_formed => Some(version.to_owned()),
        2 if well_formed && is_bare => Some(format!("{version}.0")),
        1 if well_formed && is_bare => Some(format!("{version}.0.0")),
        _ => None,
    }
}

/// Orders canonical module versions by the precedence rules of semantic versioning.
pub(super) fn compare_module_versions(a: &str, b: &str) -> Ordering {
    // Numbers come before words and may be of any size, so they are compared by length first.
    fn keys(dotted: &str) -> impl Iterator<Item = (usize, &str)> {
        dotted.split('.').map(|part| (if is_digits(part) { part.len() } else { usize::MAX }, part))
    }
    if a == b {
        return Ordering::Equal;
    }
    let ((a, a_pre), (b, b_pre)) = (split_module_version(a), split_module_version(b));
    keys(a).cmp(keys(b)).then_with(|| match (a_pre, b_pre) {
        (Some(a), Some(b)) => keys(a).cmp(keys(b)),
        _ => a_pre.is_none().cmp(&b_pre.is_none()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn go_versions_ascend() {
        let ascending = ["1.9", "1.20rc1", "1.20", "1.21", "1.21beta2", "1.21rc1", "1.21.0", "2.0"];
        let parsed = ascending.map(|text| GoVersion::parse(text).unwrap());
        assert!(parsed.is_sorted_by(|a, b| a < b));
        for text in ["", "1", "1.", "1.021", "1.21.", "1.21.x", "v1.21", "1.21rc", "1.99999"] {
            assert_eq!(GoVersion::parse(text), None, "{text}");
        }
    }

    #[test]
    fn module_versions_ascend() {
        let ascending = [
            "v0.0.0-20190101000000-aaaaaaaaaaaa",
            "v0.9.0",
            "v0.10.0-2",
            "v0.10.0-10",
            "v0.10.0-rc",
            "v0.10.0-rc.1",
            "v0.10.0",
            "v2.0.0+incompatible",
        ];
        assert!(ascending.is_sorted_by(|a, b| compare_module_versions(a, b).is_lt()));
        assert_eq!(canonical_module_version("v1.2").as_deref(), Some("v1.2.0"));
        assert_eq!(canonical_module_version("v1.2.3-a/../b"), None);
    }
}
