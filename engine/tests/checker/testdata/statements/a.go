package statements

func falls(b bool) int {
	if b {
		return 1
	}
} // want `missing return`

func breaks() int {
outer:
	for {
		select {
		default:
			break outer
		}
	}
} // want `missing return`

func ends(n int) int {
	for {
		switch n {
		case 1:
			break
		}
	}
}

func panics(n int) int {
	switch n {
	case 1:
		fallthrough
	default:
		panic(n)
	}
}

func results() (n int, err error) {
	return 1 // want `not enough return values: have \(untyped int\), want \(int, error\)`
	if n := 1; n > 0 {
		return // want `result n is shadowed`
	}
	return
}

func jumps(n int) {
	break    // want `break is not in a loop`
	continue // want `continue is not in a loop`
	goto over // want `jumps over a variable declaration`
	x := n
over:
	goto inside // want `jumps into a block`
	{
	inside:
		_ = x
	}
	goto nowhere // want `label nowhere is not declared`
unused: // want `label unused declared and not used`
over: // want `label over is declared twice`
choice: // want `on a statement that continue cannot refer to`
	switch {
	default:
		continue choice
		continue over   // want `does not label an enclosing loop`
		fallthrough     // want `nothing to fall through to`
	}
}

func switches(n int, e error, s []int, c chan int) {
	if n { // want `not a boolean`
	}
	n // want `is not used`
	switch n {
	case 1, 2 - 1: // want `duplicate case 2 - 1`
	case "a": // want `mismatched types`
	default:
	default: // want `more than one default`
	}
	switch {
	case n: // want `is not a bool`
	}
	switch s {
	case nil:
	}
	switch v := e.(type) { // want `declared and not used: v`
	case nil, nil: // want `duplicate case nil`
	case int: // want `impossible case`
	}
	select {
	case v, ok := <-c:
		_, _ = v, ok
	case c <- "a": // want `in send`
	case n = 1: // want `must send or receive`
	}
}

func ranges(n uint8, c chan int, seq func(func(string, bool) bool), f float64) {
	for i := range n {
		var _ uint8 = i
	}
	for k, v := range seq {
		var _, _ = k + "", !v
	}
	for n = range 300 { // want `overflows`
	}
	for _, v := range c { // want `permits one variable`
	}
	for range f { // want `cannot range over f`
	}
	for range func() {} { // want `an iterator is`
	}
}
