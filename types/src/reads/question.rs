//! The things that a query can read, named so that the names outlast a database.

use gosift_syntax::internal::Name;

use crate::ObjectKey;
use crate::codec::{Storable, decoder, encode, storable_enum};
use crate::db::{Db, FileId, PackageId, Store};
use crate::decl::DeclId;
use crate::model::Identity;

/// What the answer to a [`Question`] depends on, and whether it has a digest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// The source of its package alone.
    Source,
    /// That source, and the names of and in the packages that it imports.
    Scope,
    /// Other questions, which are recorded as its edges. It has a digest.
    Derived,
    /// Likewise, but it has no digest, so to other packages it counts as [`Question::Anything`].
    Task,
    /// Only the host can tell.
    Host,
}

/// A question as plain numbers, which are far quicker to compare and hash.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Packed(u64, u64);

macro_rules! questions {
    ($(
        $(#[$doc:meta])*
        $tag:literal $class:ident $name:ident($subject:ident: $of:ty $(, $field:ident: $ty:ty)*),
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Question {
            $($(#[$doc])* $name($of $(, $ty)*),)*
        }

        storable_enum!(Question { $($tag => $name($subject $(, $field)*),)* });

        impl Question {
            /// The package that has the answer.
            #[inline(always)]
            pub fn package(self, store: &Store) -> PackageId {
                match self {
                    $(Self::$name($subject, ..) => Subject::home($subject, store),)*
                }
            }

            #[inline(always)]
            pub(super) fn packed(self) -> Packed {
                match self {
                    $(Self::$name($subject $(, $field)*) => {
                        let (subject, detail) = Subject::bits($subject);
                        $(let detail = $field.after(detail);)*
                        Packed(subject, u64::from(detail) << 8 | $tag)
                    })*
                }
            }

            #[inline(always)]
            pub fn class(self) -> Class {
                match self {
                    $(Self::$name(..) => Class::$class,)*
                }
            }
        }
    };
}

questions! {
    /// Its answer changes with any edit of the package or of what that imports.
    0 Host Anything(package: PackageId),
    /// Whether a package is one of those to report on.
    1 Host Selected(package: PackageId),

    /// A package's name and provenance.
    2 Source About(package: PackageId),
    3 Source Imports(package: PackageId),
    4 Source Files(package: PackageId),
    /// What every name means in a package.
    5 Source Names(package: PackageId),
    6 Source Name(package: PackageId, name: Name),
    7 Source Text(file: FileId),
    8 Source Dialect(file: FileId),
    9 Source Declarations(file: FileId),
    10 Source Pragmas(file: FileId),
    11 Source Layout(file: FileId),
    12 Source Generated(file: FileId),
    13 Source FileDoc(file: FileId),
    /// A unit's own text.
    14 Source Source(unit: DeclId),
    15 Source Docs(decl: DeclId),
    16 Source Shape(decl: DeclId),
    /// The unit that declares a name, and which of its names that is.
    17 Source Unit(decl: DeclId),
    18 Source Methods(decl: DeclId),

    19 Scope FileImports(file: FileId),
    /// What a name means in a file.
    20 Scope Binding(file: FileId, name: Name),

    /// A declaration's type and value.
    21 Derived Type(decl: DeclId),
    /// A fact, by the number of its type.
    22 Derived ObjectFact(object: ObjectKey, fact: u16),
    23 Derived PackageFact(package: PackageId, with_tests: bool, fact: u16),

    /// A unit's checked tree.
    24 Task Body(unit: DeclId),
    /// Whether an earlier process's check of a unit still holds.
    25 Task StoredBody(unit: DeclId),
    /// A package's types that contain each other.
    26 Task Containment(package: PackageId),
    /// What a group of analyzers says about a unit.
    27 Task Reports(unit: DeclId, group: u16),
    28 Task Summary(unit: DeclId, summary: u16),
    29 Task FileReports(file: FileId),
    30 Task PackageReports(package: PackageId, with_tests: bool, analyzer: u16),
    /// Whether an earlier process's reports on a unit still hold.
    31 Task StoredReports(unit: DeclId),
    /// The parts of the platform. They are no part of any source, so a package's record notes them
    /// as it does its reads of other packages.
    32 Host Os(package: PackageId),
    33 Host Arch(package: PackageId),
    34 Host WordSize(package: PackageId),
}

/// What a question is about.
trait Subject {
    fn home(self, store: &Store) -> PackageId;

    /// Numbers that no other has. The second leaves room for the question's details.
    fn bits(self) -> (u64, u32);
}

impl Subject for PackageId {
    #[inline]
    fn home(self, _: &Store) -> PackageId {
        self
    }

    #[inline]
    fn bits(self) -> (u64, u32) {
        (self.index() as u64, 0)
    }
}

impl Subject for FileId {
    #[inline]
    fn home(self, store: &Store) -> PackageId {
        self.package(store)
    }

    #[inline]
    fn bits(self) -> (u64, u32) {
        (self.0.into(), 0)
    }
}

impl Subject for DeclId {
    #[inline]
    fn home(self, store: &Store) -> PackageId {
        self.package(store)
    }

    #[inline]
    fn bits(self) -> (u64, u32) {
        (self.0.into(), 0)
    }
}

impl Subject for ObjectKey {
    #[inline]
    fn home(self, store: &Store) -> PackageId {
        self.owner.package(store)
    }

    #[inline]
    fn bits(self) -> (u64, u32) {
        let (index, kind) = match self.identity {
            Identity::Decl(_) | Identity::Other(..) => (0, 0),
            Identity::Local(_, local) => (local.into_raw().into_u32(), 1),
            Identity::Member(site) => (site.ordinal, 2),
        };
        (u64::from(index) << 32 | u64::from(self.owner.0), kind)
    }
}

/// What else a question says. Those of one question fit in 32 bits.
trait Detail {
    fn after(self, earlier: u32) -> u32;
}

impl Detail for Name {
    #[inline]
    fn after(self, _: u32) -> u32 {
        self.number()
    }
}

impl Detail for u16 {
    #[inline]
    fn after(self, earlier: u32) -> u32 {
        earlier << 16 | u32::from(self)
    }
}

impl Detail for bool {
    #[inline]
    fn after(self, earlier: u32) -> u32 {
        earlier << 1 | u32::from(self)
    }
}

impl Question {
    /// How [`Anything`](Self::Anything) is [spelled](Self::spelled).
    pub const ANYTHING: &[u8] = &[0, 0];
    pub(super) const OS: &[u8] = &[32, 0];
    pub(super) const ARCH: &[u8] = &[33, 0];
    pub(super) const WORD_SIZE: &[u8] = &[34, 0];

    /// Whether the answer to a spelled question comes from the host, so that no record has it.
    pub fn is_for_host(spelled: &[u8]) -> bool {
        matches!(spelled, Self::ANYTHING | Self::OS | Self::ARCH | Self::WORD_SIZE)
    }

    #[inline(always)]
    pub(super) fn is_about_platform(self) -> bool {
        matches!(self, Self::Os(_) | Self::Arch(_) | Self::WordSize(_))
    }

    /// Bytes that mean the same in every process. They leave out the package.
    pub fn spelled(self, store: &Store) -> Box<[u8]> {
        encode(store, self.package(store), None, |out| out.put(&self)).into()
    }

    /// `None` if it names a file that the package no longer has.
    pub fn from_spelling(db: &dyn Db, package: PackageId, spelled: &[u8]) -> Option<Self> {
        Self::decode(&mut decoder(db, package, None, spelled))
    }
}
