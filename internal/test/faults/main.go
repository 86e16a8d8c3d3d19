// Faults shows that the tests can fail. It applies each seeded fault to a copy
// of the module, and requires the tests to catch it. Run it from the module's root.
package main

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
)

func main() {
	log.SetFlags(0)
	only := flag.String("only", "", "try only the faults whose file or name contains this `text`")
	flag.Parse()
	faults = slices.DeleteFunc(faults, func(f fault) bool { return !strings.Contains(f.file+" "+f.name, *only) })
	if len(faults) == 0 {
		log.Fatalf("faults: none matches %q", *only)
	}
	if err := run(); err != nil {
		log.Fatal("faults: ", err)
	}
}

// run shares the faults out, since compiling each keeps about one processor busy.
func run() error {
	errs := make([]error, min(runtime.GOMAXPROCS(0), len(faults), 4))
	var wg sync.WaitGroup
	for worker := range errs {
		var share []fault
		for i := worker; i < len(faults); i += len(errs) {
			share = append(share, faults[i])
		}
		wg.Go(func() { errs[worker] = tryAll(share) })
	}
	wg.Wait()
	if err := errors.Join(errs...); err != nil {
		return err
	}
	fmt.Printf("all %d faults were caught\n", len(faults))
	return nil
}

// tryAll tries the faults one by one, in a copy of the module.
func tryAll(share []fault) (err error) {
	dir, err := os.MkdirTemp("", "faults")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := copyModule(dir); err != nil {
		return err
	}
	passes := make(map[suite]bool)
	for _, f := range share {
		if passes[f.caughtBy] {
			continue
		}
		if output, err := f.caughtBy.run(dir); err != nil {
			return fmt.Errorf("the tests fail without a fault: %w\n%s", err, output)
		}
		passes[f.caughtBy] = true
	}
	var missed error
	for _, f := range share {
		test, err := f.try(dir)
		if err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
		if test == "" {
			missed = errors.Join(missed, fmt.Errorf("missed: %s", f.name))
		}
		fmt.Printf("%-50s %s\n", f.name, cmp.Or(test, "MISSED"))
	}
	return missed
}

func copyModule(dir string) error {
	for _, name := range []string{"autosynch", "barber", "h2o", "internal", "pbuffer", "philosophers", "rwticket", "structures"} {
		if err := os.CopyFS(filepath.Join(dir, name), os.DirFS(name)); err != nil {
			return err
		}
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		data, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// quickBuild takes a third off the time to compile, which is most of a run.
const quickBuild = "-gcflags=github.com/autosynch/monitors/...=-l -dwarf=false"

func (s suite) run(dir string) (output []byte, err error) {
	args := append([]string{"test", "-trimpath", "-vet=off", "-failfast", quickBuild}, strings.Fields(string(s))...)
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	return cmd.CombinedOutput()
}

func (f fault) apply(source []byte) ([]byte, error) {
	if n := bytes.Count(source, []byte(f.correct)); n != 1 {
		return nil, fmt.Errorf("%q occurs %d times in %s", f.correct, n, f.file)
	}
	return bytes.Replace(source, []byte(f.correct), []byte(f.wrong), 1), nil
}

var failedTest = regexp.MustCompile(`--- FAIL: (\S+)`)

// try returns the test that caught f, or "". A build failure is no catch.
func (f fault) try(dir string) (test string, err error) {
	path := filepath.Join(dir, f.file)
	source, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	faulty, err := f.apply(source)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.WriteFile(path, source, 0o666)) }()
	if err := os.WriteFile(path, faulty, 0o666); err != nil {
		return "", err
	}
	output, err := f.caughtBy.run(dir)
	if failures := failedTest.FindAllSubmatch(output, -1); failures != nil {
		return string(failures[len(failures)-1][1]), nil
	}
	if err != nil {
		return "", fmt.Errorf("no test failed, but: %w\n%s", err, output)
	}
	return "", nil
}
