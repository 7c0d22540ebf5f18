//! The flows within one declaration. Only what the questions lead back to is ever built.

use std::collections::{BTreeMap, VecDeque};

use gosift_engine::prelude::*;
use gosift_passes::ssa::Value;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::facts::COARSE;
use super::held::{Change, Field, Taint};
use super::label::{Input, Label, Rules};
use super::model::Model;
use super::routes::{End, Event, Goal, Mark, Routes};
use super::steps::Stepper;

/// The part of a value that is asked about. A field stands for that of each element too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Whole,
    Field(usize),
    /// A field that a callee reads. gosec looks only at the whole argument there.
    CalleeField(usize),
    /// For a call of a function value, this argument of all the calls of values of its type. With
    /// one vertex for them, the edges are not the product of the calls and the literals.
    Argument(usize),
    /// For the anchor of a literal, one of its results and a field of that, for the same reason.
    Returned(usize, Option<usize>),
}

impl Part {
    pub(super) fn read_by_callee(input: Input) -> Self {
        input.field.map_or(Self::Whole, Self::CalleeField)
    }

    pub(super) fn field(self) -> Option<usize> {
        match self {
            Self::Whole | Self::Argument(_) | Self::Returned(..) => None,
            Self::Field(index) | Self::CalleeField(index) => Some(index),
        }
    }
}

/// Where a flow enters the declaration.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) enum Origin {
    Input(Input),
    /// The name of a source.
    Source(String),
    /// A parameter of a function literal that is a source by its type, and the literal's
    /// [shape](super::outline::shape).
    Callback {
        source: String,
        shape: String,
    },
}

pub(super) type Flows = BTreeMap<Taint, Label>;

/// One step back from a value.
pub(super) enum Step<'f, 'a> {
    From(Value<'f, 'a>, Part, Label),
    Origin(Origin, Node<'a>, Label),
    /// A step that reads or fills fields.
    Changing(Box<Self>, Change),
    /// A step that a path is to show.
    Marked(Box<Self>, Node<'a>, Event),
}

impl Step<'_, '_> {
    pub(super) fn changing(self, change: Change) -> Self {
        Self::Changing(Box::new(self), change)
    }

    /// The same step, after which the value is stored in a field.
    pub(super) fn stored_in(self, field: Option<Field>) -> Self {
        match self {
            _ if field.is_none() => self,
            Self::Changing(step, change) => Self::Changing(step, change.and_store(field)),
            Self::Marked(step, node, event) => {
                Self::Marked(Box::new(step.stored_in(field)), node, event)
            }
            _ => self.changing(Change::NONE.and_store(field)),
        }
    }

    /// The same step, for no more flows than `limit` has.
    pub(super) fn limited(self, limit: Label) -> Self {
        match self {
            Self::From(value, part, label) => Self::From(value, part, label.and(limit)),
            Self::Origin(origin, node, label) => Self::Origin(origin, node, label.and(limit)),
            Self::Changing(step, change) => step.limited(limit).changing(change),
            Self::Marked(step, node, event) => {
                Self::Marked(Box::new(step.limited(limit)), node, event)
            }
        }
    }
}

/// The index of a node, and what happens there.
type Note = (usize, Event);

struct Edge {
    user: usize,
    label: Label,
    change: Change,
    note: Option<Box<Note>>,
}

#[derive(Default)]
struct Vertex {
    flows: Flows,
    users: Vec<Edge>,
    /// Whether the value is a number, a boolean, an error or a context, which hardly carries an attack.
    is_inert: bool,
    is_error: bool,
}

pub(super) struct Graph<'s, 'f, 'a> {
    stepper: &'s Stepper<'s, 'f, 'a>,
    known: FxHashMap<(Value<'f, 'a>, Part), usize>,
    vertices: Vec<Vertex>,
    unexplored: Vec<(usize, Value<'f, 'a>, Part)>,
    entries: Vec<(Taint, Edge)>,
    /// The flows that follow gosec's guesses, which tell no nested fields apart.
    coarse: Rules,
    goals: FxHashMap<usize, Goal>,
}

impl<'s, 'f, 'a> Graph<'s, 'f, 'a> {
    pub(super) fn new(stepper: &'s Stepper<'s, 'f, 'a>) -> Self {
        Self {
            stepper,
            known: FxHashMap::default(),
            vertices: Vec::new(),
            unexplored: Vec::new(),
            entries: Vec::new(),
            coarse: if *stepper.pass.flag(&COARSE) { stepper.context.model.with_peer } else { 0 },
            goals: FxHashMap::default(),
        }
    }

    /// Asks what flows along these steps. The answer has the returned position in the solution.
    pub(super) fn ask(
        &mut self,
        goal: Goal,
        steps: impl IntoIterator<Item = Step<'f, 'a>>,
    ) -> usize {
        let question = self.vertices.len();
        self.vertices.push(Vertex::default());
        self.goals.insert(question, goal);
        steps.into_iter().for_each(|step| self.connect(question, step, Change::NONE, None));
        question
    }

