//! The loader against `go list`.
//!
//! Both answers are reduced to the same [`Facts`] for each package, which must then be equal.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use gosift_engine::load::{Import, Loader, Package, PackageGraph, SourceFile};
use serde::Deserialize;

/// What is known of one package, by aspect. Each list is sorted.
type Facts = BTreeMap<&'static str, Vec<String>>;

pub(crate) fn run(target: &super::Target) -> Result<()> {
    let start = Instant::now();
    let graph = Loader::new(&target.dir).patterns(&target.patterns).load()?;
    let our_time = start.elapsed().as_millis();
    let patterns = patterns_for_go(target)?;
    let start = Instant::now();
    let listed = go_list(&target.dir, &patterns)?;
    let their_time = start.elapsed().as_millis();

    let ours: BTreeMap<_, _> = graph
        .packages()
        .iter()
        .map(|package| (package.path(), our_facts(&graph, package)))
        .collect();
    let theirs = reachable(&listed);
    let mut differences = Vec::new();
    for path in ours.keys().chain(theirs.keys()).collect::<BTreeSet<_>>() {
        match (ours.get(path), theirs.get(path)) {
            (Some(ours), Some(theirs)) => differences.extend(compare(path, ours, &theirs.facts())),
            (Some(_), None) => differences.push(format!("{path}: only gosift loads it")),
            (None, _) => differences.push(format!("{path}: only go list loads it")),
        }
    }
    // The two word and place their errors differently, so only their presence must agree.
    let errors: Vec<_> = listed.values().filter_map(|package| package.error.as_ref()).collect();
    if errors.is_empty() != graph.problems().is_empty() {
        differences.extend(errors.iter().map(|error| format!("only go list says: {}", error.err)));
        let problems = graph.problems().iter();
        differences
            .extend(problems.map(|problem| format!("only gosift says: {}", problem.message())));
    }

    for line in graph.warnings().iter().chain(&differences) {
        println!("{line}");
    }
    let files: usize = (graph.packages().iter())
        .map(|p| p.files().len() + p.test_files().len() + p.external_test_files().len())
        .sum();
    println!(
        "{} {}/{}: {} packages, {} roots, {files} Go files, {} problems, {} differences",
        graph.toolchain_version(),
        graph.goos(),
        graph.goarch(),
        graph.packages().len(),
        graph.packages().iter().filter(|package| package.is_root()).count(),
        graph.problems().len(),
        differences.len(),
    );
    let how = if graph.used_go_command() { "with the go command" } else { "natively" };
    eprintln!("gosift {our_time} ms {how}, go list {their_time} ms");
    ensure!(differences.is_empty(), "the loader and go list differ");
    Ok(())
}

fn compare(path: &str, ours: &Facts, theirs: &Facts) -> Vec<String> {
    let only = |these: &[String], those: &[String]| -> Vec<String> {
        these.iter().filter(|item| !those.contains(item)).cloned().collect()
    };
    let differing = theirs.iter().filter_map(|(aspect, theirs)| {
        let ours = ours.get(aspect).map_or(&[][..], Vec::as_slice);
        (ours != theirs).then(|| {
            let (extra, lacking) = (only(ours, theirs), only(theirs, ours));
            format!("{path}: {aspect}: only gosift {extra:?}, only go list {lacking:?}")
        })
    });
    differing.collect()
}

fn sorted(items: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    let mut items: Vec<String> = items.into_iter().map(Into::into).collect();
    items.sort();
    items
}

fn our_facts(graph: &PackageGraph, package: &Package) -> Facts {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let paths = |paths: &[PathBuf]| sorted(paths.iter().map(|path| name(path)));
    let files = |files: &[SourceFile]| sorted(files.iter().map(|file| name(file.path())));
    let imports = |imports: &[Import]| {
        sorted(imports.iter().map(|i| i.target().map_or(i.path(), |to| graph.package(to).path())))
    };
    let module = package.module().map(|module| describe_module(module.path(), module.version()));
    Facts::from([
        ("name", sorted([package.name()])),
        ("folder", sorted([package.dir().to_string_lossy()])),
        ("root", sorted([package.is_root().to_string()])),
        ("module", sorted(module)),
        ("language", sorted(package.language_version().map(|minor| minor.to_string()))),
        ("has other files", sorted([package.has_non_go_sources().to_string()])),
        ("files", files(package.files())),
        ("test files", files(package.test_files())),
        ("external test files", files(package.external_test_files())),
        ("other files", paths(package.other_files())),
        ("ignored files", paths(package.ignored_files())),
        ("imports", imports(package.imports())),
        ("test imports", imports(package.test_imports())),
        ("external test imports", imports(package.external_test_imports())),
    ])
}

