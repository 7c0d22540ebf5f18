// Package calls has flows into and out of functions.
package calls

import (
	"net/http"
	"os"
	"path/filepath"
)

type box struct{ bad, good string }

func same(s string) string           { return s }
func fixed(s string) string          { return "a" }
func twice(s string) string          { return same(same(s)) }
func prefixed(s string) string       { return filepath.Join("a", s) }
func glued(s string) string          { return "a" + s }
func setting() string                { return os.Getenv("A") }
func settingPair() (string, error)   { return os.Getenv("A"), nil }
func pair(s string) (string, string) { return s, "a" }
func first(l ...string) string       { return l[0] }
func identity[T any](v T) T          { return v }
func repeat(s string, n int) string {
	if n == 0 {
		return s
	}
	return repeat(s, n-1)
}
func newBox(s string) *box   { return &box{bad: s} }
func valueBox(s string) box  { return box{bad: s} }
func settingBox() *box       { return &box{bad: os.Getenv("A")} }
func fill(p *string)         { *p = os.Getenv("A") }
func (b *box) get() string   { return b.bad }
func (b *box) set(s string)  { b.bad = s }
func throughSame()           { os.Remove(same(os.Getenv("A"))) }
func throughFixed()          { os.Remove(fixed(os.Getenv("A"))) }
func throughTwice()          { os.Remove(twice(os.Getenv("A"))) }
func throughPrefixed()       { os.Remove(prefixed(os.Getenv("A"))) }
func throughGlued()          { os.Remove(glued(os.Getenv("A"))) }
func fromSetting()           { os.Remove(setting()) }
func fromPair()              { s, _ := settingPair(); os.Remove(s) }
func throughPair()           { s, _ := pair(os.Getenv("A")); os.Remove(s) }
func throughFirst()          { os.Remove(first(os.Getenv("A"))) }
func throughGeneric()        { os.Remove(identity(os.Getenv("A"))) }
func throughRepeat()         { os.Remove(repeat(os.Getenv("A"), 2)) }
func throughBox()            { os.Remove(newBox(os.Getenv("A")).bad) }
func throughOtherField()     { os.Remove(newBox(os.Getenv("A")).good) }
func throughValueBox()       { os.Remove(valueBox(os.Getenv("A")).bad) }
func fromBox()               { os.Remove(settingBox().bad) }
func throughGetter()         { os.Remove(newBox(os.Getenv("A")).get()) }
func throughSetter()         { b := &box{}; b.set(os.Getenv("A")); os.Remove(b.bad) }
func filled()                { var s string; fill(&s); os.Remove(s) }
func one(s string)           { os.Remove(s) }
func three(s string)         { os.Remove(s) }
func two(s string)           { three("a" + s) }
func second(a, b string)     { os.Remove(b) }
func variadic(l ...string)   { os.Remove(l[0]) }
func generic[T ~string](s T) { os.Remove(string(s)) }
func recursive(s string, n int) {
	if n > 0 {
		recursive(s, n-1)
	}
	os.Remove(s)
}
func ping(s string)               { pong(s) }
func pong(s string)               { ping(s); os.Remove(s) }
func later(s string)              { os.Remove(s) }
func beside(s string)             { os.Remove(s) }
func Exported(s string)           { os.Remove(s) }
func byPointer(b *box)            { os.Remove(b.bad) }
func byValue(b box)               { os.Remove(b.bad) }
func byMade(b *box)               { os.Remove(b.bad) }
func byList(l []string)           { os.Remove(l[0]) }
func (b *box) method(s string)    { os.Remove(s) }
func (b *box) own()               { os.Remove(b.bad) }
func (b box) expression(s string) { os.Remove(s) }
func start(b *box) {
	one(os.Getenv("A"))
	two(os.Getenv("A"))
	second(os.Getenv("A"), "a")
	variadic(os.Getenv("A"))
	generic(os.Getenv("A"))
	recursive(os.Getenv("A"), 1)
	ping(os.Getenv("A"))
	defer later(os.Getenv("A"))
	go beside(os.Getenv("A"))
	Exported(os.Getenv("A"))
	byPointer(&box{bad: os.Getenv("A")})
	byValue(box{bad: os.Getenv("A")})
	byMade(newBox(os.Getenv("A")))
	byList(os.Args)
	b.method(os.Getenv("A"))
	(&box{bad: os.Getenv("A")}).own()
	box.expression(box{}, os.Getenv("A"))
}
func form(r *http.Request) string                     { return r.FormValue("a") }
func fromForm(w http.ResponseWriter, r *http.Request) { os.Remove(form(r)) }
func inner(r *http.Request)                           { os.Remove(r.FormValue("a")) }
func handler(w http.ResponseWriter, r *http.Request)  { inner(r) }
