//! A mistake in a rule file is an error with its line and its cause.

use expect_test::expect;
use gosift_engine::{Analyzer, Suite};
use gosift_rules::RuleFile;

use crate::{findings, rules, suite};

fn error(bytes: impl AsRef<[u8]>) -> String {
    match RuleFile::parse("r.toml", bytes.as_ref()) {
        Ok(_) => "accepted\n".to_owned(),
        Err(error) => format!("{error}\n"),
    }
}

/// The errors of rules whose keys from the fourth line on are each of these.
fn errors(bodies: &[&str]) -> String {
    bodies
        .iter()
        .map(|body| error(format!("[[rule]]\nname = 'a'\nmessage = 'm'\n{body}")))
        .collect()
}

#[test]
fn in_the_file() {
    let files = [
        "version = 2\nnew = 1",
        "version = '1'",
        "version =\u{A0}1",
        "rules = []",
        "name = 'a'",
        "[[rule]\n",
        "[[rule]]\nmatch = 'a'",
        "[[rule]]\nname = 'a b'",
        "[[rule]]\nname = 'all'",
        "[[rule]]\nname = 'a'\nmatch = 'a'",
        "rule = [\n{name = 'a', match = 'a', message = 'm'},\n{name = 'a', match = 'a', message = 'm'}]",
        "imports = ['go.uber.org/zap', 'a.io/go-x']",
        "imports = ['nett/http']",
    ];
    expect![[r#"
        r.toml:1: version: expected 1; a later version needs a later gosift
        accepted
        r.toml:1: string values must be quoted, expected literal string; the line has a no-break space
        r.toml:1: unknown key "rules"; did you mean rule?
        r.toml:1: name: a line `[[rule]]` must come before each rule
        r.toml:1: unclosed array table, expected `]`
        r.toml:1: rule: `name` is missing
        r.toml:2: name: "a b" must start with a letter, and have only letters, digits, _ and -
        r.toml:2: name: "all" is reserved
        r.toml:1: rule: `message` is missing
        r.toml:3: name: an earlier rule is named a too
        r.toml:1: imports: give the package a name, as in "name a.io/go-x"
        r.toml:1: imports: there is no package nett/http; did you mean net/http?
    "#]]
    .assert_eq(&String::from_iter(files.map(error)));
}

#[test]
fn in_a_rule() {
    expect![[r#"
        r.toml:1: rule: `match` is missing
        r.toml:4: unknown key "mach"; did you mean match?
        r.toml:4: match: the list is empty
        r.toml:4: match: expected a string in quotes
        r.toml:5: severity: expected error, warning, info or hint; did you mean error?
        r.toml:5: go: expected a version in quotes, such as "1.21"
        r.toml:5: at: the pattern has no hole $x
        r.toml:5: fix-where: there is no `fix` for it to be about
        r.toml:5: n: a flag's default is true, false, a decimal integer or a string
        r.toml:5: file: expected a path such as "a_test.go" or "internal/a.go"
        r.toml:6: unknown key "name"
        r.toml:5: fix: the pattern has no hole $x
        r.toml:5: fix: the code ends too early: expected ',' or ')'
        r.toml:5: fix: strings has no Titel; did you mean Title?
        r.toml:5: fix: expected a value, such as 1, "a" or value($x)
        r.toml:6: message: ${ has no closing brace
    "#]]
    .assert_eq(&errors(&[
        "",
        "mach = 'a'",
        "match = []",
        "match = 1",
        "match = 'a'\nseverity = 'eror'",
        "match = 'a'\ngo = 1.21",
        "match = 'a'\nat = '$x'",
        "match = 'a'\nfix-where = 'inTest()'",
        "match = 'a'\nflags = { n = 1.5 }",
        "match = 'a'\nwrong = { code = '', file = '../a.go' }",
        "match = 'a'\n[[rule.case]]\nname = 'b'",
        "match = ['f($x)', 'g($y)']\nfix = '$x'",
        "match = 'f($x)'\nfix = 'g($x'",
        "match = 'f($x)'\nfix = 'strings.Titel($x)'",
        "match = 'f($x)'\nfix = '${size}'",
        "match = 'f($x)'\n[[rule.case]]\nmessage = 'a ${text($x'",
    ]));
}

#[test]
fn in_a_pattern() {
    let deep = format!("{}x{}", "(".repeat(200), ")".repeat(200));
    let long = "x;".repeat(5000);
    let holes = format!("f({})", String::from_iter((0..64).map(|n| format!("$a{n},"))));
    let patterns = [
        "",
        "f(",
        "\nif $x {\n\treturn +\n}",
        "f($)",
        "f(a$b)",
        "$*x; f()",
        "f($x, $*x)",
        "f($$)",
        "tiem.Now()",
        "time.Nwo()",
        "rand.Int()",
        "import \"os\"",
        "} func g() {",
        &deep,
        &long,
        &holes,
    ];
    let bodies = patterns.map(|pattern| format!("match = '''{pattern}'''"));
    expect![[r#"
        r.toml:4: match: the pattern is empty
        r.toml:4: match: the code ends too early: expected an expression
        r.toml:7: match: expected an expression, found '}'
        r.toml:4: match: a hole is written $name, $_ or $*name
        r.toml:4: match: a hole cannot be part of a name
        r.toml:4: match: a pattern cannot start with a list; statements match anywhere in a block
        r.toml:4: match: $x is a list here, but one piece of code before
        r.toml:4: match: $$ is the whole match, so it cannot be a part of it
        r.toml:4: match: tiem is not a package that the rule knows: add its path to `imports`, or write $tiem for a variable; did you mean time?
        r.toml:4: match: time has no Nwo; did you mean Now?
        r.toml:4: match: rand could be crypto/rand or math/rand or math/rand/v2: put one of them in `imports`
        r.toml:4: match: imports and package clauses belong to no declaration, and cannot be matched
        r.toml:4: match: expected the end of the declaration, found 'func'
        r.toml:4: match: the code nests deeper than the limit of 100
        r.toml:4: match: the text is longer than the limit of 8 KiB
        r.toml:4: match: there are more holes than the limit of 63
    "#]].assert_eq(&errors(&bodies.each_ref().map(String::as_str)));
}

#[test]
fn in_a_condition() {
    let conditions = [
        "$x",
        "prue($x)",
        "pure($y)",
        "pure($x, $x)",
        "is($x, \"string\")",
        "is($x, Duration)",
        "is($list, int)",
        "!is($x, []$e) && is($x, $e) && nilable($f)",
        "(is($x, []$e) || pure($x)) && nilable($e)",
        "implements($x, bytes.Buffer)",
        "assignable($x, ~int)",
        "kind($x, \"pionter\")",
        "text($x) == 1",
        "$x == 1",
        "size($x)",
        "regexp(text($x), \"(\")",
        "calls($x, sync.Mutex.Lokc)",
        "flag(\"n\")",
        "pure($x) &&\ncontains($x, `\nos.Exti()`)",
    ];
    let bodies = conditions.map(|one| format!("match = 'f($x, $*list)'\nwhere = '''{one}'''"));
    expect![[r#"
        r.toml:5: where: expected a condition, such as is($x, string) or value($x) > 0
        r.toml:5: where: there is no function prue; did you mean pure?
        r.toml:5: where: the pattern has no hole $y
        r.toml:5: where: write pure($x)
        r.toml:5: where: expected a type, written as in Go and without quotes
        r.toml:5: where: Duration is not a predeclared type, so it needs its package
        r.toml:5: where: $list is a list; use all() or any() on it
        r.toml:5: where: the pattern has no hole $f
        r.toml:5: where: $e may have no value here, since it is bound under ! or ||
        r.toml:5: where: bytes.Buffer is not an interface
        r.toml:5: where: expected one definite type: no ~, |, new holes, or literal structs and interfaces
        r.toml:5: where: "pionter" is not a kind; did you mean pointer?
        r.toml:5: where: a text does not go with a number
        r.toml:5: where: write value($x), text($x) or name($x)
        r.toml:5: where: size() is not a condition; compare it with something
        r.toml:5: where: bad regular expression: unclosed group
        r.toml:5: where: sync.Mutex has no Lokc; did you mean Lock?
        r.toml:5: where: the rule has no flag "n"
        r.toml:7: where: os has no Exti; did you mean Exit?
    "#]].assert_eq(&errors(&bodies.each_ref().map(String::as_str)));
}

#[test]
fn lists_have_limits() {
    let many = |item: &str, count| vec![item; count].join(",");
    let found = errors(&[
        &format!("match = [{}]", many("'a'", 257)),
        &format!("match = 'a'\nwhere = [{}]", many("'inTest()'", 33)),
        &format!("match = '{}'", "defer $_;".repeat(33)),
    ]);
    assert_eq!(found.matches("r.toml:").count(), 3, "{found}");
    assert!(
        found.contains("limit of 256")
            && found.contains("limit of 32")
            && found.contains("more than 32")
    );
}

#[test]
fn a_rule_for_a_later_go_may_name_what_is_not_known_yet() {
    assert_eq!(errors(&["match = 'strings.Future()'\ngo = '1.99'"]), "accepted\n");
}

#[test]
fn a_name_that_another_package_lacks_is_a_failure_where_it_is_imported() {
    let text =
        "imports = ['example.com/m/db']\n[[rule]]\nname = 'a'\nmatch = 'db.Qeury()'\nmessage = 'm'";
    let code =
        "package p\nimport _ \"example.com/m/db\"\n-- db/db.go --\npackage db\nfunc Query() {}";
    let found = findings(suite(text), code);
    assert!(!found.is_empty());
    for finding in found {
        let cause = "rules.toml:4: example.com/m/db has no Qeury; did you mean Query?";
        assert!(finding.is_failure && finding.message.ends_with(cause), "{finding:?}");
    }
}

#[test]
fn a_name_that_is_taken_is_an_error_at_its_line() {
    let built_in = Suite::new([Analyzer::new("printf", "A check.").in_group("vet")]).unwrap();
    let add = |name| {
        let file = rules(&format!("\n[[rule]]\nname = '{name}'\nmatch = 'a'\nmessage = 'm'"));
        file.add_to(&built_in).unwrap_err().to_string()
    };
    assert_eq!(add("printf"), "/rules.toml:3: name: two analyzers are named printf");
    assert_eq!(add("vet"), "/rules.toml:3: name: vet is a group");
}

#[test]
fn line_ends_and_marks_change_nothing_and_other_encodings_are_named() {
    let text = "[[rule]]\nname = 'a'\nmatch = '''\nf(`é\n`)'''\nmessage = 'm'\n";
    let fingerprint = |text: &str| suite(text).fingerprint().unwrap();
    for saved in [format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        assert_eq!(fingerprint(&saved), fingerprint(text));
    }
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let utf32 = Vec::from_iter(text.chars().flat_map(|c| u32::from(c).to_be_bytes()));
    let latin1 = Vec::from_iter(text.chars().map(|c| c as u8));
    let files = [utf16(&format!("\u{FEFF}{text}")), utf16(text), utf32, latin1];
    expect![[r#"
        r.toml:1: the file is encoded as UTF-16; save it as UTF-8
        r.toml:1: the file is encoded as UTF-16; save it as UTF-8
        r.toml:1: the file is encoded as UTF-32; save it as UTF-8
        r.toml:4: the file has the byte 0xE9, so it is in another encoding; save it as UTF-8
    "#]]
    .assert_eq(&String::from_iter(files.map(error)));
}
