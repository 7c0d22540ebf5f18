//! What generic code does with its type arguments. Whoever instantiates it takes that over, so the
//! index needs no item for an instance, and none for a dependency.

use std::collections::BTreeSet;
use std::fmt;

use gosift_types::internal::all_interface_conversions;
use gosift_types::{Object, Type};
use serde::{Deserialize, Serialize};

use super::links::Collector;
use crate::{Fact, Pass};

/// It speaks of all the type arguments together.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct ArgumentUses {
    /// It puts a value that is or contains one of theirs into an interface.
    pub(super) converts: bool,
    /// The names of the methods that it calls on them.
    calls: BTreeSet<String>,
}

impl Fact for ArgumentUses {}

impl fmt::Display for ArgumentUses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let calls = self.calls.iter().map(|name| format!("calls {name}"));
        let all = self.converts.then(|| "converts".to_owned()).into_iter().chain(calls);
        f.write_str(&Vec::from_iter(all).join(", "))
    }
}

impl ArgumentUses {
    pub(super) fn add_call(&mut self, method: Object<'_>) {
        self.calls.insert(method.name().to_owned());
    }

    pub(super) fn called_methods_of<'a>(&self, argument: Type<'a>) -> Vec<Object<'a>> {
        let mut methods = if self.calls.is_empty() { Vec::new() } else { argument.method_set() };
        methods.retain(|method| self.calls.contains(method.name()));
        methods
    }
}

pub(super) fn is_generic_function(object: Object<'_>) -> bool {
    let is_generic = || object.signature().is_some_and(|it| it.type_params().len() > 0);
    object.is_function()
        && !object.is_abstract()
        && (is_generic() || object.receiver().is_some_and(Type::mentions_type_params))
}

pub(super) fn derive<'a>(pass: &mut Pass<'a>, function: Object<'a>) -> Option<ArgumentUses> {
    let declaration = function.declaration()?;
    let mut conversions = Vec::from_iter(all_interface_conversions(declaration));
    conversions.sort_by_key(|conversion| conversion.value.index());
    let mut collector = Collector::new(pass);
    collector.visit_all(declaration.node(), &conversions);
    let mut uses = collector.own_uses;
    uses.converts |= declaration.has_errors();
    (uses != ArgumentUses::default()).then_some(uses)
}
