//! Timing gosift beside its peers, on a scratch copy of any repository. docs/performance.md has
//! the method.

mod agreement;
mod baseline;
mod cli;
mod deadcode;
mod generate;
mod golangci;
mod in_process;
mod lsp;
mod plot;
mod probes;
mod process;
mod report;
mod rule_set;
mod rules;
mod synthetic;
mod targets;
mod tools;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::checkout;
use crate::peers::Peer;
use probes::{Change, Place, Probes};
use report::Report;
use tools::Tool;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub(crate) struct Bench {
    #[command(subcommand)]
    task: Option<Task>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Subcommand)]
enum Task {
    /// Parse and type-check std on one thread, beside go/parser with go/types.
    Types(Common),
    /// Cold runs and edits on generated workspaces, and how they grow with the size.
    Scaling {
        #[command(flatten)]
        options: synthetic::Scaling,
        #[command(flatten)]
        common: Common,
    },
    /// `gosift run` beside golangci-lint, with the project's own configuration.
    Run {
        #[command(flatten)]
        options: golangci::Options,
        #[command(flatten)]
        common: Common,
    },
    /// The check deadcode, cold and after an edit, beside x/tools' deadcode.
    Deadcode {
        #[command(flatten)]
        options: deadcode::Options,
        #[command(flatten)]
        common: Common,
    },
    /// A cold run for several targets beside a run for one.
    Targets {
        #[command(flatten)]
        options: targets::Options,
        #[command(flatten)]
        common: Common,
    },
    /// What 500 rules add to a run, and searches beside ruleguard and ast-grep.
    Rules {
        #[command(flatten)]
        options: rules::Options,
        #[command(flatten)]
        common: Common,
    },
    /// Write a module of about so many lines.
    Generate {
        dir: PathBuf,
        lines: usize,
        #[command(flatten)]
        shape: generate::Shape,
    },
    /// Print one plot, as SVG, of the results in these JSON files.
    Plot { results: Vec<PathBuf> },
    /// Work whose memory must be that of a process of its own.
    #[command(hide = true)]
    Worker { job: String },
}

#[derive(clap::Args)]
struct Common {
    /// How often gosift does each thing.
    #[arg(long, default_value = "30")]
    runs: NonZeroUsize,
    /// How often it makes a cold run [default: as --runs, but at most 5, and 3 for scaling]
    #[arg(long)]
    cold_runs: Option<NonZeroUsize>,
    /// Give your own Go build cache to the peers that need it warm. go vet keeps an empty one.
    #[arg(long)]
    user_build_cache: bool,
    /// Make this folder for the copy, and remove it at the end [default: a temporary one]
    ///
    /// Go's build cache knows a package by its folder, so only a copy in the same place as before
    /// finds its own and its vendored packages there.
    #[arg(long, value_name = "DIR")]
    scratch: Option<PathBuf>,
    /// The gosift command [default: a release build of this checkout]
    #[arg(long, value_name = "FILE")]
    gosift: Option<PathBuf>,
    /// Write the results to FILE.json and FILE.svg.
    #[arg(long, value_name = "FILE", default_value_os_t = crate::project_root().join("target/bench"))]
    out: PathBuf,
}

