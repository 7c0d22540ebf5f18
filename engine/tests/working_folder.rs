//! A relative path and `$PWD`. The working folder belongs to the process, so this test has its own.

#![cfg(unix)]

use gosift_engine::load::Loader;
use gosift_engine::testing::Fixture;

const FILES: &str = r#"
-- real/m/go.mod --
module example.com/m
go 1.26
-- real/m/m.go --
package m
import _ "example.com/lib"
-- work/go.work --
go 1.26
use ./m
use ./lib
-- work/lib/go.mod --
module example.com/lib
-- work/lib/lib.go --
package lib
-- plain/note.txt --
"#;

#[test]
fn the_links_in_pwd_count_where_they_lead_to_other_modules() {
    let fixture = Fixture::from_text(FILES).unwrap();
    let path = |path: &str| fixture.dir().join(path);
    for link in ["work/m", "plain/m"] {
        std::os::unix::fs::symlink("../real/m", path(link)).unwrap();
    }
    std::env::set_current_dir(path("work/m")).unwrap();
    // A `$PWD` that names another folder is left over from before a change of folder.
    for (pwd, expected, problems) in
        [("work/m", "work/m", 0), ("plain/m", "real/m", 1), ("work/lib", "real/m", 1)]
    {
        let loader = Loader::new(".").env("GOWORK", "").env("GOFLAGS", "").env("PWD", path(pwd));
        let graph = loader.load().unwrap();
        let root = graph.packages().iter().find(|package| package.is_root()).unwrap();
        assert_eq!((root.dir(), graph.problems().len()), (&*path(expected), problems), "{pwd}");
    }
}
