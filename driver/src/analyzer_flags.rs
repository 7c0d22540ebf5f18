//! Arguments of the form `--analyzer.flag=value`, which depend on the analyzers at hand.

use std::ffi::OsString;

use gosift_engine::{Suite, SuiteError};

use crate::error::Error;

/// Names and values.
#[derive(Clone, Default)]
pub(crate) struct AnalyzerFlags(Vec<(String, String)>);

impl AnalyzerFlags {
    pub(crate) fn apply(&self, suite: &mut Suite) -> Result<(), SuiteError> {
        self.0.iter().try_for_each(|(name, value)| suite.set_flag(name, value))
    }
}

impl FromIterator<(String, String)> for AnalyzerFlags {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(flags: I) -> Self {
        Self(flags.into_iter().collect())
    }
}

/// Whether it has the form `--name.flag=value`.
fn is_rule_flag(arg: &OsString) -> bool {
    let name = arg.to_str().and_then(|arg| arg.strip_prefix("--")?.split_once('='));
    name.is_some_and(|(name, _)| name.contains('.'))
}

/// Tells them from the other arguments. One dash does as well as two.
pub(crate) fn take(
    suite: &Suite,
    args: impl IntoIterator<Item = OsString>,
) -> Result<(AnalyzerFlags, Vec<OsString>), Error> {
    let mut flags = AnalyzerFlags::default();
    let (mut args, mut rest) = (args.into_iter(), Vec::new());
    while let Some(arg) = args.next() {
        if arg == "--" {
            rest.push(arg);
            rest.extend(args);
            break;
        }
        let option = arg
            .to_str()
            .and_then(|arg| arg.strip_prefix("--").or(arg.strip_prefix('-')))
            .unwrap_or_default();
        let (name, value) = option
            .split_once('=')
            .map_or((option, None), |(name, value)| (name, Some(value.to_owned())));
        let owner = name.split_once('.').and_then(|(owner, flag)| {
            Some((suite.analyzers().find(|known| known.is_called(owner))?, flag))
        });
        let Some((analyzer, flag)) = owner else {
            // Rules are not loaded yet, so a flag of theirs is known by its form alone.
            match value.filter(|_| is_rule_flag(&arg)) {
                Some(value) => flags.0.push((name.to_owned(), value)),
                None => rest.push(arg),
            }
            continue;
        };
        let value = match (value, analyzer.flags().iter().find(|known| known.name() == flag)) {
            (Some(value), _) => value,
            (None, Some(flag)) if !flag.is_switch() => args
                .next()
                .ok_or_else(|| format!("the flag {name} needs a value"))?
                .to_string_lossy()
                .into_owned(),
            (None, _) => "true".to_owned(),
        };
        flags.0.push((name.to_owned(), value));
    }
    Ok((flags, rest))
}
