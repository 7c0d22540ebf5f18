//! Our analyzers on the fixtures of golang/tools' `go/analysis/passes`.
//!
//! The installed go vet judges its members. The `// want` comments judge the other analyzers, and
//! the packages that go vet refuses; by line alone, since the messages are not ours.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use gosift_engine::load::Loader;
use gosift_engine::syntax::{TokenKind, tokens};
use gosift_engine::{Analyzer, Host, Suite, TYPECHECK};

use super::vet_peer::Request;
use super::vet_tally::{Site, Tally};

const REQUIRED_PERCENT: f64 = 99.0;

/// The flags that the fixtures were written for.
const FLAGS: &[(&str, &str)] = &[
    ("findcall.name", "println"),
    ("printf.funcs", "Warn,Warnf"),
    ("testinggoroutine.subtest", "true"),
    (
        "unusedresult.funcs",
        "typeparams/userdefs.MustUse,errors.New,fmt.Errorf,fmt.Sprintf,fmt.Sprint",
    ),
];

/// The targets that an analyzer's fixtures have files for, as `GOOS/GOARCH`.
fn targets(analyzer: &str) -> &'static str {
    match analyzer {
        "asmdecl" => {
            "linux/amd64 linux/386 linux/arm linux/arm64 linux/loong64 linux/mips linux/mips64 \
             linux/ppc64 linux/riscv64 linux/s390x js/wasm"
        }
        "atomicalign" => "linux/amd64 linux/386",
        "framepointer" => "linux/amd64 linux/arm64",
        _ => "linux/amd64",
    }
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The folder go/analysis/passes of a checkout of golang/tools.
    dir: PathBuf,
    /// Measure these analyzers alone.
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    only: Vec<String>,
    /// Where copies of the fixtures and go vet's answers are kept from run to run.
    #[arg(long, value_name = "DIR", default_value_os_t = std::env::temp_dir().join("gosift-fixtures"))]
    scratch: PathBuf,
}

/// A GOPATH tree or an archive, as files that are relative to its root.
#[derive(Hash)]
pub(super) struct Case {
    pub(super) name: String,
    pub(super) files: Vec<(PathBuf, Vec<u8>)>,
}

#[derive(Default)]
struct Measurement {
    by_vet: Tally,
    by_comments: Tally,
    refused: Vec<String>,
    not_run: Vec<String>,
}

pub(super) fn run(options: &Options) -> anyhow::Result<()> {
    let mut suite = Suite::new(gosift_passes::all())?;
    suite.enable("all")?;
    if !options.only.is_empty() {
        suite.disable("all")?;
        options.only.iter().try_for_each(|name| suite.enable(name))?;
    }
    let go = go_version()?;
    let (mut measurement, mut unmatched) = (Measurement::default(), Vec::new());
    for folder in entries(&options.dir)?.into_iter().filter(|one| one.join("testdata").is_dir()) {
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        // The folders of `composites` and `copylocks` are in the singular.
        let names = [name.clone(), format!("{name}s")];
        match suite.analyzers().find(|one| names.iter().any(|name| name == one.name())) {
            None => unmatched.push(name),
            Some(analyzer) if suite.is_enabled(analyzer.name()) => {
                for case in cases(&name, &folder.join("testdata"))? {
                    let (root, _lock) = case.unpack(&options.scratch, &go)?;
                    if let Err(error) = measurement.case(analyzer, &case, &root) {
                        measurement.not_run.push(format!("{}: {error:#}", case.name));
                    }
                }
            }
            Some(_) => {}
        }
    }
    let Measurement { by_vet, by_comments, refused, not_run } = measurement;
    println!("\nAgainst go vet\n{by_vet}\n\nAgainst the want comments\n{by_comments}\n");
    println!("{} packages that go vet refuses: {}", refused.len(), refused.join(", "));
    println!("{} fixtures could not be run: {}", not_run.len(), not_run.join("\n"));
    if options.only.is_empty() {
        println!("{} folders have no analyzer of ours: {}", unmatched.len(), unmatched.join(", "));
    }
    let agrees = by_vet.percent() >= REQUIRED_PERCENT && by_comments.percent() >= REQUIRED_PERCENT;
    ensure!(not_run.is_empty() && agrees, "agreement is too low");
    Ok(())
}

pub(super) fn go_version() -> anyhow::Result<Vec<u8>> {
    Ok(Command::new("go").arg("version").output().context("cannot run the go command")?.stdout)
}

