//! The platform being built for, as the set of build tags that hold.
//!
//! Tags that depend on the release come from a table for the releases that were checked against
//! `go list`, and from `go list` itself for all others.

use rustc_hash::FxHashSet;

use super::environment::Environment;
use super::flags::Flags;
use super::go_command::GoCommand;
use super::toolchain::Toolchain;
use crate::load::LoadError;
use crate::load::version::{NEWEST_KNOWN_MINOR, number};

const UNIX_SYSTEMS: &[&str] = &[
    "aix",
    "android",
    "darwin",
    "dragonfly",
    "freebsd",
    "hurd",
    "illumos",
    "ios",
    "linux",
    "netbsd",
    "openbsd",
    "solaris",
];
const OTHER_SYSTEMS: &[&str] = &["js", "nacl", "plan9", "wasip1", "windows", "zos"];

/// Includes names without a port, which file names reserve all the same.
const ARCHITECTURES: &[&str] = &[
    "386",
    "amd64",
    "amd64p32",
    "arm",
    "arm64",
    "arm64be",
    "armbe",
    "loong64",
    "mips",
    "mips64",
    "mips64le",
    "mips64p32",
    "mips64p32le",
    "mipsle",
    "ppc",
    "ppc64",
    "ppc64le",
    "riscv",
    "riscv64",
    "s390",
    "s390x",
    "sparc",
    "sparc64",
    "wasm",
];

const TAGS_TEMPLATE: &str = r#"{{join context.ToolTags " "}} {{join context.BuildTags " "}}"#;

#[derive(Debug)]
pub(in crate::load) struct Target {
    pub(in crate::load) os: String,
    pub(in crate::load) arch: String,
    pub(in crate::load) cgo: bool,
    /// Whether a `//go:embed` pattern may name a link to a file.
    pub(in crate::load) embeds_links: bool,
    tags: FxHashSet<String>,
}

impl Target {
    pub(in crate::load) fn new(
        env: &Environment,
        flags: &Flags,
        toolchain: &Toolchain,
        go: &GoCommand,
    ) -> Result<Self, LoadError> {
        let minor = toolchain.version.minor();
        let (os, arch) = platform(env);
        for (name, value, known) in
            [("GOOS", &os, is_known_os(&os)), ("GOARCH", &arch, is_arch(&arch))]
        {
            if !known && minor <= NEWEST_KNOWN_MINOR {
                let message =
                    format!("`{value}` is unknown; `go tool dist list` names the targets");
                return Err(LoadError::setting(name, message));
            }
        }
        let cgo = is_cgo_enabled(env, &os, &arch);

        let mut tags: FxHashSet<String> = match experiments(env, toolchain, &os, &arch)? {
            Some(experiments) => (experiments.iter().map(|name| format!("goexperiment.{name}")))
                .chain(features(env, &arch, minor)?.iter().map(|name| format!("{arch}.{name}")))
                .collect(),
            // Only described packages go without a toolchain, and they obey no tags.
            None if toolchain.root.as_os_str().is_empty() => FxHashSet::default(),
            None => {
                let arguments = ["-f", TAGS_TEMPLATE, "unsafe"];
                let tags =
                    go.ask(&toolchain.program(), Some(&toolchain.root), "list", &arguments)?;
                tags.split_whitespace().map(str::to_owned).collect()
            }
        };
        tags.extend((1..=minor).map(|minor| format!("go1.{minor}")));
        tags.extend(flags.tags.iter().chain(&flags.sanitizers).cloned());
        tags.extend(implied_tags(&os, &arch, cgo));
        let debug = env.of_process("GODEBUG").unwrap_or_default().to_string_lossy().into_owned();
        let setting = debug.rsplit(',').find_map(|one| one.strip_prefix("embedfollowsymlinks="));
        let embeds_links = minor >= 25 && setting == Some("1");
        Ok(Self { os, arch, cgo, embeds_links, tags })
    }

