package export

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/internal/suite"
)

type junitSuites struct {
	XMLName  xml.Name      `xml:"testsuites"`
	Tests    int           `xml:"tests,attr"`
	Failures int           `xml:"failures,attr"`
	Errors   int           `xml:"errors,attr"`
	Suites   []*junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
	Warnings string      `xml:"system-err,omitempty"`
	seconds  float64
}

type junitCase struct {
	Name    string      `xml:"name,attr"`
	Class   string      `xml:"classname,attr"`
	Time    string      `xml:"time,attr"`
	Failure *junitFault `xml:"failure"`
	Error   *junitFault `xml:"error"`
}

type junitFault struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit writes a report with a suite for each file. Whatever fails the report is a
// failing case, so that a reader agrees with the exit status. Details gives the long
// form of a result.
func JUnit(w io.Writer, r *suite.Report, details func(*suite.Result) string) error {
	var all junitSuites
	for _, test := range r.Tests {
		seconds, fault := 0.0, (*junitFault)(nil)
		if test.Check != nil {
			seconds = test.Check.Seconds
		}
		if test.Status != suite.Passed {
			fault = &junitFault{string(test.Status), test.Message, details(test)}
		}
		all.add(test.File, test.Title(), seconds, fault, test.Status == suite.Failed || test.Status == suite.Vacuous)
	}
	for _, f := range otherFindings(r) {
		text := strings.TrimSpace(fmt.Sprintf("%s:%d:%d: %s: %s [%s]\n%s", f.File, f.Line, f.Column, f.Severity, f.Message, f.Code, f.Help))
		if f.Fails(r.Strict) {
			all.add(f.File, fmt.Sprintf("%s at line %d", f.Code, f.Line), 0, &junitFault{f.Code, f.Message, text}, !f.Fails(false))
		} else {
			all.suite(f.File).Warnings += text + "\n"
		}
	}
	if message := wholeFault(r); message != "" {
		all.add("maudelens", "the suite", 0, &junitFault{"incomplete", message, message}, false)
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func (all *junitSuites) suite(file string) *junitSuite {
	i := slices.IndexFunc(all.Suites, func(s *junitSuite) bool { return s.Name == file })
	if i < 0 {
		i, all.Suites = len(all.Suites), append(all.Suites, &junitSuite{Name: file, Time: "0.000"})
	}
	return all.Suites[i]
}

func (all *junitSuites) add(file, name string, seconds float64, fault *junitFault, isFailure bool) {
	s := all.suite(file)
	c := junitCase{Name: name, Class: file, Time: fmt.Sprintf("%.3f", seconds)}
	// Readers take two cases of one name for one.
	for n := 2; slices.ContainsFunc(s.Cases, func(other junitCase) bool { return other.Name == c.Name }); n++ {
		c.Name = fmt.Sprintf("%s #%d", name, n)
	}
	switch {
	case fault == nil:
	case isFailure:
		c.Failure, s.Failures, all.Failures = fault, s.Failures+1, all.Failures+1
	default:
		c.Error, s.Errors, all.Errors = fault, s.Errors+1, all.Errors+1
	}
	s.Cases, s.Tests, s.seconds, all.Tests = append(s.Cases, c), s.Tests+1, s.seconds+seconds, all.Tests+1
	s.Time = fmt.Sprintf("%.3f", s.seconds)
}

// otherFindings returns the diagnostics, and each mutant that survived as a warning.
func otherFindings(r *suite.Report) []suite.Finding {
	all := slices.Clone(r.Diagnostics)
	for _, m := range r.Mutants {
		if m.Status == suite.Survived {
			all = append(all, suite.Finding{Location: m.Location, Severity: theory.Warning, Code: "mutant-survived", Message: "no test fails if you " + m.Change})
		}
	}
	return all
}

// wholeFault says what is wrong with a report as a whole, if anything is.
func wholeFault(r *suite.Report) string {
	switch {
	case r.Total == 0:
		return "no test was found"
	case len(r.MissingShards) > 0:
		return "missing shards: " + strings.Join(r.MissingShards, ", ")
	}
	return ""
}
