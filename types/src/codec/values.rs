//! [`Storable`] for the standard library's types.

use super::{Decoder, Encoder, Storable};

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Storable for $number {
            fn encode(&self, out: &mut Encoder<'_>) {
                out.number(*self as u64);
            }

            fn decode(input: &mut Decoder<'_>) -> Option<Self> {
                input.number()?.try_into().ok()
            }
        }
    )*};
}

numbers!(u8, u16, u32, u64, usize);

impl Storable for i64 {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.number(self.cast_unsigned());
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Some(input.number()?.cast_signed())
    }
}

impl Storable for bool {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.number(u64::from(*self));
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Some(input.number()? != 0)
    }
}

macro_rules! texts {
    ($($text:ty),*) => {$(
        impl Storable for $text {
            fn encode(&self, out: &mut Encoder<'_>) {
                out.bytes(self.as_bytes());
            }

            fn decode(input: &mut Decoder<'_>) -> Option<Self> {
                Some(str::from_utf8(input.bytes()?).ok()?.into())
            }
        }
    )*};
}

texts!(String, Box<str>, std::sync::Arc<str>);

impl<T: Storable> Storable for Option<T> {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.list(self.as_slice());
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        if input.take()? { input.take().map(Some) } else { Some(None) }
    }
}

impl<T: Storable> Storable for Vec<T> {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.list(self);
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let length: usize = input.take()?;
        let mut items = Vec::with_capacity(length.min(input.rest.len()));
        for _ in 0..length {
            items.push(input.take()?);
        }
        Some(items)
    }
}

impl<T: Storable> Storable for Box<[T]> {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.list(self);
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Vec::decode(input).map(Vec::into_boxed_slice)
    }
}

impl<A: Storable, B: Storable> Storable for (A, B) {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.0);
        out.put(&self.1);
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        Some((input.take()?, input.take()?))
    }
}
