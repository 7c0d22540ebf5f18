//! Values as bytes that mean the same in every process: names stand in for ids.
//!
//! Digests are hashes of these bytes, and the disk cache holds them.

mod ids;
mod symbols;
mod values;

use crate::db::{Db, PackageId, Store};
pub use symbols::{SymbolWriter, Symbols};

/// A value that the disk cache can keep, such as a summary of a declaration. Unlike with serde, it
/// may hold [locations](crate::Location) and [keys](crate::ObjectKey).
///
/// An implementation encodes its fields one after the other, and decodes them in the same order.
pub trait Storable: Sized {
    /// Writes the value.
    fn encode(&self, out: &mut Encoder<'_>);

    /// Reads what [`encode`](Self::encode) wrote. With `None`, the value is computed again.
    fn decode(input: &mut Decoder<'_>) -> Option<Self>;
}

/// What a [`Storable`] writes to.
pub struct Encoder<'a> {
    pub(crate) store: &'a Store,
    out: Vec<u8>,
    /// The package whose path goes without saying.
    home: PackageId,
    /// With a table, each file and declaration is spelled out only once.
    symbols: Option<&'a mut SymbolWriter>,
}

/// What a [`Storable`] reads from.
pub struct Decoder<'a> {
    db: &'a dyn Db,
    rest: &'a [u8],
    home: PackageId,
    symbols: Option<&'a Symbols>,
}

/// The bytes that `write` makes, for a reader in `home` that has the same `symbols`.
pub fn encode<'a>(
    store: &'a Store,
    home: PackageId,
    symbols: Option<&'a mut SymbolWriter>,
    write: impl FnOnce(&mut Encoder<'a>),
) -> Vec<u8> {
    let mut encoder = Encoder { store, out: Vec::with_capacity(64), home, symbols };
    write(&mut encoder);
    encoder.out
}

/// A reader of what [`encode`] made.
pub fn decoder<'a>(
    db: &'a dyn Db,
    home: PackageId,
    symbols: Option<&'a Symbols>,
    bytes: &'a [u8],
) -> Decoder<'a> {
    Decoder { db, rest: bytes, home, symbols }
}

impl Encoder<'_> {
    /// Writes a value.
    pub fn put<T: Storable>(&mut self, value: &T) {
        value.encode(self);
    }

    pub(crate) fn number(&mut self, number: u64) {
        write_number(&mut self.out, number);
    }

    pub(crate) fn bytes(&mut self, bytes: impl AsRef<[u8]>) {
        write_bytes(&mut self.out, bytes.as_ref());
    }

    pub(crate) fn list<T: Storable>(&mut self, items: &[T]) {
        self.number(items.len() as u64);
        items.iter().for_each(|item| item.encode(self));
    }
}

impl<'a> Decoder<'a> {
    /// Reads a value.
    pub fn take<T: Storable>(&mut self) -> Option<T> {
        T::decode(self)
    }

    fn number(&mut self) -> Option<u64> {
        read_number(&mut self.rest)
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        read_bytes(&mut self.rest)
    }
}

/// Seven bits to a byte, the lowest first.
#[inline]
pub fn write_number(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// Reads what [`write_number`] wrote.
#[inline]
pub fn read_number(input: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *input.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

/// The length, then the bytes.
#[inline]
pub fn write_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    write_number(out, bytes.len() as u64);
    out.extend_from_slice(bytes);
}

/// Reads what [`write_bytes`] wrote.
#[inline]
pub fn read_bytes<'a>(input: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = usize::try_from(read_number(input)?).ok()?;
    input.split_off(..length)
}

/// Implements [`Storable`] for a struct, given all its fields: `storable_struct!(Uses { items, links })`.
#[macro_export]
macro_rules! storable_struct {
    ($name:ident { $($field:ident),* $(,)? }) => {
        impl $crate::Storable for $name {
            fn encode(&self, out: &mut $crate::Encoder<'_>) {
                let Self { $($field),* } = self;
                $(out.put($field);)*
            }

            fn decode(input: &mut $crate::Decoder<'_>) -> Option<Self> {
                Some(Self { $($field: input.take()?),* })
            }
        }
    };
}

/// Implements [`Storable`] for an enum, given a number for each variant and names for its fields.
macro_rules! storable_enum {
    ($name:ident { $($tag:literal => $variant:ident $(($($field:ident),*))?,)* }) => {
        impl $crate::Storable for $name {
            fn encode(&self, out: &mut $crate::Encoder<'_>) {
                match self {
                    $(Self::$variant $(($($field),*))? => {
                        out.put::<u8>(&$tag);
                        $($(out.put($field);)*)?
                    })*
                }
            }

            fn decode(input: &mut $crate::Decoder<'_>) -> Option<Self> {
                match input.take::<u8>()? {
                    $($tag => {
                        $($(let $field = input.take()?;)*)?
                        Some(Self::$variant $(($($field),*))?)
                    })*
                    _ => None,
                }
            }
        }
    };
}

pub(crate) use storable_enum;
