//! The calls to and from a function, for an editor's call hierarchy.

use std::collections::BTreeMap;
use std::path::Path;

use gosift_types::{Node, Object};
use serde::{Deserialize, Serialize};

use super::{Search, object_of};
use crate::ast::{Role, TreeNode};
use crate::run::whole_name;
use crate::{Cancelled, Definition, Range, Snapshot};

/// The calls between two functions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CallSites {
    /// The other function, without facts. A caller may be a variable, whose initializer has the calls.
    pub function: Definition,
    /// The callee's name at each call, sorted.
    pub sites: Vec<Range>,
}

/// By the place of the other function, and its name.
#[derive(Default)]
struct Groups(BTreeMap<(Option<Range>, String), CallSites>);

impl Groups {
    fn add(&mut self, search: &mut Search<'_>, other: Object<'_>, name: Node<'_>) {
        let (range, full_name) = (other.location().map(|at| search.range(at)), other.full_name());
        let group = self.0.entry((range.clone(), full_name.clone())).or_insert_with(|| {
            let function =
                Definition { kind: other.kind(), name: full_name, range, facts: Vec::new() };
            CallSites { function, sites: Vec::new() }
        });
        group.sites.push(search.range(name));
    }

    fn finish(mut self) -> Vec<CallSites> {
        self.0.values_mut().for_each(|group| group.sites.sort());
        self.0.into_values().collect()
    }
}

fn is_called(name: Node<'_>) -> bool {
    whole_name(name).role() == Role::Fun
}

impl Snapshot {
    /// The declarations that call the function named at `offset`, directly or through an interface.
    /// The [index](crate::index::Item::callers) also has the calls through function values.
    pub fn incoming_calls(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<CallSites>, Cancelled> {
        self.search_program(path.as_ref(), offset, |search, program, object| {
            let mut groups = Groups::default();
            search.for_each_use(
                program,
                Some(object).filter(|it| it.is_function())?,
                |search, name| {
                    if is_called(name) {
                        groups.add(search, name.declaration().object(), name);
                    }
                },
            );
            Some(groups.finish())
        })
    }

    /// The functions and methods that the function named at `offset` calls by name.
    pub fn outgoing_calls(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<CallSites>, Cancelled> {
        let found = self.search(path.as_ref(), offset, |search, name| {
            let mut groups = Groups::default();
            let caller = object_of(name).filter(|it| it.is_package_level() || !it.is_abstract())?;
            for name in caller.declaration()?.node().descendants() {
                if let Some(callee) =
                    name.used_object().filter(|it| it.is_function() && is_called(name))
                {
                    groups.add(search, callee, name);
                }
            }
            Some(groups.finish())
        });
        Ok(found?.unwrap_or_default())
    }
}
