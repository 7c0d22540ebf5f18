//! The commands that are about rule files and analyse no packages.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use gosift_engine::Suite;
use gosift_rules::RuleFile;

use crate::error::Error;
use crate::output::{self, Folder, count, printable};
use crate::program::Program;
use crate::project::Choices;

/// Where rules come from.
#[derive(Default, clap::Args)]
pub(crate) struct Sources {
    /// Load the rules in this file, besides those that the configuration names
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Start in this folder
    #[arg(short = 'C', value_name = "DIR")]
    dir: Option<PathBuf>,
    /// Read this configuration file, in place of the nearest
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no configuration file
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
}

impl Sources {
    pub(crate) fn choices(self) -> Choices {
        let Self { rules, dir, config, no_config } = self;
        Choices { rules, dir, config, no_config, ..Choices::default() }
    }
}

/// `suite` with the project's rules, for the commands that describe analyzers. These work in a
/// broken project too, unless its files were asked for.
pub(crate) fn described(
    program: &Program,
    choices: &Choices,
    suite: Suite,
) -> Result<Suite, Error> {
    let load = || {
        let folder = Folder::new(choices.dir.as_deref())?;
        let mut suite = suite.clone();
        for path in choices.rule_files(program, &folder)? {
            suite = RuleFile::read(path)?.add_to(&suite)?;
        }
        Ok::<_, Error>(suite)
    };
    match load() {
        Err(why) if choices.rules.is_empty() && choices.config.is_none() => {
            program.complain(format_args!("warning: {why}"));
            Ok(suite)
        }
        outcome => outcome,
    }
}

#[derive(clap::Args)]
pub(crate) struct TestOptions {
    /// The rule files [default: those that the configuration names]
    files: Vec<PathBuf>,
    #[command(flatten)]
    sources: Sources,
}

/// `gosift test-rules`
pub(crate) fn test(
    program: &Program,
    options: TestOptions,
    suite: Suite,
) -> Result<ExitCode, Error> {
    let mut choices = options.sources.choices();
    choices.no_config |= !options.files.is_empty() && choices.config.is_none();
    choices.rules.extend(options.files);
    let folder = Folder::new(choices.dir.as_deref())?;
    let paths = choices.rule_files(program, &folder)?;
    if paths.is_empty() {
        let config = program.config_name();
        return Err(format!("name a rule file, here or under `rules` in {config}").into());
    }
    let (mut suite, mut passed, mut failed, mut text) = (suite, 0, 0, String::new());
    for path in paths {
        let file = RuleFile::read(&path)?;
        suite = file.add_to(&suite)?;
        let (report, name) = (file.test()?, folder.short_path(&path));
        for failure in &report.failures {
            let lines = Vec::from_iter(
                failure
                    .message
                    .lines()
                    .map(|line| printable(&line.replace('\t', "    ")).into_owned()),
            );
            text.push_str(&format!("{name}:{}: {}\n", failure.line, lines.join("\n    ")));
        }
        for rule in &report.untested {
            program.complain(format_args!("warning: {name}: {rule} has no wrong example"));
        }
        passed += report.passed;
        failed += report.failures.len();
    }
    if passed + failed == 0 {
        return Err("there are no examples; give a rule `wrong` and `right` ones".into());
    }
    output::finish(std::io::stdout().write_all(text.as_bytes()))?;
    output::note(format_args!(
        "{}: {passed} passed, {failed} failed",
        count(passed + failed, "example")
    ));
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
