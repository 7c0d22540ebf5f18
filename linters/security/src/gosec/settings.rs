//! From gosec's settings to checks and flags.

use gosift_engine::FlagValue;
use gosift_linter_kit::{Choice, Linter, Setting, SettingError};

use super::nosec;
use super::rule::{Level, grade};

type Result<T = ()> = std::result::Result<T, SettingError>;

pub(super) fn configure(linter: &Linter, settings: &Setting, choice: &mut Choice) -> Result {
    let (includes, excludes) = (settings.texts_at("includes")?, settings.texts_at("excludes")?);
    for id in linter.checks().iter().map(|check| check.name()) {
        if (includes.is_empty() || includes.contains(&id)) && !excludes.contains(&id) {
            choice.enable(id);
            choice.severities.push((id.to_owned(), grade(id).0.word().to_owned()));
        }
    }
    for key in ["severity", "confidence"] {
        if let Some(setting) = settings.get(key) {
            let level = Level::parse(setting.text()?).map_err(|why| setting.error(why))?;
            choice.set_flag(nosec::NAME, key, level.word());
        }
    }
    // The number of threads changes no finding.
    settings.get("concurrency");
    // gosec looks into no other package, so what lies there would be found only to be hidden.
    choice.set_flag("taint", "follow", "package");
    choice.set_flag("taint", "coarse", "true");

    let Some(config) = settings.get("config") else { return Ok(()) };
    if let Some(global) = config.get("global") {
        configure_all(global, choice)?;
    }
    for check in linter.checks() {
        let Some(own) = config.get(check.name()) else { continue };
        match check.name() {
            "G104" => choice.set_flag("G104", "allowed", own.to_json()),
            id @ ("G301" | "G302" | "G306" | "G307") => {
                // gosec takes a mode only as a string, and keeps its default for a number.
                if own.to_json().starts_with('"') && check.flags()[0].validate(own.text()?).is_ok()
                {
                    choice.set_flag(id, "mode", own.text()?);
                }
            }
            _ => choice.set_flags(check, own)?,
        }
    }
    Ok(())
}

fn configure_all(global: &Setting, choice: &mut Choice) -> Result {
    let is_on = |key| Ok(matches!(global.text_at(key)?, Some("true" | "enabled")));
    let switches = [
        ("nosec", nosec::NAME, "ignore-comments"),
        ("show-ignored", nosec::NAME, "ignore-comments"),
        ("nosec-require-rules", nosec::NAME, "require-rules"),
        ("nosec-require-justification", nosec::NAME, "require-justification"),
        ("audit", "G104", "audit"),
    ];
    for (key, check, flag) in switches {
        if is_on(key)? {
            choice.set_flag(check, flag, "true");
        }
    }
    if let Some(tag) = global.text_at("#nosec")? {
        choice.set_flag(nosec::NAME, "tag", tag);
    }
    Ok(())
}
