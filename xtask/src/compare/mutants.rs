//! The verdict on randomly broken code against go/types.
//!
//! All mutants go through one long-lived host, so a stale answer shows as a disagreement too.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use gosift_engine::load::Loader;
use gosift_engine::{Finding, Host};
use serde::Deserialize;

use super::{Target, oracle};

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    target: Target,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[arg(long, default_value_t = 1000)]
    count: usize,
}

#[derive(Deserialize)]
struct Mutant {
    file: PathBuf,
    start: usize,
    end: usize,
    text: String,
    operator: String,
    generic: bool,
    /// A lower language version for the package, instead of an edit.
    go: String,
    errors: Vec<PeerError>,
}

#[derive(Deserialize)]
struct PeerError {
    file: PathBuf,
    line: u32,
    message: String,
}

pub(super) fn run(Options { target, seed, count }: &Options) -> anyhow::Result<()> {
    let mut host =
        Host::builder(Loader::new(&target.dir).patterns(&target.patterns).tests(false)).open()?;
    let (mut total, mut generic, mut rejected, mut other_verdict, mut other_line) = (0, 0, 0, 0, 0);
    oracle::run(
        &["mutants", "-seed", &seed.to_string(), "-count", &count.to_string()],
        target,
        |line| {
            let mutant: Mutant = serde_json::from_str(&line)?;
            let ours = mutant.check(&mut host)?;
            total += 1;
            generic += usize::from(mutant.generic);
            rejected += usize::from(!ours.is_empty() && !mutant.errors.is_empty());
            // Like go/types, look no further than syntax errors where there are any.
            let first = ours
                .iter()
                .find(|error| error.category.as_deref() == Some("syntax"))
                .or(ours.first());
            match (first, mutant.errors.first()) {
                (None, None) => {}
                (Some(our), Some(their))
                    if (&our.range.file, our.range.start.line) == (&their.file, their.line) => {}
                (our, their) => {
                    let is_verdict = our.is_none() || their.is_none();
                    *if is_verdict { &mut other_verdict } else { &mut other_line } += 1;
                    println!(
                        "{} {}",
                        if is_verdict { "VERDICT" } else { "LINE" },
                        mutant.describe()?
                    );
                    println!(
                        "  go/types: {}",
                        their.map_or("accepts".to_owned(), |e| at(&e.file, e.line, &e.message))
                    );
                    println!(
                        "  gosift:   {}",
                        our.map_or("accepts".to_owned(), |e| at(
                            &e.range.file,
                            e.range.start.line,
                            &e.message
                        ))
                    );
                }
            }
            Ok(())
        },
    )?;
    let share = |wrong: usize, of: usize| 100.0 - 100.0 * wrong as f64 / of.max(1) as f64;
    let (verdicts, lines) = (share(other_verdict, total), share(other_line, rejected));
    println!(
        "{total} mutants, {generic} in generic code: {other_verdict} other verdicts ({verdicts:.3}% agree)"
    );
    println!("{rejected} rejected by both: {other_line} other first lines ({lines:.3}% agree)");
    ensure!(
        total > 0 && verdicts >= 99.9 && lines >= 99.0,
        "agreement is below 99.9% of verdicts or 99% of lines"
    );
    Ok(())
}

fn at(file: &Path, line: u32, message: &str) -> String {
    format!("{}:{line}: {}", file.file_name().unwrap_or_default().display(), clipped(message, 220))
}

fn clipped(text: &str, length: usize) -> String {
    text.chars().take(length).collect()
}

impl Mutant {
    /// The errors of the mutant's package. Afterwards the host is as it was.
    fn check(&self, host: &mut Host) -> anyhow::Result<Vec<Finding>> {
        let (path, original, changed) = if self.go.is_empty() {
            let original = std::fs::read(&self.file)?;
            let changed =
                [&original[..self.start], self.text.as_bytes(), &original[self.end..]].concat();
            (self.file.clone(), original, changed)
        } else {
            let path = self
                .file
                .ancestors()
                .map(|dir| dir.join("go.mod"))
                .find(|path| path.exists())
                .context("no go.mod")?;
            let original = std::fs::read_to_string(&path)?;
            let lowered = |line: &str| {
                if line.starts_with("go ") {
                    format!("go {}\n", self.go)
                } else {
                    format!("{line}\n")
                }
            };
            let changed: String = original.lines().map(lowered).collect();
            (path, original.into_bytes(), changed.into_bytes())
        };
        host.set_file(&path, changed)?;
        let snapshot = host.snapshot();
        let mut errors = Vec::new();
        for file in snapshot.files().filter(|file| file.parent() == self.file.parent()) {
            errors.extend(snapshot.file_findings(file)?);
        }
        drop(snapshot);
        host.set_file(&path, original)?;
        errors.sort();
        Ok(errors)
    }

    fn describe(&self) -> anyhow::Result<String> {
        let text = std::fs::read(&self.file)?;
        let line = text[..self.start].iter().filter(|&&byte| byte == b'\n').count() + 1;
        let before = clipped(&String::from_utf8_lossy(&text[self.start..self.end]), 100);
        Ok(format!(
            "{} {} {}:{line}: {before:?} -> {:?}",
            self.operator,
            self.go,
            self.file.display(),
            clipped(&self.text, 160)
        ))
    }
}
