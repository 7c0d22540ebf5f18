package declarations

import "os"

var twice int

func twice() {} // want `twice redeclared in this package`

func init()        {}
func init()        {}
func init(n int)   {} // want `func init must have no parameters`
func _()           { init() } // want `undefined: init`

var first, second = 1, first

type T struct{ field int }
type Alias = T
type Pointer *T
type Face interface{ M() }

func (T) M()            {}
func (Alias) M()        {} // want `M redeclared`
func (*Alias) ViaAlias() {}
func (T) field()        {} // want `both a field and a method named field`
func (Pointer) P()      {} // want `is a pointer type`
func (Face) F()         {} // want `is an interface`
func (os.File) F()      {} // want `not defined in this package`
func ([]T) S()          {} // want `not a defined type`
func (a, b T) Two()     {} // want `more than one receiver`

var _ = (&T{}).ViaAlias

func locals(p int, p string) { // want `p redeclared in this block`
	unused := 1  // want `declared and not used: unused`
	written := 1 // want `declared and not used: written`
	written = 2
	counted := 1
	counted++
	counted := 2    // want `no new variables`
	x, x := 1, 2    // want `x is repeated`
	var v, w = 1    // want `assignment mismatch: 2 variables but 1 value`
	n := pair()     // want `1 variable but pair returns 2 values`
	nothing := nil  // want `use of untyped nil`
	broken := absent // want `undefined: absent`
	type p2 = p3    // want `undefined: p3`
	var _ twice     // want `twice is not a type`
	_ = _           // want `_ can be assigned to`
}

func pair() (int, int) { return 1, 2 }
