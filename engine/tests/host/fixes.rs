//! Working out what fixes make of files.

use gosift_engine::prelude::*;

use crate::{builder, fixture, literal};

/// The new texts, and which fixes were applied.
fn fixed(analyzers: impl IntoIterator<Item = Analyzer>, text: &str) -> (Vec<String>, Vec<bool>) {
    let module = fixture(text);
    let snapshot = builder(&module, analyzers).open().unwrap().snapshot();
    let findings = snapshot.findings().unwrap();
    let fixed = snapshot.apply_fixes(findings.iter().flat_map(|finding| &finding.fixes)).unwrap();
    let texts = fixed.files.into_iter().map(|file| String::from_utf8(file.after).unwrap());
    (texts.collect(), fixed.fixes.iter().map(Option::is_some).collect())
}

fn zeroing_calls() -> Analyzer {
    Analyzer::new("calls", "Makes each call 0.").on_call_expr(|pass, call| {
        _ = pass.report(call, "call").fix(Fix::new("0").replace(call, "0"))
    })
}

#[test]
fn of_two_that_overlap_the_first_is_applied_and_equal_ones_are_one() {
    let analyzers = [zeroing_calls(), literal("one", "1"), literal("again", "1")];
    let (texts, applied) = fixed(analyzers, "package p\nvar _, _ = int(1), 1\n");
    assert_eq!(
        (&*texts[0], applied),
        ("package p\nvar _, _ = 0, 0\n", vec![true, false, false, true, true])
    );
}

#[test]
fn a_fix_across_files_is_applied_whole_or_not_at_all() {
    let renaming = Analyzer::new("renaming", "Renames callees.").on_call_expr(|pass, call| {
        let (name, new) = (
            call.callee().unwrap().location().unwrap(),
            format!("from_{}", call.declaration().object().name()),
        );
        pass.report(call, "call")
            .fix(Fix::new("Rename").replace(call, format!("{new}()")).replace(name, new));
    });
    let file = |name: &str, body: &str| format!("package p\nfunc {name}() {{ {body} }}\n");
    let text = format!(
        "{}-- b.go --\n{}-- c.go --\n{}",
        file("a", "c()"),
        file("b", "c()"),
        file("c", "")
    );
    assert_eq!(
        fixed([renaming], &text),
        (vec![file("a", "from_a()"), file("from_a", "")], vec![true, false])
    );
}

#[test]
fn an_import_goes_with_its_last_use() {
    for (imports, left) in [
        ("import \"os\"\n\n", ""),
        ("import (\n\t\"os\" // why\n)\n\n", ""),
        (
            "import (\n\t_ \"io\"\n\t\"os\"\n\t_ \"time\"\n)\n\n",
            "import (\n\t_ \"io\"\n\t_ \"time\"\n)\n\n",
        ),
        ("import (_ \"io\"; os \"os\"; _ \"time\")\n\n", "import (_ \"io\";  _ \"time\")\n\n"),
    ] {
        for end in ["\n", "\r\n"] {
            let file = |imports, value| {
                format!("package p\n\n{imports}var _ = {value}\n").replace('\n', end)
            };
            assert_eq!(
                fixed([zeroing_calls()], &file(imports, "os.Getpid()")).0,
                [file(left, "0")]
            );
        }
    }
    let kept = "package p\nimport \"os\"\nvar _, _ = os.Args, ";
    assert_eq!(fixed([zeroing_calls()], &format!("{kept}os.Getpid()\n")).0, [format!("{kept}0\n")]);
}
