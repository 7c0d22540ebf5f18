//! Where the command is started, and how it shows paths from there.

use crate::{MISTAKE, command, gosift, json_values, module, outcome, positions};

fn two_packages() -> gosift::testing::Fixture {
    module(&format!("{MISTAKE}-- sub/b.go --\n{MISTAKE}"))
}

#[test]
fn from_a_subfolder() {
    let module = two_packages();
    let from_sub = |args| outcome(&mut command(&module.dir().join("sub"), args)).stdout;
    assert_eq!(positions(&from_sub("check")), ["b.go:3:24"]);
    assert_eq!(positions(&from_sub("check ../...")), ["../a.go:3:24", "b.go:3:24"]);
    assert_eq!(positions(&from_sub("check -C ..")), ["a.go:3:24", "sub/b.go:3:24"]);
    assert_eq!(gosift(&module, "check -C sub").stdout, from_sub("check"));
}

#[cfg(unix)]
#[test]
fn through_a_link() {
    let (module, elsewhere) = (two_packages(), tempfile::tempdir().unwrap());
    for (name, target, wanted) in
        [("root", "", &["a.go:3:24", "sub/b.go:3:24"][..]), ("inner", "sub", &["b.go:3:24"])]
    {
        let link = elsewhere.path().join(name);
        std::os::unix::fs::symlink(module.dir().join(target), &link).unwrap();
        assert_eq!(positions(&outcome(&mut command(&link, "check")).stdout), wanted);
        let named = outcome(command(elsewhere.path(), "check -C").arg(name));
        assert_eq!(positions(&named.stdout), wanted);
    }
}

#[test]
fn in_a_path_with_spaces() {
    let module = module(&format!(
        "-- my work é/go.mod --\nmodule w\ngo 1.24\n-- my work é/a b.go --\n{MISTAKE}"
    ));
    let run = |args| outcome(command(module.dir(), args).args(["-C", "my work é"]));
    assert_eq!(positions(&run("check").stdout), ["a b.go:3:24"]);
    assert_eq!(positions(&run("vet").stderr), ["a b.go:3:24"]);
    let file = module.dir().join("my work é").join("a b.go");
    assert_eq!(json_values(&run("check --format json").stdout)[0]["file"], file.to_str().unwrap());
}

#[cfg(unix)]
#[test]
fn the_folder_is_spelled_as_pwd_has_it() {
    let module = module(&format!(
        "-- work/go.work --\ngo 1.24\nuse (\n./app\n./lib\n)\n\
         -- work/lib/go.mod --\nmodule lib\ngo 1.24\n-- work/lib/lib.go --\npackage lib\nconst N = 1\n\
         -- store/go.mod --\nmodule app\ngo 1.24\n-- store/a.go --\n{MISTAKE}\
         -- store/use.go --\npackage p\nimport \"lib\"\nconst N = lib.N\n"
    ));
    let link = module.dir().join("work/app");
    std::os::unix::fs::symlink("../store", &link).unwrap();
    let run = |args| outcome(command(&link, args).env("PWD", &link));
    assert_eq!(positions(&run("check --only vet").stdout), ["a.go:3:24"]);
    assert_eq!(positions(&run("vet").stderr), ["a.go:3:24"]);
    // A program that changes its folder may leave the variable behind.
    let stale = outcome(command(&module.dir().join("work/lib"), "check").env("PWD", &link));
    assert_eq!((stale.status, &*stale.stdout), (0, ""));
}

#[cfg(unix)]
#[test]
fn a_configuration_or_baseline_may_be_named_through_a_link() {
    use std::os::unix::fs::symlink;
    let module = module(&format!(
        "{MISTAKE}-- sub/b.go --\n{MISTAKE}-- own.toml --\nexclude = [\"sub/b.go\"]\n"
    ));
    let (real, elsewhere) = (module.dir(), tempfile::tempdir().unwrap());
    let link = elsewhere.path().join("link");
    symlink(real, &link).unwrap();
    assert_eq!(gosift(&module, "check --write-baseline all.json").status, 0);
    for name in ["own.toml", "all.json"] {
        symlink(real.join(name), elsewhere.path().join(name)).unwrap();
    }
    for (start, named) in [(real, &*link), (&link, real), (real, elsewhere.path())] {
        let found = |flag: &str, name: &str| {
            let run =
                outcome(command(start, "check").env("PWD", start).arg(flag).arg(named.join(name)));
            assert_eq!(run.stderr, "");
            positions(&run.stdout).join(" ")
        };
        assert_eq!(found("--config", "own.toml"), "a.go:3:24", "{start:?} {named:?}");
        assert_eq!(found("--baseline", "all.json"), "", "{start:?} {named:?}");
    }
    outcome(command(real, "check --write-baseline").arg(link.join("again.json")));
    let read = |name| std::fs::read_to_string(real.join(name)).unwrap();
    assert_eq!(read("again.json"), read("all.json"));
}

#[cfg(unix)]
#[test]
fn the_configuration_above_the_target_of_a_link_applies() {
    let module = module(&format!(
        "-- gosift.toml --\nexclude = [\"app/b.go\"]\n-- app/go.mod --\nmodule app\n\
         -- app/a.go --\n{MISTAKE}-- app/b.go --\npackage p\nvar B = G == nil\n"
    ));
    let elsewhere = tempfile::tempdir().unwrap();
    let link = elsewhere.path().join("link");
    std::os::unix::fs::symlink(module.dir().join("app"), &link).unwrap();
    let run = outcome(command(&link, "check --only vet").env("PWD", &link));
    assert_eq!(positions(&run.stdout), ["a.go:3:24"]);
}
