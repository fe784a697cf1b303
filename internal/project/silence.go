package project

import (
	"slices"
	"strings"

	"maudelens/internal/lazy"
	"maudelens/syntax"
)

// A Silence is one code of an `@ignore CODE, CODE reason` comment.
type Silence struct {
	Code         string
	syntax.Range // of the comment
	scope        syntax.Range
}

// Silences are those of one file.
type Silences []Silence

var ignorePattern = lazy.Regexp(`^(?:\*\*\*|---)[ \t]*@ignore[ \t]+([\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)`)

// ReadSilences finds the comments that silence. One after code is about its own
// line. One on a line of its own is about the next claim or line of code. Either
// reaches to the end of a declaration that starts there, unless that is a module.
func ReadSilences(file *syntax.File) (all Silences) {
	if file == nil || !strings.Contains(file.Text, "@ignore") {
		return nil
	}
	lines := syntax.NewLines(file.Text)
	for _, comment := range file.Comments {
		match := ignorePattern().FindStringSubmatch(file.Text[comment.Start:comment.End])
		if match == nil {
			continue
		}
		line := lines.Line(comment.Start)
		first := line
		for line < lines.Count() && isRemark(lines.Text(line)) {
			line++
		}
		scope := syntax.Range{Start: lines.Range(first).Start, End: reach(file.Items, lines.Range(line))}
		for code := range strings.SplitSeq(match[1], ",") {
			all = append(all, Silence{strings.TrimSpace(code), comment.Range, scope})
		}
	}
	return all
}

// isRemark reports whether a line is a comment that is no claim.
func isRemark(line string) bool {
	line = strings.TrimSpace(line)
	if !strings.HasPrefix(line, "***") && !strings.HasPrefix(line, "---") {
		return false
	}
	return ignorePattern().MatchString(line) || !strings.HasPrefix(strings.TrimSpace(line[3:]), "@")
}

// reach returns the end of a line, or of the last declaration that starts on it.
func reach(items []syntax.Item, line syntax.Range) int32 {
	end := line.End
	for _, item := range items {
		if len(item.Body) > 0 {
			end = max(end, reach(item.Body, line))
		} else if line.Start <= item.Start && item.Start <= line.End {
			end = max(end, item.End)
		}
	}
	return end
}

// Cover reports whether a diagnostic that starts at an offset is silenced.
func (s Silences) Cover(code string, offset int32) bool {
	return slices.ContainsFunc(s, func(one Silence) bool {
		return one.Code == code && one.scope.Start <= offset && offset <= one.scope.End
	})
}
