//! Folders, settings and the disk.

use std::fs;

use serde_json::json;

use crate::{CLEAN, Editor, MISTAKE, module, uri};

#[test]
fn it_follows_the_disk_whoever_watches_it() {
    for client_watches in [false, true] {
        let module = module(&format!("{CLEAN}-- x/b.go --\n{MISTAKE}"));
        let abilities = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": client_watches } } });
        let (mut editor, _) =
            Editor::start_with(module.dir(), json!({ "capabilities": abilities }));
        let path = |name| module.dir().join(name);
        editor.comes_to_show(&["b.go:4 assign"]);
        let mut after = |changed, done: std::io::Result<()>, wanted: &[&str]| {
            done.unwrap();
            if client_watches {
                editor.notify(
                    "workspace/didChangeWatchedFiles",
                    json!({ "changes": [{ "uri": uri(&path(changed)), "type": 2 }] }),
                );
            }
            editor.comes_to_show(wanted);
        };
        after(
            "a.go",
            fs::write(path(".new"), MISTAKE).and_then(|()| fs::rename(path(".new"), path("a.go"))),
            &["a.go:4 assign", "b.go:4 assign"],
        );
        after("x", fs::remove_dir_all(path("x")), &["a.go:4 assign"]);
        after(
            "y",
            fs::create_dir(path("y"))
                .and_then(|()| fs::write(path("y/c.go"), "package y\nvar _ = min(1)\n")),
            &["a.go:4 assign"],
        );
        after(
            "go.mod",
            fs::write(path("go.mod"), "module m\ngo 1.20\n"),
            &["a.go:4 assign", "c.go:2 typecheck"],
        );
        after(
            "gosift.toml",
            fs::write(path("gosift.toml"), "exclude = [\"a.go\"]"),
            &["c.go:2 typecheck"],
        );
    }
}

#[test]
fn a_broken_go_mod_in_the_editor_holds_up_nothing_else() {
    let module = module(CLEAN);
    let mut editor = Editor::start(&module);
    editor.open("go.mod", "module (");
    editor.open("a.go", &format!("{MISTAKE}var _ = min(1)\n"));
    editor.comes_to_show(&["a.go:4 assign"]);
    editor.change("go.mod", 2, json!([{ "text": "module m\ngo 1.20\n" }]));
    editor.comes_to_show(&["a.go:4 assign", "a.go:7 typecheck"]);
}

#[test]
fn settings_are_pushed_or_pulled_and_a_bad_one_is_named() {
    for pulls in [false, true] {
        let module = module(MISTAKE);
        let (mut editor, _) = Editor::start_with(
            module.dir(),
            json!({ "capabilities": { "workspace": { "configuration": pulls } } }),
        );
        editor.comes_to_show(&["a.go:4 assign"]);
        let set = |editor: &mut Editor, name: &str| {
            editor.settings = json!({ "only": [name] });
            editor.notify(
                "workspace/didChangeConfiguration",
                json!({ "settings": (!pulls).then(|| json!({ "gosift": editor.settings })) }),
            );
        };
        set(&mut editor, "SA4018");
        editor.comes_to_show(&["a.go:4 SA4018"]);
        set(&mut editor, "asign");
        let alert = editor.until(|message| message["method"] == "window/showMessage");
        assert!(
            alert["params"]["message"].as_str().unwrap().contains("did you mean \"assign\"?"),
            "{alert}"
        );
    }
}

#[test]
fn folders_come_and_go() {
    let module = module(&format!(
        "-- a b/go.mod --\nmodule a\n-- a b/a.go --\n{MISTAKE}-- c/go.mod --\nmodule c\n-- c/c.go --\n{MISTAKE}-- d/go.mod --\nmodule d\n-- d/d.go --\n{MISTAKE}"
    ));
    let folder = |name| json!({ "uri": uri(&module.dir().join(name)), "name": name });
    let (mut editor, _) = Editor::start_with(
        module.dir(),
        json!({ "workspaceFolders": [folder("a b"), folder("c")] }),
    );
    editor.comes_to_show(&["a.go:4 assign", "c.go:4 assign"]);
    editor.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [folder("d")], "removed": [folder("a b")] } }),
    );
    editor.comes_to_show(&["c.go:4 assign", "d.go:4 assign"]);
}

