package expressions

import "example.com/m/lib"

type point struct{ x, y int }

func (*point) move() {}

func none()                      {}
func two() (int, string)         { return 0, "" }
func takes(n int, s ...string)   {}

func operators(i int, f float64, s []int, p *point, e error, c chan<- int) {
	_ = i + f       // want `mismatched types int and float64`
	_ = f % f       // want `operator % not defined`
	_ = !i          // want `operator ! not defined`
	_ = s == s      // want `a slice can only be compared to nil`
	_ = p < p       // want `operator < not defined`
	_ = nil == nil  // want `cannot compare nil with nil`
	_ = e == 1      // want `mismatched types`
	_ = &point{}
	_ = &two        // want `cannot take address`
	_ = *i          // want `cannot dereference`
	_ = <-c         // want `send-only channel`
	_ = ~i          // want `belongs in a constraint`
	_ = i.(int)     // want `is not an interface`
	_ = e.(point)   // want `impossible type assertion`
	_ = none() + 1  // want `used as value`
	_ = point       // want `is not an expression`
	_ = two() + 1   // want `multiple-value`
}

// A comparison's error is at its second operand.
var _ = "a"+
	"b" ==
	true // want `mismatched types`

var _ = [...]struct{ a, b, c int }{{
	1, // want `mixes`
	b: 2,
	c: 3,
}}

func calls(i int, names []string) {
	takes(two())
	takes(1, names...)
	takes()              // want `not enough arguments in call to takes: have \(\), want \(int, ...string\)`
	none(1)              // want `too many arguments`
	takes("1")           // want `cannot use "1" .* in argument to takes`
	takes(1, "a", names...) // want `too many arguments`
	none(
		func() {
		}...) // want `not variadic`
	i() // want `not a function`
}

func selectors(p point, m map[int]point, v lib.Value) {
	p.move()
	m[0].move()  // want `has no address`
	m[0].x = 1   // want `a field of a value in a map`
	_ = p.X      // want `did you mean x`
	_ = point.move // want `write \(\*point\).move`
	_ = v.hidden // want `does not export hidden`
	_ = lib.secret // want `package lib does not export secret`
	_ = lib.Absent // want `undefined: lib.Absent`
	_ = lib      // want `without a selector`
}

func indices(a [3]int, s string, m map[string]int, f float64) {
	_ = a[3]       // want `out of bounds`
	_ = a[f]       // want `must be an integer`
	_ = "ab"[2]    // want `out of bounds`
	_ = m[1]       // want `in map index`
	_ = a[2:1]     // want `out of order`
	_ = s[0:1:2]   // want `no capacity`
	_ = [1]int{}[:] // want `has no address`
	s[0] = 1       // want `cannot assign to`
}

var (
	_ = point{1}          // want `too few values`
	_ = point{1, 2, 3}    // want `too many values`
	_ = point{x: 1, 2}    // want `mixes`
	_ = point{x: 1, x: 2} // want `duplicate field x`
	_ = point{z: 1}       // want `has no field z`
	_ = lib.Value{1, 2}   // want `does not export its field hidden`
	_ = [1]int{1, 2}      // want `too many elements`
	_ = []int{1, 0: 2}    // want `duplicate index 0`
	_ = map[any]int{1: 1, 1.0: 2, 1: 3} // want `duplicate key 1`
	_ = map[int]int{1}    // want `missing key`
	_ = int{}             // want `has no composite literals`
	_ = map[point][]*point{{1, 2}: {{x: 1}}}

	_ [6]int = [...]int{4: 1, 2}
)
