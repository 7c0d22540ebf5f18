//! The analyzers of gosift. They use the public API of `gosift-engine` and nothing else.
//!
//! Each has a folder with its code, its `doc.md` and its `.txtar` fixtures. The examples in the
//! documentation and the fixtures all run as tests.

pub mod cfg;
mod effects;
mod removal;
pub mod ssa;

use gosift_engine::Analyzer;

macro_rules! analyzers {
    ($($name:ident,)*) => {
        $(
            #[doc = include_str!(concat!(stringify!($name), "/doc.md"))]
            pub mod $name;
        )*

        /// All analyzers, in the order of their names.
        pub fn all() -> Vec<Analyzer> {
            vec![$($name::analyzer(),)*]
        }
    };
}

analyzers! {
    appends,
    asmdecl,
    assign,
    atomic,
    atomicalign,
    bools,
    buildtag,
    cgocall,
    composites,
    copylocks,
    deepequalerrors,
    defers,
    directive,
    errorsas,
    fieldalignment,
    findcall,
    framepointer,
    hostport,
    httpresponse,
    ifaceassert,
    loopclosure,
    lostcancel,
    missingbody,
    nilfunc,
    nilness,
    pkgfact,
    printf,
    reflectvaluecompare,
    shadow,
    shift,
    sigchanyzer,
    slog,
    sortslice,
    stdmethods,
    stdversion,
    stringintconv,
    structtag,
    testinggoroutine,
    tests,
    timeformat,
    unmarshal,
    unreachable,
    unsafeptr,
    unusedresult,
    unusedwrite,
    waitgroup,
}
