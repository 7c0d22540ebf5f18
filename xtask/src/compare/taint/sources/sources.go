// Package sources has one flow from each kind of source.
package sources

import (
	"bufio"
	"database/sql"
	"encoding/json"
	"flag"
	"io"
	"log"
	"net/http"
	"net/url"
	"os"
)

func formValue(w http.ResponseWriter, r *http.Request)   { os.Remove(r.FormValue("a")) }
func postForm(w http.ResponseWriter, r *http.Request)    { os.Remove(r.PostFormValue("a")) }
func pathValue(w http.ResponseWriter, r *http.Request)   { os.Remove(r.PathValue("a")) }
func query(w http.ResponseWriter, r *http.Request)       { os.Remove(r.URL.Query().Get("a")) }
func urlPath(w http.ResponseWriter, r *http.Request)     { os.Remove(r.URL.Path) }
func header(w http.ResponseWriter, r *http.Request)      { os.Remove(r.Header.Get("a")) }
func headerIndex(w http.ResponseWriter, r *http.Request) { os.Remove(r.Header["a"][0]) }
func host(w http.ResponseWriter, r *http.Request)        { os.Remove(r.Host) }
func method(w http.ResponseWriter, r *http.Request)      { log.Print(r.Method) }
func size(w http.ResponseWriter, r *http.Request)        { log.Print(r.ContentLength) }
func cookie(w http.ResponseWriter, r *http.Request)      { c, _ := r.Cookie("a"); os.Remove(c.Value) }
func body(w http.ResponseWriter, r *http.Request)        { b, _ := io.ReadAll(r.Body); os.Remove(string(b)) }
func upload(w http.ResponseWriter, r *http.Request) {
	_, h, _ := r.FormFile("a")
	os.Remove(h.Filename)
}
func contextValue(w http.ResponseWriter, r *http.Request) { os.Remove(r.Context().Value("a").(string)) }
func decodedBody(w http.ResponseWriter, r *http.Request) {
	var s string
	json.NewDecoder(r.Body).Decode(&s)
	os.Remove(s)
}
func ownRequest()                     { r, _ := http.NewRequest("GET", "a", nil); os.Remove(r.Host) }
func response(p *http.Response)       { os.Remove(p.Request.Host) }
func address(u *url.URL)              { os.Remove(u.Path) }
func addressValue(u url.URL)          { os.Remove(u.Path) }
func values(v url.Values, db *sql.DB) { db.Exec(v.Get("a")) }
func reader(b *bufio.Reader)          { s, _ := b.ReadString(0); os.Remove(s) }
func scanner(s *bufio.Scanner)        { os.Remove(s.Text()) }
func input()                          { s, _ := bufio.NewReader(os.Stdin).ReadString(0); os.Remove(s) }
func argument()                       { os.Remove(os.Args[1]) }
func arguments() {
	for _, s := range os.Args[1:] {
		os.Remove(s)
	}
}
func lookup()  { s, _ := os.LookupEnv("A"); os.Remove(s) }
func environ() { os.Remove(os.Environ()[0]) }
func flagged() { os.Remove(flag.Arg(0)) }
func file()    { b, _ := os.ReadFile("a"); os.Remove(string(b)) }

type holder struct{ r *http.Request }

func (h *holder) held()     { os.Remove(h.r.Host) }
func (h *holder) heldForm() { os.Remove(h.r.FormValue("a")) }
