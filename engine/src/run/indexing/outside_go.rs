//! The items that assembly, C or the linker may use.

use gosift_types::internal::{ItemKey, Store};
use gosift_types::{File, FileRole, Package, Pragma};

use crate::index::part::ItemId;

/// The ids that a comment for a tool hands to the linker. `own` is the key of its package.
pub(super) fn in_pragma(pragma: &Pragma<'_>, own: &str, store: &Store) -> Vec<ItemId> {
    let mut words = pragma.text().split_whitespace();
    match words.next().unwrap_or_default() {
        "go:linkname" => {
            let local = words.next().map(|name| ItemId::new(own, name, false));
            local.into_iter().chain(words.flat_map(linker_symbol)).collect()
        }
        "export" | "go:wasmexport" | "go:cgo_export_static" | "go:cgo_export_dynamic" => {
            let keys = pragma.objects().into_iter().filter_map(ItemKey::of);
            keys.map(|key| ItemId::of_key(key, store)).collect()
        }
        _ => Vec::new(),
    }
}

/// The readings of `path.Name` or `path.(*Type).Name`. The path's last element may have dots too.
fn linker_symbol(symbol: &str) -> Vec<ItemId> {
    let symbol = symbol.replace(['(', '*', ')'], "");
    let last_element = symbol.rfind('/').unwrap_or(0);
    let dots = symbol.match_indices('.').map(|(at, _)| at).filter(|&at| at > last_element);
    let reading = |at| ItemId::new(&symbol[..at].replace("%2e", "."), &symbol[at + 1..], false);
    dots.take(8).map(reading).collect()
}

fn has_extension(file: File<'_>, wanted: &str) -> bool {
    file.path().extension().is_some_and(|extension| extension == wanted)
}

/// The symbols that a package's assembly refers to, and what it names through `go_asm.h`: a constant
/// as `const_name`, a field's offset as `type_field`, and a struct's size as `type__size`.
pub(super) fn in_assembly(package: Package<'_>, own: &str) -> Vec<ItemId> {
    let is_assembly = |file: File<'_>| file.role() == FileRole::Other && has_extension(file, "s");
    if !package.other_files().any(is_assembly) {
        return Vec::new();
    }
    let mut ids = Vec::new();
    for file in package.other_files().filter(|&it| is_assembly(it) || has_extension(it, "h")) {
        let (text, mut previous) = (without_comments(file.text()), "");
        let is_in_word = |c: char| c.is_alphanumeric() || "_·∕".contains(c);
        for word in text.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()) {
            if previous != "TEXT" {
                add_readings(word, own, &mut ids);
            }
            previous = word;
        }
    }
    ids
}

fn add_readings(word: &str, own: &str, ids: &mut Vec<ItemId>) {
    if let Some(name) = word.strip_prefix('·') {
        ids.push(ItemId::new(own, name, false));
    } else if word.contains('·') {
        ids.extend(linker_symbol(&word.replace('·', ".").replace('∕', "/")));
    } else if let Some(name) = word.strip_prefix("const_").or(word.strip_suffix("__size")) {
        ids.push(ItemId::new(own, name, false));
    } else {
        for (at, _) in word.match_indices('_').take(8) {
            ids.push(ItemId::new(own, &format!("{}.{}", &word[..at], &word[at + 1..]), true));
        }
    }
}

fn without_comments(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(text);
    let (mut code, mut rest) = (String::with_capacity(text.len()), &*text);
    while let Some(at) = rest.find('/') {
        code.push_str(&rest[..at]);
        code.push(' ');
        let end = match rest.as_bytes().get(at + 1) {
            Some(b'/') => "\n",
            Some(b'*') => "*/",
            _ => "",
        };
        rest = rest[at + 1..].split_once(end).map_or("", |(_, after)| after);
    }
    code + rest
}
