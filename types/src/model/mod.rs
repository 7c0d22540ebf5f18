//! The public, read-only view of checked code.
//!
//! Every handle carries the context that it was made in, so a question needs no further
//! argument and whatever answers it is recorded as a dependency of the asker.

pub(crate) mod bridge;
mod comments;
mod constant;
mod declaration;
pub(crate) mod indexing;
mod location;
mod lossless;
mod node;
mod object;
mod package;
mod path;
mod scope;
mod type_kind;
mod types;

pub use comments::Pragma;
pub use constant::{Constant, ConstantKind};
pub use declaration::{Declaration, InterfaceConversion};
pub use location::Location;
pub use node::{Category, Instance, Node, Selection, SelectionKind};
pub(crate) use object::Identity;
pub use object::{Object, ObjectKey, ObjectKind};
pub use package::{Comment, File, Import, Package};
pub use path::ObjectPath;
pub use scope::Scope;
pub use type_kind::{Interface, Named, Parameter, Signature, Struct, Term, TypeKind, TypeParam};
pub use types::{Predeclared, Type};

type Cx<'a> = &'a crate::ty::Cx<'a>;
