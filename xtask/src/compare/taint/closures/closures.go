// Package closures has flows through function literals and function values.
package closures

import (
	"net/http"
	"os"
	"path/filepath"
)

func captured()                                  { s := os.Getenv("A"); func() { os.Remove(s) }() }
func capturedLater()                             { s := os.Getenv("A"); defer func() { os.Remove(s) }() }
func capturedBeside()                            { s := os.Getenv("A"); go func() { os.Remove(s) }() }
func capturedTwice()                             { s := os.Getenv("A"); func() { func() { os.Remove(s) }() }() }
func capturedClean()                             { s, t := os.Getenv("A"), "a"; func() { print(s); os.Remove(t) }() }
func assigned()                                  { var s string; func() { s = os.Getenv("A") }(); os.Remove(s) }
func argument()                                  { func(s string, n int8) { os.Remove(s) }(os.Getenv("A"), 0) }
func held()                                      { f := func(s string, n int16) { os.Remove(s) }; f(os.Getenv("A"), 0) }
func result()                                    { f := func() string { return os.Getenv("A") }; os.Remove(f()) }
func passed()                                    { f := func(s string) string { return s }; os.Remove(f(os.Getenv("A"))) }
func returned() func()                           { s := os.Getenv("A"); return func() { os.Remove(s) } }
func inside() func()                             { return func() { os.Remove(os.Getenv("A")) } }
func with(s string, do func(string, int32))      { do(s, 0) }
func callback()                                  { with(os.Getenv("A"), func(s string, n int32) { os.Remove(s) }) }
func withNamed(s string, do func(string, int64)) { do(s, 0) }
func declared(s string, n int64)                 { os.Remove(s) }
func declaredCallback()                          { withNamed(os.Getenv("A"), declared) }
func aliased(s string, n uint8)                  { os.Remove(s) }
func alias()                                     { f := aliased; f(os.Getenv("A"), 0) }
func sinkAlias()                                 { f := os.Remove; f(os.Getenv("A")) }

type disk struct{}

func (disk) remove(s string, n uint16)    { os.Remove(s) }
func bound()                              { f := disk{}.remove; f(os.Getenv("A"), 0) }
func unknown(f func(string, bool) string) { os.Remove(f(os.Getenv("A"), true)) }
func handle() {
	http.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { os.Remove(r.FormValue("a")) })
}
func handleCaptured(w http.ResponseWriter, r *http.Request) {
	go func() { os.Remove(r.FormValue("a")) }()
}
func walk() {
	filepath.Walk(os.Getenv("A"), func(p string, _ os.FileInfo, _ error) error {
		return os.Remove(p)
	})
}

var atStart = func() { os.Remove(os.Getenv("A")) }
