#![doc = include_str!("doc.md")]

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use crate::shared::struct_tags;

/// The `structtag` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("structtag", include_str!("doc.md")).in_group("vet").on_struct_type(run)
}

const ENCODINGS: [&str; 2] = ["json", "xml"];

fn run<'a>(pass: &mut Pass<'a>, node: StructType<'a>) {
    let Some(fields) = node.node().ty().and_then(Type::as_struct) else { return };
    // The tests of these packages hold bad tags on purpose.
    if matches!(pass.package().path(), "encoding/json" | "encoding/json/v2" | "encoding/xml") {
        return;
    }
    let mut names = Names::default();
    for field in fields.fields().filter(|field| !field.tag().is_empty() || field.is_embedded()) {
        let Some(at) = field.location() else { continue };
        for encoding in ENCODINGS {
            names.claim(field, encoding, |message| _ = pass.report(at, message));
        }
        if let Err(mistake) = struct_tags::check(field.tag()) {
            pass.report(at, format!("in the tag of {}, {mistake}", field.name()));
        }
        let is_encoded = |encoding: &&str| {
            struct_tags::lookup(field.tag(), encoding)
                .is_some_and(|value| !matches!(&*value, b"" | b"-"))
        };
        if !field.is_exported()
            && !field.is_embedded()
            && let Some(encoding) = ENCODINGS.into_iter().find(is_encoded)
        {
            let name = field.name();
            pass.report(at, format!("{name} is not exported, so its {encoding} tag has no effect"));
        }
    }
}

/// The names that a struct's fields have in each encoding. Depth is part of each key, because a
/// field hides those that are embedded more deeply.
#[derive(Default)]
struct Names<'a> {
    owners: FxHashMap<(&'static str, usize, Cow<'a, [u8]>), Object<'a>>,
    /// A second visit of an embedded struct shows all its names to clash; more would show nothing
    /// new, and could take exponential time.
    visits: FxHashMap<(&'static str, usize, Type<'a>), u8>,
}

/// An invalid struct can embed itself.
const DEEPEST: usize = 1000;

impl<'a> Names<'a> {
    /// Adds the name of a field, or those that it promotes, and reports each that is taken.
    fn claim(&mut self, outer: Object<'a>, encoding: &'static str, mut report: impl FnMut(String)) {
        let (mut next, mut pending) = (Some((outer, 0)), Vec::new());
        while let Some((field, depth)) = next.take().or_else(|| pending.pop()) {
            let value = struct_tags::lookup(field.tag(), encoding).unwrap_or_default();
            let mut parts = value.split(|&byte| byte == b',');
            let length = parts.next().map_or(0, <[u8]>::len);
            if length == 0 {
                let Some(ty) = field.ty().filter(|_| field.is_embedded() && depth < DEEPEST) else {
                    continue;
                };
                let Some(inner) = ty.as_struct() else { continue };
                let visits = self.visits.entry((encoding, depth, ty)).or_default();
                if *visits < 2 {
                    *visits += 1;
                    let promoted = inner.fields().rev().filter(|field| {
                        (field.is_embedded() || !field.tag().is_empty()) && field.is_exported()
                    });
                    pending.extend(promoted.map(|field| (field, depth + 1)));
                }
                continue;
            }
            // XMLName names the enclosing element.
            if *value == *b"-" || (encoding == "xml" && field.name() == "XMLName") {
                continue;
            }
            let is_attribute = encoding == "xml" && parts.any(|option| option == b"attr");
            let space = if is_attribute { "xml attribute" } else { encoding };
            let name = match &value {
                Cow::Borrowed(value) => value[..length].into(),
                Cow::Owned(value) => value[..length].to_vec().into(),
            };
            match self.owners.entry((space, depth, name)) {
                Entry::Vacant(free) => _ = free.insert(field),
                Entry::Occupied(taken) => {
                    let (own, first) = (field.name(), taken.get().name());
                    let name = String::from_utf8_lossy(&value[..length]);
                    report(format!(
                        "{own} has the {space} name {name:?}, which {first} already has"
                    ));
                }
            }
        }
    }
}
