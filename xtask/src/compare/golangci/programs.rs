//! Running both programs alike, without their limits on repeated findings.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use serde_json::Value;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub(super) file: PathBuf,
    pub(super) line: u64,
    pub(super) linter: String,
}

/// With one of the texts at each.
pub(super) type Findings = BTreeMap<Site, String>;

pub(super) struct Programs {
    pub(super) gosift: PathBuf,
    pub(super) peer: PathBuf,
    /// Where the peer's output is kept.
    pub(super) kept: Option<PathBuf>,
}

pub(super) struct Run<'a> {
    /// For the file that keeps the peer's output.
    pub(super) name: String,
    pub(super) dir: &'a Path,
    pub(super) config: Option<&'a Path>,
    pub(super) args: Vec<String>,
}

impl Run<'_> {
    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.dir).arg("run").args([
            "--max-same-issues=0",
            "--max-issues-per-linter=0",
            "--uniq-by-line=false",
            "--path-mode=abs",
            "--issues-exit-code=0",
            "--show-stats=false",
            "--timeout=0",
            "--allow-parallel-runners",
            "--output.json.path=stdout",
            "--output.text.path=",
        ]);
        command
            .args(self.config.into_iter().flat_map(|path| ["--config".as_ref(), path]))
            .args(&self.args);
        command
    }
}

/// Its standard output. What it says on stderr is passed on, if it `is_ours`.
pub(super) fn output(command: &mut Command, is_ours: bool) -> anyhow::Result<String> {
    let output =
        command.output().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let said = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{:?} failed:\n{said}", command.get_program());
    if is_ours {
        print!("{said}");
    }
    Ok(String::from_utf8(output.stdout)?)
}

impl Programs {
    pub(super) fn of_peer(&self, run: &Run<'_>) -> anyhow::Result<Findings> {
        let kept = self.kept.as_ref().map(|folder| folder.join(format!("{}.json", run.name)));
        if let Some(text) = kept.as_ref().and_then(|path| fs::read_to_string(path).ok()) {
            return parse(&text);
        }
        let text = output(&mut run.command(&self.peer), false)?;
        if let Some(path) = kept {
            fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, &text))?;
        }
        parse(&text)
    }

    pub(super) fn of_gosift(&self, run: &Run<'_>, may_hand_over: bool) -> anyhow::Result<Findings> {
        let mut command = run.command(&self.gosift);
        match may_hand_over {
            true => self.with_peer(&mut command)?,
            false => command.env("PATH", self.path_without_peer()?),
        };
        parse(&output(&mut command, true)?)
    }

    /// The search path without any folder that has a golangci-lint. The go command may be in such
    /// a folder too, so the toolchain's own is added.
    fn path_without_peer(&self) -> anyhow::Result<OsString> {
        let name = self.peer.file_name().unwrap_or_default();
        let goroot = output(Command::new("go").args(["env", "GOROOT"]), false)?;
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folders = std::env::split_paths(&path).chain([Path::new(goroot.trim()).join("bin")]);
        Ok(std::env::join_paths(folders.filter(|folder| !folder.join(name).exists()))?)
    }

    /// Puts the peer first on the command's search path.
    pub(super) fn with_peer<'c>(
        &self,
        command: &'c mut Command,
    ) -> anyhow::Result<&'c mut Command> {
        let others = std::env::var_os("PATH").unwrap_or_default();
        let folders =
            [self.peer.with_file_name("")].into_iter().chain(std::env::split_paths(&others));
        Ok(command.env("PATH", std::env::join_paths(folders)?))
    }
}

fn parse(text: &str) -> anyhow::Result<Findings> {
    let report: Value = serde_json::from_str(text)?;
    let finding = |issue: &Value| {
        let (file, line) =
            (issue["Pos"]["Filename"].as_str()?.into(), issue["Pos"]["Line"].as_u64()?);
        let site = Site { file, line, linter: issue["FromLinter"].as_str()?.to_owned() };
        Some((site, issue["Text"].as_str()?.replace('\n', " ")))
    };
    let issues = report["Issues"].as_array().into_iter().flatten();
    let findings: Findings =
        issues.map(finding).collect::<Option<_>>().context("an issue lacks a key")?;
    // Either program then hides all other findings, which would pass for agreement.
    if let Some((site, text)) = findings.iter().find(|(site, _)| site.linter == "typecheck") {
        anyhow::bail!("{}:{} does not compile: {text}", site.file.display(), site.line);
    }
    Ok(findings)
}
