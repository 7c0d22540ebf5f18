//! The value of a `json` tag: a name and options, as both versions of encoding/json read them.

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

/// Says all that is wrong with it.
pub(super) fn check(field: Object<'_>, value: &[u8]) -> Vec<String> {
    let mut mistakes = Vec::new();
    let outcome = read(field, value, &mut mistakes);
    mistakes.extend(outcome.err().map(str::to_owned));
    mistakes.sort_unstable();
    mistakes.dedup();
    mistakes
}

/// An error is a mistake that leaves nothing more to check.
fn read(field: Object<'_>, value: &[u8], mistakes: &mut Vec<String>) -> Result<(), &'static str> {
    let text = str::from_utf8(value).map_err(|_| "the text is not valid UTF-8")?;
    // `-,` is how encoding/json says to name a field "-".
    if matches!(text, "" | "-") || (text == "-," && field.is_exported()) {
        return Ok(());
    } else if !field.is_exported() && !field.is_embedded() {
        return Err("nothing has an effect, as the field is not exported");
    } else if text.starts_with("-,") {
        mistakes.push(r#"the comma names the field "-", so it is not left out"#.to_owned());
    }
    let (name, mut rest) = part(text)?;
    if !name.starts_with('\'')
        && let Some(stray) = name.chars().find(|&next| "\\'\"`".contains(next))
    {
        mistakes.push(format!("{stray} cannot be part of a name"));
    }
    let mut seen = FxHashSet::default();
    while let Some(options) = rest.strip_prefix(',') {
        let (key, setting);
        (key, setting, rest) = match options.strip_prefix("format:") {
            Some(format) => part(format).map(|(format, rest)| ("format", format, rest))?,
            None => part(options).map(|(option, rest)| {
                option.strip_prefix("case:").map_or((option, "", rest), |it| ("case", it, rest))
            })?,
        };
        if let Some(first) = key.chars().next().filter(|&it| !it.is_alphabetic() && it != '\'') {
            mistakes.push(format!("an option cannot start with {first:?}"));
        }
        if !seen.insert(key) && !key.is_empty() {
            mistakes.push(format!("{key} is repeated"));
        }
        mistakes.extend(option(field, key, setting, rest.is_empty()).err());
    }
    Ok(())
}

fn option(field: Object<'_>, key: &str, setting: &str, is_last: bool) -> Result<(), String> {
    let is_word = |text: &str| {
        text.starts_with(char::is_alphabetic)
            && text.chars().all(|it| it == '_' || it.is_alphanumeric())
    };
    let mistake = match key {
        "" => "an option is empty",
        "case" if !matches!(setting, "ignore" | "strict") => {
            "case must be case:ignore or case:strict"
        }
        "format" if !is_word(setting) && !setting.starts_with('\'') => {
            "format needs a colon and a word, or text in single quotes"
        }
        "format" if !is_last => "format must come last",
        "string" => {
            let ty = field.ty().filter(|&ty| !can_be_quoted(ty));
            return ty
                .map_or(Ok(()), |ty| Err(format!("the option string does not apply to {ty}")));
        }
        "case" | "embed" | "format" | "inline" | "omitempty" | "omitzero" | "unknown" => {
            return Ok(());
        }
        _ => return Err(format!("{key:?} is not an option")),
    };
    Err(mistake.to_owned())
}

/// The text up to the next comma that is not in single quotes, and the rest from that comma on.
fn part(text: &str) -> Result<(&str, &str), &'static str> {
    if !text.starts_with('\'') {
        return Ok(text.split_at(text.find(',').unwrap_or(text.len())));
    }
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match (byte, text.as_bytes().get(at + 1)) {
            (b'\\', _) => _ = bytes.next(),
            (b'\'', None | Some(b',')) => return Ok(text.split_at(at + 1)),
            (b'\'', _) => return Err("a comma must follow the closing quote"),
            _ => {}
        }
    }
    Err("a single quote is not closed")
}

fn can_be_quoted(ty: Type<'_>) -> bool {
    fn all_terms<'a>(ty: Type<'a>, holds: impl Fn(Type<'a>) -> bool) -> bool {
        ty.terms().is_some_and(|terms| terms.iter().all(|term| holds(term.ty)))
    }
    let is_scalar = |ty: Type<'_>| {
        ty.as_basic().is_some_and(|basic| !basic.is_complex() && basic != Basic::UnsafePointer)
    };
    ty.is_incomplete() || all_terms(ty, |ty| all_terms(ty.pointee().unwrap_or(ty), is_scalar))
}
