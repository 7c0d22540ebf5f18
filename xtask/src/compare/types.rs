//! Every expression, identifier, selection, instance and error against go/types.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use gosift_engine::load::Loader;
use gosift_engine::prelude::*;
use gosift_engine::{Host, Snapshot};

use super::records::{self, Key};
use super::{Target, oracle};

const SHOWN: usize = 40;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    target: Target,
    /// Give both sides cgo's declarations, and compare what involves C too.
    #[arg(long)]
    cgo: bool,
}

/// What the oracle says of one file.
#[derive(Default)]
struct Block {
    path: PathBuf,
    records: BTreeMap<Key, String>,
    errors: BTreeMap<u32, String>,
}

#[derive(Default)]
struct Tally {
    types_c: bool,
    files: usize,
    agreed: BTreeMap<char, usize>,
    involving_c: usize,
    differences: usize,
}

pub(super) fn ensure_typed_c(snapshot: &Snapshot) -> anyhow::Result<()> {
    ensure!(
        snapshot.packages_with_untyped_c().next().is_none(),
        "{}",
        snapshot.warnings().join("\n")
    );
    Ok(())
}

pub(super) fn run(Options { target, cgo }: &Options) -> anyhow::Result<()> {
    let loader = Loader::new(&target.dir).patterns(&target.patterns).cgo(*cgo);
    let snapshot = Host::builder(loader).one_shot().open()?.snapshot();
    if *cgo {
        ensure_typed_c(&snapshot)?;
    }
    let (mut tally, mut block) = (Tally { types_c: *cgo, ..Tally::default() }, None::<Block>);
    oracle::run(&["types", &format!("-cgo={cgo}")], target, |line| {
        let mut fields = line.splitn(4, '\t');
        match (fields.next().and_then(|letter| letter.chars().next()), &mut block) {
            (Some('F'), _) => {
                let next = Block {
                    path: fields.next().context("a block has no path")?.into(),
                    ..Block::default()
                };
                block.replace(next).map_or(Ok(()), |done| tally.compare(&snapshot, done))?;
            }
            (Some('X'), Some(block)) => drop(
                block.errors.insert(fields.next().unwrap_or_default().parse()?, fields.collect()),
            ),
            (Some(letter), Some(block)) => {
                let mut offset = || fields.next().unwrap_or_default().parse::<usize>();
                block.records.insert((letter, offset()?, offset()?), fields.collect());
            }
            _ => anyhow::bail!("unexpected line from the oracle: {line}"),
        }
        Ok(())
    })?;
    block.map_or(Ok(()), |done| tally.compare(&snapshot, done))?;

    let agreed = |letter| tally.agreed.get(&letter).copied().unwrap_or(0);
    println!(
        "{} files; agreed on {} expressions, {} definitions, {} uses, {} selections, {} instances and {} implicit objects",
        tally.files,
        agreed('E'),
        agreed('D'),
        agreed('U'),
        agreed('S'),
        agreed('I'),
        agreed('M'),
    );
    println!("{} differences; {} more involve C", tally.differences, tally.involving_c);
    ensure!(tally.files > 0 && tally.differences == 0, "gosift and go/types disagree");
    Ok(())
}

