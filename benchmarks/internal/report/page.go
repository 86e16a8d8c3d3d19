package report

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Pages are the files that have generated regions, relative to the docs directory.
var Pages = []string{"benchmarks.md", "benchmark-tables.md", "../README.md"}

const (
	regionStart = "<!-- generated: "
	regionEnd   = "<!-- end -->"
)

var region = regexp.MustCompile(`(?s)` + regionStart + `(\S+) -->.*?` + regionEnd)

// Publish rewrites the generated regions of the pages in docs, and the charts
// in docs/charts. It writes nothing unless all of them could be made.
func (r *Results) Publish(docs string) error {
	files, err := r.charts()
	if err != nil {
		return err
	}
	for _, name := range Pages {
		page, err := os.ReadFile(filepath.Join(docs, name))
		if err != nil {
			return err
		}
		files[name], err = r.Fill(string(page))
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	if err := os.MkdirAll(filepath.Join(docs, "charts"), 0o755); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(docs, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// Fill returns page with each generated region made anew.
func (r *Results) Fill(page string) (filled string, err error) {
	generators := map[string]func() string{
		"environment":    r.environment,
		"summary":        r.summary,
		"long-stays":     r.longStays,
		"jobs":           r.jobs,
		"work":           r.byWork,
		"mutexes":        r.mutexes,
		"delay-queue":    r.delayQueue,
		"work-queue":     r.workQueue,
		"memory":         r.memory,
		"paper":          r.besideThePaper,
		"problems":       r.problems,
		"paced":          r.paced,
		"same-order":     r.sameOrder,
		"tags":           r.tags,
		"structures":     r.structures,
		"lock-and-leave": r.lockAndLeave,
		"diagnostics":    r.diagnostics,
		"details":        r.Details,
	}
	// An unclosed region would swallow the prose up to the next one's end.
	if strings.Count(page, regionStart) != len(region.FindAllString(page, -1)) {
		return "", fmt.Errorf("a generated region lacks its %s", regionEnd)
	}
	filled = region.ReplaceAllStringFunc(page, func(old string) string {
		name := region.FindStringSubmatch(old)[1]
		generate, ok := generators[name]
		if !ok {
			err = fmt.Errorf("unknown generated region %q", name)
			return old
		}
		return regionStart + name + " -->\n\n" + generate() + "\n" + regionEnd
	})
	return filled, err
}
