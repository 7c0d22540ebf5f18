//! Constants. In SSA each has a type, so machine numbers hold them exactly.

use std::fmt;

use gosift_engine::prelude::*;

/// A value that is known without running the program.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Const<'a> {
    /// `nil`, written or as a zero value.
    Nil,
    /// The zero value of a struct, an array or a type parameter that has no `nil`.
    Zero,
    /// A boolean.
    Bool(bool),
    /// An integer.
    Int(i128),
    /// A floating-point number.
    Float(f64),
    /// A complex number, as its real and imaginary parts.
    Complex(f64, f64),
    /// The bytes of a string.
    String(&'a [u8]),
}

impl<'a> Const<'a> {
    pub(super) fn zero(ty: Type<'_>) -> Self {
        match ty.as_basic() {
            Some(basic) if basic.is_boolean() => Self::Bool(false),
            Some(basic) if basic.is_string() => Self::String(b""),
            Some(basic) if basic != Basic::UnsafePointer => Self::number(0, ty),
            _ if ty.has_nil() => Self::Nil,
            _ => Self::Zero,
        }
    }

    pub(super) fn number(value: i32, ty: Type<'_>) -> Self {
        match ty.as_basic() {
            Some(basic) if basic.is_float() => Self::Float(value.into()),
            Some(basic) if basic.is_complex() => Self::Complex(value.into(), 0.0),
            _ => Self::Int(value.into()),
        }
    }

    pub(super) fn of(value: Constant<'a>, ty: Type<'_>) -> Option<Self> {
        let float = || value.as_float().map(Self::Float);
        let complex = || value.as_complex().map(|(real, imaginary)| Self::Complex(real, imaginary));
        match (ty.as_basic(), value.kind()) {
            (_, ConstantKind::Bool) => value.as_bool().map(Self::Bool),
            (_, ConstantKind::String) => value.as_bytes().map(Self::String),
            (Some(basic), _) if basic.is_complex() => complex(),
            (Some(basic), _) if basic.is_float() => float(),
            _ => value.as_int().map(Self::Int).or_else(float).or_else(complex),
        }
    }
}

impl fmt::Display for Const<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nil => f.write_str("nil"),
            Self::Zero => f.write_str("zero"),
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Complex(real, imaginary) => write!(f, "({real:?}{imaginary:+?}i)"),
            Self::String(bytes) => write!(f, "\"{}\"", bytes.escape_ascii()),
        }
    }
}
