//! `// want` comments, and matching them with what a run gave.

use std::path::{Path, PathBuf};

use gosift_syntax::internal::unquote_string;
use gosift_syntax::{TokenKind, tokens};
use regex::Regex;

use crate::Finding;

/// A finding, or a fact about `object`.
pub(super) struct Observation {
    pub(super) file: PathBuf,
    pub(super) line: u32,
    pub(super) object: Option<String>,
    pub(super) text: String,
}

impl Observation {
    pub(super) fn of_finding(finding: &Finding) -> Self {
        Self {
            file: finding.range.file.clone(),
            line: finding.range.start.line,
            object: None,
            text: finding.message.clone(),
        }
    }
}

struct Expectation {
    file: PathBuf,
    line: u32,
    object: Option<String>,
    pattern: Regex,
}

#[derive(Default)]
pub(super) struct Expectations(Vec<Expectation>);

const MARKER: &str = "// want ";

impl Expectations {
    /// Goes by lines rather than tokens, so that assembly and broken Go can have expectations too.
    pub(super) fn read(&mut self, file: &Path, text: &[u8], mismatches: &mut Vec<String>) {
        for (line, content) in (1..).zip(String::from_utf8_lossy(text).lines()) {
            let Some((_, list)) = content.split_once(MARKER) else { continue };
            let (line, list) = skip_lines(line, list).unwrap_or((line, list));
            match parse(list) {
                Ok(wanted) => self.0.extend(wanted.into_iter().map(|(object, pattern)| {
                    Expectation { file: file.to_owned(), line, object, pattern }
                })),
                Err(why) => mismatches
                    .push(format!("{}:{line}: malformed want comment: {why}", file.display())),
            }
        }
    }

    pub(super) fn compare(self, observations: Vec<Observation>, mismatches: &mut Vec<String>) {
        let what = |object: &Option<String>| {
            object.as_ref().map_or("finding".to_owned(), |name| format!("fact about {name}"))
        };
        let mut takers = vec![None; self.0.len()];
        for (index, seen) in observations.iter().enumerate() {
            if !self.assign(index, &observations, &mut takers, &mut Vec::new()) {
                mismatches.push(format!(
                    "{}:{}: unexpected {}: {}",
                    seen.file.display(),
                    seen.line,
                    what(&seen.object),
                    seen.text
                ));
            }
        }
        for (wanted, _) in self.0.iter().zip(takers).filter(|(_, taker)| taker.is_none()) {
            mismatches.push(format!(
                "{}:{}: no {} matches `{}`",
                wanted.file.display(),
                wanted.line,
                what(&wanted.object),
                wanted.pattern
            ));
        }
    }

    /// Finds an expectation for an observation, if need be by moving others of its line on to
    /// further patterns that they fit. `takers` has the observation that each expectation went to.
    fn assign(
        &self,
        index: usize,
        observations: &[Observation],
        takers: &mut [Option<usize>],
        tried: &mut Vec<usize>,
    ) -> bool {
        let seen = &observations[index];
        for (candidate, wanted) in self.0.iter().enumerate() {
            if (wanted.line, &wanted.file, &wanted.object) != (seen.line, &seen.file, &seen.object)
                || tried.contains(&candidate)
                || !wanted.pattern.is_match(&seen.text)
            {
                continue;
            }
            tried.push(candidate);
            if takers[candidate].is_none_or(|other| self.assign(other, observations, takers, tried))
            {
                takers[candidate] = Some(index);
                return true;
            }
        }
        false
    }
}

/// Applies a leading `+N`.
fn skip_lines(line: u32, list: &str) -> Option<(u32, &str)> {
    let (count, rest) = list.strip_prefix('+')?.split_once(' ')?;
    Some((line.checked_add(count.parse().ok()?)?, rest))
}

fn parse(list: &str) -> Result<Vec<(Option<String>, Regex)>, String> {
    let (mut wanted, mut object) = (Vec::new(), None);
    for token in tokens(list.as_bytes()) {
        let text = &list[token.span().range()];
        match token.kind() {
            TokenKind::Whitespace | TokenKind::Colon | TokenKind::Comment => {}
            TokenKind::Ident | TokenKind::Package if object.is_none() => {
                object = Some(text.to_owned())
            }
            TokenKind::String => {
                let pattern = unquote_string(text.as_bytes())
                    .ok_or_else(|| format!("bad escape in {text}"))?;
                wanted.push((
                    object.take(),
                    Regex::new(&String::from_utf8_lossy(&pattern))
                        .map_err(|error| error.to_string())?,
                ));
            }
            _ => return Err(format!("expected a quoted pattern, found {text}")),
        }
    }
    if wanted.is_empty() || object.is_some() {
        Err("a pattern is missing".to_owned())
    } else {
        Ok(wanted)
    }
}
