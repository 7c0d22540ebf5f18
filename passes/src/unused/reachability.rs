//! Which objects the entry points of some code reach, worked out from a summary of each declaration.
//!
//! A summary is equal whenever the declaration uses the same objects, in whatever order and however
//! often, so that most edits of a body do not reach whoever joins them.

use std::hash::BuildHasher;
use std::ops::Range;

use gosift_engine::prelude::*;
use gosift_engine::syntax::tokens;
use gosift_engine::types::{Decoder, Encoder, Pragma, Storable};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// What one declaration declares, and what that uses.
#[derive(Default, PartialEq)]
pub(crate) struct Uses {
    items: Box<[Item]>,
    /// What the items use, in one run for each.
    used: Box<[ObjectKey]>,
    /// The first object uses the second, and need not be declared here.
    links: Box<[(ObjectKey, ObjectKey)]>,
    /// Links that count only after [`Graph::add_subtle_links`].
    subtle_links: Box<[(ObjectKey, ObjectKey)]>,
    /// Names that an error keeps from being resolved. They may mean anything of that name.
    unresolved: Box<[Box<str>]>,
}

/// An object that can be unused.
#[derive(PartialEq)]
struct Item {
    key: ObjectKey,
    /// The item inside which it is declared.
    owner: Option<ItemId>,
    is_entry: bool,
    is_blank: bool,
    used: Range<u32>,
}

/// Names an item of the declaration that is being summarized.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ItemId(u32);

impl Storable for Uses {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.items.len());
        for Item { key, owner, is_entry, is_blank, used } in &self.items {
            out.put(&(*key, owner.map(|ItemId(index)| index)));
            out.put(&(*is_entry, *is_blank));
            out.put(&used.len());
            self.used[used.start as usize..used.end as usize].iter().for_each(|key| out.put(key));
        }
        out.put(&self.links);
        out.put(&self.subtle_links);
        out.put(&self.unresolved);
    }

    /// It goes through the builder, since keys rank otherwise in another process.
    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let mut builder = UsesBuilder::default();
        for user in (0..input.take()?).map(ItemId) {
            let ((key, owner), (is_entry, is_blank)) =
                (input.take::<(_, Option<_>)>()?, input.take()?);
            builder.items.push(Item {
                key,
                owner: owner.map(ItemId),
                is_entry,
                is_blank,
                used: 0..0,
            });
            for _ in 0..input.take::<usize>()? {
                let key: ObjectKey = input.take()?;
                builder.used.push((user, rank(key), key));
            }
        }
        builder.links = input.take()?;
        builder.subtle_links = input.take()?;
        builder.unresolved = input.take()?;
        Some(builder.finish())
    }
}

#[derive(Default)]
pub(crate) struct UsesBuilder {
    items: Vec<Item>,
    used: Vec<(ItemId, u64, ObjectKey)>,
    links: Vec<(ObjectKey, ObjectKey)>,
    subtle_links: Vec<(ObjectKey, ObjectKey)>,
    unresolved: Vec<Box<str>>,
}

/// Keys have no order of their own. This one is never seen, and serves to make summaries equal.
fn rank(key: impl std::hash::Hash) -> u64 {
    FxBuildHasher.hash_one(key)
}

impl UsesBuilder {
    pub(crate) fn declare(
        &mut self,
        object: Object<'_>,
        owner: Option<ItemId>,
        is_entry: bool,
    ) -> Option<ItemId> {
        let (key, is_blank) = (ObjectKey::of(object)?, object.name() == "_");
        self.items.push(Item { key, owner, is_entry, is_blank, used: 0..0 });
        Some(ItemId(self.items.len() as u32 - 1))
    }

    pub(crate) fn add_use(&mut self, user: ItemId, object: Object<'_>) {
        self.used.extend(ObjectKey::of(object).map(|key| (user, rank(key), key)));
    }

