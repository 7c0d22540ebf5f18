//! Several targets in one host.

use std::collections::BTreeMap;

use gosift_engine::load::{BuildTarget, Loader};
use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Baseline, Cache, Finding, Host, HostBuilder, Policy, Silence, Suite};

use super::{fixture, literal, rewrite, risky};

const THREE: &str = "linux/amd64,windows/amd64,linux/386";

fn loader(fixture: &Fixture, targets: &str) -> Loader {
    fixture.loader().targets(targets.split(',').map(|name| name.parse().unwrap()))
}

fn builder(loader: Loader, analyzers: impl IntoIterator<Item = Analyzer>) -> HostBuilder {
    Host::builder(loader).analyzers(Suite::new(analyzers).unwrap())
}

fn lines(findings: &[Finding]) -> Vec<String> {
    let line = |Finding { range, message, targets, .. }: &Finding| {
        let name = range.file.file_name().unwrap().display();
        format!("{name}:{} {message}: {}", range.start.line, targets.join(" "))
    };
    findings.iter().map(line).collect()
}

fn found(host: &Host) -> Vec<String> {
    lines(&host.snapshot().findings().unwrap())
}

/// Reports the functions that nothing in their package calls.
fn uncalled() -> Analyzer {
    Analyzer::new("uncalled", "Reports it.").needs_all_targets().on_package(|pass, package| {
        let all = Vec::from_iter(package.files().flat_map(File::declarations));
        let nodes = all.iter().flat_map(|one| one.node().descendants());
        let called = Vec::from_iter(nodes.filter_map(|node| node.callee()));
        for function in all.iter().map(|one| one.object()) {
            if function.is_function() && !function.is_exported() && !called.contains(&function) {
                pass.report(function.location().unwrap(), function.name());
            }
        }
    })
}

/// Reads the platform in a fact, which the callers' packages report.
fn platform() -> Analyzer {
    #[derive(Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
    struct Built(String);
    impl Fact for Built {}
    impl std::fmt::Display for Built {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str(&self.0)
        }
    }
    Analyzer::new("platform", "Reports it.")
        .derives(
            |object| object.name() == "System",
            |pass, _| Some(Built(pass.package().goos().into())),
        )
        .on_call_expr(|pass, call| {
            if let Some(system) = call.callee().and_then(|callee| pass.fact::<Built>(callee)) {
                pass.report(call, system.to_string());
            } else if call.callee().is_some_and(|callee| callee.name() == "Machine") {
                pass.report(call, pass.package().goarch());
            }
        })
}

const PORTED: &str = "
-- a.go --
package p
func onLinux() {}
func nowhere() {}
func quiet() {} //nolint:uncalled
func Both() { quiet2() }
func quiet2() {} //nolint:uncalled
var _ = 7
-- a_linux.go --
package p
func L() { onLinux(); quiet() }
-- a_windows.go --
package p
func onlyHere() { _ = 7 }
";

#[test]
fn a_target_is_a_platform_with_tags() {
    for name in ["linux/amd64", "default", "default+a", "windows/arm64+a+b_c"] {
        assert_eq!(name.parse::<BuildTarget>().unwrap().to_string(), name);
    }
    for (name, why) in
        [("linux", "OS/ARCH"), ("lnux/arm", "`lnux`"), ("linux/x", "`x`"), ("default+", "tag")]
    {
        assert!(name.parse::<BuildTarget>().unwrap_err().to_string().contains(why), "{name}");
    }
}

#[test]
fn code_and_directives_are_unused_only_if_all_targets_that_build_them_agree() {
    let fixture = fixture(PORTED);
    let host =
        builder(loader(&fixture, "linux/amd64,windows/amd64"), [uncalled(), literal("seven", "7")]);
    let host = host.policy(Policy::new().report_unused_directives(true)).open().unwrap();
    let all = [
        "a.go:3 nowhere: linux/amd64 windows/amd64",
        "a.go:6 this directive suppresses nothing: linux/amd64 windows/amd64",
        "a.go:7 7: linux/amd64 windows/amd64",
        "a_windows.go:2 onlyHere: windows/amd64",
        "a_windows.go:2 7: windows/amd64",
    ];
    assert_eq!(found(&host), all);
    let (snapshot, path) = (host.snapshot(), |name| fixture.dir().join(name));
    assert_eq!(lines(&snapshot.package_findings("example.com/m").unwrap()), all);
    assert_eq!(lines(&snapshot.file_findings(path("a.go")).unwrap()), all[..3]);
    assert_eq!(lines(&snapshot.file_findings(path("a_windows.go")).unwrap()), all[3..]);
    assert_eq!(snapshot.files().count(), 3);
    let system = snapshot.inspect(path("a_windows.go"), |file| file.package().goos().to_owned());
    assert_eq!(system.unwrap().unwrap(), "windows");
    let why = snapshot.why_silent("uncalled", path("a.go"), 2).unwrap();
    assert_eq!(why, Some(Silence::NotInTarget("linux/amd64".into())));
}

