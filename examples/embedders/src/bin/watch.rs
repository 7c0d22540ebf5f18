//! What a watch-mode tool does: prints the findings that each saved change brings or resolves.

use std::collections::BTreeSet;
use std::error::Error;

use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite, Tracker, WatchEvent, WatchList, Watcher};

fn main() -> Result<(), Box<dyn Error>> {
    let (dir, (sender, events)) = (std::env::current_dir()?, std::sync::mpsc::channel());
    // The watcher starts before the load, so that no change falls between the two.
    let mut watcher = Watcher::start(move |event| _ = sender.send(event))?;
    let suite = Suite::new(gosift_passes::all())?;
    let mut host = Host::builder(Loader::new(&dir)).analyzers(suite).open()?;
    let mut tracker = Tracker::new();
    let mut changed = BTreeSet::new();

    loop {
        watcher.follow(WatchList::new().tree(&dir).snapshot(&host.snapshot()));
        let changes = tracker.update(host.snapshot().findings()?);
        changes.resolved.iter().for_each(|finding| println!("- {}", finding.message));
        changes.new.iter().for_each(|finding| println!("+ {}", finding.message));

        match events.recv()? {
            WatchEvent::Changed(paths) => changed.extend(paths),
            WatchEvent::Polling(why) => eprintln!("{why}"),
            _ => {}
        }
        match host.refresh(&changed) {
            Ok(()) => changed.clear(),
            Err(error) => {
                eprintln!("{error}");
                watcher.retry_later();
            }
        }
    }
}
