//! Export data: all that the importers of a package need, so that they can be analysed without
//! the source of any dependency.
//!
//! `go vet` gives a unit the data of its direct imports only, so the data is deep: it has the
//! package's exports, the declarations of any package that they reach, and the facts about those.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use gosift_types::internal::{self, Cx, Db, Question, export_stubs, import_stubs};
use gosift_types::{Digest, ObjectKey};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::analysis::AnyFact;
use crate::host::Workspace;
use crate::load::{Description, Loader, Module, Origin};
use crate::run::{Database, Plan};
use crate::{Cancelled, HostError, Pass, Snapshot};

const FORMAT: &[u8] = concat!("gosift ", env!("CARGO_PKG_VERSION"), " export data\n").as_bytes();

/// The folder in which the files of imported packages seem to lie.
const FOLDER: &str = "gosift-export-data";

/// By import path. It is ordered throughout, so equal contents are equal bytes.
type Packages = BTreeMap<String, Package>;

/// By their spelled questions, as JSON; or why there is none.
type Facts = BTreeMap<Box<[u8]>, Result<String, String>>;

#[derive(Default, Serialize, Deserialize)]
struct Package {
    name: String,
    /// Its path, version and `go` line.
    module: Option<(String, Option<String>, Option<String>)>,
    is_standard: bool,
    /// What each import path means.
    imports: BTreeMap<String, String>,
    files: BTreeMap<String, File>,
    facts: Facts,
}

#[derive(Default, Serialize, Deserialize)]
struct File {
    language: u16,
    imports: BTreeSet<String>,
    declarations: BTreeSet<String>,
}

/// The facts of the packages that come from export data, by path. None is derived for those.
pub(crate) struct ImportedFacts {
    pub(crate) digest: Digest,
    packages: FxHashMap<String, Facts>,
}

impl Default for ImportedFacts {
    fn default() -> Self {
        Self { digest: Digest::of(&[]), packages: FxHashMap::default() }
    }
}

impl ImportedFacts {
    pub(crate) fn of(&self, package: &str) -> Option<&Facts> {
        self.packages.get(package)
    }
}

pub(crate) struct Imported {
    /// With the imported packages among its described ones.
    pub(crate) loader: Loader,
    pub(crate) facts: ImportedFacts,
}

impl Imported {
    pub(crate) fn unpack(mut loader: Loader) -> Result<Self, HostError> {
        let (mut all, mut facts) = (Packages::new(), ImportedFacts::default());
        for data in std::mem::take(&mut loader.export_data) {
            let contents = data
                .strip_prefix(FORMAT)
                .and_then(|rest| postcard::from_bytes::<Packages>(rest).ok());
            facts.digest =
                Digest::of(&[*facts.digest.as_bytes(), *Digest::of(&data).as_bytes()].concat());
            for (path, package) in contents.ok_or(HostError::ExportData)? {
                all.entry(path).or_default().absorb(package);
            }
        }
        let root = loader.absolute(Path::new("/")).join(FOLDER);
        let mut descriptions = Vec::new();
        for (number, (path, mut package)) in all.into_iter().enumerate() {
            facts.packages.insert(path.clone(), std::mem::take(&mut package.facts));
            let files = package
                .sources()
                .map(|(name, text)| (root.join(number.to_string()).join(name), text));
            let (paths, texts): (Vec<_>, Vec<_>) = files.unzip();
            loader = paths
                .iter()
                .zip(texts)
                .fold(loader, |loader, (path, text)| loader.overlay(path, text.into_bytes()));
            descriptions.push(package.describe(path).files(paths));
        }
        let loader =
            if descriptions.is_empty() { loader } else { loader.also_described(descriptions) };
        Ok(Self { loader, facts })
    }
}

impl Package {
    /// Each import carries the part of a package that it reaches.
    fn absorb(&mut self, other: Self) {
        (self.name, self.module, self.is_standard) = (other.name, other.module, other.is_standard);
        self.imports.extend(other.imports);
        self.facts.extend(other.facts);
        for (name, file) in other.files {
            let own = self.files.entry(name).or_default();
            own.language = file.language;
            own.imports.extend(file.imports);
            own.declarations.extend(file.declarations);
        }
    }

    fn sources(&self) -> impl Iterator<Item = (&str, String)> {
        let name = &self.name;
        let source = move |file: &File| {
            let lines = file.imports.iter().chain(&file.declarations).flat_map(|line| [line, "\n"]);
            format!(
                "//go:build go1.{}\n\npackage {name}\n{}",
                file.language,
                String::from_iter(lines)
            )
        };
        // It keeps the package's imports, whichever of its declarations are reached.
        let imports = self.imports.keys().map(|path| format!("import _ {path:?}\n"));
        let anchor =
            ("gosift imports.go", format!("package {name}\n{}", String::from_iter(imports)));
        self.files.iter().map(move |(name, file)| (&**name, source(file))).chain([anchor])
    }

