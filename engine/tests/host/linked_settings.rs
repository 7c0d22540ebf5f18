//! A configuration or baseline applies however links spell its path and those of the sources.

use std::os::unix::fs::symlink;
use std::path::Path;

use gosift_engine::load::Loader;
use gosift_engine::{Baseline, Config, Host, Policy, Suite};

use crate::{fixture, found, literal};

const PROJECT: &str = r#"
-- real/go.mod --
module m
-- real/gosift.toml --
exclude = ["gen/skipped.go"]
baseline = "ci/baseline.json"
-- real/ci/baseline.json --
{"version": 1, "findings": [{"file": "../old.go", "analyzer": "one", "code": "var _ = 1", "count": 1}]}
-- real/gen/skipped.go --
package gen
var _ = 1
-- real/old.go --
package m
var _ = 1
-- real/new.go --
package m
var _ = 1
-- elsewhere/note.txt --
"#;

fn open(dir: &Path, policy: Policy) -> Host {
    let suite = Suite::new([literal("one", "1")]).unwrap();
    Host::builder(Loader::new(dir)).analyzers(suite).policy(policy).open().unwrap()
}

#[test]
fn exclusions_and_baselines_match_through_links() {
    let project = fixture(PROJECT);
    let path = |path: &str| project.dir().join(path);
    for (link, target) in [
        ("link", "real"),
        ("elsewhere/own.toml", "../real/gosift.toml"),
        ("elsewhere/own.json", "../real/ci/baseline.json"),
        ("elsewhere/gen", "../real/gen"),
    ] {
        symlink(target, path(link)).unwrap();
    }
    for dir in ["real", "link"].map(path) {
        for config in ["real/gosift.toml", "link/gosift.toml", "elsewhere/own.toml"] {
            let read = Config::read(path(config)).unwrap();
            let policy = read.policy().baseline(read.baseline().unwrap());
            assert_eq!(found(&open(&dir, policy)), ["new.go:2 one"], "{config} on {dir:?}");
        }
        let policy = Policy::new().baseline(Baseline::read(path("elsewhere/own.json")).unwrap());
        assert_eq!(found(&open(&dir, policy)), ["skipped.go:2 one", "new.go:2 one"]);

        let snapshot = open(&dir, Policy::new()).snapshot();
        for home in ["real/ci", "link/ci"] {
            let text =
                Baseline::new(path(home), &snapshot.findings().unwrap(), &snapshot).to_text();
            assert!(text.contains("\"../new.go\""), "{text}");
        }
    }
    let found_above_target = Config::find(path("elsewhere/gen"), "gosift.toml").unwrap();
    assert_eq!(found_above_target.path(), Some(&*path("real/gosift.toml")));
}