#[test]
fn files_that_no_folder_has_are_served_while_they_are_open() {
    let script = format!("//go:build ignore\n\n{MISTAKE}");
    let (module, elsewhere) = (
        module(&format!(
            "{CLEAN}-- gen.go --\n{script}-- nested/go.mod --\nmodule n\n-- nested/n.go --\n{CLEAN}"
        )),
        tempfile::tempdir().unwrap(),
    );
    fs::write(elsewhere.path().join("sibling.go"), "package p\nconst N = 1\n").unwrap();
    let loose = elsewhere.path().join("unsaved.go");
    let mut editor = Editor::start(&module);
    for (file, text, shown) in [
        ("gen.go", &*script, "gen.go:6 assign"),
        ("nested/n.go", MISTAKE, "n.go:4 assign"),
        (loose.to_str().unwrap(), &MISTAKE.replace("return x", "return N"), "unsaved.go:4 assign"),
        ("new/new.go", MISTAKE, "new.go:4 assign"),
    ] {
        editor.open(file, text);
        editor.comes_to_show(&[shown]);
        editor.change(file, 2, json!([{ "text": format!("{text}\n") }]));
        assert_eq!(editor.published(file, 2)[0]["code"], "assign");
        editor.close(file);
        editor.comes_to_show(&[]);
    }
}

#[test]
fn it_sees_what_a_watching_client_does_not_report() {
    let module = module(
        "-- app/go.mod --\nmodule app\nrequire lib v1.0.0\nreplace lib => ../lib\n\
         -- app/a.go --\npackage p\nimport \"lib\"\nvar _ = lib.New\nvar _ = Pulled\n\
         -- lib/go.mod --\nmodule lib\n-- lib/lib.go --\npackage lib\n",
    );
    let abilities =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let (mut editor, _) =
        Editor::start_with(&module.dir().join("app"), json!({ "capabilities": abilities }));
    editor.comes_to_show(&["a.go:3 typecheck", "a.go:4 typecheck"]);
    fs::write(module.dir().join("app/b.go"), "package p\nconst Pulled = 1\n").unwrap();
    editor.comes_to_show(&["a.go:3 typecheck"]);
    fs::write(module.dir().join("lib/lib.go"), "package lib\nconst New = 1\n").unwrap();
    editor.comes_to_show(&[]);
}

#[test]
fn a_module_may_come_after_the_start_and_go_again() {
    let parent = tempfile::tempdir().unwrap();
    let dir = parent.path().join("clone");
    let (mut editor, _) = Editor::start_with(&dir, json!({}));
    editor.until(|message| message["method"] == "window/logMessage");
    fs::create_dir(&dir).unwrap();
    fs::write(dir.join("a.go"), MISTAKE).unwrap();
    fs::write(dir.join("go.mod"), "module m\n").unwrap();
    editor.comes_to_show(&["a.go:4 assign"]);
    fs::remove_dir_all(&dir).unwrap();
    editor.comes_to_show(&[]);
}

#[test]
fn a_dependency_is_not_a_workspace() {
    let places = module(&format!(
        "-- go/VERSION --\ngo1.24.0\n-- go/src/go.mod --\nmodule std\ngo 1.24\n\
         -- go/src/unsafe/unsafe.go --\npackage unsafe\n-- go/src/runtime/runtime.go --\npackage runtime\n\
         -- go/src/p/a.go --\n{MISTAKE}-- go/src/q/b.go --\n{MISTAKE}\
         -- cache/x@v1.0.0/go.mod --\nmodule x\n-- cache/x@v1.0.0/p/a.go --\n{MISTAKE}-- cache/x@v1.0.0/q/b.go --\n{MISTAKE}"
    ));
    let path = |name| places.dir().join(name);
    let env = json!({ "GOROOT": path("go"), "GOMODCACHE": path("cache") });
    for (root, when_open) in [("go/src", &["a.go:4 assign"][..]), ("cache/x@v1.0.0", &[])] {
        let options = json!({ "only": ["vet"], "env": env });
        let params = json!({ "initializationOptions": options, "capabilities": { "window": { "workDoneProgress": true } } });
        let (mut editor, _) = Editor::start_with(&path(root), params);
        // An analysis of the whole folder would begin to show progress between these versions.
        editor.open("p/a.go", MISTAKE);
        for version in 1..20 {
            editor.published("p/a.go", version);
            assert_eq!(editor.shown(), when_open);
            editor.change("p/a.go", version + 1, json!([{ "text": MISTAKE }]));
        }
        assert_eq!(editor.progress_reports, 0);
        editor.notify(
            "workspace/didChangeConfiguration",
            json!({ "settings": { "workspace": true } }),
        );
        editor.comes_to_show(&["a.go:4 assign", "b.go:4 assign"]);
    }
}
