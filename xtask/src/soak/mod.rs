//! Incremental equals fresh, on any repository: under random edits, or along its own history.
//!
//! After each step a new host without a cache is the reference for three others: one that retains all
//! and has readers to cancel, one that retains little, and one that restarts on a cache.

mod edits;
mod surroundings;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use fastrand::Rng;
use gosift_engine::index::{Item, Program};
use gosift_engine::load::{BuildTarget, Loader};
use gosift_engine::{Analyzer, Cache, Finding, Host, HostBuilder, Snapshot, Suite};

use crate::checkout::{self, git};
use edits::{Edit, Editor};
use surroundings::{Change, Surroundings};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The module. Only a copy of it is changed.
    dir: PathBuf,
    /// Make this many random edits.
    #[arg(long, default_value = "200")]
    steps: usize,
    /// Replay its last so many commits instead.
    #[arg(long, conflicts_with = "steps")]
    commits: Option<usize>,
    #[arg(long, default_value = "1")]
    seed: u64,
    /// Run every check, and not only the group `all`.
    #[arg(long)]
    everything: bool,
    /// Analyse each of these, and compare the merged findings.
    #[arg(long, value_delimiter = ',')]
    targets: Vec<BuildTarget>,
    /// Get the types of C from the go command.
    #[arg(long)]
    cgo: bool,
}

struct Soak {
    root: PathBuf,
    loader: Loader,
    suite: Suite,
    cache: Cache,
    random: Rng,
    retaining: Host,
    forgetful: Host,
    previous: Vec<Finding>,
    counts: BTreeMap<&'static str, usize>,
}

fn builder(loader: &Loader, suite: &Suite) -> HostBuilder {
    Host::builder(loader.clone()).analyzers(suite.clone())
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let scratch = tempfile::Builder::new().prefix("gosift-soak").tempdir()?;
    let root = scratch.path().canonicalize()?.join("module");
    let commits = match options.commits {
        Some(count) => checkout::clone_before(&options.dir, &root, count)?,
        None => checkout::copy(&options.dir, &root).map(|()| Vec::new())?,
    };
    let mut surroundings =
        commits.is_empty().then(|| Surroundings::create(options.seed, &root)).transpose()?;
    let mut suite = Suite::new(gosift_passes::all())?.with_deferred(gosift_linters::outside_all)?;
    suite.enable(if options.everything { "everything" } else { "all" })?;
    let loader = Loader::new(&root).targets(options.targets.clone()).cgo(options.cgo);
    let mut narrow = suite.clone();
    let readers = suite.analyzers().filter(|one| one.reads_all_packages());
    readers.map(Analyzer::name).try_for_each(|name| narrow.disable(name))?;
    let cache = Cache::new(scratch.path().join("cache"));
    let mut soak = Soak {
        retaining: builder(&loader, &suite).open()?,
        forgetful: builder(&loader, &suite).retain_source(0).cache(cache.clone()).open()?,
        loader,
        random: Rng::with_seed(options.seed),
        previous: Vec::new(),
        counts: BTreeMap::new(),
        suite: suite.clone(),
        root,
        cache,
    };
    soak.compare().context("before any change")?;
    for commit in &commits {
        let changed =
            git(&soak.root, &["diff", "--name-only", "--no-renames", "-z", "HEAD", commit])?;
        git(&soak.root, &["checkout", "--quiet", commit])?;
        let changed = Vec::from_iter(changed.split_terminator('\0'));
        soak.retaining.refresh(&changed).and_then(|()| soak.forgetful.reload())?;
        soak.count("commits");
        soak.compare().with_context(|| format!("at commit {commit}"))?;
    }
    let snapshot = soak.retaining.snapshot();
    let files = snapshot
        .files()
        .filter(|file| snapshot.file_role(file).is_some_and(|role| role.is_checked()))
        .filter(|file| surroundings.as_ref().is_none_or(|surroundings| !surroundings.owns(file)));
    let mut editor = Editor::new(
        options.seed,
        &soak.root,
        files.map(Path::to_owned).collect(),
        snapshot.packages().map(str::to_owned).collect(),
    );
    drop(snapshot);
    for step in (0..options.steps).filter(|_| commits.is_empty()) {
        // In one stretch of five no analyzer reads the index, which is then made on demand.
        if let Some(next) =
            [(40, &narrow), (50, &suite)].into_iter().find(|(at, _)| (step + 1) % 50 == *at % 50)
        {
            soak.suite = next.1.clone();
            soak.retaining
                .set_analyzers(next.1.clone())
                .and_then(|()| soak.forgetful.set_analyzers(next.1.clone()))?;
        }
        let (kind, path, applied) = match surroundings.as_mut().filter(|_| step % 4 == 3) {
            Some(surroundings) => {
                let Change { kind, path } = surroundings.change()?;
                let applied = soak.notify(kind, &path);
                (kind, path, applied)
            }
            None => {
                let edit = editor.next();
                let applied = soak.apply(&edit);
                (edit.kind, edit.path, applied)
            }
        };
        if let Err(error) = applied.and_then(|()| soak.compare()) {
            let (path, kept) = (path.display(), scratch.keep());
            bail!("step {step} ({kind}, {path}): {error:#}\nthe files are in {}", kept.display());
        }
        if step % 500 == 499 {
            eprintln!("{} steps", step + 1);
        }
    }
    soak.counts.iter().for_each(|(what, count)| println!("{count:>8} {what}"));
    println!("incremental equals fresh at every step");
    Ok(())
}

