//! A validated set of analyzers, with the choice of which run and the values of their flags.

use std::any::TypeId;
use std::io::Write;

use gosift_types::Digest;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Analyzer;
use super::analyzer::EVERYTHING;
use super::flag::{Flag, FlagInfo, FlagState, FlagValue};
use crate::{SUPPRESSION, TYPECHECK};

/// What is wrong with a set of analyzers, or with a choice among them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SuiteError {
    /// A name is not an identifier, or is reserved.
    #[error("{0:?} cannot be the name of an analyzer")]
    BadName(String),
    /// Two different analyzers have one name.
    #[error("two analyzers are named {0}")]
    DuplicateName(String),
    /// An analyzer has no documentation.
    #[error("analyzer {0} has no documentation")]
    Undocumented(String),
    /// Analyzers require each other; holds the names round the cycle.
    #[error("analyzers require each other: {}", .0.join(" -> "))]
    Cycle(Vec<String>),
    /// A fact or result type has two owners.
    #[error("the type {type_name} is claimed by both {first} and {second}")]
    #[non_exhaustive]
    ClaimedTwice {
        /// The type of the fact or result.
        type_name: String,
        /// The analyzer that has it.
        first: String,
        /// The one that wants it too.
        second: String,
    },
    /// An analyzer has two flags of one name, or one whose name a command line could not give.
    #[error("{0:?} cannot be the name of a flag, or is the name of two")]
    BadFlagName(String),
    /// A pattern selects nothing.
    #[error("no analyzer or group matches {pattern:?}{hint}")]
    #[non_exhaustive]
    NoMatch {
        /// The pattern.
        pattern: String,
        /// A remark on what was probably meant, or nothing.
        hint: String,
    },
    /// No analyzer has this flag.
    #[error("there is no analyzer flag {name:?}{hint}")]
    #[non_exhaustive]
    UnknownFlag {
        /// The flag.
        name: String,
        /// A remark on what was probably meant, or nothing.
        hint: String,
    },
    /// A flag cannot have a value.
    #[error("invalid value for {name}: {reason}")]
    #[non_exhaustive]
    BadFlagValue {
        /// The flag, as `analyzer.flag`.
        name: String,
        /// What is wrong with the value.
        reason: String,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(crate) analyzer: Analyzer,
    /// It was given, and is not there only because another requires it.
    listed: bool,
    pub(crate) enabled: bool,
    /// It was enabled by its own name, rather than by default, a group or a glob.
    pub(crate) named: bool,
    /// It was disabled, rather than never enabled.
    pub(crate) is_switched_off: bool,
    pub(crate) flags: Vec<FlagState>,
    flag_texts: Vec<String>,
    /// The members that it requires, directly or not. They all come before it.
    pub(crate) requires: Vec<usize>,
}

impl Member {
    /// One that is neither listed nor enabled, with its flags at the given values.
    fn new(analyzer: Analyzer, flags: Vec<FlagState>, requires: Vec<usize>) -> Self {
        Self {
            flag_texts: analyzer.flags.iter().map(|flag| flag.default().to_owned()).collect(),
            is_switched_off: false,
            analyzer,
            listed: false,
            enabled: false,
            named: false,
            flags,
            requires,
        }
    }

    pub(super) fn flag<T: FlagValue>(&self, flag: &Flag<T>) -> Option<&T> {
        let at = self.analyzer.flags.iter().position(|info| info.name() == flag.name)?;
        self.flags[at].downcast_ref()
    }
}

/// The analyzers that a [`Host`](crate::Host) can run. The default has none, which leaves syntax,
/// load and type errors.
#[derive(Clone, Debug, Default)]
pub struct Suite {
    pub(crate) members: Vec<Member>,
    /// Makes the analyzers that have not been needed yet.
    deferred: Option<fn() -> Vec<Analyzer>>,
    categories: Option<Categories>,
}

/// See [`Suite::with_categories`].
#[derive(Clone, Copy, Debug)]
struct Categories {
    names: &'static [&'static str],
    is_in: fn(&Analyzer, &str) -> bool,
}

/// What is known while a suite is being put together.
struct Assembly<'a> {
    listed: FxHashMap<&'a str, &'a Analyzer>,
    /// The index of each member so far, by its name.
    added: FxHashMap<String, usize>,
    /// The chain of analyzers whose requirements are being added.
    requiring: Vec<String>,
}

