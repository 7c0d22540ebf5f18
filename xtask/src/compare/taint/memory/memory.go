// Package memory has flows through pointers, fields and containers.
package memory

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
)

type box struct{ bad, good string }
type outer struct {
	in   box
	p    *box
	list []string
}
type embeds struct{ box }

var global string
var initial = os.Getenv("A")

func pointer()                  { s := os.Getenv("A"); p := &s; os.Remove(*p) }
func stored()                   { p := new(string); *p = os.Getenv("A"); os.Remove(*p) }
func field()                    { var b box; b.bad = os.Getenv("A"); os.Remove(b.bad) }
func otherField()               { var b box; b.bad = os.Getenv("A"); os.Remove(b.good) }
func literal()                  { b := box{bad: os.Getenv("A")}; os.Remove(b.bad) }
func literalOther()             { b := box{bad: os.Getenv("A")}; os.Remove(b.good) }
func address()                  { b := &box{bad: os.Getenv("A")}; os.Remove(b.bad) }
func addressOther()             { b := &box{bad: os.Getenv("A")}; os.Remove(b.good) }
func copied()                   { a := box{bad: os.Getenv("A")}; b := a; os.Remove(b.bad) }
func nested()                   { var o outer; o.in.bad = os.Getenv("A"); os.Remove(o.in.bad) }
func nestedOther()              { var o outer; o.in.bad = os.Getenv("A"); os.Remove(o.in.good) }
func nestedPointer()            { o := &outer{p: &box{bad: os.Getenv("A")}}; os.Remove(o.p.bad) }
func embedded()                 { var e embeds; e.bad = os.Getenv("A"); os.Remove(e.bad) }
func fieldList()                { o := &outer{list: os.Args}; os.Remove(o.list[0]) }
func parameterField(b *box)     { b.bad = os.Getenv("A"); os.Remove(b.bad) }
func whole()                    { log.Print(box{bad: os.Getenv("A")}) }
func wholePointer()             { log.Print(&box{bad: os.Getenv("A")}) }
func array()                    { var a [2]string; a[0] = os.Getenv("A"); os.Remove(a[0]) }
func list()                     { l := []string{os.Getenv("A")}; os.Remove(l[0]) }
func madeList(n int)            { l := make([]string, n); l[0] = os.Getenv("A"); os.Remove(l[0]) }
func fixedList()                { l := make([]string, 2); l[0] = os.Getenv("A"); os.Remove(l[0]) }
func appended()                 { var l []string; l = append(l, os.Getenv("A")); os.Remove(l[0]) }
func spread()                   { exec.Command("a", append([]string{"b"}, os.Args...)...) }
func copiedList(n int)          { l := make([]string, n); copy(l, os.Args); os.Remove(l[0]) }
func boxes()                    { l := []box{{bad: os.Getenv("A")}}; os.Remove(l[0].bad) }
func mapped()                   { m := map[int]string{}; m[0] = os.Getenv("A"); os.Remove(m[0]) }
func mapLiteral()               { m := map[int]string{0: os.Getenv("A")}; os.Remove(m[0]) }
func keyed(m map[string]string) { os.Remove(m[os.Getenv("A")]) }
func keys(w http.ResponseWriter, r *http.Request) {
	for k := range r.Header {
		os.Remove(k)
	}
}
func channel() { c := make(chan string, 1); c <- os.Getenv("A"); os.Remove(<-c) }
func selected(c chan string) {
	c <- os.Getenv("A")
	select {
	case s := <-c:
		os.Remove(s)
	default:
	}
}
func builder()      { var b strings.Builder; b.WriteString(os.Getenv("A")); os.Remove(b.String()) }
func buffer()       { os.Remove(bytes.NewBufferString(os.Getenv("A")).String()) }
func printed()      { var b bytes.Buffer; fmt.Fprint(&b, os.Getenv("A")); os.Remove(b.String()) }
func unmarshalled() { var b box; json.Unmarshal([]byte(os.Getenv("A")), &b); os.Remove(b.bad) }
func shared()       { var m sync.Map; m.Store(0, os.Getenv("A")); v, _ := m.Load(0); os.Remove(v.(string)) }
func setGlobal()    { global = os.Getenv("A"); os.Remove(global) }
func useGlobal()    { os.Remove(global) }
func useInitial()   { os.Remove(initial) }
func cloned()       { os.Remove(slices.Clone(os.Args)[0]) }
