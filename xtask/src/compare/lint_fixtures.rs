//! Our checks on the fixtures of dominikh/go-tools.
//!
//! The installed staticcheck judges, since the checkout may be of another version. The fixtures'
//! own marks judge the packages that do not compile, by line alone.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite, TYPECHECK};

use super::fixtures::{Case, cases, entries, go_version};
use super::lint_peer::Linter;
use super::vet_peer::Request;
use super::vet_tally::{Site, Tally};

const REQUIRED_PERCENT: f64 = 98.0;

pub(super) fn run(
    checkout: &Path,
    scratch: &Path,
    linter: Linter<'_>,
    suite: &Suite,
    is_chosen: impl Fn(&str) -> bool,
) -> anyhow::Result<()> {
    let versions = [go_version()?, linter.peer.pinned().1.into()].concat();
    let (mut tally, mut refused) = (Tally::default(), Vec::new());
    for (code, folder, go) in modules(checkout)?.into_iter().filter(|one| is_chosen(&one.0)) {
        let mut suite = suite.clone();
        suite.disable("all")?;
        if suite.analyzers().any(|one| one.name() == code) {
            suite.enable(&code)?;
        }
        for mut case in cases(&format!("{code}-go{go}"), &folder)? {
            case.files.push(("go.mod".into(), format!("module example.com\ngo {go}\n").into()));
            let (root, _lock) = case.unpack(scratch, &versions)?;
            let left_out = measure(&case, &root, &code, linter, &suite, &mut tally)?;
            refused.extend(left_out.iter().map(|path| format!("{}/{path}", case.name)));
        }
    }
    println!(
        "{tally}\n{} packages are judged by their marks: {}",
        refused.len(),
        refused.join(", ")
    );
    let without = Vec::from_iter(tally.without_agreement());
    ensure!(without.is_empty(), "no finding agrees for {}", without.join(", "));
    ensure!(tally.percent() >= REQUIRED_PERCENT, "agreement is too low");
    Ok(())
}

/// The folders that are each a module `example.com`, with their check and Go version.
fn modules(checkout: &Path) -> anyhow::Result<Vec<(String, PathBuf, String)>> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut modules = Vec::new();
    for check in entries(&checkout.join("staticcheck"))? {
        let testdata = check.join("testdata");
        for folder in if testdata.is_dir() { entries(&testdata)? } else { Vec::new() } {
            if let Some(version) = name(&folder).strip_prefix("go") {
                modules.push((name(&check).to_uppercase(), folder, version.to_owned()));
            }
        }
    }
    let unused = checkout.join("unused/testdata/src/example.com");
    modules.push(("U1000".to_owned(), unused, "1.26".to_owned()));
    Ok(modules)
}

/// Gives the packages that the peer cannot load.
fn measure(
    case: &Case,
    root: &Path,
    code: &str,
    linter: Linter<'_>,
    suite: &Suite,
    tally: &mut Tally,
) -> anyhow::Result<Vec<String>> {
    let is_vendored = case.files.iter().any(|(path, _)| path.starts_with("vendor"));
    let mut env = Vec::from_iter(is_vendored.then(|| ("GOFLAGS", "-mod=vendor".to_owned())));
    // This check has nothing to say about a 64-bit target.
    let arch = if code == "SA1027" { "386" } else { "amd64" };
    env.push(("GOARCH", arch.to_owned()));
    let request = Request {
        dir: root,
        env: &env,
        flags: &[],
        patterns: &["./...".to_owned()],
        deps: false,
        linter: Some(linter),
    };
    let answer = request.answer(Some(&root.join(format!("staticcheck-{arch}.json"))))?;
    let mut theirs = linter.sites(&answer.output)?;
    theirs.retain(|site| site.analyzer == code);
    let mut ours = Vec::new();
    for (packages, is_refused) in [(&answer.vetted, false), (&answer.left_out, true)] {
        if packages.is_empty() {
            continue;
        }
        let loader = Loader::new(root).patterns(packages);
        let loader = env.iter().fold(loader, |loader, (key, value)| loader.env(key, value));
        let snapshot = Host::builder(loader)
            .analyzers(suite.clone())
            .policy(gosift_engine::Policy::everything())
            .one_shot()
            .open()?
            .snapshot();
        let found = snapshot.findings()?.into_iter().map(Site::of);
        ours.extend(found.filter(|site| !is_refused || site.analyzer != TYPECHECK));
        for file in snapshot.files().filter(|_| is_refused) {
            theirs.extend(marked(file, &fs::read_to_string(file)?, code));
        }
    }
    tally.compare(theirs, ours);
    Ok(Vec::from_iter(answer.left_out))
}

/// The findings that a file's `//@` comments expect.
fn marked(file: &Path, text: &str, code: &str) -> Vec<Site> {
    let mut sites = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        let Some((_, marks)) = content.split_once("//@") else { continue };
        let count = match code {
            "U1000" if marks.contains("used_test(") => {
                marks.split("used_test(").skip(1).filter(|mark| mark.contains(", false)")).count()
            }
            "U1000" => marks.matches(", false)").count(),
            _ => marks.matches("diag(").count(),
        };
        sites.extend((0..count).map(|index| Site {
            file: file.to_owned(),
            line,
            analyzer: code.to_owned(),
            column: None,
            // The number keeps the marks of one line apart.
            message: format!("{} #{index}", marks.trim()),
        }));
    }
    sites
}
