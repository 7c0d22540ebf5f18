//! The basic types, and the classes that the spec's rules speak of.

use super::Ty;

/// A set of classes of basic types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class(u8);

impl Class {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const BOOLEAN: Self = Self(1);
    pub(crate) const SIGNED: Self = Self(2);
    pub(crate) const UNSIGNED: Self = Self(4);
    pub(crate) const FLOAT: Self = Self(8);
    pub(crate) const COMPLEX: Self = Self(16);
    pub(crate) const STRING: Self = Self(32);
    pub(crate) const INTEGER: Self = Self::SIGNED.or(Self::UNSIGNED);
    pub(crate) const REAL: Self = Self::INTEGER.or(Self::FLOAT);
    pub(crate) const NUMERIC: Self = Self::REAL.or(Self::COMPLEX);
    pub(crate) const ORDERED: Self = Self::REAL.or(Self::STRING);
    pub(crate) const CONSTANT: Self = Self::NUMERIC.or(Self::STRING).or(Self::BOOLEAN);

    pub(crate) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

macro_rules! basics {
    ($($basic:ident $constant:ident $name:literal $class:ident,)*) => {
        /// A basic type. `byte` is `Uint8` and `rune` is `Int32`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Basic { $(#[doc = concat!("`", $name, "`")] $basic,)* }

        impl Basic {
            pub(crate) const ALL: &[Self] = &[$(Self::$basic,)*];

            /// The type's name in Go.
            pub fn name(self) -> &'static str {
                match self { $(Self::$basic => $name,)* }
            }

            #[inline]
            pub(crate) fn is(self, class: Class) -> bool {
                let own = match self { $(Self::$basic => Class::$class,)* };
                own.0 & class.0 != 0
            }
        }

        impl Ty {
            $(pub(crate) const $constant: Self = Self::basic(Basic::$basic);)*
        }
    };
}

basics! {
    Bool BOOL "bool" BOOLEAN,
    Int INT "int" SIGNED,
    Int8 INT8 "int8" SIGNED,
    Int16 INT16 "int16" SIGNED,
    Int32 INT32 "int32" SIGNED,
    Int64 INT64 "int64" SIGNED,
    Uint UINT "uint" UNSIGNED,
    Uint8 UINT8 "uint8" UNSIGNED,
    Uint16 UINT16 "uint16" UNSIGNED,
    Uint32 UINT32 "uint32" UNSIGNED,
    Uint64 UINT64 "uint64" UNSIGNED,
    Uintptr UINTPTR "uintptr" UNSIGNED,
    Float32 FLOAT32 "float32" FLOAT,
    Float64 FLOAT64 "float64" FLOAT,
    Complex64 COMPLEX64 "complex64" COMPLEX,
    Complex128 COMPLEX128 "complex128" COMPLEX,
    String STRING "string" STRING,
    UnsafePointer UNSAFE_POINTER "unsafe.Pointer" NONE,
    UntypedBool UNTYPED_BOOL "untyped bool" BOOLEAN,
    UntypedInt UNTYPED_INT "untyped int" SIGNED,
    UntypedRune UNTYPED_RUNE "untyped rune" SIGNED,
    UntypedFloat UNTYPED_FLOAT "untyped float" FLOAT,
    UntypedComplex UNTYPED_COMPLEX "untyped complex" COMPLEX,
    UntypedString UNTYPED_STRING "untyped string" STRING,
    UntypedNil UNTYPED_NIL "untyped nil" NONE,
}

impl Basic {
    /// Whether this is a signed, unsigned or untyped integer.
    pub fn is_integer(self) -> bool {
        self.is(Class::INTEGER)
    }

    /// Whether this is an unsigned integer.
    pub fn is_unsigned(self) -> bool {
        self.is(Class::UNSIGNED)
    }

    /// Whether this is a floating-point type.
    pub fn is_float(self) -> bool {
        self.is(Class::FLOAT)
    }

    /// Whether this is a complex type.
    pub fn is_complex(self) -> bool {
        self.is(Class::COMPLEX)
    }

    /// Whether this is a typed or untyped string.
    pub fn is_string(self) -> bool {
        self.is(Class::STRING)
    }

    /// Whether this is a typed or untyped boolean.
    pub fn is_boolean(self) -> bool {
        self.is(Class::BOOLEAN)
    }

    /// Whether this is the type of an untyped constant, comparison or `nil`.
    pub fn is_untyped(self) -> bool {
        Ty::basic(self).is_untyped()
    }

    /// The size in bytes, for a machine with words of `word` bytes.
    pub(crate) fn size(self, word: u8) -> u8 {
        use Basic::*;
        match self {
            Bool | UntypedBool | Int8 | Uint8 => 1,
            Int16 | Uint16 => 2,
            Int32 | Uint32 | Float32 | UntypedRune => 4,
            Int64 | Uint64 | Float64 | Complex64 | UntypedFloat => 8,
            Complex128 | UntypedComplex => 16,
            String | UntypedString => 2 * word,
            Int | Uint | Uintptr | UnsafePointer | UntypedInt | UntypedNil => word,
        }
    }
}

impl Ty {
    pub(crate) const fn basic(basic: Basic) -> Self {
        Self(basic as u32)
    }

    /// The basic type that this is, without looking through names.
    #[inline]
    pub(crate) fn as_basic(self) -> Option<Basic> {
        match self {
            Self::BYTE => Some(Basic::Uint8),
            Self::RUNE => Some(Basic::Int32),
            _ => Basic::ALL.get(self.0 as usize).copied(),
        }
    }

    #[inline]
    pub(crate) fn is_untyped(self) -> bool {
        (Self::UNTYPED_BOOL.0..=Self::UNTYPED_NIL.0).contains(&self.0)
    }

    pub(crate) fn is_untyped_number(self) -> bool {
        (Self::UNTYPED_INT.0..=Self::UNTYPED_COMPLEX.0).contains(&self.0)
    }

    /// The kind that two untyped operands share: the later of int, rune, float and complex.
    pub(crate) fn wider_untyped(self, other: Self) -> Option<Self> {
        let both_numbers = self.is_untyped_number() && other.is_untyped_number();
        (self == other || both_numbers).then_some(Self(self.0.max(other.0)))
    }

    /// The type that an untyped value takes where nothing else decides.
    pub(crate) fn defaulted(self) -> Self {
        match self {
            Self::UNTYPED_BOOL => Self::BOOL,
            Self::UNTYPED_INT => Self::INT,
            Self::UNTYPED_RUNE => Self::RUNE,
            Self::UNTYPED_FLOAT => Self::FLOAT64,
            Self::UNTYPED_COMPLEX => Self::COMPLEX128,
            Self::UNTYPED_STRING => Self::STRING,
            _ => self,
        }
    }
}
