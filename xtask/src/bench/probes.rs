//! The edits. Each is a change of one number in code that is planted beforehand, so that it has a
//! known effect and its text is one that no cache has seen.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, bail};
use gosift_engine::load::{Origin, Package, PackageGraph};
use gosift_engine::{Finding, Host};
use serde::{Deserialize, Serialize};

use super::Subject;
use super::agreement::{PLANTED_CODE, PLANTED_FILE};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Change {
    Comment,
    Body,
    /// A function becomes a printf wrapper, or stops being one. Each direct importer calls it.
    Fact,
    /// Of a function that each direct importer calls.
    Signature,
    /// The package's most mentioned struct.
    Type,
    /// An import comes or goes.
    Import,
    /// A new function, or a new type.
    Declaration,
    /// The only call of [`CALLEE`] goes or comes, which changes the program's index.
    Call,
}

impl Change {
    pub(super) const ALL: [Self; 8] = [
        Self::Body,
        Self::Comment,
        Self::Fact,
        Self::Signature,
        Self::Type,
        Self::Import,
        Self::Declaration,
        Self::Call,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Place {
    /// A package of median size among those that none imports.
    Leaf,
    /// The one that most import; in the toolchain, of those that use fmt.
    Wide,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Probes([Probe; 2]);

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Probe {
    pub(super) file: PathBuf,
    package: String,
    package_name: String,
    dependents: usize,
    type_name: String,
    /// The file's text, with `NUMBER` where the type's tag goes and `IMPORT` where the import does.
    head: String,
    /// By [`Change`].
    numbers: [u64; 8],
    /// The declarations that edits have added.
    added: String,
}

const NUMBER: &str = "\u{1}";
const IMPORT: &str = "\u{2}";
const FIRST_NUMBERS: [u64; 8] = [1_000_000; 8];
pub(super) const CALLEE: &str = "benchCallee";

impl Probes {
    pub(super) fn plant(subject: &Subject, wide_file: Option<&Path>) -> anyhow::Result<Self> {
        let graph = subject.loader().load()?;
        let (all, wide_file) = (graph.packages(), wide_file.map(|file| subject.dir.join(file)));
        let mut dependents = vec![BTreeSet::new(); all.len()];
        for (index, package) in all.iter().enumerate().rev() {
            let mut above = dependents[index].clone();
            above.extend(package.is_root().then_some(index));
            package
                .imports()
                .iter()
                .filter_map(|import| import.target())
                .for_each(|target| dependents[target.as_usize()].extend(&above));
        }
        // Elsewhere in the toolchain, importing it might make a cycle.
        let can_use_fmt = |package: &Package| {
            package.origin() != Origin::Toolchain
                || package.path() == "fmt"
                || package.imports().iter().any(|import| import.path() == "fmt")
        };
        let is_fit = |&at: &usize| {
            all[at].is_root() && can_use_fmt(&all[at]) && editable_files(&all[at]).next().is_some()
        };
        let wide = match &wide_file {
            Some(file) => {
                all.iter().position(|package| package.files().iter().any(|own| own.path() == file))
            }
            None => {
                (0..all.len()).filter(is_fit).max_by_key(|&at| importers(&graph, &all[at]).len())
            }
        };
        let wide = wide.context("no selected package has a file to edit")?;
        let mut leaves = Vec::from_iter(
            (0..all.len()).filter(is_fit).filter(|&at| dependents[at].is_empty() && at != wide),
        );
        leaves.sort_by_key(|&at| {
            all[at].files().iter().map(|file| file.contents().len()).sum::<usize>()
        });
        let Some(&leaf) = leaves.get(leaves.len() / 2) else {
            let dir = all[wide].dir().join("benchleaf");
            fs::create_dir(&dir).context("the patterns must select a second package")?;
            fs::write(dir.join("leaf.go"), "package benchleaf\n")?;
            return Self::plant(subject, wide_file.as_deref());
        };
        let plant =
            |at: usize, file| Probe::plant(subject, &graph, &all[at], file, dependents[at].len());
        Ok(Self([plant(leaf, None)?, plant(wide, wide_file.as_deref())?]))
    }

    /// Writes the mistakes that every peer must find into the leaf package of `copy`, which is
    /// `original` or another copy of it.
    pub(super) fn plant_mistakes(&self, original: &Subject, copy: &Subject) -> anyhow::Result<()> {
        let leaf = &self.0[Place::Leaf as usize];
        let file =
            copy.dir.join(leaf.file.strip_prefix(&original.dir)?).with_file_name(PLANTED_FILE);
        fs::create_dir_all(file.with_file_name(""))?;
        Ok(fs::write(file, format!("package {}\n{PLANTED_CODE}", leaf.package_name))?)
    }

    pub(super) fn at(&mut self, place: Place) -> &mut Probe {
        &mut self.0[place as usize]
    }

    /// Puts the disk back to how it was before any edit.
    pub(super) fn reset(&mut self) -> std::io::Result<()> {
        self.0.iter_mut().try_for_each(|probe| {
            probe.numbers = FIRST_NUMBERS;
            probe.added.clear();
            probe.save()
        })
    }
}

impl fmt::Display for Probes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |Probe { package, file, dependents, type_name, head, .. }: &Probe| {
            let (name, lines) =
                (file.file_name().unwrap_or_default().display(), head.lines().count());
            format!("{package}/{name} ({lines} lines, type {type_name}, {dependents} dependents)")
        };
        write!(f, "leaf: {}; wide: {}", describe(&self.0[0]), describe(&self.0[1]))
    }
}

fn importers<'a>(graph: &'a PackageGraph, package: &Package) -> Vec<&'a Package> {
    let imports_it = |other: &&Package| {
        other.is_root() && other.imports().iter().any(|import| import.path() == package.path())
    };
    graph.packages().iter().filter(imports_it).collect()
}

