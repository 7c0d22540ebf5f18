//! What encoding/json visits.

use std::borrow::Cow;

use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Part;
use crate::shared::marshalers::Methods;
use crate::shared::struct_tags::lookup;
use crate::shared::type_walk::{MOST_TYPES, TypeWalk};

pub(super) fn expand<'a>(
    part: Part<'a>,
    methods: Methods,
    pending: &mut TypeWalk<Part<'a>>,
) -> Result<(), Part<'a>> {
    if part.has_any(methods) {
        return Ok(());
    }
    match part.ty.underlying().kind() {
        TypeKind::Chan(..) | TypeKind::Func(_) => return Err(part),
        TypeKind::Map(key, _) if !may_be_text(key, methods) => return Err(part),
        TypeKind::Map(_, ty) => pending.push(Part { ty, is_addressable: false, ..part }),
        TypeKind::Struct(_) => add_fields(part, pending),
        _ => pending.extend(part.inner()),
    }
    Ok(())
}

fn may_be_text(key: Type<'_>, methods: Methods) -> bool {
    let mut for_keys = methods.iter().filter(|name| name.ends_with("Text"));
    key.as_basic().is_some() || key.is_type_param() || for_keys.any(|it| key.method(it).is_some())
}

/// A field that asks for a name.
struct Claim<'a> {
    name: Cow<'a, [u8]>,
    is_tagged: bool,
    part: Part<'a>,
}

/// A name goes to the least deeply embedded field that has it, a tagged one first. In a tie it goes
/// to none.
fn add_fields<'a>(whole: Part<'a>, pending: &mut TypeWalk<Part<'a>>) {
    let (mut level, mut taken, mut seen) =
        (vec![whole], FxHashSet::default(), FxHashMap::default());
    for depth in 0.. {
        let (mut claims, mut embedded) = (Vec::new(), Vec::new());
        for (field, part) in level.into_iter().flat_map(Part::fields) {
            let inner = field.is_embedded().then(|| part.embeddable()).flatten();
            let tag = lookup(field.tag(), "json").unwrap_or_default();
            if *tag == *b"-" || !(field.is_exported() || inner.is_some()) {
                continue;
            }
            let length = tag.iter().take_while(|&&byte| byte != b',').count();
            let name = match (inner, tag) {
                (Some(inner), _) if length == 0 => {
                    // A second copy at one depth makes ties. More add nothing.
                    let (first_depth, copies) = seen.entry(inner.ty).or_insert((depth, 0));
                    *copies += 1;
                    if *first_depth == depth && *copies <= 2 {
                        embedded.push(inner);
                    }
                    continue;
                }
                _ if length == 0 => field.name().as_bytes().into(),
                (_, Cow::Borrowed(tag)) => tag[..length].into(),
                (_, Cow::Owned(tag)) => tag[..length].to_vec().into(),
            };
            claims.push(Claim { name, is_tagged: length > 0, part });
        }
        claims.sort_by(|a, b| (&a.name, !a.is_tagged).cmp(&(&b.name, !b.is_tagged)));
        for rivals in claims.chunk_by(|a, b| a.name == b.name) {
            let best = &rivals[0];
            if taken.insert(best.name.clone())
                && rivals.get(1).is_none_or(|next| next.is_tagged != best.is_tagged)
            {
                pending.push(best.part);
            }
        }
        if embedded.is_empty() || seen.len() > MOST_TYPES {
            return;
        }
        level = embedded;
    }
}
