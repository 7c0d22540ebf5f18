package variants

type T struct{}

var _ = onlyInTests // want `undefined: onlyInTests`
var _ = T{}.Probe   // want `has no field or method Probe`