fn editable_files(package: &Package) -> impl Iterator<Item = (&Path, &str)> {
    let texts = package
        .files()
        .iter()
        .filter_map(|file| Some((file.path(), str::from_utf8(file.contents()).ok()?)));
    texts.filter(|(_, text)| !text.contains("DO NOT EDIT") && !text.contains("import \"C\""))
}

impl Probe {
    fn plant(
        subject: &Subject,
        graph: &PackageGraph,
        package: &Package,
        only: Option<&Path>,
        dependents: usize,
    ) -> anyhow::Result<Self> {
        let importers = importers(graph, package);
        let mut mentions = BTreeMap::<&str, usize>::new();
        for text in importers
            .iter()
            .chain([&package])
            .flat_map(|one| editable_files(one))
            .map(|(_, text)| text)
        {
            text.split(|c: char| !c.is_alphanumeric())
                .for_each(|word| *mentions.entry(word).or_default() += 1);
        }
        let files = Vec::from_iter(
            editable_files(package).filter(|(path, _)| only.is_none_or(|only| only == *path)),
        );
        let structs = files.iter().flat_map(|&(path, text)| {
            text.lines().filter_map(move |line| {
                Some((path, text, line.strip_prefix("type ")?.strip_suffix(" struct {")?))
            })
        });
        let mut structs = Vec::from_iter(structs);
        structs.sort_by_key(|(.., name)| {
            std::cmp::Reverse((name.starts_with(char::is_uppercase), mentions.get(name)))
        });
        structs.truncate(10);
        let &(last_file, last_text) = files.first().context("the file cannot be edited")?;
        let own_type = format!("{last_text}\ntype BenchType struct {{\n}}\n");
        let errors = |loader| {
            anyhow::Ok(Host::builder(loader).one_shot().open()?.snapshot().findings()?.len())
        };
        let known_errors = errors(subject.loader())?;
        for (file, text, name) in structs.into_iter().chain([(last_file, &*own_type, "BenchType")])
        {
            let (opening, clause) =
                (format!("\ntype {name} struct {{\n"), format!("package {}\n", package.name()));
            let head = format!("\n{text}").replacen(
                &opening,
                &format!("{opening}\t_ [0]int `bench:\"{NUMBER}\"`\n"),
                1,
            );
            let clause = head
                .lines()
                .find(|line| line.starts_with(clause.trim_end()))
                .context("there is no package clause")?;
            let import = if package.path() == "fmt" { "" } else { "\nimport benchfmt \"fmt\"" };
            let head = head.replacen(
                &format!("\n{clause}\n"),
                &format!("\n{clause}{import}\n{IMPORT}\n"),
                1,
            )[1..]
                .to_owned();
            let probe = Self {
                file: file.to_owned(),
                package: package.path().to_owned(),
                package_name: package.name().to_owned(),
                dependents,
                type_name: name.to_owned(),
                head,
                numbers: FIRST_NUMBERS,
                added: String::new(),
            };
            // A new field breaks literals without keys, and conversions.
            if errors(subject.loader().overlay(file, probe.text().into_bytes()))? == known_errors {
                for importer in importers {
                    let calls = "func init() {\n\tp.BenchLogf(\"%d\")\n\tp.BenchValue()\n}";
                    fs::write(
                        importer.dir().join("benchprobe.go"),
                        format!(
                            "package {}\n\nimport p {:?}\n\n{calls}\n",
                            importer.name(),
                            package.path()
                        ),
                    )?;
                }
                return Ok(probe.save().map(|()| probe)?);
            }
        }
        bail!("cannot plant the edits in {}", package.path())
    }

