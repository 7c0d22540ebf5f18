//! What a watch-mode tool does: prints the findings that each saved change brings or resolves.

use std::error::Error;

use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite, Tracker};
use notify::{RecursiveMode, Watcher};

fn main() -> Result<(), Box<dyn Error>> {
    let (dir, (sender, events)) = (std::env::current_dir()?, std::sync::mpsc::channel());
    // Watching starts before loading, so that no change falls between the two.
    let mut watcher = notify::recommended_watcher(sender)?;
    watcher.watch(&dir, RecursiveMode::Recursive)?;
    let suite = Suite::new(gosift_passes::all())?;
    let mut host = Host::builder(Loader::new(dir)).analyzers(suite).open()?;
    let mut tracker = Tracker::new();

    loop {
        let changes = tracker.update(host.snapshot().findings()?);
        changes.resolved.iter().for_each(|finding| println!("- {}", finding.message));
        changes.new.iter().for_each(|finding| println!("+ {}", finding.message));

        // Our own reading causes events too.
        let mut changes = events.iter().flatten().filter(|event| !event.kind.is_access());
        let event = changes.next().ok_or("the watcher has stopped")?;
        if let Err(error) = host.refresh(event.paths) {
            eprintln!("{error}");
        }
    }
}
