package cycles

import "unsafe"

// The size of a function does not depend on its signature.
func Hook(b [unsafe.Sizeof(Hook)]byte) (r [unsafe.Alignof((Hook))]byte) { return b }

var _ [8]byte = Hook([8]byte{})

func ping(b [unsafe.Sizeof(pong)]byte) {}
func pong(b [unsafe.Sizeof(ping)]byte) {}

func viaConstant(b [hookSize]byte) {}

const hookSize = unsafe.Sizeof(viaConstant)

func converted(b [unsafe.Sizeof(any(converted))]byte)            { converted([16]byte{}) }
func compared(b [unsafe.Sizeof(compared == nil)]byte)            { compared([1]byte{}) }
func instantiated[P any](b [unsafe.Sizeof(instantiated[P])]byte) {}

func uninstantiated[P any](b [unsafe.Sizeof(uninstantiated)]byte) {} // want `cannot infer|instantiat`

func called() [unsafe.Sizeof(called())]byte { panic(0) } // want `declaration cycle`

var _ = int(Hook) // want `cannot convert`
