//! `cargo bench`, or `cargo bench -- NAME` for some. They read the installed Go toolchain.

mod cold;
mod reanalysis;
mod scaling;

use gosift_engine::Suite;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    divan::main();
}

/// The analyzers that `gosift check` runs by default.
fn default_suite() -> Suite {
    Suite::new(gosift_passes::all()).expect("the analyzers are valid")
}
