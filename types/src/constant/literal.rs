//! The values of literals. The parser has already reported the malformed ones.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use gosift_syntax::TokenKind;
use gosift_syntax::internal::{unquote_rune, unquote_string};

use super::{Const, Real, Text};

/// The longest number that is converted, since conversion is quadratic.
pub(crate) const MAX_LITERAL_LENGTH: usize = 10_000;

impl Const {
    pub(crate) fn of_literal(kind: TokenKind, text: &[u8]) -> Option<Self> {
        match (kind, text) {
            (TokenKind::String, _) => Some(Self::Text(Text::new(unquote_string(text)?))),
            (TokenKind::Rune, _) => Some(Self::Int(i64::from(u32::from(unquote_rune(text).ok()?)))),
            (TokenKind::Imaginary, [digits @ .., _]) => {
                Some(Self::complex(IBig::ZERO.into(), real(digits)?))
            }
            (TokenKind::Int, _) => integer(text),
            _ => Some(real(text)?.into()),
        }
    }
}

fn split_radix(text: &[u8]) -> (u32, &[u8]) {
    match text {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest),
        [b'0', b'o' | b'O', rest @ ..] => (8, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest),
        _ => (10, text),
    }
}

fn integer(text: &[u8]) -> Option<Const> {
    let (radix, digits) = match split_radix(text) {
        (10, [b'0', ..]) => (8, text),
        split => split,
    };
    let small = digits.iter().try_fold(0i64, |value, &digit| {
        value
            .checked_mul(i64::from(radix))?
            .checked_add(i64::from(char::from(digit).to_digit(radix)?))
    });
    small.map(Const::Int).or_else(|| Some(natural(digits, radix)?.into()))
}

/// The number that the digits spell, ignoring separators and the point.
fn natural(digits: &[u8], radix: u32) -> Option<IBig> {
    let digits: String = digits
        .iter()
        .filter(|byte| byte.is_ascii_hexdigit())
        .map(|&byte| char::from(byte))
        .collect();
    UBig::from_str_radix(&digits, radix).ok().map(IBig::from)
}

fn real(text: &[u8]) -> Option<Real> {
    let (radix, text) = split_radix(text);
    let marker = if radix == 16 { b'p' } else { b'e' };
    let (mantissa, exponent) =
        text.split_at(text.iter().position(|byte| byte | 0x20 == marker).unwrap_or(text.len()));
    let size = exponent.iter().filter(|byte| byte.is_ascii_digit());
    let size = size.fold(0i64, |size, digit| (size * 10 + i64::from(digit - b'0')).min(1 << 40));
    let exponent = if exponent.contains(&b'-') { -size } else { size };
    let decimals = mantissa
        .iter()
        .skip_while(|&&byte| byte != b'.')
        .filter(|byte| byte.is_ascii_hexdigit())
        .count() as i64;
    let digits = natural(mantissa, radix)?;
    if radix == 16 {
        return Some(Real::new(RBig::from(digits), exponent - 4 * decimals));
    }
    let power = Real::power_of_ten((exponent - decimals).unsigned_abs());
    let digits = Real::from(digits);
    if exponent >= decimals { Some(digits.mul(&power)) } else { digits.div(&power) }
}
