//! Builds the SSA form of every function of some packages, and runs the verifier on it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use gosift_engine::load::Loader;
use gosift_engine::prelude::*;
use gosift_engine::{Host, Suite};
use gosift_passes::ssa::{self, Function};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Start in this folder.
    #[arg(short = 'C', value_name = "DIR", default_value = ".")]
    dir: PathBuf,
    /// Print the SSA form of the declarations with this name.
    #[arg(long, value_name = "NAME")]
    dump: Option<String>,
    /// Packages, as for go vet. Their tests are included.
    #[arg(required = true)]
    patterns: Vec<String>,
}

#[derive(Default)]
struct Counts {
    functions: AtomicUsize,
    initializers: AtomicUsize,
    values: AtomicUsize,
}

pub(crate) fn run(options: Options) -> anyhow::Result<()> {
    let counts = Arc::new(Counts::default());
    let (tally, dump) = (Arc::clone(&counts), options.dump);
    let kinds = [ssa::FUNCTIONS, &[NodeKind::VarSpec]].concat();
    let verifier = Analyzer::new("verifyssa", "Verifies SSA.").requires(ssa::analyzer).on_nodes(
        &kinds,
        move |pass, node| {
            let function = pass.result::<Function>(node);
            if function.blocks().len() == 0 {
                return;
            }
            let count = if node.kind() == NodeKind::VarSpec {
                &tally.initializers
            } else {
                &tally.functions
            };
            count.fetch_add(1, Relaxed);
            tally.values.fetch_add(function.values().len(), Relaxed);
            if dump.as_deref() == Some(node.declaration().object().name()) {
                println!("{node}\n{function}");
            }
            if let Err(problem) = function.verify() {
                pass.report(node, problem.to_string());
            }
        },
    );

    let loader =
        Loader::new(std::path::absolute(&options.dir)?).patterns(&options.patterns).tests(true);
    let host = Host::builder(loader).analyzers(Suite::new([verifier])?).one_shot().open()?;
    let findings = host.snapshot().findings()?;
    for finding in &findings {
        println!(
            "{}:{}: {}: {}",
            finding.range.file.display(),
            finding.range.start.line,
            finding.analyzer,
            finding.message
        );
    }
    let [functions, initializers, values] =
        [&counts.functions, &counts.initializers, &counts.values].map(|count| count.load(Relaxed));
    println!("verified {functions} functions and {initializers} initializers with {values} values");
    // A declaration with a type error has no SSA, so that is a failure too.
    anyhow::ensure!(findings.is_empty(), "{} problems", findings.len());
    anyhow::ensure!(values > 0, "the patterns match no code");
    Ok(())
}
