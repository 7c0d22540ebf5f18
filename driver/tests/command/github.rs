//! What GitHub needs of the formats `sarif` and `github`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::{MISTAKE, command, module, outcome};

fn repository() -> gosift::testing::Fixture {
    module(&format!("-- backend/go.mod --\nmodule b\ngo 1.24\n-- backend/api/a.go --\n{MISTAKE}"))
}

fn print(dir: &Path, args: &str, workspace: Option<&Path>) -> String {
    let mut command = command(dir, &format!("check --only vet {args}"));
    command.env_remove("GITHUB_WORKSPACE").envs(workspace.map(|dir| ("GITHUB_WORKSPACE", dir)));
    outcome(&mut command).stdout
}

fn sarif_run(dir: &Path, args: &str, workspace: Option<&Path>) -> Value {
    let printed = print(dir, &format!("--format sarif {args}"), workspace);
    serde_json::from_str::<Value>(&printed).unwrap()["runs"][0].take()
}

#[test]
fn paths_start_at_the_root_of_the_repository() {
    let repository = repository();
    let (root, backend) = (repository.dir(), repository.dir().join("backend"));
    let check = |dir: &Path, args: &str, workspace: Option<&Path>| {
        let run = sarif_run(dir, args, workspace);
        let location = &run["results"][0]["locations"][0]["physicalLocation"];
        assert_eq!(location["artifactLocation"]["uri"], "backend/api/a.go");
        let annotation = print(dir, &format!("--format github {args}"), workspace);
        assert!(annotation.contains(" file=backend/api/a.go,"), "{annotation}");
        assert!(annotation.contains("::backend/api/a.go:3:24: "), "{annotation}");
    };
    check(root, "-C backend", None);
    check(&backend, "", Some(root));
    fs::create_dir(root.join(".git")).unwrap();
    check(&backend.join("api"), "", None);
    // The workflow has checked the repository out into a folder of its own.
    check(&backend, "", root.parent());
}

#[test]
fn fingerprints_are_distinct_and_survive_moved_lines_and_another_checkout() {
    let fingerprints = |text: &str| {
        let run = sarif_run(module(text).dir(), "", None);
        let results = run["results"].as_array().unwrap().iter();
        let of = |result: &Value| {
            result["partialFingerprints"]["primaryLocationLineHash"].as_str().unwrap().to_owned()
        };
        Vec::from_iter(results.map(of))
    };
    let before = fingerprints("package p\nfunc F(x, y int) {\n\tx = x\n\tx = x\n\ty = y\n}\n");
    let after =
        fingerprints("package p\n\n// F.\nfunc F(x, y int) {\n\t\tx = x\n\tx = x\n\ty = y\n}\n");
    assert_eq!(before, after);
    assert_eq!(std::collections::BTreeSet::from_iter(before).len(), 3);
}

#[test]
fn every_rule_has_both_descriptions_and_help() {
    let module = module(&format!("{MISTAKE}var _ = undefined\n\n//lint:ignore\nvar X = 1\n"));
    let run = sarif_run(module.dir(), "", None);
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(rules.iter().map(|rule| &rule["id"])),
        ["nilfunc", "suppression", "typecheck"]
    );
    for rule in rules {
        for key in ["shortDescription", "fullDescription", "help"] {
            assert!(
                rule[key]["text"]
                    .as_str()
                    .is_some_and(|text| text.ends_with('.') || text.len() > 40),
                "{rule}"
            );
        }
    }
}
