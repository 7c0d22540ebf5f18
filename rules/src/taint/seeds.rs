//! The flows of a package that start at a source and head for a sink.

use std::sync::Arc;

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::facts::{Context, Facts};
use super::graph::Origin;
use super::label::{Input, Label};
use super::outline::shape;
use super::trace::{Hop, Trace};

/// A hop whose origin is tainted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Seed {
    /// The position among the package's declarations.
    pub(super) declaration: usize,
    pub(super) source: String,
    pub(super) hop: Hop,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Seeds {
    /// The names of the rules, in the order of their bits.
    pub(super) rules: Arc<[String]>,
    pub(super) seeds: Arc<[Seed]>,
}

pub(super) fn declarations(package: Package<'_>) -> Vec<Declaration<'_>> {
    package.files().flat_map(File::declarations).collect()
}

/// The trace of a declaration, if a source can be in it.
pub(super) fn trace_from_source(
    pass: &Pass<'_>,
    facts: Facts,
    object: Object<'_>,
) -> Option<Trace> {
    let outline = (facts.outline)(pass, object)?;
    (outline.may_yield || outline.has_source_parameter).then(|| (facts.trace)(pass, object))?
}

pub(super) fn derive<'a>(
    pass: &Pass<'a>,
    Context { model, facts }: Context<'_>,
    package: Package<'a>,
) -> Option<Seeds> {
    let objects = Vec::from_iter(declarations(package).into_iter().map(Declaration::object));
    let outlines = Vec::from_iter(objects.iter().filter_map(|&it| (facts.outline)(pass, it)));
    let called = FxHashSet::from_iter(outlines.iter().flat_map(|outline| outline.callees.iter()));
    let mut seeds = Vec::new();
    for (declaration, function) in objects.into_iter().enumerate() {
        let Some(trace) = trace_from_source(pass, facts, function) else { continue };
        let is_called = called.contains(&function.full_name());
        // gosec takes the calls in the package, with those that might be to this function, for all
        // that there are. It makes an exception for an exported function that is no method.
        let is_entry_for_peer = match function.kind() {
            ObjectKind::Method => !is_called && !called.contains(&function.name().to_owned()),
            _ => {
                function.is_exported()
                    || function.ty().is_none_or(|ty| !called.contains(&shape(ty)))
            }
        };
        for hop in trace.0.iter() {
            let source = match &hop.taint.origin {
                Origin::Source(name) => Some((name.clone(), Label::SEEN)),
                Origin::Callback { source, shape } => {
                    Some((source.clone(), Label::seen_if(!called.contains(shape))))
                }
                Origin::Input(_) if is_called && !function.is_exported() => None,
                Origin::Input(input) => {
                    let source =
                        input_type(function, *input).and_then(|it| model.parameter_source(it));
                    source.map(|(name, label)| (name, label.and(Label::seen_if(is_entry_for_peer))))
                }
            };
            let Some((source, label)) = source else { continue };
            let mut hop = hop.clone();
            hop.label = hop.label.and(label).and(Label::seen_if(function.is_function()));
            if !hop.label.is_empty() {
                seeds.push(Seed { declaration, source, hop });
            }
        }
    }
    Some(Seeds { rules: model.names.clone().into(), seeds: seeds.into() })
}

fn input_type<'a>(function: Object<'a>, input: Input) -> Option<Type<'a>> {
    let parameters = function.signature()?.params().map(|parameter| parameter.ty);
    function.receiver().into_iter().chain(parameters).nth(input.index)
}
