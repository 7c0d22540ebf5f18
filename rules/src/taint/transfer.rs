//! The summary of a function for those that use its results.

use std::sync::Arc;

use gosift_engine::prelude::*;
use gosift_passes::ssa::Function;
use serde::{Deserialize, Serialize};

use super::facts::Context;
use super::graph::{Graph, Origin, Part, Step};
use super::held::{Taint, is_wide, layers};
use super::label::Label;
use super::memory;
use super::routes::{Goal, Routes};
use super::steps::Stepper;

/// A place where a function leaves values for its caller. A variable has one result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) enum Slot {
    Result(usize),
    /// The memory that a parameter refers to.
    Parameter(usize),
    /// An argument with which the function calls the function that it has as a parameter.
    Callback {
        parameter: usize,
        argument: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Output {
    slot: Slot,
    /// The flows into the whole, and then those into each field if it has fields.
    parts: Vec<Vec<(Taint, Label)>>,
}

/// What a function's outputs, or a package-level variable's first value, are made of.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Transfer {
    outputs: Arc<[Output]>,
    /// Whether the function has no body to look into.
    pub(super) is_opaque: bool,
}

pub(super) fn derive<'a>(
    pass: &mut Pass<'a>,
    context: Context<'_>,
    object: Object<'a>,
) -> Option<Transfer> {
    let functions = memory::functions(pass, object.declaration()?.node());
    if functions[0].blocks().len() == 0 {
        // A variable without an initializer holds nothing.
        return object.is_function().then(|| Transfer { is_opaque: true, ..Transfer::default() });
    }
    let stepper = Stepper::for_caller(pass, context, &functions);
    let mut graph = Graph::new(&stepper);
    let questions = ask(&mut graph, &stepper, &functions[0], object);
    let solution = graph.solve();
    let outputs = questions.into_iter().map(|(slot, ty, answers)| {
        let is_pointer = matches!(slot, Slot::Result(_)) && ty.pointee().is_some();
        let parts = answers.into_iter().enumerate().map(|(part, answer)| {
            let flows = solution[answer].iter().map(|(taint, label)| {
                // gosec sees a source in a callee only through a field of a returned pointer.
                let seen = match taint.origin {
                    _ if matches!(slot, Slot::Callback { .. }) => label.seen,
                    _ if part > 0 => label.seen & Label::seen_if(is_pointer).seen,
                    Origin::Input(_) => label.seen_in_callee,
                    _ => 0,
                };
                (taint.clone(), Label::new(label.rules, seen))
            });
            Vec::from_iter(flows)
        });
        Output { slot, parts: parts.collect() }
    });
    let outputs =
        Vec::from_iter(outputs.filter(|it| it.parts.iter().any(|flows| !flows.is_empty())));
    (!outputs.is_empty()).then(|| Transfer { outputs: outputs.into(), is_opaque: false })
}

pub(super) fn derive_routes<'a>(
    pass: &mut Pass<'a>,
    context: Context<'_>,
    object: Object<'a>,
) -> Option<Routes> {
    let functions = memory::functions(pass, object.declaration()?.node());
    let stepper = Stepper::for_caller(pass, context, &functions).marking_places();
    let mut graph = Graph::new(&stepper);
    ask(&mut graph, &stepper, &functions[0], object);
    Some(graph.routes())
}

/// Asks about each output, and returns it with its type and the questions about its parts.
fn ask<'f, 'a>(
    graph: &mut Graph<'_, 'f, 'a>,
    stepper: &Stepper<'_, 'f, 'a>,
    own: &'f Function<'a>,
    object: Object<'a>,
) -> Vec<(Slot, Type<'a>, Vec<usize>)> {
    let mut questions = Vec::new();
    let mut ask = |slot, ty, steps: &dyn Fn(Part) -> Vec<Step<'f, 'a>>| {
        let parts = parts(ty).enumerate();
        let answers = parts.map(|(at, part)| graph.ask(Goal::Output(slot, at), steps(part)));
        questions.push((slot, ty, Vec::from_iter(answers)));
    };
    if let Some(variable) = stepper.memory.global(object) {
        ask(Slot::Result(0), variable.ty(), &|part| stepper.written_to(variable, part));
    }
    let signature = object.signature().filter(|_| object.is_function());
    for (position, result) in signature.into_iter().flat_map(|it| it.results()).enumerate() {
        let returned = Vec::from_iter(memory::results(own, position));
        ask(Slot::Result(position), result.ty, &|part| {
            returned.iter().map(|&it| Step::From(it, part, Label::SEEN)).collect()
        });
    }
    for (position, parameter) in memory::parameters(own).enumerate() {
        let arguments = parameter.ty().as_signature().into_iter().flat_map(|it| it.params());
        for (argument, ty) in arguments.map(|it| it.ty).enumerate() {
            let slot = Slot::Callback { parameter: position, argument };
            ask(slot, ty, &|part| stepper.arguments_for(parameter, argument, part));
        }
        if !stepper.memory.writes(parameter).is_empty() {
            let slot = Slot::Parameter(position);
            ask(slot, parameter.ty(), &|part| stepper.written_to(parameter, part));
        }
    }
    questions
}

/// The whole, and each field of the struct that a value is, points to or has as elements.
fn parts(ty: Type<'_>) -> impl Iterator<Item = Part> {
    let count = layers(ty).find_map(Type::as_struct).map_or(0, |it| it.fields().len());
    let fields = 0..if is_wide(ty) { 0 } else { count };
    std::iter::once(Part::Whole).chain(fields.map(Part::Field))
}

impl Transfer {
    /// The position of a part of an output, and the flows into it.
    pub(super) fn flows(&self, slot: Slot, part: Part) -> (usize, &[(Taint, Label)]) {
        let Some(output) = self.outputs.iter().find(|it| it.slot == slot) else { return (0, &[]) };
        let position = part.field().map(|field| field + 1).filter(|&at| at < output.parts.len());
        let position = position.unwrap_or(0);
        (position, &output.parts[position])
    }
}