impl Soak {
    fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    /// Tells each host of a change on disk, but only if a watcher of its paths would see that.
    fn notify(&mut self, kind: &'static str, path: &Path) -> anyhow::Result<()> {
        self.count(kind);
        for host in [&mut self.retaining, &mut self.forgetful] {
            let shows_it = |watched: &Path| {
                let real = watched.canonicalize().unwrap_or_else(|_| watched.to_owned());
                watched.starts_with(path) || real.starts_with(path) || path.parent() == Some(&real)
            };
            if host.snapshot().watched_paths().any(shows_it) {
                host.refresh([path])?;
            }
        }
        Ok(())
    }

    fn apply(&mut self, Edit { kind, path, text }: &Edit) -> anyhow::Result<()> {
        self.count(kind);
        // A text that never reaches the disk gives the readers something to be cancelled in.
        let mut readers = Vec::new();
        if let Some(text) =
            text.as_ref().filter(|_| !path.ends_with("go.mod") && self.random.bool())
        {
            let draft = [text, &b"\nfunc Draft() { panic(0) }\ntype Added [1]Draft\n"[..]].concat();
            for host in [&mut self.retaining, &mut self.forgetful] {
                host.set_file(path, &draft[self.random.usize(..2) * text.len() / 2..])?;
                let (all, own, path) = (host.snapshot(), host.snapshot(), path.clone());
                readers.extend([
                    thread::spawn(move || all.findings()),
                    thread::spawn(move || own.file_findings(path)),
                ]);
            }
            thread::sleep(Duration::from_micros(self.random.u64(..3000)));
        }
        match text {
            Some(text) => {
                fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, text))?
            }
            None => fs::remove_file(path)
                .or_else(|error| if path.exists() { Err(error) } else { Ok(()) })?,
        }
        for host in [&mut self.retaining, &mut self.forgetful] {
            match text {
                _ if self.random.bool() => host.reset_file(path)?,
                Some(text) if self.random.bool() => host.open_file(path, &text[..])?,
                Some(text) => host.set_file(path, &text[..])?,
                None => host.remove_file(path)?,
            }
        }
        for reader in readers {
            let outcome = reader.join().ok().context("a reader panicked")?;
            self.count(if outcome.is_ok() {
                "readers that finished"
            } else {
                "readers that were cancelled"
            });
        }
        Ok(())
    }

    fn compare(&mut self) -> anyhow::Result<()> {
        let new = || builder(&self.loader, &self.suite).one_shot();
        let reference = new().open()?.snapshot();
        let fresh = reference.findings()?;
        if let Some(failure) = fresh.iter().find(|finding| finding.is_failure) {
            bail!("{failure:?}");
        }
        same_graph(&self.retaining.snapshot(), &reference)?;
        let file =
            self.random.choice(Vec::from_iter(reference.files())).context("there are no files")?;
        let (rival, own) = (self.retaining.snapshot(), self.retaining.snapshot());
        thread::scope(|scope| {
            let (all, one) = (
                scope.spawn(move || rival.findings()),
                scope.spawn(move || own.file_findings(file)),
            );
            same("the retaining host", &self.retaining.snapshot().findings()?, &fresh)?;
            same("a second reader", &all.join().ok().context("a reader panicked")??, &fresh)?;
            same(
                "one file",
                &one.join().ok().context("a reader panicked")??,
                &reference.file_findings(file)?,
            )
        })?;
        same("the forgetful host", &self.forgetful.snapshot().findings()?, &fresh)?;
        same(
            "a run on the cache",
            &new().cache(self.cache.clone()).open()?.snapshot().findings()?,
            &fresh,
        )?;
        if self.random.u8(..4) == 0 {
            let index = outline(&reference.program()?);
            for (who, host) in [("retaining", &self.retaining), ("forgetful", &self.forgetful)] {
                let own = outline(&host.snapshot().program()?);
                let difference = own.symmetric_difference(&index).next();
                ensure!(difference.is_none(), "the {who} host's index differs in {difference:?}");
            }
            self.count("indexes compared");
        }
        let is_same = fresh == std::mem::replace(&mut self.previous, fresh.clone());
        self.count(if is_same {
            "steps that left the findings alone"
        } else {
            "steps that changed the findings"
        });
        Ok(())
    }
}

/// A line for each item of the index.
fn outline(program: &Program) -> BTreeSet<String> {
    let line = |item: Item<'_>| {
        let (links, methods) = (Vec::from_iter(item.links()), Vec::from_iter(item.method_set()));
        format!("{item} {links:?} {methods:?} {}", item.is_used_outside_go())
    };
    program.items().map(line).collect()
}

fn same_graph(own: &Snapshot, fresh: &Snapshot) -> anyhow::Result<()> {
    ensure!(own.packages().eq(fresh.packages()), "the packages differ from a fresh load's");
    ensure!(own.files().eq(fresh.files()), "the files differ from a fresh load's");
    ensure!(
        own.local_folders().eq(fresh.local_folders()),
        "the dependencies differ from a fresh load's"
    );
    let watched = BTreeSet::from_iter(own.watched_paths());
    let unwatched = fresh.watched_paths().find(|path| !watched.contains(path));
    ensure!(unwatched.is_none(), "only a fresh load watches {unwatched:?}");
    Ok(())
}

fn same(who: &str, found: &[Finding], fresh: &[Finding]) -> anyhow::Result<()> {
    if found == fresh {
        return Ok(());
    }
    let extra = found.iter().find(|one| !fresh.contains(one));
    let missing = fresh.iter().find(|one| !found.contains(one));
    bail!("{who} differs from a fresh run\nextra: {extra:?}\nmissing: {missing:?}")
}
