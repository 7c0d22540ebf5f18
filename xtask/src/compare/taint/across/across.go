// Package across has flows through another package.
package across

import (
	"example.com/flows/across/store"
	"os"
)

func through()    { os.Remove(store.Same(os.Getenv("A"))) }
func notThrough() { os.Remove(store.Fixed(os.Getenv("A"))) }
func from()       { os.Remove(store.Setting()) }
func into()       { store.Delete(os.Getenv("A")) }
func field()      { os.Remove(store.New(os.Getenv("A")).Name) }
func method()     { os.Remove(store.New(os.Getenv("A")).Path()) }
func receiver()   { store.New(os.Getenv("A")).Delete() }
