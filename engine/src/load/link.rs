//! Joins the packages into a graph: applies the import rules, cuts cycles and sorts.
//!
//! Every import that is left without a target has a problem, and every cause has only one. Nothing
//! here recurses, so a chain of imports may be of any length.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::crawl::{Crawl, Node};
use super::modules::manifest::language_minor;
use super::resolve::{Failure, Location, Resolver};
use super::roots::NAMED_FILES;
use super::source::folder::{FolderReader, ImportSite, PACKAGE, TESTS};
use super::{Import, Origin, Package, PackageIndex, Problem, import_path};

/// One import: indexes of a node, of its group of files and of the group's imports.
#[derive(Clone, Copy)]
struct Edge {
    node: usize,
    group: usize,
    import: usize,
}

struct Linker<'a> {
    nodes: &'a [Node],
    /// Parallel to the nodes' imports.
    targets: Vec<[Vec<Option<usize>>; 3]>,
    /// For each node, what [`import_path::internal_parent`] says of it.
    internal: Vec<Option<(&'a str, usize)>>,
    /// For each node, whether its path leads through a `vendor` folder.
    is_vendored: Vec<bool>,
    problems: Vec<Problem>,
    reported: FxHashSet<(&'static str, String)>,
    /// For each node, whether its module has been checked against the main modules' requirements.
    is_module_checked: Vec<bool>,
}

/// `failures` are reported unless an import, which has a better position, has the same cause.
pub(super) fn link(
    crawl: Crawl,
    resolver: &Resolver<'_>,
    reader: &FolderReader<'_>,
    failures: Vec<Failure>,
) -> (Vec<Package>, Vec<Problem>) {
    let Crawl { nodes, answers } = crawl;
    let targets = nodes.iter().map(|node| node.answers.each_ref().map(|a| vec![None; a.len()]));
    let mut linker = Linker {
        nodes: &nodes,
        targets: targets.collect(),
        internal: nodes
            .iter()
            .map(|node| import_path::internal_parent(&node.location.path))
            .collect(),
        is_vendored: nodes.iter().map(|node| node.location.path.contains("vendor/")).collect(),
        problems: nodes.iter().flat_map(|node| node.folder.problems.clone()).collect(),
        reported: FxHashSet::default(),
        is_module_checked: vec![false; nodes.len()],
    };
    for (node, importer) in nodes.iter().enumerate() {
        for (group, asked) in importer.answers.iter().enumerate() {
            for (import, &answer) in asked.iter().enumerate() {
                let edge = Edge { node, group, import };
                match &answers[answer] {
                    Ok(target) => linker.connect(edge, *target, resolver, reader),
                    Err(failure) => linker.report(Some(edge), failure.clone()),
                }
            }
        }
    }
    let used = nodes.iter().filter_map(|node| node.location.module.as_deref());
    let of_modules = resolver.modules().map(|modules| modules.failures(used)).unwrap_or_default();
    for failure in failures.into_iter().chain(of_modules) {
        linker.report(None, failure);
    }
    let positions = linker.sort();
    linker.cut_test_cycles(&positions);

    let Linker { targets, mut problems, .. } = linker;
    let place = |p: &Problem| (p.file().map(ToOwned::to_owned), p.range().map(|range| range.start));
    problems.sort_by_cached_key(place);
    let mut packages: Vec<_> = (nodes.into_iter().zip(targets).zip(&positions))
        .filter_map(|((node, targets), &at)| Some((at?, package(node, targets, &positions))))
        .collect();
    packages.sort_by_cached_key(|(at, _)| *at);
    (packages.into_iter().map(|(_, package)| package).collect(), problems)
}

impl Linker<'_> {
    fn report(&mut self, edge: Option<Edge>, Failure { problem, subject }: Failure) {
        if self.reported.insert((problem.code(), subject)) {
            match edge.filter(|_| problem.file().is_none()) {
                Some(edge) => self.report_at(edge, problem),
                None => self.problems.push(problem),
            }
        }
    }

    fn report_at(&mut self, edge: Edge, problem: Problem) {
        let group = &self.nodes[edge.node].folder.groups[edge.group];
        let site = &group.imports[edge.import];
        self.problems.push(problem.at(&group.files[site.file].path, site.range.clone()));
    }

    fn connect(
        &mut self,
        edge: Edge,
        to: usize,
        resolver: &Resolver<'_>,
        reader: &FolderReader<'_>,
    ) {
        let (importer, target) = (&self.nodes[edge.node], &self.nodes[to]);
        let path = &target.location.path;
        let is_own = || importer.location.dir == target.location.dir;
        if target.folder.groups[PACKAGE].files.is_empty() && edge.node != to {
            // A file that could not be used has been reported, and is the cause.
            if target.folder.is_package || target.folder.problems.is_empty() {
                let message = format!("cannot import {path}: {}", reader.why_empty());
                self.report(Some(edge), Failure::new("no-go-files", path, message));
            }
            return;
        }
        self.targets[edge.node][edge.group][edge.import] = Some(to);

        // Who may import what is for the build system to say.
        if reader.described.is_some() {
            return;
        }
        let written = &importer.folder.groups[edge.group].imports[edge.import].path;
        if target.folder.name == "main" && !is_own() {
            let message = format!(
                "{path} is a program and cannot be imported; move the shared code to another package"
            );
            self.report_at(edge, Problem::new("import-of-program", message));
        } else if let Some(owner) = self.internal[to]
            .and_then(|home| internal_owner(&importer.location, &target.location, home))
        {
            let message = format!("{path} is internal to {owner}; use a package that is public");
            self.report_at(edge, Problem::new("internal-import", message));
        } else if self.is_vendored[to]
            && let Some(short) = after_vendor(written)
        {
            let message =
                format!("a vendored package is imported by its own path; write {short:?}");
            self.report_at(edge, Problem::new("invalid-import", message));
        }
        if importer.location.module.as_ref().is_some_and(|module| module.is_main())
            && !self.is_module_checked[to]
        {
            self.is_module_checked[to] = true;
            if let (Some(modules), Some(module)) = (resolver.modules(), &target.location.module)
                && let Some(failure) = modules.objection(module)
            {
                self.report(Some(edge), failure);
            }
        }
    }

    /// Each node's position in an order with dependencies first; `None` for a folder that turned out
    /// to hold no package. Cuts each import that leads back to a package being visited.
    fn sort(&mut self) -> Vec<Option<usize>> {
        let nodes = self.nodes;
        let is_kept = |&at: &usize| nodes[at].is_root || nodes[at].folder.is_package;
        let mut starts: Vec<_> = (0..nodes.len()).filter(is_kept).collect();
        starts.sort_by_key(|&at| &nodes[at].location.path);
        let mut positions = vec![None; nodes.len()];
        let mut depths = vec![None; nodes.len()];
        let mut placed = 0;
        for start in starts {
            let mut stack = Vec::new();
            if positions[start].is_none() {
                depths[start] = Some(0);
                stack.push(Edge { node: start, group: PACKAGE, import: 0 });
            }
            while let Some(top) = stack.last_mut() {
                let edge = *top;
                top.import += 1;
                match self.targets[edge.node][PACKAGE].get(edge.import).copied() {
                    None => {
                        positions[edge.node] = Some(placed);
                        placed += 1;
                        stack.pop();
                    }
                    Some(Some(next)) if positions[next].is_none() => match depths[next] {
                        Some(depth) => {
                            self.cut(edge, stack[depth..].iter().map(|e| e.node).collect())
                        }
                        None => {
                            depths[next] = Some(stack.len());
                            stack.push(Edge { node: next, group: PACKAGE, import: 0 });
                        }
                    },
                    Some(_) => {}
                }
            }
        }
        positions
    }

    /// A test file in the package is compiled with it, so it must not import what imports it.
    fn cut_test_cycles(&mut self, positions: &[Option<usize>]) {
        for node in 0..self.nodes.len() {
            for import in 0..self.targets[node][TESTS].len() {
                let first = self.targets[node][TESTS][import];
                if let Some(chain) = first.and_then(|first| self.chain(first, node, positions)) {
                    self.cut(Edge { node, group: TESTS, import }, chain);
                }
            }
        }
    }

    /// A shortest chain of imports, both ends included.
    fn chain(&self, from: usize, to: usize, positions: &[Option<usize>]) -> Option<Vec<usize>> {
        // Imports lead to lower positions, so nothing below `to` can reach it.
        if positions[from] < positions[to] {
            return None;
        }
        let mut importers = FxHashMap::from_iter([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            if node == to {
                let mut chain: Vec<_> =
                    std::iter::successors(Some(to), |at| importers[at]).collect();
                chain.reverse();
                return Some(chain);
            }
            for &next in self.targets[node][PACKAGE].iter().flatten() {
                if positions[next] >= positions[to] && !importers.contains_key(&next) {
                    importers.insert(next, Some(node));
                    queue.push_back(next);
                }
            }
        }
        None
    }

    /// `chain` leads from the edge's target back to its importer.
    fn cut(&mut self, edge: Edge, chain: Vec<usize>) {
        self.targets[edge.node][edge.group][edge.import] = None;
        let path = |&node: &usize| self.nodes[node].location.path.as_str();
        let cycle = [edge.node].iter().chain(&chain).map(path).collect::<Vec<_>>().join(" -> ");
        let message = if edge.group == TESTS {
            let name = &self.nodes[edge.node].folder.name;
            format!("import cycle in a test: {cycle}; move the test to package {name}_test")
        } else {
            format!("import cycle: {cycle}; move what they share to a package of its own")
        };
        self.report_at(edge, Problem::new("import-cycle", message));
    }
}

/// Who alone may import `target`, if `importer` is not among them.
fn internal_owner(
    importer: &Location,
    target: &Location,
    (parent, depth): (&str, usize),
) -> Option<String> {
    let is_allowed = match (target.origin, &target.module) {
        // A FIPS snapshot is part of the toolchain, but lies in the module cache.
        (Origin::Toolchain, _) if importer.origin == Origin::Toolchain => {
            import_path::below(&importer.path, parent).is_some()
                || is_below(importer, target, depth)
        }
        (_, Some(_)) if importer.path != NAMED_FILES => {
            import_path::below(&importer.path, parent).is_some()
        }
        _ => is_below(importer, target, depth),
    };
    (!is_allowed)
        .then(|| if parent.is_empty() { "the standard library" } else { parent }.to_owned())
}

/// Whether the importer's folder is inside the one `depth` levels above the target's.
fn is_below(importer: &Location, target: &Location, depth: usize) -> bool {
    target.dir.ancestors().nth(depth).is_some_and(|parent| importer.dir.starts_with(parent))
}

fn after_vendor(path: &str) -> Option<&str> {
    path.rsplit_once("/vendor/").map(|(_, rest)| rest).or_else(|| path.strip_prefix("vendor/"))
}

fn package(node: Node, targets: [Vec<Option<usize>>; 3], positions: &[Option<usize>]) -> Package {
    let Location { path, dir, origin, module } = node.location;
    let imports = std::array::from_fn(|group| {
        let edges = node.folder.groups[group].imports.iter().zip(&targets[group]);
        let import = |(site, target): (&ImportSite, &Option<usize>)| Import {
            path: Arc::clone(&site.path),
            target: target.and_then(|node| positions[node]).map(PackageIndex),
        };
        edges.map(import).collect()
    });
    Package {
        path,
        dir,
        is_root: node.is_root,
        origin,
        language_version: module.as_ref().map(|module| language_minor(module.go_version())),
        module,
        folder: node.folder,
        imports,
        is_reused: node.is_reused,
    }
}
