//! Lists of allowed and blocked modules, which both versions of gomodguard come down to.

use gosift_engine::GoRegex;
use gosift_engine::prelude::*;
use gosift_linter_kit::{Setting, SettingError};

use super::versions::Constraint;
use crate::shared::imports::Import;

/// Which module paths an entry is about.
pub(super) enum Paths {
    Exact(String),
    /// Letter case does not count.
    Prefix(String),
    Regex(GoRegex),
}

pub(super) struct Entry {
    paths: Paths,
    versions: Option<Constraint>,
    recommendations: Vec<String>,
    reason: String,
}

impl Entry {
    /// `details` may have the keys `version`, `recommendations` and `reason`.
    pub(super) fn read(paths: Paths, details: &Setting) -> Result<Self, SettingError> {
        let versions = details.text_at("version")?.filter(|text| !text.trim().is_empty());
        let recommendations = details.texts_at("recommendations")?.into_iter();
        Ok(Self {
            paths,
            versions: versions
                .map(Constraint::parse)
                .transpose()
                .map_err(|it| details.error(it))?,
            recommendations: recommendations.map(str::to_owned).collect(),
            reason: details.text_at("reason")?.unwrap_or_default().trim().to_owned(),
        })
    }

    /// How closely it names a module, if it does: a higher rank is closer.
    fn rank(&self, module: &str) -> Option<usize> {
        match &self.paths {
            Paths::Exact(path) => (path.trim() == module).then_some(usize::MAX),
            Paths::Prefix(start) => {
                let own = module.get(..start.trim().len())?;
                own.eq_ignore_ascii_case(start.trim()).then_some(own.len() + 1)
            }
            Paths::Regex(pattern) => pattern.is_match(module).then_some(0),
        }
    }

    fn covers(&self, version: &str) -> bool {
        self.versions.as_ref().is_none_or(|versions| versions.admits(version))
    }

    fn objection(&self, module: &str, version: &str) -> String {
        let mut text = match &self.versions {
            Some(versions) => format!("version `{version}` of `{module}` is within `{versions}`"),
            None => format!("`{module}` is in the blocked modules list"),
        };
        if !self.recommendations.is_empty() {
            text = format!("{text}; use `{}`", self.recommendations.join("` or `"));
        }
        if self.reason.is_empty() { text } else { format!("{text} ({})", self.reason) }
    }
}

/// Reports an import whose module is blocked, or is not among the allowed ones if there are any.
/// Each of the lists in `blocked` is asked on its own.
pub(super) fn judge<'a>(
    pass: &mut Pass<'a>,
    import: &Import<'a>,
    allowed: &[&[Entry]],
    blocked: &[&[Entry]],
) {
    let Some(module) = import.package.and_then(Package::module) else { return };
    let own = pass.package().module().map(|own| &own.path);
    if own == Some(&module.path) || import.package.is_some_and(Package::is_standard) {
        return;
    }
    let (path, version) = (&module.path, module.version.as_deref().unwrap_or_default());
    // A module that is recommended in place of another may be a wrapper of it.
    let is_wrapper = |entry: &Entry| own.is_some_and(|own| entry.recommendations.contains(own));
    let mut blocks = blocked.iter().filter_map(|list| closest(&[list], path));
    let block = blocks.find(|entry| entry.covers(version) && !is_wrapper(entry));
    let objection = match (block, closest(allowed, path)) {
        (Some(entry), _) => entry.objection(path, version),
        (_, Some(entry @ Entry { versions: Some(versions), .. })) if !entry.covers(version) => {
            format!("version `{version}` of `{path}` is outside the allowed `{versions}`")
        }
        (_, None) if allowed.iter().any(|list| !list.is_empty()) => {
            format!("`{path}` is not in the allowed modules list")
        }
        _ => return,
    };
    pass.report(import.spec, format!("the package `{}` is blocked: {objection}", import.path));
}

fn closest<'e>(lists: &[&'e [Entry]], module: &str) -> Option<&'e Entry> {
    let entries = lists.iter().flat_map(|list| list.iter()).rev();
    let ranked = entries.filter_map(|entry| Some((entry.rank(module)?, entry)));
    ranked.max_by_key(|&(rank, _)| rank).map(|(_, entry)| entry)
}

/// Reports an import whose module a folder replaces. With `allows_siblings`, a folder that declares
/// the same module path is in order.
pub(super) fn judge_replacement<'a>(
    pass: &mut Pass<'a>,
    import: &Import<'a>,
    allows_siblings: bool,
) {
    if let Some(module) = import.package.and_then(Package::module)
        && let Some(declared) = &module.local_replacement
        && !(allows_siblings && *declared == module.path)
    {
        let (package, path) = (&import.path, &module.path);
        let message =
            format!("the package `{package}` is blocked: `{path}` has a local replace directive");
        pass.report(import.spec, message);
    }
}
