//! The Go release in which each part of the standard library was deprecated. Its doc comments do
//! not say.

use std::sync::LazyLock;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

struct Entry {
    minor: u16,
    package: &'static str,
    /// The type that has it as a field or method.
    owner: Option<&'static str>,
}

/// By the last part of the symbol, which is empty for a whole package.
static ENTRIES: LazyLock<FxHashMap<&str, Vec<Entry>>> = LazyLock::new(|| {
    let mut entries = FxHashMap::<_, Vec<_>>::default();
    for mut words in include_str!("releases.txt").lines().map(str::split_whitespace) {
        let (Some(Ok(minor)), Some(package)) = (words.next().map(str::parse), words.next()) else {
            continue;
        };
        let whole = words.clone().next().is_none().then_some("");
        for symbol in words.chain(whole) {
            let (owner, name) =
                symbol.split_once('.').map_or((None, symbol), |(ty, name)| (Some(ty), name));
            entries.entry(name).or_default().push(Entry { minor, package, owner });
        }
    }
    entries
});

fn entries(package: Package<'_>, name: &str) -> impl Iterator<Item = &'static Entry> {
    ENTRIES.get(name).into_iter().flatten().filter(move |entry| entry.package == package.path())
}

/// A cheap test that rules out nearly all objects.
pub(super) fn may_list(package: Package<'_>, object: Object<'_>) -> bool {
    entries(package, object.name()).next().is_some()
}

pub(super) fn of_object<'a>(package: Package<'a>, object: Object<'a>) -> Option<u16> {
    let is_it = |entry: &&Entry| match entry.owner {
        None => object.is_package_level(),
        Some(owner) => {
            package.lookup(owner).and_then(|it| it.ty()?.member(object.name())) == Some(object)
        }
    };
    entries(package, object.name()).find(is_it).map(|entry| entry.minor)
}

pub(super) fn of_package(package: Package<'_>) -> Option<u16> {
    entries(package, "").next().map(|entry| entry.minor)
}
