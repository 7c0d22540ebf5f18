// Package sanitizers has flows that a sanitizer stops, or that a look-alike does not.
package sanitizers

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"html"
	"log"
	"net/http"
	"net/mail"
	"net/smtp"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"text/template"
)

func base()        { os.Remove(filepath.Base(os.Getenv("A"))) }
func slashBase()   { os.Remove(path.Base(os.Getenv("A"))) }
func cleaned()     { os.Remove(filepath.Clean(os.Getenv("A"))) }
func absolute()    { s, _ := filepath.Abs(os.Getenv("A")); os.Remove(s) }
func relative()    { s, _ := filepath.Rel("a", os.Getenv("A")); os.Remove(s) }
func escapedPath() { os.Remove(url.PathEscape(os.Getenv("A"))) }
func number()      { n, _ := strconv.Atoi(os.Getenv("A")); os.Remove(fmt.Sprint(n)) }
func half()        { os.Remove(filepath.Base(os.Getenv("A")) + os.Getenv("A")) }
func local() {
	if s := os.Getenv("A"); filepath.IsLocal(s) {
		os.Remove(s)
	}
}
func otherRule()             { exec.Command(filepath.Base(os.Getenv("A"))) }
func numberQuery(db *sql.DB) { n, _ := strconv.Atoi(os.Getenv("A")); db.Exec(fmt.Sprint(n)) }
func numberCommand()         { n, _ := strconv.Atoi(os.Getenv("A")); exec.Command("a", strconv.Itoa(n)) }
func escapedRequest()        { http.Get("a?" + url.QueryEscape(os.Getenv("A"))) }
func escapedPage(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, html.EscapeString(r.FormValue("a")))
}
func marshalled(w http.ResponseWriter, r *http.Request) {
	b, _ := json.Marshal(r.FormValue("a"))
	w.Write(b)
}
func quotedPage(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, strconv.Quote(r.FormValue("a")))
}
func quotedLog()                { log.Print(strconv.Quote(os.Getenv("A"))) }
func replacedLog()              { log.Print(strings.ReplaceAll(os.Getenv("A"), "\n", "")) }
func trimmedLog()               { log.Print(strings.TrimSpace(os.Getenv("A"))) }
func parsedMail(c *smtp.Client) { a, _ := mail.ParseAddress(os.Getenv("A")); c.Mail(a.Address) }
func escapedTemplate(w http.ResponseWriter, r *http.Request) {
	template.New("a").Execute(w, html.EscapeString(r.FormValue("a")))
}
func escapedRedirect(w http.ResponseWriter, r *http.Request) {
	http.Redirect(w, r, "/"+url.QueryEscape(r.FormValue("a")), 302)
}
func clean(s string) string { return filepath.Base(s) }
func inCallee()             { os.Remove(clean(os.Getenv("A"))) }
func remove(s string)       { os.Remove(s) }
func inCaller()             { remove(filepath.Base(os.Getenv("A"))) }
