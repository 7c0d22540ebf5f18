//! Making [export data](crate::workspace::export_data).

use std::path::Path;

use gosift_types::ObjectKey;
use gosift_types::internal::{self, Cx, Db, Question, export_stubs, import_stubs};

use super::Snapshot;
use crate::analysis::AnyFact;
use crate::analysis::Plan;
use crate::run::Database;
use crate::workspace::Workspace;
use crate::workspace::export_data::{FOLDER, FORMAT, Facts, File, Package, Packages};
use crate::{Cancelled, Pass};

impl Snapshot {
    /// What the importers of a package need in place of its source and that of its dependencies,
    /// for [`Loader::export_data`](crate::load::Loader::export_data): its declarations without bodies, and all their facts. It holds no
    /// position or folder, and suits only this program with the same list of analyzers. Any test
    /// files of the package count as part of it. `None` if the package is not loaded.
    pub fn export_data(&self, package: &str) -> Result<Option<Vec<u8>>, Cancelled> {
        let workspace = &*self.workspace;
        let Some(index) = workspace.with_path(package) else { return Ok(None) };
        let packages = self.on_worker(|db| pack(db, workspace, index))?;
        Ok(postcard::to_extend(&packages, FORMAT.to_vec()).ok())
    }

    /// Whether a file stands for part of some [export data](crate::load::Loader::export_data).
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
                    Question::PackageFact(file.package(store), false, number as u16),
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
                add_fact(&mut package.facts, Question::ObjectFact(key, number as u16), fact);
            }
        }
    }
    packages
}
