//! Rules that have sources and sinks in place of a pattern.

use gosift_engine::prelude::*;

use super::document::Entry;
use crate::condition::Name as Written;
use crate::error::{PatternError, Result, suggestion};
use crate::scope::Scope;
use crate::snippet;
use crate::taint::{Flow, Inputs, Name, Tracker};

pub(super) const FLOW_KEYS: &[&str] = &["sources", "sinks", "sanitizers", "numbers", "message"];

/// How many files with such rules one suite can have.
pub(super) const MOST_FILES: usize = 16;

#[derive(Clone)]
pub(super) struct FlowRule {
    flow: Flow,
    message: String,
    mentions: Vec<Mention>,
}

/// A name in a rule. Only an analysis can tell what kind of thing it names.
#[derive(Clone)]
struct Mention {
    name: Name,
    line: u32,
    /// For what must be a function, the inputs that it must have.
    inputs: Option<Vec<Inputs>>,
}

pub(super) fn is_flow(table: Entry<'_>) -> bool {
    ["sources", "sinks", "sanitizers"].iter().any(|key| table.get(key).is_some())
}

impl FlowRule {
    pub(super) fn compile(table: Entry<'_>, name: &str, scope: &Scope) -> Result<Self> {
        let require =
            |key| table.get(key).ok_or_else(|| table.error(format!("`{key}` is missing")));
        let (mut flow, mut mentions) = (Flow::new(name), Vec::new());
        let mut mention = |entry: Entry<'_>, inputs: Option<&[Inputs]>| {
            let (name, line) = (compile_name(entry, scope)?, entry.line());
            let text = name.to_string();
            mentions.push(Mention { name, line, inputs: inputs.map(<[Inputs]>::to_vec) });
            Ok::<_, PatternError>(text)
        };
        for list in [require("sources")?, require("sinks")?] {
            if list.items().is_empty() {
                return Err(list.error("the list is empty"));
            }
            for item in list.items() {
                let (name, inputs) = with_inputs(item)?;
                let text =
                    mention(name, (list.key == "sinks" || !inputs.is_empty()).then_some(&inputs))?;
                flow = match (list.key, inputs.is_empty()) {
                    ("sinks", true) => flow.sinks(Inputs::All, &text),
                    ("sinks", false) => {
                        inputs.into_iter().fold(flow, |flow, it| flow.sinks(it, &text))
                    }
                    (_, true) => flow.sources(&text),
                    _ => inputs.into_iter().fold(flow, |flow, it| flow.filling_sources(it, &text)),
                };
            }
        }
        for item in table.get("sanitizers").into_iter().flat_map(Entry::items) {
            flow = flow.sanitizers(&mention(item, Some(&[]))?);
        }
        if let Some(entry) = table.get("numbers")
            && entry.value().as_bool().ok_or_else(|| entry.error("expected true or false"))?
        {
            flow = flow.through_numbers();
        }
        let entry = require("message")?;
        let message = entry.text()?.text;
        let mut words = message.split('$').skip(1).map(|rest| {
            rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
        });
        if let Some(word) = words.find(|it| !["", "source", "sink"].contains(it)) {
            return Err(entry.error(format!("there is no ${word}, only $source and $sink")));
        }
        Ok(Self { flow, message, mentions })
    }

    pub(super) fn add_to(
        &self,
        analyzer: Analyzer,
        tracker: &Tracker,
        file_name: &str,
    ) -> Analyzer {
        let (Self { message, mentions, .. }, file_name) = (self.clone(), file_name.to_owned());
        let name = analyzer.name().to_owned();
        let analyzer = analyzer.on_package(move |pass, own| {
            for package in own.imports().into_iter().chain([own]) {
                for mention in mentions.iter().filter(|it| it.name.package == package.path()) {
                    if let Err(why) = mention.check(package) {
                        pass.fail(format!("{file_name}:{}: {why}", mention.line));
                    }
                }
            }
        });
        tracker.on_paths(analyzer, name, move |pass, path| {
            let message = message.replace("$source", &path.source).replace("$sink", &path.sink);
            let report = pass.report(path.place, message);
            for (place, message) in path.steps {
                report.step(place, message);
            }
        })
    }
}

