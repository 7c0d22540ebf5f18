// Command shop breaks each of the rules in rules.toml once.
package main

import (
	"fmt"
	"os"
	clock "time"
)

func main() {
	started := clock.Now()
	for _, name := range os.Args[1:] {
		file, err := os.Open(name)
		if err != nil {
			continue
		}
		defer file.Close()
	}
	os.Stdout.WriteString(fmt.Sprintf("%d files\n", len(os.Args)-1))
	fmt.Println(clock.Now().Sub(started))
}
