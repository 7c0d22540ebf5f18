package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
)

// Larger packages take too long to check for each mutant.
const maxLines = 15_000

type request struct {
	seed         uint64
	count        int
	genericShare float64
}

// An edit is a change to one file, or to the language version.
type edit struct {
	Start int    `json:"start"`
	End   int    `json:"end"`
	Text  string `json:"text"`
	Go    string `json:"go"`
}

type mutant struct {
	File string `json:"file"`
	edit
	Operator string    `json:"operator"`
	Generic  bool      `json:"generic"`
	Errors   []problem `json:"errors"`
	decl     *declaration
}

// A pool is the generic declarations of a package, or the rest.
type pool struct {
	unit    *unit
	generic bool
}

// A stock tells how much code a pool has.
type stock struct {
	pool
	nodes, packageLines int
}

// writeMutants is the mutants command.
func writeMutants(out io.Writer, dir string, patterns []string, want request) error {
	p, err := load(dir, patterns, false)
	if err != nil {
		return err
	}
	stocks, err := p.survey()
	if err != nil {
		return err
	}
	if len(stocks) == 0 {
		return errors.New("no package to mutate")
	}
	quotas := allot(stocks, want)
	chosen := slices.DeleteFunc(slices.Clone(p.units), func(u *unit) bool {
		return quotas[pool{u, false}]+quotas[pool{u, true}] == 0
	})
	written := 0
	err = inOrder(chosen, func(u *unit) ([]byte, error) {
		return p.mutate(u, want.seed, quotas)
	}, func(lines []byte) error {
		written += bytes.Count(lines, []byte("\n"))
		_, err := out.Write(lines)
		return err
	})
	if err == nil && written < want.count {
		log.Printf("found only %d of %d mutants", written, want.count)
	}
	return err
}

// survey checks every package and measures those that can be mutated.
func (p *program) survey() ([]stock, error) {
	var found sync.Mutex
	byUnit := map[*unit][]stock{}
	excluded := map[string]int{}
	err := p.walk(func(u *unit) error {
		sources, err := p.parse(u)
		if err != nil {
			return err
		}
		stocks, reason := p.measure(u, sources)
		if u.types == nil {
			p.checkDependency(u, sources)
		}
		found.Lock()
		defer found.Unlock()
		byUnit[u] = stocks
		excluded[reason]++
		return nil
	}, func(*unit) {})
	for _, reason := range []string{usesCgo, tooLarge, hasErrors} {
		if excluded[reason] > 0 {
			log.Printf("packages left out for %s: %d", reason, excluded[reason])
		}
	}
	var stocks []stock
	for _, u := range p.units {
		stocks = append(stocks, byUnit[u]...)
	}
	return stocks, err
}

const (
	usesCgo   = "cgo"
	tooLarge  = "their size"
	hasErrors = "errors"
)

// measure returns the stocks of a root package, or the reason to leave it out.
func (p *program) measure(u *unit, sources []*source) ([]stock, string) {
	lines := 0
	for _, s := range sources {
		lines += s.LineCount()
	}
	switch {
	case u.DepOnly || u.ImportPath == "unsafe": // its source is only documentation
		return nil, ""
	case len(u.CgoFiles) > 0:
		return nil, usesCgo
	case lines > maxLines:
		return nil, tooLarge
	case u.Error != nil:
		return nil, hasErrors
	}
	s := p.newSubject(u, p.fset, sources)
	if s == nil {
		return nil, hasErrors
	}
	u.types = s.types
	nodes := map[bool]int{}
	for _, d := range s.decls {
		nodes[d.generic] += d.nodes
	}
	var stocks []stock
	for _, generic := range []bool{false, true} {
		if nodes[generic] > 0 {
			stocks = append(stocks, stock{pool{u, generic}, nodes[generic], lines})
		}
	}
	return stocks, ""
}

// allot shares the mutants out among the pools.
func allot(stocks []stock, want request) map[pool]int {
	random := rand.New(rand.NewPCG(want.seed, 0))
	quotas := map[pool]int{}
	for range want.count {
		generic := random.Float64() < want.genericShare
		if !slices.ContainsFunc(stocks, func(s stock) bool { return s.generic == generic }) {
			generic = !generic
		}
		chosen := weighted(random, stocks, func(s stock) float64 {
			if s.generic != generic {
				return 0
			}
			// More code offers more mutants, but a larger package makes each one slower.
			weight := math.Sqrt(float64(s.nodes)) / (1 + float64(s.packageLines)/2000)
			if quotas[s.pool] >= s.nodes {
				return weight / 1000 // likely to run out of distinct mutants
			}
			return weight
		})
		quotas[chosen.pool]++
	}
	return quotas
}

// mutate returns the output for one package. Its random choices are its own, so scheduling cannot change them.
func (p *program) mutate(u *unit, seed uint64, quotas map[pool]int) ([]byte, error) {
	s, err := p.openSubject(u)
	if err != nil {
		return nil, err
	}
	m := newMutator(s, rand.New(rand.NewPCG(seed, hash(u.ImportPath))))
	mutants := slices.Concat(m.draw(false, quotas[pool{u, false}]), m.draw(true, quotas[pool{u, true}]))
	var lines bytes.Buffer
	encoder := json.NewEncoder(&lines)
	encoder.SetEscapeHTML(false)
	err = inOrder(mutants, func(m *mutant) (_ *mutant, err error) {
		if m.Errors, err = s.judge(m, true); err != nil {
			log.Print(err)
			return nil, nil
		}
		return m, nil
	}, func(m *mutant) error {
		if m == nil {
			return nil
		}
		return encoder.Encode(m)
	})
	return lines.Bytes(), err
}

func (e edit) String() string {
	if e.Go != "" {
		return "go " + e.Go
	}
	return fmt.Sprintf("%q at %d:%d", e.Text, e.Start, e.End)
}

// inOrder runs work on several items at once and passes the results to emit in the items' order.
func inOrder[T, R any](items []T, work func(T) (R, error), emit func(R) error) error {
	type result struct {
		value R
		err   error
	}
	results := make([]chan result, len(items))
	started := 0
	for i := range items {
		for ; started < min(len(items), i+2*runtime.GOMAXPROCS(0)); started++ {
			item, done := items[started], make(chan result, 1)
			results[started] = done
			go func() {
				value, err := work(item)
				done <- result{value, err}
			}()
		}
		r := <-results[i]
		if r.err != nil {
			return r.err
		}
		if err := emit(r.value); err != nil {
			return err
		}
	}
	return nil
}
