//! `gosift help`.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;

use gosift_engine::{Analyzer, Suite, TYPECHECK};

use crate::command::Program;
use crate::{Error, output};

pub(crate) fn run(program: &Program, name: Option<&str>, suite: &Suite) -> Result<ExitCode, Error> {
    let mut grammar = program.grammar();
    grammar.build();
    let mut text = String::new();
    match name {
        None => {
            writeln!(text, "{}", grammar.render_help().ansi())?;
            list(&mut text, suite, |_| true)?;
            writeln!(text, "\nRun `{} help NAME` for more about one.", program.name)?;
        }
        Some(TYPECHECK) => text.push_str(
            "typecheck: Reports syntax, load and type errors. It cannot be switched off.\n",
        ),
        Some(name) => {
            // `vet` is both a command and a group.
            if let Some(command) = grammar.find_subcommand_mut(name) {
                write!(text, "{}", command.render_long_help().ansi())?;
            }
            if let Some(analyzer) = suite.analyzers().find(|analyzer| analyzer.name() == name) {
                describe(&mut text, analyzer, suite)?;
            }
            let is_member =
                |one: &Analyzer| name == "all" || one.groups().any(|group| group == name);
            if suite.analyzers().any(is_member) {
                text.extend((!text.is_empty()).then_some('\n'));
                list(&mut text, suite, is_member)?;
            }
            if text.is_empty() {
                let hint = format!("`{} help` lists them", program.name);
                return Err(
                    format!("no analyzer, group or command is named {name:?}; {hint}").into()
                );
            }
        }
    }
    output::finish(anstream::stdout().write_all(text.as_bytes()))?;
    Ok(ExitCode::SUCCESS)
}

fn list(text: &mut String, suite: &Suite, wanted: impl Fn(&Analyzer) -> bool) -> std::fmt::Result {
    let analyzers: Vec<_> = suite.analyzers().filter(|analyzer| wanted(analyzer)).collect();
    let width = analyzers.iter().map(|analyzer| analyzer.name().len()).max().unwrap_or(0);
    writeln!(text, "Analyzers:")?;
    analyzers.iter().try_for_each(|analyzer| {
        let note = if suite.is_enabled(analyzer.name()) { "" } else { "(opt-in) " };
        writeln!(text, "  {:width$}  {note}{}", analyzer.name(), analyzer.summary())
    })
}

fn describe(text: &mut String, analyzer: &Analyzer, suite: &Suite) -> std::fmt::Result {
    let name = analyzer.name();
    write!(text, "{name}: ")?;
    let mut indent = "";
    for line in analyzer.doc().trim().lines() {
        match line.strip_prefix("```") {
            Some(_) if !indent.is_empty() => indent = "",
            Some(kind) => {
                indent = "    ";
                text.push_str(match kind {
                    "go wrong" => "Reported:\n\n",
                    "go right" => "Not reported:\n\n",
                    _ => "",
                });
            }
            None if line.is_empty() => text.push('\n'),
            None => writeln!(text, "{indent}{}", line.replace('\t', "    "))?,
        }
    }
    if !analyzer.flags().is_empty() {
        writeln!(text, "\nFlags:")?;
    }
    for flag in analyzer.flags() {
        let value = if flag.is_switch() { "[=BOOL]" } else { "=VALUE" };
        writeln!(text, "  -{name}.{}{value}\n      {}", flag.name(), flag.doc())?;
        if !flag.default().is_empty() {
            writeln!(text, "      Default: {}", flag.default())?;
        }
    }
    if suite.is_enabled(name) {
        writeln!(text, "\nIt runs by default.")?;
    } else {
        writeln!(text, "\nIt runs only when asked for: --enable {name}")?;
    }
    let groups = Vec::from_iter(analyzer.groups());
    if !groups.is_empty() {
        writeln!(text, "Groups: {}", groups.join(", "))?;
    }
    analyzer.url().map_or(Ok(()), |url| writeln!(text, "More: {url}"))
}
