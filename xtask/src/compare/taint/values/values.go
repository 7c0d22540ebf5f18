// Package values has flows through expressions and control flow.
package values

import (
	"encoding/base64"
	"errors"
	"fmt"
	"log"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"
)

type name string

func direct()     { os.Remove(os.Getenv("A")) }
func joined()     { os.Remove("a/" + os.Getenv("A")) }
func formatted()  { os.Remove(fmt.Sprintf("a/%s", os.Getenv("A"))) }
func pathJoined() { os.Remove(filepath.Join("a", os.Getenv("A"))) }
func converted()  { os.Remove(string([]byte(os.Getenv("A")))) }
func retyped()    { n := name(os.Getenv("A")); os.Remove(string(n)) }
func sliced()     { os.Remove(os.Getenv("A")[1:]) }
func indexed()    { os.Remove(string(os.Getenv("A")[0])) }
func branch(b bool) {
	s := "a"
	if b {
		s = os.Getenv("A")
	}
	os.Remove(s)
}
func loop() {
	s := ""
	for i := 0; i < 3; i++ {
		os.Remove(s)
		s += os.Getenv("A")
	}
}
func replaced() { s := os.Getenv("A"); s = "a"; os.Remove(s) }
func boxed()    { var v any = os.Getenv("A"); os.Remove(v.(string)) }
func asserted() {
	var v any = os.Getenv("A")
	if s, ok := v.(string); ok {
		os.Remove(s)
	}
}
func switched() {
	var v any = os.Getenv("A")
	switch s := v.(type) {
	case string:
		os.Remove(s)
	}
}
func split() { os.Remove(strings.Split(os.Getenv("A"), ",")[0]) }
func cut()   { a, _, _ := strings.Cut(os.Getenv("A"), ","); os.Remove(a) }
func ranged() {
	for _, s := range strings.Fields(os.Getenv("A")) {
		os.Remove(s)
	}
}
func runes() {
	for _, c := range os.Getenv("A") {
		os.Remove(string(c))
	}
}
func iterated() {
	for s := range strings.SplitSeq(os.Getenv("A"), ",") {
		os.Remove(s)
	}
}
func decoded()  { b, _ := base64.StdEncoding.DecodeString(os.Getenv("A")); os.Remove(string(b)) }
func length()   { os.Remove(fmt.Sprint(len(os.Getenv("A")))) }
func compared() { os.Remove(fmt.Sprint(os.Getenv("A") == "a")) }
func tested() {
	if os.Getenv("A") == "a" {
		os.Remove("a")
	}
}
func least()            { os.Remove(min(os.Getenv("A"), "a")) }
func deferred()         { defer os.Remove(os.Getenv("A")) }
func started()          { go os.Remove(os.Getenv("A")) }
func failure()          { _, err := url.Parse(os.Getenv("A")); log.Print(err) }
func failureText()      { _, err := url.Parse(os.Getenv("A")); log.Print(err.Error()) }
func wrapped()          { log.Print(fmt.Errorf("a: %s", os.Getenv("A"))) }
func made()             { os.Remove(errors.New(os.Getenv("A")).Error()) }
func named() (s string) { s = os.Getenv("A"); defer func() {}(); os.Remove(s); return }
func swapped() {
	a, b := os.Getenv("A"), "a"
	a, b = b, a
	os.Remove(a)
	os.Remove(b)
}
func mode()    { n, _ := time.ParseDuration(os.Getenv("A")); os.Chmod("a", os.FileMode(n)) }
func content() { b, _ := os.ReadFile("a"); os.WriteFile("b", b, 0o600) }
func opened() {
	f, _ := os.Open(os.Getenv("A"))
	os.Remove(f.Name())
}
func stated() {
	i, _ := os.Stat(os.Getenv("A"))
	os.Mkdir("a", i.Mode())
}
