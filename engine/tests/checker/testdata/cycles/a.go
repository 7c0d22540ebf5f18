package cycles

import "unsafe"

type (
	Node struct {
		next *Node
		by   map[*Node][]Node
		size [unsafe.Sizeof(uintptr(0))]byte
	}
	Fine  = []Later
	Later struct{ fine Fine }
	Box[T any] struct{ value T }
	Ref[T any] struct{ value *T }
	Twice      Box[Box[int]]
	Linked     struct{ ref Ref[Linked] }
)

var head *Node

type A struct{ b B } // want `invalid recursive type: A contains B, which contains A`
type B [1]A
type Boxed struct{ box Box[Boxed] } // want `Boxed contains itself`
type Embeds interface{ Embeds }     // want `Embeds contains itself`
type C D                            // want `C refers to D, which refers to C`
type D C
type Alias = []Alias     // want `Alias refers to itself`
type Len [len(Len{})]int // want `Len refers to itself`

const one = two // want `one refers to two, which refers to one`
const two = one

var untyped = untyped // want `initialization cycle: untyped refers to itself`

var table int = lookup() // want `initialization cycle: table refers to lookup, which refers to Node.read, which refers to table`

func lookup() int       { return head.read() }
func (*Node) read() int { return table }

func even(n int) bool { return odd(n) }
func odd(n int) bool  { return even(n) }

var recursionIsFine = even(1)

func grow[T any]() { // want `instantiation cycle`
	grow[[]T]()
}

func swap[T, U any]() { swap[U, T]() }

type Nest[T any] struct{ inner *Nest[[]T] } // want `instantiation cycle`

func locals() {
	type sized [len(sized{})]int // want `defined in terms of itself`
	type list struct{ next *list }
	type self struct{ s self } // want `self contains itself`
	type alias = *alias        // want `defined in terms of itself`
}

// Each of these errors is what makes the type that it speaks of invalid.
type Plain []Plain[int]   // want `Plain is not a generic type`
type Length [Length]int   // want `is not an expression`
type Sum [pointer + 1]int // want `mismatched types`

var pointer *Sum

func selfApplied[P P[P]]() { // want `P is not a generic type`
	type local []local[int] // want `local is not a generic type`
}
