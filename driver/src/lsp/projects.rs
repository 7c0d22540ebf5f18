//! One host, and the changes that it has yet to take.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_engine::load::{Loader, is_go_file};
use gosift_engine::{Change, Host, HostError, Suite, WatchList};

use super::capabilities::Abilities;
use super::documents::Documents;
use super::publisher::Publisher;
use super::settings::Settings;
use super::shown::{ProjectId, Shown};
use super::threads::spawn;
use super::view::{Coverage, State, View};
use super::wire::Client;
use crate::error::Error;
use crate::output::{Folder, is_in_module};
use crate::program::Program;
use crate::project::{Choices, Project, RETAINED_SOURCE};

/// What all projects share.
pub(super) struct Context<'a> {
    pub(super) program: &'a Program,
    pub(super) suite: Suite,
    pub(super) client: Arc<Client>,
    pub(super) shown: Arc<Shown>,
    pub(super) abilities: Abilities,
    pub(super) settings: Settings,
    pub(super) documents: Documents,
    /// What the user has been told is wrong with the settings or the configuration.
    faults: BTreeSet<String>,
    last_project: ProjectId,
}

pub(super) struct Served {
    pub(super) id: ProjectId,
    pub(super) dir: PathBuf,
    pub(super) host: Host,
    /// It is there for open files, and goes when they are closed.
    pub(super) is_stray: bool,
    coverage: Coverage,
    publisher: Arc<Publisher>,
    /// The configuration, rule and baseline files, with their contents when last read.
    inputs: BTreeMap<PathBuf, Option<Vec<u8>>>,
    /// Those of them whose rules the host has.
    rule_files: Vec<PathBuf>,
    pub(super) watched: WatchList,
    /// The files whose changes the host has yet to take.
    pending: BTreeSet<PathBuf>,
    /// Those that the editor has changed since the last round, in order.
    edited: Vec<PathBuf>,
    /// Those for which the host has the editor's text.
    overlaid: BTreeSet<PathBuf>,
    needs_update: bool,
    /// The host has changed since a round was last started.
    needs_round: bool,
    /// Why the host has refused some of `pending`.
    failure: Option<String>,
    /// The warnings of the last load, which have been logged.
    warnings: Vec<String>,
}

impl<'a> Context<'a> {
    pub(super) fn new(program: &'a Program, suite: Suite) -> Self {
        let client = Arc::<Client>::default();
        Self {
            program,
            suite,
            shown: Arc::new(Shown::new(Arc::clone(&client))),
            client,
            abilities: Abilities::default(),
            settings: Settings::default(),
            documents: Documents::new(),
            faults: BTreeSet::new(),
            last_project: 0,
        }
    }

    /// The settings or the configuration have changed, so a fault in them is news again.
    pub(super) fn forget_faults(&mut self) {
        self.faults.clear();
    }

    pub(super) fn serve_folder(&mut self, dir: &Path) -> Result<Served, Error> {
        self.serve(dir, false, |loader| loader)
    }

    /// As a member of its folder's package, if need be for another target; or else alone.
    pub(super) fn serve_stray(&mut self, file: &Path) -> Result<Served, Error> {
        let dir = file.with_file_name("");
        let has_module = dir.ancestors().any(|dir| dir.join("go.mod").is_file());
        let package = |loader: Loader| match has_module {
            true => loader.patterns(["."]),
            false => loader.patterns(["."]).env("GO111MODULE", "off"),
        };
        let text = self.documents.get(file).map(|open| Arc::clone(&open.text)).unwrap_or_default();
        let mut target = None;
        let served = self.serve(&dir, true, |loader| {
            target = loader.target_for(file, &text);
            package(loader)
        });
        if let Some(served) = served.ok().filter(|served| served.checks(file)) {
            return Ok(served);
        }
        let served =
            target.map(|target| self.serve(&dir, true, |loader| package(loader).targets([target])));
        match served {
            Some(Ok(served)) if served.checks(file) => Ok(served),
            _ => self
                .serve(&dir, true, |loader| loader.patterns([file.to_string_lossy()]).targets([])),
        }
    }

