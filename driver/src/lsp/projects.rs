//! Which hosts there are: one for each workspace folder, and one for each open file that is in
//! none of those.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gosift_engine::load::Loader;
use gosift_engine::{Host, HostError, Suite};

use super::publisher::Publisher;
use super::settings::{Abilities, Settings};
use super::view::{Documents, State, View};
use super::wire::Client;
use crate::Error;
use crate::command::Program;
use crate::project::{Project, RETAINED_SOURCE};
use crate::watcher::is_source;

/// What all projects share.
pub(super) struct Context<'a> {
    pub(super) program: &'a Program,
    pub(super) suite: Suite,
    pub(super) client: Arc<Client>,
    pub(super) abilities: Abilities,
    pub(super) settings: Settings,
    pub(super) documents: Documents,
}

pub(super) struct Served {
    pub(super) project: Project,
    pub(super) host: Host,
    /// It is there for open files, and goes when they are closed.
    pub(super) is_stray: bool,
    pub(super) publisher: Arc<Publisher>,
    /// The files whose changes the host has yet to take.
    pending: BTreeSet<PathBuf>,
    /// Those that the editor has changed since the last round, in order.
    edited: Vec<PathBuf>,
    /// Those for which the host has the editor's text.
    overlaid: BTreeSet<PathBuf>,
    needs_reload: bool,
    needs_update: bool,
    /// The host has changed since a round was last started.
    needs_round: bool,
    complaint: Option<String>,
}

impl Context<'_> {
    pub(super) fn serve_folder(&self, dir: &Path) -> Result<Served, Error> {
        self.serve(dir, false, |loader| loader)
    }

    /// As a member of its folder's package if it is one, or else alone.
    pub(super) fn serve_stray(&self, file: &Path) -> Result<Served, Error> {
        let dir = file.with_file_name("");
        let has_module = dir.ancestors().any(|dir| dir.join("go.mod").is_file());
        let whole = self.serve(&dir, true, |loader| match has_module {
            true => loader.patterns(["."]),
            false => loader.patterns(["."]).env("GO111MODULE", "off"),
        });
        let alone = || self.serve(&dir, true, |loader| loader.patterns([file.to_string_lossy()]));
        whole.ok().filter(|served| served.checks(file)).map_or_else(alone, Ok)
    }

    fn serve(
        &self,
        dir: &Path,
        is_stray: bool,
        select: impl FnOnce(Loader) -> Loader,
    ) -> Result<Served, Error> {
        let mut choices = self.settings.choices(dir);
        let project = choices.project(self.program, self.suite.clone()).or_else(|error| {
            self.client.alert(format_args!("{error}; going on without these settings"));
            choices = Settings::default().choices(dir);
            choices.no_config = true;
            choices.project(self.program, self.suite.clone())
        })?;
        let loader = self
            .settings
            .env
            .iter()
            .fold(project.loader.clone(), |loader, (name, value)| loader.env(name, value));
        let (loader, publisher) =
            (select(loader), Arc::new(Publisher::new(Arc::clone(&self.client))));
        // The file may exist in the editor alone.
        let near = self.documents.iter().filter(|(path, _)| path.starts_with(dir) && is_go(path));
        let overlaid = near.fold(loader.clone(), |loader, (path, open)| {
            loader.overlay(path, Arc::clone(&open.text))
        });
        let listener = Arc::clone(&publisher);
        let builder = project.builder(overlaid).retain_source(RETAINED_SOURCE);
        let mut host = builder.on_progress(move |progress| listener.report(progress)).open()?;
        let near = Vec::from_iter(
            self.documents.iter().filter(|(path, _)| path.starts_with(dir) && is_go(path)),
        );
        if !near.is_empty() {
            host.set_files(near.into_iter().map(|(path, open)| (path, Arc::clone(&open.text))))?;
            host.set_loader(loader)?;
        }
        host.snapshot().warnings().iter().for_each(|warning| self.client.log(warning));
        let mut served = Served {
            project,
            host,
            is_stray,
            publisher,
            pending: BTreeSet::new(),
            edited: Vec::new(),
            overlaid: BTreeSet::new(),
            needs_update: true,
            needs_reload: false,
            needs_round: true,
            complaint: None,
        };
        self.documents.keys().for_each(|path| served.note_change(path, true));
        Ok(served)
    }
}

pub(super) fn is_go(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "go")
}

impl Served {
    /// Whether it type-checks the file as part of a selected package.
    pub(super) fn checks(&self, path: &Path) -> bool {
        let snapshot = self.host.snapshot();
        snapshot.is_selected(path) && snapshot.file_role(path).is_some_and(|role| role.is_checked())
    }

