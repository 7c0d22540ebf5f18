//! What encoding/xml visits.

use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Part;
use crate::shared::marshalers::TO_XML;
use crate::shared::struct_tags::lookup;
use crate::shared::type_walk::{MOST_TYPES, TypeWalk};
use crate::shared::xml_tags::{Mode, Tag};

/// More pointers or slices in a row than this are taken for a cycle.
const LONGEST_CHAIN: usize = 64;

pub(super) fn expand<'a>(part: Part<'a>, pending: &mut TypeWalk<Part<'a>>) -> Result<(), Part<'a>> {
    if part.has_any(TO_XML) {
        return Ok(());
    }
    match part.ty.underlying().kind() {
        TypeKind::Chan(..) | TypeKind::Func(_) | TypeKind::Map(..) => return Err(part),
        // A pointer type can be its own base.
        TypeKind::Pointer(_)
            if std::iter::successors(Some(part.ty), |ty| ty.pointee())
                .nth(LONGEST_CHAIN)
                .is_some() =>
        {
            return Err(part);
        }
        TypeKind::Struct(_) => {
            for (mode, field) in fields(part).unwrap_or_default() {
                match mode {
                    Mode::Attribute => attribute(field)?,
                    Mode::Text => {}
                    Mode::Element | Mode::Other => pending.push(field),
                }
            }
        }
        _ => pending.extend(part.inner()),
    }
    Ok(())
}

/// The fields that are encoded, promoted ones included. With a bad tag or two fields of one name
/// there are none, as the encoder then fails for that reason.
fn fields(whole: Part<'_>) -> Option<Vec<(Mode, Part<'_>)>> {
    let (mut found, mut depths) = (Vec::new(), FxHashMap::default());
    let (mut structs, mut seen) = (vec![(whole, 0)], FxHashSet::from_iter([whole.ty]));
    let mut next = 0;
    while let Some(&(owner, depth)) = structs.get(next).filter(|_| next < MOST_TYPES) {
        next += 1;
        for (field, part) in owner.fields() {
            let text = lookup(field.tag(), "xml").unwrap_or_default();
            if *text == *b"-"
                || !(field.is_exported() || field.is_embedded())
                || field.name() == "XMLName"
            {
                continue;
            }
            if let Some(inner) = part.embeddable().filter(|_| field.is_embedded()) {
                structs.extend(seen.insert(inner.ty).then_some((inner, depth + 1)));
                continue;
            }
            let text = String::from_utf8_lossy(&text);
            let tag = Tag::parse(&text).ok()?;
            let name = if tag.path.is_empty() { field.name() } else { tag.path };
            match depths.insert((tag.mode, tag.namespace.to_owned(), name.to_owned()), depth) {
                None => found.push((tag.mode, part)),
                Some(earlier) if earlier == depth => return None,
                Some(_) => {}
            }
        }
    }
    Some(found)
}

/// An attribute is text, or a slice that repeats it.
fn attribute(field: Part<'_>) -> Result<(), Part<'_>> {
    // A slice type can be its own element.
    for part in std::iter::successors(Some(field), |part| part.inner()).take(LONGEST_CHAIN) {
        match part.ty.underlying().kind() {
            _ if part.has_any(&["MarshalXMLAttr", "MarshalText"])
                || part.ty.is_named("encoding/xml", "Attr") =>
            {
                break;
            }
            TypeKind::Chan(..) | TypeKind::Func(_) | TypeKind::Map(..) | TypeKind::Struct(_) => {
                return Err(part);
            }
            _ => {}
        }
    }
    Ok(())
}