    fn describe(self, path: String) -> Description {
        let origin = if self.is_standard { Origin::Toolchain } else { Origin::ModuleCache };
        let package = Description::new(path).dependency().origin(origin);
        let package = self
            .imports
            .into_iter()
            .fold(package, |package, (written, path)| package.import(written, path));
        let module = |(path, version, go): (_, Option<_>, Option<_>)| {
            let module = version.into_iter().fold(Module::new(path), Module::with_version);
            go.into_iter().fold(module, Module::with_go_version)
        };
        self.module.map(module).into_iter().fold(package, Description::module)
    }
}

impl Snapshot {
    /// What the importers of a package need in place of its source and that of its dependencies,
    /// for [`Loader::export_data`]: its declarations without bodies, and all their facts. It holds no
    /// position or folder, and suits only this program with the same list of analyzers. Any test
    /// files of the package count as part of it. `None` if the package is not loaded.
    pub fn export_data(&self, package: &str) -> Result<Option<Vec<u8>>, Cancelled> {
        let workspace = &*self.workspace;
        let Some(index) = workspace.with_path(package) else { return Ok(None) };
        let packages = self.on_worker(|db| pack(db, workspace, index))?;
        Ok(postcard::to_extend(&packages, FORMAT.to_vec()).ok())
    }

    /// Whether a file stands for part of some [export data](Loader::export_data).
    pub fn is_export_data(&self, path: impl AsRef<Path>) -> bool {
        let package =
            self.package_path(&path).and_then(|package| self.workspace.imported_facts.of(package));
        package.is_some() && path.as_ref().iter().any(|name| name == FOLDER)
    }
}

fn pack(db: &Database, workspace: &Workspace, start: usize) -> Packages {
    let (store, plan, mut packages) = (db.store(), Plan::of(db), Packages::new());
    let add_fact =
        |facts: &mut Facts, question: Question, fact: Result<Option<AnyFact>, String>| {
            let json = fact.transpose().map(|fact| {
                fact?.to_json().map_err(|error| format!("a fact cannot be serialized: {error}"))
            });
            facts.extend(json.map(|json| (question.spelled(store), json)));
        };
    let mut pending = vec![start];
    while let Some(index) = pending.pop() {
        let entry = &workspace.packages[index];
        if packages.contains_key(&entry.path) {
            continue;
        }
        let imports =
            entry.imports.iter().chain(entry.test_imports.iter().filter(|_| index == start));
        let imports =
            Vec::from_iter(imports.filter_map(|(written, target)| Some((written, (*target)?))));
        pending.extend(imports.iter().map(|(_, target)| target));
        let mut package = Package {
            name: entry.name.clone(),
            module: entry
                .about
                .module
                .clone()
                .map(|module| (module.path, module.version, module.go_version)),
            is_standard: entry.about.is_standard,
            imports: imports
                .iter()
                .map(|(written, at)| (written.to_string(), workspace.packages[*at].path.clone()))
                .collect(),
            ..Package::default()
        };
        if let Some(file) = workspace.file_ids(store, index).next() {
            let cx = Cx::new(db, file);
            let mut pass = Pass::new(db, &cx, plan, file);
            for number in plan.wanted_facts() {
                let fact = pass.run(plan.facts[number].0, |pass| {
                    pass.any_package_fact(number, pass.package())
                });
                add_fact(
                    &mut package.facts,
                    Question::PackageFact(number as u16, file.package(store), false),
                    fact,
                );
            }
        }
        packages.insert(entry.path.clone(), package);
    }
    for stub in export_stubs(db, workspace.package_id(store, start)) {
        let package = packages.entry(stub.file.package(store).path(store).to_owned()).or_default();
        let cx = Cx::new(db, stub.file);
        let mut pass = Pass::new(db, &cx, plan, stub.file);
        let name = stub.file.name(store).to_string_lossy().into_owned();
        let file = package.files.entry(name).or_insert_with(|| File {
            language: pass.file().go_version(),
            imports: import_stubs(db, stub.file).into_iter().collect(),
            ..File::default()
        });
        file.declarations.insert(stub.text);
        for object in stub
            .declared
            .into_iter()
            .flat_map(|decl| internal::with_parts(internal::declared_object(&cx, decl)))
        {
            let Some(key) = ObjectKey::of(object) else { continue };
            for number in plan.wanted_facts() {
                let fact = pass.run(plan.facts[number].0, |pass| pass.object_fact(number, object));
                add_fact(&mut package.facts, Question::ObjectFact(number as u16, key), fact);
            }
        }
    }
    packages
}
