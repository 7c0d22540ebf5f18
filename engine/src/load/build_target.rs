//! The platforms and tag sets that one run can cover, and finding one that builds a file.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::LoadError;
use super::setup::target::{Target, is_arch, is_known_os};
use super::source::{constraint, header};

const DEFAULT: &str = "default";

/// A port for each system, then for each other architecture; the commoner first.
const PORTS: &str = "linux/amd64 darwin/arm64 windows/amd64 freebsd/amd64 linux/arm64 \
    darwin/amd64 windows/arm64 linux/386 linux/arm windows/386 openbsd/amd64 netbsd/amd64 \
    dragonfly/amd64 solaris/amd64 illumos/amd64 aix/ppc64 plan9/amd64 android/arm64 ios/arm64 \
    js/wasm wasip1/wasm linux/riscv64 linux/ppc64le linux/ppc64 linux/s390x linux/loong64 \
    linux/mips linux/mipsle linux/mips64 linux/mips64le zos/s390x";

/// The tags of a file are tried in all combinations, so only this many are.
const MOST_TAGS: usize = 8;

/// A platform with build tags, written as `linux/amd64` or `windows/arm64+integration+debug`.
///
/// `default` stands for the platform that Go's settings select. The tag `cgo` switches cgo on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BuildTarget {
    platform: Option<(String, String)>,
    tags: Vec<String>,
}

impl FromStr for BuildTarget {
    type Err = LoadError;

    fn from_str(text: &str) -> Result<Self, LoadError> {
        let fail = |why: String| Err(LoadError::setting("target", format!("`{text}`: {why}")));
        let mut parts = text.trim().split('+');
        let platform = parts.next().unwrap_or_default();
        let unknown = |name| format!("`{name}` is unknown; `go tool dist list` names the targets");
        let platform = match platform.split_once('/') {
            None if platform == DEFAULT => None,
            None => return fail("write OS/ARCH or default, then any tags, each after a +".into()),
            Some((os, _)) if !is_known_os(os) => return fail(unknown(os)),
            Some((_, arch)) if !is_arch(arch) => return fail(unknown(arch)),
            Some((os, arch)) => Some((os.to_owned(), arch.to_owned())),
        };
        let tags = Vec::from_iter(parts.map(str::to_owned));
        match tags.iter().find(|tag| tag.is_empty() || !tag.chars().all(constraint::in_tag)) {
            Some(tag) => fail(format!("{tag:?} is not a build tag")),
            None => Ok(Self { platform, tags }),
        }
    }
}

impl fmt::Display for BuildTarget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.platform {
            Some((os, arch)) => write!(f, "{os}/{arch}")?,
            None => f.write_str(DEFAULT)?,
        }
        self.tags.iter().try_for_each(|tag| write!(f, "+{tag}"))
    }
}

impl BuildTarget {
    pub(super) fn os(&self) -> Option<&str> {
        self.platform.as_ref().map(|(os, _)| &**os)
    }

    pub(super) fn tags(&self) -> &[String] {
        &self.tags
    }

    /// The variables of Go's environment that it sets.
    pub(super) fn variables(&self) -> impl Iterator<Item = (&str, &str)> {
        let platform =
            self.platform.iter().flat_map(|(os, arch)| [("GOOS", &**os), ("GOARCH", arch)]);
        platform.chain(self.tags.iter().any(|tag| tag == "cgo").then_some(("CGO_ENABLED", "1")))
    }

    /// One with the fewest tags besides `given`, and of those the nearest to the platform `own`.
    pub(super) fn that_builds(
        (path, text): (&Path, &[u8]),
        own: (&str, &str),
        given: &[String],
    ) -> Option<Self> {
        let (name, lines) = (path.file_name()?.to_str()?, header::constraint_lines(text));
        let mentioned = RefCell::new(BTreeSet::new());
        let note = |tag: &str| {
            mentioned.borrow_mut().extend(can_be_chosen(tag).then(|| tag.to_owned()));
            false
        };
        constraint::decide(&lines, &note).ok()?;
        let needs_cgo = header::declarations(text).imports.iter().any(|import| import.text == "C");
        mentioned.borrow_mut().extend(needs_cgo.then(|| "cgo".to_owned()));
        let choices = Vec::from_iter(mentioned.take().into_iter().take(MOST_TAGS));

        let ports = || PORTS.split_whitespace().filter_map(|port| port.split_once('/'));
        let crossed = ports().flat_map(|(os, _)| ports().map(move |(_, arch)| (os, arch)));
        let mut seen = BTreeSet::new();
        let platforms = [own].into_iter().chain(ports()).chain(crossed);
        let platforms = Vec::from_iter(platforms.filter(|&platform| seen.insert(platform)));
        let mut subsets = Vec::from_iter(0..1u32 << choices.len());
        subsets.sort_by_key(|subset| subset.count_ones());
        subsets.into_iter().find_map(|subset| {
            let chosen = choices.iter().enumerate().filter(|(bit, _)| (subset >> bit) & 1 == 1);
            let tags = Vec::from_iter(chosen.map(|(_, tag)| tag.clone()));
            let builds = |&&(os, arch): &&(&str, &str)| {
                let target = Target::assumed(os, arch, given.iter().chain(&tags));
                let has_tag = |tag: &str| tag.starts_with("go1.") || target.has_tag(tag);
                target.accepts_file_name(name)
                    && (target.cgo || !needs_cgo)
                    && constraint::decide(&lines, &has_tag).is_ok_and(|verdict| verdict.holds)
            };
            let &(os, arch) = platforms.iter().find(builds)?;
            Some(Self { platform: Some((os.to_owned(), arch.to_owned())), tags })
        })
    }
}

/// Whether a user would give the tag. By custom, `ignore` marks a file that is in no package.
fn can_be_chosen(tag: &str) -> bool {
    let is_implied = is_known_os(tag) || is_arch(tag) || tag.contains('.');
    !is_implied && !matches!(tag, "unix" | "gc" | "gccgo" | "ignore")
}

/// Where the results for one target are filed in a cache, and whose it starts from. A result says
/// what it read of the platform, so this decides only how much is computed again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filing {
    /// Its own name, then those of the earlier targets, the most alike first.
    pub(crate) names: Vec<String>,
    /// A later target starts from its results.
    pub(crate) is_shared: bool,
}

impl Filing {
    pub(super) fn of(targets: &[BuildTarget], index: usize) -> Self {
        let earlier = |of: usize| {
            let mut earlier = Vec::from_iter(0..of);
            earlier.sort_by_key(|&other| targets[other].os() != targets[of].os());
            earlier
        };
        let names = [index].into_iter().chain(earlier(index)).map(|at| targets[at].to_string());
        let is_shared = (index + 1..targets.len()).any(|later| earlier(later)[0] == index);
        Self { names: names.collect(), is_shared }
    }
}
