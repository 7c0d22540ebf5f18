package user

import "example.com/m/variants"

func Make() variants.T { return variants.T{} }

var _ = variants.Exposed // want `undefined: variants.Exposed`
