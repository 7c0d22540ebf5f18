//! Conditions: Go expressions about the holes of a match and the place where it stands.
//!
//! `compile` turns one into a [`Condition`], and `evaluate` decides it. A condition may bind more
//! holes, so it backtracks together with the pattern.

mod compile;
mod evaluate;
mod names;
mod predicates;
mod prefilter;
mod types;
mod value;

use gosift_engine::prelude::*;
use regex::Regex;

use crate::pattern::Code;
use crate::scope::Slot;
pub(crate) use names::Name;
use predicates::{NodeTest, ObjectTest, TypeTest};
pub(crate) use prefilter::Candidate;
use types::TypePattern;
pub(crate) use value::Value;

pub(crate) enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// It binds nothing, so a second way to satisfy it is not worth finding.
    Once(Box<Condition>),
    /// With the hole standing for each element of its list in turn.
    ForAll(Slot, Box<Condition>),
    ForAny(Slot, Box<Condition>),
    Compare(Value, TokenKind, Value),
    Regexp(Value, Regex),
    /// Of every node in the hole.
    Test(Slot, NodeTest),
    /// Of the place where the match starts.
    Place(NodeTest),
    HasComments(Slot),
    Syntax(Slot, Vec<NodeKind>),
    Object(Slot, Vec<ObjectTest>),
    Refers(Slot, Vec<Name>),
    Calls(Slot, Vec<Name>),
    Same(Slot, Slot),
    /// Within the code of the second hole, or else within the declaration.
    Modified(Slot, Option<Slot>),
    UsedLater(Slot),
    Is(TypePattern, TypePattern),
    Relation(TypePattern, Relation, TypePattern),
    TypeTest(TypePattern, Vec<TypeTest>),
    HasMember(TypePattern, String),
    /// One of the patterns matches at one of these places.
    Found(Region, Vec<Code>),
    Since(u16),
    Imports(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Assignable,
    Convertible,
    Implements,
}

/// Where a pattern inside a condition is looked for.
#[derive(Clone, Copy)]
pub(crate) enum Region {
    At(Slot),
    Within(Slot),
    Parent,
    Ancestors,
    PreviousStatement,
    NextStatement,
    EarlierStatements,
    LaterStatements,
}
