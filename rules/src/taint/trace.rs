//! What reaches the sinks of a declaration, and the summary of that for its callers.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use gosift_engine::prelude::*;
use gosift_passes::ssa::{Function, Op, Timing, Value};
use serde::{Deserialize, Serialize};

use super::calls::{function_of, may_use, mentioned};
use super::facts::{COARSE, Context, is_followed};
use super::graph::{Graph, Origin, Part, Step};
use super::held::{Change, Held, Taint};
use super::label::{Input, Label};
use super::memory;
use super::name::Name;
use super::routes::{Goal, Routes};
use super::steps::Stepper;

/// A flow from an origin to a call in the same declaration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Hop {
    pub(super) taint: Taint,
    pub(super) label: Label,
    pub(super) goal: Goal,
    /// The index of the call's node.
    pub(super) call: usize,
    pub(super) next: Next,
}

/// Where a call takes a value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Next {
    /// The full name of a sink.
    Sink(String),
    /// An input of a function that leads on to a sink.
    Callee(Name, Input),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Trace(pub(super) Arc<[Hop]>);

/// The inputs of a function that lead to a sink.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Exposure(Arc<[(Input, Label)]>);

pub(super) fn derive<'a>(
    pass: &mut Pass<'a>,
    context: Context<'_>,
    object: Object<'a>,
) -> Option<Trace> {
    let root = object.declaration()?.node();
    let (mentioned, is_sink) = (mentioned(root), |it| !context.model.sinks(it).is_empty());
    let leads_to_sink = |it| is_sink(it) || exposure(pass, context, it).is_some();
    if !may_use(pass, context.facts, root, &mentioned, leads_to_sink) {
        return None;
    }
    let functions = memory::functions(pass, root);
    let stepper = Stepper::new(pass, context, &functions);
    let mut graph = Graph::new(&stepper);
    let questions = ask(&mut graph, &stepper, &functions);
    let (solution, mut hops) = (graph.solve(), Vec::new());
    for (position, (call, next, answer)) in questions.into_iter().enumerate() {
        hops.extend(solution[answer].iter().map(|(taint, &label)| Hop {
            taint: taint.clone(),
            label,
            goal: Goal::Call(position),
            call,
            next: next.clone(),
        }));
    }
    (!hops.is_empty()).then(|| Trace(hops.into()))
}

pub(super) fn derive_routes<'a>(
    pass: &mut Pass<'a>,
    context: Context<'_>,
    object: Object<'a>,
) -> Option<Routes> {
    let functions = memory::functions(pass, object.declaration()?.node());
    let stepper = Stepper::new(pass, context, &functions).marking_places();
    let mut graph = Graph::new(&stepper);
    ask(&mut graph, &stepper, &functions);
    Some(graph.routes())
}

/// Asks about each value that a call takes towards a sink, and returns the index of the call's
/// node, where the value goes, and the question.
fn ask<'f, 'a>(
    graph: &mut Graph<'_, 'f, 'a>,
    stepper: &Stepper<'_, 'f, 'a>,
    functions: &'f [Rc<Function<'a>>],
) -> Vec<(usize, Next, usize)> {
    let mut questions = Vec::new();
    let values = functions.iter().flat_map(|function| function.values());
    for call in values.filter(|value| matches!(value.op(), Op::Call { .. })) {
        for (next, steps) in
            into_callees(stepper, call).into_iter().chain(into_callbacks(stepper, call))
        {
            let question = graph.ask(Goal::Call(questions.len()), steps);
            questions.push((call.node().index(), next, question));
        }
    }
    questions
}

type Ways<'f, 'a> = Vec<(Next, Vec<Step<'f, 'a>>)>;

fn into_callees<'f, 'a>(stepper: &Stepper<'_, 'f, 'a>, call: Value<'f, 'a>) -> Ways<'f, 'a> {
    let mut ways = Vec::new();
    let is_coarse = *stepper.pass.flag(&COARSE);
    let is_now = matches!(call.op(), Op::Call { timing: Timing::Now, .. });
    for target in stepper.targets(call) {
        let function = target.function;
        let roles = stepper.context.model.roles(function);
        let guessed = roles.filter(|_| is_coarse).into_iter().flat_map(|it| &it.guessed_sinks);
        for (inputs, label) in stepper.context.model.sinks(function).iter().chain(guessed) {
            let label = label.and(Label::seen_if(is_now && call.callee() == Some(function)));
            let step =
                |at: usize| Step::From(target.inputs[at], Part::Whole, label).changing(Change::MIX);
            let steps = target.select(inputs).into_iter().map(step).collect();
            ways.push((Next::Sink(function.full_name()), steps));
        }
        let Some(Exposure(exposed)) = exposure(stepper.pass, stepper.context, function) else {
            continue;
        };
        // A sanitizer may do as it likes with the value that it is to clean.
        let limit = stepper.nearness(&target).and(stepper.context.model.kept_by(function));
        for &(input, label) in exposed.iter() {
            let Some((value, part)) = target.given(input) else { continue };
            let whole = (is_coarse && part != Part::Whole).then_some(Part::Whole);
            let steps = whole.into_iter().chain([part]).map(|it| {
                Step::From(value, it, label.and(limit))
                    .changing(input.change(value.ty(), Held::THROUGHOUT))
            });
            ways.push((Next::Callee(Name::of(function), input), steps.collect()));
        }
    }
    ways
}

/// The ways into the declared functions that a call is given to call back.
fn into_callbacks<'f, 'a>(stepper: &Stepper<'_, 'f, 'a>, call: Value<'f, 'a>) -> Ways<'f, 'a> {
    let mut ways = Vec::new();
    for given in memory::inputs(call).into_iter().filter(|it| it.ty().as_signature().is_some()) {
        for (function, bound) in stepper.memory.held_by(given).into_iter().filter_map(function_of) {
            let Some(Exposure(exposed)) = exposure(stepper.pass, stepper.context, function) else {
                continue;
            };
            let is_own = function.package() == Some(stepper.pass.package());
            for &(input, label) in exposed.iter() {
                let (part, label) =
                    (Part::read_by_callee(input), label.and(Label::seen_if(is_own)));
                let steps = match bound {
                    Some(receiver) if input.index == 0 => {
                        vec![
                            Step::From(receiver, part, Label::UNSEEN)
                                .changing(input.change(receiver.ty(), Held::THROUGHOUT)),
                        ]
                    }
                    _ => {
                        let argument = input.index - usize::from(bound.is_some());
                        stepper.passed_by(call, |it| it == given, argument, part)
                    }
                };
                let steps = steps.into_iter().map(|step| step.limited(label)).collect();
                ways.push((Next::Callee(Name::of(function), input), steps));
            }
        }
    }
    ways
}

fn exposure(pass: &Pass<'_>, context: Context<'_>, callee: Object<'_>) -> Option<Exposure> {
    let has_inputs = || {
        callee.receiver().is_some() || callee.signature().is_some_and(|it| it.params().len() > 0)
    };
    (callee.is_function() && is_followed(pass, callee) && has_inputs())
        .then(|| (context.facts.exposure)(pass, callee))?
}

pub(super) fn derive_exposure<'a>(
    pass: &mut Pass<'a>,
    context: Context<'_>,
    function: Object<'a>,
) -> Option<Exposure> {
    let mut inputs = BTreeMap::<Input, Label>::new();
    for hop in (context.facts.trace)(pass, function)?.0.iter() {
        if let Origin::Input(input) = hop.taint.origin {
            inputs.entry(input).or_default().add(hop.label);
        }
    }
    (!inputs.is_empty()).then(|| Exposure(inputs.into_iter().collect()))
}
