package imports

import (
	"bytes"       // want `"bytes" imported and not used`
	str "strings" // want `"strings" imported as str and not used`
	_ "embed"
	. "math"
	"time"
	. "time" // want `"time" imported and not used`
	"unsafe"
	time "os" // want `time redeclared in this file`
)

var _ time.Weekday
var _ = Sqrt(Pi)

// The only use of an import is in a local type.
func f() {
	type raw struct{ p unsafe.Pointer }
}
