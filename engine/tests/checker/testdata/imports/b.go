package imports

func bytes() {} // want `declared both in this package and by an import`

var _ = time.Now // want `undefined: time`
