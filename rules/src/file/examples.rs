//! Running the examples of a rule file.
//!
//! Each is a package of its own, in an overlay on the module that holds the file. So it can import
//! whatever that module can, and nothing is written there.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};

use gosift_engine::load::Loader;
use gosift_engine::{Finding, Host, Policy, Snapshot, Suite, TYPECHECK};

use super::RuleFile;
use super::example_code::{Example, Source, declarations, has_same_tokens};
use crate::error::RuleError;
use crate::stdlib;

/// What came of the examples in a [`RuleFile`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExampleReport {
    /// How many behave as the file says.
    pub passed: usize,
    /// One for each of the others, in the order of their lines.
    pub failures: Vec<RuleError>,
    /// The names of the rules that have no wrong example, and so are not known to match anything.
    pub untested: Vec<String>,
}

struct Trial<'r> {
    rule: &'r str,
    example: &'r Example,
    path: PathBuf,
    source: Source,
}

/// The line of the rule file, and what is wrong.
type Failure = (u32, String);

impl RuleFile {
    /// Runs the examples. A wrong one must be reported and a right one must not, both must
    /// compile, and so must what the fixes make of a wrong one. The error says why none could run.
    pub fn test(&self) -> Result<ExampleReport, RuleError> {
        self.run_examples().map_err(|why| self.error(1, format!("cannot run the examples: {why}")))
    }

    fn run_examples(&self) -> Result<ExampleReport, Box<dyn Error>> {
        let scratch = tempfile::Builder::new().prefix("gosift").tempdir()?;
        let file = std::path::absolute(&self.path)?;
        let module = file.ancestors().skip(1).find(|folder| folder.join("go.mod").is_file());
        let root = module.unwrap_or(scratch.path()).canonicalize()?;
        // A recent go line would ask for a toolchain that may not be installed.
        let default_version = module.is_none().then(stdlib::release);
        if module.is_none() {
            std::fs::write(root.join("go.mod"), "module example.com/m\n\ngo 1.21\n")?;
        }
        let mut report = ExampleReport::default();
        let mut by_version = BTreeMap::<_, Vec<_>>::new();
        for (rule_index, rule) in self.rules.iter().enumerate() {
            let name = rule.analyzer.name();
            if !rule.examples.iter().any(|example| example.is_wrong) {
                report.untested.push(name.to_owned());
            }
            for (index, example) in rule.examples.iter().enumerate() {
                let file = root.join(&example.file);
                let folder = file.with_file_name(format!("gosift_example_{rule_index}_{index}"));
                let path = folder.join(file.file_name().unwrap_or_default());
                let trial =
                    Trial { rule: name, example, path, source: example.source(&example.code.text) };
                by_version.entry(example.go.or(default_version)).or_default().push(trial);
            }
        }
        for (version, trials) in by_version {
            for (trial, outcome) in trials.iter().zip(self.run_trials(&root, version, &trials)?) {
                match outcome {
                    Ok(()) => report.passed += 1,
                    Err((line, why)) => {
                        report.failures.push(self.error(line, format!("{}: {why}", trial.rule)))
                    }
                }
            }
        }
        report.failures.sort_by_key(|failure| failure.line);
        Ok(report)
    }

    fn run_trials(
        &self,
        root: &Path,
        version: Option<u16>,
        trials: &[Trial<'_>],
    ) -> Result<Vec<Result<(), Failure>>, Box<dyn Error>> {
        let folders =
            trials.iter().map(|trial| trial.path.with_file_name("").display().to_string());
        let mut loader =
            version.into_iter().fold(Loader::new(root).patterns(folders), Loader::go_version);
        for trial in trials {
            loader = loader.overlay(&trial.path, trial.source.text.as_bytes());
        }
        let mut suite = Suite::new(self.analyzers())?;
        suite.enable("all")?;
        let host = Host::builder(loader).analyzers(suite).policy(Policy::everything()).open()?;
        let snapshot = host.snapshot();
        let findings = snapshot.findings()?;
        Ok(trials.iter().map(|trial| trial.check(&snapshot, &findings)).collect())
    }
}

impl Trial<'_> {
    fn own<'f>(&self, findings: &'f [Finding], analyzer: &str) -> Vec<&'f Finding> {
        findings
            .iter()
            .filter(|one| one.range.file == self.path && one.analyzer == analyzer)
            .collect()
    }

    fn line_of(&self, finding: &Finding) -> u32 {
        let code = &self.example.code;
        let last = code.text.lines().count().max(1) as u32;
        code.line_of(
            finding.range.start.line.saturating_sub(self.source.added_lines).clamp(1, last),
        )
    }

    fn check(&self, snapshot: &Snapshot, findings: &[Finding]) -> Result<(), Failure> {
        let start = self.example.code.line;
        if let Some(error) = self.own(findings, TYPECHECK).first() {
            let message = format!("the example does not compile: {}", error.message);
            return Err((self.line_of(error), message));
        }
        if !snapshot.is_selected(&self.path) {
            return Err((start, "the build leaves this example out".to_owned()));
        }
        let own = self.own(findings, self.rule);
        if let Some(failure) = own.iter().find(|finding| finding.is_failure) {
            return Err((start, failure.message.clone()));
        }
        match (own.first(), self.example.is_wrong) {
            (None, true) => Err((start, "a wrong example is not reported".to_owned())),
            (Some(finding), false) => Err((
                self.line_of(finding),
                format!("a right example is reported: {}", finding.message),
            )),
            _ => self.check_fixes(snapshot, &own),
        }
    }

    fn check_fixes(&self, snapshot: &Snapshot, findings: &[&Finding]) -> Result<(), Failure> {
        let start = self.example.code.line;
        let fixes = findings.iter().filter_map(|finding| finding.fixes.first());
        let fixed = snapshot.apply_fixes(fixes).map_err(|why| (start, why.to_string()))?;
        if let Some(withheld) = fixed.withheld.first() {
            return Err((start, format!("the fix is withheld, because {}", withheld.reason)));
        }
        let Some(wanted) = &self.example.fixed else { return Ok(()) };
        let changed = fixed.files.first().map(|file| String::from_utf8_lossy(&file.after));
        let actual = declarations(changed.as_deref().unwrap_or(&self.source.text));
        if has_same_tokens(declarations(&self.example.source(&wanted.text).text), actual) {
            return Ok(());
        }
        Err(match changed.is_some() {
            true => (wanted.line, format!("the fix gives other code:\n{actual}")),
            false => (wanted.line, "there is no fix for this example".to_owned()),
        })
    }
}
