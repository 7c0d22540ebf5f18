//! Exact constant values.
//!
//! A number has one representation whatever its type: `2.0` and `2+0i` are `Int(2)`. Equal
//! values are therefore equal as Rust values, and the type alone decides how `/` behaves.

mod arithmetic;
mod literal;
mod real;
mod text;

use std::fmt;

use dashu_int::IBig;
use triomphe::Arc;

pub(crate) use literal::MAX_LITERAL_LENGTH;
pub(crate) use real::Real;
pub(crate) use text::{MAX_STRING_LENGTH, Text};

/// How many bits an untyped integer constant may have, as in the Go compiler.
pub(crate) const MAX_INTEGER_BITS: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Const {
    /// Comes from C, or from an error reported elsewhere. Every check of it passes.
    Unknown,
    Bool(bool),
    Text(Text),
    Int(i64),
    /// Any real number that is not an `Int`.
    Real(Arc<Real>),
    /// The imaginary part is not zero.
    Complex(Arc<(Real, Real)>),
}

impl From<Real> for Const {
    fn from(real: Real) -> Self {
        match real.as_integer().and_then(|integer| i64::try_from(integer).ok()) {
            Some(small) => Self::Int(small),
            None => Self::Real(Arc::new(real)),
        }
    }
}

impl From<IBig> for Const {
    fn from(integer: IBig) -> Self {
        Real::from(integer).into()
    }
}

impl Const {
    pub(crate) fn complex(real: Real, imaginary: Real) -> Self {
        if imaginary.sign().is_eq() {
            real.into()
        } else {
            Self::Complex(Arc::new((real, imaginary)))
        }
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown)
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Self::Int(0))
    }

    pub(crate) fn is_negative(&self) -> bool {
        match self {
            Self::Int(value) => *value < 0,
            Self::Real(real) => real.sign().is_lt(),
            _ => false,
        }
    }

    pub(crate) fn is_integer(&self) -> bool {
        match self {
            Self::Int(_) | Self::Unknown => true,
            Self::Real(real) => real.as_integer().is_some(),
            _ => false,
        }
    }

    pub(crate) fn as_i64(&self) -> Option<i64> {
        if let Self::Int(value) = self { Some(*value) } else { None }
    }

    pub(crate) fn as_i128(&self) -> Option<i128> {
        match self {
            Self::Int(value) => Some(i128::from(*value)),
            Self::Real(real) => i128::try_from(real.as_integer()?).ok(),
            _ => None,
        }
    }

    pub(crate) fn as_integer(&self) -> Option<IBig> {
        match self {
            Self::Int(value) => Some(IBig::from(*value)),
            Self::Real(real) => real.as_integer().cloned(),
            _ => None,
        }
    }

    pub(crate) fn as_real(&self) -> Option<Real> {
        match self {
            Self::Int(value) => Some(IBig::from(*value).into()),
            Self::Real(real) => Some(Real::clone(real)),
            _ => None,
        }
    }

    /// The real and imaginary parts of a number.
    pub(crate) fn as_parts(&self) -> Option<(Real, Real)> {
        match self {
            Self::Complex(parts) => Some((parts.0.clone(), parts.1.clone())),
            _ => Some((self.as_real()?, IBig::ZERO.into())),
        }
    }
}

/// A short form for messages: long strings are cut and fractions rounded.
impl fmt::Display for Const {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => f.write_str("unknown"),
            Self::Bool(value) => value.fmt(f),
            Self::Text(text) if text.len() > 64 => write!(f, "a string of {} bytes", text.len()),
            Self::Text(text) => write!(f, "{:?}", String::from_utf8_lossy(text.bytes())),
            Self::Int(value) => value.fmt(f),
            Self::Real(real) => real.fmt(f),
            Self::Complex(parts) => write!(f, "({} + {}i)", parts.0, parts.1),
        }
    }
}
