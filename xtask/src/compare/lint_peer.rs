//! Running staticcheck, errcheck or ineffassign, and reading what it said.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, bail, ensure};
use serde::Deserialize;

use super::vet_peer::split_position;
use super::vet_tally::Site;
use crate::peers::Peer;

#[derive(Clone, Copy)]
pub(super) struct Linter<'a> {
    pub(super) peer: Peer,
    /// Where its executable is, if not in the usual place.
    pub(super) folder: Option<&'a Path>,
    /// Leave out the findings that a `//lint:ignore` directive covers.
    pub(super) honours_directives: bool,
}

#[derive(Deserialize)]
struct Diagnostic {
    code: String,
    severity: String,
    location: Position,
    message: String,
}

#[derive(Deserialize)]
struct Position {
    file: PathBuf,
    line: u32,
    column: u32,
}

impl Linter<'_> {
    /// Whether the peer has the analyzer of this name.
    pub(super) fn has(self, analyzer: &str) -> bool {
        match self.peer {
            Peer::Staticcheck => analyzer.starts_with("SA") || analyzer == "U1000",
            peer => analyzer == peer.name(),
        }
    }

    pub(super) fn command(self) -> anyhow::Result<Command> {
        let mut command = Command::new(self.peer.path(self.folder)?);
        command.args(match self.peer {
            Peer::Staticcheck => &["-show-ignored", "-checks", "SA*,U1000", "-f", "json"][..],
            Peer::Errcheck => &["-abspath"],
            _ => &[],
        });
        Ok(command)
    }

    /// Runs a [command](Self::command), and gives the stream that has its findings.
    pub(super) fn output(self, command: &mut Command) -> anyhow::Result<String> {
        let ran = command.output().with_context(|| format!("cannot run {}", self.peer.name()))?;
        let (has_findings, stream) = match self.peer {
            Peer::Ineffassign => (3, &ran.stderr),
            _ => (1, &ran.stdout),
        };
        ensure!(
            ran.status.success() || (ran.status.code() == Some(has_findings) && !stream.is_empty()),
            "{} failed:\n{}",
            self.peer.name(),
            String::from_utf8_lossy(&ran.stderr)
        );
        Ok(String::from_utf8_lossy(stream).into_owned())
    }

    pub(super) fn sites(self, output: &str) -> anyhow::Result<Vec<Site>> {
        let mut sites = Vec::new();
        for text in output.lines() {
            let site = if self.peer == Peer::Staticcheck {
                let Diagnostic { code, severity, location, message } = serde_json::from_str(text)?;
                ensure!(code != "compile", "staticcheck cannot load a package: {message}");
                if !self.has(&code) || (self.honours_directives && severity == "ignored") {
                    continue;
                }
                let Position { file, line, column } = location;
                Site { file, line, analyzer: code, column: (column > 0).then_some(column), message }
            } else {
                let Some((position, message)) = text.split_once(":\t").or(text.split_once(": "))
                else {
                    bail!("cannot read what {} said: {text}", self.peer.name());
                };
                let (file, line, column) = split_position(position);
                let analyzer = self.peer.name().to_owned();
                Site { file, line, analyzer, column, message: message.to_owned() }
            };
            // What cgo and `go test` generate lies in the build cache, and is nobody's code.
            if !site.file.as_os_str().as_encoded_bytes().ends_with(b"-d") {
                sites.push(site);
            }
        }
        Ok(sites)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(peer: Peer, honours_directives: bool, output: &str) -> Vec<String> {
        let sites = Linter { peer, folder: None, honours_directives }.sites(output).unwrap();
        sites.iter().map(Site::to_string).collect()
    }

    #[test]
    fn each_peers_format_is_read() {
        let text = "/a.go:6:3:\tf(T{a: 1})\n/cache/0f-d:1:1:\tf()\n";
        assert_eq!(read(Peer::Errcheck, false, text), ["/a.go:6:3: errcheck: f(T{a: 1})"]);
        assert_eq!(read(Peer::Ineffassign, false, "/a.go:4: x\n"), ["/a.go:4: ineffassign: x"]);
        let json = r#"{"code":"SA4000","severity":"ignored","location":{"file":"/a.go","line":8,"column":6},"message":"m"}"#;
        assert_eq!(read(Peer::Staticcheck, false, json), ["/a.go:8:6: SA4000: m"]);
        assert!(read(Peer::Staticcheck, true, json).is_empty());
    }
}