    fn connect(
        &mut self,
        user: usize,
        step: Step<'f, 'a>,
        change: Change,
        note: Option<Box<Note>>,
    ) {
        match step {
            Step::Changing(step, change) => {
                self.connect(
                    user,
                    *step,
                    if self.coarse == 0 { change } else { Change::NONE },
                    note,
                );
            }
            Step::Marked(step, node, event) => {
                self.connect(user, *step, change, Some(Box::new((node.index(), event))));
            }
            Step::Origin(origin, node, label) => {
                let note = note.unwrap_or_else(|| Box::new((node.index(), Event::Enters)));
                self.entries
                    .push((Taint::new(origin), Edge { user, label, change, note: Some(note) }));
            }
            Step::From(value, _, label) if label.is_empty() || value.constant().is_some() => {}
            Step::From(value, part, label) => {
                let from = *self.known.entry((value, part)).or_insert_with(|| {
                    self.unexplored.push((self.vertices.len(), value, part));
                    let is_value = !matches!(part, Part::Argument(_) | Part::Returned(..));
                    let is_inert = is_value && is_inert(value.ty());
                    self.vertices.push(Vertex {
                        is_inert,
                        is_error: is_inert && value.ty().is_error(),
                        ..Vertex::default()
                    });
                    self.vertices.len() - 1
                });
                self.vertices[from].users.push(Edge { user, label, change, note });
            }
        }
    }

    fn propagate(&mut self) {
        let Model { with_peer, through_numbers, .. } = *self.stepper.context.model;
        // The text of an error can be an attack, so there gosec's way is no mere guess.
        let coarse = self.coarse;
        let as_peer = |vertex: &Vertex| if vertex.is_error { with_peer } else { coarse };
        while let Some((vertex, value, part)) = self.unexplored.pop() {
            // Unless a flow can pass the value, the functions that make it need no summaries.
            if !self.vertices[vertex].is_inert
                || (as_peer(&self.vertices[vertex]) | through_numbers) != 0
            {
                for step in self.stepper.steps(value, part) {
                    self.connect(vertex, step, Change::NONE, None);
                }
            }
        }
        let mut pending = Vec::new();
        for (taint, edge) in &self.entries {
            pending.extend(edge.change.apply(taint).map(|taint| (edge.user, taint, edge.label)));
        }
        // A vertex comes back only when a label grows, and labels have a fixed number of bits.
        while let Some((vertex, taint, mut label)) = pending.pop() {
            let as_peer = as_peer(&self.vertices[vertex]);
            let Vertex { flows, users, is_inert, .. } = &mut self.vertices[vertex];
            if *is_inert {
                let kept = ((label.seen | label.seen_in_callee) & as_peer) | through_numbers;
                label = label.and(Label::new(kept, kept));
            }
            if label.is_empty() || !flows.entry(taint.clone()).or_default().add(label) {
                continue;
            }
            for edge in users {
                pending.extend(
                    edge.change.apply(&taint).map(|it| (edge.user, it, label.and(edge.label))),
                );
            }
        }
    }

    pub(super) fn solve(mut self) -> Vec<Flows> {
        self.propagate();
        self.vertices.into_iter().map(|vertex| vertex.flows).collect()
    }

    /// A short route for each flow that reaches a goal.
    pub(super) fn routes(mut self) -> Routes {
        self.propagate();
        let (mut marks, mut ends) = (Vec::<Mark>::new(), Vec::new());
        let mut reached = FxHashMap::<(usize, Taint), Rules>::default();
        // What starts here goes first, since a callee's route may lead back to this function.
        let (direct, indirect): (VecDeque<_>, VecDeque<_>) = (self.entries.iter())
            .map(|(taint, edge)| (taint.clone(), edge, Rules::MAX, None::<usize>))
            .partition(|(_, edge, ..)| matches!(edge.note.as_deref(), Some((_, Event::Enters))));
        for mut pending in [direct, indirect] {
            while let Some((taint, edge, rules, mut last)) = pending.pop_front() {
                let Some(taint) = edge.change.apply(&taint) else { continue };
                let vertex = &self.vertices[edge.user];
                let arriving = vertex.flows.get(&taint).map_or(0, |label| label.rules);
                let known = reached.entry((edge.user, taint.clone())).or_default();
                let rules = rules & edge.label.rules & arriving & !*known;
                if rules == 0 {
                    continue;
                }
                *known |= rules;
                if let Some((node, event)) = edge.note.as_deref().cloned() {
                    let first = last.map_or(marks.len(), |last| marks[last].first);
                    marks.push(Mark { node, event, previous: last, first });
                    last = Some(marks.len() - 1);
                }
                if let (Some(&goal), Some(mark)) = (self.goals.get(&edge.user), last) {
                    ends.push(End { goal, taint: taint.clone(), rules, mark });
                }
                pending.extend(vertex.users.iter().map(|edge| (taint.clone(), edge, rules, last)));
            }
        }
        ends.sort();
        Routes { marks: marks.into(), ends: ends.into() }
    }
}

pub(super) fn is_inert(ty: Type<'_>) -> bool {
    let is_text = |basic: Basic| basic.is_string() || matches!(basic, Basic::Uint8 | Basic::Int32);
    ty.is_error()
        || ty.is_named("context", "Context")
        || ty.as_basic().is_some_and(|basic| !is_text(basic))
}
