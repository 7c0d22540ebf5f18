package variants_test

import (
	"example.com/m/variants"
	"example.com/m/variants/user"
)

// A package that imports the one under test shares its types with the test.
var _ interface{ Probe() } = user.Make()
var _ = variants.Exposed == user.Make()
