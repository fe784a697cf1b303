package present

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"maudelens/engine/report"
)

// ChangeText words a change: "n(0).role: candidate → leader", "+ grant(0, 2)" or "queue: − 7".
func ChangeText(c report.Change) string {
	text := c.Before + " → " + c.After
	switch {
	case c.Before == "":
		text = "+ " + c.After
	case c.After == "":
		text = "− " + c.Before
	}
	if c.Place != "" {
		return c.Place + ": " + text
	}
	return text
}

// ChangeTexts words each change.
func ChangeTexts(changes []report.Change) []string {
	texts := make([]string, len(changes))
	for i, c := range changes {
		texts[i] = ChangeText(c)
	}
	return texts
}

// Children returns the parts of a part, with each run replaced by its items.
func Children(parts report.Parts, index int) []int {
	var children []int
	for _, child := range parts[index].Parts {
		if parts[child].Kind == report.RunPart {
			children = append(children, Children(parts, child)...)
		} else {
			children = append(children, child)
		}
	}
	return children
}

// Find returns the part at a place below another, or -1.
func Find(parts report.Parts, index int, place string) int {
	if place == "" {
		return index
	}
	for i, child := range Children(parts, index) {
		name := nameOf(parts, index, i, child)
		rest, ok := strings.CutPrefix(place, name)
		if name == "" && parts[index].Kind == report.SetPart || !ok || name != "" && !startsPlace(rest) {
			continue
		}
		if found := Find(parts, child, strings.TrimPrefix(rest, ".")); found >= 0 {
			return found
		}
	}
	return -1
}

// startsPlace reports whether what follows a name is the rest of a place.
func startsPlace(rest string) bool { return rest == "" || rest[0] == '.' || rest[0] == '[' }

func nameOf(parts report.Parts, parent, position, child int) string {
	if parts[parent].Kind == report.ListPart {
		return "[" + strconv.Itoa(position+1) + "]"
	}
	return parts[child].Name
}

// JoinPlace returns the place of a part, from that of its parent and its name.
func JoinPlace(place, name string) string {
	if place == "" || name == "" || name[0] == '[' {
		return place + name
	}
	return place + "." + name
}

// ValueAt returns the text at a place of a state, or nothing.
func ValueAt(parts report.Parts, root int, place string) string {
	if found := Find(parts, root, place); found >= 0 {
		return partText(parts, found)
	}
	return ""
}

// partText is the text of a part, which for an object is its attributes.
func partText(parts report.Parts, index int) string {
	if parts[index].Class == "" {
		return parts[index].Text
	}
	var fields []string
	for _, child := range Children(parts, index) {
		fields = append(fields, labelOf(parts[child])+parts[child].Text)
	}
	return strings.Join(fields, "  ")
}

// labelOf returns what stands before the text of a part.
func labelOf(part report.Part) string {
	switch {
	case part.Class != "" && (part.Titled || part.Name == ""):
		return part.Text + " : " + part.Class + "  "
	case part.Class != "":
		return part.Name + ": " + part.Text + " : " + part.Class + "  "
	case part.Name == "" || part.Titled:
		return ""
	}
	return part.Name + ": "
}

// A Line is a line of a state that is laid out as a tree.
type Line struct {
	Text  string `json:"text"` // with its indentation
	Place string `json:"place"`
}

// Tree lays a state out with an object, a message or a field on each line. What
// is wider than the room is taken apart further, if it has parts. An object goes on
// in the next line, between two attributes.
func Tree(parts report.Parts, root, room int) []string {
	var texts []string
	l := layout{parts: parts, room: room, fills: true}
	l.add(root, "", "", "")
	for _, line := range l.lines {
		texts = append(texts, line.Text)
	}
	return texts
}

// TreeLines is Tree with the place of each line, and so with a line for each attribute of a wide object.
func TreeLines(parts report.Parts, root, room int) []Line {
	l := layout{parts: parts, room: room}
	l.add(root, "", "", "")
	return l.lines
}

type layout struct {
	parts report.Parts
	room  int
	fills bool
	lines []Line
}

func (l *layout) add(index int, indent, place, name string) {
	part := l.parts[index]
	part.Name = name
	label, text := labelOf(part), part.Text
	if label != "" {
		text = partText(l.parts, index)
	}
	line := strings.TrimRight(indent+label+text, " ")
	if len(part.Parts) == 0 || utf8.RuneCountInString(line) <= l.room && !strings.Contains(text, "…") && !l.holdsObjects(index) {
		l.lines = append(l.lines, Line{line, place})
		return
	}
	if label == "" && (indent != "" || len(l.lines) > 0) && part.Kind != report.SetPart || part.Titled && part.Class == "" {
		label = Shorten(part.Text, l.room/2)
	}
	if label != "" {
		l.lines, indent = append(l.lines, Line{indent + strings.TrimRight(label, " "), place}), indent+"  "
	}
	open := l.fills && part.Class != "" // the last line may take another attribute
	for i, child := range Children(l.parts, index) {
		name, first := nameOf(l.parts, index, i, child), len(l.lines)
		l.add(child, indent, JoinPlace(place, name), name)
		single := len(l.lines) == first+1
		if open && single {
			l.joinLast()
		}
		open = single && l.fills && part.Class != ""
		// What lies in an item without a name has no place of its own.
		for j := first; name == "" && part.Kind == report.SetPart && j < len(l.lines); j++ {
			l.lines[j].Place = place
		}
	}
}

// joinLast appends the last line to the one before it, if there is room.
func (l *layout) joinLast() {
	last := len(l.lines) - 1
	joined := l.lines[last-1].Text + "  " + strings.TrimLeft(l.lines[last].Text, " ")
	if utf8.RuneCountInString(joined) <= l.room {
		l.lines[last-1].Text, l.lines = joined, l.lines[:last]
	}
}

// holdsObjects reports whether there is an object of a class below a part.
func (l *layout) holdsObjects(index int) bool {
	for _, child := range l.parts[index].Parts {
		if l.parts[child].Class != "" || l.holdsObjects(child) {
			return true
		}
	}
	return false
}
