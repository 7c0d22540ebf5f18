//! A header with holes, and comparing a text with it.

use std::fmt;

use gosift_engine::{FlagValue, GoRegex};
use gosift_linter_kit::{Setting, SettingError};

/// How deep values may name each other. It ends a cycle.
const DEEPEST: usize = 8;

pub(super) struct Template(Vec<Part>);

enum Part {
    Text(String),
    /// The text of a constant. A mismatch anywhere in it counts from its start.
    Constant(String),
    Pattern(GoRegex),
}

pub(super) enum Problem {
    /// The name of a value that is not defined.
    Unknown(String),
    Invalid(String),
}

impl From<SettingError> for Problem {
    fn from(error: SettingError) -> Self {
        Self::Invalid(error.message)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown(name) => write!(f, "the template value {name} is not defined"),
            Self::Invalid(why) => f.write_str(why),
        }
    }
}

/// The first place at which a text departs from the template.
pub(super) struct Mismatch<'t> {
    pub(super) offset: usize,
    /// The rest of the template's line, a constant or a pattern.
    pub(super) expected: &'t str,
}

/// The text of a value, with the values that it names filled in.
struct Value {
    text: String,
    is_pattern: bool,
}

/// The texts between the holes of `text`, each with the name in the hole that follows it.
fn pieces(mut text: &str) -> Vec<(&str, Option<&str>)> {
    let mut pieces = Vec::new();
    while let Some((before, rest)) = text.split_once("{{")
        && let Some((name, after)) = rest.split_once("}}")
    {
        pieces.push((before, Some(name.trim())));
        text = after;
    }
    pieces.push((text, None));
    pieces
}

fn value(header: &Setting, name: &str, depth: usize) -> Result<Value, Problem> {
    if depth > DEEPEST {
        return Err(Problem::Invalid(format!("the template value {name} depends on itself")));
    }
    let own = |kind: &str| header.get(kind)?.get(name);
    let (written, mut is_pattern) = match (own("regexp"), own("const"), header.get("year")) {
        (Some(pattern), ..) => (pattern.text()?, true),
        (_, Some(constant), _) => (constant.text()?, false),
        (.., Some(year)) if name.eq_ignore_ascii_case("year") => (year.text()?, false),
        _ if name.eq_ignore_ascii_case("year") => (r"\d{4}", true),
        _ if name.eq_ignore_ascii_case("year-range") => (r"(\d{4}-)?{{ year }}", true),
        _ => return Err(Problem::Unknown(name.to_owned())),
    };
    let mut text = String::new();
    for (before, hole) in pieces(written) {
        text += before;
        if let Some(name) = hole {
            let inner = value(header, name, depth + 1)?;
            text += &inner.text;
            is_pattern |= inner.is_pattern;
        }
    }
    Ok(Value { text, is_pattern })
}

impl Template {
    /// Reads a table with the keys `template`, `const`, `regexp` and `year`.
    pub(super) fn read(header: &Setting) -> Result<Self, Problem> {
        let text = header.text_at("template")?.unwrap_or_default().trim().replace("\r\n", "\n");
        let mut parts = Vec::new();
        for (before, hole) in pieces(&text) {
            if !before.is_empty() {
                parts.push(Part::Text(before.to_owned()));
            }
            let Some(name) = hole else { continue };
            parts.push(match value(header, name, 0)? {
                Value { text, is_pattern: false } => Part::Constant(text),
                Value { text, .. } => {
                    Part::Pattern(GoRegex::parse(&text).map_err(Problem::Invalid)?)
                }
            });
        }
        Ok(Self(parts))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The only header that fits, if it has no pattern.
    pub(super) fn fixed_text(&self) -> Option<String> {
        let texts = self.0.iter().map(|part| match part {
            Part::Text(text) | Part::Constant(text) => Some(text.as_str()),
            Part::Pattern(_) => None,
        });
        texts.collect()
    }

    /// A pattern takes everything up to the end of its first match.
    pub(super) fn compare(&self, text: &str) -> Result<(), Mismatch<'_>> {
        let mut offset = 0;
        for part in &self.0 {
            let rest = &text[offset..];
            offset += match part {
                Part::Text(own) | Part::Constant(own) if rest.starts_with(own.as_str()) => {
                    own.len()
                }
                Part::Constant(own) => return Err(Mismatch { offset, expected: own }),
                Part::Text(own) => {
                    let same = own.chars().zip(rest.chars()).take_while(|(a, b)| a == b);
                    let length: usize = same.map(|(it, _)| it.len_utf8()).sum();
                    let expected =
                        own[length..].trim_start_matches('\n').lines().next().unwrap_or_default();
                    return Err(Mismatch { offset: offset + length, expected });
                }
                Part::Pattern(pattern) => {
                    let found = pattern.matches(rest).next();
                    found.ok_or(Mismatch { offset, expected: pattern.as_str() })?.end
                }
            };
        }
        if offset == text.len() { Ok(()) } else { Err(Mismatch { offset, expected: "" }) }
    }
}

impl FlagValue for Template {
    fn parse(text: &str) -> Result<Self, String> {
        let json = Setting::from_json(text).ok().filter(Setting::is_table);
        let plain = || Setting::of_table([("template".to_owned(), Setting::of_text(text))]);
        Self::read(&json.unwrap_or_else(plain)).map_err(|problem| problem.to_string())
    }
}
