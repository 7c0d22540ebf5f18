//! Tables of the files and declarations that many values name.
//!
//! A new table starts as a copy of the old one, so that old bytes keep their meaning.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Decoder, Encoder, read_bytes, read_number, write_bytes, write_number};
use crate::db::FileId;
use crate::decl::DeclId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    File(FileId),
    Decl(DeclId),
}

/// A table being read. Each entry is decoded when it is first needed.
#[derive(Default)]
pub struct Symbols {
    bytes: Box<[u8]>,
    entries: Vec<(Range<usize>, OnceLock<Option<Symbol>>)>,
}

impl Symbols {
    /// Reads what [`SymbolWriter::write`] wrote.
    pub fn read(input: &mut &[u8]) -> Option<Self> {
        let (count, bytes) = (read_number(input)?, read_bytes(input)?);
        let (mut entries, mut rest) = (Vec::new(), bytes);
        for _ in 0..count {
            let length = read_bytes(&mut rest)?.len();
            let end = bytes.len() - rest.len();
            entries.push((end - length..end, OnceLock::new()));
        }
        Some(Self { bytes: bytes.into(), entries })
    }

    /// How many entries it has.
    pub fn count(&self) -> usize {
        self.entries.len()
    }
}

/// A table being written.
#[derive(Default)]
pub struct SymbolWriter {
    bytes: Vec<u8>,
    count: u32,
    inherited: FxHashMap<Box<[u8]>, u32>,
    known: FxHashMap<Symbol, u32>,
}

impl SymbolWriter {
    /// A table in which the entries of `old` have the same numbers.
    pub fn extending(old: &Symbols) -> Self {
        let entries = old.entries.iter().map(|(range, _)| old.bytes[range.clone()].into());
        Self {
            bytes: old.bytes.to_vec(),
            count: old.entries.len() as u32,
            inherited: entries.zip(0..).collect(),
            known: FxHashMap::default(),
        }
    }

    /// How many entries it has.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// Appends the table to `out`.
    pub fn write(&self, out: &mut Vec<u8>) {
        write_number(out, self.count.into());
        write_bytes(out, &self.bytes);
    }

    fn add(&mut self, symbol: Symbol, entry: &[u8]) -> u32 {
        let number = self.inherited.get(entry).copied().unwrap_or_else(|| {
            write_bytes(&mut self.bytes, entry);
            self.count += 1;
            self.count - 1
        });
        self.known.insert(symbol, number);
        number
    }
}

impl Encoder<'_> {
    /// Writes the symbol's number if there is a table, and otherwise what `spell` does.
    pub(super) fn symbol(&mut self, symbol: Symbol, spell: impl FnOnce(&mut Self)) {
        let Some(symbols) = &self.symbols else { return spell(self) };
        if let Some(&number) = symbols.known.get(&symbol) {
            return self.number(number.into());
        }
        let start = self.out.len();
        self.put(&matches!(symbol, Symbol::File(_)));
        spell(self);
        if let Some(symbols) = &mut self.symbols {
            let number = symbols.add(symbol, &self.out[start..]);
            self.out.truncate(start);
            self.number(number.into());
        }
    }
}

impl Decoder<'_> {
    pub(super) fn symbol(&mut self, read: fn(&mut Self) -> Option<Symbol>) -> Option<Symbol> {
        let Some(symbols) = self.symbols else { return read(self) };
        let (range, decoded) = symbols.entries.get(self.take::<usize>()?)?;
        if let Some(&symbol) = decoded.get() {
            return symbol;
        }
        let symbol = read(&mut Self { rest: symbols.bytes[range.clone()].get(1..)?, ..*self });
        *decoded.get_or_init(|| symbol)
    }
}
