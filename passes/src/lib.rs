//! The analyzers of gosift. They use the public API of `gosift-engine` and nothing else.
//!
//! Each has a folder with its code, its `doc.md` and its `.txtar` fixtures. The examples in the
//! documentation and the fixtures all run as tests.

mod effects;
mod reachability;
mod removal;

pub mod appends;
pub mod asmdecl;
pub mod assign;
pub mod atomic;
pub mod atomicalign;
pub mod bools;
pub mod buildtag;
pub mod cfg;
pub mod cgocall;
pub mod composites;
pub mod copylocks;
pub mod deepequalerrors;
pub mod defers;
pub mod directive;
pub mod errcheck;
pub mod errorsas;
pub mod fieldalignment;
pub mod findcall;
pub mod framepointer;
pub mod hostport;
pub mod httpresponse;
pub mod ifaceassert;
pub mod ineffassign;
pub mod loopclosure;
pub mod lostcancel;
pub mod missingbody;
pub mod nilfunc;
pub mod nilness;
pub mod pkgfact;
pub mod printf;
pub mod reflectvaluecompare;
pub mod shadow;
pub mod shift;
pub mod sigchanyzer;
pub mod slog;
pub mod sortslice;
pub mod ssa;
pub mod staticcheck;
pub mod stdmethods;
pub mod stdversion;
pub mod stringintconv;
pub mod structtag;
pub mod testinggoroutine;
pub mod tests;
pub mod timeformat;
pub mod u1000;
pub mod unmarshal;
pub mod unreachable;
pub mod unsafeptr;
pub mod unusedexport;
pub mod unusedresult;
pub mod unusedwrite;
pub mod waitgroup;

use gosift_engine::Analyzer;

/// All analyzers, in the order of their names.
pub fn all() -> Vec<Analyzer> {
    let mut all = vec![
        appends::analyzer(),
        asmdecl::analyzer(),
        assign::analyzer(),
        atomic::analyzer(),
        atomicalign::analyzer(),
        bools::analyzer(),
        buildtag::analyzer(),
        cgocall::analyzer(),
        composites::analyzer(),
        copylocks::analyzer(),
        deepequalerrors::analyzer(),
        defers::analyzer(),
        directive::analyzer(),
        errcheck::analyzer(),
        errorsas::analyzer(),
        fieldalignment::analyzer(),
        findcall::analyzer(),
        framepointer::analyzer(),
        hostport::analyzer(),
        httpresponse::analyzer(),
        ifaceassert::analyzer(),
        ineffassign::analyzer(),
        loopclosure::analyzer(),
        lostcancel::analyzer(),
        missingbody::analyzer(),
        nilfunc::analyzer(),
        nilness::analyzer(),
        pkgfact::analyzer(),
        printf::analyzer(),
        reflectvaluecompare::analyzer(),
        shadow::analyzer(),
        shift::analyzer(),
        sigchanyzer::analyzer(),
        slog::analyzer(),
        sortslice::analyzer(),
        stdmethods::analyzer(),
        stdversion::analyzer(),
        stringintconv::analyzer(),
        structtag::analyzer(),
        testinggoroutine::analyzer(),
        tests::analyzer(),
        timeformat::analyzer(),
        u1000::analyzer(),
        unmarshal::analyzer(),
        unreachable::analyzer(),
        unsafeptr::analyzer(),
        unusedexport::analyzer(),
        unusedresult::analyzer(),
        unusedwrite::analyzer(),
        waitgroup::analyzer(),
    ];
    all.extend(staticcheck::all());
    all.sort_by_key(|analyzer| analyzer.name().to_lowercase());
    all
}
