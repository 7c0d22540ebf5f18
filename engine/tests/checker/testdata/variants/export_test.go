package variants

var onlyInTests, Exposed = T{}.Probe, T{}

func (T) Probe() {}
