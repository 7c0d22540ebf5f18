//! Files that release 0.1 read and wrote mean today what they meant then.

use serde_json::Value;

use crate::{command, gosift, json_values, module, outcome};

const MODULE: &str = include_str!("../../../compatibility/data/v0_1/module.txtar");
/// The files that were added after the baseline was written.
const LATER: &str = include_str!("../../../compatibility/data/v0_1/later.txtar");
const CONFIG: &str = include_str!("../../../compatibility/data/v0_1/gosift.toml");
const BASELINE: &str = include_str!("../../../compatibility/data/v0_1/baseline.json");
const FINDINGS: &str = include_str!("../../../compatibility/data/v0_1/check.jsonl");

/// `now` without the keys that `then` lacks, since a later release may add some.
fn without_new_keys(now: &Value, then: &Value) -> Value {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            let shared = now.iter().filter_map(|(key, now)| Some((key, now, then.get(key)?)));
            shared.map(|(key, now, then)| (key.clone(), without_new_keys(now, then))).collect()
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).map(|(now, then)| without_new_keys(now, then)).collect()
        }
        _ => now.clone(),
    }
}

#[test]
fn its_configuration_gives_its_baseline() {
    let module = module(&format!("{MODULE}-- gosift.toml --\n{CONFIG}"));
    let outcome = gosift(&module, "check --write-baseline baseline.json");
    assert_eq!(outcome.status, 0, "{outcome:?}");
    assert_eq!(std::fs::read_to_string(module.dir().join("baseline.json")).unwrap(), BASELINE);
}

#[test]
fn its_configuration_and_baseline_give_its_json() {
    let module = module(&format!(
        "{MODULE}{LATER}-- gosift.toml --\n{CONFIG}-- baseline.json --\n{BASELINE}"
    ));
    let outcome = gosift(&module, "check --format json");
    assert_eq!(outcome.status, 1, "{outcome:?}");
    let now = json_values(&outcome.stdout.replace(module.dir().to_str().unwrap(), "$ROOT"));
    let then = Value::from(json_values(FINDINGS));
    assert_eq!(without_new_keys(&now.into(), &then), then);
}

#[cfg(target_os = "linux")]
#[test]
fn the_cache_lies_where_it_did() {
    let module = module("package p\n");
    for (home, caches, expected) in [
        ("/home", "", "/home/.cache/gosift\n"),
        ("/home", "/caches", "/caches/gosift\n"),
        ("/home", "relative", "/home/.cache/gosift\n"),
        ("", "/caches", "/caches/gosift\n"),
        ("", "", ""),
    ] {
        let settings = [("GOSIFT_CACHE", ""), ("HOME", home), ("XDG_CACHE_HOME", caches)];
        assert_eq!(outcome(command(module.dir(), "cache dir").envs(settings)).stdout, expected);
    }
}
