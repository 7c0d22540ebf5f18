//! The public items of several crates, and the paths by which users name them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use anyhow::{Context, ensure};
use serde_json::Value;

/// The layout of the JSON changes between versions of Rust.
const FORMAT_VERSION: u64 = 57;

/// An item, with the document in which its ids have their meaning.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    document: &'a Value,
    pub(super) value: &'a Value,
}

/// The name and the contents of a value of an enum.
pub(super) fn variant(value: &Value) -> (&str, &Value) {
    let entry = value.as_object().and_then(|object| object.iter().next());
    entry.map_or((text(value), &Value::Null), |(name, contents)| (name, contents))
}

pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl<'a> Item<'a> {
    pub(super) fn name(self) -> &'a str {
        text(&self.value["name"])
    }

    pub(super) fn kind(self) -> (&'a str, &'a Value) {
        variant(&self.value["inner"])
    }

    pub(super) fn is_exhaustive(self) -> bool {
        list(&self.value["attrs"]).iter().all(|attribute| attribute != "non_exhaustive")
    }

    /// Another item of the same document, unless it is private, hidden or of another crate.
    pub(super) fn sibling(self, id: &Value) -> Option<Self> {
        Some(Self { value: self.document["index"].get(id.to_string())?, ..self })
    }

    pub(super) fn siblings(self, ids: &'a Value) -> impl Iterator<Item = Self> {
        list(ids).iter().filter_map(move |id| self.sibling(id))
    }

    /// Where the item with this id is defined, private modules and all.
    fn definition(self, id: &Value) -> Option<Definition<'a>> {
        let summary = self.document["paths"].get(id.to_string())?;
        Some((list(&summary["path"]).iter().map(text).collect(), text(&summary["kind"])))
    }
}

/// A path and a kind, since a module and a function may share a name.
type Definition<'a> = (Vec<&'a str>, &'a str);

#[derive(Default)]
pub(super) struct Catalog<'a> {
    /// The names in each module, under each of its paths.
    pub(super) modules: BTreeMap<String, BTreeSet<&'a str>>,
    /// Each item once, under the first path found.
    pub(super) items: Vec<(String, Item<'a>)>,
    defined: BTreeMap<Definition<'a>, Item<'a>>,
    public_paths: BTreeMap<Definition<'a>, String>,
}

impl<'a> Catalog<'a> {
    pub(super) fn new(documents: &'a [Value]) -> anyhow::Result<Self> {
        let (mut catalog, mut roots) = (Self::default(), Vec::new());
        for document in documents {
            let version = &document["format_version"];
            ensure!(
                version == FORMAT_VERSION,
                "the JSON has format {version}, not {FORMAT_VERSION}"
            );
            let index = document["index"].as_object().context("the JSON has no index")?;
            for value in index.values() {
                let item = Item { document, value };
                catalog.defined.extend(item.definition(&value["id"]).map(|path| (path, item)));
            }
            roots.push(Item { document, value: &document["index"][document["root"].to_string()] });
        }
        for root in roots {
            catalog.add_crate(root);
        }
        catalog.items.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(catalog)
    }

    fn add_crate(&mut self, root: Item<'a>) {
        let mut pending = VecDeque::from([(root.name().to_owned(), root)]);
        while let Some((module_path, module)) = pending.pop_front() {
            for (name, item) in self.members(module) {
                self.modules.entry(module_path.clone()).or_default().insert(name);
                let (path, Some(item)) = (format!("{module_path}::{name}"), item) else { continue };
                if item.kind().0 == "module" {
                    pending.push_back((path, item));
                } else if let Some(definition) = item.definition(&item.value["id"])
                    && !self.public_paths.contains_key(&definition)
                {
                    self.public_paths.insert(definition, path.clone());
                    self.items.push((path, item));
                }
            }
        }
    }

    /// What a module exports. A name without an item comes from somebody else's crate.
    fn members(&self, module: Item<'a>) -> Vec<(&'a str, Option<Item<'a>>)> {
        let mut members = Vec::new();
        for child in module.siblings(&module.kind().1["items"]) {
            match child.kind() {
                ("use", import) => {
                    let elsewhere = || self.defined.get(&child.definition(&import["id"])?).copied();
                    let target = child.sibling(&import["id"]).or_else(elsewhere);
                    match target.filter(|_| import["is_glob"] == true) {
                        Some(source) => members.extend(self.members(source)),
                        None => members.push((text(&import["name"]), target)),
                    }
                }
                ("extern_crate", _) => members.push((child.name(), None)),
                _ => members.push((child.name(), Some(child))),
            }
        }
        members
    }

    /// How a user writes the item that `id` means to `context`. `None` if it has no public name.
    pub(super) fn path_of(&self, context: Item<'a>, id: &Value) -> Option<String> {
        let definition = context.definition(id)?;
        // Other crates define their items in private modules, and export them from further up.
        match definition.0[..] {
            [own, ..] if super::CRATES.contains(&own) => {
                self.public_paths.get(&definition).cloned()
            }
            ["core" | "alloc" | "std", module, .., name] => Some(format!("std::{module}::{name}")),
            ["serde" | "serde_core", module, .., name] => Some(format!("serde::{module}::{name}")),
            [other, .., name] => Some(format!("{other}::{name}")),
            _ => None,
        }
    }
}
