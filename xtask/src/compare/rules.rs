//! The matches of twenty rules against those of the same rules in ruleguard.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, ensure};
use gosift_engine::load::Loader;
use gosift_engine::{Host, Policy, Suite};
use gosift_rules::RuleFile;

use super::vet_tally::{Site, Tally};
use super::{Target, split_position};
use crate::peers::Peer;
use crate::{checkout, ruleguard};

const LEAST_FOUND_PERCENT: f64 = 98.0;

/// The patterns and the condition of each rule in rules.toml, as ruleguard writes them.
const EQUIVALENTS: &[(&str, &[&str], &str)] = &[
    ("elapsed", &["time.Now().Sub($t)"], ""),
    ("formatted_error", &["errors.New(fmt.Sprintf($*args))"], ""),
    ("constant_errorf", &["fmt.Errorf($text)"], r#"m["text"].Const"#),
    ("empty_string", &["len($s) == 0", "len($s) > 0"], r#"m["s"].Type.Is("string")"#),
    (
        "formatted_write",
        &["$w.WriteString(fmt.Sprintf($*_))", "$w.Write([]byte(fmt.Sprintf($*_)))"],
        r#"m["w"].Type.Implements("io.Writer")"#,
    ),
    ("repeated_target", &["$x = $x + $y", "$x = $x - $y"], r#"m["x"].Pure"#),
    (
        "compared_errors",
        &["$a == $b", "$a != $b"],
        r#"m["a"].Type.Is("error") && m["b"].Type.Is("error")"#,
    ),
    (
        "library_exit",
        &["os.Exit($_)", "log.Fatal($*_)", "log.Fatalf($*_)"],
        r#"m.File().PkgPath.Matches("/")"#,
    ),
    (
        "fresh_context",
        &["context.Background()", "context.TODO()"],
        r#"!m.File().Name.Matches("_test[.]go$")"#,
    ),
    ("sleeping_test", &["time.Sleep($_)"], r#"m.File().Name.Matches("_test[.]go$")"#),
    ("short_lock", &["$m.Lock(); $_; $m.Unlock()"], ""),
    ("large_copy", &["for $_, $v := range $_ { $*_ }"], r#"m["v"].Type.Size > 64"#),
    ("formatted_int", &[r#"fmt.Sprintf("%d", $n)"#], r#"m["n"].Type.Is("int")"#),
    ("default_client", &["http.Get($_)", "http.Post($*_)", "http.DefaultClient"], ""),
    ("unverified_tls", &["tls.Config{$*_, InsecureSkipVerify: true, $*_}"], ""),
    (
        "idle_conversion",
        &["$t($x)"],
        r#"m["t"].Text.Matches("^(string|int|int64)$") && m["x"].Type.IdenticalTo(m["t"]) && !m["x"].Const"#,
    ),
    ("boolean_set", &["make(map[$_]bool)", "make(map[$_]bool, $_)"], ""),
    ("error_panic", &["panic($e)"], r#"m["e"].Type.Implements("error")"#),
    ("returned_condition", &["if $c { return true }; return false"], ""),
    ("returned_error", &["if $err != nil { return $err }; return nil"], ""),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    target: Target,
    /// The folder of the peers' executables [default: $GOSIFT_PEERS, or target/peers]
    #[arg(long, value_name = "DIR")]
    peers: Option<PathBuf>,
}

fn our_rules() -> anyhow::Result<RuleFile> {
    Ok(RuleFile::parse("/rules.toml", include_bytes!("rules.toml"))?)
}

/// A function for each rule, whose message is its name.
fn their_rules() -> anyhow::Result<String> {
    let mut text = format!("package gorules\n\nimport \"{}\"\n", ruleguard::LANGUAGE);
    for (name, patterns, condition) in EQUIVALENTS {
        let filter =
            if condition.is_empty() { String::new() } else { format!(".Where({condition})") };
        let patterns = patterns.join("`, `");
        writeln!(
            text,
            "\nfunc {name}(m dsl.Matcher) {{ m.Match(`{patterns}`){filter}.Report(`{name}`) }}"
        )?;
    }
    Ok(text)
}

pub(super) fn run(options: &Options) -> anyhow::Result<()> {
    let scratch = tempfile::Builder::new().prefix("gosift-rules").tempdir()?;
    let root = scratch.path().canonicalize()?;
    let (dir, rules) = (root.join("code"), root.join("rules.go"));
    checkout::copy(&options.target.dir, &dir)?;
    ruleguard::prepare(&dir)?;
    std::fs::write(&rules, their_rules()?)?;

    let mut peer = Command::new(Peer::Ruleguard.path(options.peers.as_deref())?);
    peer.current_dir(&dir).env("PWD", &dir).arg("-json").arg("-rules").arg(&rules);

    let ran = peer.args(&options.target.patterns).output().context("cannot run ruleguard")?;
    ensure!(ran.status.success(), "ruleguard failed:\n{}", String::from_utf8_lossy(&ran.stderr));
    let mut theirs = Vec::new();
    for diagnostic in ruleguard::diagnostics(&String::from_utf8(ran.stdout)?)? {
        let (file, line, column) = split_position(&diagnostic.posn);
        let analyzer = diagnostic.message.split(':').next().unwrap_or_default().to_owned();
        theirs.push(Site { file, line, analyzer, column, message: String::new() });
    }
    ensure!(!theirs.is_empty(), "ruleguard has no matches to compare");

    let loader = Loader::new(&dir).patterns(&options.target.patterns);
    let host = Host::builder(loader).analyzers(Suite::new(our_rules()?.analyzers())?);
    let findings = host.policy(Policy::everything()).one_shot().open()?.snapshot().findings()?;
    let mut ours = Vec::from_iter(findings.into_iter().map(Site::of));
    for site in theirs.iter_mut().chain(&mut ours) {
        site.file = site.file.strip_prefix(&dir).unwrap_or(&site.file).to_owned();
    }
    let mut tally = Tally::default();
    tally.compare(theirs, ours);
    let (found, extra) = tally.found_and_extra_percent();
    println!("{tally}\n{found:.1}% of ruleguard's matches are found, with {extra:.1}% extra");
    ensure!(found >= LEAST_FOUND_PERCENT, "agreement is too low");
    Ok(())
}

#[test]
fn each_rule_has_its_equivalent_and_passes_its_examples() {
    let file = our_rules().unwrap();
    let names = Vec::from_iter(file.analyzers().map(|rule| rule.name().to_owned()));
    assert_eq!(names, Vec::from_iter(EQUIVALENTS.iter().map(|rule| rule.0)));
    let report = file.test().unwrap();
    assert_eq!((report.failures, report.untested), (Vec::new(), Vec::new()));
}
