// Inventory is a small program that compiles, but has three mistakes for gosift to find.
package main

import (
	"slices"
	"sync"

	"example.com/inventory/report"
)

type item struct {
	name  string
	count int
}

type shelf struct {
	mu    sync.Mutex
	items []item
}

func (s shelf) kinds() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.items)
}

func (s *shelf) dropEmpty() {
	slices.DeleteFunc(s.items, func(it item) bool { return it.count == 0 })
}

func main() {
	s := &shelf{items: []item{{"bolts", 40}, {"nuts", 0}}}
	s.dropEmpty()
	report.Linef("%d kinds of item", s.kinds())
	for _, it := range s.items {
		report.Linef("%d left of %s", it.name, it.count)
	}
}
