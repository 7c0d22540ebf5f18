//! Atomic changes, cancelling one question, positions, and an embedder's pass.

use std::sync::mpsc;

use gosift_engine::prelude::*;
use gosift_engine::{CancelToken, Change, Encoding, InspectError, LineColumn};
use parking_lot::Mutex;

use crate::{LAYERS, Risky, builder, fixture, found, risky};

#[test]
fn one_change_sets_removes_and_resets_files_or_does_nothing() {
    let module = fixture("package p\nvar _ = a\n-- b.go --\npackage p\nvar _ = b\n");
    let mut host = builder(&module, []).open().unwrap();
    host.set_file("a.go", *b"package p\n").unwrap();
    let change = Change::new()
        .reset_file("a.go")
        .remove_file("b.go")
        .open_file("c.go", *b"package p\nvar _ = c\n");
    assert!(host.apply(change.clone().set_file("go.mod", *b"module (")).is_err());
    assert_eq!(found(&host), ["b.go:2 typecheck"]);
    host.apply(change.refresh(["b.go"])).unwrap();
    assert_eq!(found(&host), ["a.go:2 typecheck", "c.go:2 typecheck"]);
}

#[test]
fn a_token_cancels_its_own_questions_alone_and_their_work_is_kept() {
    let token = CancelToken::new();
    let cancelling = {
        let token = token.clone();
        Analyzer::new("cancelling", "Cancels.").on_func_decl(move |pass, function| {
            token.cancel();
            pass.report(function, "seen");
        })
    };
    let module = fixture("package p\nfunc a() {}\nfunc b() {}\n");
    let host = builder(&module, [cancelling]).measure().open().unwrap();
    let snapshot = host.snapshot();
    assert!(snapshot.with_token(&token).findings().is_err());
    assert!(snapshot.with_token(&token).file_findings(module.dir().join("a.go")).is_err());
    assert_eq!(host.take_statistics().queries["type_check"], 1);
    assert_eq!(snapshot.findings().unwrap().len(), 2);
    assert_eq!(host.take_statistics().queries["type_check"], 1);
}

#[test]
fn a_question_about_one_file_does_not_wait_for_the_workspace() {
    let ((started, has_started), (release, is_released)) = (mpsc::channel(), mpsc::channel::<()>());
    let is_released = Mutex::new(is_released);
    let stuck =
        Analyzer::new("stuck", "Waits in one function.").on_func_decl(move |_, function| {
            if function.name().identifier() == Some("slow") {
                started.send(()).unwrap();
                _ = is_released.lock().recv();
            }
        });
    let module = fixture("package p\nfunc slow() {}\n-- q/q.go --\npackage q\nvar _ = x\n");
    let host = builder(&module, [stuck]).threads(1.try_into().unwrap()).open().unwrap();
    let snapshot = host.snapshot();
    let whole = std::thread::spawn(move || snapshot.findings());
    has_started.recv().unwrap();
    assert_eq!(host.snapshot().file_findings(module.dir().join("q/q.go")).unwrap().len(), 1);
    drop(release);
    assert_eq!(whole.join().unwrap().unwrap().len(), 1);
}

#[test]
fn positions_count_what_the_editor_does() {
    let module = fixture("package p\r\nvar _, _ = \"é😀\", x\r\n");
    let snapshot = builder(&module, []).open().unwrap().snapshot();
    let range = snapshot.findings().unwrap().remove(0).range;
    for (encoding, column) in [(Encoding::Utf8, 21), (Encoding::Utf16, 18), (Encoding::Utf32, 17)] {
        let lines = snapshot.line_map(&range.file, encoding).unwrap();
        assert_eq!(lines.position(range.start.offset), LineColumn { line: 1, column });
        assert_eq!(lines.offset(LineColumn { line: 1, column }), range.start.offset);
        assert_eq!(lines.offset(LineColumn { line: 1, column: 99 }), range.end.offset);
    }
}

struct NodeCount;

impl Shared for NodeCount {
    type Output<'a> = usize;

    fn compute<'a>(_: &mut Pass<'a>, node: Node<'a>) -> usize {
        node.descendants().len()
    }
}

#[test]
fn an_embedder_reads_the_facts_and_results_of_any_analyzer() {
    let module = fixture(LAYERS);
    let path = module.dir().join("mid/mid.go");
    let inspect = |analyzers: Vec<Analyzer>| {
        let snapshot = builder(&module, analyzers).open().unwrap().snapshot();
        snapshot.inspect_with_pass(&path, |pass, file| {
            let function = file.declarations()[0];
            let count = *pass.result::<NodeCount>(function.node());
            (
                pass.fact::<Risky>(function.object()).is_some(),
                count == function.node().descendants().len(),
            )
        })
    };
    let counter = Analyzer::new("counter", "Counts.").provides::<NodeCount>();
    assert_eq!(inspect(vec![risky().opt_in(), counter]), Ok((true, true)));
    assert!(
        matches!(inspect(vec![risky()]), Err(InspectError::Failed(why)) if why.contains("NodeCount"))
    );
}