    /// Whether it is a file of the toolchain or the module cache that this one imports.
    pub(super) fn has_as_library(&self, path: &Path) -> bool {
        let snapshot = self.host.snapshot();
        snapshot.file_role(path).is_some()
            && !snapshot.local_folders().any(|own| path.parent() == Some(own))
    }

    fn concerns(&self, path: &Path) -> bool {
        let (dir, snapshot) = (&self.project.folder.given, self.host.snapshot());
        let is_folder = || {
            path.extension().is_none()
                || path.is_dir()
                || snapshot.local_folders().any(|own| own.starts_with(path))
        };
        let is_near = || {
            let parent = path.parent().unwrap_or(path);
            path.starts_with(dir)
                || (!is_go(path) && dir.starts_with(parent))
                || snapshot.local_folders().any(|own| {
                    own.starts_with(path)
                        || own == parent
                        || (!is_go(path) && own.starts_with(parent))
                })
        };
        snapshot.file_role(path).is_some() || ((is_source(path) || is_folder()) && is_near())
    }

    /// `is_edit` says that it was opened, edited or closed, rather than changed on disk.
    pub(super) fn note_change(&mut self, path: &Path, is_edit: bool) {
        if self.concerns(path) {
            self.publisher.note_change(Some(path), &self.edited);
            self.pending.insert(path.to_owned());
            (self.needs_update, self.needs_round) = (true, true);
            if is_edit {
                self.edited.push(path.to_owned());
            }
        }
    }

    pub(super) fn note_sweep(&mut self) {
        self.publisher.note_change(None, &self.edited);
        (self.needs_reload, self.needs_update, self.needs_round) = (true, true, true);
    }

    /// Brings the host up to date. What it cannot take stays pending, and holds up nothing else.
    pub(super) fn catch_up(&mut self, context: &Context<'_>) {
        if !std::mem::take(&mut self.needs_update) {
            return;
        }
        let mut failure = None;
        let mut succeeds = |outcome: Result<(), HostError>| {
            outcome.map_err(|error| failure = Some(error.to_string())).is_ok()
        };
        let (open, closed): (Vec<_>, Vec<_>) = std::mem::take(&mut self.pending)
            .into_iter()
            .partition(|path| context.documents.contains_key(path));
        for path in open {
            if succeeds(self.host.open_file(&path, Arc::clone(&context.documents[&path].text))) {
                self.overlaid.insert(path);
            } else {
                self.pending.insert(path);
            }
        }
        let (released, on_disk): (Vec<_>, Vec<_>) =
            closed.into_iter().partition(|path| self.overlaid.contains(path));
        for path in released {
            if succeeds(self.host.reset_file(&path)) {
                self.overlaid.remove(&path);
            } else {
                self.pending.insert(path);
            }
        }
        if self.needs_reload || !on_disk.is_empty() {
            self.needs_reload = !succeeds(if self.needs_reload {
                self.host.reload()
            } else {
                self.host.refresh(on_disk)
            });
        }
        // The user hears of each cause once, and not of a go.mod that is being typed.
        if let Some(failure) =
            failure.as_ref().filter(|&failure| self.complaint.as_ref() != Some(failure))
        {
            let is_typing = self.edited.iter().any(|path| !is_go(path));
            if is_typing { context.client.log(failure) } else { context.client.alert(failure) }
        }
        self.complaint = failure;
    }

    pub(super) fn state(&self, context: &Context<'_>) -> State {
        State {
            snapshot: self.host.snapshot(),
            documents: context.documents.clone(),
            abilities: context.abilities,
            shows_type_errors: context.settings.shows_type_errors(),
        }
    }

    /// Whether the host has the text that the editor has.
    pub(super) fn is_current(&self, path: &Path) -> bool {
        !self.pending.contains(path)
    }

    /// Says whether one was needed. `is_elsewhere` says whether another project speaks for a file.
    pub(super) fn start_round(
        &mut self,
        context: &Context<'_>,
        is_elsewhere: impl Fn(&Path) -> bool,
    ) -> bool {
        if !std::mem::take(&mut self.needs_round) {
            return false;
        }
        let state = self.state(context);
        let foreign = context
            .documents
            .keys()
            .filter(|path| is_elsewhere(path) || !self.is_current(path))
            .cloned()
            .collect();
        for path in std::mem::take(&mut self.edited) {
            self.publisher.make_due(&path);
        }
        let (publisher, client) = (Arc::clone(&self.publisher), Arc::clone(&context.client));
        let covers_project = context.settings.covers_workspace() && !self.is_stray;
        super::spawn(
            move || _ = publisher.round(&View::new(state), covers_project, &foreign),
            move |why| client.alert(why),
        );
        true
    }

    /// With `documents`, the client's findings are taken back.
    pub(super) fn close(mut self, documents: Option<&Documents>) {
        self.host.cancel();
        documents.into_iter().for_each(|documents| self.publisher.clear(documents));
    }
}