impl Suite {
    /// Validates the analyzers and all that they require. Those that are not opt-in are enabled.
    pub fn new(analyzers: impl IntoIterator<Item = Analyzer>) -> Result<Self, SuiteError> {
        let mut suite = Self::default();
        let listed = Vec::from_iter(analyzers);
        let mut assembly = Assembly {
            listed: listed.iter().rev().map(|analyzer| (analyzer.name(), analyzer)).collect(),
            added: FxHashMap::default(),
            requiring: Vec::new(),
        };
        for analyzer in &listed {
            let index = suite.add(analyzer, &mut assembly)?;
            let member = &mut suite.members[index];
            if std::mem::replace(&mut member.listed, true) {
                return Err(SuiteError::DuplicateName(member.analyzer.name().to_owned()));
            }
            member.enabled = member.analyzer.is_default;
        }
        let mut aliases = FxHashSet::default();
        for analyzer in suite.analyzers() {
            let Some(alias) = analyzer.alias() else { continue };
            let is_another_name = alias != analyzer.name() && assembly.listed.contains_key(alias);
            if is_another_name || !aliases.insert(alias) {
                return Err(SuiteError::DuplicateName(alias.to_owned()));
            }
        }
        let mut owners: FxHashMap<TypeId, &str> = FxHashMap::default();
        for Member { analyzer, .. } in &suite.members {
            for (id, type_name) in analyzer
                .facts
                .iter()
                .map(|fact| (fact.id, fact.name))
                .chain(analyzer.results.iter().copied())
                .chain(analyzer.summaries.iter().map(|summary| (summary.id, summary.name)))
            {
                if let Some(first) = owners.insert(id, analyzer.name()) {
                    return Err(SuiteError::ClaimedTwice {
                        type_name: type_name.to_owned(),
                        first: first.to_owned(),
                        second: analyzer.name().to_owned(),
                    });
                }
            }
        }
        Ok(suite)
    }

    /// This suite with more analyzers. Those that it has keep their flags, and stay on or off.
    pub fn with(&self, more: impl IntoIterator<Item = Analyzer>) -> Result<Self, SuiteError> {
        let mut suite = Self::new(self.analyzers().cloned().chain(more))?;
        suite.deferred = self.deferred;
        suite.categories = self.categories;
        let own: FxHashMap<_, _> =
            self.members.iter().map(|member| (member.analyzer.name(), member)).collect();
        for member in &mut suite.members {
            let Some(old) = own.get(member.analyzer.name()) else { continue };
            if old.listed == member.listed {
                let requires = std::mem::take(&mut member.requires);
                *member = Member { requires, ..(*old).clone() };
            }
        }
        Ok(suite)
    }

    /// Like [`with`](Self::with), for analyzers [outside `all`](Analyzer::outside_all). They are not
    /// made until a choice or a flag needs them, so that they cost nothing while they are off.
    pub fn with_deferred(mut self, more: fn() -> Vec<Analyzer>) -> Result<Self, SuiteError> {
        self.make_deferred()?;
        Ok(Self { deferred: Some(more), ..self })
    }

    /// Makes the [deferred](Self::with_deferred) analyzers now, such as to list them.
    pub fn make_deferred(&mut self) -> Result<(), SuiteError> {
        if let Some(more) = self.deferred {
            *self = Self { deferred: None, ..self.with(more())? };
        }
        Ok(())
    }

