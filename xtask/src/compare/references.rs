//! References against gopls, for a seeded sample of the objects that a repository names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use gosift_engine::load::Loader;
use gosift_engine::types::{Node, ObjectKey, ObjectKind};
use gosift_engine::{Encoding, Host, Snapshot};
use serde_json::{Value, json};

use crate::lsp_client::{Connection, uri};
use crate::peers::Peer;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The repository, which is one module.
    dir: PathBuf,
    /// How many objects to ask about. One in ten is local to a function.
    #[arg(long, default_value = "1000")]
    objects: usize,
    #[arg(long, default_value = "1")]
    seed: u64,
}

/// An identifier that names an object.
struct Sample {
    file: PathBuf,
    offset: usize,
    name: String,
    kind: ObjectKind,
}

/// A URI, a line and a column, as in the protocol.
type Site = (String, u64, u64);

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let dir = options.dir.canonicalize()?;
    let host = Host::builder(Loader::new(&dir)).open()?;
    let (snapshot, mut gopls) = (host.snapshot(), Gopls::start(&dir)?);
    let mut counts = BTreeMap::<String, [usize; 3]>::new();
    for Sample { file, offset, name, kind } in sample(&snapshot, options)? {
        let asked = site(&snapshot, &file, offset)?;
        let references = snapshot.references(&file, offset)?.into_iter().map(|it| it.range);
        let ours = references.map(|range| site(&snapshot, &range.file, range.start.offset));
        let (ours, theirs) = (ours.collect::<Result<BTreeSet<_>, _>>()?, gopls.references(&asked)?);
        let [objects, agreed, references] = counts.entry(format!("{kind:?}")).or_default();
        *objects += 1;
        *agreed += usize::from(ours == theirs);
        *references += theirs.len();
        for (word, some, others) in [("missed", &theirs, &ours), ("extra", &ours, &theirs)] {
            if let Some((uri, line, _)) = some.difference(others).next() {
                let (count, place) = (some.difference(others).count(), file.display());
                println!("{place}:{}: {name}: {count} {word}, as {uri}:{}", asked.1 + 1, line + 1);
            }
        }
    }
    println!(
        "\n| kind | objects | with the same references | gopls's references |\n|---|---|---|---|"
    );
    for (kind, [objects, agreed, references]) in &counts {
        println!("| {kind} | {objects} | {agreed} | {references} |");
    }
    ensure!(!counts.is_empty(), "there are no objects");
    ensure!(
        counts.values().all(|[objects, agreed, _]| objects == agreed),
        "some references differ"
    );
    Ok(())
}

fn site(snapshot: &Snapshot, file: &Path, offset: usize) -> anyhow::Result<Site> {
    let lines = snapshot.line_map(file, Encoding::Utf16).context("a file is not loaded")?;
    let position = lines.position(offset);
    Ok((uri(file), position.line.into(), position.column.into()))
}

/// Each object is as likely as any other, however often it is used, and so is each of its names.
fn sample(snapshot: &Snapshot, options: &Options) -> anyhow::Result<Vec<Sample>> {
    let mut random = fastrand::Rng::with_seed(options.seed);
    let mut names = Vec::new();
    for path in snapshot.files() {
        let found = snapshot.inspect(path, |file| {
            let name = |(declaration, node): (usize, Node<'_>)| {
                let object = node.defined_object().or(node.used_object())?;
                let is_member = matches!(object.kind(), ObjectKind::Method | ObjectKind::Field);
                let is_local = !is_member && !object.is_package_level();
                let key = ObjectKey::of(object).filter(|_| object.name() != "_")?;
                Some((key, is_local, path, declaration, node.index()))
            };
            let declarations = file.declarations().into_iter().enumerate();
            let nodes =
                declarations.flat_map(|(at, one)| one.node().descendants().map(move |it| (at, it)));
            Vec::from_iter(nodes.filter_map(name))
        })?;
        names.extend(found.into_iter().flatten());
    }
    random.shuffle(&mut names);
    let mut seen = std::collections::HashSet::new();
    names.retain(|(key, ..)| seen.insert(*key));
    random.shuffle(&mut names);
    let (locals, others): (Vec<_>, Vec<_>) = names.into_iter().partition(|name| name.1);
    let local_count = options.objects / 10;
    let chosen = locals.into_iter().take(local_count);
    let mut samples = Vec::new();
    for (_, _, path, declaration, node) in
        chosen.chain(others.into_iter().take(options.objects - local_count))
    {
        let sample = snapshot.inspect(path, |file| {
            let node = file.declarations()[declaration].node_at_index(node)?;
            let object = node.defined_object().or(node.used_object())?;
            let (offset, name) = (node.span().start(), object.full_name());
            Some(Sample { file: path.to_owned(), offset, name, kind: object.kind() })
        })?;
        samples.extend(sample.flatten());
    }
    Ok(samples)
}

struct Gopls(Connection);

impl Gopls {
    fn start(dir: &Path) -> anyhow::Result<Self> {
        let mut command = Command::new(Peer::Gopls.path(None)?);
        let mut gopls = Self(Connection::start(command.arg("serve").current_dir(dir))?);
        gopls.ask("initialize", json!({ "rootUri": uri(dir), "capabilities": {} }))?;
        gopls.0.send(json!({ "method": "initialized", "params": {} }))?;
        Ok(gopls)
    }

    /// An error counts as an empty answer.
    fn ask(&mut self, method: &str, params: Value) -> anyhow::Result<Value> {
        self.0.send(json!({ "id": "asked", "method": method, "params": params }))?;
        loop {
            let (_, mut message) = self.0.receive()?;
            if message["method"].is_null() {
                return Ok(message["result"].take());
            } else if !message["id"].is_null() {
                self.0.send(json!({ "id": message["id"], "result": null }))?;
            }
        }
    }

    fn references(&mut self, (uri, line, character): &Site) -> anyhow::Result<BTreeSet<Site>> {
        let params = json!({
            "textDocument": { "uri": uri },
            "position": { "line": line, "character": character },
            "context": { "includeDeclaration": true },
        });
        let site = |location: &Value| {
            let (uri, start) = (location["uri"].as_str()?, &location["range"]["start"]);
            let uri = uri.replace("%40", "@").replace("%21", "!").replace("%2B", "+");
            Some((uri, start["line"].as_u64()?, start["character"].as_u64()?))
        };
        let answer = self.ask("textDocument/references", params)?;
        let sites = answer.as_array().into_iter().flatten().map(site);
        sites.collect::<Option<_>>().context("cannot read gopls's answer")
    }
}
