package lib

type Value struct{ Shown, hidden int }

const secret = 1

func Helper() {}
