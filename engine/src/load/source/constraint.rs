//! Decides build constraints. An expression is evaluated as it is parsed, so there is no tree, and
//! recursion is bounded by [`MAX_NESTING`].

use std::ops::Range;

use super::header::ConstraintLines;
use crate::load::version::number;

const MAX_NESTING: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::load) struct Verdict {
    pub(in crate::load) holds: bool,
    /// The least Go 1.N with which the constraint can hold, whatever the other tags.
    pub(in crate::load) least_minor: Option<u16>,
}

#[derive(Debug)]
pub(in crate::load) struct Malformed {
    pub(in crate::load) message: String,
    pub(in crate::load) range: Range<usize>,
}

/// Says whether a file's constraints hold. A `//go:build` line overrides all `+build` lines.
pub(in crate::load) fn decide(
    lines: &ConstraintLines<'_>,
    has_tag: &dyn Fn(&str) -> bool,
) -> Result<Verdict, Malformed> {
    match lines.go_build.as_slice() {
        [] => {
            let holds = lines.plus_build.iter().all(|line| plus_build_holds(&line.text, has_tag));
            Ok(Verdict { holds, least_minor: None })
        }
        [line] => evaluate(&line.text, has_tag).map_err(|cause| Malformed {
            message: format!("malformed //go:build line: {cause}"),
            range: line.range.clone(),
        }),
        [_, second, ..] => Err(Malformed {
            message: "a file can have only one //go:build line; join them with &&".to_owned(),
            range: second.range.clone(),
        }),
    }
}

pub(in crate::load) fn in_tag(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// Spaces mean "or" and commas "and". A malformed term stands for the tag `ignore`.
fn plus_build_holds(line: &str, has_tag: &dyn Fn(&str) -> bool) -> bool {
    let term_holds = |term: &str| {
        let tag = term.strip_prefix('!').unwrap_or(term);
        if tag.is_empty() || tag.starts_with('!') {
            return has_tag("ignore");
        }
        has_tag(if tag.chars().all(in_tag) { tag } else { "ignore" }) == (tag == term)
    };
    if line.is_empty() {
        return has_tag("ignore");
    }
    line.split_whitespace().any(|option| option.split(',').all(term_holds))
}

pub(in crate::load) fn evaluate(
    expression: &str,
    has_tag: &dyn Fn(&str) -> bool,
) -> Result<Verdict, String> {
    let mut parser = Parser { rest: expression.trim_start(), has_tag };
    let value = parser.alternatives(0)?;
    if !parser.rest.is_empty() {
        return Err(parser.expected("`&&` or `||`"));
    }
    Ok(Verdict { holds: value.holds, least_minor: value.minor_if_true })
}

/// An expression's truth, and the least Go version that each outcome implies.
#[derive(Clone, Copy)]
struct Value {
    holds: bool,
    minor_if_true: Option<u16>,
    minor_if_false: Option<u16>,
}

impl Value {
    fn negated(self) -> Self {
        let (minor_if_true, minor_if_false) = (self.minor_if_false, self.minor_if_true);
        Self { holds: !self.holds, minor_if_true, minor_if_false }
    }

    fn and(self, other: Self) -> Self {
        Self {
            holds: self.holds && other.holds,
            minor_if_true: self.minor_if_true.max(other.minor_if_true),
            minor_if_false: self.minor_if_false.min(other.minor_if_false),
        }
    }

    fn or(self, other: Self) -> Self {
        self.negated().and(other.negated()).negated()
    }
}

struct Parser<'a> {
    rest: &'a str,
    has_tag: &'a dyn Fn(&str) -> bool,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.chars().next() {
            Some(found) => format!("expected {what}, found {found:?}"),
            None => format!("expected {what} at the end"),
        }
    }

    fn alternatives(&mut self, depth: usize) -> Result<Value, String> {
        let mut value = self.conjunction(depth)?;
        while self.eat("||") {
            value = value.or(self.conjunction(depth)?);
        }
        Ok(value)
    }

    fn conjunction(&mut self, depth: usize) -> Result<Value, String> {
        let mut value = self.term(depth)?;
        while self.eat("&&") {
            value = value.and(self.term(depth)?);
        }
        Ok(value)
    }

    fn term(&mut self, depth: usize) -> Result<Value, String> {
        let is_negated = self.eat("!");
        let value = if self.eat("(") { self.group(depth + 1)? } else { self.tag()? };
        Ok(if is_negated { value.negated() } else { value })
    }

    fn group(&mut self, depth: usize) -> Result<Value, String> {
        if depth > MAX_NESTING {
            return Err(format!("parentheses nest deeper than the limit of {MAX_NESTING}"));
        }
        let value = self.alternatives(depth)?;
        if self.eat(")") { Ok(value) } else { Err(self.expected("`)`")) }
    }

    fn tag(&mut self) -> Result<Value, String> {
        let tag = self.rest.split(|c| !in_tag(c)).next().unwrap_or_default();
        if tag.is_empty() {
            return Err(self.expected("a tag"));
        }
        self.eat(tag);
        let minor_if_true = tag.strip_prefix("go1.").and_then(number);
        Ok(Value { holds: (self.has_tag)(tag), minor_if_true, minor_if_false: None })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(expression: &str) -> Result<(bool, Option<u16>), String> {
        let verdict = evaluate(expression, &|tag| tag == "yes" || tag.starts_with("go1."))?;
        Ok((verdict.holds, verdict.least_minor))
    }

    #[test]
    fn and_binds_tighter_than_or() {
        assert_eq!(check("yes || no && no"), Ok((true, None)));
        assert_eq!(check("(yes||no)&&no"), Ok((false, None)));
        assert_eq!(check("! ( no )"), Ok((true, None)));
    }

    #[test]
    fn finds_the_least_version() {
        assert_eq!(check("go1.21 && go1.23"), Ok((true, Some(23))));
        assert_eq!(check("(no && go1.22) || go1.24"), Ok((true, Some(22))));
        assert_eq!(check("go1.22 || no"), Ok((true, None)));
        assert_eq!(check("!go1.22"), Ok((false, None)));
        assert_eq!(check("!(!go1.22 || no)"), Ok((true, Some(22))));
    }

    #[test]
    fn rejects_malformed_expressions() {
        for expression in ["", "a b", "a,b", "!!a", "a &", "(a", "a)", "a ||"] {
            assert!(check(expression).is_err(), "{expression}");
        }
        assert!(check(&"(".repeat(1_000_000)).unwrap_err().contains("limit of 100"));
    }

    #[test]
    fn reads_the_old_syntax() {
        let holds = |line| plus_build_holds(line, &|tag| tag == "yes");
        assert!(holds("no yes,!no"));
        assert!(!holds("yes,no !yes"));
        assert!(!holds("!!yes"));
        assert!(!holds(""));
    }
}
