//! The packages that the patterns name. Every pattern must name at least one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;
use rayon::prelude::*;

use super::crawl::{Crawl, Node};
use super::file_system::absolute;
use super::modules::workspace::{MainModule, Workspace};
use super::pattern::{Glob, is_folder_pattern, is_hidden, split_at_wildcard};
use super::resolve::{Failure, Location, Mode, Resolver, Scope, Tree};
use super::source::folder::{Detail, FolderReader};
use super::{LoadError, Origin, import_path};

/// The import path of the package that files named as patterns make up.
pub(super) const NAMED_FILES: &str = "command-line-arguments";

pub(super) struct RootFinder<'a, 'r> {
    pub(super) resolver: &'a mut Resolver<'r>,
    pub(super) reader: &'a FolderReader<'a>,
    pub(super) workspace: &'a Workspace,
    pub(super) dir: &'a Path,
    pub(super) detail: Detail,
    /// Parts of a wildcard's range that could not be searched.
    pub(super) failures: Vec<Failure>,
    /// If other targets may build what this one does not, such patterns go here and are no error.
    pub(super) unbuilt: Option<&'a Mutex<Vec<String>>>,
}

/// The packages of one pattern, or why it names none.
type Matches = Result<Vec<Location>, String>;

impl RootFinder<'_, '_> {
    pub(super) fn packages(&mut self, patterns: &[String]) -> Result<Vec<Node>, LoadError> {
        let mut roots = BTreeMap::<String, Node>::new();
        for pattern in patterns {
            let fail = |message| LoadError::pattern(pattern, message);
            let earlier_failures = self.failures.len();
            let mut fresh = BTreeMap::new();
            let mut is_matched = false;
            for location in self.expand(pattern).map_err(fail)? {
                let known = roots.get(&location.path).map(|node| &node.location);
                match known.or(fresh.get(&location.path)) {
                    Some(Location { path, dir, .. }) if *dir != location.dir => {
                        self.failures.push(Failure::ambiguous(path, dir, &location.dir));
                    }
                    Some(_) => is_matched |= known.is_some(),
                    None => drop(fresh.insert(location.path.clone(), location)),
                }
            }
            let has_candidates = !fresh.is_empty();
            let (reader, detail) = (self.reader, self.detail);
            let read = |(_, location): (String, Location)| {
                Node::new(reader.read(&location, detail), location, true)
            };
            for node in fresh.into_par_iter().map(read).collect::<Vec<_>>() {
                // What `cmd` vendors are libraries; a program among them is there by accident.
                let is_stray = pattern == "cmd"
                    && node.folder.name == "main"
                    && node.location.path.starts_with("cmd/vendor/");
                if (node.folder.is_package || !node.folder.problems.is_empty()) && !is_stray {
                    is_matched = true;
                    roots.insert(node.location.path.clone(), node);
                }
            }
            if !is_matched
                && has_candidates
                && self.failures.len() == earlier_failures
                && let Some(unbuilt) = self.unbuilt
            {
                unbuilt.lock().push(pattern.clone());
            } else if !is_matched {
                return Err(fail(match self.failures.get(earlier_failures) {
                    Some(failure) => failure.problem.message().to_owned(),
                    None if has_candidates => self.reader.why_empty(),
                    None => "matches no packages; check the pattern and the folder".to_owned(),
                }));
            }
        }
        Ok(roots.into_values().collect())
    }

    /// The package that consists of `files`, which lie in `dir`.
    pub(super) fn named_files(&mut self, dir: &Path, files: &[PathBuf]) -> Node {
        let home = self.resolver.locate(dir).and_then(Result::ok).unwrap_or_else(|| {
            let module = self.enclosing_main(dir).map(|main| main.module.clone());
            Location { path: String::new(), dir: dir.to_owned(), origin: Origin::Local, module }
        });
        let location = Location { path: NAMED_FILES.to_owned(), ..home };
        Node::new(self.reader.read_named(dir, files, self.detail), location, true)
    }

    fn expand(&mut self, pattern: &str) -> Matches {
        if let Mode::Listed(listed) = &self.resolver.mode {
            let patterns = spelled_for_go(self.workspace, self.dir, pattern);
            let paths = patterns.iter().flat_map(|pattern| listed.matches(pattern)).cloned();
            return self.import_paths(paths.collect());
        }
        let pattern = if cfg!(windows) { pattern.replace('\\', "/") } else { pattern.to_owned() };
        let standard = self.resolver.standard.clone();
        match (pattern.as_str(), split_at_wildcard(&pattern)) {
            ("std", _) => Ok(self.search(&[Tree::plain("", standard)], Glob::Standard)),
            ("cmd", _) => {
                Ok(self.search(&[Tree::plain("cmd", standard.join("cmd"))], Glob::Everything))
            }
            ("work", _) => Ok(self.work()),
            ("tool", _) => self.tools(),
            ("all", _) => self.all(),
            (_, Some((base, glob))) if is_folder_pattern(&pattern) => self.folders(base, glob),
            (_, None) if is_folder_pattern(&pattern) => self.folder(&pattern),
            (_, Some(_)) => Ok(self.import_wildcard(Glob::Pattern(&pattern))),
            (_, None) => self.import_paths(vec![pattern.trim_end_matches('/').to_owned()]),
        }
    }