pub(super) fn entries(dir: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(dir).with_context(|| dir.display().to_string())?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<anyhow::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

pub(super) fn cases(name: &str, testdata: &Path) -> anyhow::Result<Vec<Case>> {
    let (mut cases, mut tree, mut pending) = (Vec::new(), Vec::new(), entries(testdata)?);
    while let Some(path) = pending.pop() {
        let relative = path.strip_prefix(testdata)?.to_owned();
        if path.is_dir() {
            pending.extend(entries(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "txtar") {
            let name = format!("{name}-{}", path.file_stem().unwrap_or_default().display());
            cases.push(Case { name, files: files_of(&fs::read_to_string(&path)?) });
        } else {
            tree.push((relative, fs::read(&path)?));
        }
    }
    cases.extend((!tree.is_empty()).then(|| Case { name: name.to_owned(), files: tree }));
    Ok(cases)
}

fn files_of(archive: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let named = gosift_engine::testing::archived_files(archive).into_iter().skip(1);
    named.map(|(name, contents)| (name.into(), contents.into())).collect()
}

impl Case {
    fn has(&self, name: &str) -> bool {
        self.files.iter().any(|(path, _)| path == Path::new(name))
    }

    /// Writes it to a folder named after all that the peer's answer depends on, and locks that.
    pub(super) fn unpack(
        &self,
        scratch: &Path,
        versions: &[u8],
    ) -> anyhow::Result<(PathBuf, fs::File)> {
        let mut hasher = DefaultHasher::new();
        (self, versions, FLAGS).hash(&mut hasher);
        let root = scratch.join(format!("{}-{:08x}", self.name, hasher.finish() as u32));
        fs::create_dir_all(&root)?;
        let lock = fs::File::create(root.join("lock"))?;
        lock.lock()?;
        for (name, contents) in &self.files {
            let is_inside =
                name.components().all(|part| matches!(part, std::path::Component::Normal(_)));
            ensure!(is_inside, "{} leads out of {}", name.display(), self.name);
            fs::create_dir_all(root.join(name).with_file_name(""))?;
            fs::write(root.join(name), contents)?;
        }
        Ok((root.canonicalize()?, lock))
    }
}

impl Measurement {
    fn case(&mut self, analyzer: &Analyzer, case: &Case, root: &Path) -> anyhow::Result<()> {
        let name = analyzer.name();
        let is_own = |(flag, _): &(&str, &str)| flag.split('.').next() == Some(name);
        let flags: Vec<_> = FLAGS.iter().copied().filter(is_own).collect();
        let mut suite = Suite::new([analyzer.clone()])?;
        suite.enable(name)?;
        flags.iter().try_for_each(|(flag, value)| suite.set_flag(flag, value))?;

        let is_gopath = !case.has("go.mod") && !case.has("go.work");
        let dir = if is_gopath { root.join("src") } else { root.to_owned() };
        let patterns = [match name {
            // Its other packages are there to be imported, and do not say what they expect.
            "pkgfact" => "c".to_owned(),
            _ if case.has("go.work") => "work".to_owned(),
            _ => "./...".to_owned(),
        }];
        // For each judge, its findings and ours.
        let (mut vetted, mut commented) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        for (os, arch) in targets(name).split(' ').filter_map(|target| target.split_once('/')) {
            let mut env = vec![("GOOS", os.to_owned()), ("GOARCH", arch.to_owned())];
            if is_gopath {
                env.push(("GO111MODULE", "off".to_owned()));
                env.push(("GOPATH", root.display().to_string()));
            }
            let analyze = |patterns: &[String]| -> anyhow::Result<_> {
                let loader = Loader::new(&dir).patterns(patterns);
                let loader = env.iter().fold(loader, |loader, (key, value)| loader.env(key, value));
                let host = Host::builder(loader)
                    .analyzers(suite.clone())
                    .policy(gosift_engine::Policy::everything())
                    .one_shot()
                    .open()?;
                let snapshot = host.snapshot();
                let ours: Vec<_> = snapshot.findings()?.into_iter().map(Site::of).collect();
                Ok((Vec::from_iter(snapshot.files().map(Path::to_owned)), ours))
            };
            let mut unjudged = patterns.to_vec();
            if analyzer.groups().any(|group| group == "vet") {
                let request = Request {
                    dir: &dir,
                    env: &env,
                    flags: &flags,
                    patterns: &patterns,
                    deps: false,
                    linter: None,
                };
                let answer = request.answer(Some(&root.join(format!("vet-{os}-{arch}.json"))))?;
                if !answer.vetted.is_empty() {
                    vetted[0]
                        .extend(answer.sites()?.into_iter().filter(|site| site.analyzer == name));
                    vetted[1].extend(analyze(&Vec::from_iter(answer.vetted))?.1);
                }
                unjudged = Vec::from_iter(answer.left_out);
                self.refused
                    .extend(unjudged.iter().map(|path| format!("{}/{path} ({arch})", case.name)));
            }
            if !unjudged.is_empty() {
                let (files, ours) = analyze(&unjudged)?;
                for file in files {
                    commented[0].extend(wanted(
                        &file,
                        &String::from_utf8_lossy(&fs::read(&file)?),
                        name,
                    ));
                }
                // Some fixtures have errors on purpose, and no comment expects those.
                commented[1].extend(ours.into_iter().filter(|site| site.analyzer != TYPECHECK));
            }
        }
        for (tally, [theirs, ours]) in
            [(&mut self.by_vet, vetted), (&mut self.by_comments, commented)]
        {
            tally.compare(theirs, ours);
        }
        Ok(())
    }
}

/// The findings that a file's comments expect. A pattern after `name:` is for a fact, and `+N`
/// moves the expectation down.
fn wanted(file: &Path, text: &str, analyzer: &str) -> Vec<Site> {
    let mut sites = Vec::new();
    for (mut line, content) in (1..).zip(text.lines()) {
        let markers = ["// want ", "//want ", "/* want "];
        let Some((_, list)) = markers.iter().find_map(|marker| content.split_once(marker)) else {
            continue;
        };
        let mut is_fact = false;
        for (index, token) in tokens(list.as_bytes()).enumerate() {
            let spelling = &list[token.span().range()];
            match token.kind() {
                TokenKind::Colon => is_fact = true,
                TokenKind::String if is_fact => is_fact = false,
                TokenKind::String => sites.push(Site {
                    file: file.to_owned(),
                    line,
                    analyzer: analyzer.to_owned(),
                    column: None,
                    // The number keeps equal patterns on one line apart.
                    message: format!("{spelling} #{index}"),
                }),
                _ => line += spelling.parse().unwrap_or(0),
            }
        }
    }
    sites
}
