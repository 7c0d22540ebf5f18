// Package dynamic has flows through calls of interfaces' methods.
package dynamic

import (
	"bytes"
	"database/sql"
	"fmt"
	"net/http"
	"os"
)

type remover interface{ remove(string) }
type wiper interface{ wipe(string) }
type namer interface{ name(string) string }
type getter interface{ get() string }
type disk struct{}

func (disk) remove(s string)      { os.Remove(s) }
func (*disk) wipe(s string)       { os.Remove(s) }
func (disk) name(s string) string { return s }
func (disk) get() string          { return os.Getenv("A") }
func unknown(v remover)           { v.remove(os.Getenv("A")) }
func known()                      { var v wiper = &disk{}; v.wipe(os.Getenv("A")) }
func result(v namer)              { os.Remove(v.name(os.Getenv("A"))) }
func source(v getter)             { os.Remove(v.get()) }
func stringer()                   { var v fmt.Stringer = bytes.NewBufferString(os.Getenv("A")); os.Remove(v.String()) }

type querier interface {
	Query(string, ...any) (*sql.Rows, error)
}

func query(db *sql.DB) { var q querier = db; q.Query(os.Getenv("A")) }

type server struct{}

func (server) ServeHTTP(w http.ResponseWriter, r *http.Request) { os.Remove(r.FormValue("a")) }
