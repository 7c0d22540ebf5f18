// Package store is the other package.
package store

import (
	"os"
)

type File struct{ Name string }

func Same(s string) string   { return s }
func Fixed(string) string    { return "a" }
func Setting() string        { return os.Getenv("A") }
func Delete(s string)        { os.Remove(s) }
func New(s string) *File     { return &File{s} }
func (f *File) Path() string { return f.Name }
func (f *File) Delete()      { os.Remove(f.Name) }