    /// Adds a use that staticcheck does not see.
    pub(crate) fn add_subtle_use(&mut self, user: ItemId, object: Object<'_>) {
        let user = self.items[user.0 as usize].key;
        self.subtle_links.extend(ObjectKey::of(object).map(|key| (user, key)));
    }

    pub(crate) fn link(&mut self, user: Object<'_>, object: Object<'_>) {
        self.links.extend(ObjectKey::of(user).zip(ObjectKey::of(object)));
    }

    pub(crate) fn add_unresolved(&mut self, name: &str) {
        self.unresolved.push(name.into());
    }

    /// Makes up for a declaration's errors: all of it counts as used, and so does whatever has the
    /// name of a word in it that was not understood.
    pub(crate) fn allow_for_errors(&mut self, declaration: Declaration<'_>) {
        self.items.iter_mut().for_each(|item| item.is_entry = true);
        let root = declaration.node();
        let mut unknown = FxHashMap::<&str, isize>::default();
        let text = declaration.text();
        for token in tokens(&text) {
            if let (TokenKind::Ident, Ok(name)) =
                (token.kind(), str::from_utf8(&text[token.span().range()]))
            {
                *unknown.entry(name).or_default() += 1;
            }
        }
        for name in root.descendants().filter_map(|node| node.object().and(node.identifier())) {
            *unknown.entry(name).or_default() -= 1;
        }
        let unknown = unknown.into_iter().filter(|&(name, count)| count > 0 && name != "_");
        self.unresolved.extend(unknown.map(|(name, _)| name.into()));
    }

    pub(crate) fn finish(mut self) -> Uses {
        self.used.sort_unstable_by_key(|&(user, rank, _)| (user, rank));
        self.used.dedup();
        let mut start = 0;
        for run in self.used.chunk_by(|a, b| a.0 == b.0) {
            self.items[run[0].0.0 as usize].used = start..start + run.len() as u32;
            start += run.len() as u32;
        }
        for links in [&mut self.links, &mut self.subtle_links] {
            links.sort_unstable_by_key(|&link| rank(link));
            links.dedup();
        }
        self.unresolved.sort_unstable();
        self.unresolved.dedup();
        Uses {
            items: self.items.into(),
            used: self.used.iter().map(|&(.., key)| key).collect(),
            links: self.links.into(),
            subtle_links: self.subtle_links.into(),
            unresolved: self.unresolved.into(),
        }
    }
}

#[derive(Clone)]
struct Vertex<'a> {
    key: ObjectKey,
    declaration: Declaration<'a>,
    owner: Option<usize>,
    used: &'a [ObjectKey],
    is_blank: bool,
    is_reached: bool,
}

/// The joined summaries. [Add](Self::add) them all before anything else.
#[derive(Clone, Default)]
pub(crate) struct Graph<'a> {
    /// In source order.
    vertices: Vec<Vertex<'a>>,
    by_key: FxHashMap<ObjectKey, usize>,
    links: FxHashMap<ObjectKey, Vec<ObjectKey>>,
    subtle_links: Vec<(ObjectKey, ObjectKey)>,
    unresolved: FxHashSet<&'a str>,
    /// Reached, with their uses yet to be followed.
    pending: Vec<usize>,
}

impl<'a> Graph<'a> {
    pub(crate) fn add(&mut self, declaration: Declaration<'a>, uses: &'a Uses, is_entry: bool) {
        let first = self.vertices.len();
        for (index, item) in (first..).zip(&uses.items) {
            let is_reached = is_entry || item.is_entry;
            self.vertices.push(Vertex {
                key: item.key,
                declaration,
                owner: item.owner.map(|owner| first + owner.0 as usize),
                used: &uses.used[item.used.start as usize..item.used.end as usize],
                is_blank: item.is_blank,
                is_reached,
            });
            self.by_key.insert(item.key, index);
            self.pending.extend(is_reached.then_some(index));
        }
        for &(user, used) in &uses.links {
            self.links.entry(user).or_default().push(used);
        }
        self.subtle_links.extend(&uses.subtle_links);
        self.unresolved.extend(uses.unresolved.iter().map(|name| &**name));
    }