    /// Its own printf finding quotes this.
    pub(super) fn marker(&self) -> String {
        self.numbers[Change::Body as usize].to_string()
    }

    pub(super) fn has_call(&self) -> bool {
        self.numbers[Change::Call as usize].is_multiple_of(2)
    }

    /// Fails unless the findings say that [`CALLEE`] is dead just while its call is gone.
    pub(super) fn check_callee(&self, findings: &[Finding]) -> anyhow::Result<()> {
        let is_dead = findings.iter().any(|one| {
            matches!(&*one.analyzer, "deadcode" | "U1000")
                && one.message.contains(CALLEE)
                && one.range.file == self.file
        });
        match (self.has_call(), is_dead) {
            (true, true) => bail!("no program reaches {}; choose a file with --edit", self.package),
            (false, false) => bail!("{CALLEE} has lost its last call, and is not reported"),
            _ => Ok(()),
        }
    }

    pub(super) fn advance(&mut self, change: Change) {
        let clock =
            std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64 % 500_000_000;
        let number = &mut self.numbers[change as usize];
        // Odd and even take turns.
        *number = 2_000_000 + 2 * clock + (*number + 1) % 2;
        if change == Change::Declaration {
            self.added += &match *number % 2 {
                1 => format!("\nfunc BenchNew{number}() {{}}\n"),
                _ => format!("\ntype BenchNew{number} struct{{}}\n"),
            };
        }
    }

    pub(super) fn text(&self) -> String {
        let [comment, body, fact, signature, ty, import, _, call] = self.numbers;
        // That package imports nothing, so it makes no cycle.
        let spec = if import % 2 == 1 { "import _ \"unicode/utf16\" " } else { "" };
        let added = &self.added;
        let printf = if self.package == "fmt" { "Printf" } else { "benchfmt.Printf" };
        let forwarding =
            if fact % 2 == 1 { format!("{printf}(format, args...)") } else { String::new() };
        let calling = if self.has_call() { format!("; {CALLEE}()") } else { String::new() };
        format!(
            "{}\n// {comment}\nfunc BenchBody() {{ {printf}(\"%s\", {body}) }}\n\n\
             func BenchLogf(format string, args ...interface{{}}) {{ print({fact}); {forwarding} }}\n\n\
             func init() {{ print({call}){calling} }}\n\n\
             func {CALLEE}() {{}}\n\n\
             func BenchValue(...*[{signature}]struct{{}}) {{}}\n{added}",
            self.head.replacen(NUMBER, &ty.to_string(), 1).replacen(
                IMPORT,
                &format!("{spec}// {import}"),
                1
            )
        )
    }

    pub(super) fn save(&self) -> std::io::Result<()> {
        fs::write(&self.file, self.text())
    }
}
