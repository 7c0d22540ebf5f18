//! The text of a finding.

use gosift_engine::prelude::*;

use super::Filler;
use super::render::negation;
use crate::error::{PatternError, Result, line_at};
use crate::pattern::{Binding, Matcher};
use crate::scope::Scope;
use crate::snippet::{Hole, hole_length};

/// Code that is longer is cut short.
const MAX_QUOTED_CHARS: usize = 100;

pub(crate) struct Message {
    /// Each filler, after the plain text in front of it.
    parts: Vec<(String, Filler)>,
    ending: String,
}

impl Message {
    /// A `$` that starts no hole stands for itself.
    pub(crate) fn compile(text: &str, scope: &mut Scope) -> Result<Self> {
        if text.trim().is_empty() {
            return Err(PatternError::new(1, "the text is empty"));
        }
        let (mut parts, mut done) = (Vec::new(), 0);
        for (start, _) in text.match_indices('$') {
            if start < done {
                continue;
            }
            let line = || line_at(text.as_bytes(), start);
            let Some(length) = hole_length(&text[start..]) else {
                if text[start..].starts_with("${") {
                    return Err(PatternError::new(line(), "${ has no closing brace"));
                }
                continue;
            };
            let Some(hole) = Hole::of(&text[start..start + length]) else { continue };
            let filler = Filler::compile(hole, scope).map_err(|error| error.starting_at(line()))?;
            parts.push((text[done..start].to_owned(), filler));
            done = start + length;
        }
        Ok(Self { parts, ending: text[done..].to_owned() })
    }

    pub(crate) fn render(&self, matcher: &Matcher<'_, '_>) -> String {
        let mut message = String::new();
        for (before, filler) in &self.parts {
            let text = match filler {
                Filler::Hole(slot) => matcher.bindings.get(*slot).map(on_one_line),
                Filler::Negation(slot) => {
                    matcher.bindings.node(*slot).map(|it| shortened(&negation(it)))
                }
                Filler::Value(value) => value.evaluate(matcher).map(|datum| datum.to_string()),
            };
            message.extend([before, text.as_deref().unwrap_or("?")]);
        }
        message.push_str(&self.ending);
        Vec::from_iter(message.trim().lines().map(str::trim)).join(" ")
    }
}

/// The code as written if that is short, and otherwise with its bodies or its end left out.
pub(crate) fn on_one_line(code: Binding<'_>) -> String {
    let text = code.text();
    match code {
        Binding::Node(node) if node.kind().is_expr() && text.contains('\n') => {
            shortened(&node.to_string())
        }
        _ => shortened(&text),
    }
}

fn shortened(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let end = line.char_indices().nth(MAX_QUOTED_CHARS).map_or(line.len(), |(end, _)| end);
    if end == text.len() { text.to_owned() } else { format!("{} ...", line[..end].trim_end()) }
}
