//! The cache, between real processes.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Instant;

use gosift::testing::Fixture;

use crate::{command, module, outcome};

fn cached(module: &Fixture, args: &str) -> Command {
    let mut command = command(module.dir(), args);
    command.env("GOSIFT_CACHE", module.dir().join("_cache"));
    command
}

/// A chain of packages. Whether the first wraps a printer decides the findings of all the others.
fn chain() -> Fixture {
    let link = |n: usize| {
        let below = n - 1;
        format!(
            "-- p{n}/p.go --\npackage p{n}\nimport \"example.com/m/p{below}\"\nfunc Logf(f string, a ...any) {{ p{below}.Logf(f, a...) }}\nfunc F() {{ Logf(\"%d\") }}\n"
        )
    };
    module(&format!("-- p0/p.go --\n{}{}", first(0), String::from_iter((1..12).map(link))))
}

fn first(round: usize) -> String {
    let body = if round.is_multiple_of(3) { "" } else { "Printf(f, a...)" };
    format!(
        "package p0\nfunc Logf(f string, a ...any) {{ {body} }}\nfunc Printf(string, ...any) {{}}\nconst Round = {}\n",
        round % 7
    )
}

const CHECK: &str = "check --only printf --printf.funcs=example.com/m/p0.Printf";

/// The number on the line of `--stats` with this name.
fn statistic(stats: &str, name: &str) -> usize {
    stats
        .lines()
        .rev()
        .find_map(|line| line.trim().strip_prefix(name)?.trim().parse().ok())
        .unwrap()
}

#[test]
fn a_second_run_does_nothing_until_the_cache_is_cleaned() {
    let module = chain();
    let run = |flags: &str| {
        let stats = outcome(&mut cached(&module, &format!("{CHECK} --stats {flags}"))).stderr;
        (
            statistic(&stats, "analysed"),
            statistic(&stats, "cache hits"),
            statistic(&stats, "all") > 0,
        )
    };
    assert_eq!(run("--no-cache"), (12, 0, true));
    assert!(!module.dir().join("_cache").exists());
    assert_eq!(
        [run(""), run(""), run("--no-cache")],
        [(12, 0, true), (0, 12, false), (12, 0, true)]
    );
    let ask = |action| outcome(&mut cached(&module, action)).stdout;
    assert_eq!(ask("cache dir").trim_end(), module.dir().join("_cache").to_str().unwrap());
    assert!(ask("cache stats").starts_with('2'));
    assert_eq!((&*ask("cache clean"), &*ask("cache stats")), ("", "0 entries, 0.0 MiB\n"));
    assert_eq!(run(""), (12, 0, true));
}

#[test]
fn another_build_has_its_own_entries() {
    let module = chain();
    let other = module.dir().join("_gosift");
    outcome(&mut cached(&module, CHECK));
    // A child writes it, so that no process of ours has it open when it is started.
    let copy = Command::new("sh")
        .args(["-c", "cp \"$0\" \"$1\" && echo >>\"$1\"", env!("CARGO_BIN_EXE_gosift")])
        .arg(&other)
        .status();
    assert!(copy.expect("this test needs sh").success());
    let template = cached(&module, &format!("{CHECK} --stats"));
    let mut command = Command::new(other);
    command
        .args(template.get_args())
        .current_dir(module.dir())
        .envs(template.get_envs().filter_map(|(name, value)| Some((name, value?))));
    assert_eq!(statistic(&outcome(&mut command).stderr, "cache hits"), 0);
}

#[test]
fn runs_that_are_killed_leave_a_cache_that_gives_right_answers() {
    let module = chain();
    let edit = |round| fs::write(module.dir().join("p0/p.go"), first(round)).unwrap();
    let wanted = [0, 1].map(|round| {
        edit(round);
        outcome(&mut command(module.dir(), CHECK))
    });
    assert_eq!(wanted.each_ref().map(|outcome| outcome.stdout.lines().count()), [0, 11]);
    let (mut killed, mut whole) = (0, std::time::Duration::ZERO);
    for round in 0..2000 {
        edit(round);
        let mut victim = cached(&module, CHECK).stdout(Stdio::null()).spawn().unwrap();
        // The moments are spread over the length of a run.
        std::thread::sleep(whole * (round as u32 * 37 % 100) / 80);
        victim.kill().unwrap();
        killed += usize::from(victim.wait().unwrap().code().is_none());
        let started = Instant::now();
        assert_eq!(
            outcome(&mut cached(&module, CHECK)),
            wanted[usize::from(round % 3 != 0)],
            "round {round}"
        );
        whole = started.elapsed();
        if killed == 200 {
            return;
        }
    }
    panic!("only {killed} runs were still there to be killed");
}

#[test]
fn a_changed_signature_checks_two_functions_of_two_hundred() {
    let filler = (1..100).map(|n| format!("func g{n}() {{ g{}() }}\n", n - 1));
    let filler = format!("func g0() {{ print() }}\n{}", String::from_iter(filler));
    let module = crate::module(&format!(
        "package p\nfunc F(int) {{ g99() }}\n{filler}-- b/b.go --\npackage b\n\
         import \"example.com/m\"\nfunc Use() {{ g99(); p.F(1) }}\n{filler}"
    ));
    let run = || outcome(&mut cached(&module, "check --stats")).stderr;
    assert_eq!(statistic(&run(), "type_check"), 202);
    let after = |old: &str, new: &str| {
        let path = module.dir().join("a.go");
        std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replace(old, new)).unwrap();
        run()
    };
    let stats = after("F(int)", "F(uint)");
    assert_eq!([statistic(&stats, "type_check"), statistic(&stats, "analyze")], [2, 2], "{stats}");

    let stats = after("{ g99() }", "{ g99(); g98() }");
    let (_, stops) = stats.split_once("changes stopped at these unchanged digests:").unwrap();
    assert!(stops.contains("the type of example.com/m.F"), "{stats}");
}
