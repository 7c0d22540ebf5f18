package generics

import "fmt"

type Number interface{ ~int | ~float64 }
type Celsius float64
type List[T any] []T
type Set[T comparable] = map[T]bool
type Adder[A Adder[A]] interface{ Add(A) A }

func (l List[E]) First() E { return l[0] }
func (l List[A, B]) Two()  {} // want `has 1 type parameter, but the receiver names 2`
func (l List[E]) Elsewhere()
func bodiless[T any]() // want `missing function body`
func (l List) Bare()       {} // want `needs type arguments`

func sum[N Number](xs ...N) (total N)             { return }
func exact[N int | float64](N)                    {}
func apply[S ~[]E, E, R any](s S, f func(E) R) []R { return nil }
func id[T any](x T) T                             { return x }
func zero[T any]() (t T)                          { return }
func first[T any](l interface{ First() T }) T     { return l.First() }
func fill[T any, P interface{ *T; Set() }]() T    { var t T; P(&t).Set(); return t }
func head[S ~[]E, E any](s S) E                   { return s[0] }

type settable int

func (*settable) Set() {}

var (
	_ float64         = sum(1, 2.5)
	_ Celsius         = sum(1, Celsius(2))
	_ []string        = apply(List[int]{}, func(int) string { return "" })
	_ []int           = apply(List[int]{}, id)
	_ bool            = first(List[bool]{})
	_ settable        = fill[settable]()
	_ func(bool) bool = id
	_ func([]int) int = head[[]int]
	_ map[int]bool    = Set[int]{}
	_ Set[any]

	_ = sum("a")              // want `string does not satisfy Number`
	_ = sum(1, "a")           // want `mismatched types untyped int and untyped string`
	_ = sum(int(1), Celsius(2)) // want `does not match N, inferred as int`
	_ = zero()                // want `cannot infer T`
	_ = id                    // want `generic function id needs type arguments`
	_ = id[int, int]          // want `takes 1 type argument, not 2`
	_ = apply([]int{}, (id))  // want `needs type arguments`
	_ = fill[int]()           // want `missing method Set`
	_ List                    // want `needs type arguments`
	_ Celsius[int]            // want `not a generic type`
	_ Set[func()]             // want `does not satisfy comparable`
)

func bounds[M ~[]int | ~[3]int, A ~[3]int | ~[5]int, U ~uint64](m M, a A) {
	_ = m[3]
	_ = a[3]       // want `out of bounds`
	_ = U(1 << 63) // want `overflows int`
}

func body[N Number, S ~[]byte | ~string, A any, C chan int | <-chan int, F fmt.Stringer](n N, s S, a A, c C, f F) {
	exact(Celsius(1)) // want `the constraint lists float64, not ~float64`
	n = n*2 + N(1)
	n = 1.5    // want `truncated`
	_ = n % n  // want `operator % not defined`
	_ = s[1:][0] + byte(len(s))
	s[0] = 1   // want `cannot assign to`
	for range s { // want `cannot range over`
	}
	_ = a == a // want `not comparable`
	_ = a.(int) // want `convert it to any first`
	_ = <-c
	c <- 1 // want `cannot send`
	_ = f.String()
	const _ N = 1 // want `a constant cannot have type N`
	type local A  // want `just a type parameter`
	type box[T any] struct {
		outer A
		inner T
	}
	var _ string = box[string]{}.inner
}
