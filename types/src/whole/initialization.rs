//! Initialization cycles.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{cycle_error, shortest_cycle};
use crate::db::{Db, PackageId, PackageInput};
use crate::decl::{DeclId, DeclKind, file_decls, resolved};
use crate::error::{ErrorCode, TypeError};
use crate::unit::check_summary;

/// Each cycle, with the variable that it is reported at.
pub(super) fn cycles(db: &dyn Db, package: PackageId) -> &[(DeclId, TypeError)] {
    initialization_cycles(db, package.input(db.store()))
}

/// Re-runs when a declaration is added, or one that an initializer reaches mentions others.
#[salsa::tracked]
fn initialization_cycles(db: &dyn Db, package: PackageInput) -> Vec<(DeclId, TypeError)> {
    let mut variables = Vec::new();
    for &file in package.files(db) {
        variables.extend(
            file_decls(db, file)
                .decls
                .iter()
                .filter(|decl| decl.data(db.store()).kind == DeclKind::Var),
        );
    }
    let mut graph = Graph { db, edges: FxHashMap::default() };
    let components = graph.components(&variables);
    let mut reported = FxHashSet::default();
    let mut errors = Vec::new();
    for variable in variables {
        let component = components[&variable];
        let within = |decl| {
            graph.edges[&decl]
                .iter()
                .copied()
                .filter(|next| components[next] == component)
                .collect()
        };
        if !reported.contains(&component)
            && let Some(cycle) = shortest_cycle(variable, within)
        {
            reported.insert(component);
            // A cycle that leaves even the types undefined has been reported by its declarations.
            if !cycle.iter().any(|&decl| resolved(db, decl).cyclic) {
                errors.push((
                    variable,
                    cycle_error(
                        db,
                        ErrorCode::InitializationCycle,
                        "initialization cycle",
                        "refers to",
                        &cycle,
                    ),
                ));
            }
        }
    }
    errors
}

struct Graph<'db> {
    db: &'db dyn Db,
    edges: FxHashMap<DeclId, Vec<DeclId>>,
}

impl Graph<'_> {
    fn references(&self, decl: DeclId) -> Vec<DeclId> {
        let summary = check_summary(self.db, decl.unit(self.db));
        let index = summary
            .other_names
            .iter()
            .position(|&other| other == decl)
            .map_or(0, |at| at as u32 + 1);
        summary
            .references
            .iter()
            .filter(|(from, _)| from.is_none_or(|from| from == index))
            .map(|(_, to)| *to)
            .collect()
    }

    /// Numbers the strongly connected components that `roots` reach, by Tarjan's algorithm.
    fn components(&mut self, roots: &[DeclId]) -> FxHashMap<DeclId, usize> {
        let mut components = FxHashMap::default();
        // Visited declarations that are in no component yet, and their places on that stack.
        let (mut open, mut places) = (Vec::new(), FxHashMap::default());
        // A declaration, how many of its edges have been followed, and the lowest place reached.
        let mut path: Vec<(DeclId, usize, usize)> = Vec::new();
        let mut roots = roots.iter().copied();
        loop {
            let next = match path.last_mut() {
                None => match roots.next() {
                    Some(root) => Some(root),
                    None => return components,
                },
                Some((decl, followed, _)) => {
                    self.edges[decl].get(std::mem::replace(followed, *followed + 1)).copied()
                }
            };
            let reached = match next {
                Some(next) if components.contains_key(&next) => continue,
                Some(next) if let Some(&place) = places.get(&next) => place,
                Some(next) => {
                    self.edges.insert(next, self.references(next));
                    places.insert(next, open.len());
                    path.push((next, 0, open.len()));
                    open.push(next);
                    continue;
                }
                None => {
                    let Some((decl, _, lowest)) = path.pop() else { continue };
                    if lowest == places[&decl] {
                        let number = components.len();
                        components.extend(open.drain(lowest..).map(|member| (member, number)));
                        continue;
                    }
                    lowest
                }
            };
            if let Some((.., lowest)) = path.last_mut() {
                *lowest = reached.min(*lowest);
            }
        }
    }
}
