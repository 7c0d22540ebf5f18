//! Patterns: Go code with holes, and a condition on what they hold.

mod anchor;
mod binding;
mod matcher;
mod places;
mod shape;

use std::fmt;
use std::sync::Arc;

use gosift_engine::prelude::*;

use crate::condition::{Candidate, Condition};
use crate::error::{PatternError, Result};
use crate::scope::{Holds, Scope, Slot, WHOLE};
use crate::template::{Edits, Template};
pub(crate) use anchor::ALL_KINDS;
use anchor::{Anchor, Trigger};
pub(crate) use binding::{Binding, Bindings, expression_of, is_same_code, may_be_same_code};
pub(crate) use matcher::{Matcher, Next, is_predeclared};
pub(crate) use places::{Located, Places};
pub(crate) use shape::{Code, LiteralValue};

/// A compiled pattern. Clones are cheap.
#[derive(Clone)]
pub struct Pattern(Arc<Compiled>);

struct Compiled {
    text: String,
    code: Code,
    anchor: Anchor,
    places: Places,
    conditions: Vec<Condition>,
    edits: Option<Edits>,
    holes: Vec<(String, Holds)>,
}

/// The parts of a [`Pattern`].
#[derive(Clone, Debug)]
#[must_use]
pub struct PatternBuilder {
    text: String,
    imports: Vec<String>,
    conditions: Vec<String>,
    fix: Option<String>,
}

impl PatternBuilder {
    /// Lets the pattern name a package: `"go.uber.org/zap"`, or with a name, `"crand crypto/rand"`.
    pub fn import(mut self, spec: impl Into<String>) -> Self {
        self.imports.push(spec.into());
        self
    }

    /// Adds a condition that each match must meet, as a rule's `where` does.
    pub fn condition(mut self, condition: impl Into<String>) -> Self {
        self.conditions.push(condition.into());
        self
    }

    /// Sets the code that [`Match::fix`] puts in the place of a match.
    pub fn fix(mut self, template: impl Into<String>) -> Self {
        self.fix = Some(template.into());
        self
    }

    /// Compiles the pattern.
    pub fn build(self) -> Result<Pattern, PatternError> {
        self.build_in(&mut Scope::default())
    }

    pub(crate) fn build_in(self, scope: &mut Scope) -> Result<Pattern> {
        for spec in &self.imports {
            scope.import(spec).map_err(|error| error.in_part("import"))?;
        }
        let code = Code::compile_outermost(&self.text, scope).map_err(|e| e.in_part("pattern"))?;
        let conditions = self.conditions.iter().map(|text| Condition::parse(text, scope));
        let conditions = conditions.collect::<Result<_>>().map_err(|e| e.in_part("condition"))?;
        let template = self.fix.map(|text| Template::compile(&text, scope));
        let template = template.transpose().map_err(|error| error.in_part("fix"))?;
        let edits = template.map(|template| Edits(vec![(WHOLE, template)]));
        Ok(Pattern::assemble(self.text, code, conditions, edits, scope))
    }
}

impl Pattern {
    /// Compiles a pattern that has no condition and no fix.
    pub fn new(text: impl Into<String>) -> Result<Self, PatternError> {
        Self::builder(text).build()
    }

    /// Starts on a pattern with this code.
    pub fn builder(text: impl Into<String>) -> PatternBuilder {
        PatternBuilder { text: text.into(), imports: Vec::new(), conditions: Vec::new(), fix: None }
    }

    pub(crate) fn assemble(
        text: String,
        code: Code,
        conditions: Vec<Condition>,
        edits: Option<Edits>,
        scope: &Scope,
    ) -> Self {
        let (anchor, holes) = (Anchor::of(&code), scope.holes.clone());
        let places = Places::of(&code);
        Self(Arc::new(Compiled { text, code, anchor, places, conditions, edits, holes }))
    }

    /// The match that starts at `node`, if there is one. A search that takes too many steps makes
    /// the analyzer [fail](Pass::fail).
    pub fn match_at<'a>(&self, pass: &Pass<'a>, node: Node<'a>) -> Option<Match<'a>> {
        self.match_exactly_at(pass, node.unparen())
    }