    fn project(&mut self, dir: &Path) -> Result<Project, Error> {
        let (program, suite) = (self.program, &self.suite);
        let project = |choices: &Choices| choices.project(program, suite.clone());
        project(&self.settings.all_choices(dir)).or_else(|_| {
            let check =
                |choices: &Choices| project(choices).map(drop).map_err(|why| why.to_string());
            let (usable, faults) = self.settings.usable_choices(dir, check);
            for fault in faults {
                if self.faults.insert(fault.clone()) {
                    self.client.alert(fault);
                }
            }
            project(&usable)
        })
    }

    fn serve(
        &mut self,
        dir: &Path,
        is_stray: bool,
        select: impl FnOnce(Loader) -> Loader,
    ) -> Result<Served, Error> {
        // They are read before they are used, so that a change in between is not missed.
        let inputs = self.settings.all_choices(dir).inputs(self.program, &Folder::new(Some(dir))?);
        let mut inputs =
            BTreeMap::from_iter(inputs.into_iter().map(|path| (path.clone(), contents(&path))));
        let project = self.project(dir)?;
        for warning in &project.warnings {
            if self.faults.insert(warning.clone()) {
                self.client.log(warning);
            }
        }
        for path in &project.inputs {
            inputs.entry(path.clone()).or_insert_with(|| contents(path));
        }
        let with_env = |loader: Loader, (name, value): (&String, &String)| loader.env(name, value);
        let loader = select(self.settings.env.iter().fold(project.loader.clone(), with_env));
        self.last_project += 1;
        let id = self.last_project;
        let publisher =
            Arc::new(Publisher::new(id, Arc::clone(&self.client), Arc::clone(&self.shown)));
        let host = self.open_host(&project, loader.clone(), Arc::clone(&publisher))?;

        let coverage = self.coverage(&project.folder, is_stray, &loader, &host);
        let mut watched = WatchList::new().files(inputs.keys()).snapshot(&host.snapshot());
        if coverage == Coverage::Project {
            watched = watched.tree(dir);
        }
        let mut served = Served {
            id,
            dir: dir.to_owned(),
            host,
            is_stray,
            coverage,
            publisher,
            inputs,
            rule_files: project.rule_files,
            watched,
            pending: BTreeSet::new(),
            edited: Vec::new(),
            overlaid: BTreeSet::new(),
            needs_update: true,
            needs_round: true,
            failure: None,
            warnings: Vec::new(),
        };
        for path in self.documents.keys() {
            served.note_edit(path);
        }
        served.catch_up(self);
        Ok(served)
    }

    fn open_host(
        &self,
        project: &Project,
        loader: Loader,
        publisher: Arc<Publisher>,
    ) -> Result<Host, HostError> {
        // A file may exist in the editor alone.
        let is_near = |path: &Path| path.starts_with(&project.folder.given) && is_go_file(path);
        let near = self.documents.iter().filter(|(path, _)| is_near(path));
        let near = Vec::from_iter(near.map(|(path, open)| (path, Arc::clone(&open.text))));
        let overlaid = near
            .iter()
            .fold(loader.clone(), |loader, (path, text)| loader.overlay(path, Arc::clone(text)));
        let builder = project.builder(overlaid).retain_source(RETAINED_SOURCE);
        let mut host = builder.on_progress(move |progress| publisher.report(progress)).open()?;
        // The loader's own overlay would outlast the closing of the files.
        if !near.is_empty() {
            host.set_files(near)?;
            host.set_loader(loader)?;
        }
        Ok(host)
    }

    /// An editor that follows a definition into a dependency takes its module for a workspace.
    fn coverage(&self, folder: &Folder, is_stray: bool, loader: &Loader, host: &Host) -> Coverage {
        let is_inside =
            |dir: &Path| dir.canonicalize().is_ok_and(|real| folder.real.starts_with(real));
        let is_downloaded = loader.module_cache().is_some_and(|cache| is_inside(&cache));
        let is_standard = host.snapshot().goroot().is_some_and(|root| is_inside(&root.join("src")));
        match self.settings.covers_workspace() {
            Some(true) if !is_stray => Coverage::Project,
            _ if is_downloaded => Coverage::Nothing,
            None if !is_stray && !is_standard => Coverage::Project,
            _ => Coverage::OpenFiles,
        }
    }
}

