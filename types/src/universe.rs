//! The predeclared names, and those of package `unsafe`.

use gosift_syntax::internal::Name;

use crate::ty::Ty;
use crate::unit::Obj;

macro_rules! builtins {
    ($($builtin:ident $name:literal,)*) => {
        /// A built-in function, of the universe or of package `unsafe`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Builtin { $(#[doc = concat!("`", $name, "`")] $builtin,)* }

        impl Builtin {
            /// The function's name, without `unsafe.`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$builtin => $name,)* }
            }

            fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$builtin),)* _ => None }
            }
        }
    };
}

builtins! {
    Append "append", Cap "cap", Clear "clear", Close "close", Complex "complex", Copy "copy",
    Delete "delete", Imag "imag", Len "len", Make "make", Max "max", Min "min", New "new",
    Panic "panic", Print "print", Println "println", Real "real", Recover "recover",
    Add "Add", Alignof "Alignof", Offsetof "Offsetof", Sizeof "Sizeof", Slice "Slice",
    SliceData "SliceData", String "String", StringData "StringData",
}

pub(crate) fn predeclared(name: Name, text: &str) -> Option<Obj> {
    Some(Obj::Type(match name {
        Name::ANY => Ty::ANY,
        Name::BOOL => Ty::BOOL,
        Name::BYTE => Ty::BYTE,
        Name::COMPARABLE => Ty::COMPARABLE,
        Name::COMPLEX64 => Ty::COMPLEX64,
        Name::COMPLEX128 => Ty::COMPLEX128,
        Name::ERROR => Ty::ERROR,
        Name::FLOAT32 => Ty::FLOAT32,
        Name::FLOAT64 => Ty::FLOAT64,
        Name::INT => Ty::INT,
        Name::INT8 => Ty::INT8,
        Name::INT16 => Ty::INT16,
        Name::INT32 => Ty::INT32,
        Name::INT64 => Ty::INT64,
        Name::RUNE => Ty::RUNE,
        Name::STRING => Ty::STRING,
        Name::UINT => Ty::UINT,
        Name::UINT8 => Ty::UINT8,
        Name::UINT16 => Ty::UINT16,
        Name::UINT32 => Ty::UINT32,
        Name::UINT64 => Ty::UINT64,
        Name::UINTPTR => Ty::UINTPTR,
        Name::TRUE => return Some(Obj::Bool(true)),
        Name::FALSE => return Some(Obj::Bool(false)),
        Name::IOTA => return Some(Obj::Iota),
        Name::NIL => return Some(Obj::Nil),
        _ if name.is_exported() => return None,
        _ => return Builtin::named(text).map(Obj::Builtin),
    }))
}

pub(crate) fn in_unsafe(name: &str) -> Option<Obj> {
    match name {
        "Pointer" => Some(Obj::Type(Ty::UNSAFE_POINTER)),
        _ if name.starts_with(char::is_uppercase) => Builtin::named(name).map(Obj::Builtin),
        _ => None,
    }
}
