//! A workspace in a temporary folder, cut off from the Go settings of whoever runs the tests.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use gosift_engine::load::{Import, Loader, Package, PackageGraph, SourceFile};
use tempfile::TempDir;

pub(crate) struct Fixture {
    _folder: TempDir,
    root: PathBuf,
}

impl Fixture {
    /// `text` is a list of files: each is a line `-- path`, then its indented contents.
    pub(crate) fn new(text: &str) -> Self {
        let folder = tempfile::Builder::new().prefix("with space ").tempdir().unwrap();
        let fixture = Self { root: folder.path().canonicalize().unwrap(), _folder: folder };
        let lines: String = text.lines().flat_map(|line| ["\n", line.trim_start()]).collect();
        for file in lines.split("\n-- ").skip(1) {
            let (path, contents) = file.split_once('\n').unwrap_or((file, ""));
            fixture.write(path, format!("{}\n", contents.trim_end()));
        }
        fixture
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    pub(crate) fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    /// Puts `path@version` in the module cache, with one package at its root.
    pub(crate) fn publish(&self, module: &str, rest_of_go_mod: &str) {
        let (path, version) = module.split_once('@').unwrap();
        let go_mod = format!("module {path}\n{rest_of_go_mod}\n");
        self.write(&format!("cache/cache/download/{path}/@v/{version}.mod"), &go_mod);
        self.write(&format!("cache/{module}/go.mod"), &go_mod);
        self.write(&format!("cache/{module}/lib.go"), "package lib\n");
    }

    fn environment(&self) -> Vec<(&'static str, PathBuf)> {
        let unset = ["GOFLAGS", "GOEXPERIMENT", "GOWORK", "GO111MODULE", "GOAMD64", "GOFIPS140"];
        let mut all = unset.map(|name| (name, PathBuf::new())).to_vec();
        all.extend([
            ("GOENV", self.path("goenv")),
            ("GOMODCACHE", self.path("cache")),
            ("GOPATH", self.path("gopath")),
            ("GOTOOLCHAIN", "local".into()),
            ("GOOS", "linux".into()),
            ("GOARCH", "amd64".into()),
            ("CGO_ENABLED", "1".into()),
        ]);
        all
    }

    pub(crate) fn loader(&self, dir: &str) -> Loader {
        let settings = self.environment().into_iter();
        settings.fold(Loader::new(self.path(dir)), |loader, (name, value)| loader.env(name, value))
    }

    /// The output of the real `go`, as the judge of what the loader should say.
    pub(crate) fn go(&self, dir: &str, settings: &[(&str, &str)], arguments: &[&str]) -> String {
        let output = Command::new("go")
            .args(arguments)
            .current_dir(self.path(dir))
            .envs(self.environment())
            .envs([("GOPROXY", "off"), ("GONOPROXY", "none"), ("GOSUMDB", "off")])
            .envs(settings.iter().copied())
            .output()
            .expect("these tests need the `go` command on PATH");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    fn shorten(&self, text: &str) -> String {
        text.replace(self.root.to_str().unwrap(), "$ROOT").replace('\\', "/")
    }

    /// Why the load fails.
    pub(crate) fn error(&self, loader: Loader) -> String {
        self.shorten(&loader.load().expect_err("the load should fail").to_string())
    }

    /// Each problem as `code file `text at fault`: message`.
    pub(crate) fn problems(&self, graph: &PackageGraph) -> String {
        let mut out = String::new();
        for problem in graph.problems() {
            let file = problem.file().unwrap_or(Path::new(""));
            let text = problem.range().map_or(String::new(), |range| {
                format!(" `{}`", String::from_utf8_lossy(&std::fs::read(file).unwrap()[range]))
            });
            let (code, file) = (problem.code(), file.display());
            writeln!(out, "{code} {file}{text}: {}", problem.message()).unwrap();
        }
        self.shorten(&out)
    }

    /// Where a package was found.
    pub(crate) fn dir(&self, graph: &PackageGraph, path: &str) -> String {
        self.shorten(package(graph, path).dir().to_str().unwrap())
    }
}

/// A graph that must have loaded without problems and without the `go` command.
#[track_caller]
pub(crate) fn clean(loader: Loader) -> PackageGraph {
    let graph = loaded(loader);
    assert_eq!(graph.problems(), []);
    assert!(!graph.used_go_command());
    graph
}

#[track_caller]
pub(crate) fn loaded(loader: Loader) -> PackageGraph {
    let graph = match loader.load() {
        Ok(graph) => graph,
        Err(error) => panic!("{error}"),
    };
    for (at, package) in graph.packages().iter().enumerate() {
        let mut targets = package.imports().iter().filter_map(Import::target);
        assert!(targets.all(|target| target.as_usize() < at), "dependencies must come first");
    }
    graph
}

#[track_caller]
pub(crate) fn package<'a>(graph: &'a PackageGraph, path: &str) -> &'a Package {
    let found = graph.packages().iter().find(|package| package.path() == path);
    found.unwrap_or_else(|| panic!("{path} was not loaded"))
}

pub(crate) fn roots(graph: &PackageGraph) -> Vec<&str> {
    let mut paths: Vec<_> =
        graph.packages().iter().filter(|p| p.is_root()).map(Package::path).collect();
    paths.sort_unstable();
    paths
}

pub(crate) fn names(files: &[SourceFile]) -> Vec<&str> {
    files.iter().map(|file| file.path().file_name().unwrap().to_str().unwrap()).collect()
}

pub(crate) fn path_names(paths: &[PathBuf]) -> Vec<&str> {
    paths.iter().map(|path| path.file_name().unwrap().to_str().unwrap()).collect()
}

/// The packages that `imports` lead to, with `?` for none.
pub(crate) fn targets<'a>(graph: &'a PackageGraph, imports: &[Import]) -> Vec<&'a str> {
    imports.iter().map(|i| i.target().map_or("?", |target| graph.package(target).path())).collect()
}
