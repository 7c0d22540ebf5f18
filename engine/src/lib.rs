//! An incremental analysis engine for Go.
//!
//! To *embed* it, open a [`Host`] on a workspace, tell it of edits, and ask a [`Snapshot`] for
//! findings. To *extend* it, write an [`Analyzer`]; the [`prelude`] has what that needs, and
//! [`testing`] checks one against fixtures.
//!
//! ```
//! use gosift_engine::prelude::*;
//!
//! fn analyzer() -> Analyzer {
//!     Analyzer::new("emptyif", "Reports an if statement that does nothing.").on_if_stmt(|pass, statement| {
//!         if statement.body().stmts().next().is_none() && statement.otherwise().is_none() {
//!             pass.report(statement, "this branch is empty");
//!         }
//!     })
//! }
//!
//! gosift_engine::testing::check(analyzer(), "package p\nfunc f(b bool) { if b {} } // want `empty`");
//! ```

mod analysis;
mod cache;
mod directive;
mod error;
mod finding;
mod glob;
mod go_regex;
mod host;
pub mod index;
mod ledger;
mod line_map;
pub mod load;
mod measures;
mod policy;
mod run;
mod staticcheck;
pub mod testing;
mod tracker;
mod watch;
mod workspace;

pub use analysis::{
    Analyzer, Fact, Fix, Flag, FlagInfo, FlagValue, ModuleFile, Pass, ProgramLocation, ProgramPass,
    ProgramReport, Report, Shared, Suite, SuiteError, Summary,
};
pub use cache::{Cache, CacheUsage, program_digest};
pub use directive::{Directive, DirectiveKind};
pub use error::{Cancelled, HostError, InspectError};
pub use finding::{
    Edit, Finding, Position, Range, Related, RestatedPosition, SUPPRESSION, Severity, SuggestedFix,
    TYPECHECK,
};
pub use go_regex::{GoRegex, GoRegexError};
pub use host::{
    Activity, CallSites, Cause, Change, Definition, Digests, Explanation, FactInfo, Fixed,
    FixedFile, Host, HostBuilder, Reference, Silence, Snapshot, Step, Symbol, WithheldFix,
};
pub use line_map::{Encoding, LineColumn, LineMap};
pub use measures::{Cutoff, ExecutedQuery, Phase, Progress, Statistics};
pub use policy::paths::relative as relative_path;
pub use policy::{
    Baseline, BaselineError, Config, ConfigError, Exclusion, Hidden, Policy, is_generated,
    looks_generated,
};
pub use run::CancelToken;
pub use tracker::{Changes, Tracker};
pub use watch::{WatchEvent, WatchList, Watcher};

/// Go syntax: tokens, the lossless tree, and views of any tree.
pub use gosift_syntax as syntax;
/// The checked program: packages, files, declarations, nodes, objects, types and constants.
pub use gosift_types as types;

/// The typed views of [`types::Node`], one for each kind of node.
pub mod ast {
    use gosift_types::Node;

    pub use gosift_syntax::ast::{NodeKind, Role, TreeNode};

    /// A node as the view of its kind, for matching on: `Shape::of(node)`.
    pub type Shape<'a> = gosift_syntax::ast::Shape<Node<'a>>;

    macro_rules! aliases {
        ($($view:ident $_method:ident,)*) => {$(
            #[doc = concat!("A checked [`", stringify!($view), "`](gosift_syntax::ast::", stringify!($view), ").")]
            pub type $view<'a> = gosift_syntax::ast::$view<Node<'a>>;
        )*};
    }

    gosift_syntax::for_each_node!(aliases);
}

/// What an analyzer's module needs: `use gosift_engine::prelude::*`.
pub mod prelude {
    pub use gosift_syntax::{Span, TokenKind};
    pub use gosift_types::{
        Basic, Builtin, Category, ChanDir, Comment, Constant, ConstantKind, Declaration, File,
        FileRole, Location, Named, Node, Object, ObjectKey, ObjectKind, Package, SelectionKind,
        Signature, Type, TypeKind,
    };

    pub use crate::ast::*;
    pub use crate::{Analyzer, Fact, Fix, Flag, Pass, Severity, Shared, Summary};
}