#[derive(clap::Args)]
struct Options {
    /// The repository [default: the toolchain's std and cmd]
    dir: Option<PathBuf>,
    /// The packages [default: ./..., or std and cmd]
    #[arg(long, value_delimiter = ',')]
    patterns: Vec<String>,
    /// Give none to run only what --baseline-program asks for.
    #[arg(long, value_delimiter = ',', num_args = 0.., default_value = "process,cli,lsp")]
    modes: Vec<Mode>,
    /// Switch every check on, in the modes process and lsp.
    #[arg(long)]
    everything: bool,
    /// Some of cold, unchanged, replay, and comment, body, busy, fact, signature, type, import, declaration or call with -leaf or -wide [default: all]
    #[arg(long, value_delimiter = ',')]
    scenarios: Vec<String>,
    /// The tools to set gosift against; give none to time it alone.
    #[arg(long, value_delimiter = ',', num_args = 0.., default_value = "vet,staticcheck,golangci-lint,gopls")]
    peers: Vec<Rival>,
    /// The scenarios that they run too, or `all`. Each takes them seconds or minutes.
    #[arg(long, value_delimiter = ',', default_value = "cold,unchanged,body-leaf,body-wide")]
    peer_scenarios: Vec<String>,
    /// How often a peer does each thing; a cold run, once. Over LSP, five times as often.
    #[arg(long, default_value = "3")]
    peer_runs: usize,
    /// The length of the replay, for a repository with a history.
    #[arg(long, default_value = "20")]
    commits: usize,
    /// Make the wide edits in this file, given from the repository's root.
    #[arg(long, value_name = "FILE")]
    edit: Option<PathBuf>,
    /// Go on to this many edits over LSP, and give the memory after 100 and after all.
    #[arg(long, value_name = "EDITS")]
    endurance: Option<usize>,
    /// Also time the cold and unchanged runs of this other gosift command, in turns with ours, and
    /// give the sizes of both caches.
    #[arg(long, value_name = "PATH")]
    baseline_program: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    Process,
    Cli,
    Lsp,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Rival {
    Vet,
    Staticcheck,
    GolangciLint,
    Gopls,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Scenario {
    Cold,
    Unchanged,
    Edit(Change, Place),
    /// An edit of a body while the workspace is being analysed; only for gosift over LSP.
    Busy(Place),
    Replay,
}

impl Scenario {
    /// By the command, it is given as a share of a cold run.
    const WIDE_SIGNATURE: Self = Self::Edit(Change::Signature, Place::Wide);

    /// Over LSP, the edit of a body that this one is given as a multiple of.
    fn idle_body_edit(self) -> Option<Self> {
        match self {
            Self::Edit(Change::Import | Change::Declaration, place) | Self::Busy(place) => {
                Some(Self::Edit(Change::Body, place))
            }
            _ => None,
        }
    }

    fn all() -> impl Iterator<Item = Self> {
        let edits = [Place::Wide, Place::Leaf]
            .into_iter()
            .flat_map(|place| Change::ALL.map(|change| Self::Edit(change, place)));
        [Self::Cold, Self::Unchanged].into_iter().chain(edits).chain([
            Self::Busy(Place::Wide),
            Self::Busy(Place::Leaf),
            Self::Replay,
        ])
    }

    fn name(self) -> String {
        match self {
            Self::Cold => "cold".to_owned(),
            Self::Unchanged => "unchanged".to_owned(),
            Self::Edit(change, place) => format!("{change:?}-{place:?}").to_lowercase(),
            Self::Busy(place) => format!("busy-{place:?}").to_lowercase(),
            Self::Replay => "replay".to_owned(),
        }
    }

    fn named(names: &[String]) -> anyhow::Result<Vec<Self>> {
        for name in names.iter().filter(|name| *name != "all") {
            ensure!(Self::all().any(|one| one.name() == *name), "there is no scenario {name}");
        }
        let is_named = |one: &Self| {
            names.is_empty() || names.iter().any(|name| *name == one.name() || name == "all")
        };
        Ok(Self::all().filter(is_named).collect())
    }

    /// These, and those that they are measured against.
    fn with_bases(chosen: &[Self]) -> Vec<Self> {
        let is_base = |base: Self| {
            chosen.iter().any(|one| one.idle_body_edit() == Some(base))
                || (base == Self::Cold && chosen.contains(&Self::WIDE_SIGNATURE))
        };
        Self::all().filter(|&one| chosen.contains(&one) || is_base(one)).collect()
    }
}

/// A copy of some code, and how to run tools on it.
#[derive(Clone, Serialize, Deserialize)]
struct Subject {
    dir: PathBuf,
    patterns: Vec<String>,
    env: Vec<(String, String)>,
    /// For caches.
    scratch: PathBuf,
}

/// What every benchmark is given.
struct Setup {
    gosift: PathBuf,
    scratch: PathBuf,
    runs: usize,
    cold_runs: usize,
    user_build_cache: bool,
}

impl Setup {
    fn subject(&self, dir: PathBuf, patterns: &[String]) -> Subject {
        let mut env = vec![("GOPROXY".to_owned(), "off".to_owned())];
        if !self.user_build_cache {
            env.push(("GOCACHE".to_owned(), self.scratch.join("go-cache").display().to_string()));
        }
        Subject { dir, patterns: patterns.to_vec(), env, scratch: self.scratch.clone() }
    }

    /// All the packages in a copy of `dir`.
    fn copy_of(&self, dir: &Path) -> anyhow::Result<Subject> {
        let copy = self.scratch.join("code");
        checkout::copy(dir, &copy)?;
        Ok(self.subject(copy, &["./...".to_owned()]))
    }

    fn plan(&self, subject: Subject, probes: Probes, scenarios: Vec<Scenario>) -> Plan {
        let Self { runs, cold_runs, .. } = *self;
        Plan { subject, probes, history: None, scenarios, runs, cold_runs, everything: false }
    }
}

impl Subject {
    fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.dir).env("PWD", &self.dir).envs(self.env.iter().cloned());
        command
    }

