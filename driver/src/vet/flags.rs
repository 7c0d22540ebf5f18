//! go vet's command line. Flags have one dash or two and end at the first package; a value follows
//! `=`, or unless the flag is a switch, comes as the next argument.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use gosift_engine::load::Loader;
use gosift_engine::{FlagValue, Suite};

/// Names from before go vet had analyzers.
pub(super) const ALIASES: &[(&str, &str)] = &[
    ("bool", "bools"),
    ("buildtags", "buildtag"),
    ("compositewhitelist", "composites.whitelist"),
    ("methods", "stdmethods"),
    ("printfuncs", "printf.funcs"),
    ("rangeloops", "loopclosure"),
    ("unusedfuncs", "unusedresult.funcs"),
    ("unusedstringmethods", "unusedresult.stringmethods"),
];

#[derive(Default)]
pub(super) struct Options {
    pub(super) patterns: Vec<String>,
    pub(super) dir: Option<PathBuf>,
    pub(super) json: bool,
    pub(super) fix: bool,
    pub(super) diff: bool,
    /// How many lines to show round a finding's own, if those are shown.
    pub(super) context: Option<usize>,
    pub(super) threads: Option<NonZeroUsize>,
    /// `-n` prints the commands that would run, and there are none.
    pub(super) dry_run: bool,
    /// Those that bear on which files are loaded.
    pub(super) build_flags: Vec<String>,
}

pub(super) enum Refusal {
    Help,
    Usage(String),
    /// The flags are well formed, but cannot be obeyed.
    Unsupported(String),
}

impl From<gosift_engine::SuiteError> for Refusal {
    fn from(error: gosift_engine::SuiteError) -> Self {
        Self::Usage(error.to_string())
    }
}

/// One flag, with the arguments after it.
struct Flag<'a, 'rest> {
    name: &'a str,
    attached: Option<&'a str>,
    rest: &'rest mut std::slice::Iter<'a, OsString>,
}

impl<'a, 'rest> Flag<'a, 'rest> {
    /// `text` lacks the first dash.
    fn new(text: &'a str, rest: &'rest mut std::slice::Iter<'a, OsString>) -> Self {
        let text = text.strip_prefix('-').unwrap_or(text);
        let (name, attached) =
            text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
        Self { name, attached, rest }
    }

    fn switch(&self) -> Result<bool, Refusal> {
        let text = self.attached.unwrap_or("true");
        bool::parse(text).map_err(|why| {
            Refusal::Usage(format!("invalid boolean value {text:?} for -{}: {why}", self.name))
        })
    }

    fn value(&mut self) -> Result<OsString, Refusal> {
        let value = self.attached.map(OsString::from).or_else(|| self.rest.next().cloned());
        value.ok_or_else(|| Refusal::Usage(format!("flag needs an argument: -{}", self.name)))
    }

    fn text(&mut self) -> Result<String, Refusal> {
        Ok(self.value()?.to_string_lossy().into_owned())
    }

    fn number(&mut self) -> Result<Option<usize>, Refusal> {
        let text = self.text()?;
        let number = i64::parse(&text).map_err(|why| {
            Refusal::Usage(format!("invalid value {text:?} for flag -{}: {why}", self.name))
        })?;
        Ok(number.try_into().ok())
    }
}

impl Options {
    /// Also sets the flags of `suite`, and chooses among its analyzers: those of `group`, or else
    /// those that are enabled, unless the flags differ.
    pub(super) fn parse(
        args: &[OsString],
        suite: &mut Suite,
        group: Option<&str>,
        is_unit: bool,
    ) -> Result<Self, Refusal> {
        let (mut options, mut choice) = (Self::default(), Choice::default());
        // For a unit, the go command has put these among the arguments.
        if !is_unit {
            options.take_go_flags(&mut choice, suite)?;
        }
        let mut rest = args.iter();
        while let Some(arg) = rest.as_slice().first().and_then(|arg| arg.to_str()) {
            let Some(flag) = arg.strip_prefix('-').filter(|flag| !flag.is_empty()) else { break };
            rest.next();
            if flag == "-" {
                break;
            }
            let mut flag = Flag::new(flag, &mut rest);
            let name = flag.name;
            if !options.take(&mut flag)? {
                choice.take(&mut flag, suite)?;
            }
            // To a unit, the go command always passes -json.
            choice.is_explicit |=
                !is_unit && matches!(name, "json" | "tags" | "v" | "all" | "source");
        }
        options.patterns = rest.map(|pattern| pattern.to_string_lossy().into_owned()).collect();
        if let Some(late) = options.patterns.iter().find(|pattern| pattern.starts_with('-')) {
            return Err(Refusal::Unsupported(format!("{late} is no package; flags come first")));
        }
        if options.patterns.is_empty() {
            options.patterns.push(".".to_owned());
        }
        if options.diff && !options.fix {
            return Err(Refusal::Unsupported("-diff needs -fix".to_owned()));
        }
        choice.apply(suite, group)?;
        Ok(options)
    }

