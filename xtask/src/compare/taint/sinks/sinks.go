// Package sinks has flows into the sinks of each rule.
package sinks

import (
	"context"
	"database/sql"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"io/ioutil"
	"log"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"net/smtp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"text/template"
)

func queries(c context.Context, r *http.Request, db *sql.DB, tx *sql.Tx, conn *sql.Conn, st *sql.Stmt) {
	s := r.FormValue("a")
	db.Query(s)
	db.QueryRow(s)
	db.Exec(s)
	db.Prepare(s)
	db.QueryContext(c, s)
	db.ExecContext(c, s)
	db.Query("a", s)
	tx.Query(s)
	tx.Exec(s)
	tx.QueryRowContext(c, s)
	tx.PrepareContext(c, s)
	conn.ExecContext(c, s)
	st.Exec(s)
}
func commands(w http.ResponseWriter, r *http.Request) {
	s := r.FormValue("a")
	exec.Command(s)
	exec.Command("a", "b", s)
	exec.CommandContext(r.Context(), s)
	exec.CommandContext(r.Context(), "a")
	os.StartProcess(s, nil, nil)
	syscall.Exec(s, nil, nil)
	syscall.Exec("a", nil, []string{s})
	syscall.ForkExec(s, nil, nil)
}
func files(w http.ResponseWriter, r *http.Request) {
	s := r.FormValue("a")
	os.Open(s)
	os.OpenFile(s, 0, 0)
	os.Create(s)
	os.ReadFile(s)
	os.WriteFile(s, nil, 0)
	os.RemoveAll(s)
	os.Rename("a", s)
	os.Mkdir(s, 0)
	os.MkdirAll(s, 0)
	os.Stat(s)
	os.Lstat(s)
	os.Chmod(s, 0)
	os.Chown(s, 0, 0)
	os.ReadDir(s)
	os.Symlink(s, "a")
	os.Chdir(s)
	os.Truncate(s, 0)
	ioutil.ReadFile(s)
	ioutil.ReadDir(s)
	filepath.WalkDir(s, nil)
	filepath.Glob(s)
	http.ServeFile(w, r, s)
	http.ServeFile(w, r, "a")
	http.ServeFileFS(w, r, nil, s)
}
func requests(r *http.Request, c *http.Client) {
	s := r.FormValue("a")
	http.Get(s)
	http.Head(s)
	http.Post(s, "a", nil)
	http.Post("a", "a", r.Body)
	http.PostForm(s, nil)
	c.Get(s)
	c.Post(s, "a", nil)
	c.Do(r)
	made, _ := http.NewRequest("GET", s, nil)
	c.Do(made)
	fixed, _ := http.NewRequestWithContext(r.Context(), "GET", "a", r.Body)
	c.Do(fixed)
	net.Dial("tcp", s)
	net.DialTimeout("tcp", s, 0)
	net.LookupHost(s)
	httputil.NewSingleHostReverseProxy(r.URL)
}
func pages(w http.ResponseWriter, r *http.Request) {
	s := r.FormValue("a")
	w.Write([]byte(s))
	fmt.Fprint(w, s)
	fmt.Fprintf(w, "%s", s)
	fmt.Fprintln(w, s)
	io.WriteString(w, s)
	fmt.Fprint(os.Stdout, s)
	http.Error(w, s, 400)
	fmt.Fprint(w, os.Getenv("A"))
	fmt.Fprint(w, os.Args)
}
func logs(r *http.Request, l *log.Logger, sl *slog.Logger) {
	s := r.FormValue("a")
	log.Print(s)
	log.Printf("%s", s)
	log.Printf("%q", s)
	log.Println(s)
	l.Print(s)
	slog.Info(s)
	slog.Warn("a", "b", s)
	slog.Error(s)
	sl.Info(s)
	log.Fatal(s)
}
func afterExit() {
	log.Fatal("a")
	os.Remove(os.Getenv("A"))
}
func mails(r *http.Request, c *smtp.Client) {
	s := r.FormValue("a")
	c.Mail(s)
	c.Rcpt(s)
	smtp.SendMail("a", nil, s, nil, nil)
	smtp.SendMail("a", nil, "a", []string{s}, nil)
	smtp.SendMail(s, nil, "a", nil, []byte(s))
}
func templates(w http.ResponseWriter, r *http.Request) {
	s, t := r.FormValue("a"), template.New("a")
	t.Parse(s)
	t.Execute(w, s)
	t.ExecuteTemplate(w, "a", s)
	t.Execute(os.Stdout, s)
	t.Execute(w, map[string]string{"a": s})
	t.Parse(os.Getenv("A"))
}
func decoders(w http.ResponseWriter, r *http.Request) {
	gob.NewDecoder(r.Body)
	xml.NewDecoder(r.Body)
	xml.Unmarshal([]byte(r.FormValue("a")), nil)
	json.NewDecoder(r.Body)
	xml.NewDecoder(strings.NewReader(os.Getenv("A")))
}
func redirects(w http.ResponseWriter, r *http.Request) {
	http.Redirect(w, r, r.FormValue("a"), 302)
	http.Redirect(w, r, "/a"+r.URL.Path, 302)
	http.Redirect(w, r, r.Referer(), 302)
	http.Redirect(w, r, "/", 302)
	http.Redirect(w, r, os.Getenv("A"), 302)
}
func forms(w http.ResponseWriter, r *http.Request) { r.ParseMultipartForm(1) }
func limitedForms(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 1)
	r.ParseMultipartForm(1)
}
