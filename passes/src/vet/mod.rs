//! The analyzers of go vet, under its names.

pub mod appends;
pub mod asmdecl;
pub mod assign;
pub mod atomic;
pub mod bools;
pub mod buildtag;
pub mod cgocall;
pub mod composites;
pub mod copylocks;
pub mod defers;
pub mod directive;
pub mod errorsas;
pub mod framepointer;
pub mod hostport;
pub mod httpresponse;
pub mod ifaceassert;
pub mod loopclosure;
pub mod lostcancel;
pub mod nilfunc;
pub mod printf;
pub mod shift;
pub mod sigchanyzer;
pub mod slog;
pub mod stdmethods;
pub mod stdversion;
pub mod stringintconv;
pub mod structtag;
pub mod testinggoroutine;
pub mod tests;
pub mod timeformat;
pub mod unmarshal;
pub mod unreachable;
pub mod unsafeptr;
pub mod unusedresult;
pub mod waitgroup;

pub(crate) fn all() -> Vec<gosift_engine::Analyzer> {
    checks_of!("vet")
}
