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
