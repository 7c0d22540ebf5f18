#![doc = include_str!("doc.md")]

mod arguments;
mod keys;
mod loggers;
mod messages;
mod settings;

use gosift_engine::prelude::*;
use gosift_linter_kit::{Choice, Linter, Setting, SettingError, check};

use crate::shared::logger_calls::{SLOG, SlogFunction, is_slog_attribute};
use crate::shared::names::{FunctionName, has_receiver_argument};

pub(super) fn analyzer() -> Linter {
    let check = settings::with_flags(check("sloglint", include_str!("doc.md")))
        .in_group("style")
        .with_severity(Severity::Info)
        .on_call_expr(check_call)
        .on_composite_lit(check_attribute)
        .on_calls_to(
            &["log/slog.NewTextHandler", "log/slog.NewJSONHandler"],
            loggers::check_handler,
        );
    Linter::single(check).configured_by(configure)
}

fn configure(linter: &Linter, settings: &Setting, choice: &mut Choice) -> Result<(), SettingError> {
    if settings.switch_at("kv-only", false)? && settings.switch_at("attr-only", false)? {
        return Err(settings.error("kv-only and attr-only exclude each other"));
    }
    choice.enable(linter.name());
    linter.checks().iter().try_for_each(|check| choice.set_flags(check, settings))
}

fn check_call<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(callee) = call.callee().filter(|it| !it.is_abstract()) else { return };
    let function =
        FunctionName::of(callee).filter(|it| it.package == SLOG).and_then(SlogFunction::of);
    let positions = function.map(|it| (it.message(), it.pairs()));
    let Some((message, pairs)) =
        positions.or_else(|| pass.flag(&settings::CUSTOM_FUNCS).find(callee))
    else {
        return;
    };
    let all = Vec::from_iter(call.args().skip(usize::from(has_receiver_argument(call))));
    match (function, all.first()) {
        (Some(SlogFunction::Group | SlogFunction::Attribute), Some(&key)) => keys::check(pass, key),
        (Some(function), _) => loggers::check(pass, call, function),
        (None, _) => {}
    }
    if let Some(&message) = message.and_then(|index| all.get(index)) {
        messages::check(pass, message);
    }
    if let Some(pairs) = pairs.and_then(|index| all.get(index..)) {
        arguments::check(pass, pairs);
    }
}

fn check_attribute<'a>(pass: &mut Pass<'a>, literal: CompositeLit<'a>) {
    if !is_slog_attribute(literal.node()) {
        return;
    }
    let key = literal.elements().find_map(|element| match element.cast::<KeyValueExpr>() {
        Some(field) => (field.key().identifier() == Some("Key")).then(|| field.value()),
        None => Some(element),
    });
    if let Some(key) = key {
        keys::check(pass, key);
    }
}
