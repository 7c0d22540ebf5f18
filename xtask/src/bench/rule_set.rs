//! Five hundred varied rules, for timing.
//!
//! They are about the commonest calls and statements, so that they are tried often. Their
//! conditions seldom hold, as in a project that obeys its rules.

use std::fmt::Write;

pub(super) const COUNT: usize = 500;

const FUNCTIONS: &str = "fmt.Sprintf fmt.Errorf fmt.Fprintf fmt.Println fmt.Sprint errors.New \
    errors.Is errors.As strings.Contains strings.HasPrefix strings.HasSuffix strings.Split \
    strings.Join strings.TrimSpace strings.Replace strings.ToLower strings.Index bytes.Equal \
    bytes.NewReader strconv.Itoa strconv.Atoi strconv.ParseInt os.Open os.Create os.Remove \
    os.Getenv os.Stat os.MkdirAll os.ReadFile os.WriteFile io.Copy io.ReadAll filepath.Join \
    filepath.Dir time.Since time.Sleep time.After context.WithTimeout context.WithCancel \
    json.Marshal json.Unmarshal sort.Slice reflect.DeepEqual regexp.MustCompile http.NewRequest \
    len append make copy panic";

const METHODS: &str = "Error String Close Lock Unlock Write Read Get Set Add Done Wait Run Errorf \
    Fatal Fatalf Len Name Next Delete Reset Start Stop Err Bytes";

/// Patterns and conditions, with `@` for a function.
const ON_FUNCTIONS: &[(&str, &str)] = &[
    ("@($x, $*_)", "is($x, *os.File) && inLoop()"),
    ("@($*_, $x, $x, $*_)", "pure($x) && !constant($x)"),
    ("_ = @($*args)", "count($args) > 3"),
    ("@($x, $*_)", "regexp(value($x), `(?i)^password=`)"),
    ("if $*_; @($*_) == $y { $*_ } else { $*_ }", "!inTest() && value($y) == 7"),
];

/// With `@` for a method's name.
const ON_METHODS: &[(&str, &str)] = &[
    ("$x.@($*_)", "is($x, *sql.Rows) && inLoop()"),
    ("$x.@($*_); $x.@($*_)", "implements($x, io.ReadSeeker)"),
    ("defer $x.@($*args)", "any($args, !pure($args))"),
    ("$x.@($y)", "kind($y, `float`) && size($x) > 64"),
];

/// These have no rare name to wait for.
const SHAPES: &[&str] = &[
    "$x == $y",
    "$x != $y",
    "$x + $y",
    "$x - $y",
    "$x * $y",
    "$x < $y",
    "$x && $y",
    "$x || $y",
    "!($x == $y)",
    "$x = $y",
    "$x := $y",
    "$x += $y",
    "$x, $_ := $y",
    "$x[$y]",
    "$x[$y:]",
    "$x.($y)",
    "$x($y)",
    "$x{$y}",
    "&$x{$*_, $_: $y, $*_}",
    "return $x, $y",
    "$x <- $y",
    "if $x { return $y }",
    "if $x != nil { $*_; return $*_, $y }",
    "if $x := $y; $_ { $*_ }",
    "for $_, $x := range $y { $*_ }",
    "for $x := 0; $x < $y; $x++ { $*_ }",
    "switch $x { case $y: $*_; $*_ }",
    "$x := $y; return $x",
    "go $x($y)",
    "func $x($y) $*_ { $*_ }",
];

const ON_SHAPES: &[&str] = &[
    "is($x, complex128 | *big.Rat)",
    "value($y) == 424242",
    "kind($x, `array`) && size($x) > 4096",
    "implements($y, flag.Getter)",
    "same($x, $y) && inLoop() && !pure($y)",
];

pub(super) fn text() -> anyhow::Result<String> {
    let mut rules = Vec::new();
    for (names, forms) in [(FUNCTIONS, ON_FUNCTIONS), (METHODS, ON_METHODS)] {
        for name in names.split_whitespace() {
            rules.extend(
                forms.iter().map(|(pattern, condition)| (pattern.replace('@', name), *condition)),
            );
        }
    }
    for shape in SHAPES {
        rules.extend(ON_SHAPES.iter().map(|condition| ((*shape).to_owned(), *condition)));
    }
    anyhow::ensure!(rules.len() == COUNT, "there are {} rules", rules.len());
    let mut text = String::new();
    for (number, (pattern, condition)) in rules.into_iter().enumerate() {
        writeln!(text, "[[rule]]\nname = 'rule{number}'\nmatch = '{pattern}'")?;
        writeln!(text, "where = '{condition}'\nmessage = '$$ breaks rule {number}'\n")?;
    }
    Ok(text)
}

#[test]
fn all_of_them_compile() {
    let file = gosift_rules::RuleFile::parse("rules.toml", text().unwrap().as_bytes()).unwrap();
    assert_eq!(file.analyzers().count(), COUNT);
}