    fn import_paths(&mut self, paths: Vec<String>) -> Matches {
        let requests: Vec<_> = paths.into_iter().map(|path| (Scope::Global, path.into())).collect();
        let found = self.resolver.resolve_all(&requests).into_iter();
        found.map(|result| result.map_err(|failure| failure.problem.message().to_owned())).collect()
    }

    fn work(&mut self) -> Vec<Location> {
        let trees: Vec<_> = self.workspace.mains.iter().map(tree_of).collect();
        self.search(&trees, Glob::Pattern("..."))
    }

    fn tools(&mut self) -> Matches {
        let tools = self.workspace.mains.iter().flat_map(|main| &main.file.manifest.tools);
        self.import_paths(tools.cloned().collect())
    }

    /// The main modules' packages and tools, and all that they and their tests import.
    fn all(&mut self) -> Matches {
        if matches!(self.resolver.mode, Mode::Gopath(_)) {
            return Ok(self.import_wildcard(Glob::Everything));
        }
        // Until Go 1.16 the tests of dependencies counted too.
        let is_old = |main: &MainModule| main.file.manifest.minor() < 16;
        let follows_all_tests =
            self.workspace.work.is_none() && self.workspace.mains.iter().any(is_old);
        let mut locations = self.work();
        locations.extend(self.tools()?);
        loop {
            let reader = self.reader;
            let read = |location: Location| {
                let is_main = location.module.as_ref().is_some_and(|module| module.is_main());
                let with_tests = is_main || follows_all_tests;
                let detail = if with_tests { Detail::RootWithTests } else { Detail::Root };
                Node::new(reader.read(&location, detail), location, true)
            };
            let seeds = locations.into_par_iter().map(read).collect();
            let nodes = Crawl::run(self.resolver, reader, seeds).nodes;
            let is_closed = nodes.iter().all(|node| node.is_root);
            locations = nodes.into_iter().map(|node| node.location).collect();
            if is_closed || !follows_all_tests {
                return Ok(locations);
            }
        }
    }

    fn import_wildcard(&mut self, glob: Glob<'_>) -> Vec<Location> {
        self.resolver.widen();
        let mut trees = vec![Tree::plain("", self.resolver.standard.clone())];
        trees.extend(self.workspace.mains.iter().map(tree_of));
        if let Mode::Gopath(gopath) = &self.resolver.mode {
            trees.extend(gopath.roots.iter().map(|root| Tree::plain("", root.clone())));
        }
        let modules = self.resolver.modules();
        for tree in
            modules.map(|m| m.dependency_trees(|path| glob.reaches(path))).unwrap_or_default()
        {
            match tree {
                Ok(tree) => trees.push(tree),
                Err(failure) => self.failures.push(failure),
            }
        }
        self.search(&trees, glob)
    }

    /// The packages of `trees` whose import paths match.
    fn search(&mut self, trees: &[Tree], glob: Glob<'_>) -> Vec<Location> {
        let files = self.resolver.files;
        let found = trees.iter().flat_map(|tree| tree.walk(files, &tree.dir, &tree.prefix, glob));
        let mut locations = Vec::new();
        for (path, dir) in found.filter(|(path, _)| !path.is_empty()) {
            match self.locate(&dir) {
                Ok(location) => locations.push(location),
                Err(message) => self.failures.push(Failure::new("missing-package", &path, message)),
            }
        }
        locations.retain(|location| self.is_open_to_wildcards(location));
        locations
    }

    fn is_open_to_wildcards(&self, location: &Location) -> bool {
        match (location.origin, location.path.as_str()) {
            // It only documents the predeclared names, and does not compile.
            (Origin::Toolchain, "builtin") => false,
            (Origin::Toolchain, "runtime/cgo") => self.reader.target.cgo,
            _ => true,
        }
    }

    fn folder(&mut self, pattern: &str) -> Matches {
        let dir = self.existing_folder(pattern)?;
        let listing = self.resolver.files.list(&dir);
        if !listing.has_go_files() && listing.error.is_none() {
            let remedy = "add /... to take the folders below it";
            return Err(format!("{} has no Go files; {remedy}", dir.display()));
        }
        Ok(vec![self.locate(&dir)?])
    }

