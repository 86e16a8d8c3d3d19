// Faults shows that the tests can fail. It builds the module with each seeded
// fault in turn, and requires the tests to catch it. The files on disk stay as
// they are. Run it from the module's root.
package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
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

func run() error {
	var suites []suite
	for _, f := range faults {
		if !slices.Contains(suites, f.caughtBy) {
			suites = append(suites, f.caughtBy)
		}
	}
	if err := inParallel(suites, suite.mustPass); err != nil {
		return err
	}
	if err := inParallel(faults, fault.mustBeCaught); err != nil {
		return err
	}
	fmt.Printf("all %d faults were caught\n", len(faults))
	return nil
}

// inParallel calls f for every item, with one call at a time for each processor.
func inParallel[T any](items []T, f func(T) error) error {
	errs := make([]error, len(items))
	busy := make(chan struct{}, runtime.GOMAXPROCS(0))
	var wg sync.WaitGroup
	for i, item := range items {
		busy <- struct{}{}
		wg.Go(func() {
			errs[i] = f(item)
			<-busy
		})
	}
	wg.Wait()
	return errors.Join(errs...)
}

func (s suite) mustPass() error {
	if output, err := s.run(nil); err != nil {
		return fmt.Errorf("%s fails without a fault: %w\n%s", s, err, output)
	}
	return nil
}

var failedTest = regexp.MustCompile(`--- FAIL: (\S+)`)

// mustBeCaught prints the test that caught f. A build failure is no catch.
func (f fault) mustBeCaught() error {
	source, err := os.ReadFile(f.file)
	if err != nil {
		return err
	}
	faulty, err := f.apply(source)
	if err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	output, err := f.caughtBy.run(map[string][]byte{f.file: faulty})
	var test string
	for _, failure := range failedTest.FindAllSubmatch(output, -1) {
		test = string(failure[1]) // The last is the innermost subtest.
	}
	fmt.Printf("%-50s %s\n", f.name, cmp.Or(test, "MISSED"))
	switch {
	case test != "":
		return nil
	case err != nil:
		return fmt.Errorf("%s: no test failed, but: %w\n%s", f.name, err, output)
	default:
		return fmt.Errorf("missed: %s", f.name)
	}
}

func (f fault) apply(source []byte) ([]byte, error) {
	if n := bytes.Count(source, []byte(f.correct)); n != 1 {
		return nil, fmt.Errorf("%q occurs %d times in %s", f.correct, n, f.file)
	}
	return bytes.Replace(source, []byte(f.correct), []byte(f.wrong), 1), nil
}

// quickBuild takes a third off the time to compile, which is most of a run.
const quickBuild = "-gcflags=" + module + "/...=-l -dwarf=false"

// run runs the suite as if the files in changed had those contents.
func (s suite) run(changed map[string][]byte) (output []byte, err error) {
	args := strings.Fields(string(s))
	var pattern string
	if i := slices.Index(args, "-run"); i >= 0 {
		pattern = args[i+1]
	}
	files, err := prune(args[0], pattern)
	if err != nil {
		return nil, err
	}
	maps.Copy(files, changed)

	dir, err := os.MkdirTemp("", "faults")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	overlay, err := writeOverlay(dir, files)
	if err != nil {
		return nil, err
	}
	args = append([]string{"test", "-overlay", overlay, "-vet=off", "-failfast", quickBuild}, args...)
	return exec.Command("go", args...).CombinedOutput()
}

// writeOverlay stores files in dir, and returns the argument for the go command's
// -overlay flag that puts them in place of those on disk.
func writeOverlay(dir string, files map[string][]byte) (overlay string, err error) {
	replace := make(map[string]string)
	for name, contents := range files {
		replace[name] = filepath.Join(dir, strconv.Itoa(len(replace))+".go")
		if err := os.WriteFile(replace[name], contents, 0o666); err != nil {
			return "", err
		}
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return "", err
	}
	overlay = filepath.Join(dir, "overlay.json")
	return overlay, os.WriteFile(overlay, data, 0o666)
}
