package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/internal/export"
	"maudelens/internal/suite"
)

func (s *traceStyle) writeTestReport(cmd *cobra.Command, out *destination, report *suite.Report) error {
	return out.write(cmd, 0, func(w io.Writer) error {
		switch out.format {
		case "json":
			return writeJSON(w, struct {
				Status suite.Status `json:"status"`
				*suite.Report
			}{report.Status(), report})
		case "junit":
			return export.JUnit(w, report, func(result *suite.Result) string {
				var text strings.Builder
				s.printTest(&text, result)
				return text.String()
			})
		case "sarif":
			log := newSARIF()
			log.AddReport(report)
			return log.Write(w)
		}
		for _, result := range report.Tests {
			s.printTest(w, result)
		}
		printSummary(w, report)
		return nil
	})
}

func newSARIF() *export.SARIF { return &export.SARIF{Version: buildName(), Display: displayPath} }

func init() {
	mergeKinds = append(mergeKinds, mergeKind{verb: "test", field: "tests", formats: append(slices.Clip(testFormats), "lcov"), join: mergeTests})
}

func mergeTests(m *merging) error {
	parts, err := decodeParts[suite.Report](m)
	if err != nil {
		return err
	}
	for i, part := range parts {
		if part.Input != parts[0].Input {
			return fmt.Errorf("%s and %s are about different files, or had different flags", m.parts[0].file, m.parts[i].file)
		}
	}
	report := suite.Merge(parts)
	for _, missing := range m.missing {
		report.MissingShards = append(report.MissingShards, missing.String())
	}
	switch {
	case m.out.format != "lcov":
		err = new(traceStyle).writeTestReport(m.cmd, m.out, report)
	case report.Coverage == nil:
		err = errors.New("the results have no coverage; run each shard with --coverage")
	default:
		err = m.out.write(m.cmd, 0, func(w io.Writer) error { return export.LCOV(w, report.Coverage) })
	}
	return cmp.Or(err, suiteStatuses[report.Status()])
}
