package syntax

// A broken signature is one error, and none for those who call it.
func broken(a ...int, b int) {} // want `only the last parameter can have`

func (t T) Generic[P any]() {} // want `a method with type parameters requires go1.27`

type T struct{}

func caller() {
	broken("a", "b", "c")
	T{}.Generic()
}

func deferred() {
	defer func() {
	} // want `'defer' needs a function call`
}