    fn loader(&self) -> gosift_engine::load::Loader {
        let loader = gosift_engine::load::Loader::new(&self.dir).patterns(&self.patterns);
        self.env.iter().fold(loader, |loader, (name, value)| loader.env(name, value))
    }
}

/// Another copy, standing before the commits to replay.
#[derive(Clone, Serialize, Deserialize)]
struct History {
    subject: Subject,
    start: String,
    commits: Vec<String>,
}

/// What one tool is to do.
#[derive(Clone, Serialize, Deserialize)]
struct Plan {
    subject: Subject,
    probes: Probes,
    history: Option<History>,
    scenarios: Vec<Scenario>,
    runs: usize,
    cold_runs: usize,
    /// Every check is on, and not only the default ones.
    everything: bool,
}

impl Plan {
    /// What the rows of a host or a language server call gosift.
    fn own_name(&self) -> &'static str {
        if self.everything { "gosift (everything)" } else { "gosift" }
    }
}

fn folder_name(dir: &Path) -> anyhow::Result<String> {
    let dir = dir.canonicalize().with_context(|| format!("there is no {}", dir.display()))?;
    Ok(dir.file_name().unwrap_or_default().display().to_string())
}

impl Bench {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self.task {
            Some(Task::Types(common)) => common.measure("std", synthetic::types),
            Some(Task::Scaling { options, mut common }) => {
                common.cold_runs = common.cold_runs.or(NonZeroUsize::new(common.runs.get().min(3)));
                common.measure("generated", |setup, report| options.measure(setup, report))
            }
            Some(Task::Run { options, common }) => common
                .measure(&folder_name(&options.dir)?, |setup, report| {
                    options.measure(setup, report)
                }),
            Some(Task::Deadcode { options, common }) => common
                .measure(&folder_name(&options.dir)?, |setup, report| {
                    options.measure(setup, report)
                }),
            Some(Task::Targets { options, common }) => common
                .measure(&folder_name(&options.dir)?, |setup, report| {
                    options.measure(setup, report)
                }),
            Some(Task::Rules { options, common }) => common
                .measure(&folder_name(&options.dir)?, |setup, report| {
                    options.measure(setup, report)
                }),
            Some(Task::Generate { dir, lines, shape }) => generate::module(&dir, lines, shape),
            Some(Task::Plot { results }) => {
                let read = |path: &PathBuf| Ok(serde_json::from_slice(&std::fs::read(path)?)?);
                print!(
                    "{}",
                    plot::svg(&results.iter().map(read).collect::<anyhow::Result<Vec<Report>>>()?)
                );
                Ok(())
            }
            Some(Task::Worker { job }) => in_process::work(&job),
            None => {
                let name = match &self.options.dir {
                    Some(dir) => folder_name(dir)?,
                    None => self.options.patterns().join(" "),
                };
                self.common.measure(&name, |setup, report| self.options.measure(setup, report))
            }
        }
    }
}

impl Common {
    fn make_scratch(&self) -> anyhow::Result<tempfile::TempDir> {
        let mut builder = tempfile::Builder::new();
        let Some(dir) = &self.scratch else { return Ok(builder.prefix("gosift-bench").tempdir()?) };
        let dir = std::path::absolute(dir)?;
        let (parent, name) = dir.parent().zip(dir.file_name()).context("--scratch needs a name")?;
        let made = builder.prefix(name).rand_bytes(0).tempdir_in(parent);
        made.with_context(|| format!("cannot make {}, which must be a new folder", dir.display()))
    }

    fn measure(
        &self,
        name: &str,
        work: impl FnOnce(&Setup, &mut Report) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let gosift = crate::peers::gosift(self.gosift.as_deref())?;
        let (scratch, mut report) = (self.make_scratch()?, Report::new(name)?);
        std::fs::create_dir_all(std::path::absolute(&self.out)?.with_file_name(""))?;
        let runs = self.runs.get();
        let setup = Setup {
            gosift,
            scratch: scratch.path().canonicalize()?,
            runs,
            cold_runs: self.cold_runs.map_or(runs.min(5), NonZeroUsize::get),
            user_build_cache: self.user_build_cache,
        };
        // What was measured before a failure is still worth having.
        let outcome = work(&setup, &mut report);
        print!("{report}");
        std::fs::write(self.out.with_added_extension("json"), serde_json::to_vec_pretty(&report)?)?;
        std::fs::write(
            self.out.with_added_extension("svg"),
            plot::svg(std::slice::from_ref(&report)),
        )?;
        outcome?;
        ensure!(
            report.agreements.iter().all(agreement::Agreement::is_enough),
            "the findings differ too much, or lack the planted ones, for the times to be compared"
        );
        Ok(())
    }
}