    /// Gives it categories, in place of any that it had. A category is a group that the suite defines:
    /// `is_in` says whether an analyzer is in the one with a name. Enabling it enables all of its
    /// members, also those that are opt-in or [outside `all`](Analyzer::outside_all).
    ///
    /// A category changes no choice that could be made without it. So it gives way if its name is
    /// the name, alias or group of an analyzer of `all`.
    pub fn with_categories(
        self,
        names: &'static [&'static str],
        is_in: fn(&Analyzer, &str) -> bool,
    ) -> Self {
        Self { categories: Some(Categories { names, is_in }), ..self }
    }

    /// The names of its [categories](Self::with_categories), but for those that have given way.
    pub fn categories(&self) -> impl Iterator<Item = &'static str> {
        self.category_names().iter().copied().filter(|name| self.category(name).is_some())
    }

    fn category_names(&self) -> &'static [&'static str] {
        self.categories.map_or(&[], |categories| categories.names)
    }

    /// The categories, if `name` stands for one of them.
    fn category(&self, name: &str) -> Option<Categories> {
        let claims_name = |one: &Analyzer| !one.is_outside_all && one.is_selected_by(name);
        self.categories.filter(|it| it.names.contains(&name) && !self.analyzers().any(claims_name))
    }

    fn is_in_category(&self, analyzer: &Analyzer, name: &str) -> bool {
        self.category(name).is_some_and(|categories| (categories.is_in)(analyzer, name))
    }

    /// The groups that `analyzer` is in here: its own, and then the further categories that have it.
    pub fn groups_of<'a>(&self, analyzer: &'a Analyzer) -> Vec<&'a str> {
        let mut groups = Vec::from_iter(analyzer.groups());
        for name in self.category_names() {
            if !groups.contains(name) && self.is_in_category(analyzer, name) {
                groups.push(name);
            }
        }
        groups
    }

    /// Whether `pattern` takes in `analyzer`, by itself or as the name of a category.
    pub(crate) fn selects(&self, pattern: &str, analyzer: &Analyzer) -> bool {
        analyzer.is_selected_by(pattern) || self.is_in_category(analyzer, pattern)
    }

    /// Whether `name` stands for a group or a category, `all` and `everything` included.
    pub fn has_group(&self, name: &str) -> bool {
        matches!(name, "all" | EVERYTHING)
            || self.category(name).is_some()
            || self.analyzers().any(|one| one.groups().any(|group| group == name))
    }

    /// The analyzers that fit every one of the `terms`, whether they are on or off.
    ///
    /// A [group](Self::has_group) fits its members, and a glob the names that it matches. Any other
    /// term is looked for in names, aliases and summaries, in any case. Analyzers that are still
    /// [deferred](Self::make_deferred) are not found.
    pub fn search(&self, terms: &[impl AsRef<str>]) -> Vec<&Analyzer> {
        let mut found = Vec::from_iter(self.analyzers());
        for term in terms.iter().map(AsRef::as_ref) {
            if term == "all" {
                found.retain(|one| !one.is_outside_all);
            } else if term.contains('*') || self.has_group(term) {
                found.retain(|one| self.selects(term, one));
            } else {
                let word = term.to_lowercase();
                let has_word = |text: &str| text.to_lowercase().contains(&word);
                found.retain(|one| {
                    has_word(one.name())
                        || one.alias().is_some_and(has_word)
                        || has_word(&one.summary())
                });
            }
        }
        found
    }

    /// Makes them unless it has an analyzer that `pattern` selects, which would keep them out.
    fn make_deferred_for(&mut self, pattern: &str) -> Result<(), SuiteError> {
        let is_met = self.deferred.is_none()
            || pattern == TYPECHECK
            || (pattern != EVERYTHING && self.analyzers().any(|one| one.is_selected_by(pattern)));
        if is_met { Ok(()) } else { self.make_deferred() }
    }

    fn add(
        &mut self,
        analyzer: &Analyzer,
        assembly: &mut Assembly<'_>,
    ) -> Result<usize, SuiteError> {
        let name = analyzer.name().to_owned();
        let is_allowed = |c: char| {
            c.is_ascii_alphanumeric() || c == '_' || (c == '-' && analyzer.allows_hyphens)
        };
        let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && !name.ends_with('-')
            && name.chars().all(is_allowed);
        if !is_identifier || matches!(&*name, TYPECHECK | SUPPRESSION | "all") {
            return Err(SuiteError::BadName(name));
        }
        if analyzer.doc.trim().is_empty() {
            return Err(SuiteError::Undocumented(name));
        }
        if let Some(start) = assembly.requiring.iter().position(|outer| *outer == name) {
            return Err(SuiteError::Cycle(
                assembly.requiring.drain(start..).chain([name]).collect(),
            ));
        }
        if let Some(&index) = assembly.added.get(&name) {
            return if is_twin(&self.members[index].analyzer, analyzer) {
                Ok(index)
            } else {
                Err(SuiteError::DuplicateName(name))
            };
        }
        for (index, flag) in analyzer.flags.iter().map(FlagInfo::name).enumerate() {
            if flag.is_empty()
                || flag.contains(|c: char| c == '=' || c.is_whitespace())
                || analyzer.flags[..index].iter().any(|earlier| earlier.name() == flag)
            {
                return Err(SuiteError::BadFlagName(format!("{name}.{flag}")));
            }
        }
        let defaults = analyzer.flags.iter().map(|flag| {
            (flag.parse)(flag.default()).map_err(|reason| SuiteError::BadFlagValue {
                name: format!("{name}.{}", flag.name()),
                reason,
            })
        });
        let flags = defaults.collect::<Result<_, _>>()?;
        assembly.requiring.push(name.clone());
        let mut requires = Vec::new();
        for make in &analyzer.requires {
            // The listed one may have been adjusted, say by `opt_in`.
            let made = make();
            let twin = assembly.listed.get(made.name()).copied().filter(|one| is_twin(one, &made));
            let index = self.add(twin.unwrap_or(&made), assembly)?;
            requires.extend(self.members[index].requires.iter().copied().chain([index]));
        }
        assembly.requiring.pop();
        assembly.added.insert(name, self.members.len());
        self.members.push(Member::new(analyzer.clone(), flags, requires));
        Ok(self.members.len() - 1)
    }

    /// Adds, last, an analyzer of the engine's own that has no flags and requires nothing.
    pub(crate) fn with_hidden(mut self, analyzer: Analyzer) -> Self {
        self.members.push(Member::new(analyzer, Vec::new(), Vec::new()));
        self
    }

    /// Whether an enabled analyzer has a function for the program.
    pub(crate) fn reads_program(&self) -> bool {
        self.members.iter().any(|one| one.enabled && !one.analyzer.on_programs.is_empty())
    }

    /// The analyzers that it was made from.
    pub fn analyzers(&self) -> impl Iterator<Item = &Analyzer> {
        self.members.iter().filter(|member| member.listed).map(|member| &member.analyzer)
    }

    /// Whether the analyzer with this name reports its findings.
    pub fn is_enabled(&self, name: &str) -> bool {
        self.members.iter().any(|member| member.enabled && member.analyzer.is_called(name))
    }

    /// Switches on the analyzers that `pattern` selects: by name or alias, by a glob such as `SA1*`, by
    /// group, `all` or [`everything`](Analyzer::outside_all). A group leaves out its opt-in members, unless it has no others.
    /// A [category](Self::with_categories) leaves out none.
    pub fn enable(&mut self, pattern: &str) -> Result<(), SuiteError> {
        self.switch(pattern, true)
    }

    /// Switches on the one analyzer with this name, though a group may have it too.
    pub fn enable_one(&mut self, name: &str) -> Result<(), SuiteError> {
        self.make_deferred_for(name)?;
        let is_it = |member: &&mut Member| member.listed && member.analyzer.name == name;
        let Some(member) = self.members.iter_mut().find(is_it) else {
            return Err(SuiteError::NoMatch { pattern: name.to_owned(), hint: String::new() });
        };
        (member.enabled, member.named, member.is_switched_off) = (true, true, false);
        Ok(())
    }

    /// Switches off the analyzers that `pattern` selects. They still serve those that require them.
    pub fn disable(&mut self, pattern: &str) -> Result<(), SuiteError> {
        self.switch(pattern, false)
    }

    fn switch(&mut self, pattern: &str, enabled: bool) -> Result<(), SuiteError> {
        self.make_deferred_for(pattern)?;
        let category = self.category(pattern);
        let selected = || self.analyzers().filter(|analyzer| analyzer.is_selected_by(pattern));
        if selected().next().is_none()
            && category.is_none()
            && !matches!(pattern, TYPECHECK | "all" | EVERYTHING)
            && !self.lacks(pattern)
        {
            let names = self
                .analyzers()
                .flat_map(|one| one.groups().chain(one.alias()).chain([one.name()]))
                .chain(self.category_names().iter().copied());
            return Err(SuiteError::NoMatch {
                pattern: pattern.to_owned(),
                hint: nearest(pattern, names),
            });
        }
        let is_group =
            selected().any(|one| one.is_default && one.groups().any(|group| group == pattern));
        let stays_within_all = enabled
            && pattern != EVERYTHING
            && (pattern == "all" || selected().any(|one| !one.is_outside_all));
        let is_in_category = |one: &Analyzer| category.is_some_and(|it| (it.is_in)(one, pattern));
        let is_switched = |member: &&mut Member| {
            member.listed
                && !(stays_within_all && member.analyzer.is_outside_all)
                && (member.analyzer.is_selected_by(pattern) || is_in_category(&member.analyzer))
        };
        for member in self.members.iter_mut().filter(is_switched) {
            member.enabled = enabled && (member.enabled || member.analyzer.is_default || !is_group);
            member.named = enabled && (member.named || member.analyzer.is_called(pattern));
            member.is_switched_off = !enabled;
        }
        Ok(())
    }

    /// Whether it names checks of staticcheck's other families, as a project's settings may.
    fn lacks(&self, pattern: &str) -> bool {
        let family = pattern.trim_end_matches(|c: char| c.is_ascii_digit() || c == '*');
        matches!(family, "S" | "ST" | "QF")
            && self.analyzers().any(|one| one.is_selected_by("staticcheck"))
    }

    /// Whether [`settings`](Self::settings) tells all that `new` has and this suite lacks: each of
    /// its analyzers either has a fingerprint, or is known to be one of these.
    pub(crate) fn settings_cover(&self, new: &Self) -> bool {
        let own: FxHashMap<_, _> =
            self.members.iter().map(|member| (member.analyzer.name(), member)).collect();
        let required = |suite: &Self, member: &Member| {
            Vec::from_iter(
                member.requires.iter().map(|&at| suite.members[at].analyzer.name.clone()),
            )
        };
        new.members.iter().filter(|member| member.analyzer.fingerprint.is_none()).all(|member| {
            own.get(member.analyzer.name()).is_some_and(|old| {
                old.analyzer.code == member.analyzer.code
                    && required(self, old) == required(new, member)
            })
        })
    }

    /// A digest of its analyzers' [fingerprints](Analyzer::with_fingerprint), if any has one. It is
    /// for a cache other than the host's, such as the go command's.
    pub fn fingerprint(&self) -> Option<Digest> {
        let all = self.members.iter().filter_map(|member| member.analyzer.fingerprint);
        let bytes = Vec::from_iter(all.flat_map(|digest| *digest.as_bytes()));
        (!bytes.is_empty()).then(|| Digest::of(&bytes))
    }

    /// A digest of all that can be set.
    pub(crate) fn settings(&self) -> Digest {
        let mut all = Vec::new();
        for Member { analyzer, enabled, named, flag_texts, .. } in &self.members {
            let Analyzer { name, severity, url, despite_errors, spares_standard, .. } = analyzer;
            let is_spared = *spares_standard && !named;
            let has_fingerprint = analyzer.fingerprint.is_some();
            _ = write!(all, "{name} {enabled} {is_spared} {flag_texts:?} {severity:?} {url:?} ");
            _ = writeln!(all, "{despite_errors} {has_fingerprint}");
            all.extend(analyzer.fingerprint.iter().flat_map(Digest::as_bytes));
        }
        Digest::of(&all)
    }

    /// Sets a flag, named as `analyzer.flag`.
    pub fn set_flag(&mut self, name: &str, value: &str) -> Result<(), SuiteError> {
        self.make_deferred_for(name.split('.').next().unwrap_or(name))?;
        let find = |(analyzer, flag): (&str, &str)| {
            let owner = self.members.iter().position(|one| one.analyzer.is_called(analyzer))?;
            let flags = &self.members[owner].analyzer.flags;
            Some((owner, flags.iter().position(|info| info.name() == flag)?))
        };
        let Some((owner, index)) = name.split_once('.').and_then(find) else {
            let analyzers = self.members.iter().map(|member| &member.analyzer);
            let flags = Vec::from_iter(analyzers.flat_map(|one| {
                one.flags.iter().map(move |flag| format!("{}.{}", one.name, flag.name()))
            }));
            let hint = nearest(name, flags.iter().map(|flag| &**flag));
            return Err(SuiteError::UnknownFlag { name: name.to_owned(), hint });
        };
        let member = &mut self.members[owner];
        member.flags[index] = (member.analyzer.flags[index].parse)(value)
            .map_err(|reason| SuiteError::BadFlagValue { name: name.to_owned(), reason })?;
        value.clone_into(&mut member.flag_texts[index]);
        Ok(())
    }
}

/// Whoever requires an analyzer makes it anew, so its documentation stands for its identity.
fn is_twin(one: &Analyzer, other: &Analyzer) -> bool {
    one.doc == other.doc && one.fingerprint == other.fingerprint
}

/// A remark on the name that was probably meant, or nothing.
pub(crate) fn nearest<'a>(given: &str, names: impl Iterator<Item = &'a str>) -> String {
    let lower = given.to_lowercase();
    let distances = names.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
    let best = distances.min().filter(|(distance, _)| *distance <= 1 + given.len() / 4);
    best.map(|(_, name)| format!("; did you mean {name:?}?")).unwrap_or_default()
}
