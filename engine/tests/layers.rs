//! Rules about the project's own source that the compiler does not enforce.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

fn source_folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src")
}

/// The Rust files below a folder, without their comment lines.
fn sources(dir: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for path in fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(sources(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            found.push((path, Vec::from_iter(code).join("\n")));
        }
    }
    found
}

/// The first name of each path in a list such as `a::{b, c}, d`.
fn first_names(list: &str) -> Vec<String> {
    let nested = Regex::new(r"\{[^{}]*\}").unwrap();
    let mut flat = list.to_owned();
    while nested.is_match(&flat) {
        flat = nested.replace_all(&flat, "").into_owned();
    }
    let names = flat.split(',').map(|path| path.split("::").next().unwrap().trim());
    names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

/// For each top-level module of a crate, the others that it uses, by their own names or by the
/// names that the crate's root gives to their items.
fn imports(name: &str) -> BTreeMap<String, BTreeSet<String>> {
    let (dir, mut owners) = (source_folder(name), BTreeMap::new());
    let root = fs::read_to_string(dir.join("lib.rs")).unwrap();
    for found in Regex::new(r"(?m)^(?:pub )?mod (\w+);").unwrap().captures_iter(&root) {
        owners.insert(found[1].to_owned(), found[1].to_owned());
    }
    let reexport = Regex::new(r"(?m)^(?:pub\S* )?use (\w+)::\{?([^;]*?)\}?;").unwrap();
    for found in reexport.captures_iter(&root) {
        if owners.contains_key(&found[1]) {
            owners
                .extend(first_names(&found[2]).into_iter().map(|item| (item, found[1].to_owned())));
        }
    }
    let mention = Regex::new(r"\bcrate::(?:\{([^;]*)\};|(\w+))").unwrap();
    let mut imports = BTreeMap::<String, BTreeSet<String>>::new();
    for (path, text) in sources(&dir) {
        let top = path.strip_prefix(&dir).unwrap().iter().next().unwrap().to_str().unwrap();
        let module = top.trim_end_matches(".rs");
        let lists =
            mention.captures_iter(&text).map(|found| found.get(1).or(found.get(2)).unwrap());
        let used = lists.flat_map(|list| first_names(list.as_str()));
        let used =
            used.filter_map(|name| owners.get(&name).cloned()).filter(|other| other != module);
        imports.entry(module.to_owned()).or_default().extend(used);
    }
    imports
}

/// What is left when modules that use none of the others, or that none uses, are taken away.
fn tangled(mut imports: BTreeMap<String, BTreeSet<String>>) -> BTreeMap<String, BTreeSet<String>> {
    loop {
        let before = imports.clone();
        imports.values_mut().for_each(|used| used.retain(|other| before.contains_key(other)));
        imports.retain(|own, used| !used.is_empty() && before.values().any(|by| by.contains(own)));
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn imports_run_one_way() {
    let mut engine = imports("engine");
    assert_eq!(tangled(engine.clone()), BTreeMap::new());
    assert_eq!(tangled(imports("driver")), BTreeMap::new());

    engine.get_mut("ledger").unwrap().insert("host".to_owned());
    assert!(
        tangled(engine).contains_key("ledger"),
        "the test does not see that the host uses the ledger"
    );
}

#[test]
fn every_query_is_declared_with_its_question() {
    let all = ["types", "engine"].into_iter().flat_map(|name| sources(&source_folder(name)));
    let declaring = all.filter(|(_, text)| text.contains("salsa::tracked"));
    let names = Vec::from_iter(declaring.map(|(path, _)| path.file_name().unwrap().to_owned()));
    assert_eq!(names, ["declare.rs"]);
}
