//! Interned identifiers.
//!
//! Which number a name gets depends on the order of interning, so nothing visible may be
//! ordered by it.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use unicode_general_category::{GeneralCategory, get_general_category};

use crate::intern::InternTable;

/// An identifier of one [`Names`] table. The low bit says whether it is exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub(crate) u32);

impl Name {
    /// A number that no other name of its table has.
    #[inline]
    pub fn number(self) -> u32 {
        self.0
    }
}

macro_rules! known_names {
    ($($constant:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant,)* }

        impl Name {
            $(pub const $constant: Self =
                Self((Known::$constant as u32) << 1 | $text.as_bytes()[0].is_ascii_uppercase() as u32);)*
        }

        const KNOWN: &[&str] = &[$($text,)*];
    };
}

known_names! {
    BLANK = "_",
    ANY = "any",
    BOOL = "bool",
    BYTE = "byte",
    COMPARABLE = "comparable",
    COMPLEX64 = "complex64",
    COMPLEX128 = "complex128",
    ERROR = "error",
    FLOAT32 = "float32",
    FLOAT64 = "float64",
    INT = "int",
    INT8 = "int8",
    INT16 = "int16",
    INT32 = "int32",
    INT64 = "int64",
    RUNE = "rune",
    STRING = "string",
    UINT = "uint",
    UINT8 = "uint8",
    UINT16 = "uint16",
    UINT32 = "uint32",
    UINT64 = "uint64",
    UINTPTR = "uintptr",
    TRUE = "true",
    FALSE = "false",
    IOTA = "iota",
    NIL = "nil",
    APPEND = "append",
    CAP = "cap",
    CLEAR = "clear",
    CLOSE = "close",
    COMPLEX = "complex",
    COPY = "copy",
    DELETE = "delete",
    IMAG = "imag",
    LEN = "len",
    MAKE = "make",
    MAX = "max",
    MIN = "min",
    NEW = "new",
    PANIC = "panic",
    PRINT = "print",
    PRINTLN = "println",
    REAL = "real",
    RECOVER = "recover",
    INIT = "init",
    MAIN = "main",
    ERROR_METHOD = "Error",
    C = "C",
}

impl Name {
    #[inline]
    pub fn is_exported(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn is_blank(self) -> bool {
        self == Self::BLANK
    }

    /// A small number, dense over the table, for indexing side tables.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

/// A table of identifiers that threads share.
pub struct Names(InternTable<(Box<str>, bool)>);

impl Default for Names {
    fn default() -> Self {
        let names = Self(InternTable::default());
        for text in KNOWN {
            names.intern(text.as_bytes());
        }
        names
    }
}

impl Names {
    #[inline]
    pub fn intern(&self, bytes: &[u8]) -> Name {
        let hash = FxBuildHasher.hash_one(bytes);
        let (index, (_, exported)) = match self.0.find(hash, |(text, _)| text.as_bytes() == bytes) {
            Some(found) => found,
            None => {
                let text = String::from_utf8_lossy(bytes);
                let exported = text.chars().next().is_some_and(|first| {
                    get_general_category(first) == GeneralCategory::UppercaseLetter
                });
                self.0.insert(hash, (text.into(), exported), |a, b| a.0 == b.0)
            }
        };
        Name(index << 1 | u32::from(*exported))
    }

    #[inline]
    pub fn text(&self, name: Name) -> &str {
        &self.0.get(name.0 >> 1).0
    }
}
