//! Keeping the hosts in step with the editor and the disk.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::positions::{Lines, Range};
use super::projects::{Served, is_go};
use super::view::Document;
use super::wire::{Failure, INVALID_PARAMS};
use super::{Server, Stage, path_at, publisher};
use crate::uri;
use crate::watcher::Batch;

#[derive(Deserialize)]
struct Opened {
    uri: String,
    version: i64,
    text: String,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Server<'_> {
    pub(super) fn open(&mut self, mut params: Value) -> Result<(), Failure> {
        let Opened { uri, version, text } = serde_json::from_value(
            params.get_mut("textDocument").map(Value::take).unwrap_or_default(),
        )?;
        let Some(path) = uri::to_path(&uri) else { return Ok(()) };
        if self.context.abilities.pulls {
            publisher::send(&self.context.client, &self.context.documents, &path, Vec::new());
        }
        self.context
            .documents
            .insert(path.clone(), Document { uri, version, text: text.into_bytes().into() });
        self.edited(&path);
        Ok(())
    }

    pub(super) fn edit(&mut self, mut params: Value) -> Result<(), Failure> {
        let Some(path) = path_at(&params["textDocument"]["uri"])? else { return Ok(()) };
        let changes: Vec<Change> = serde_json::from_value(params["contentChanges"].take())?;
        let document = self
            .context
            .documents
            .get_mut(&path)
            .ok_or_else(|| Failure::new(INVALID_PARAMS, "the file is not open"))?;
        for Change { range, text } in changes {
            let old = &*document.text;
            let range = range.map_or(0..old.len(), |range| {
                Lines::new(old, self.context.abilities.encoding).bytes(range)
            });
            document.text =
                [&old[..range.start], text.as_bytes(), &old[range.end..]].concat().into();
        }
        document.version = params["textDocument"]["version"].as_i64().unwrap_or(document.version);
        self.edited(&path);
        Ok(())
    }

    pub(super) fn close(&mut self, params: &Value) -> Result<(), Failure> {
        if let Some(path) = path_at(&params["textDocument"]["uri"])? {
            self.context.documents.remove(&path);
            self.edited(&path);
        }
        Ok(())
    }

    fn edited(&mut self, path: &Path) {
        self.failed.remove(path);
        self.served.iter_mut().for_each(|served| served.note_change(path, true));
    }

    pub(super) fn disk_changed(&mut self, batch: Batch) {
        if batch.is_sweeping
            && let Some(watcher) = &mut self.watcher
        {
            let watched = watcher.watch_trees(self.folders.iter().map(PathBuf::as_path));
            watched.unwrap_or_else(|error| {
                self.context.client.alert(format_args!("cannot watch the files: {error}"))
            });
        }
        if batch.is_sweeping || batch.paths.iter().any(|path| crate::watcher::is_source(path)) {
            self.failed.clear();
        }
        let program = self.context.program;
        self.close_those(true, |served| served.project.is_configured_by(program, &batch.paths));
        for served in &mut self.served {
            if batch.is_sweeping {
                served.note_sweep();
            }
            let closed =
                batch.paths.iter().filter(|&path| !self.context.documents.contains_key(path));
            closed.for_each(|path| served.note_change(path, false));
        }
    }

    pub(super) fn change_folders(&mut self, event: &Value) {
        let listed = |key| {
            Vec::from_iter(
                event[key]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .filter_map(|one| uri::to_path(one["uri"].as_str()?)),
            )
        };
        let removed = listed("removed");
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(listed("added"));
        self.close_those(true, |served| {
            served.is_stray || removed.contains(&served.project.folder.given)
        });
        self.disk_changed(Batch { is_sweeping: true, ..Batch::default() });
    }

    pub(super) fn close_all(&mut self, takes_back: bool) {
        self.failed.clear();
        self.close_those(takes_back, |_| true);
    }

    fn close_those(&mut self, takes_back: bool, mut is_closed: impl FnMut(&Served) -> bool) {
        let closed = Vec::from_iter(self.served.extract_if(.., |served| is_closed(served)));
        if takes_back && !closed.is_empty() && self.context.abilities.pulls {
            self.context.client.request("workspace/diagnostic/refresh", None);
        }
        closed
            .into_iter()
            .for_each(|served| served.close(takes_back.then_some(&self.context.documents)));
    }

    /// The project that speaks for a file.
    pub(super) fn owner(&self, path: &Path) -> Option<usize> {
        let first = |has: &dyn Fn(&Served) -> bool| self.served.iter().position(has);
        first(&|one| !one.is_stray && one.checks(path))
            .or_else(|| first(&|one| one.checks(path)))
            .or_else(|| first(&|one| one.host.snapshot().file_role(path).is_some()))
    }

    /// Changes, opens and closes hosts.
    pub(super) fn catch_up(&mut self) {
        if self.stage != Stage::Running || !self.is_initialized {
            return;
        }
        self.served.iter_mut().for_each(|served| served.catch_up(&self.context));
        for folder in self.folders.clone() {
            let is_served =
                self.served.iter().any(|one| !one.is_stray && one.project.folder.given == folder);
            if !is_served && !self.failed.contains(&folder) {
                self.add(&folder, self.context.serve_folder(&folder));
            }
        }
        let open =
            Vec::from_iter(self.context.documents.keys().filter(|path| is_go(path)).cloned());
        for file in &open {
            let is_covered = |one: &Served| one.checks(file) || one.has_as_library(file);
            if !self.served.iter().any(is_covered) && !self.failed.contains(file) {
                self.add(file, self.context.serve_stray(file));
            }
        }
        if self.served.iter().any(|one| one.is_stray) {
            let owners = Vec::from_iter(open.iter().filter_map(|file| self.owner(file)));
            let mut indexes = 0..;
            self.close_those(true, |one| {
                indexes.next().is_some_and(|index| one.is_stray && !owners.contains(&index))
            });
        }
    }

    fn add(&mut self, subject: &Path, opened: Result<Served, crate::Error>) {
        // Also after a success, lest a file that its own project leaves out is tried for ever.
        if is_go(subject) || opened.is_err() {
            self.failed.insert(subject.to_owned());
        }
        match opened {
            Ok(mut served) => {
                served.catch_up(&self.context);
                self.served.push(served);
            }
            Err(error) if is_go(subject) => self
                .context
                .client
                .alert(format_args!("cannot load {}: {error}", subject.display())),
            Err(error) => {
                self.context.client.log(format_args!("cannot load {}: {error}", subject.display()))
            }
        }
    }

    pub(super) fn start_rounds(&mut self) {
        let owners = Vec::from_iter(
            self.context.documents.keys().filter_map(|path| Some((path, self.owner(path)?))),
        );
        for (index, served) in self.served.iter_mut().enumerate() {
            let is_elsewhere =
                |path: &Path| owners.iter().any(|&(open, owner)| open == path && owner != index);
            if served.start_round(&self.context, is_elsewhere)
                && let Some(watcher) = &mut self.watcher
            {
                _ = watcher
                    .watch_also(served.host.snapshot().local_folders(), &served.project.inputs);
            }
        }
    }
}