/// A name alone, or a table with the name and some of the function's inputs.
fn with_inputs(item: Entry<'_>) -> Result<(Entry<'_>, Vec<Inputs>)> {
    if !item.value().is_table() {
        return Ok((item, Vec::new()));
    }
    item.check_keys(&[&["call", "args"]])?;
    let require = |key| item.get(key).ok_or_else(|| item.error(format!("`{key}` is missing")));
    let input = |entry: Entry<'_>| match entry.source().parse() {
        Ok(position) => Ok(Inputs::Argument(position)),
        _ if entry.text().is_ok_and(|it| it.text == "receiver") => Ok(Inputs::Receiver),
        _ => Err(entry.error("expected a position, counted from 0, or \"receiver\"")),
    };
    let args = require("args")?;
    if args.items().is_empty() {
        return Err(args.error("the list is empty"));
    }
    Ok((require("call")?, args.items().into_iter().map(input).collect::<Result<_>>()?))
}

fn compile_name(entry: Entry<'_>, scope: &Scope) -> Result<Name> {
    let text = entry.text()?;
    let written = snippet::parse_expression(&text.text)
        .and_then(|tree| Written::compile(&tree, &mut scope.clone()))
        .map_err(|error| text.locate(entry.key, error))?;
    let (package, owner, member) = match written {
        Written::Predeclared(name) => {
            return Err(entry.error(format!("{name} is not of a package")));
        }
        Written::OfPackage(package, member) => (package, None, member),
        Written::OfType { package, owner, member } => (package, Some(owner), member),
    };
    Ok(Name { package: package.path.unwrap_or_default(), owner, member })
}

impl Mention {
    /// A name that could never match would say nothing, so it is a failure.
    fn check(&self, package: Package<'_>) -> Result<(), String> {
        let name = &self.name;
        let outer = name.owner.as_ref().unwrap_or(&name.member);
        let Some(mut object) = package.lookup(outer) else {
            let hint = suggestion(outer, package.members().into_iter().map(Object::name));
            return Err(format!("{} has no {outer}{hint}", name.package));
        };
        if let Some(alias) = object.ty().filter(|_| object.kind() == ObjectKind::Type)
            && let Some(target) =
                alias.as_named().and_then(|it| it.object()).filter(|it| *it != object)
        {
            return Err(format!("{outer} is an alias; name {}", target.full_name()));
        }
        if name.owner.is_some() {
            let ty = object.ty().filter(|_| object.kind() == ObjectKind::Type);
            let ty = ty.ok_or_else(|| format!("{outer} is not a type"))?;
            let fields = ty.as_struct().into_iter().flat_map(|it| it.fields());
            let methods = ty.as_named().into_iter().flat_map(|it| it.methods());
            let listed = ty.as_interface().into_iter().flat_map(|it| it.explicit_methods());
            let own = fields.chain(methods).chain(listed).find(|it| it.name() == name.member);
            object = own.ok_or_else(|| match ty.member(&name.member) {
                Some(_) => format!("{name} comes from an embedded type; name it there"),
                None => format!("{}.{outer} has no {}", name.package, name.member),
            })?;
        }
        let Some(inputs) = &self.inputs else {
            let is_constant = object.kind() == ObjectKind::Const;
            return if is_constant { Err(format!("{name} is a constant")) } else { Ok(()) };
        };
        let signature = object.signature().filter(|_| object.is_function());
        let count = signature.ok_or_else(|| format!("{name} is not a function"))?.params().len();
        inputs.iter().try_for_each(|input| match input {
            Inputs::Argument(at) if *at >= count => {
                Err(format!("{name} has no parameter {at}, counted from 0"))
            }
            Inputs::Receiver if name.owner.is_none() => Err(format!("{name} has no receiver")),
            _ => Ok(()),
        })
    }
}

/// The marker of the tracker of a suite's file with this number.
#[derive(Clone, PartialEq, Eq)]
struct FileMarker<const NUMBER: usize>;

/// The tracker of a file's rules, as the one of `number` in its suite.
pub(super) fn tracker<'r>(number: usize, rules: impl Iterator<Item = &'r FlowRule>) -> Tracker {
    macro_rules! makers {
        ($($number:literal)*) => { [$(make::<$number>,)*] };
    }
    fn make<const NUMBER: usize>(flows: Vec<Flow>) -> Tracker {
        Tracker::new::<FileMarker<NUMBER>>(tracker_name(NUMBER), move || flows.clone())
    }
    let makers: [fn(Vec<Flow>) -> Tracker; MOST_FILES] =
        makers!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    makers[number](rules.map(|rule| rule.flow.clone()).collect())
}

pub(super) fn tracker_name(number: usize) -> String {
    format!("taint-{}", number + 1)
}
