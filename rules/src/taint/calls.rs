//! The functions that a call may run.
//!
//! A fact sees only its package and that package's dependencies. So a call through an interface
//! goes to the concrete type where the function shows it, and else to the implementations in the
//! package, its imports and the interface's package, which need not be all that there are.

use std::collections::BTreeMap;
use std::sync::Arc;

use gosift_engine::prelude::*;
use gosift_passes::ssa::{Op, Value};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::facts::{Context, Facts, is_in_reach};
use super::graph::Part;
use super::label::Input;
use super::memory::{self, Memory};
use super::model::Inputs;
use super::name::owner_of;

/// With more implementations than this, most are not the one that is called.
const MOST_IMPLEMENTATIONS: usize = 16;

/// For each name of a method, the types of a package that declare one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Methods(Arc<BTreeMap<String, Vec<String>>>);

pub(super) fn derive_methods<'a>(
    _: &Pass<'a>,
    _: Context<'_>,
    package: Package<'a>,
) -> Option<Methods> {
    // Test files are left out, so that the answer is the same for everyone who asks.
    let is_in_source =
        |it: &Object<'a>| it.declaration().is_some_and(|it| it.file().role() == FileRole::Source);
    let mut owners = BTreeMap::<String, Vec<String>>::new();
    let types = package.members().into_iter().filter(|it| it.kind() == ObjectKind::Type);
    for member in types.filter(is_in_source) {
        let named = member.ty().and_then(Type::as_named).filter(|it| it.object() == Some(member));
        for method in named.into_iter().flat_map(|it| it.methods()).filter(is_in_source) {
            owners.entry(method.name().to_owned()).or_default().push(member.name().to_owned());
        }
    }
    Some(Methods(Arc::new(owners)))
}

/// The known implementations of a method of an interface. Those of the standard library's
/// interfaces, such as `io.Writer`, have too little in common.
fn implementations<'a>(pass: &Pass<'a>, facts: Facts, method: Object<'a>) -> Vec<Object<'a>> {
    let home = method.package().filter(|it| !it.is_standard() || *it == pass.package());
    let (Some(home), Some(interface)) = (home, method.receiver()) else { return Vec::new() };
    let mut packages = pass.package().imports();
    packages.extend([home, pass.package()]);
    packages.retain(|&package| is_in_reach(pass, package));
    packages.sort_by_key(|package| package.path());
    packages.dedup();
    let mut found = Vec::new();
    for package in packages {
        let Some(Methods(owners)) = (facts.methods)(pass, package) else { continue };
        for owner in owners.get(method.name()).into_iter().flatten() {
            let ty = package.lookup(owner).and_then(Object::ty).map(Type::pointer_to);
            let ty = ty.filter(|ty| ty.implements(interface));
            found.extend(ty.and_then(|ty| ty.method_like(method)));
            if found.len() > MOST_IMPLEMENTATIONS {
                return Vec::new();
            }
        }
    }
    found
}

/// The functions, fields and package-level variables that a declaration names, each once.
pub(super) fn mentioned(root: Node<'_>) -> Vec<Object<'_>> {
    let identifiers = root.descendants().filter(|node| node.kind() == NodeKind::Ident);
    let mut known = FxHashSet::default();
    let is_wanted = |object: &Object<'_>| match object.kind() {
        ObjectKind::Func | ObjectKind::Method | ObjectKind::Field => true,
        kind => kind == ObjectKind::Var && object.is_package_level(),
    };
    let objects = identifiers.filter_map(Node::used_object).filter(is_wanted);
    objects.filter(|&object| known.insert(object)).collect()
}