impl Options {
    fn patterns(&self) -> Vec<String> {
        let usual: &[&str] = if self.dir.is_some() { &["./..."] } else { &["std", "cmd"] };
        if self.patterns.is_empty() {
            usual.iter().map(|&one| one.to_owned()).collect()
        } else {
            self.patterns.clone()
        }
    }

    fn subject(&self, setup: &Setup) -> anyhow::Result<Subject> {
        if let Some(dir) = &self.dir {
            return Ok(Subject { patterns: self.patterns(), ..setup.copy_of(dir)? });
        }
        let copy = setup.scratch.join("code");
        checkout::copy(
            process::output(Command::new("go").args(["env", "GOROOT"]))?.trim().as_ref(),
            &copy,
        )?;
        let path = std::env::join_paths(
            [copy.join("bin")]
                .into_iter()
                .chain(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())),
        )?;
        let mut subject = setup.subject(copy.join("src"), &self.patterns());
        let own = [
            ("GOROOT", copy.display().to_string()),
            ("PATH", path.display().to_string()),
            ("GOTOOLCHAIN", "local".to_owned()),
        ];
        subject.env.extend(own.map(|(name, value)| (name.to_owned(), value)));
        Ok(subject)
    }

    fn measure(&self, setup: &Setup, report: &mut Report) -> anyhow::Result<()> {
        let Setup { gosift, scratch, runs, .. } = setup;
        ensure!(
            !self.modes.is_empty() || self.baseline_program.is_some(),
            "without a mode or --baseline-program there is nothing to measure"
        );
        let (scenarios, of_peers) = (
            Scenario::with_bases(&Scenario::named(&self.scenarios)?),
            Scenario::named(&self.peer_scenarios)?,
        );
        let find = |path: &PathBuf| {
            path.canonicalize().with_context(|| format!("there is no {}", path.display()))
        };
        let baseline = self.baseline_program.as_ref().map(find).transpose()?;
        let subject = self.subject(setup)?;
        if let Some(baseline) = baseline {
            baseline::measure(&baseline, setup, &subject, report)?;
        }
        if self.modes.is_empty() {
            return Ok(());
        }
        let probes = in_process::plant(&subject, self.edit.as_deref())?;
        report.notes.push(probes.to_string());
        let mut history = None;
        if let Some(dir) = self
            .dir
            .as_ref()
            .filter(|dir| dir.join(".git").exists() && scenarios.contains(&Scenario::Replay))
        {
            let copy = Subject { dir: scratch.join("history"), ..subject.clone() };
            let commits = checkout::clone_before(dir, &copy.dir, self.commits)?;
            probes.plant_mistakes(&subject, &copy)?;
            history = Some(History {
                start: checkout::git(&copy.dir, &["rev-parse", "HEAD"])?.trim().to_owned(),
                subject: copy,
                commits,
            });
        }
        let ours =
            Plan { history, everything: self.everything, ..setup.plan(subject, probes, scenarios) };
        let mut theirs = Plan { runs: self.peer_runs, ..ours.clone() };
        theirs.scenarios.retain(|scenario| of_peers.contains(scenario));
        let has = |rival| self.peers.contains(&rival);
        if self.modes.contains(&Mode::Process) {
            in_process::measure(&ours, report)?;
        }
        if self.modes.contains(&Mode::Cli) {
            for (rival, own, peer) in [
                (Rival::Vet, Tool::GosiftVet, Tool::GoVet),
                (Rival::Staticcheck, Tool::Gosift, Tool::Staticcheck),
                (Rival::GolangciLint, Tool::GosiftErrcheck, Tool::GolangciLint),
            ] {
                // With errcheck it is timed only to be compared.
                let plan = if own == Tool::GosiftErrcheck {
                    &Plan { runs: *runs, ..theirs.clone() }
                } else {
                    &ours
                };
                if has(rival) || own != Tool::GosiftErrcheck {
                    cli::measure(own, gosift, plan, report)?;
                }
                if has(rival) {
                    cli::measure(peer, gosift, &theirs, report)?;
                }
            }
        }
        if self.modes.contains(&Mode::Lsp) {
            lsp::measure(lsp::Server::Gosift, gosift, &ours, self.endurance, report)?;
            if has(Rival::Gopls) {
                report.note_version(Peer::Gopls);
                lsp::measure(
                    lsp::Server::Gopls,
                    &Peer::Gopls.path(None)?,
                    &Plan { runs: 5 * self.peer_runs, ..theirs },
                    None,
                    report,
                )?;
            }
        }
        Ok(())
    }
}
