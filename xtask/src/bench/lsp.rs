//! The scenarios over the Language Server Protocol, with one client for both servers.
//!
//! An edit is timed until the edited version's diagnostics have the planted printf finding. The
//! server is left to go idle before each, except in the scenario `busy`.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::ensure;
use serde_json::{Value, json};

use super::probes::{Change, Place, Probe};
use super::report::{Base, Report, Row, mebibytes};
use super::{Plan, Scenario, process};
use crate::lsp_client::{Connection, uri};

/// Between two edits in the scenario `busy`: long enough for the analysis to be under way again.
const TYPING_PAUSE: Duration = Duration::from_millis(50);
/// A small workspace is analysed before that scenario has many edits, so the server starts anew.
const MAX_BUSY_STARTS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Server {
    Gosift,
    Gopls,
}

struct Client {
    server: Connection,
    settings: Value,
    version: u64,
    /// The open file.
    uri: String,
    text: String,
    /// The server has begun to report progress, and not ended.
    is_analysing: bool,
    /// Those that came with the last planted finding.
    diagnostics: Value,
}

impl Client {
    /// The workspace is the module of the file that will be edited.
    fn start(
        server: Server,
        program: &Path,
        plan: &Plan,
        file: &Path,
        shows_progress: bool,
    ) -> anyhow::Result<Self> {
        let subject = &plan.subject;
        let enabled = Vec::from_iter(plan.everything.then_some("everything"));
        let root =
            file.ancestors().find(|dir| dir.join("go.mod").is_file()).unwrap_or(&subject.dir);
        let (argument, settings) = match server {
            // By itself it would take the toolchain for a dependency.
            Server::Gosift => ("lsp", json!({ "workspace": true, "enable": enabled })),
            Server::Gopls => ("serve", json!({ "diagnosticsDelay": "0s" })),
        };
        let mut command = subject.command(program);
        command.arg(argument).envs(
            ["GOSIFT_CACHE", "GOPLSCACHE"].map(|name| (name, subject.scratch.join("cache-lsp"))),
        );
        let mut client = Self {
            server: Connection::start(&mut command)?,
            settings,
            version: 0,
            uri: String::new(),
            text: String::new(),
            is_analysing: false,
            diagnostics: Value::Null,
        };
        let capabilities = json!({
            "textDocument": { "publishDiagnostics": { "versionSupport": true } },
            "window": { "workDoneProgress": shows_progress },
            "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } },
        });
        let params = json!({ "rootUri": uri(root), "capabilities": capabilities, "initializationOptions": client.settings });
        client
            .server
            .send(json!({ "id": "initialize", "method": "initialize", "params": params }))?;
        client.until(|message| message["id"] == "initialize")?;
        client.server.send(json!({ "method": "initialized", "params": {} }))?;
        Ok(client)
    }

    fn until(&mut self, is_it: impl Fn(&Value) -> bool) -> anyhow::Result<(Instant, Value)> {
        loop {
            let (arrived, message) = self.server.receive()?;
            if !self.attend_to(&message)? && is_it(&message) {
                return Ok((arrived, message));
            }
        }
    }

    /// Says whether the message was a request.
    fn attend_to(&mut self, message: &Value) -> anyhow::Result<bool> {
        if message["method"] == "$/progress" {
            self.is_analysing = message["params"]["value"]["kind"] != "end";
        }
        let is_request = message["method"].is_string() && !message["id"].is_null();
        if is_request {
            let result =
                (message["method"] == "workspace/configuration").then(|| json!([self.settings]));
            self.server.send(json!({ "id": message["id"], "result": result }))?;
        }
        Ok(is_request)
    }

    /// Opens the probe's file, or sends the lines in which `text` differs. Returns the wait for
    /// its finding.
    fn show(&mut self, probe: &Probe, text: String) -> anyhow::Result<Duration> {
        self.version += 1;
        let (uri, version, marker) = (uri(&probe.file), self.version, probe.marker());
        let message = if uri == self.uri {
            let (old, new) = (
                Vec::from_iter(self.text.split_inclusive('\n')),
                Vec::from_iter(text.split_inclusive('\n')),
            );
            let first = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
            let kept = old[first..]
                .iter()
                .rev()
                .zip(new[first..].iter().rev())
                .take_while(|(a, b)| a == b)
                .count();
            let range = json!({ "start": { "line": first, "character": 0 }, "end": { "line": old.len() - kept, "character": 0 } });
            let changes =
                json!([{ "range": range, "text": new[first..new.len() - kept].concat() }]);
            json!({ "method": "textDocument/didChange", "params": { "textDocument": { "uri": uri, "version": version }, "contentChanges": changes } })
        } else {
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": uri, "version": version, "languageId": "go", "text": text } } })
        };
        (self.uri, self.text) = (uri.clone(), text);
        let started = Instant::now();
        self.server.send(message)?;
        let is_planted = |one: &Value| {
            one["message"]
                .as_str()
                .is_some_and(|text| text.contains(&marker) && text.contains("%s"))
        };
        let has_it = |params: &Value| {
            params["uri"] == uri
                && params["version"] == version
                && params["diagnostics"].as_array().is_some_and(|all| all.iter().any(is_planted))
        };
        let (arrived, mut message) = self.until(|message| has_it(&message["params"]))?;
        self.diagnostics = message["params"]["diagnostics"].take();
        Ok(arrived - started)
    }

    /// A server leaves out a setting that it does not understand, and would look fast.
    fn check_everything_ran(&self) -> anyhow::Result<()> {
        let further = gosift_linters::outside_all();
        let is_further = |one: &Value| further.iter().any(|check| one["code"] == check.name());
        ensure!(
            self.diagnostics.as_array().is_some_and(|all| all.iter().any(is_further)),
            "no check outside the group `all` has reported beside the planted finding"
        );
        Ok(())
    }