#[test]
fn an_entry_of_the_baseline_stands_for_one_merged_finding() {
    let fixture = fixture(PORTED);
    let mut host =
        builder(loader(&fixture, THREE), [uncalled(), literal("seven", "7")]).open().unwrap();
    let baseline =
        Baseline::new(fixture.dir(), &host.snapshot().findings().unwrap(), &host.snapshot());
    assert_eq!(baseline.finding_count(), 4);
    host.set_policy(Policy::new().baseline(baseline)).unwrap();
    assert_eq!(found(&host), [""; 0]);
    host.edit_file("a_windows.go", 10..10, "var _ = 7\n").unwrap();
    assert_eq!(found(&host), ["a_windows.go:2 7: windows/amd64"]);
}

#[test]
fn tags_add_to_those_of_the_loader() {
    let fixture =
        fixture("-- a.go --\npackage p\n-- b.go --\n//go:build x && y\n\npackage p\nvar _ = 7\n");
    let host = builder(loader(&fixture, "default,default+y").tags(["x"]), [literal("seven", "7")]);
    assert_eq!(found(&host.open().unwrap()), ["b.go:4 7: default+y"]);
}

#[test]
fn a_pattern_must_match_in_some_target() {
    let fixture = fixture("-- w/w_windows.go --\npackage w\nvar _ = 7\n");
    let loader = |targets| loader(&fixture, targets).patterns(["./w"]);
    let mut host = builder(loader(THREE), [literal("seven", "7")]).open().unwrap();
    assert_eq!(found(&host), ["w_windows.go:2 7: windows/amd64"]);
    let error = host.set_loader(loader("linux/amd64,darwin/arm64")).unwrap_err();
    assert!(error.to_string().contains("any of the targets"), "{error}");
    assert_eq!(found(&host), ["w_windows.go:2 7: windows/amd64"]);
}

#[test]
fn a_fix_must_be_valid_in_all_targets() {
    let fixture = fixture(
        "
-- a.go --
package p
const n = 7
var _ = System()
func System() int { return 7 }
-- a_windows.go --
package p
var _ = 1 / n
var _ = 7
",
    );
    let only_on_linux = Analyzer::new("linux", "Reports it.").on_call_expr(|pass, call| {
        if pass.package().goos() == "linux" {
            pass.report(call, "call").fix(Fix::new("Use 0").replace(call, "0"));
        }
    });
    let host = builder(loader(&fixture, THREE), [literal("seven", "7"), only_on_linux]);
    let snapshot = host.one_shot().open().unwrap().snapshot();
    let findings = snapshot.findings().unwrap();
    assert_eq!(Vec::from_iter(findings.iter().map(|it| it.fixes.len())), [1, 0, 1, 1]);
    let fixed = snapshot.apply_fixes(findings.iter().flat_map(|it| &it.fixes)).unwrap();
    assert_eq!(fixed.fixes, [None, Some(vec![0]), Some(vec![1])]);
    assert!(fixed.withheld[0].reason.contains("a_windows.go"), "{:?}", fixed.withheld);
}

const SHARED: &str = r#"
-- base/base.go --
package base
func System() {}
func Machine() {}
func Plain() int { return 1 }
-- app/app.go --
package app
import "example.com/m/base"
func a() { base.System() }
func b() { base.Machine() }
func c() int { return base.Plain() }
func d() int { return 1 << 40 }
-- idle/idle.go --
package idle
import "example.com/m/base"
func e() int { return base.Plain() }
"#;

