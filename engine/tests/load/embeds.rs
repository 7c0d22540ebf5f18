//! `//go:embed` patterns, with the installed `go` as the judge of each.

use std::collections::BTreeSet;

use crate::fixture::{Fixture, loaded};

/// A directive's arguments and the files beside it. `a -> b` is a link, and `a/` an empty folder.
const CASES: &[(&str, &[&str])] = &[
    ("nothere.txt", &[]),
    ("a `a` \"\\x61\"", &["a"]),
    ("a nothere", &["a"]),
    ("\"a b\"", &["a b"]),
    ("\"unclosed", &[]),
    ("a // why", &["a"]),
    ("\"\"", &[]),
    ("all:", &[]),
    (".", &[]),
    ("./a", &["a"]),
    ("../go.mod", &[]),
    ("/a", &["a"]),
    ("d/", &["d/a"]),
    ("d//a", &["d/a"]),
    ("d/../a", &["a", "d/"]),
    ("d", &["d/e/a"]),
    ("d", &["d/"]),
    ("d", &["d/.a", "d/_b"]),
    ("all:d", &["d/.a"]),
    ("d/*", &["d/.a"]),
    ("d/*", &["d/e/a", "d/f/"]),
    ("*/a", &["d/a", "e/b"]),
    ("d", &["d/go.mod", "d/a"]),
    ("d/a", &["d/go.mod", "d/a"]),
    ("d", &["d/e/go.mod", "d/e/a"]),
    ("d", &["d/e/go.mod", "d/a"]),
    ("l", &["a", "l -> a"]),
    ("l", &["d/a", "l -> d"]),
    ("l/a", &["d/a", "l -> d"]),
    ("l*", &["l -> nowhere"]),
    ("d", &["a", "d/l -> ../a"]),
    ("d", &["d/a", "d/l -> a"]),
    (".git/a", &[".git/a"]),
    ("all:d", &["d/.git/a"]),
    ("*", &[".hg/a"]),
    ("a:b", &["a:b"]),
    ("d", &["d/a:b", "d/c"]),
    ("d", &["d/a:b/c", "d/c"]),
    ("all:d", &["d/.a:b", "d/c"]),
    ("aux.txt", &["aux.txt"]),
    ("com0 a.con", &["com0", "a.con"]),
    ("a.", &["a."]),
    ("é ?", &["é"]),
    ("☃", &["☃"]),
    ("a*", &["a!#$%&()+,-.=@[]^_{}~ b"]),
    ("-a", &["-a"]),
    ("d", &["d/-a"]),
    ("_cgo_a", &["_cgo_a"]),
    ("P.GO", &["P.GO"]),
    ("[a-c]x [^b]x \\ax [\\a]x", &["ax"]),
    ("[b-a]x", &["ax"]),
    ("[^b-a]x", &["ax"]),
    ("[a", &["[a"]),
    ("[]a]", &["a"]),
    ("[a-]", &["a"]),
    ("a\\", &["a"]),
    ("{a,b}", &["a"]),
];

/// Whole files, in which the question is whether there is a directive.
const FILES: &[(&str, &str)] = &[
    ("p.go", "package p\n//go:embed x\nvar s string"),
    ("p.go", "package p\nimport _ `embed`\nvar s = `\n//go:embed x\n` /*\n//go:embed x\n*/"),
    ("p.go", "package p\nimport _ `embed`\n// go:embed x\n//go:embedded x\n//go:embed\nvar s int"),
    ("p.go", "package p\nimport _ `embed`\n//go:embed\tx\nvar s string"),
    ("p.go", "package p\nimport _ `embed`\n//go:embed p.go\r\nvar s string"),
    ("p.go", "package p\nimport _ `embed`\nvar (\n\t//go:embed x\n\ts string\n)"),
    ("p_test.go", "package p\nimport _ `embed`\n//go:embed x\nvar s string"),
    ("p_test.go", "package p_test\nimport _ `embed`\n//go:embed x\nvar s string"),
];

#[test]
fn the_patterns_that_go_refuses_are_problems() {
    let fixture = Fixture::new("-- go.mod\nmodule m\ngo 1.26");
    for (number, (arguments, files)) in CASES.iter().enumerate() {
        let text = format!("package p\nimport \"embed\"\n//go:embed {arguments}\nvar f embed.FS\n");
        fixture.write(&format!("case{number}/p.go"), text);
        for file in *files {
            let (name, target) = file.split_once(" -> ").unwrap_or((file, ""));
            let path = fixture.path(&format!("case{number}/{name}"));
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            match target {
                "" if name.ends_with('/') => std::fs::create_dir(path),
                "" => std::fs::write(path, ""),
                target => std::os::unix::fs::symlink(target, path),
            }
            .unwrap();
        }
    }
    for (number, (name, text)) in FILES.iter().enumerate() {
        fixture.write(&format!("file{number}/{name}"), text);
    }
    for debug in ["", "embedfollowsymlinks=1"] {
        let arguments = ["list", "-e", "-test", "-f", "{{if .Error}}{{.Dir}}{{end}}", "./..."];
        let listed = fixture.go("", &[("GODEBUG", debug)], &arguments);
        let refused = BTreeSet::from_iter(listed.lines().filter_map(|dir| dir.rsplit('/').next()));
        let graph = loaded(fixture.loader("").env("GODEBUG", debug));
        let folders = graph.problems().iter().filter_map(|one| one.file()?.parent()?.file_name());
        assert_eq!(BTreeSet::from_iter(folders.filter_map(|name| name.to_str())), refused);
        assert!(refused.contains("case0") && !refused.contains("case1"));
    }
}

#[test]
fn a_pattern_is_reported_where_it_stands_also_in_a_dependency() {
    let fixture = Fixture::new(
        "-- go.mod\nmodule m\n-- a.go\npackage a\nimport _ \"m/b\"
         -- b/b.go\npackage b\nimport _ \"embed\"\n//go:embed b.go \"not here\"\nvar s string",
    );
    let expected = "invalid-embed $ROOT/b/b.go `\"not here\"`: cannot embed \"not here\": \
                    no file matches; add or generate one, or correct the pattern\n";
    for pattern in [".", "b/b.go"] {
        assert_eq!(fixture.problems(&loaded(fixture.loader("").patterns([pattern]))), expected);
    }
}