    /// Makes the constants of a block used together, by a ring of links.
    pub(crate) fn link_constants(&mut self, block: &[Declaration<'a>]) {
        let mut ring = Vec::new();
        for &spec in block {
            let first = ObjectKey::of(spec.object()).and_then(|key| self.by_key.get(&key));
            let own = self.vertices[first.copied().unwrap_or(self.vertices.len())..].iter();
            let own = own.take_while(|vertex| vertex.declaration == spec);
            // A blank is an entry point, and must not keep the others.
            ring.extend(own.filter(|vertex| !vertex.is_blank).map(|vertex| vertex.key));
        }
        for (&user, &used) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            self.links.entry(user).or_default().push(used);
        }
    }

    /// Makes an object an entry point.
    pub(crate) fn keep(&mut self, object: Object<'_>) {
        if let Some(key) = ObjectKey::of(object) {
            self.reach(key);
        }
    }

    /// Makes all that a file declares an entry point.
    pub(crate) fn keep_file(&mut self, file: File<'a>) {
        let own = self.vertices.iter().filter(|vertex| vertex.declaration.file() == file);
        for key in Vec::from_iter(own.map(|vertex| vertex.key)) {
            self.reach(key);
        }
    }

    /// Lets the [subtle uses](UsesBuilder::add_subtle_use) count from here on.
    pub(crate) fn add_subtle_links(&mut self) {
        for (user, used) in std::mem::take(&mut self.subtle_links) {
            if self.is_unreached(user) {
                self.links.entry(user).or_default().push(used);
            } else {
                self.reach(used);
            }
        }
    }

    /// Whether something has been kept whose uses have yet to be followed.
    pub(crate) fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    fn reach(&mut self, key: ObjectKey) {
        if let Some(&index) = self.by_key.get(&key)
            && !std::mem::replace(&mut self.vertices[index].is_reached, true)
        {
            self.pending.push(index);
        }
    }

    /// Follows the uses of all that has been reached.
    pub(crate) fn propagate(&mut self) {
        // What is linked to from outside the graph, such as a field of another package, is used.
        let outside = self.links.extract_if(|user, _| !self.by_key.contains_key(user));
        for key in Vec::from_iter(outside.flat_map(|(_, used)| used)) {
            self.reach(key);
        }
        self.follow(|_| ());
        let unresolved = std::mem::take(&mut self.unresolved);
        if !unresolved.is_empty() {
            let unknown = self.objects(|vertex| !vertex.is_reached);
            for object in unknown.into_iter().filter(|object| unresolved.contains(object.name())) {
                self.keep(object);
            }
            self.follow(|_| ());
        }
    }

    /// Follows the uses of what has been kept since the last time, and shows `visit` each object.
    pub(crate) fn follow(&mut self, mut visit: impl FnMut(ObjectKey)) {
        while let Some(index) = self.pending.pop() {
            let Vertex { key, used, .. } = self.vertices[index];
            visit(key);
            used.iter().for_each(|&used| self.reach(used));
            self.links.remove(&key).into_iter().flatten().for_each(|used| self.reach(used));
        }
    }

    /// Whether the object can be unused, and so far is.
    pub(crate) fn is_unreached(&self, key: ObjectKey) -> bool {
        self.by_key.get(&key).is_some_and(|&index| !self.vertices[index].is_reached)
    }

