// Inventory is a small program that compiles, but has three mistakes for gosift to find.
package main

import (
	"slices"

	"example.com/inventory/report"
)

type item struct {
	name  string
	count int
}

type shelf struct{ items []item }

func (s *shelf) check() error { return nil }

func (s *shelf) dropEmpty() {
	slices.DeleteFunc(s.items, func(it item) bool { return it.count == 0 })
}

func main() {
	s := &shelf{items: []item{{"bolts", 40}, {"nuts", 0}}}
	s.dropEmpty()
	if s.check != nil {
		report.Linef("the shelf is in disorder")
	}
	for _, it := range s.items {
		report.Linef("%d left of %s", it.name, it.count)
	}
}
