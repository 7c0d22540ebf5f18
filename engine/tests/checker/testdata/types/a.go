package types

import "io"

type Ints []int
type Number interface{ ~int | ~float64 }
type Ptr *int

type (
	_ struct{ a, a int }       // want `duplicate field a`
	_ struct{ _, _ int }
	_ struct{ Ptr }            // want `cannot embed a named pointer`
	_ struct{ *io.Reader }     // want `pointer to an interface`
	_ map[Ints]int             // want `invalid map key type Ints`
	_ map[struct{ f func() }]int // want `its field f`
	_ [-1]int                  // want `array length`
	_ [...]int                 // want `only in a composite literal`
	_ []Number                 // want `can only be a constraint`
	_ interface{ M(); M() }    // want `duplicate method M`
	_ interface{ io.Reader; io.ReadCloser }
	_ interface{ io.Reader; Read() } // want `duplicate method Read`
	_ interface{ ~Ints }       // want `needs an underlying type`
	_ interface{ int | ~int }  // want `overlaps`
	_ interface{ int | error } // want `has methods`
	_ interface{ int | comparable } // want `comparable cannot be part`
)

type value struct{}

func (value) Read([]byte) int { return 0 }
func (*value) Close() error   { return nil }

type (
	left  struct{ io.Closer }
	right struct{ io.Closer }
	both  struct {
		left
		right
	}
)

var (
	_ io.Reader = value{} // want `have Read\(\[\]byte\) int, want Read\(\[\]byte\) \(int, error\)`
	_ io.Writer = value{} // want `missing method Write`
	_ io.Closer = value{} // want `pointer receiver`
	_ io.Closer = &value{}
	_ io.Closer = both{}        // want `more than one embedded field`
	_ io.Closer = new(io.Closer) // want `a pointer to io.Closer has no methods`
	_ *value    = io.Closer(nil) // want `needs a type assertion`

	_ Ints                                 = []int{}
	_ <-chan int                           = make(chan int)
	_ chan int                             = make(<-chan int) // want `cannot use`
	_ []byte                               = []uint8{}
	_ []interface{ Close() error }         = []interface{ io.Closer }{}
	_ struct{ a int `x` }                  = struct{ a int }{} // want `cannot use`
	_                                      = struct{ a int `x` }(struct{ a int }{})
	_                                      = [2]int(Ints{})
	_                                      = []rune("a")
	_                                      = Ints("a") // want `cannot convert`
	_                                      = int(nil)  // want `cannot convert`
	_                                      = int(1, 2) // want `takes one argument`
)