    /// The unreached objects, without those inside an unreached one.
    pub(crate) fn unreached(&self) -> Vec<Object<'a>> {
        // An owner comes before what it owns.
        let mut is_hidden = Vec::with_capacity(self.vertices.len());
        for vertex in &self.vertices {
            let hides = |owner: usize| is_hidden[owner] || !self.vertices[owner].is_reached;
            is_hidden.push(vertex.owner.is_some_and(hides));
        }
        let mut is_hidden = is_hidden.into_iter();
        self.objects(|vertex| is_hidden.next() == Some(false) && !vertex.is_reached)
    }

    fn objects(&self, mut is_wanted: impl FnMut(&Vertex<'a>) -> bool) -> Vec<Object<'a>> {
        let mut finder = Finder::default();
        let wanted = self.vertices.iter().filter(|vertex| is_wanted(vertex));
        wanted.filter_map(|vertex| finder.find(vertex.declaration, vertex.key)).collect()
    }
}

/// Finds the objects behind keys. The first name of a declaration costs no look at its tree, so
/// editing an unused function does not repeat the join.
#[derive(Default)]
pub(crate) struct Finder<'a> {
    read: FxHashSet<Declaration<'a>>,
    objects: FxHashMap<ObjectKey, Object<'a>>,
}

impl<'a> Finder<'a> {
    pub(crate) fn find(
        &mut self,
        declaration: Declaration<'a>,
        key: ObjectKey,
    ) -> Option<Object<'a>> {
        if ObjectKey::of(declaration.object()) == Some(key) {
            return Some(declaration.object());
        }
        if self.read.insert(declaration) {
            let declared = declaration.node().descendants().filter_map(Node::defined_object);
            self.objects
                .extend(declared.filter_map(|object| Some((ObjectKey::of(object)?, object))));
        }
        self.objects.get(&key).copied()
    }
}

/// Whether the toolchain uses a function, or it has no name by which anything could.
pub(crate) fn is_implicitly_used(object: Object<'_>) -> bool {
    let is_function = object.kind() == ObjectKind::Func;
    match object.name() {
        "_" => true,
        "init" => is_function,
        "main" => is_function && object.package().is_some_and(|package| package.name() == "main"),
        _ => false,
    }
}

/// What a directive hands to the linker, and so to code that cannot be seen.
pub(crate) fn linked_object<'a>(
    package: Package<'a>,
    directive: &Pragma<'a>,
) -> Option<Object<'a>> {
    let mut words = directive.text().split_whitespace();
    match words.next()? {
        "go:linkname" => package.lookup(words.next().filter(|_| words.next().is_some())?),
        "export" | "go:wasmexport" | "go:cgo_export_static" | "go:cgo_export_dynamic" => {
            directive.objects().pop()
        }
        _ => None,
    }
}

/// The objects that a `//lint:ignore` or `//lint:file-ignore` for one of these checks covers.
pub(crate) fn ignored_objects<'a>(
    file: File<'a>,
    directive: &Pragma<'a>,
    checks: &[&str],
) -> Vec<Object<'a>> {
    let mut words = directive.text().split_whitespace();
    let (verb, names) = (words.next(), words.next().unwrap_or_default());
    match verb.filter(|_| names.split(',').any(|name| checks.contains(&name))) {
        Some("lint:ignore") => directive.objects(),
        Some("lint:file-ignore") => {
            file.declarations().into_iter().map(Declaration::object).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether a directive is a `//lint:file-ignore` for one of these checks.
pub(crate) fn ignores_file(directive: &Pragma<'_>, checks: &[&str]) -> bool {
    names_check(directive.text(), "lint:file-ignore", checks)
}

/// Whether the text of a directive has this verb, and names one of these checks.
pub(crate) fn names_check(text: &str, verb: &str, checks: &[&str]) -> bool {
    let mut words = text.split_whitespace();
    words.next() == Some(verb)
        && words.next().is_some_and(|names| names.split(',').any(|name| checks.contains(&name)))
}

pub(crate) fn noun(kind: ObjectKind) -> &'static str {
    match kind {
        ObjectKind::Const => "constant",
        ObjectKind::Type => "type",
        ObjectKind::Field => "field",
        ObjectKind::Func => "function",
        ObjectKind::Method => "method",
        _ => "variable",
    }
}
