//! `gosift help`, `list`, `explain` and `completions`.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;

use gosift_engine::{Analyzer, SUPPRESSION, Suite, TYPECHECK};
use gosift_linters::{by_family, family_of};

use crate::error::Error;
use crate::output;

pub(crate) fn run(
    mut grammar: clap::Command,
    name: Option<&str>,
    suite: &Suite,
) -> Result<ExitCode, Error> {
    let program = grammar.get_name().to_owned();
    grammar.build();
    let mut text = String::new();
    match name {
        None => {
            writeln!(text, "{}", grammar.render_help().ansi())?;
            if suite.categories().next().is_some() {
                write_families(&mut text, suite, suite.analyzers())?;
                let categories = Vec::from_iter(suite.categories()).join(", ");
                writeln!(text, "\nGroups across the families: {categories}.")?;
            } else {
                write_table(&mut text, suite, "Analyzers", &Vec::from_iter(suite.analyzers()))?;
            }
            writeln!(text, "\nRun `{program} help NAME` for more about one.")?;
        }
        Some(TYPECHECK) => text.push_str(
            "typecheck: Reports syntax, load and type errors. It cannot be switched off.\n",
        ),
        Some(SUPPRESSION) => text.push_str(
            "suppression: Reports a //lint:ignore without checks or a reason, and with\n--unused-directives, any directive that suppresses nothing.\n",
        ),
        Some(name) => {
            // `vet` is both a command and a group.
            if let Some(command) = grammar.find_subcommand_mut(name) {
                write!(text, "{}", command.render_long_help().ansi())?;
            }
            if let Some(analyzer) = suite.analyzers().find(|analyzer| analyzer.is_called(name)) {
                describe(&mut text, analyzer, suite)?;
            }
            if suite.has_group(name) {
                text.extend((!text.is_empty()).then_some('\n'));
                write_table(&mut text, suite, "Analyzers", &suite.search(&[name]))?;
            }
            if text.is_empty() {
                let hint = format!("`{program} help` lists them");
                return Err(
                    format!("no analyzer, group or command is named {name:?}; {hint}").into()
                );
            }
        }
    }
    print(&text)
}

fn print(text: &str) -> Result<ExitCode, Error> {
    output::finish(anstream::stdout().write_all(text.as_bytes()))?;
    Ok(ExitCode::SUCCESS)
}

pub(crate) fn explain(
    grammar: clap::Command,
    name: &str,
    suite: &Suite,
) -> Result<ExitCode, Error> {
    let known = suite.analyzers().find(|analyzer| analyzer.name().eq_ignore_ascii_case(name));
    let name = known.map_or(name, Analyzer::name);
    if name != SUPPRESSION {
        // Its error suggests a name.
        suite.clone().enable(name)?;
    }
    run(grammar, Some(name), suite)
}

#[derive(clap::Args)]
pub(crate) struct ListOptions {
    /// A group such as bugs, a glob such as SA1*, or text in the name or summary; all must fit
    filter: Vec<String>,
    /// Put each family under a heading
    #[arg(long)]
    by_family: bool,
    /// Print one JSON object a line
    #[arg(long, conflicts_with = "by_family")]
    json: bool,
}

pub(crate) fn list(suite: &Suite, options: &ListOptions) -> Result<ExitCode, Error> {
    let analyzers = suite.search(&options.filter);
    if analyzers.is_empty() && !options.filter.is_empty() {
        let terms = Vec::from_iter(options.filter.iter().map(|term| format!("{term:?}")));
        return Err(format!("no analyzer fits {}", terms.join(" and ")).into());
    }
    let mut text = String::new();
    if options.json {
        analyzers.iter().try_for_each(|analyzer| write_json(&mut text, suite, analyzer))?;
    } else if options.by_family {
        write_families(&mut text, suite, analyzers)?;
    } else {
        write_table(&mut text, suite, "Analyzers", &analyzers)?;
    }
    print(&text)
}

fn write_json(text: &mut String, suite: &Suite, analyzer: &Analyzer) -> std::fmt::Result {
    let line = serde_json::json!({
        "name": analyzer.name(),
        "alias": analyzer.alias(),
        "summary": analyzer.summary(),
        "groups": Vec::from_iter(analyzer.groups()),
        "default": suite.is_enabled(analyzer.name()),
        "family": family_of(analyzer),
        "all_groups": suite.groups_of(analyzer),
    });
    writeln!(text, "{line}")
}

pub(crate) fn completions(
    grammar: clap::Command,
    shell: clap_complete::Shell,
    suite: &Suite,
) -> Result<ExitCode, Error> {
    let names =
        suite.analyzers().flat_map(|one| one.groups().chain(one.alias()).chain([one.name()]));
    let mut names = std::collections::BTreeSet::from_iter(names.map(str::to_owned));
    names.extend(suite.categories().map(str::to_owned));
    let offer = |arg: clap::Arg| match arg.get_id().as_str() {
        "only" | "enable" | "disable" | "name" => {
            arg.value_parser(clap::builder::PossibleValuesParser::new(names.clone()))
        }
        _ => arg,
    };
    let program = grammar.get_name().to_owned();
    let mut grammar = grammar.mut_subcommands(|command| command.mut_args(offer));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar, program, &mut script);
    output::finish(std::io::stdout().write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}

fn write_families<'a>(
    text: &mut String,
    suite: &Suite,
    analyzers: impl IntoIterator<Item = &'a Analyzer>,
) -> std::fmt::Result {
    for (index, family) in by_family(analyzers).iter().enumerate() {
        text.extend((index > 0).then_some('\n'));
        write_table(text, suite, &format!("{} ({})", family.name, family.about), &family.checks)?;
    }
    Ok(())
}

fn write_table(
    text: &mut String,
    suite: &Suite,
    heading: &str,
    analyzers: &[&Analyzer],
) -> std::fmt::Result {
    let names =
        |one: &Analyzer| Vec::from_iter([one.name()].into_iter().chain(one.alias())).join(" ");
    let width = analyzers.iter().map(|analyzer| names(analyzer).len()).max().unwrap_or(0);
    writeln!(text, "{heading}:")?;
    analyzers.iter().try_for_each(|analyzer| {
        let note = if suite.is_enabled(analyzer.name()) { "" } else { "(opt-in) " };
        writeln!(text, "  {:width$}  {note}{}", names(analyzer), analyzer.summary())
    })
}

fn describe(text: &mut String, analyzer: &Analyzer, suite: &Suite) -> std::fmt::Result {
    let name = analyzer.name();
    let alias = analyzer.alias().map(|alias| format!(" ({alias})")).unwrap_or_default();
    write!(text, "{name}{alias}: ")?;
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
    let groups = suite.groups_of(analyzer);
    if !groups.is_empty() {
        writeln!(text, "Groups: {}", groups.join(", "))?;
    }
    analyzer.url().map_or(Ok(()), |url| writeln!(text, "More: {url}"))
}