fn contents(path: &Path) -> Option<Vec<u8>> {
    // Opening a pipe would block.
    path.is_file().then(|| std::fs::read(path).ok()).flatten()
}

impl Served {
    /// Whether it type-checks the file as part of a selected package.
    pub(super) fn checks(&self, path: &Path) -> bool {
        let snapshot = self.host.snapshot();
        snapshot.is_selected(path) && snapshot.file_role(path).is_some_and(|role| role.is_checked())
    }

    pub(super) fn has(&self, path: &Path) -> bool {
        self.host.snapshot().file_role(path).is_some()
    }

    /// Whether it is a file of the toolchain or the module cache that this one imports.
    pub(super) fn has_as_library(&self, path: &Path) -> bool {
        self.has(path)
            && !self.host.snapshot().local_folders().any(|own| path.parent() == Some(own))
    }

    /// Gives the host the rules of those files among `paths` that have changed. It keeps its types,
    /// and if a file has a mistake, its earlier rules.
    pub(super) fn reload_rules(&mut self, paths: &BTreeSet<PathBuf>, context: &mut Context<'_>) {
        let mut has_changed = false;
        for path in self.rule_files.iter().filter(|&path| paths.contains(path)) {
            let now = contents(path);
            has_changed |= self.inputs.insert(path.clone(), now.clone()) != Some(now);
        }
        // A changed configuration makes a new project anyway.
        if !has_changed || self.is_reconfigured_by(paths) {
            return;
        }
        let mut reload = || {
            let plain = Choices { dir: Some(self.dir.clone()), ..Choices::default() };
            plain.project(context.program, context.suite.clone())?;
            self.host.set_analyzers(context.project(&self.dir)?.suite)?;
            Ok::<_, Error>(())
        };
        if let Err(why) = reload() {
            context.client.alert(format!("{why}; going on with the earlier rules"));
        }
        // Even a failure may have cancelled the round in progress.
        self.publisher.note_change(None, &self.edited);
        self.needs_round = true;
    }