/// Whether `test` holds for anything that a declaration mentions, or may call through an interface.
/// It needs no SSA, and covers all [`targets`].
pub(super) fn may_use<'a>(
    pass: &Pass<'a>,
    facts: Facts,
    root: Node<'a>,
    mentioned: &[Object<'a>],
    test: impl Fn(Object<'a>) -> bool,
) -> bool {
    if mentioned.iter().any(|&object| test(object)) {
        return true;
    }
    let methods = Vec::from_iter(mentioned.iter().copied().filter(|it| it.is_abstract()));
    if methods.is_empty() {
        return false;
    }
    let converted = root.declaration().interface_conversions().map(|conversion| conversion.from);
    let mut known = FxHashSet::default();
    let concrete = Vec::from_iter(converted.filter(|&ty| known.insert(ty)));
    methods.into_iter().any(|method| {
        concrete.iter().filter_map(|ty| ty.method_like(method)).any(&test)
            || implementations(pass, facts, method).into_iter().any(&test)
    })
}

/// A function that a call may run.
pub(super) struct Target<'f, 'a> {
    pub(super) function: Object<'a>,
    /// The receiver, if it has one, and then the arguments.
    pub(super) inputs: Vec<Value<'f, 'a>>,
    /// Whether the call names a method of an interface that this one implements. For that method
    /// itself, whether all its implementations here are known.
    pub(super) is_implementation: bool,
    /// Whether the method's receiver is a field of the value that is given.
    is_promoted: bool,
}

impl<'f, 'a> Target<'f, 'a> {
    pub(super) fn new(function: Object<'a>, inputs: Vec<Value<'f, 'a>>) -> Self {
        Self { function, inputs, is_implementation: false, is_promoted: false }
    }

    /// What the caller gives for an input of the function.
    pub(super) fn given(&self, input: Input) -> Option<(Value<'f, 'a>, Part)> {
        let is_whole = self.is_promoted && input.index == 0;
        let part = if is_whole { Part::Whole } else { Part::read_by_callee(input) };
        Some((*self.inputs.get(input.index)?, part))
    }

    /// The positions of some of the inputs.
    pub(super) fn select(&self, wanted: &Inputs) -> Vec<usize> {
        let first = usize::from(self.function.kind() == ObjectKind::Method);
        let mut arguments = first..self.inputs.len();
        match wanted {
            Inputs::All => arguments.collect(),
            Inputs::Receiver => (0..first).collect(),
            Inputs::Argument(position) => Vec::from_iter(arguments.nth(*position)),
            Inputs::WrittenTo(method) => {
                let writer = arguments.next().map(|at| match self.inputs[at].op() {
                    Op::MakeInterface { value, .. } | Op::Retype { value, .. } => value,
                    _ => self.inputs[at],
                });
                let is_wanted = writer.is_some_and(|writer| writer.ty().method(method).is_some());
                arguments.filter(|_| is_wanted).collect()
            }
        }
    }
}

/// What a call may run. A method of an interface stands for the implementations that are not known.
pub(super) fn targets<'f, 'a>(
    pass: &Pass<'a>,
    facts: Facts,
    memory: &Memory<'f, 'a>,
    call: Value<'f, 'a>,
) -> Vec<Target<'f, 'a>> {
    let Op::Call { callee, .. } = call.op() else { return Vec::new() };
    let mut targets = Vec::new();
    for value in memory.held_by(callee) {
        let mut inputs = memory::inputs(call);
        let Some((function, receiver)) = function_of(value) else { continue };
        inputs.splice(..0, receiver);
        let Some(&receiver) = inputs.first().filter(|_| function.is_abstract()) else {
            targets.push(Target::new(function, inputs));
            continue;
        };
        let concrete = memory.held_by(receiver).into_iter().map(|held| {
            let Op::MakeInterface { value, .. } = held.op() else { return None };
            let method = value.ty().method_like(function).filter(|it| !it.is_abstract())?;
            Some((method, owner_of(value.ty()) != method.receiver().and_then(owner_of)))
        });
        let concrete = concrete.collect::<Option<Vec<_>>>();
        let is_known = concrete.is_some();
        let methods = concrete.unwrap_or_else(|| {
            implementations(pass, facts, function).into_iter().map(|it| (it, false)).collect()
        });
        targets.extend(methods.into_iter().map(|(function, is_promoted)| Target {
            is_implementation: true,
            is_promoted,
            ..Target::new(function, inputs.clone())
        }));
        // The interface's method may be a source, sink or sanitizer in its own right.
        targets.push(Target { is_implementation: is_known, ..Target::new(function, inputs) });
    }
    targets
}

/// The declared function that a value is, and the receiver that is bound to it.
pub(super) fn function_of<'f, 'a>(
    value: Value<'f, 'a>,
) -> Option<(Object<'a>, Option<Value<'f, 'a>>)> {
    match value.op() {
        Op::Function { function, .. } | Op::MethodExpr { method: function, .. } => {
            Some((function, None))
        }
        Op::MethodValue { method, receiver, .. } => Some((method, Some(receiver))),
        _ => None,
    }
}
