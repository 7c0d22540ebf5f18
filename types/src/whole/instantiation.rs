//! Generic code that instantiates itself with ever larger type arguments.
//!
//! Type parameters form a graph, with an edge wherever one is used in the argument for another.
//! A cycle through an edge on which the argument grows would need endlessly many instances.

use crate::db::Db;
use crate::decl::{DeclId, DeclKind, methods};
use crate::error::{ErrorCode, Part, Place, TypeError};
use crate::graph::shortest_cycle;
use crate::ty::{Ty, TyKind};
use crate::unit::{Flow, Summary, check_summary};

pub(super) fn endless(db: &dyn Db, unit: DeclId, summary: &Summary) -> Option<TypeError> {
    let closes_cycle = |flow: &&Flow| {
        let next = |param| if param == flow.from { vec![flow.to] } else { successors(db, param) };
        shortest_cycle(flow.from, next).is_some()
    };
    let flow = summary.flows.iter().filter(|flow| flow.grows).find(closes_cycle)?;
    let TyKind::Param(param) = db.store().types.kind(flow.from) else { return None };
    let (function, name) = (unit.local_name(db.store()), db.store().names.text(param.name));
    let message = format!(
        "instantiation cycle: {function} needs instances of itself with an ever larger {name}"
    );
    let related = vec![(Place::Node(unit, flow.node, Part::Whole), format!("{name} grows here"))];
    Some(TypeError {
        related,
        ..TypeError::new(ErrorCode::InstantiationCycle, Place::Name(unit), message)
    })
}

fn successors(db: &dyn Db, from: Ty) -> Vec<Ty> {
    let TyKind::Param(param) = db.store().types.kind(from) else { return Vec::new() };
    let owner = param.owner.unit;
    let own_methods =
        if owner.data(db.store()).kind == DeclKind::Type { &methods(db, owner)[..] } else { &[] };
    let mut targets = Vec::new();
    for unit in std::iter::once(owner).chain(own_methods.iter().map(|(_, method)| *method)) {
        targets.extend(
            check_summary(db, unit)
                .flows
                .iter()
                .filter(|flow| flow.from == from)
                .map(|flow| flow.to),
        );
    }
    targets
}
