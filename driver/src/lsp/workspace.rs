//! Which projects there are, kept in step with the editor and the disk: one for each workspace
//! folder, and one for each open file that is in none of those.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use gosift_engine::load::is_go_file;
use gosift_engine::{WatchEvent, WatchList, Watcher};
use lsp_types::DiagnosticRefreshRequest;

use super::documents::{Document, TextChange};
use super::projects::{Context, Served};
use super::settings::Settings;
use super::spelling;
use crate::error::Error;

pub(super) struct Workspace<'a> {
    pub(super) context: Context<'a>,
    /// As the client spells them.
    folders: Vec<PathBuf>,
    /// The same, each once.
    roots: Vec<PathBuf>,
    served: Vec<Served>,
    /// The folders and files that get no new project until something changes.
    attempted: BTreeSet<PathBuf>,
    /// Why some of those could not be loaded.
    failures: BTreeMap<PathBuf, String>,
    /// Nothing is loaded before the start or after the end.
    is_running: bool,
    /// Clients miss changes, even those that say that they watch files.
    watcher: Option<Watcher>,
    /// Projects or folders have come or gone since the watcher was last told.
    needs_new_watch_list: bool,
}

impl<'a> Workspace<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        Self {
            context,
            folders: Vec::new(),
            roots: Vec::new(),
            served: Vec::new(),
            attempted: BTreeSet::new(),
            failures: BTreeMap::new(),
            is_running: false,
            watcher: None,
            needs_new_watch_list: true,
        }
    }

    pub(super) fn start(&mut self, watcher: Option<Watcher>) {
        (self.is_running, self.watcher) = (true, watcher);
        self.needs_new_watch_list = true;
    }

    /// Leaves the client's findings as they are.
    pub(super) fn stop(&mut self) {
        (self.is_running, self.watcher) = (false, None);
        for mut served in self.served.drain(..) {
            served.host.cancel();
        }
    }

    pub(super) fn change_folders(&mut self, removed: &[PathBuf], added: Vec<PathBuf>) {
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(added);
        self.roots = spelling::distinct(&self.folders);
        let roots = self.roots.clone();
        self.close_projects(|served| served.is_stray || !roots.contains(&served.dir));
        self.attempted.clear();
        self.failures.clear();
        self.needs_new_watch_list = true;
        self.serve_folders();
        // The open files may have other spellings now.
        for (path, document) in self.context.documents.clone() {
            if self.spell(&document.client_path) != path {
                self.close(&document.client_path);
                self.open(document);
            }
        }
    }

    pub(super) fn configure(&mut self, settings: Settings) {
        if settings != self.context.settings {
            self.context.settings = settings;
            self.context.forget_faults();
            self.attempted.clear();
            self.close_projects(|_| true);
        }
    }

    /// The projects' path for a file that the client calls `client_path`.
    pub(super) fn path_of(&self, client_path: &Path) -> PathBuf {
        self.open_path(client_path).unwrap_or_else(|| self.spell(client_path))
    }

    fn open_path(&self, client_path: &Path) -> Option<PathBuf> {
        let mut documents = self.context.documents.iter();
        documents.find(|(_, open)| open.client_path == client_path).map(|(path, _)| path.clone())
    }

    fn spell(&self, file: &Path) -> PathBuf {
        let projects = || self.served.iter().filter(|one| !one.is_stray);
        let (Some(dir), Some(name)) = (file.parent(), file.file_name()) else {
            return file.to_owned();
        };
        if projects().any(|one| one.has(file)) {
            return file.to_owned();
        }
        let real = spelling::real(dir);
        let loaded = projects().find_map(|one| {
            let snapshot = one.host.snapshot();
            let same = snapshot.local_folders().filter(|own| spelling::real(own) == real);
            same.min_by_key(|&own| own != dir).map(Path::to_owned)
        });
        let dir = loaded.or_else(|| spelling::through(&self.roots, dir));
        dir.map_or_else(|| file.to_owned(), |dir| dir.join(name))
    }

    pub(super) fn open(&mut self, document: Document) {
        self.close(&document.client_path);
        self.serve_folders();
        // If one file is open under two paths, each keeps its own.
        let mut path = self.spell(&document.client_path);
        if self.context.documents.contains_key(&path) {
            path.clone_from(&document.client_path);
        }
        let displaced = self.context.documents.insert(path.clone(), document);
        self.note_edit(&path);
        if let Some(displaced) = displaced {
            self.context.shown.stop_pulling(&path);
            self.open(displaced);
        }
    }

    /// Says whether the file is open.
    pub(super) fn edit(
        &mut self,
        client_path: &Path,
        version: Option<i32>,
        changes: Vec<TextChange>,
    ) -> bool {
        let Some(path) = self.open_path(client_path) else { return false };
        if let Some(document) = self.context.documents.get_mut(&path) {
            for change in changes {
                document.apply(change, self.context.abilities.encoding);
            }
            document.version = version.unwrap_or(document.version);
        }
        self.note_edit(&path);
        true
    }

    pub(super) fn close(&mut self, client_path: &Path) {
        if let Some(path) = self.open_path(client_path) {
            self.context.documents.remove(&path);
            self.context.shown.stop_pulling(&path);
            self.failures.remove(&path);
            self.note_edit(&path);
        }
    }

    fn note_edit(&mut self, path: &Path) {
        self.attempted.remove(path);
        for served in &mut self.served {
            served.note_edit(path);
        }
    }

    pub(super) fn take_watch_event(&mut self, event: WatchEvent) {
        match event {
            WatchEvent::Changed(paths) => self.note_disk_change(&paths),
            WatchEvent::Polling(why) => self.context.client.warn(why),
            _ => {
                self.attempted.retain(|path| !self.failures.contains_key(path));
                self.served.iter_mut().for_each(Served::retry);
            }
        }
    }

    pub(super) fn note_disk_change(&mut self, paths: &BTreeSet<PathBuf>) {
        for served in &mut self.served {
            served.reload_rules(paths, &mut self.context);
        }
        if self.close_projects(|served| served.is_reconfigured_by(paths)) {
            self.context.forget_faults();
            self.attempted.clear();
        }
        if !paths.is_empty() {
            self.attempted.retain(|path| !self.failures.contains_key(path));
            self.served.iter_mut().for_each(Served::retry);
        }
        for path in paths.iter().filter(|&path| !self.context.documents.contains_key(path)) {
            for served in &mut self.served {
                if served.note_change(path) {
                    self.attempted.clear();
                }
            }
        }
    }

    /// Takes back their findings, and says whether there were any such projects.
    fn close_projects(&mut self, mut is_closed: impl FnMut(&Served) -> bool) -> bool {
        let closed = Vec::from_iter(self.served.extract_if(.., |served| is_closed(served)));
        if closed.is_empty() {
            return false;
        }
        let Context { client, shown, documents, abilities, .. } = &self.context;
        let mut cleared = Vec::new();
        for mut served in closed {
            served.host.cancel();
            cleared.extend(shown.take_back(served.id, |path| Some(documents.get(path)?.version)));
        }
        for served in &mut self.served {
            served.republish(&cleared);
        }
        if abilities.pulls {
            client.request::<DiagnosticRefreshRequest>(());
        }
        self.needs_new_watch_list = true;
        true
    }

    /// The project that speaks for a file.
    pub(super) fn owner(&self, path: &Path) -> Option<&Served> {
        let first = |is_it: &dyn Fn(&Served) -> bool| self.served.iter().find(|one| is_it(one));
        first(&|one| !one.is_stray && one.checks(path))
            .or_else(|| first(&|one| one.checks(path)))
            .or_else(|| first(&|one| one.has(path)))
    }

    /// Changes, opens and closes hosts.
    pub(super) fn catch_up(&mut self) {
        if !self.is_running {
            return;
        }
        for served in &mut self.served {
            served.catch_up(&self.context);
        }
        self.close_projects(Served::is_gone);
        self.serve_folders();
        let open =
            Vec::from_iter(self.context.documents.keys().filter(|path| is_go_file(path)).cloned());
        for file in &open {
            if self.served.iter().any(|one| one.checks(file) || one.has_as_library(file)) {
                self.failures.remove(file);
            } else if self.attempted.insert(file.clone()) {
                // Even a success may leave the file out, and must not be repeated for ever.
                let opened = self.context.serve_stray(file);
                self.add(file, opened);
            }
        }
        if self.served.iter().any(|one| one.is_stray) {
            let owners = Vec::from_iter(open.iter().filter_map(|file| Some(self.owner(file)?.id)));
            self.close_projects(|one| one.is_stray && !owners.contains(&one.id));
        }
    }

    fn serve_folders(&mut self) {
        for root in self.roots.clone() {
            let is_served = self.served.iter().any(|one| !one.is_stray && one.dir == root);
            if self.is_running && !is_served && !self.attempted.contains(&root) {
                let opened = self.context.serve_folder(&root);
                self.add(&root, opened);
            }
        }
    }

    fn add(&mut self, subject: &Path, opened: Result<Served, Error>) {
        match opened {
            Ok(served) => {
                self.failures.remove(subject);
                self.served.push(served);
                self.needs_new_watch_list = true;
            }
            Err(error) => {
                let why = format!("cannot load {}: {error}", subject.display());
                self.attempted.insert(subject.to_owned());
                if self.failures.insert(subject.to_owned(), why.clone()).as_ref() != Some(&why) {
                    let client = &self.context.client;
                    // A workspace folder need not be Go.
                    if is_go_file(subject) {
                        client.alert(why)
                    } else {
                        client.log(why)
                    }
                    self.needs_new_watch_list = true;
                }
            }
        }
    }

    pub(super) fn start_rounds(&mut self) {
        let open = self.context.documents.keys();
        let owners =
            BTreeMap::from_iter(open.filter_map(|path| Some((&**path, self.owner(path)?.id))));
        for served in &mut self.served {
            let id = served.id;
            served.start_round(&self.context, |path| {
                owners.get(path).is_some_and(|&owner| owner != id)
            });
        }
    }

    /// Tells the watcher what the projects depend on now.
    pub(super) fn follow_disk(&mut self) {
        let Some(watcher) = &mut self.watcher else { return };
        for served in &mut self.served {
            self.needs_new_watch_list |= served.update_watch_list();
        }
        if std::mem::take(&mut self.needs_new_watch_list) {
            let list =
                self.served.iter().fold(WatchList::new(), |list, one| list.merge(&one.watched));
            // Such a folder may be a whole home folder, so it is not watched as a tree.
            let failed = self.roots.iter().filter(|&root| self.failures.contains_key(root));
            watcher.follow(list.files(failed));
        }
        if !self.failures.is_empty() || self.served.iter().any(Served::has_failed) {
            watcher.retry_later();
        }
    }
}
