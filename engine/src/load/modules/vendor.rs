//! The `vendor` folder and its `modules.txt`, which stands in for the whole module graph.
//!
//! A list that disagrees with `go.mod` is one problem, and is still used.

use std::path::PathBuf;
use std::sync::Arc;

use gosift_syntax::internal::without_bom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::manifest::{self, ModuleVersion, Replacement};
use super::workspace::{Source, Workspace};
use crate::load::file_system::FileSystem;
use crate::load::setup::flags::ModFlag;
use crate::load::{Module, Problem};

#[derive(Debug, Default)]
struct Record {
    path: String,
    version: Option<String>,
    replacement: Option<Replacement>,
    is_explicit: bool,
    go: Option<String>,
    packages: Vec<String>,
}

/// The contents of `modules.txt`. Lines that make no sense are left out, as `go` leaves them out.
#[derive(Debug, Default)]
pub(in crate::load) struct VendorList {
    is_for_workspace: bool,
    records: Vec<Record>,
}

impl VendorList {
    pub(in crate::load) fn parse(bytes: &[u8]) -> Self {
        let mut list = Self::default();
        let mut current: Option<Record> = None;
        for line in String::from_utf8_lossy(without_bom(bytes)).lines() {
            if let Some(notes) = line.strip_prefix("## ") {
                for note in notes.split(';').map(str::trim) {
                    match (&mut current, note.strip_prefix("go ")) {
                        (None, _) => list.is_for_workspace |= note == "workspace",
                        (Some(record), Some(version)) => record.go = Some(version.to_owned()),
                        (Some(record), None) => record.is_explicit |= note == "explicit",
                    }
                }
            } else if let Some(heading) = line.strip_prefix("# ") {
                list.records.extend(std::mem::replace(&mut current, Record::parse(heading)));
            } else if let Some(record) = &mut current {
                record.packages.push(line.trim().to_owned());
            }
        }
        list.records.extend(current);
        list
    }
}

impl Record {
    fn parse(heading: &str) -> Option<Self> {
        // A replacement folder is not quoted, and may have spaces in its name.
        let (module, target) = heading.split_once(" => ").unwrap_or((heading, ""));
        let mut words: Vec<&str> = module.split_whitespace().collect();
        let (path, version) = ((*words.first()?).to_owned(), words.get(1).map(|v| (*v).to_owned()));
        words.push("=>");
        let replacement = [vec![target.trim()], target.split_whitespace().collect()]
            .into_iter()
            .find_map(|target| manifest::replace(&[words.clone(), target].concat()).ok()?)
            .map(|(_, _, with)| with);
        Some(Self { path, version, replacement, ..Self::default() })
    }

    fn module(&self) -> Option<ModuleVersion> {
        Some(ModuleVersion { path: self.path.clone(), version: self.version.clone()? })
    }
}

pub(super) struct Vendor {
    pub(super) dir: PathBuf,
    /// The module of each listed package.
    pub(super) packages: FxHashMap<String, Arc<Module>>,
    /// Since Go 1.23 a package that is not listed cannot be imported.
    pub(super) is_strict: bool,
    /// The command that rewrites the folder.
    pub(super) remedy: &'static str,
    pub(super) problem: Option<Problem>,
}

impl Vendor {
    /// The workspace's vendor folder, if the build uses it.
    pub(super) fn find(
        files: &FileSystem,
        workspace: &Workspace,
        flag: Option<ModFlag>,
    ) -> Option<Self> {
        let top = workspace.top()?;
        let dir = top.dir.join("vendor");
        let minor = top.manifest.go.as_ref().map_or(0, |_| top.manifest.minor());
        let by_default = flag.is_none() && minor >= 14 && files.is_dir(&dir);
        if !by_default && flag != Some(ModFlag::Vendor) {
            return None;
        }
        let path = dir.join("modules.txt");
        // A list that cannot be read is an empty one, which the consistency check then reports.
        let list = VendorList::parse(&files.read(&path).unwrap_or_default());
        if by_default && list.is_for_workspace != workspace.work.is_some() {
            return None;
        }

        let remedy = if workspace.work.is_some() { "go work vendor" } else { "go mod vendor" };
        let faults = disagreements(&list, workspace, minor >= 14);
        let problem = faults.first().map(|first| {
            let more = match faults.len() - 1 {
                0 => String::new(),
                count => format!(" (and {count} more)"),
            };
            let message =
                format!("vendor/modules.txt is out of date: {first}{more}; run `{remedy}`");
            let file = if files.is_file(&path) { &path } else { &top.path };
            Problem::new("inconsistent-vendor", message).in_file(file)
        });
        let mut packages = FxHashMap::default();
        for record in list.records.into_iter().filter(|record| record.version.is_some()) {
            let Record { path, version, go: go_version, .. } = record;
            let local_replacement = match record.replacement.map(|it| Source::new(&top.dir, &it)) {
                Some(Source::Folder(dir)) => Some(manifest::declared_path(
                    &files.read(&dir.join("go.mod")).unwrap_or_default(),
                )),
                _ => None,
            };
            let module = Arc::new(Module { path, version, go_version, local_replacement });
            packages.extend(record.packages.into_iter().map(|package| (package, module.clone())));
        }
        Some(Self { dir, packages, is_strict: minor >= 23, remedy, problem })
    }
}

/// Lists made before Go 1.14 are not `annotated`: they omit unused modules and replacements.
fn disagreements(list: &VendorList, workspace: &Workspace, annotated: bool) -> Vec<String> {
    let Some(top) = workspace.top() else { return Vec::new() };
    let mut faults = Vec::new();
    let recorded: FxHashMap<_, _> =
        list.records.iter().map(|r| ((r.path.as_str(), r.version.as_deref()), r)).collect();
    let required = workspace.mains.iter().flat_map(|main| &main.file.manifest.requires);
    let required: Vec<_> = required.map(|(module, _)| module).collect();
    for module in &required {
        let is_fine = match recorded.get(&(module.path.as_str(), Some(module.version.as_str()))) {
            Some(record) => record.is_explicit || !annotated,
            None => !annotated && list.records.iter().all(|record| record.path != module.path),
        };
        if !is_fine && workspace.main(&module.path).is_none() {
            faults.push(format!("go.mod requires {module}, which it does not record"));
        }
    }

    let required: FxHashSet<_> = required.into_iter().collect();
    for record in &list.records {
        let module = record.module();
        if let Some(module) =
            module.as_ref().filter(|m| record.is_explicit && !required.contains(m))
        {
            faults.push(format!("it records {module}, which go.mod does not require"));
        }
        let wanted = match &module {
            Some(module) => workspace.replacement(module),
            None => workspace.replacements().get(&(record.path.clone(), None)),
        };
        let found = record.replacement.as_ref().map(|with| Source::new(&top.dir, with));
        if wanted != found.as_ref() && workspace.main(&record.path).is_none() {
            faults.push(format!("it disagrees with go.mod on what replaces {}", record.path));
        }
    }

    let mut unrecorded: Vec<_> = (workspace.replacements().keys())
        .filter(|(path, version)| !recorded.contains_key(&(path.as_str(), version.as_deref())))
        .filter(|(path, _)| annotated && workspace.main(path).is_none())
        .map(|(path, _)| format!("go.mod replaces {path}, which it does not record"))
        .collect();
    unrecorded.sort();
    faults.extend(unrecorded);
    faults
}
