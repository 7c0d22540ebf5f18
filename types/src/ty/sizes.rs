//! Sizes, alignments and offsets, as the gc compiler lays values out.

use gosift_syntax::internal::with_stack;

use super::{Basic, Cx, Field, Ty, TyKind};
use crate::reads::Question;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Fixed {
        size: u64,
        align: u64,
    },
    /// It depends on a type parameter.
    Variable,
    /// Part of the type is invalid.
    Unknown,
    TooLarge,
}

impl Cx<'_> {
    /// Whoever asks has a result that may not hold for other platforms.
    fn word_size(&self) -> u8 {
        self.package.platform(self.db, Question::WordSize).word_size
    }

    pub(crate) fn basic_size(&self, basic: Basic) -> u8 {
        let narrow = basic.size(4);
        if narrow == basic.size(8) { narrow } else { basic.size(self.word_size()) }
    }

    pub(crate) fn layout(&self, ty: Ty) -> Layout {
        let word = || u64::from(self.word_size());
        let words = |count: u64| Layout::Fixed { size: count * word(), align: word() };
        match self.under_kind(ty) {
            TyKind::Basic(basic) | TyKind::BasicAlias(basic) => {
                let size = u64::from(self.basic_size(*basic));
                let part = if basic.is_complex() { size / 2 } else { size };
                Layout::Fixed { size, align: if part > 4 { part.min(word()) } else { part } }
            }
            TyKind::Pointer(_) | TyKind::Map(..) | TyKind::Chan(..) | TyKind::Func(_) => words(1),
            TyKind::Interface(_) => words(2),
            TyKind::Slice(_) => words(3),
            TyKind::Param(_) => Layout::Variable,
            TyKind::Struct(_) if self.is_align64(ty) => Layout::Fixed { size: 0, align: 8 },
            kind @ (TyKind::Array(..) | TyKind::Struct(_)) => {
                self.layouts.get(ty).unwrap_or_else(|| {
                    // Stands while the parts are measured, in case the type contains itself.
                    self.layouts.set(ty, Layout::Unknown);
                    self.layouts.set(
                        ty,
                        with_stack(|| self.composite_layout(kind)).unwrap_or_else(|other| other),
                    )
                })
            }
            _ => Layout::Unknown,
        }
    }

    /// The marker with which the atomic packages ask for 64-bit alignment on every machine.
    fn is_align64(&self, ty: Ty) -> bool {
        self.named(ty).is_some_and(|named| {
            self.text(named.name) == "align64"
                && matches!(
                    named.site.unit.package(self.store).path(self.store),
                    "sync/atomic" | "internal/runtime/atomic" | "runtime/internal/atomic"
                )
        })
    }

    fn fixed(&self, ty: Ty) -> Result<(u128, u128), Layout> {
        match self.layout(ty) {
            Layout::Fixed { size, align } => Ok((size.into(), align.into())),
            other => Err(other),
        }
    }

    fn composite_layout(&self, kind: &TyKind) -> Result<Layout, Layout> {
        let (mut size, mut align) = (0u128, 1);
        if let TyKind::Array(length, element) = kind {
            (size, align) = self.fixed(*element)?;
            size *= u128::from(*length);
        } else if let TyKind::Struct(fields) = kind {
            let mut last_size = 1;
            for field in fields {
                let (field_size, field_align) = self.fixed(field.ty)?;
                size = size.next_multiple_of(field_align) + field_size;
                (align, last_size) = (align.max(field_align), field_size);
            }
            // The address of an empty last field must not point past the struct.
            size = (size + u128::from(last_size == 0 && size > 0)).next_multiple_of(align);
        }
        let size = i64::try_from(size).map_err(|_| Layout::TooLarge)?;
        Ok(Layout::Fixed { size: size as u64, align: align as u64 })
    }

    /// The offset of field `index`, or the layout that stands in the way.
    pub(crate) fn offset(&self, fields: &[Field], index: usize) -> Result<u64, Layout> {
        let (mut offset, mut end) = (0, 0u128);
        for field in fields.iter().take(index + 1) {
            let (size, align) = self.fixed(field.ty)?;
            offset = end.next_multiple_of(align);
            end = offset + size;
        }
        i64::try_from(offset).map(|offset| offset as u64).map_err(|_| Layout::TooLarge)
    }
}