    fn settle(&self, quiet_ms: u64, limit_s: u64) {
        process::wait_until_idle(
            self.server.child.id(),
            Duration::from_millis(quiet_ms),
            Duration::from_secs(limit_s),
        );
    }

    /// Returns the peak of its memory, without that of the go commands that it ran.
    fn stop(mut self) -> anyhow::Result<u64> {
        let own = process::memory(self.server.child.id(), "VmHWM");
        self.server.send(json!({ "id": "shutdown", "method": "shutdown" }))?;
        self.until(|message| message["id"] == "shutdown")?;
        self.server.send(json!({ "method": "exit" }))?;
        let (_, peak) = process::finish(self.server.child)?;
        Ok(own.unwrap_or(peak))
    }
}

pub(super) fn measure(
    server: Server,
    program: &Path,
    plan: &Plan,
    endurance: Option<usize>,
    report: &mut Report,
) -> anyhow::Result<()> {
    let (subject, mut probes) = (&plan.subject, plan.probes.clone());
    let name = if server == Server::Gosift { plan.own_name() } else { "gopls" };
    let against = |scenario: Scenario| {
        let base = if server == Server::Gosift { scenario.idle_body_edit()? } else { scenario };
        Some(Base::new(plan.own_name(), &base.name()))
    };
    _ = std::fs::remove_dir_all(subject.scratch.join("cache-lsp"));
    let start = |probe: &Probe| {
        let started = Instant::now();
        let mut client = Client::start(server, program, plan, &probe.file, false)?;
        client.show(probe, probe.text())?;
        let time = started.elapsed();
        client.settle(1000, 600);
        anyhow::Ok((client, time))
    };
    let (client, time) = start(probes.at(Place::Wide))?;
    report.add(Row {
        against: against(Scenario::Cold),
        ..Row::of_runs("lsp", name, "cold", &[(time, client.stop()?)])
    });

    let (mut client, time) = start(probes.at(Place::Wide))?;
    let peak = |client: &Client| process::memory(client.server.child.id(), "VmHWM");
    report.add(Row {
        against: against(Scenario::Unchanged),
        peak_bytes: peak(&client),
        ..Row::of_times("lsp", name, "unchanged", &[time])
    });
    for &scenario in &plan.scenarios {
        let Scenario::Edit(change, place) = scenario else { continue };
        let probe = probes.at(place);
        if uri(&probe.file) != client.uri {
            client.show(probe, probe.text())?;
        }
        let mut times = Vec::new();
        for _ in 0..plan.runs {
            client.settle(100, 20);
            probe.advance(change);
            times.push(client.show(probe, probe.text())?);
        }
        if plan.everything && server == Server::Gosift {
            client.check_everything_ran()?;
        }
        report.add(Row {
            against: against(scenario),
            peak_bytes: peak(&client),
            ..Row::of_times("lsp", name, &scenario.name(), &times)
        });
    }
    client.stop()?;
    for &scenario in plan.scenarios.iter().filter(|_| server == Server::Gosift) {
        if let Scenario::Busy(place) = scenario {
            let times = edits_while_busy(program, plan, probes.at(place))?;
            report.add(Row {
                against: against(scenario),
                ..Row::of_times("lsp", name, &scenario.name(), &times)
            });
        }
    }
    endurance.map_or(Ok(()), |edits| {
        endure(start(probes.at(Place::Wide))?.0, probes.at(Place::Wide), edits, report)
    })
}

/// Edits a body for as long as the first analysis of the workspace goes on, from an empty cache.
/// That analysis starts right after the opened file's findings, and so does the first edit.
fn edits_while_busy(
    program: &Path,
    plan: &Plan,
    probe: &mut Probe,
) -> anyhow::Result<Vec<Duration>> {
    let mut times = Vec::new();
    for _ in 0..MAX_BUSY_STARTS {
        _ = std::fs::remove_dir_all(plan.subject.scratch.join("cache-lsp"));
        let mut client = Client::start(Server::Gosift, program, plan, &probe.file, true)?;
        client.show(probe, probe.text())?;
        loop {
            probe.advance(Change::Body);
            times.push(client.show(probe, probe.text())?);
            std::thread::sleep(TYPING_PAUSE);
            while let Ok((_, message)) = client.server.inbox.try_recv() {
                client.attend_to(&message)?;
            }
            if !client.is_analysing || times.len() >= plan.runs {
                break;
            }
        }
        client.stop()?;
        if times.len() >= plan.runs {
            break;
        }
    }
    Ok(times)
}

/// Each edit has a function, a type and a variable whose names were never seen before.
fn endure(
    mut client: Client,
    probe: &mut Probe,
    edits: usize,
    report: &mut Report,
) -> anyhow::Result<()> {
    let mut sizes = Vec::new();
    for edit in 1..=edits {
        probe.advance(Change::Body);
        client.show(probe, format!("{}\ntype T{edit} struct{{ f{edit} int }}\n\nfunc F{edit}(v{edit} T{edit}) int {{ return v{edit}.f{edit} }}\n", probe.text()))?;
        if edit == 100 || edit == edits || edit % (edits / 10).max(1) == 0 {
            client.settle(1000, 60);
            sizes.extend(
                process::memory(client.server.child.id(), "VmRSS")
                    .map(|bytes| format!("{edit}: {}", mebibytes(bytes))),
            );
        }
    }
    report.notes.push(format!("resident MiB after so many edits: {}", sizes.join(", ")));
    client.stop().map(drop)
}