fn describe_module(path: &str, version: Option<&str>) -> String {
    format!("{path}@{}", version.unwrap_or("main"))
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ListedPackage {
    import_path: String,
    for_test: Option<String>,
    #[serde(default)]
    name: String,
    dir: Option<String>,
    module: Option<ListedModule>,
    error: Option<ListedError>,
    /// The many lists of files and imports, and fields of no interest.
    #[serde(flatten)]
    rest: BTreeMap<String, serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ListedModule {
    path: String,
    version: Option<String>,
    go_version: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ListedError {
    err: String,
}

const OTHER_FILES: &[&str] = &[
    "CFiles",
    "CXXFiles",
    "MFiles",
    "HFiles",
    "FFiles",
    "SFiles",
    "SwigFiles",
    "SwigCXXFiles",
    "SysoFiles",
];

impl ListedPackage {
    fn is_root(&self) -> bool {
        self.for_test.is_none() && self.rest.contains_key("Match")
    }

    fn strings<'a>(&'a self, fields: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let lists = fields.iter().filter_map(|field| self.rest.get(*field)?.as_array());
        lists.flatten().filter_map(|item| item.as_str())
    }

    fn imports<'a>(&'a self, fields: &'a [&str]) -> BTreeSet<&'a str> {
        self.strings(fields).map(without_variant).filter(|&path| path != "C").collect()
    }

    fn facts(&self) -> Facts {
        let has_other_files = self.strings(OTHER_FILES).next().is_some();
        let mut facts = Facts::from([
            ("name", sorted([&self.name])),
            ("folder", sorted(&self.dir)),
            ("root", sorted([self.is_root().to_string()])),
            ("has other files", sorted([has_other_files.to_string()])),
            ("files", sorted(self.strings(&["GoFiles", "CgoFiles"]))),
            ("imports", sorted(self.imports(&["Imports"]))),
        ]);
        // `go list` gives named files no module, where gosift applies the enclosing one.
        if self.import_path != "command-line-arguments" {
            let module = self.module.as_ref();
            let name =
                module.map(|module| describe_module(&module.path, module.version.as_deref()));
            let minor = module.and_then(|module| {
                let version = module.go_version.as_deref().unwrap_or("1.16");
                version.split(|c: char| !c.is_ascii_digit()).nth(1)
            });
            facts.extend([("module", sorted(name)), ("language", sorted(minor))]);
        }
        if self.is_root() {
            facts.extend([
                ("test files", sorted(self.strings(&["TestGoFiles"]))),
                ("external test files", sorted(self.strings(&["XTestGoFiles"]))),
                ("other files", sorted(self.strings(OTHER_FILES))),
                ("ignored files", sorted(self.strings(&["IgnoredGoFiles", "IgnoredOtherFiles"]))),
                ("test imports", sorted(self.imports(&["TestImports"]))),
                ("external test imports", sorted(self.imports(&["XTestImports"]))),
            ]);
        }
        facts
    }
}

/// `q [p.test]` is `q` as compiled for the tests of `p`.
fn without_variant(path: &str) -> &str {
    path.split_once(" [").map_or(path, |(path, _)| path)
}

/// The packages that source files import, without those that only the linker or generated code needs.
fn reachable(listed: &BTreeMap<String, ListedPackage>) -> BTreeMap<&str, &ListedPackage> {
    let mut pending: Vec<_> = listed.values().filter(|package| package.is_root()).collect();
    let mut found = BTreeMap::new();
    while let Some(package) = pending.pop() {
        let path = without_variant(&package.import_path);
        if package.dir.is_some() && found.insert(path, package).is_none() {
            let with_tests: &[_] = &["Imports", "TestImports", "XTestImports"];
            let fields = if package.is_root() { with_tests } else { &["Imports"] };
            pending.extend(package.imports(fields).into_iter().filter_map(|path| listed.get(path)));
        }
    }
    found
}

fn go_list(dir: &Path, patterns: &[String]) -> Result<BTreeMap<String, ListedPackage>> {
    let mut arguments = vec!["list", "-e", "-deps", "-test", "-json", "-pgo=off", "--"];
    arguments.extend(patterns.iter().map(String::as_str));
    let mut packages = BTreeMap::new();
    for package in serde_json::Deserializer::from_str(&go(dir, &arguments)?).into_iter() {
        let package: ListedPackage = package.context("reading the output of go list")?;
        let path = without_variant(&package.import_path).to_owned();
        // A package that only tests import may be listed as a variant alone.
        if package.for_test.is_none() || !packages.contains_key(&path) {
            packages.insert(path, package);
        }
    }
    Ok(packages)
}

/// At the root of a workspace, our `./...` covers every module that it uses.
fn patterns_for_go(target: &super::Target) -> Result<Vec<String>> {
    let go_work = go(&target.dir, &["env", "GOWORK"])?;
    let root = Path::new(go_work.trim()).parent().and_then(|root| root.canonicalize().ok());
    let is_root = root == Some(target.dir.canonicalize()?);
    let mut patterns = Vec::new();
    for pattern in &target.patterns {
        if is_root && pattern == "./..." {
            let modules = go(&target.dir, &["list", "-m", "-f", "{{.Dir}}/..."])?;
            patterns.extend(modules.lines().map(str::to_owned));
        } else {
            patterns.push(pattern.clone());
        }
    }
    Ok(patterns)
}

fn go(dir: &Path, arguments: &[&str]) -> Result<String> {
    let output = Command::new("go")
        .args(arguments)
        .current_dir(dir)
        .env("PWD", std::path::absolute(dir)?)
        .envs([("GOPROXY", "off"), ("GONOPROXY", "none")])
        .output()
        .context("starting go")?;
    ensure!(output.status.success(), "go failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}