    fn folders(&mut self, written: &str, glob: &str) -> Matches {
        let base = self.existing_folder(written)?;
        if Path::new(written).file_name().is_some_and(|name| is_hidden(&name.to_string_lossy())) {
            return Err(
                "wildcards skip folders called testdata, .* or _*; name each package".into()
            );
        }
        let files = self.resolver.files;
        let is_module = self.resolver.modules().is_some();
        let mut found = Vec::new();
        let members = covered_modules(self.workspace, &base, glob);
        for main in &members {
            let name = import_path::of_folder(&base, &main.file.dir).unwrap_or_default();
            found.extend(tree_of(main).walk(files, &main.file.dir, &name, Glob::Pattern(glob)));
        }
        if members.is_empty() {
            let plain = || Tree { is_module, ..Tree::plain("", base.clone()) };
            let tree = self.enclosing_main(&base).map_or_else(plain, tree_of);
            found = tree.walk(files, &base, "", Glob::Pattern(glob));
            if found.is_empty() && self.resolver.locate(&base).is_none() {
                return Err(self.why_outside(&base));
            }
        }
        let mut locations: Vec<_> =
            found.iter().map(|(_, dir)| self.locate(dir)).collect::<Result<_, _>>()?;
        locations.retain(|location| self.is_open_to_wildcards(location));
        Ok(locations)
    }

    /// The folder that `written` names, spelled as the workspace spells it if links make that differ.
    fn existing_folder(&self, written: &str) -> Result<PathBuf, String> {
        let dir = absolute(self.dir, written);
        if !self.resolver.files.is_dir(&dir) {
            return Err(format!("there is no folder {}; check the pattern", dir.display()));
        }
        let homes = self.workspace.work.iter().chain(self.workspace.mains.iter().map(|m| &m.file));
        let homes: Vec<_> = homes.map(|file| &file.dir).chain([&self.resolver.standard]).collect();
        if homes.iter().any(|home| dir.starts_with(home)) {
            return Ok(dir);
        }
        let respelled = dir.canonicalize().ok().and_then(|real| {
            let inside = |home: &&PathBuf| {
                Some(absolute(home, real.strip_prefix(home.canonicalize().ok()?).ok()?))
            };
            homes.iter().find_map(inside)
        });
        Ok(respelled.unwrap_or(dir))
    }

    fn locate(&mut self, dir: &Path) -> Result<Location, String> {
        self.resolver.locate(dir).unwrap_or_else(|| Err(self.why_outside(dir)))
    }

    fn enclosing_main(&self, dir: &Path) -> Option<&MainModule> {
        let enclosing = self.workspace.mains.iter().filter(|main| dir.starts_with(&main.file.dir));
        enclosing.max_by_key(|main| main.file.dir.as_os_str().len())
    }

    fn why_outside(&self, dir: &Path) -> String {
        let shown = dir.display();
        let go_mod = self.resolver.files.find_upwards(dir, "go.mod");
        match go_mod.as_deref().and_then(Path::parent).map(Path::display) {
            Some(module) if self.workspace.work.is_some() => {
                format!("go.work does not use the module of {shown}; run `go work use {module}`")
            }
            Some(module) => format!("{shown} is outside the main module; run from {module}"),
            None => format!("there is no go.mod in {shown} or above it; run `go mod init`"),
        }
    }
}

fn tree_of(main: &MainModule) -> Tree {
    Tree::of_module(&main.module.path, main.file.dir.clone(), &main.file.manifest)
}

/// The modules of a `go.work` file that a wildcard in `base` covers as wholes: all of them from the
/// workspace's root, and those below a folder that no module encloses.
fn covered_modules<'a>(workspace: &'a Workspace, base: &Path, glob: &str) -> Vec<&'a MainModule> {
    let Some(work) = &workspace.work else { return Vec::new() };
    let is_root = work.dir == base;
    if (!is_root || workspace.skips_nested_modules)
        && workspace.mains.iter().any(|main| base.starts_with(&main.file.dir))
    {
        return Vec::new();
    }
    let is_covered =
        |main: &&MainModule| main.file.dir.starts_with(base) || (is_root && glob == "...");
    workspace.mains.iter().filter(is_covered).collect()
}

/// The patterns that mean to `go` what `pattern` means to us.
pub(super) fn spelled_for_go(workspace: &Workspace, dir: &Path, pattern: &str) -> Vec<String> {
    let members = match split_at_wildcard(pattern) {
        Some((base, glob @ "...")) if is_folder_pattern(pattern) => {
            covered_modules(workspace, &absolute(dir, base), glob)
        }
        _ => Vec::new(),
    };
    if members.is_empty() {
        return vec![pattern.to_owned()];
    }
    members.iter().map(|main| main.file.dir.join("...").to_string_lossy().into_owned()).collect()
}
