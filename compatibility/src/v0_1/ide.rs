//! What an IDE does: `ide FILE` types each line of its input at the end of the file, without saving.

use std::error::Error;
use std::thread;

use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite};

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::path::absolute(std::env::args_os().nth(1).ok_or("usage: ide FILE")?)?;
    let suite = Suite::new(gosift_passes::all())?;
    let mut host = Host::builder(Loader::new(".")).analyzers(suite).open()?;
    host.open_file(&file, std::fs::read(&file)?)?;
    let mut background = None;

    for line in std::io::stdin().lines() {
        let typed = line? + "\n";
        let end = host.snapshot().file_text(&file).ok_or("the file is in no package")?.len();
        // This cancels the background work, and waits until its snapshot is dropped.
        host.edit_file(&file, end..end, &typed)?;

        // The edited file is quick, so it comes first.
        let snapshot = host.snapshot();
        for finding in snapshot.file_findings(&file)? {
            println!("line {}: {}", finding.range.start.line, finding.message);
        }
        let cursor = end + typed.trim_end().len();
        if let Some(ty) = snapshot.symbol_at(&file, cursor)?.and_then(|symbol| symbol.ty) {
            println!("at the cursor: {ty}");
        }
        background = Some(thread::spawn(move || snapshot.findings()));
    }

    if let Some(work) = background {
        let findings = work.join().map_err(|_| "a thread panicked")??;
        println!("in the workspace: {}", findings.len());
    }
    Ok(())
}
