//! What the user wants. A bad value costs only itself.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use gosift_engine::load::BuildTarget;
use serde_json::Value;

use crate::project::Choices;

pub(super) const SECTION: &str = "gosift";

/// The section `gosift` of the editor's settings. It overrides the configuration file.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Settings {
    config: Option<PathBuf>,
    only: Vec<String>,
    enable: Vec<String>,
    disable: Vec<String>,
    flags: BTreeMap<String, String>,
    tags: Vec<String>,
    targets: Vec<BuildTarget>,
    cgo: Option<bool>,
    tests: Option<bool>,
    threads: Option<NonZeroUsize>,
    cache: Option<bool>,
    pub(super) env: BTreeMap<String, String>,
    type_errors: Option<bool>,
    navigation: Option<bool>,
    workspace: Option<bool>,
}

/// Our part of the settings that a client has pushed, or `None` if they are for another server.
pub(super) fn own_section(pushed: &Value) -> Option<&Value> {
    let is_known = |key: &String| Settings::default().set(key, &Value::Bool(true)).is_some();
    let is_ours = match pushed {
        Value::Object(all) => all.is_empty() || all.keys().any(is_known),
        // Lua has one spelling for an empty list and an empty table.
        Value::Array(all) => all.is_empty(),
        _ => false,
    };
    pushed.get(SECTION).or(is_ours.then_some(pushed))
}

impl Settings {
    /// What the command line says.
    pub(super) fn with_config(config: Option<PathBuf>) -> Self {
        Self { config, ..Self::default() }
    }

    /// These settings with the keys of `section` on top. `flags` and `env` merge key by key. Also
    /// says what is wrong with each value that is left out.
    pub(super) fn merged(&self, section: &Value) -> (Self, Vec<String>) {
        let section = section.get(SECTION).unwrap_or(section);
        let (mut merged, mut faults) = (self.clone(), Vec::new());
        match section {
            Value::Object(all) => {
                for (key, value) in all.iter().filter(|(_, value)| !value.is_null()) {
                    if let Some(Err(why)) = merged.set(key, value) {
                        faults.push(format!("{key}: {why}"));
                    }
                }
            }
            Value::Null => {}
            Value::Array(all) if all.is_empty() => {}
            _ => faults.push(format!("{SECTION}: expected an object")),
        }
        (merged, faults)
    }

    /// `None` for an unknown key.
    fn set(&mut self, key: &str, value: &Value) -> Option<Result<(), String>> {
        Some(match key {
            "config" => set_path(&mut self.config, value),
            "only" => set_list(&mut self.only, value),
            "enable" => set_list(&mut self.enable, value),
            "disable" => set_list(&mut self.disable, value),
            "tags" => set_list(&mut self.tags, value),
            "targets" => set_targets(&mut self.targets, value),
            "cgo" => set_switch(&mut self.cgo, value),
            "flags" => extend_table(&mut self.flags, value),
            "env" => extend_table(&mut self.env, value),
            "tests" => set_switch(&mut self.tests, value),
            "cache" => set_switch(&mut self.cache, value),
            "typeErrors" => set_switch(&mut self.type_errors, value),
            "navigation" => set_switch(&mut self.navigation, value),
            "workspace" => set_switch(&mut self.workspace, value),
            "threads" => set_count(&mut self.threads, value),
            _ => return None,
        })
    }

    /// The choices for a project in `dir`, without the names and flags that `check` refuses. Also
    /// gives its reasons.
    pub(super) fn usable_choices(
        &self,
        dir: &Path,
        check: impl Fn(&Choices) -> Result<(), String>,
    ) -> (Choices, Vec<String>) {
        let mut faults = Vec::new();
        let mut plain = Self::with_config(self.config.clone()).all_choices(dir);
        if let Err(why) = check(&plain) {
            faults.push(format!("{why}; going on without that configuration"));
            plain.no_config = true;
        }
        let mut is_usable = |choices: Choices| {
            let fault = check(&choices).err();
            faults.extend(fault.iter().map(|why| format!("{why}; going on without that setting")));
            fault.is_none()
        };
        let mut usable = self.clone();
        for names in [&mut usable.only, &mut usable.enable, &mut usable.disable] {
            names.retain(|name| is_usable(Choices { enable: vec![name.clone()], ..plain.clone() }));
        }
        usable.flags.retain(|name, value| {
            let flags = [(name.clone(), value.clone())].into_iter().collect();
            is_usable(Choices { flags, ..plain.clone() })
        });
        (Choices { no_config: plain.no_config, ..usable.all_choices(dir) }, faults)
    }

