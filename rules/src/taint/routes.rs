//! The places on the way of each flow in one declaration. They are kept apart from the summaries,
//! which would otherwise change with every edit, and are derived only for what is reported.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::held::Taint;
use super::label::Rules;
use super::name::Name;
use super::transfer::Slot;

/// Of a longer way within one function, the first place and the last ones are told.
const MOST_MARKS: usize = 32;

/// Where a flow ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) enum Goal {
    /// An output, and the position of a part of it.
    Output(Slot, usize),
    /// The position of a question about a call.
    Call(usize),
}

/// What happens to a value at a place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Event {
    Enters,
    Stored,
    /// It goes through a function that is not looked into.
    Through(String),
    /// It takes a route of another declaration.
    Inside(Name, Goal, Taint),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Mark {
    /// The index of a node.
    pub(super) node: usize,
    pub(super) event: Event,
    pub(super) previous: Option<usize>,
    pub(super) first: usize,
}

/// The last mark of a route that some flows take.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct End {
    pub(super) goal: Goal,
    pub(super) taint: Taint,
    pub(super) rules: Rules,
    pub(super) mark: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Routes {
    pub(super) marks: Arc<[Mark]>,
    /// Sorted.
    pub(super) ends: Arc<[End]>,
}

impl Routes {
    /// The marks on the way of a taint to a goal, for the flow with this bit.
    pub(super) fn between(&self, taint: &Taint, goal: Goal, bit: Rules) -> Vec<&Mark> {
        let start = self.ends.partition_point(|end| (end.goal, &end.taint) < (goal, taint));
        let ends = self.ends[start..].iter();
        let mut ends = ends.take_while(|end| end.goal == goal && end.taint == *taint);
        let last = ends.find(|end| end.rules & bit != 0).map(|end| &self.marks[end.mark]);
        let way = std::iter::successors(last, |mark| Some(&self.marks[mark.previous?]));
        let mut marks = Vec::from_iter(way.take(MOST_MARKS));
        if let Some(cut) = marks.last().filter(|mark| mark.previous.is_some()) {
            marks.push(&self.marks[cut.first]);
        }
        marks.reverse();
        marks
    }
}
