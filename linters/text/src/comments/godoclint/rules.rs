//! The rules, and sets of them.

use gosift_engine::FlagValue;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    PkgDoc,
    SinglePkgDoc,
    RequirePkgDoc,
    StartWithName,
    RequireDoc,
    Deprecated,
    MaxLen,
    NoUnusedLink,
    RequireStdlibDoclink,
}

impl Rule {
    const ALL: [Self; 9] = [
        Self::PkgDoc,
        Self::SinglePkgDoc,
        Self::RequirePkgDoc,
        Self::StartWithName,
        Self::RequireDoc,
        Self::Deprecated,
        Self::MaxLen,
        Self::NoUnusedLink,
        Self::RequireStdlibDoclink,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::PkgDoc => "pkg-doc",
            Self::SinglePkgDoc => "single-pkg-doc",
            Self::RequirePkgDoc => "require-pkg-doc",
            Self::StartWithName => "start-with-name",
            Self::RequireDoc => "require-doc",
            Self::Deprecated => "deprecated",
            Self::MaxLen => "max-len",
            Self::NoUnusedLink => "no-unused-link",
            Self::RequireStdlibDoclink => "require-stdlib-doclink",
        }
    }
}

impl FlagValue for Rule {
    fn parse(text: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|rule| rule.name() == text);
        found.ok_or_else(|| format!("there is no rule {text:?}"))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Rules(u16);

impl Rules {
    pub(super) fn all() -> Self {
        Self::of(Rule::ALL)
    }

    pub(super) fn of(rules: impl IntoIterator<Item = Rule>) -> Self {
        Self(rules.into_iter().fold(0, |bits, rule| bits | 1 << rule as u16))
    }

    pub(super) fn has(self, rule: Rule) -> bool {
        self.0 & Self::of([rule]).0 != 0
    }

    pub(super) fn with(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    pub(super) fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }
}

/// A set that has a name.
pub(super) struct Preset(pub(super) Rules);

impl FlagValue for Preset {
    fn parse(text: &str) -> Result<Self, String> {
        let basic = [Rule::PkgDoc, Rule::SinglePkgDoc, Rule::StartWithName, Rule::Deprecated];
        match text {
            "" | "basic" => Ok(Self(Rules::of(basic))),
            "all" => Ok(Self(Rules::all())),
            "none" => Ok(Self(Rules::default())),
            _ => Err("expected basic, all or none".to_owned()),
        }
    }
}