    /// Takes the flags of vet from `GOFLAGS`, which also holds those of the loader and of go's
    /// other commands.
    fn take_go_flags(&mut self, choice: &mut Choice, suite: &mut Suite) -> Result<(), Refusal> {
        let words =
            Loader::new(".").go_flags().map_err(|why| Refusal::Unsupported(why.to_string()))?;
        for word in words.iter().filter_map(|word| word.strip_prefix('-')) {
            let mut nothing = [].iter();
            let mut flag = Flag::new(word, &mut nothing);
            let taken = if matches!(flag.name, "c" | "diff" | "fix" | "json" | "n" | "p") {
                choice.is_explicit |= flag.name == "json";
                self.take(&mut flag).map(drop)
            } else if meaning(flag.name, suite).is_some() {
                choice.take(&mut flag, suite)
            } else {
                Ok(())
            };
            taken.map_err(|refusal| match refusal {
                Refusal::Usage(why) => Refusal::Usage(format!("GOFLAGS: {why}")),
                other => other,
            })?;
        }
        Ok(())
    }

    /// Takes a flag of the go command, if it is one.
    fn take(&mut self, flag: &mut Flag<'_, '_>) -> Result<bool, Refusal> {
        let name = flag.name;
        let unsupported = |why: &str| Err(Refusal::Unsupported(format!("-{name} {why}")));
        match name {
            "h" | "help" => return Err(Refusal::Help),
            "C" => self.dir = Some(flag.value()?.into()),
            "c" => self.context = flag.number()?,
            "json" => self.json = flag.switch()?,
            "n" => self.dry_run = flag.switch()?,
            "p" => match flag.number()?.and_then(NonZeroUsize::new) {
                None => return unsupported("must be a positive integer"),
                threads => self.threads = threads,
            },
            "tags" | "mod" | "modfile" | "overlay" | "compiler" => {
                self.build_flags.push(format!("-{name}={}", flag.text()?));
            }
            "race" | "msan" | "asan" => {
                self.build_flags.push(format!("-{name}={}", flag.switch()?))
            }
            "fix" => self.fix = flag.switch()?,
            "diff" => self.diff = flag.switch()?,
            "vettool" => return unsupported("is not supported: run go vet for another tool"),
            // Nothing is compiled or run, so the rest cannot matter.
            "buildvcs" if flag.attached == Some("auto") => {}
            "a" | "all" | "buildvcs" | "linkshared" | "modcacherw" | "source" | "trimpath"
            | "v" | "work" | "x" => _ = flag.switch()?,
            "asmflags" | "buildmode" | "gccgoflags" | "gcflags" | "installsuffix" | "ldflags"
            | "pgo" | "pkgdir" | "toolexec" => _ = flag.value()?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// What the flags say about analyzers.
#[derive(Default)]
struct Choice {
    switches: BTreeMap<String, bool>,
    /// There is a flag that go vet would hand to its tool. It then spares no standard package.
    is_explicit: bool,
}

/// What a flag is to the analyzers.
pub(super) enum Meaning<'a> {
    /// It switches this analyzer on or off.
    Analyzer(&'a str),
    /// It sets `ANALYZER.FLAG`.
    Setting { name: &'a str, is_switch: bool },
}

pub(super) fn meaning<'a>(flag: &'a str, suite: &Suite) -> Option<Meaning<'a>> {
    let find = |name: &str| suite.analyzers().find(|analyzer| analyzer.name() == name);
    let alias = ALIASES.iter().find(|(old, _)| *old == flag && find(old).is_none());
    let name = alias.map_or(flag, |(_, new)| new);
    let setting = name.split_once('.').and_then(|(owner, setting)| {
        find(owner)?.flags().iter().find(|known| known.name() == setting)
    });
    match setting {
        Some(setting) => Some(Meaning::Setting { name, is_switch: setting.is_switch() }),
        None => find(name).map(|_| Meaning::Analyzer(name)),
    }
}

impl Choice {
    fn take(&mut self, flag: &mut Flag<'_, '_>, suite: &mut Suite) -> Result<(), Refusal> {
        match meaning(flag.name, suite) {
            Some(Meaning::Setting { name, is_switch }) => {
                let value = if is_switch { flag.switch()?.to_string() } else { flag.text()? };
                suite.set_flag(name, &value)?;
            }
            Some(Meaning::Analyzer(name)) => {
                self.switches.insert(name.to_owned(), flag.switch()?);
            }
            None => {
                let why = format!("flag provided but not defined: -{}", flag.name);
                return Err(Refusal::Usage(why));
            }
        }
        self.is_explicit = true;
        Ok(())
    }

    fn apply(&self, suite: &mut Suite, group: Option<&str>) -> Result<(), Refusal> {
        if let Some(group) = group {
            suite.disable("all")?;
            suite.enable(group)?;
        }
        let only_named = self.switches.values().any(|&on| on);
        for name in Vec::from_iter(suite.analyzers().map(|analyzer| analyzer.name().to_owned())) {
            match self
                .switches
                .get(&name)
                .copied()
                .unwrap_or(!only_named && suite.is_enabled(&name))
            {
                true if self.is_explicit => suite.enable(&name)?,
                true => {}
                false => suite.disable(&name)?,
            }
        }
        Ok(())
    }
}
