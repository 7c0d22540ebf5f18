package builtins

import "unsafe"

func array() (a [4]int) { return }

func use[B ~[]byte | ~string, T any](s []int, b []byte, m map[string]int, c <-chan int, text B, t T) {
	b = append(b, "text"...)
	b = append(b, text...)
	copy(b, text)
	_ = append(s, "a")  // want `cannot use "a"`
	_ = append(m, 1)    // want `not a slice`
	append(s, 1)        // want `is not used`
	copy(s, b)          // want `cannot copy`
	_ = cap(m)          // want `cap is not defined`
	_ = len()           // want `not enough arguments`
	clear(1)            // want `cannot clear`
	close(c)            // want `cannot close`
	delete(m, 1)        // want `cannot use 1`
	_ = make([]int)     // want `takes 1 or 2 more`
	_ = make([]int, 2, 1) // want `larger than capacity`
	_ = make(int)       // want `cannot make int`
	_ = min(1, "a")     // want `mismatched types`
	_ = max(s, s)       // want `needs ordered arguments`
	_ = complex(float32(1), float64(2)) // want `mismatched types`
	_ = real("a")       // want `needs a complex argument`
	_ = len             // want `can only be called`
	_ = new(nil)        // want `use of untyped nil`
	var _ *float64 = new(1.5)
	defer recover()
	defer len(s) // want `would be discarded by defer`

	var fixed *[4]int
	const _ = len(fixed) + cap(*fixed)
	const _ = len(array())     // want `is not constant`
	const _ = unsafe.Sizeof(t) // want `is not constant`
	var _ []int = unsafe.Slice(unsafe.SliceData(s), 1)
	_ = unsafe.String(&s[0], 1) // want `cannot use &s\[0\]`
	_ = unsafe.Offsetof(s)      // want `does not select a field`
}
