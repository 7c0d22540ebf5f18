//! The command-line tools: how each is started, and what it says.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, bail};
use serde_json::Value;

use super::Subject;
use super::process::Ran;
use crate::compare::split_position;
use crate::peers::Peer;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tool {
    /// The group `vet`.
    GosiftVet,
    /// Its default analyzers, which are more than staticcheck's.
    Gosift,
    /// Those and errcheck, which are golangci-lint's and a few more.
    GosiftErrcheck,
    GoVet,
    Staticcheck,
    GolangciLint,
}

/// A file, a line and an analyzer.
pub(super) type Site = (PathBuf, u64, String);

/// Only the checks that both sides have, and no limits on the output.
const GOLANGCI_CONFIG: &str = r#"{"version": "2",
"linters": {"default": "standard", "exclusions": {"generated": "disable"}, "settings": {"staticcheck": {"checks": [CHECKS]}}},
"issues": {"max-issues-per-linter": 0, "max-same-issues": 0, "uniq-by-line": false}}"#;

fn members(group: &str) -> Vec<String> {
    let all = gosift_passes::all()
        .into_iter()
        .filter(|one| one.is_default() && one.groups().any(|own| own == group));
    all.map(|one| one.name().to_owned()).collect()
}

impl Tool {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::GosiftVet => "gosift (vet)",
            Self::Gosift => "gosift",
            Self::GosiftErrcheck => "gosift (errcheck)",
            Self::GoVet => "go vet",
            Self::Staticcheck => "staticcheck",
            Self::GolangciLint => "golangci-lint",
        }
    }

    /// For a peer, the form of gosift that it is set against.
    pub(super) fn counterpart(self) -> Option<Self> {
        match self {
            Self::GoVet => Some(Self::GosiftVet),
            Self::Staticcheck => Some(Self::Gosift),
            Self::GolangciLint => Some(Self::GosiftErrcheck),
            _ => None,
        }
    }

    pub(super) fn peer(self) -> Option<Peer> {
        match self {
            Self::Staticcheck => Some(Peer::Staticcheck),
            Self::GolangciLint => Some(Peer::GolangciLint),
            _ => None,
        }
    }

    /// The folder to empty for a cold run.
    pub(super) fn cache(self, subject: &Subject) -> PathBuf {
        subject.scratch.join(if self == Self::GoVet {
            "go-cache".to_owned()
        } else {
            format!("cache-{}", self as u8)
        })
    }

    /// It lacks only the patterns.
    pub(super) fn command(self, gosift: &Path, subject: &Subject) -> anyhow::Result<Command> {
        let mut command = match self.peer() {
            Some(peer) => subject.command(peer.path(None)?),
            None if self == Self::GoVet => subject.command("go"),
            None => subject.command(gosift),
        };
        command.envs(
            ["GOSIFT_CACHE", "STATICCHECK_CACHE", "GOLANGCI_LINT_CACHE"]
                .map(|name| (name, self.cache(subject))),
        );
        let check = ["check", "--format=json", "--no-config"];
        match self {
            // With -json, go vet spares no package; nor does an analyzer that is named.
            Self::GosiftVet => {
                command.args(check).args(["--no-directives", "--only", &members("vet").join(",")])
            }
            Self::Gosift => command.args(check).arg("--no-directives"),
            Self::GosiftErrcheck => command.args(check).arg("--enable=errcheck"),
            Self::GoVet => command.args(["vet", "-json"]).env("GOCACHE", self.cache(subject)),
            Self::Staticcheck => {
                command.args(["-f=json", "-show-ignored", "-checks=inherit,-S1*,-ST*,-QF*"])
            }
            Self::GolangciLint => {
                let (config, checks) =
                    (subject.scratch.join("golangci.json"), members("staticcheck"));
                let checks = Vec::from_iter(
                    checks
                        .iter()
                        .filter(|code| code.starts_with("SA"))
                        .map(|code| format!("{code:?}")),
                );
                std::fs::write(&config, GOLANGCI_CONFIG.replace("CHECKS", &checks.join(",")))?;
                command
                    .args([
                        "run",
                        "--output.json.path=stdout",
                        "--show-stats=false",
                        "--path-mode=abs",
                        "--config",
                    ])
                    .arg(config)
            }
        };
        Ok(command)
    }

    /// Whether a peer has this analyzer of ours.
    pub(super) fn coverage(self) -> impl Fn(&str) -> bool {
        let mut names = if self == Self::Staticcheck { Vec::new() } else { members("vet") };
        names.extend(members("staticcheck").into_iter().filter(|_| self != Self::GoVet));
        names.extend(
            ["errcheck", "ineffassign"]
                .map(str::to_owned)
                .into_iter()
                .filter(|_| self == Self::GolangciLint),
        );
        move |name| names.iter().any(|own| own == name)
    }

    pub(super) fn sites(self, ran: &Ran) -> anyhow::Result<BTreeSet<Site>> {
        if !matches!(ran.status.code(), Some(0 | 1))
            || (self == Self::GoVet && !ran.status.success())
        {
            bail!("{} failed:\n{}", self.name(), ran.stderr);
        }
        let site = |file: &Value, line: &Value, analyzer: &str| {
            Some((file.as_str()?.into(), line.as_u64()?, analyzer.to_owned()))
        };
        let mut sites = Vec::new();
        for value in serde_json::Deserializer::from_str(&ran.stdout).into_iter::<Value>() {
            let value =
                value.with_context(|| format!("cannot read the output of {}", self.name()))?;
            match self {
                Self::GoVet => {
                    let by_analyzer = value
                        .as_object()
                        .into_iter()
                        .flat_map(|all| all.values())
                        .filter_map(Value::as_object)
                        .flatten();
                    for (analyzer, list) in by_analyzer {
                        let places = list
                            .as_array()
                            .into_iter()
                            .flatten()
                            .map(|one| one["posn"].as_str().map(split_position));
                        sites.extend(places.map(|place| {
                            place.map(|(file, line, _)| (file, line.into(), analyzer.clone()))
                        }));
                    }
                }
                Self::Staticcheck => sites.push(site(
                    &value["location"]["file"],
                    &value["location"]["line"],
                    value["code"].as_str().unwrap_or_default(),
                )),
                Self::GolangciLint => {
                    sites.extend(value["Issues"].as_array().into_iter().flatten().map(|issue| {
                        let analyzer = match issue["FromLinter"].as_str()? {
                            "govet" | "staticcheck" => issue["Text"].as_str()?.split(':').next()?,
                            "unused" => "U1000",
                            other => other,
                        };
                        site(&issue["Pos"]["Filename"], &issue["Pos"]["Line"], analyzer)
                    }))
                }
                _ => sites.push(site(
                    &value["file"],
                    &value["line"],
                    value["analyzer"].as_str().unwrap_or_default(),
                )),
            }
        }
        sites
            .into_iter()
            .collect::<Option<_>>()
            .with_context(|| format!("cannot read the output of {}", self.name()))
    }
}
