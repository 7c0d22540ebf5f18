package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"go/version"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// listing is the part of go list's record that the oracle reads.
type listing struct {
	ImportPath, Name, Dir, ForTest        string
	DepOnly, Standard                     bool
	GoFiles, CgoFiles, TestGoFiles, Match []string
	Imports, CompiledGoFiles              []string
	ImportMap                             map[string]string
	Module                                *struct {
		Main      bool
		GoVersion string
	}
	Error *struct{ Err string }
}

// A unit is a package or one of its test variants.
type unit struct {
	listing
	language  string
	deps      map[string]*unit
	importers []*unit
	types     *types.Package
}

// A program holds units in dependency order.
type program struct {
	fset  *token.FileSet
	sizes types.Sizes
	units []*unit
}

func goCommand(dir string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return out, nil
}

func load(dir string, patterns []string, tests bool, listFlags ...string) (*program, error) {
	out, err := goCommand(dir, "env", "-json", "GOARCH", "GOVERSION")
	if err != nil {
		return nil, err
	}
	var env struct{ GOARCH, GOVERSION string }
	if err := json.Unmarshal(out, &env); err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	release, _, _ := strings.Cut(env.GOVERSION, " ")
	if version.Compare(version.Lang(release), version.Lang(runtime.Version())) > 0 {
		log.Printf("built with %s, but reading the standard library of %s", runtime.Version(), release)
	}
	p := &program{fset: token.NewFileSet(), sizes: types.SizesFor("gc", env.GOARCH)}
	if p.sizes == nil {
		return nil, fmt.Errorf("unknown GOARCH %q", env.GOARCH)
	}

	// A default.pgo would have every dependency of its command listed a second time.
	args := []string{"list", "-e", "-deps", fmt.Sprint("-test=", tests), "-pgo=off",
		"-json=ImportPath,Name,Dir,ForTest,DepOnly,Standard,GoFiles,CgoFiles,TestGoFiles,Match,Imports,ImportMap,Module,Error,CompiledGoFiles"}
	if out, err = goCommand(dir, slices.Concat(args, listFlags, []string{"--"}, patterns)...); err != nil {
		return nil, err
	}
	listed := map[string]*unit{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		u := &unit{deps: map[string]*unit{}}
		if err := decoder.Decode(&u.listing); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		if u.Error != nil {
			log.Printf("%s: %s", u.ImportPath, u.Error.Err)
		}
		if len(u.paths()) == 0 || u.isTestMain() {
			continue
		}
		u.language = u.languageVersion(release)
		// go list puts dependencies first, so an import not yet seen is missing or closes a cycle.
		for _, id := range u.Imports {
			if dep := listed[id]; dep != nil && u.deps[id] == nil {
				u.deps[id] = dep
				dep.importers = append(dep.importers, u)
			}
		}
		listed[u.ImportPath] = u
		p.units = append(p.units, u)
	}
	if len(p.units) == 0 {
		return nil, errors.New("the patterns match no Go files")
	}
	return p, nil
}

// isTestMain reports whether the go command generated u to run tests.
func (u *unit) isTestMain() bool {
	return u.Name == "main" && strings.HasSuffix(u.ImportPath, ".test") && len(u.Match) == 0 && !u.DepOnly
}

func (u *unit) languageVersion(release string) string {
	switch {
	case u.Module == nil:
		return version.Lang(release)
	case u.Module.GoVersion == "":
		return "go1.16" // what the go command assumes without a go line
	}
	return version.Lang("go" + u.Module.GoVersion)
}

// path is the import path without the suffix of a test variant.
func (u *unit) path() string {
	path, _, _ := strings.Cut(u.ImportPath, " [")
	return path
}

func (u *unit) paths() []string {
	paths := slices.Concat(u.GoFiles, u.CgoFiles)
	for i, name := range paths {
		paths[i] = filepath.Join(u.Dir, name)
	}
	return paths
}

// owns reports whether the file is a root file that is reported as part of u.
func (u *unit) owns(path string) bool {
	switch {
	case u.DepOnly:
		return false
	case u.ForTest == u.path():
		return slices.Contains(u.TestGoFiles, filepath.Base(path))
	}
	return u.ForTest == "" || u.ForTest+"_test" == u.path()
}

// Import makes u the importer of its own files.
func (u *unit) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if id, ok := u.ImportMap[path]; ok {
		path = id
	}
	if dep := u.deps[path]; dep != nil {
		return dep.types, nil
	}
	return nil, errors.New("package is missing or imports this one")
}

// walk visits the units in parallel, each after its dependencies, and stops at
// the first error. Once a unit and its importers are visited it calls done.
func (p *program) walk(visit func(*unit) error, done func(*unit)) error {
	type result struct {
		unit *unit
		err  error
	}
	workers := runtime.GOMAXPROCS(0)
	results := make(chan result, workers)
	waiting, users := map[*unit]int{}, map[*unit]int{}
	var ready []*unit // a stack, so that a test's variants are finished and freed together
	for _, u := range p.units {
		waiting[u], users[u] = len(u.deps), len(u.importers)+1
		if len(u.deps) == 0 {
			ready = append(ready, u)
		}
	}
	release := func(u *unit) {
		if users[u]--; users[u] == 0 {
			done(u)
		}
	}
	running := 0
	for range p.units {
		for ; running < workers && len(ready) > 0; running++ {
			u := ready[len(ready)-1]
			ready = ready[:len(ready)-1]
			go func() { results <- result{u, visit(u)} }()
		}
		r := <-results
		running--
		if r.err != nil {
			return r.err
		}
		release(r.unit)
		for _, dep := range r.unit.deps {
			release(dep)
		}
		for _, u := range r.unit.importers {
			if waiting[u]--; waiting[u] == 0 {
				ready = append(ready, u)
			}
		}
	}
	return nil
}
