//! Constant values.

use std::cmp::Ordering;
use std::fmt;

use crate::constant::Const;

/// The exact value of a constant. Numbers are equal if their values are, whatever their types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Constant<'a>(&'a Const);

/// The narrowest kind that holds a constant's value: that of `2.0` is `Integer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConstantKind {
    /// `true` or `false`.
    Bool,
    /// A string.
    String,
    /// A whole number.
    Integer,
    /// A real number that is not whole.
    Float,
    /// A number with an imaginary part.
    Complex,
}

impl<'a> Constant<'a> {
    pub(super) fn new(value: &'a Const) -> Option<Self> {
        (!value.is_unknown()).then_some(Self(value))
    }

    /// What kind of value this is.
    pub fn kind(self) -> ConstantKind {
        match self.0 {
            Const::Bool(_) => ConstantKind::Bool,
            Const::Text(_) => ConstantKind::String,
            Const::Complex(_) => ConstantKind::Complex,
            value if value.is_integer() => ConstantKind::Integer,
            _ => ConstantKind::Float,
        }
    }

    /// The value of a boolean.
    pub fn as_bool(self) -> Option<bool> {
        if let Const::Bool(value) = self.0 { Some(*value) } else { None }
    }

    /// The bytes of a string.
    pub fn as_bytes(self) -> Option<&'a [u8]> {
        if let Const::Text(text) = self.0 { Some(text.bytes()) } else { None }
    }

    /// The value of a string that is valid UTF-8.
    pub fn as_str(self) -> Option<&'a str> {
        str::from_utf8(self.as_bytes()?).ok()
    }

    /// The value of a whole number that fits; every typed integer does.
    pub fn as_int(self) -> Option<i128> {
        self.0.as_i128()
    }

    /// The nearest `f64` to a real number.
    pub fn as_float(self) -> Option<f64> {
        Some(self.0.as_real()?.to_f64())
    }

    /// The nearest `f64`s to the real and imaginary parts of a number.
    pub fn as_complex(self) -> Option<(f64, f64)> {
        self.0.as_parts().map(|(real, imaginary)| (real.to_f64(), imaginary.to_f64()))
    }

    /// The order of two strings or two real numbers.
    pub fn compare(self, other: Constant<'_>) -> Option<Ordering> {
        self.0.order(other.0)
    }
}

/// Integers of up to 512 bits are exact; fractions are rounded and long strings left out.
impl fmt::Display for Constant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Constant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
