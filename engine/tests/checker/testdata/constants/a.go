package constants

const (
	huge  = 1 << 500
	third = 1.0 / 3
	tiny  = 1e-5000
	c     = (1 + 2i) * (1 - 2i)
)

// An array's length shows the exact value.
var (
	_ [4]int   = [huge >> 498]int{}
	_ [1]int   = [third * 3]int{}
	_ [5]int   = [c]int{}
	_ [3]int   = [7 / 2]int{}
	_ [7]int   = [7 / 2.0 * 2]int{}
	_ [254]int = [^uint8(1)]int{}
	_ [2]int   = [-7>>1 + 6]int{}
	_ [98]int  = ['a' + 1]int{}
	_ [15]int  = [0o17 & 017 & 0xf & 0b1111]int{}
	_ [3]int   = [0x1.8p1]int{}
	_ [3]int   = [len(string(rune(-1)))]int{}
	_ [2]int   = [min(3, 2.0, 4)]int{}
	_ [2]int   = [imag(complex(1, 2))]int{}
)

const (
	zero, ten = iota, iota + 10
	one, eleven
	_, _
	three, _
)

var _ [14]int = [eleven + three]int{}

const (
	low uint8 = 100 * iota
	mid
	high
	over // want `overflows`
)

const a, b = 1, a + 1
const lonely     // want `constant lonely has no value`
const one1 = 1, 2 // want `more values than constants`

var variable = 1

const notConstant = variable // want `is not constant`
const slice []int = nil      // want `a constant cannot have type \[\]int`

var (
	_ int8    = 128         // want `overflows`
	_ uint    = -1          // want `overflows`
	_ int     = 1.5         // want `truncated`
	_ float32 = 1e39        // want `overflows`
	_ float64 = 1i          // want `truncated`
	_ float64 = tiny
	_         = huge        // want `overflows`
	_         = 1 / 0       // want `division by zero`
	_         = variable % 0 // want `division by zero`
	_         = uint8(200) * 2 // want `constant 400 overflows uint8`
	_         = -uint(1)    // want `overflows uint`
	_         = iota        // want `only in a constant declaration`
	_         = 1 + "a"     // want `mismatched types`
)

func shifts(n uint, f float64) {
	var _ int64 = 1 << n
	var _ int = 1.0 << n
	var _ float64 = 1 << n // want `cannot shift 1, which has type float64`
	_ = 1.0 << n           // want `cannot shift 1.0`
	_ = 1<<n == 1.0        // want `cannot shift 1`
	_ = 1.5 << 1           // want `not an integer`
	_ = n << -1            // want `negative shift count`
	_ = n << f             // want `must be an integer`
	var _ int8 = 300 << n  // want `overflows int8`
	_ = make([]int, 1.0<<n)
}
