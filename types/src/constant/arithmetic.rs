//! Operators on constants. The checker has made sure that they apply; if an operand is unknown
//! or unfit all the same, so is the result.

use std::cmp::Ordering;

use dashu_int::IBig;
use gosift_syntax::TokenKind::{self, *};

use super::Const;

impl Const {
    /// `unsigned_bits` is the width of an unsigned operand, to which `^` is confined.
    pub(crate) fn unary(&self, operator: TokenKind, unsigned_bits: Option<u32>) -> Self {
        match (operator, self) {
            (Add, _) => self.clone(),
            (Not, Self::Bool(value)) => Self::Bool(!value),
            (Sub, _) => Self::Int(0).binary(Sub, self, false),
            (Xor, _) => {
                let ones = unsigned_bits.map_or(Self::Int(-1), |bits| {
                    ((IBig::ONE << bits as usize) - IBig::ONE).into()
                });
                ones.binary(Xor, self, true)
            }
            _ => Self::Unknown,
        }
    }

    /// `integers` says that the operands have an integer type, so that division truncates.
    pub(crate) fn binary(&self, operator: TokenKind, other: &Self, integers: bool) -> Self {
        match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => {
                Self::Bool(if operator == LogicalAnd { *a && *b } else { *a || *b })
            }
            (Self::Text(a), Self::Text(b)) => Self::Text(a.concat(b)),
            (&Self::Int(a), &Self::Int(b))
                if let Some(result) = small(a, operator, b, integers) =>
            {
                Self::Int(result)
            }
            _ if integers => self.on_integers(operator, other).unwrap_or(Self::Unknown),
            _ => self.on_numbers(operator, other).unwrap_or(Self::Unknown),
        }
    }

    fn on_integers(&self, operator: TokenKind, other: &Self) -> Option<Self> {
        let (a, b) = (self.as_integer()?, other.as_integer()?);
        Some(Self::from(match operator {
            Add => a + b,
            Sub => a - b,
            Mul => a * b,
            Quo if !b.is_zero() => a / b,
            Rem if !b.is_zero() => a % b,
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            AndNot => a & !b,
            _ => return None,
        }))
    }

    fn on_numbers(&self, operator: TokenKind, other: &Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.as_parts()?, other.as_parts()?);
        let (real, imaginary) = match operator {
            Add => (a.add(&c), b.add(&d)),
            Sub => (a.add(&c.neg()), b.add(&d.neg())),
            Mul => (a.mul(&c).add(&b.mul(&d).neg()), b.mul(&c).add(&a.mul(&d))),
            Quo if d.sign().is_eq() => (a.div(&c)?, b.div(&c)?),
            Quo => {
                let norm = c.mul(&c).add(&d.mul(&d));
                (a.mul(&c).add(&b.mul(&d)).div(&norm)?, b.mul(&c).add(&a.mul(&d).neg()).div(&norm)?)
            }
            _ => return None,
        };
        Some(Self::complex(real, imaginary))
    }

    pub(crate) fn shift(&self, operator: TokenKind, count: usize) -> Self {
        match (self, operator) {
            (Self::Int(value), Shr) => Self::Int(value >> count.min(63)),
            (&Self::Int(value), _) if count < 63 && (value << count) >> count == value => {
                Self::Int(value << count)
            }
            _ => self.as_integer().map_or(Self::Unknown, |value| {
                Self::from(if operator == Shl { value << count } else { value >> count })
            }),
        }
    }

    pub(crate) fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Text(a), Self::Text(b)) => Some(a.bytes().cmp(b.bytes())),
            _ => Some(self.as_real()?.compare(&other.as_real()?)),
        }
    }

    pub(crate) fn compare(&self, operator: TokenKind, other: &Self) -> Self {
        let holds = match operator {
            _ if self.is_unknown() || other.is_unknown() => None,
            Eq => Some(self == other),
            NotEq => Some(self != other),
            Less => self.order(other).map(Ordering::is_lt),
            LessEq => self.order(other).map(Ordering::is_le),
            Greater => self.order(other).map(Ordering::is_gt),
            _ => self.order(other).map(Ordering::is_ge),
        };
        holds.map_or(Self::Unknown, Self::Bool)
    }
}

fn small(a: i64, operator: TokenKind, b: i64, integers: bool) -> Option<i64> {
    match operator {
        Add => a.checked_add(b),
        Sub => a.checked_sub(b),
        Mul => a.checked_mul(b),
        Quo if integers => a.checked_div(b),
        Rem => a.checked_rem(b),
        And => Some(a & b),
        Or => Some(a | b),
        Xor => Some(a ^ b),
        AndNot => Some(a & !b),
        _ => None,
    }
}
