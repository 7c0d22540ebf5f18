//! What rules add to a run, and `gosift search` beside ruleguard and ast-grep.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use serde_json::Value;

use super::agreement::{Agreement, PLANTED_FILE, plant_package};
use super::cli::run_gosift;
use super::process::{self, Ran};
use super::report::{Base, Report, Row};
use super::{Setup, Subject, rule_set};
use crate::compare::split_position;
use crate::peers::Peer;
use crate::ruleguard;

/// A name, the pattern for gosift and ruleguard, and the same as an expression in ast-grep.
const SEARCHES: &[(&str, &str, &str)] = &[
    ("rare call", "errors.New(fmt.Sprintf($*args))", "errors.New(fmt.Sprintf($$$ARGS))"),
    ("common call", "fmt.Errorf($format, $x)", "fmt.Errorf($FORMAT, $X)"),
    ("built-in", "len($s) == 0", "len($S) == 0"),
    ("no name", "$x[$i+1]", "$X[$I+1]"),
];

/// It has a match for each search, so that two tools which find nothing do not agree.
const PLANTED_CODE: &str = r#"
import (
	"errors"
	"fmt"
)

func Planted(s []string, i int) error {
	if len(s) == 0 {
		return errors.New(fmt.Sprintf("%d", i))
	}
	return fmt.Errorf("%s", s[i+1])
}
"#;

#[derive(clap::Args)]
#[group(id = "rules")]
pub(super) struct Options {
    /// The repository.
    pub(super) dir: PathBuf,
    /// The ast-grep command. Install it from npm (@ast-grep/cli) or PyPI (ast-grep-cli).
    #[arg(long, value_name = "FILE", default_value = "ast-grep")]
    ast_grep: PathBuf,
    /// How often ruleguard runs each search, after one run that fills Go's build cache.
    #[arg(long, default_value = "1")]
    peer_runs: usize,
    /// Time gosift alone.
    #[arg(long)]
    no_peers: bool,
}

/// A file and a line.
type Sites = BTreeSet<(PathBuf, u64)>;

impl Options {
    pub(super) fn measure(&self, setup: &Setup, report: &mut Report) -> anyhow::Result<()> {
        let (gosift, runs, mut subject) = (&setup.gosift, setup.runs, setup.copy_of(&self.dir)?);
        plant_package(&subject, PLANTED_FILE, PLANTED_CODE)?;
        // ruleguard gets the user's build cache, and not an empty one.
        subject.env.clear();
        measure_rules(gosift, &subject, runs, report)?;
        if !self.no_peers {
            ruleguard::prepare(&subject.dir)?;
            report.note_version(Peer::Ruleguard);
            let version = process::output(Command::new(&self.ast_grep).arg("--version"));
            report
                .notes
                .push(version.context("this needs ast-grep; see --ast-grep")?.trim().to_owned());
            run_ruleguard(&subject, "recover()")?;
        }
        SEARCHES
            .iter()
            .try_for_each(|search| self.measure_search(gosift, &subject, search, runs, report))
    }

    fn measure_search(
        &self,
        gosift: &Path,
        subject: &Subject,
        &(name, pattern, for_ast_grep): &(&str, &str, &str),
        runs: usize,
        report: &mut Report,
    ) -> anyhow::Result<()> {
        let mut ours = subject.command(gosift);
        ours.args(["search", "--no-cache", "--no-config", "--format=json", pattern]);
        let (row, ran) = repeat("gosift", name, runs, || run_gosift(&mut ours, subject))?;
        report.add(row);
        if self.no_peers {
            return Ok(());
        }
        let ours = json_sites(&ran.stdout, |one| {
            Some((one["file"].as_str()?.into(), one["line"].as_u64()?))
        })?;

        let (row, ran) =
            repeat("ruleguard", name, self.peer_runs, || run_ruleguard(subject, pattern))?;
        let positions =
            ruleguard::diagnostics(&ran.stdout)?.into_iter().map(|one| split_position(&one.posn));
        add_peer(
            report,
            row,
            &positions.map(|(file, line, _)| (file, line.into())).collect(),
            &ours,
        );

        // Alone, a call with one argument would be parsed as a conversion.
        let context = format!("func _() {{ _ = {for_ast_grep} }}");
        let mut command = subject.command(&self.ast_grep);
        command.args(["run", "--lang=go", "--json=stream", "--globs=!vendor", "--globs=!testdata"]);
        command.args(["--pattern", &context, "--selector", kind_in_ast_grep(for_ast_grep)]);
        command.arg(&subject.dir);
        let (row, ran) =
            repeat("ast-grep", name, runs, || process::run(&mut command, &subject.scratch))?;
        // Like grep, it exits with 1 if nothing matches.
        ensure!(matches!(ran.status.code(), Some(0 | 1)), "ast-grep failed:\n{}", ran.stderr);
        let mut theirs = json_sites(&ran.stdout, |one| {
            Some((one["file"].as_str()?.into(), one["range"]["start"]["line"].as_u64()? + 1))
        })?;
        // It knows no build constraints and no nested modules.
        let built = built_files(subject)?;
        theirs.retain(|(file, _)| built.contains(file));
        add_peer(report, row, &theirs, &ours);
        Ok(())
    }
}

