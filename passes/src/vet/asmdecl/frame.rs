//! Where a function's arguments and results lie on the stack, and what assembly calls them.
//!
//! Names are resolved when they are met, because an array has one for each element.

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

/// An argument or result, or a part of one.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    pub(super) offset: u64,
    pub(super) size: u64,
    /// `None` for a piece of a built-in type, such as a string's length.
    pub(super) ty: Option<Type<'a>>,
}

impl<'a> Slot<'a> {
    fn of(ty: Type<'a>, offset: u64) -> Option<Self> {
        Some(Self { offset, size: ty.size()?, ty: Some(ty) })
    }

    fn kind(self) -> TypeKind<'a> {
        self.ty.map_or(TypeKind::Unknown, |ty| ty.underlying().kind())
    }

    fn element(self, index: u64) -> Option<Self> {
        let TypeKind::Array(length, element) = self.kind() else { return None };
        let offset = self.offset.checked_add(element.size()?.checked_mul(index)?)?;
        Self::of(element, offset).filter(|_| index < length)
    }
}

pub(super) struct Frame<'a> {
    variables: Vec<(String, Slot<'a>)>,
    pub(super) size: u64,
    word: u64,
    is_big_endian: bool,
}

impl<'a> Frame<'a> {
    /// `None` if the size of some type is not known.
    pub(super) fn new(signature: Signature<'a>, word: u64, is_big_endian: bool) -> Option<Self> {
        let (mut variables, mut size) = (Vec::new(), 0u64);
        let lists: [Vec<_>; 2] = [signature.params().collect(), signature.results().collect()];
        for (list, stem) in lists.iter().zip(["arg", "ret"]) {
            if !list.is_empty() {
                size = size.checked_next_multiple_of(word)?;
            }
            for (index, variable) in list.iter().enumerate() {
                let offset = size.checked_next_multiple_of(variable.ty.align()?)?;
                let slot = Slot::of(variable.ty, offset)?;
                size = offset.checked_add(slot.size)?;
                let name = match variable.name {
                    Some(name) => name.to_owned(),
                    None if index == 0 => stem.to_owned(),
                    None => format!("{stem}{index}"),
                };
                variables.push((name, slot));
            }
        }
        Some(Self { variables, size, word, is_big_endian })
    }

    /// The slot called `name`; of several, the last. Go's names can hold underscores themselves,
    /// so there may be more than one way to split it.
    pub(super) fn lookup(&self, name: &str) -> Option<Slot<'a>> {
        let variables = self.variables.iter();
        let mut pending: Vec<_> =
            variables.filter_map(|(own, slot)| Some((*slot, name.strip_prefix(own)?))).collect();
        let mut tried = FxHashSet::default();
        while let Some((slot, rest)) = pending.pop() {
            if rest.is_empty() {
                return Some(slot);
            }
            let Some(rest) = rest.strip_prefix('_') else { continue };
            if slot.ty.is_some_and(|ty| tried.insert((ty, rest.len()))) {
                let (index, after) =
                    rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
                let element = index.parse().ok().and_then(|index| slot.element(index));
                pending.extend(element.map(|element| (element, after)));
                let parts = self.parts(slot).into_iter();
                pending
                    .extend(parts.filter_map(|(own, part)| Some((part, rest.strip_prefix(own)?))));
            }
        }
        None
    }

    /// How to write the innermost slot that covers `offset`.
    pub(super) fn operand_at(&self, offset: u64) -> Option<String> {
        let covers =
            |slot: &Slot<'_>| offset.checked_sub(slot.offset).is_some_and(|at| at < slot.size);
        let (mut name, mut slot) = self.variables.iter().find(|(_, slot)| covers(slot))?.clone();
        loop {
            let inner = if let TypeKind::Array(length, _) = slot.kind() {
                let index = (offset - slot.offset).checked_div(slot.size.checked_div(length)?)?;
                slot.element(index).map(|element| (index.to_string(), element))
            } else {
                let part = self.parts(slot).into_iter().find(|(_, part)| covers(part));
                part.map(|(own, part)| (own.to_owned(), part))
            };
            let Some((own, part)) = inner else {
                return Some(format!("{name}+{}(FP)", slot.offset));
            };
            name.extend(["_", &own]);
            slot = part;
        }
    }

    /// The width of the instructions that may touch a slot; none may touch a struct or array.
    pub(super) fn width(&self, slot: Slot<'a>) -> Option<u64> {
        match slot.kind() {
            TypeKind::Struct(_) | TypeKind::Array(..) => None,
            // The bare name also stands for the first word.
            TypeKind::Basic(Basic::String) | TypeKind::Slice(_) | TypeKind::Interface(_) => {
                Some(self.word)
            }
            _ => Some(slot.size),
        }
    }

    /// The named parts of anything but an array.
    fn parts(&self, slot: Slot<'a>) -> Vec<(&'a str, Slot<'a>)> {
        let pieces: &[&str] = match slot.kind() {
            TypeKind::Struct(fields) => {
                let mut end = 0u64;
                let place = |field: Object<'a>| {
                    let ty = field.ty()?;
                    let start = end.checked_next_multiple_of(ty.align()?)?;
                    end = start.checked_add(ty.size()?)?;
                    Some((field.name(), Slot::of(ty, slot.offset.checked_add(start)?)?))
                };
                return fields.fields().map_while(place).collect();
            }
            TypeKind::Slice(_) => &["base", "len", "cap"],
            TypeKind::Interface(interface) if interface.is_empty() => &["type", "data"],
            TypeKind::Interface(_) => &["itable", "data"],
            TypeKind::Basic(Basic::String) => &["base", "len"],
            TypeKind::Basic(basic) if basic.is_complex() => &["real", "imag"],
            TypeKind::Basic(_) if slot.size > self.word && self.is_big_endian => &["hi", "lo"],
            TypeKind::Basic(_) if slot.size > self.word => &["lo", "hi"],
            _ => return Vec::new(),
        };
        let size = slot.size / pieces.len() as u64;
        let piece = |index| Slot { offset: slot.offset + index * size, size, ty: None };
        pieces.iter().copied().zip((0..).map(piece)).collect()
    }
}