#[test]
fn later_targets_check_only_what_reads_the_platform() {
    let fixture = fixture(SHARED);
    let dir = tempfile::tempdir().unwrap();
    let run = |cache: Option<Cache>| {
        let host = builder(loader(&fixture, THREE), [platform()]).one_shot().trace_queries();
        let host = cache.into_iter().fold(host, HostBuilder::cache).open().unwrap();
        let found = found(&host);
        assert_eq!(
            found[..4],
            [
                "app.go:3 linux: linux/amd64 linux/386",
                "app.go:3 windows: windows/amd64",
                "app.go:4 386: linux/386",
                "app.go:4 amd64: linux/amd64 windows/amd64",
            ]
        );
        assert!(
            found.len() == 5
                && found[4].starts_with("app.go:6")
                && found[4].ends_with(": linux/386")
        );
        let mut counts = BTreeMap::<_, usize>::new();
        for query in host.take_executed_queries().into_iter().filter(|it| it.name == "analyze") {
            *counts.entry(query.subject.rsplit('.').next().unwrap().to_owned()).or_default() += 1;
        }
        Vec::from_iter(counts.iter().map(|(name, count)| format!("{name} {count}"))).join(", ")
    };
    let cold = "Machine 1, Plain 1, System 1, a 2, b 2, c 1, d 2, e 1";
    assert_eq!(run(None), cold);
    assert_eq!(run(Some(Cache::new(dir.path()))), cold);
    assert_eq!(run(Some(Cache::new(dir.path()))), "");
}

#[test]
fn a_target_is_found_for_a_file_that_the_build_leaves_out() {
    let loader = fixture("package p").loader();
    for (name, head, target) in [
        ("a_windows.go", "", Some("windows/amd64")),
        ("a_freebsd_arm64.go", "", Some("freebsd/arm64")),
        ("a.go", "//go:build !unix", Some("windows/amd64")),
        ("a.go", "//go:build slow && go1.21 && !fast", Some("linux/amd64+slow")),
        ("a_darwin.go", "package p; import \"C\"", Some("darwin/arm64+cgo")),
        ("a.go", "//go:build ignore", None),
        ("a_linux.go", "//go:build windows", None),
    ] {
        let found = loader.target_for(name, format!("{head}\n").as_bytes());
        assert_eq!(found.map(|it| it.to_string()).as_deref(), target, "{name} {head}");
    }
}

/// After each random edit, a long-lived host and a new one on its cache must have what hosts
/// without any cache find for each target alone.
#[test]
fn incremental_equals_separate_runs_merged() {
    const FILES: [&str; 6] = [
        "base/x.go",
        "base/y_linux.go",
        "base/y_windows.go",
        "base/z_386.go",
        "app/x.go",
        "app/y_windows.go",
    ];
    const BODIES: [&str; 8] =
        ["", "panic(0)", "System()", "Machine()", "_ = 7", "_ = int(1 << 40)", "Fy()", "Fx()"];
    let analyzers = || [platform(), risky(), literal("seven", "7")];
    for seed in 0..3 {
        let (fixture, mut random) = (fixture(SHARED), fastrand::Rng::with_seed(seed));
        let dir = tempfile::tempdir().unwrap();
        rewrite(&fixture, "base/base.go", "return 1", "Fy(); return 1");
        let start = || builder(loader(&fixture, THREE), analyzers());
        let mut host = match seed {
            0 => start(),
            1 => start().cache(Cache::new(dir.path())),
            _ => start().retain_source(0),
        }
        .open()
        .unwrap();
        for step in 0..25 {
            let (name, body) = (random.choice(FILES).unwrap(), random.choice(BODIES).unwrap());
            let (path, (package, file)) = (fixture.dir().join(name), name.split_once('/').unwrap());
            let import = if package == "app" {
                "import . \"example.com/m/base\"\nvar _ = Plain"
            } else {
                ""
            };
            let function = format!("{}{}", if package == "app" { "G" } else { "F" }, &file[..1]);
            if path.exists() && random.u8(..5) == 0 {
                std::fs::remove_file(&path).unwrap();
            } else {
                let text = format!("package {package}\n{import}\nfunc {function}() {{ {body} }}\n");
                std::fs::write(&path, text).unwrap();
            }
            host.refresh([&path]).unwrap();

            let mut separate = BTreeMap::<_, Vec<String>>::new();
            for target in THREE.split(',') {
                let (os, arch) = target.split_once('/').unwrap();
                let alone =
                    builder(fixture.loader().env("GOOS", os).env("GOARCH", arch), analyzers());
                for it in alone.one_shot().open().unwrap().snapshot().findings().unwrap() {
                    separate
                        .entry((it.range, it.analyzer, it.message))
                        .or_default()
                        .push(target.into());
                }
            }
            let restarted = start().one_shot().cache(Cache::new(dir.path())).open().unwrap();
            for host in [&host, &restarted, &start().one_shot().open().unwrap()] {
                let merged = host.snapshot().findings().unwrap().into_iter();
                let merged = merged.map(|it| ((it.range, it.analyzer, it.message), it.targets));
                assert_eq!(
                    Vec::from_iter(merged),
                    Vec::from_iter(separate.clone()),
                    "seed {seed}, step {step}"
                );
            }
        }
    }
}
