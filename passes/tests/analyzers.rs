//! Runs every analyzer on the fixtures in its folder and on the examples in its documentation.
//!
//! A fixture may have a file `flags` with lines `analyzer.flag=value`. To test only some, set
//! `ANALYZER` to the starts of their names, separated by commas.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use gosift_engine::testing::Fixture;
use gosift_engine::{Analyzer, Host, Suite, TYPECHECK};

fn selected() -> Vec<Analyzer> {
    let only = std::env::var("ANALYZER").ok();
    let mut analyzers = gosift_passes::all();
    let is_named = |analyzer: &Analyzer, only: &String| {
        only.split(',').any(|one| analyzer.name().starts_with(one))
    };
    analyzers.retain(|analyzer| only.as_ref().is_none_or(|only| is_named(analyzer, only)));
    assert!(!analyzers.is_empty(), "no analyzer is named {only:?}");
    analyzers
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// The folders of all families that have a `doc.md`, by name.
fn check_folders() -> BTreeMap<String, PathBuf> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let families = entries(&source).filter(|path| path.is_dir());
    let folders = families.flat_map(|it| entries(&it)).filter(|it| it.join("doc.md").exists());
    folders.map(|path| (path.file_name().unwrap().to_string_lossy().into_owned(), path)).collect()
}

fn suite(analyzer: &Analyzer, fixture: &Fixture) -> Suite {
    let mut suite = Suite::new([analyzer.clone()]).unwrap();
    suite.enable("all").unwrap();
    for line in fs::read_to_string(fixture.dir().join("flags")).unwrap_or_default().lines() {
        let (name, value) = line.split_once('=').expect("a flag is written name=value");
        suite.set_flag(name, value).unwrap();
    }
    suite
}

#[test]
fn fixtures() {
    let mut failures = Vec::new();
    let folders = check_folders();
    for analyzer in selected() {
        let mut paths = Vec::from_iter(entries(&folders[&analyzer.name().to_lowercase()]));
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "txtar"));
        assert!(!paths.is_empty(), "{} has no fixture", analyzer.name());
        for path in paths {
            let fixture = Fixture::from_text(&fs::read_to_string(&path).unwrap()).unwrap();
            if let Err(mismatches) = fixture.check(suite(&analyzer, &fixture)) {
                failures.push(format!("{}:\n{mismatches}", path.display()));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// A block marked `go wrong` gives findings and one marked `go right` gives none. It is a file
/// without its package clause, or else a whole fixture.
#[test]
fn examples_in_documentation() {
    for analyzer in selected() {
        let mut kinds = Vec::new();
        for block in analyzer.doc().split("```").skip(1).step_by(2) {
            let Some((kind @ ("go wrong" | "go right"), code)) = block.split_once('\n') else {
                continue;
            };
            let is_whole =
                code.starts_with("-- ") || code.lines().any(|line| line.starts_with("package "));
            let fixture =
                Fixture::from_text(&format!("{}{code}", if is_whole { "" } else { "package p\n" }))
                    .unwrap();
            let host = Host::builder(fixture.loader())
                .analyzers(suite(&analyzer, &fixture))
                .one_shot()
                .open()
                .unwrap();
            let findings = host.snapshot().findings().unwrap();
            assert!(
                findings.iter().all(|finding| finding.analyzer != TYPECHECK && !finding.is_failure),
                "{}: {findings:#?}",
                analyzer.name()
            );
            assert_eq!(
                findings.is_empty(),
                kind == "go right",
                "{}:\n{code}\n{findings:#?}",
                analyzer.name()
            );
            kinds.push(kind);
        }
        let is_example = analyzer.doc().contains("teaching example");
        assert!(
            is_example || (kinds.contains(&"go wrong") && kinds.contains(&"go right")),
            "{} lacks examples",
            analyzer.name()
        );
    }
}

#[test]
fn every_check_folder_has_its_analyzer_in_all() {
    let suite = Suite::new(gosift_passes::all()).unwrap();
    let names = Vec::from_iter(suite.analyzers().map(|analyzer| analyzer.name().to_lowercase()));
    assert_eq!(names, Vec::from_iter(check_folders().into_keys()));
}
