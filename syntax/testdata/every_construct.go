// Package sample has every construct of the grammar. It need not type-check.
package sample

import (
	"fmt"
	. "math"
	str "strings"
)

const (
	a, b = iota, 1 << iota
	c, d
	e float64 = 0x1p-2 + 1i + 'x'
)

var table = [...]struct {
	name string `tag:"}"`
	*Embedded
	list.Of[int]
	cells [4]byte
}{{name: "{"}, 3: {}}

var callback = func(xs ...int) (n int, err error) { return /* } */ }

type (
	Number interface {
		~int | ~float64
		fmt.Stringer
		Scale(by int) Number
	}
	Pair[K comparable, V any] = map[K][]V
	Pipes                     struct{ in <-chan int; out chan<- int; both chan (int) }
)

func external(int, []string)

func (p *Pipes) Map[T any](f func(int) T) {
	var x, y = 1, 2
	type local = int
outer:
	for i := 0; i < 10; i++ {
		if v, ok := <-p.in; !ok {
			break outer
		} else if v > (x+y)*2 {
			continue
		} else {
			p.out <- v
		}
	}
	for k, v := range (Pair[string, int]{"a": {1}}) {
		defer f(v[0:1:2][len(k):][0])
	}
	for range 3 {
		go func() {}()
	}
	switch t := any(x).(type) {
	case int, nil:
		_ = t.(fmt.Stringer)
	default:
	}
	switch x += 1; {
	case x == 2:
		fallthrough
	default:
		goto done
	}
	select {
	case v := <-p.in:
		fmt.Println([]any{*&v}...)
	default:
	}
done:
}
