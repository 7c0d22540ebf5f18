//! An incremental, on-demand type checker for Go.
//!
//! This crate's API is the read-only model that analyzers and embedders see: [`Package`],
//! [`File`], [`Declaration`], [`Node`], [`Object`], [`Type`] and [`Constant`]. All are small
//! `Copy` handles. Use them through `gosift-engine`, which opens workspaces and re-exports them.

mod check;
#[allow(missing_docs, reason = "partly exported only through `internal`")]
mod codec;
mod constant;
#[allow(missing_docs, reason = "mostly exported only through `internal`")]
mod db;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod decl;
#[allow(missing_docs, reason = "mostly exported only through `internal`")]
mod digest;
#[allow(missing_docs, reason = "mostly exported only through `internal`")]
mod error;
mod graph;
mod head;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod locate;
mod model;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod reads;
mod render;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod stub;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod text;
#[allow(missing_docs, reason = "mostly exported only through `internal`")]
mod ty;
mod unit;
mod universe;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod whole;

pub use codec::{Decoder, Encoder, Storable};
pub use db::{FileRole, Module};
pub use digest::Digest;
pub use error::ErrorCode;
pub use model::*;
pub use ty::{Basic, ChanDir};
pub use universe::Builtin;

/// What `gosift-engine` builds on. It is no part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::codec::{
        SymbolWriter, Symbols, decoder, encode, read_bytes, read_number, write_bytes, write_number,
    };
    pub use crate::db::{
        Db, Dialect, FileId, FileInput, ImportMap, KeyTable, LATEST_GO, PackageId, PackageInput,
        PackageSpec, Platform, Provenance, Store, Tracking, new_module,
    };
    pub use crate::decl::{DeclId, DeclKey, file_units, prepare, same_declarations};
    pub use crate::digest::{
        declaration_digest, deep_digest, package_deep_digest, package_shallow_digest,
    };
    pub use crate::error::{Place, TypeError};
    pub use crate::locate::Locator;
    pub use crate::model::bridge::*;
    pub use crate::model::indexing::*;
    pub use crate::reads::{
        Answer, Class, ForeignRead, LoggedQuestion, Question, Reader, Reads, Run, answer, answers,
        at_home, has_subject, is_cyclic, note, read_clock, restored, within,
    };
    pub use crate::stub::{Stub, export_stubs, import_stubs};
    pub use crate::text::Text;
    pub use crate::ty::Cx;
    pub use crate::unit::{contain_panic, encode_check, finish, is_check_restored};
    pub use crate::whole::{FileErrors, containment_errors, declaration_errors, file_errors};
}
