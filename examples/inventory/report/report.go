// Package report writes the lines of a stock report.
package report

import (
	"fmt"
	"os"
)

// Linef writes one line. It passes its arguments on to Fprintf, so its callers are checked too.
func Linef(format string, args ...any) {
	fmt.Fprintf(os.Stdout, format, args...)
	fmt.Println()
}