    fn match_exactly_at<'a>(&self, pass: &Pass<'a>, start: Node<'a>) -> Option<Match<'a>> {
        let Compiled { code, places, conditions, .. } = &*self.0;
        let candidate = Candidate { places, start };
        if !conditions.iter().all(|condition| candidate.may_meet(condition)) {
            return None;
        }
        let mut matcher = Matcher::new(pass, start);
        let matched = matcher.outermost(code, &mut |this| this.all(conditions, &mut |_| true));
        matched.then(|| Match { pattern: self.clone(), start, bindings: matcher.bindings })
    }

    /// Makes `analyzer` call `run` with each match. The pattern joins the engine's one walk, and is
    /// tried only where its rarest name or node stands.
    pub fn on_matches(
        &self,
        analyzer: Analyzer,
        run: impl for<'a> Fn(&mut Pass<'a>, &Match<'a>) + Send + Sync + 'static,
    ) -> Analyzer {
        let pattern = self.clone();
        let attempt = for_any_lifetime(move |pass, node| {
            let start = pattern.0.anchor.start(node);
            if let Some(found) = start.and_then(|start| pattern.match_exactly_at(pass, start)) {
                run(pass, &found);
            }
        });
        match &self.0.anchor.trigger {
            Trigger::Identifier(name) => analyzer.on_identifiers(&[name], attempt),
            Trigger::Operator(kind, operator) => analyzer.on_operator(*kind, *operator, attempt),
            Trigger::Kinds(kinds) => analyzer.on_nodes(kinds, attempt),
        }
    }

    pub(crate) fn edits(&self) -> Option<&Edits> {
        self.0.edits.as_ref()
    }

    pub(crate) fn required_words(&self) -> Vec<String> {
        self.0.code.required_words()
    }
}

/// Tells the compiler the signature of a closure that is stored before it is used.
fn for_any_lifetime<F: for<'a> Fn(&mut Pass<'a>, Node<'a>)>(closure: F) -> F {
    closure
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.0.text).finish()
    }
}

/// A place where a [`Pattern`] matches, with what its holes hold. Holes are named without the `$`.
#[derive(Clone)]
pub struct Match<'a> {
    pattern: Pattern,
    pub(crate) start: Node<'a>,
    pub(crate) bindings: Bindings<'a>,
}

impl<'a> Match<'a> {
    /// The matched node, or the first of the matched statements.
    pub fn start(&self) -> Node<'a> {
        self.start
    }

    /// All of the matched code.
    pub fn location(&self) -> Location {
        self.location_of(WHOLE)
    }

    /// That of the whole match, if the hole is an empty list.
    pub(crate) fn location_of(&self, slot: Slot) -> Location {
        let location = |slot| self.bindings.get(slot)?.location();
        location(slot).or_else(|| location(WHOLE)).unwrap_or(self.start.into())
    }

    /// The code in the hole `$name`, without parentheses.
    pub fn node(&self, name: &str) -> Option<Node<'a>> {
        self.bindings.node(self.slot(name)?)
    }

    /// The code in the hole `$*name`.
    pub fn list(&self, name: &str) -> Vec<Node<'a>> {
        self.slot(name).map(|slot| self.bindings.nodes(slot).collect()).unwrap_or_default()
    }

    /// The type of the code in the hole `$name`, or the type that a condition bound to it.
    pub fn ty(&self, name: &str) -> Option<Type<'a>> {
        self.bindings.get(self.slot(name)?)?.ty()
    }

    /// The pattern's [fix](PatternBuilder::fix) for this place. `None` if it has none, or if the
    /// new code would not mean here what it says, as when a name in it is shadowed.
    pub fn fix(&self, pass: &Pass<'a>, title: impl Into<String>) -> Option<Fix> {
        self.pattern.0.edits.as_ref()?.render(&self.matcher(pass), Some(title.into()))
    }

    /// For evaluating more conditions and values.
    pub(crate) fn matcher<'p>(&self, pass: &'p Pass<'a>) -> Matcher<'p, 'a> {
        let mut matcher = Matcher::new(pass, self.start);
        matcher.bindings = self.bindings.clone();
        matcher
    }

    fn slot(&self, name: &str) -> Option<Slot> {
        self.pattern.0.holes.iter().position(|(own, _)| own == name)
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match").field("pattern", &self.pattern).field("start", &self.start).finish()
    }
}
