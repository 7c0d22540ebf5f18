//! From an edit in `net/http` to findings. Each edit's text is new, and its finding is checked.

use divan::Bencher;
use gosift_engine::load::Loader;
use gosift_engine::{Finding, Host};

#[derive(Clone, Copy, Debug)]
enum Edit {
    Comment,
    Body,
    Signature,
}

const EDITS: [Edit; 3] = [Edit::Comment, Edit::Body, Edit::Signature];

fn run(
    bencher: Bencher<'_, '_>,
    pattern: &str,
    edit: Edit,
    findings: impl Fn(&Host, &std::path::Path) -> Vec<Finding>,
) {
    let mut host = Host::builder(Loader::new(".").patterns([pattern]))
        .analyzers(crate::default_suite())
        .open()
        .unwrap();
    let path = host
        .snapshot()
        .files()
        .find(|path| path.ends_with("net/http/server.go"))
        .unwrap()
        .to_owned();
    let original = host.snapshot().file_text(&path).unwrap();
    let mut round = 0;
    let mut edit_and_ask = || {
        round += 1;
        let [comment, length, argument] = [Edit::Comment, Edit::Signature, Edit::Body]
            .map(|part| if part as u8 == edit as u8 { round } else { 0 });
        let added = format!(
            "// {comment}\nfunc probe(*[{length}]int) {{ fmt.Printf(\"%s\", {argument}) }}\nfunc caller() {{ probe(nil) }}\n"
        );
        host.set_file(&path, [&original[..], added.as_bytes()].concat()).unwrap();
        assert!(findings(&host, &path).iter().any(|finding| finding.analyzer == "printf"));
    };
    edit_and_ask();
    bencher.bench_local(edit_and_ask);
}

#[divan::bench(args = EDITS, sample_count = 100, sample_size = 1)]
fn edited_file(bencher: Bencher<'_, '_>, edit: Edit) {
    run(bencher, "net/http", edit, |host, path| host.snapshot().file_findings(path).unwrap());
}

#[divan::bench(args = EDITS, sample_count = 100, sample_size = 1)]
fn whole_package(bencher: Bencher<'_, '_>, edit: Edit) {
    run(bencher, "net/http", edit, |host, _| host.snapshot().findings().unwrap());
}

#[divan::bench(sample_count = 20, sample_size = 1)]
fn whole_std_after_a_body_edit(bencher: Bencher<'_, '_>) {
    run(bencher, "std", Edit::Body, |host, _| host.snapshot().findings().unwrap());
}