/// Runs with and without the rules take turns, so that a busy moment slows both.
fn measure_rules(
    gosift: &Path,
    subject: &Subject,
    runs: usize,
    report: &mut Report,
) -> anyhow::Result<()> {
    let (file, cache) = (subject.scratch.join("rules.toml"), subject.scratch.join("cache"));
    std::fs::write(&file, rule_set::text()?)?;
    let with_rules = format!("gosift, {} rules", rule_set::COUNT);
    let mut times = [(); 4].map(|()| Vec::new());
    let mut findings = [0; 2];
    for _ in 0..runs {
        for has_rules in [false, true] {
            let mut command = subject.command(gosift);
            command.args(["check", "--no-config", "--format=json"]).env("GOSIFT_CACHE", &cache);
            if has_rules {
                command.arg("--rules").arg(&file);
            }
            _ = std::fs::remove_dir_all(&cache);
            for is_unchanged in [false, true] {
                let ran = run_gosift(&mut command, subject)?;
                times[2 * usize::from(is_unchanged) + usize::from(has_rules)]
                    .push((ran.time, ran.peak_bytes));
                findings[usize::from(has_rules)] = ran.stdout.lines().count();
            }
        }
    }
    for (scenario, times) in ["cold", "unchanged"].into_iter().zip(times.chunks(2)) {
        report.add(Row::of_runs("rules", "gosift", scenario, &times[0]));
        let row = Row::of_runs("rules", &with_rules, scenario, &times[1]);
        report.add(Row { against: Some(Base::new("gosift", scenario)), ..row });
    }
    report
        .notes
        .push(format!("{} findings without the rules, {} with them", findings[0], findings[1]));
    Ok(())
}

/// With the last of the runs.
fn repeat(
    tool: &str,
    scenario: &str,
    count: usize,
    mut run: impl FnMut() -> anyhow::Result<Ran>,
) -> anyhow::Result<(Row, Ran)> {
    let mut all = (0..count).map(|_| run()).collect::<anyhow::Result<Vec<_>>>()?;
    let times = Vec::from_iter(all.iter().map(|ran| (ran.time, ran.peak_bytes)));
    Ok((Row::of_runs("search", tool, scenario, &times), all.pop().context("there must be a run")?))
}

fn run_ruleguard(subject: &Subject, pattern: &str) -> anyhow::Result<Ran> {
    let mut command = subject.command(Peer::Ruleguard.path(None)?);
    command.args(["-json", "-e", &format!("m.Match(`{pattern}`)"), "./..."]);
    let ran = process::run(&mut command, &subject.scratch)?;
    ensure!(ran.status.success(), "ruleguard failed:\n{}", ran.stderr);
    Ok(ran)
}

fn kind_in_ast_grep(expression: &str) -> &'static str {
    match expression.as_bytes().last() {
        Some(b')') => "call_expression",
        Some(b']') => "index_expression",
        _ => "binary_expression",
    }
}

fn built_files(subject: &Subject) -> anyhow::Result<BTreeSet<PathBuf>> {
    let lists = ["GoFiles", "CgoFiles", "TestGoFiles", "XTestGoFiles"];
    let format = lists
        .map(|list| format!("{{{{range .{list}}}}}{{{{$.Dir}}}}/{{{{.}}}}\n{{{{end}}}}"))
        .concat();
    let listed =
        process::output(subject.command("go").args(["list", "-e", "-f", &format, "./..."]))?;
    Ok(listed.lines().map(PathBuf::from).collect())
}

fn json_sites(
    lines: &str,
    site: impl Fn(&Value) -> Option<(PathBuf, u64)>,
) -> anyhow::Result<Sites> {
    let read =
        |line| site(&serde_json::from_str(line)?).with_context(|| format!("no place in {line}"));
    lines.lines().map(read).collect()
}

fn add_peer(report: &mut Report, row: Row, theirs: &Sites, ours: &Sites) {
    let named = |sites: &Sites| {
        sites.iter().map(|(file, line)| (file.clone(), *line, "search".to_owned())).collect()
    };
    report.agreements.push(Agreement::new(&row.tool, &row.scenario, &named(theirs), &named(ours)));
    report.add(Row { against: Some(Base::new("gosift", &row.scenario)), ..row });
}
