//! Real numbers: exact fractions while they are of a sane size, 512-bit floats beyond.

use std::cmp::Ordering;
use std::fmt;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The size of numerator or denominator up to which a fraction stays exact.
const EXACT_BITS: i64 = 4096;
const MANTISSA_BITS: i64 = 512;
/// The largest binary exponent; the spec asks for 16 bits and the compiler gives 32.
const MAX_EXPONENT: i64 = i32::MAX as i64;

/// `fraction * 2^scale`. The scale is zero unless the number is too large or small to be exact.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Real {
    fraction: RBig,
    scale: i64,
}

impl From<IBig> for Real {
    fn from(integer: IBig) -> Self {
        Self::new(RBig::from(integer), 0)
    }
}

fn bits(fraction: &RBig) -> (i64, i64) {
    (fraction.numerator().unsigned_abs().bit_len() as i64, fraction.denominator().bit_len() as i64)
}

fn times_power_of_two(fraction: &RBig, power: i64) -> RBig {
    let (numerator, denominator) = (fraction.numerator(), fraction.denominator());
    let shift = power.unsigned_abs() as usize;
    if power >= 0 {
        RBig::from_parts(numerator << shift, denominator.clone())
    } else {
        RBig::from_parts(numerator.clone(), denominator << shift)
    }
}

impl Real {
    pub(super) fn new(fraction: RBig, scale: i64) -> Self {
        let (above, below) = bits(&fraction);
        if fraction.is_zero() || (scale == 0 && above.max(below) <= EXACT_BITS) {
            return Self { fraction, scale: 0 };
        }
        if above.max(below) + scale.abs() <= EXACT_BITS {
            return Self { fraction: times_power_of_two(&fraction, scale), scale: 0 };
        }
        let shift = MANTISSA_BITS - (above - below);
        let mantissa = times_power_of_two(&fraction, shift).round();
        let zeros = mantissa.trailing_zeros().unwrap_or(0);
        let (fraction, scale) = (RBig::from(mantissa >> zeros), scale - shift + zeros as i64);
        if scale < -MAX_EXPONENT {
            Self { fraction: RBig::ZERO, scale: 0 }
        } else if bits(&fraction).0 + scale.abs() <= EXACT_BITS {
            Self { fraction: times_power_of_two(&fraction, scale), scale: 0 }
        } else {
            // Saturating just past the limit keeps later sums of scales from overflowing.
            Self { fraction, scale: scale.min(MAX_EXPONENT + 1) }
        }
    }

    pub(super) fn power_of_ten(mut exponent: u64) -> Self {
        if exponent < 1000 {
            return IBig::from(UBig::from(10u8).pow(exponent as usize)).into();
        }
        let (mut result, mut square) = (Self::from(IBig::ONE), Self::from(IBig::from(10)));
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = result.mul(&square);
            }
            square = square.mul(&square);
            exponent >>= 1;
        }
        result
    }

    /// Roughly the binary logarithm of the absolute value.
    fn magnitude(&self) -> i64 {
        let (above, below) = bits(&self.fraction);
        above - below + self.scale
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.scale > MAX_EXPONENT
    }

    pub(crate) fn as_integer(&self) -> Option<&IBig> {
        (self.scale == 0 && self.fraction.is_int()).then(|| self.fraction.numerator())
    }

    pub(crate) fn integer_bits(&self) -> usize {
        usize::try_from(self.magnitude() + 1).unwrap_or(0)
    }

    pub(crate) fn sign(&self) -> Ordering {
        self.fraction.numerator().cmp(&IBig::ZERO)
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        self.add(&other.neg()).sign()
    }

    pub(super) fn neg(&self) -> Self {
        Self { fraction: -self.fraction.clone(), scale: self.scale }
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        let (high, low) = if self.scale >= other.scale { (self, other) } else { (other, self) };
        match high.scale - low.scale {
            0 => Self::new(&high.fraction + &low.fraction, low.scale),
            _ if high.fraction.is_zero() => low.clone(),
            gap if gap > 4 * EXACT_BITS || low.fraction.is_zero() => high.clone(),
            gap => Self::new(times_power_of_two(&high.fraction, gap) + &low.fraction, low.scale),
        }
    }

    pub(super) fn mul(&self, other: &Self) -> Self {
        Self::new(&self.fraction * &other.fraction, self.scale + other.scale)
    }

    pub(super) fn div(&self, other: &Self) -> Option<Self> {
        (!other.fraction.is_zero())
            .then(|| Self::new(&self.fraction / &other.fraction, self.scale - other.scale))
    }

    pub(crate) fn to_f64(&self) -> f64 {
        match self.scale.cmp(&0) {
            Ordering::Equal => self.fraction.to_f64().value(),
            Ordering::Less => 0.0,
            Ordering::Greater if self.sign().is_lt() => f64::NEG_INFINITY,
            Ordering::Greater => f64::INFINITY,
        }
    }

    /// The nearest `float32` or `float64`; `None` if that is infinite.
    pub(crate) fn rounded(&self, single: bool) -> Option<Self> {
        let nearest = if single && self.scale == 0 {
            f64::from(self.fraction.to_f32().value())
        } else {
            self.to_f64()
        };
        Some(Self { fraction: RBig::try_from(nearest).ok()?, scale: 0 })
    }

    /// The value without loss, for digests.
    pub(crate) fn exact(&self) -> String {
        format!("{}p{}", self.fraction, self.scale)
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_integer(), self.to_f64()) {
            (Some(integer), _) if self.magnitude() < 512 => integer.fmt(f),
            (_, nearest) if nearest.is_normal() => write!(f, "{nearest:?}"),
            _ => write!(
                f,
                "about {}2^{}",
                if self.sign().is_lt() { "-" } else { "" },
                self.magnitude()
            ),
        }
    }
}