    /// One that lacks the tags which depend on the toolchain.
    pub(in crate::load) fn assumed<'a>(
        os: &str,
        arch: &str,
        tags: impl Iterator<Item = &'a String>,
    ) -> Self {
        let mut tags = FxHashSet::from_iter(tags.cloned());
        let cgo = tags.contains("cgo");
        tags.extend(implied_tags(os, arch, cgo));
        Self { os: os.to_owned(), arch: arch.to_owned(), cgo, embeds_links: false, tags }
    }

    pub(in crate::load) fn has_tag(&self, tag: &str) -> bool {
        self.tags.contains(if tag == "boringcrypto" { "goexperiment.boringcrypto" } else { tag })
    }

    /// Whether the `_GOOS`, `_GOARCH` or `_GOOS_GOARCH` ending of a file's name, if any, holds.
    pub(in crate::load) fn accepts_file_name(&self, name: &str) -> bool {
        let stem = name.split_once('.').map_or(name, |(stem, _)| stem);
        let stem = stem.strip_suffix("_test").unwrap_or(stem);
        // The first word is never a constraint: `linux.go` is built everywhere.
        let Some((_, words)) = stem.split_once('_') else { return true };
        let mut words = words.rsplit('_');
        match (words.next(), words.next()) {
            (Some(arch), Some(os)) if is_arch(arch) && is_known_os(os) => {
                self.has_tag(arch) && self.has_tag(os)
            }
            (Some(last), _) if is_arch(last) || is_known_os(last) => self.has_tag(last),
            _ => true,
        }
    }
}

/// The operating system and architecture that the settings select.
pub(in crate::load) fn platform(env: &Environment) -> (String, String) {
    let os = env.get("GOOS").unwrap_or_else(|| host().0.to_owned());
    (os, env.get("GOARCH").unwrap_or_else(|| host().1.to_owned()))
}

fn implied_tags(os: &str, arch: &str, cgo: bool) -> Vec<String> {
    let implied = [
        (os, true),
        (arch, true),
        ("gc", true),
        ("cgo", cgo),
        ("unix", is_unix(os)),
        ("linux", os == "android"),
        ("solaris", os == "illumos"),
        ("darwin", os == "ios"),
    ];
    implied.into_iter().filter(|(_, holds)| *holds).map(|(tag, _)| tag.to_owned()).collect()
}

/// Whether `name` is a value of `GOOS`, or is reserved for one in the names of files.
pub fn is_known_os(name: &str) -> bool {
    is_unix(name) || OTHER_SYSTEMS.contains(&name)
}

/// Whether the build tag `unix` holds for this value of `GOOS`.
pub fn is_unix(os: &str) -> bool {
    UNIX_SYSTEMS.contains(&os)
}

pub(in crate::load) fn is_arch(name: &str) -> bool {
    ARCHITECTURES.contains(&name)
}

/// This machine's operating system and architecture, as Go spells them.
pub(super) fn host() -> (&'static str, &'static str) {
    let little_endian = cfg!(target_endian = "little");
    let arch = match std::env::consts::ARCH {
        "x86" => "386",
        "x86_64" => "amd64",
        "aarch64" => "arm64",
        "loongarch64" => "loong64",
        "powerpc64" if little_endian => "ppc64le",
        "powerpc64" => "ppc64",
        "mips" if little_endian => "mipsle",
        "mips64" if little_endian => "mips64le",
        same => same,
    };
    (if cfg!(target_os = "macos") { "darwin" } else { std::env::consts::OS }, arch)
}

fn is_cgo_enabled(env: &Environment, os: &str, arch: &str) -> bool {
    match env.get("CGO_ENABLED").as_deref() {
        Some("0") => false,
        Some("1") => true,
        _ => {
            let uses_clang = matches!(os, "darwin" | "ios" | "freebsd" | "openbsd");
            let compiler = if uses_clang { "clang" } else { "gcc" };
            (os, arch) == host()
                && (arch != "ppc64" || os == "aix")
                && (env.get("CC").is_some() || env.find_program(compiler).is_some())
        }
    }
}