impl Tally {
    fn compare(&mut self, snapshot: &Snapshot, theirs: Block) -> anyhow::Result<()> {
        self.files += 1;
        let look =
            |file: File<'_>| (records::of_file(file), Regions::of(file, &theirs, self.types_c));
        let (ours, regions) = snapshot
            .inspect(&theirs.path, look)?
            .with_context(|| format!("{} is not loaded", theirs.path.display()))?;
        let text = snapshot.file_text(&theirs.path).unwrap_or_default();
        let line_of =
            |offset: usize| text[..offset].iter().filter(|&&byte| byte == b'\n').count() as u32 + 1;
        let keys: BTreeSet<&Key> = ours.keys().chain(theirs.records.keys()).collect();
        for key @ &(letter, start, end) in keys {
            let (our, their) = (ours.get(key), theirs.records.get(key));
            let is_unknown = |record: Option<&String>| {
                record.is_none_or(|text| text.contains("invalid type") || text.ends_with("unknown"))
            };
            if our == their {
                *self.agreed.entry(letter).or_default() += 1;
            } else if regions.not_comparable(*key, our.is_none(), their.is_none()) {
                continue;
            } else if regions.touched_by_c.iter().any(|span| span.range().contains(&start))
                || (regions.sees_c && is_unknown(their) && our.is_some())
            {
                self.involving_c += 1;
            } else {
                let source: String =
                    String::from_utf8_lossy(&text[start..end]).chars().take(60).collect();
                self.differ(|| {
                    format!(
                        "{}:{}: {letter} {source:?}\n  go/types: {their:?}\n  gosift:   {our:?}",
                        theirs.path.display(),
                        line_of(start)
                    )
                });
            }
        }

        let ours: BTreeMap<u32, String> = snapshot
            .file_findings(&theirs.path)?
            .into_iter()
            .map(|error| (error.range.start.line, error.message))
            .collect();
        for line in ours.keys().chain(theirs.errors.keys()) {
            match (ours.get(line), theirs.errors.get(line)) {
                (Some(_), Some(_)) => {}
                // Without running cgo, go/types stumbles over what it cannot see.
                (None, _)
                    if regions.touched_by_c.iter().any(|span| {
                        (line_of(span.start())..=line_of(span.end())).contains(line)
                    }) =>
                {
                    self.involving_c += 1
                }
                (our, their) => self.differ(|| {
                    format!(
                        "{}:{line}: error\n  go/types: {their:?}\n  gosift:   {our:?}",
                        theirs.path.display()
                    )
                }),
            }
        }
        Ok(())
    }

    fn differ(&mut self, describe: impl FnOnce() -> String) {
        self.differences += 1;
        if self.differences <= SHOWN {
            println!("{}", describe());
        }
    }
}

/// The parts of a file for which the two sides cannot be expected to say the same.
struct Regions {
    /// Where the first declaration starts. Import specs have no nodes of ours.
    imports_end: usize,
    /// Constant specs, whose expressions the oracle leaves out if a later spec repeats them.
    repeated: Vec<Span>,
    sees_c: bool,
    /// Simple statements, specs and conditions that mention C or something whose type is from C.
    touched_by_c: Vec<Span>,
}

impl Regions {
    fn of(file: File<'_>, theirs: &Block, types_c: bool) -> Self {
        let roots: Vec<_> = file.declarations().into_iter().map(Declaration::node).collect();
        let nodes = || roots.iter().flat_map(|root| root.descendants());
        let specs: Vec<_> = nodes().filter_map(|node| node.cast::<ConstSpec>()).collect();
        let repeated = specs
            .windows(2)
            .filter(|pair| pair[1].values().next().is_none())
            .map(|pair| pair[0].span())
            .collect();
        let sees_c = !types_c && file.package().files().any(File::uses_cgo);
        // After `n := int(C.f())` we know the type of `n`, and go/types does not.
        let only_we_know = |node: &Node<'_>| {
            node.is_value()
                && !theirs.records.contains_key(&('E', node.span().start(), node.span().end()))
        };
        let is_c = |node: &Node<'_>| match node.object() {
            Some(object) if object.is_variable() && only_we_know(node) => true,
            Some(object) if object.kind() == ObjectKind::Package => {
                object.imported_package().is_none()
            }
            Some(object) => {
                object.ty().is_some_and(Type::is_incomplete)
                    || (object.kind() == ObjectKind::Const && object.constant().is_none())
            }
            None => false,
        };
        let is_compound = |node: &Node<'_>| {
            node.child(Role::Body).is_some()
                || node.child(Role::Clauses).is_some()
                || node.child(Role::Stmts).is_some()
        };
        let surroundings = |node: Node<'_>| {
            node.ancestors().take_while(|outer| !is_compound(outer)).last().unwrap_or(node).span()
        };
        let touched_by_c = nodes().filter(|node| sees_c && is_c(node)).map(surroundings).collect();
        Self {
            imports_end: roots.first().map_or(usize::MAX, |root| root.span().start()),
            repeated,
            sees_c,
            touched_by_c,
        }
    }

    fn not_comparable(&self, (letter, start, _): Key, we_lack: bool, they_lack: bool) -> bool {
        (we_lack && start < self.imports_end)
            || (they_lack
                && letter == 'E'
                && self.repeated.iter().any(|span| span.range().contains(&start)))
    }
}
