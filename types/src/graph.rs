//! Cycles in directed graphs, found without recursion.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

/// The shortest way from `start` back to it, beginning with `start`.
pub(crate) fn shortest_cycle<T: Copy + Eq + Hash>(
    start: T,
    mut successors: impl FnMut(T) -> Vec<T>,
) -> Option<Vec<T>> {
    let mut came_from = FxHashMap::default();
    let mut pending = VecDeque::from([start]);
    while let Some(current) = pending.pop_front() {
        for next in successors(current) {
            if next == start {
                let mut cycle: Vec<T> =
                    std::iter::successors(Some(current), |step| came_from.get(step).copied())
                        .collect();
                cycle.reverse();
                return Some(cycle);
            }
            came_from.entry(next).or_insert_with(|| {
                pending.push_back(next);
                current
            });
        }
    }
    None
}

/// One cycle for each tangle of cycles that has a root in it, starting at its first root.
pub(crate) fn cycles_through<T: Copy + Eq + Hash>(
    roots: &[T],
    successors: impl FnMut(T) -> Vec<T>,
) -> Vec<Vec<T>> {
    let (components, edges) = components(roots, successors);
    let mut seen = FxHashSet::default();
    let cycle_through = |&root: &T| {
        let within = |node| {
            edges[&node]
                .iter()
                .copied()
                .filter(|next| components[next] == components[&root])
                .collect()
        };
        shortest_cycle(root, within)
    };
    roots.iter().filter(|root| seen.insert(components[root])).filter_map(cycle_through).collect()
}

/// Numbers the strongly connected components that `roots` reach, by Tarjan's algorithm, and
/// returns the edges on the way.
fn components<T: Copy + Eq + Hash>(
    roots: &[T],
    mut successors: impl FnMut(T) -> Vec<T>,
) -> (FxHashMap<T, usize>, FxHashMap<T, Vec<T>>) {
    let mut components = FxHashMap::default();
    let mut edges: FxHashMap<T, Vec<T>> = FxHashMap::default();
    // Visited nodes that are in no component yet, and their places on that stack.
    let (mut open, mut places) = (Vec::new(), FxHashMap::default());
    // A node, how many of its edges have been followed, and the lowest place reached.
    let mut path: Vec<(T, usize, usize)> = Vec::new();
    let mut roots = roots.iter().copied();
    loop {
        let next = match path.last_mut() {
            None => match roots.next() {
                Some(root) => Some(root),
                None => return (components, edges),
            },
            Some((decl, followed, _)) => {
                edges[decl].get(std::mem::replace(followed, *followed + 1)).copied()
            }
        };
        let reached = match next {
            Some(next) if components.contains_key(&next) => continue,
            Some(next) if let Some(&place) = places.get(&next) => place,
            Some(next) => {
                edges.insert(next, successors(next));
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