/// The experiments that are on, or `None` if only the toolchain can tell.
fn experiments(
    env: &Environment,
    toolchain: &Toolchain,
    os: &str,
    arch: &str,
) -> Result<Option<Vec<String>>, LoadError> {
    let minor = toolchain.version.minor();
    // Release candidates and distributors' builds have defaults of their own.
    let is_release = toolchain.name.strip_prefix("go").is_some_and(|version| {
        version.split('.').count() == 3 && version.split('.').all(|n| number::<u32>(n).is_some())
    });
    if !is_release || env.uses_fips_snapshot() || !(24..=NEWEST_KNOWN_MINOR).contains(&minor) {
        return Ok(None);
    }
    let registers = matches!(arch, "amd64" | "arm64" | "loong64" | "ppc64" | "ppc64le" | "riscv64")
        || (arch == "s390x" && minor >= 26);
    let byte_swap = matches!(arch, "386" | "amd64" | "arm" | "arm64" | "ppc64" | "ppc64le");
    let baseline = [
        ("regabiwrappers", registers),
        ("regabiargs", registers),
        ("coverageredesign", minor == 24),
        ("spinbitmutex", minor == 24 && byte_swap),
        ("aliastypeparams", minor <= 25),
        ("swissmap", minor <= 25),
        ("synchashtriemap", minor <= 25),
        ("dwarf5", minor >= 25 && !matches!(os, "aix" | "darwin" | "ios")),
        ("greenteagc", minor >= 26),
        ("randomizedheapbase64", minor >= 26),
        ("jsonv2", minor >= 27),
        ("sizespecializedmalloc", minor >= 27),
    ];
    let mut on: Vec<String> =
        baseline.iter().filter(|(_, on)| *on).map(|(name, _)| (*name).to_owned()).collect();

    let declarations = toolchain.root.join("src").join("internal").join("goexperiment");
    for word in env.get("GOEXPERIMENT").unwrap_or_default().split(',').filter(|w| !w.is_empty()) {
        let name = word.strip_prefix("no").unwrap_or(word);
        // Whether the register ABI can be turned off depends on the release and the port.
        if word == "none" || name.starts_with("regabi") {
            return Ok(None);
        }
        if !declarations.join(format!("exp_{name}_on.go")).is_file() {
            let message = format!("{} has no experiment `{name}`; remove it", toolchain.name);
            return Err(LoadError::setting("GOEXPERIMENT", message));
        }
        on.retain(|other| other != name);
        on.extend((name == word).then(|| name.to_owned()));
    }
    Ok(Some(on))
}

/// The features of `arch` that may be used, such as `v1` and `v2` with `GOAMD64=v2`.
fn features(env: &Environment, arch: &str, minor: u16) -> Result<Vec<String>, LoadError> {
    const FLOATS: &[&str] = &["hardfloat", "softfloat"];
    let (name, default, levels, is_cumulative): (_, _, &[&str], _) = match arch {
        "386" => ("GO386", "sse2", &["sse2", "softfloat"], false),
        "amd64" => ("GOAMD64", "v1", &["v1", "v2", "v3", "v4"], true),
        "arm" => ("GOARM", "7", &["5", "6", "7"], true),
        "mips" | "mipsle" => ("GOMIPS", "hardfloat", FLOATS, false),
        "mips64" | "mips64le" => ("GOMIPS64", "hardfloat", FLOATS, false),
        "ppc64" | "ppc64le" => ("GOPPC64", "power8", &["power8", "power9", "power10"], true),
        "riscv64" => ("GORISCV64", "rva20u64", &["rva20u64", "rva22u64", "rva23u64"], true),
        "arm64" => return arm64_features(&env.get("GOARM64").unwrap_or_else(|| "v8.0".to_owned())),
        "wasm" => {
            let chosen = env.get("GOWASM").unwrap_or_default();
            let is_on = |name: &&str| minor >= 26 || chosen.split(',').any(|word| word == *name);
            return Ok(["satconv", "signext"]
                .into_iter()
                .filter(is_on)
                .map(String::from)
                .collect());
        }
        _ => return Ok(Vec::new()),
    };
    let value = env.get(name).unwrap_or_else(|| default.to_owned());
    // Options such as `,softfloat` follow the level and set no tag.
    let level = levels.iter().position(|level| value.split(',').next() == Some(level));
    let level = level.ok_or_else(|| {
        LoadError::setting(name, format!("`{value}` is not one of {}", levels.join(", ")))
    })?;
    let first = if is_cumulative { 0 } else { level };
    Ok(levels[first..=level].iter().map(|level| (*level).to_owned()).collect())
}

fn arm64_features(value: &str) -> Result<Vec<String>, LoadError> {
    let series = |major: u8, last: u8| (0..=last).map(move |minor| format!("v{major}.{minor}"));
    let level = value.split(',').next().and_then(|level| level.split_once('.'));
    match level.and_then(|(major, minor)| Some((major, number::<u8>(minor)?))) {
        Some(("v8", minor @ 0..=9)) => Ok(series(8, minor).collect()),
        // Arm defines v9.N to include v8.(N+5).
        Some(("v9", minor @ 0..=5)) => {
            Ok(series(9, minor).chain(series(8, (minor + 5).min(9))).collect())
        }
        _ => {
            let message = format!("`{value}` is not in v8.0 to v8.9 or v9.0 to v9.5");
            Err(LoadError::setting("GOARM64", message))
        }
    }
}
