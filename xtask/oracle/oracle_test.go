package main

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func module(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	files["go.mod"] = "module m\n\ngo 1.26\n"
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func output(t *testing.T, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	if err := run(args, &out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// records runs the types command on one file, and shows each range as its text and each tab as " | ".
func records(t *testing.T, text string) []string {
	t.Helper()
	var lines []string
	for line := range strings.Lines(output(t, "types", "-C", module(t, map[string]string{"a.go": text}), ".")) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		if fields[0] != "F" && fields[0] != "X" {
			start, _ := strconv.Atoi(fields[1])
			end, _ := strconv.Atoi(fields[2])
			fields = slices.Replace(fields, 1, 3, text[start:end])
		}
		lines = append(lines, strings.Join(fields, " | "))
	}
	return lines
}

func TestRecords(t *testing.T) {
	got := records(t, `package m
import "unsafe"
type Box[T any] struct{ item T }
func (b *Box[T]) Get() T { return b.item }
type Outer struct { n rune "a"; *Box[byte] }
type Face interface { z(); A(...any) error; comparable; ~int | string }
func Apply[P ~[]Q, Q any](P, chan<- <-chan Q) {}
const ( first = iota + 7; second; last = 1e3 )
const half, turn, huge, flat, word = 0.5, 2 + 0.5i, 1 << 511 * 2.0, 3 + 0i, "a"
func use(o Outer, m map[string]any, p unsafe.Pointer) {
	_, _ = o.item, o.Get
	_ = append([]byte(nil), word...)
	switch v := m[""].(type) { case error: v.Error() }
}
//line elsewhere.go:90
var half int
`)
	for _, want := range []string{
		"U | unsafe | package unsafe unsafe",
		"U | Pointer | type Pointer -",
		"U | Error | func Error -",
		"U | item | field item a.go:50",
		"D | Box | type Box a.go:31 | m.Box",
		`E | struct { n rune "a"; *Box[byte] } | type | struct{n int32 "61";embedded:Box *m.Box[uint8]}`,
		"E | interface { z(); A(...any) error; comparable; ~int | string } | type | interface{A(...interface{})(error);z()();comparable;~int|string}",
		"D | Apply | func Apply a.go:224 | func[P,Q](P,chan<-(<-chan(Q)))()",
		"I | Box | uint8 | m.Box[uint8]",
		"S | o.item | field | 1,0 | 1",
		"S | o.Get | method | 1 | 1",
		"E | append | builtin | -",
		`E | m[""] | mapindex | interface{}`,
		"M |  | v | error",
		"E | 1e3 | const | untyped float | 1000",
		"E | 2 + 0.5i | const | untyped complex | c2,f3fe0000000000000",
		"E | 1 << 511 * 2.0 | const | untyped float | f5ff0000000000000",
		"E | 3 + 0i | const | untyped complex | 3",
		`E | "a" | const | untyped string | s1:af63dc4c8601ec8c`,
		"X | 16 | half redeclared in this block; other declaration of half",
	} {
		if !slices.Contains(got, want) {
			t.Errorf("missing %s", want)
		}
	}
	if slices.ContainsFunc(got, func(line string) bool { return strings.HasPrefix(line, "E | iota") }) {
		t.Error("a repeated const spec has E records")
	}
	if t.Failed() {
		t.Log(strings.Join(got, "\n"))
	}
}

func TestEachFileOnce(t *testing.T) {
	dir := module(t, map[string]string{
		"a.go":      "package m\ntype t int\n",
		"a_test.go": "package m\nvar Exposed t\n",
		"b_test.go": "package m_test\nimport \"m\"\ntype X int\nvar _ = X(m.Exposed)\n",
	})
	out := output(t, "types", "-C", dir, ".")
	for text, want := range map[string]int{"F\t": 3, "/a.go\n": 1, "/a_test.go\n": 1, "\nX\t": 0, "\tvalue\tm_test.X\t": 1} {
		if got := strings.Count(out, text); got != want {
			t.Errorf("%q occurs %d times, want %d, in\n%s", text, got, want, out)
		}
	}
}

// sample has the cycles-in-waiting and single uses of imports that make blanking bodies delicate.
func sample(t *testing.T) string {
	return module(t, map[string]string{
		"a.go": `package m
import ("math/bits"; "unicode/utf8")
var table = build(3)
func build(n int) int { return step(n) + bits.Len(1) }
func count(s string) int { return utf8.RuneCountInString(s) + table }
type List[T any] struct{ items []T }
func (l List[T]) Each() { visit[T](l.items) }
`,
		"b.go": `package m
import "math/bits"
func step(n int) int { for i := range n { n += i }; return n }
func width(n uint) int { return bits.Len(n) + step(1) }
func visit[T any](items []T) { for _, item := range items { keep[T](item) } }
func keep[T any](item any) { _ = List[int]{}; _ = item.(T) }
func again[T any]() { _ = List[T]{}; keep[T](0) }
`})
}

func TestMutantsDependOnlyOnTheSeed(t *testing.T) {
	dir := sample(t)
	mutants := func(seed string, threads int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		return output(t, "mutants", "-C", dir, "-seed", seed, "-count", "200", ".")
	}
	first := mutants("1", 1)
	if mutants("1", 4) != first {
		t.Error("one seed gave two results")
	}
	if mutants("2", 1) == first {
		t.Error("two seeds gave one result")
	}
	verdicts := map[bool]int{}
	for line := range strings.Lines(first) {
		var m mutant
		if err := json.Unmarshal([]byte(line), &m); err != nil || m.Errors == nil {
			t.Fatalf("bad line %s: %v", line, err)
		}
		verdicts[len(m.Errors) == 0]++
	}
	if verdicts[true] == 0 || verdicts[false] == 0 || verdicts[true]+verdicts[false] != 200 {
		t.Errorf("%d accepted and %d rejected, want some of each and 200 in all", verdicts[true], verdicts[false])
	}
}

// Setting ORACLE_CORPUS to a module's directory tries real code instead of the sample.
func TestBlankingKeepsTheErrors(t *testing.T) {
	dir, count := os.Getenv("ORACLE_CORPUS"), 2000
	if dir == "" {
		dir = sample(t)
	}
	p, err := load(dir, []string{"./..."}, false)
	if err != nil {
		t.Fatal(err)
	}
	stocks, err := p.survey()
	if err != nil || len(stocks) == 0 {
		t.Fatalf("nothing to mutate: %v", err)
	}
	for _, stock := range stocks {
		s, err := p.openSubject(stock.unit)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range newMutator(s, rand.New(rand.NewPCG(1, 2))).draw(stock.generic, 1+count/len(stocks)) {
			full, err := s.judge(m, false)
			if err != nil {
				t.Log(err)
				continue
			}
			if quick, _ := s.judge(m, true); !reflect.DeepEqual(quick, full) {
				t.Errorf("%s with %s:\nblanked: %v\nin full: %v", m.File, m.edit, quick, full)
			}
		}
	}
}
