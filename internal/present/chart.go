package present

import (
	"slices"
	"strings"

	"maudelens/engine/report"
)

// A Chart is a trace as a sequence chart.
type Chart struct {
	Lifelines []string `json:"lifelines"`
	Actors    []int    `json:"actors"`          // the lifeline of each step, or Nobody
	Arrows    []Arrow  `json:"arrows,omitzero"` // in the order of sending
}

// Nobody stands for a missing lifeline or step.
const Nobody = -1

// A Fate is what becomes of a message within a trace.
type Fate string

// The fates.
const (
	Received Fate = "received"
	Lost     Fate = "lost"
	Pending  Fate = "pending"
)

// An Arrow is the life of one message.
type Arrow struct {
	Text  string `json:"text"`
	Sent  int    `json:"sent"`  // the step that made it, or Nobody if the first state has it
	Ended int    `json:"ended"` // the step that consumed it, or Nobody
	From  int    `json:"from"`  // a lifeline, or Nobody
	To    int    `json:"to"`    // likewise
	Fate  Fate   `json:"fate"`
	// Later counts from 1 the step that consumes a pending message in a later turn of the loop.
	Later int `json:"later,omitzero"`
}

// ChartOf returns the chart of a trace, or nil if it has no objects. Of equal
// messages, the oldest is consumed first.
func ChartOf(trace *report.Trace) *Chart {
	steps := Steps(trace)
	if len(trace.Parts) == 0 {
		return nil
	}
	c := &charting{Chart: &Chart{Arrows: []Arrow{}}, lifelines: map[string]int{}, inFlight: map[string][]int{}}
	c.start(trace.Parts, steps[0].Tree, false)
	for i, step := range trace.Whole(0) {
		c.step(i, &step)
	}
	for i, step := range steps[len(trace.Prefix):] {
		for _, change := range step.Changes {
			if change.Message && change.After == "" {
				for _, arrow := range c.inFlight[change.Before] {
					c.Arrows[arrow].Later = len(trace.Prefix) + i + 1
				}
				delete(c.inFlight, change.Before)
			}
		}
	}
	if len(c.Lifelines) == 0 || len(c.Arrows) == 0 && !slices.ContainsFunc(trace.Parts, func(part report.Part) bool { return part.Class != "" }) {
		return nil
	}
	return c.Chart
}

type charting struct {
	*Chart
	lifelines map[string]int
	inFlight  map[string][]int // the arrows, by text
}

func (c *charting) lifeline(name string) int {
	if _, ok := c.lifelines[name]; !ok {
		c.lifelines[name], c.Lifelines = len(c.Lifelines), append(c.Lifelines, name)
	}
	return c.lifelines[name]
}

func (c *charting) send(text string, step, from int) {
	c.inFlight[text] = append(c.inFlight[text], len(c.Arrows))
	c.Arrows = append(c.Arrows, Arrow{Text: text, Sent: step, Ended: Nobody, From: from, To: Nobody, Fate: Pending})
}

// start finds the objects and messages of the first state.
func (c *charting) start(parts report.Parts, index int, inObject bool) {
	part := parts[index]
	if part.Kind == report.ObjectPart && part.Name != "" && (part.Class != "" || !inObject) {
		c.lifeline(part.Name)
		inObject = true
	}
	for _, child := range Children(parts, index) {
		if parts[child].Kind == report.MessagePart && (part.Kind == report.SetPart || part.Kind == report.ListPart) {
			c.send(parts[child].Text, Nobody, Nobody)
		}
		c.start(parts, child, inObject)
	}
}

func (c *charting) step(index int, step *report.Step) {
	var sent, consumed, changed []string
	for _, change := range step.Changes {
		switch {
		case change.Message && change.After != "":
			sent = append(sent, change.After)
		case change.Message:
			consumed = append(consumed, change.Before)
		case change.Object != "":
			changed = append(changed, change.Object)
			c.lifeline(change.Object)
		}
	}
	actor := Nobody
	if name := actorOf(step, changed, strings.Join(consumed, " ")); name != "" {
		actor = c.lifeline(name)
	}
	c.Actors = append(c.Actors, actor)
	for _, text := range consumed {
		if len(c.inFlight[text]) == 0 {
			c.send(text, Nobody, Nobody)
		}
		arrow := &c.Arrows[c.inFlight[text][0]]
		c.inFlight[text] = c.inFlight[text][1:]
		// A rule that takes any message, and passes none on, has not read it.
		unread := slices.ContainsFunc(step.Substitution, func(b report.Binding) bool { return b.Value == text })
		if arrow.Ended, arrow.To, arrow.Fate = index, actor, Received; len(sent) == 0 && (actor == Nobody || unread) {
			arrow.To, arrow.Fate = Nobody, Lost
		}
	}
	for _, text := range sent {
		c.send(text, index, actor)
	}
}

// actorOf chooses among the objects that a step changes, or else those that it
// matches: the one that its messages name first, or else the first.
func actorOf(step *report.Step, changed []string, consumed string) string {
	candidates := changed
	if len(candidates) == 0 {
		candidates = Involved(step)
	}
	actor, earliest := "", len(consumed)+1
	for _, name := range candidates {
		at := strings.Index(consumed, name)
		if at < 0 {
			at = len(consumed)
		}
		if at < earliest {
			actor, earliest = name, at
		}
	}
	return actor
}