    /// Whether one of these is a configuration or baseline file that is no longer what it was.
    pub(super) fn is_reconfigured_by(&self, paths: &BTreeSet<PathBuf>) -> bool {
        self.inputs.iter().any(|(path, old)| paths.contains(path) && contents(path) != *old)
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Its module is no more, so its last findings are of no use.
    pub(super) fn is_gone(&self) -> bool {
        self.has_failed() && !(self.dir.is_dir() && is_in_module(&self.dir))
    }

    /// The file was opened, edited or closed.
    pub(super) fn note_edit(&mut self, path: &Path) {
        if self.note_change(path) {
            self.edited.push(path.to_owned());
        }
    }

    /// Says whether the change concerns this project.
    pub(super) fn note_change(&mut self, path: &Path) -> bool {
        // The folder of a file that is in the editor alone may not exist.
        let is_new_file = || is_go_file(path) && !self.is_stray && path.starts_with(&self.dir);
        let is_concerned = self.has(path)
            || self.overlaid.contains(path)
            || is_new_file()
            || (self.watched.includes(path) && !self.inputs.contains_key(path));
        if is_concerned {
            self.publisher.note_change(Some(path), &self.edited);
            self.pending.insert(path.to_owned());
            (self.needs_update, self.needs_round) = (true, true);
        }
        is_concerned
    }

    /// Tries again what the host has refused.
    pub(super) fn retry(&mut self) {
        if self.has_failed() {
            self.publisher.note_change(None, &self.edited);
            (self.needs_update, self.needs_round) = (true, true);
        }
    }

    /// Brings the host up to date. What it cannot take stays pending, and holds up nothing else.
    pub(super) fn catch_up(&mut self, context: &Context<'_>) {
        if !std::mem::take(&mut self.needs_update) {
            return;
        }
        let pending = Vec::from_iter(std::mem::take(&mut self.pending));
        let mut failure = None;
        if self.apply(&pending, &context.documents).is_err() {
            let (in_editor, on_disk): (Vec<_>, Vec<_>) = pending.into_iter().partition(|path| {
                context.documents.contains_key(path) || self.overlaid.contains(path)
            });
            for part in in_editor.chunks(1).chain([&*on_disk]) {
                if let Err(error) = self.apply(part, &context.documents) {
                    failure = Some(error.to_string());
                    self.pending.extend(part.iter().cloned());
                }
            }
        }
        // The user hears of each cause once, and not of a go.mod that is being typed.
        if let Some(failure) =
            failure.as_ref().filter(|&failure| self.failure.as_ref() != Some(failure))
        {
            let is_typing = self.edited.iter().any(|path| !is_go_file(path));
            if is_typing { context.client.log(failure) } else { context.client.alert(failure) }
        }
        self.failure = failure;
        let logged =
            std::mem::replace(&mut self.warnings, self.host.snapshot().warnings().to_vec());
        for warning in self.warnings.iter().filter(|it| !logged.contains(it)) {
            context.client.log(warning);
        }
    }

    /// Gives the host these files as they are now, all or none.
    fn apply(&mut self, paths: &[PathBuf], documents: &Documents) -> Result<(), HostError> {
        if paths.is_empty() {
            return Ok(());
        }
        let add = |change: Change, path: &PathBuf| match documents.get(path) {
            Some(document) => change.open_file(path, Arc::clone(&document.text)),
            None if self.overlaid.contains(path) => change.reset_file(path),
            None => change.refresh([path]),
        };
        self.host.apply(paths.iter().fold(Change::new(), add))?;
        self.overlaid.retain(|path| !paths.contains(path));
        self.overlaid.extend(paths.iter().filter(|&path| documents.contains_key(path)).cloned());
        Ok(())
    }

    /// Says whether the list has changed.
    pub(super) fn update_watch_list(&mut self) -> bool {
        let snapshot = self.host.snapshot();
        if self.watched.covers(&snapshot) {
            return false;
        }
        let list = WatchList::new().files(self.inputs.keys()).snapshot(&snapshot);
        self.watched = if self.coverage == Coverage::Project { list.tree(&self.dir) } else { list };
        true
    }

    pub(super) fn state(&self, context: &Context<'_>) -> State {
        State {
            snapshot: self.host.snapshot(),
            documents: context.documents.clone(),
            abilities: context.abilities,
            coverage: self.coverage,
            shows_type_errors: context.settings.shows_type_errors(),
        }
    }

    /// Whether the host has the text that the editor has.
    pub(super) fn is_current(&self, path: &Path, documents: &Documents) -> bool {
        !(self.pending.contains(path) && documents.contains_key(path))
    }

    /// `is_elsewhere` says whether another project speaks for an open file.
    pub(super) fn start_round(
        &mut self,
        context: &Context<'_>,
        is_elsewhere: impl Fn(&Path) -> bool,
    ) {
        if !std::mem::take(&mut self.needs_round) {
            return;
        }
        let state = self.state(context);
        let open = context.documents.keys();
        let foreign =
            open.filter(|path| is_elsewhere(path) || !self.is_current(path, &context.documents));
        let foreign = foreign.cloned().collect();
        for path in std::mem::take(&mut self.edited) {
            self.publisher.make_due(&path);
        }
        let (publisher, client) = (Arc::clone(&self.publisher), Arc::clone(&context.client));
        spawn(
            move || _ = publisher.round(&View::new(state), &foreign),
            move |why| client.alert(why),
        );
    }

    /// The client no longer shows what this project may have said of these files.
    pub(super) fn republish(&mut self, paths: &[PathBuf]) {
        // A round in progress would note what it sends, over what is forgotten here.
        if !paths.is_empty() {
            self.host.cancel();
            self.publisher.forget(paths);
            self.needs_round = true;
        }
    }
}