    pub(super) fn all_choices(&self, dir: &Path) -> Choices {
        let Self {
            config,
            only,
            enable,
            disable,
            flags,
            tags,
            targets,
            cgo,
            tests,
            threads,
            cache,
            ..
        } = self.clone();
        Choices {
            config,
            only,
            enable,
            disable,
            flags: flags.into_iter().collect(),
            tags,
            targets,
            cgo,
            tests,
            threads,
            dir: Some(dir.to_owned()),
            no_cache: cache == Some(false),
            ..Choices::default()
        }
    }

    pub(super) fn shows_type_errors(&self) -> bool {
        self.type_errors != Some(false)
    }

    pub(super) fn navigates(&self) -> bool {
        self.navigation != Some(false)
    }

    /// Whether to report on the files that are not open, if the user has said.
    pub(super) fn covers_workspace(&self) -> Option<bool> {
        self.workspace
    }
}

fn set_switch(switch: &mut Option<bool>, value: &Value) -> Result<(), String> {
    *switch = Some(value.as_bool().ok_or("expected true or false")?);
    Ok(())
}

fn set_path(path: &mut Option<PathBuf>, value: &Value) -> Result<(), String> {
    let text = value.as_str().ok_or("expected a path")?;
    *path = (!text.is_empty()).then(|| text.into());
    Ok(())
}

fn set_count(count: &mut Option<NonZeroUsize>, value: &Value) -> Result<(), String> {
    let number = value.as_u64().and_then(|number| NonZeroUsize::new(number.try_into().ok()?));
    *count = Some(number.ok_or("expected a positive integer")?);
    Ok(())
}

/// A string stands for a list with commas, as on the command line.
fn set_list(list: &mut Vec<String>, value: &Value) -> Result<(), String> {
    let items: Vec<Option<&str>> = match value {
        Value::String(text) => text.split(',').filter(|item| !item.is_empty()).map(Some).collect(),
        Value::Array(items) => items.iter().map(Value::as_str).collect(),
        Value::Object(all) if all.is_empty() => Vec::new(),
        _ => return Err("expected a list of strings".to_owned()),
    };
    *list = items.iter().flatten().map(|&item| item.to_owned()).collect();
    if items.contains(&None) { Err("expected only strings".to_owned()) } else { Ok(()) }
}

fn set_targets(targets: &mut Vec<BuildTarget>, value: &Value) -> Result<(), String> {
    let mut names = Vec::new();
    let mut outcome = set_list(&mut names, value);
    targets.clear();
    for name in names {
        match name.parse::<BuildTarget>() {
            Ok(target) => targets.push(target),
            Err(why) => outcome = Err(why.to_string()),
        }
    }
    outcome
}

fn extend_table(table: &mut BTreeMap<String, String>, value: &Value) -> Result<(), String> {
    let entries = match value {
        Value::Object(entries) => entries,
        Value::Array(items) if items.is_empty() => return Ok(()),
        _ => return Err("expected an object".to_owned()),
    };
    let mut outcome = Ok(());
    for (name, value) in entries.iter().filter(|(_, value)| !value.is_null()) {
        match as_text(value) {
            Some(text) => _ = table.insert(name.clone(), text),
            None => outcome = Err(format!("{name}: expected a string, number, boolean or list")),
        }
    }
    outcome
}

/// A value as the command line would spell it.
fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Bool(_) | Value::Number(_) => Some(value.to_string()),
        Value::Array(items) => {
            Some(items.iter().map(as_text).collect::<Option<Vec<_>>>()?.join(","))
        }
        Value::Null | Value::Object(_) => None,
    }
}
