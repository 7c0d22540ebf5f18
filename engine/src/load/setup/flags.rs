//! The flags in `GOFLAGS` that change which files are built. All others are left to `go`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gosift_syntax::internal::without_bom;
use serde::Deserialize;

use super::environment::Environment;
use crate::load::LoadError;
use crate::load::file_system::{FileSystem, Overlay, absolute};

/// The value of `-mod`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::load) enum ModFlag {
    Vendor,
    ReadOnly,
    /// `go` would repair `go.mod` on its own, so an untidy one is not a problem.
    Update,
}

#[derive(Debug, Default)]
pub(in crate::load) struct Flags {
    pub(in crate::load) tags: Vec<String>,
    /// Those of `race`, `msan` and `asan` that are on. Each is a build tag too.
    pub(in crate::load) sanitizers: Vec<String>,
    pub(in crate::load) mod_flag: Option<ModFlag>,
    pub(in crate::load) mod_file: Option<PathBuf>,
    overlay_file: Option<PathBuf>,
}

impl Flags {
    pub(in crate::load) fn parse(text: &str, dir: &Path) -> Result<Self, LoadError> {
        let mut flags = Self::default();
        for word in split_words(text)? {
            let Some(flag) = word.strip_prefix("--").or_else(|| word.strip_prefix('-')) else {
                return Err(invalid(format!("`{word}` is not a flag; write -name=value")));
            };
            let (name, value) = flag.split_once('=').unwrap_or((flag, ""));
            let path = || (!value.is_empty()).then(|| absolute(dir, value));
            match (name, value) {
                ("tags", _) => flags.tags = split_tags(value).collect(),
                ("mod", "") => flags.mod_flag = None,
                ("mod", "vendor") => flags.mod_flag = Some(ModFlag::Vendor),
                ("mod", "readonly") => flags.mod_flag = Some(ModFlag::ReadOnly),
                ("mod", "mod") => flags.mod_flag = Some(ModFlag::Update),
                ("mod", _) => return Err(invalid("-mod must be readonly, vendor or mod")),
                ("modfile", _) => flags.mod_file = path(),
                ("overlay", _) => flags.overlay_file = path(),
                ("compiler", "gccgo") => {
                    return Err(invalid("only the gc compiler is supported; remove -compiler"));
                }
                ("race" | "msan" | "asan", _) => {
                    flags.sanitizers.retain(|sanitizer| sanitizer != name);
                    if !matches!(value, "0" | "f" | "F" | "false" | "False" | "FALSE") {
                        flags.sanitizers.push(name.to_owned());
                    }
                }
                _ => {}
            }
        }
        Ok(flags)
    }

    /// The files that `-overlay` replaces.
    pub(in crate::load) fn overlay(
        &self,
        dir: &Path,
        env: &Environment,
    ) -> Result<Overlay, LoadError> {
        #[derive(Deserialize)]
        struct OverlayFile {
            #[serde(rename = "Replace", alias = "replace", default)]
            replace: BTreeMap<String, String>,
        }

        let Some(file) = &self.overlay_file else { return Ok(Overlay::new()) };
        let disk = FileSystem::new(Overlay::new());
        let read = |path: &Path| {
            env.note(path);
            disk.read(path).map_err(|error| LoadError::unreadable(path, error))
        };
        let parsed: OverlayFile = serde_json::from_slice(without_bom(&read(file)?))
            .map_err(|error| invalid(format!("-overlay={}: {error}", file.display())))?;
        let entries = parsed.replace.iter().map(|(path, backing)| {
            let contents = (!backing.is_empty()).then(|| read(&absolute(dir, backing)));
            Ok((absolute(dir, path), contents.transpose()?))
        });
        entries.collect()
    }
}

/// The tags of a list that commas or, in the old style, spaces separate.
pub(in crate::load) fn split_tags(list: &str) -> impl Iterator<Item = String> {
    list.split([',', ' ']).filter(|tag| !tag.is_empty()).map(str::to_owned)
}

fn invalid(message: impl Into<String>) -> LoadError {
    LoadError::setting("GOFLAGS", message)
}

/// Splits at spaces. A word that starts with a quote runs to the matching one.
pub(in crate::load) fn split_words(text: &str) -> Result<Vec<&str>, LoadError> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (word, after) = match first {
            '"' | '\'' => {
                rest[1..].split_once(first).ok_or_else(|| invalid("a quote is not closed"))?
            }
            _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        words.push(word);
        rest = after.trim_start();
    }
    Ok(words)
}
