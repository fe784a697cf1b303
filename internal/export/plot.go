package export

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

// The frame of a plot, in the units of its picture.
const (
	plotLeft, plotRight = 64.0, 620.0
	plotTop, plotBottom = 36.0, 300.0
	legendStep          = 18
)

// Okabe and Ito's colours, which most people can tell apart.
var seriesColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"}

// An axis maps values to a range of the picture.
type axis struct{ low, high, step, from, to float64 }

// newAxis widens a range to round numbers.
func newAxis(values []float64, from, to float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	if high-low <= 1e-9*math.Abs(high) {
		high = low + max(1, math.Abs(low))
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 8 {
			step *= factor
		}
	}
	return axis{math.Floor(low/step) * step, math.Ceil(high/step-1e-9) * step, step, from, to}
}

func (a axis) at(value float64) float64 { return a.from + (value-a.low)/(a.high-a.low)*(a.to-a.from) }

func (a axis) ticks() (values []float64) {
	for i := math.Round(a.low / a.step); i <= math.Round(a.high/a.step); i++ {
		values = append(values, i*a.step)
	}
	return values
}

// PlotSVG draws a plot, with the confidence intervals as a band. Its text takes the colour of the page.
func PlotSVG(plot report.Plot) string {
	var xs, ys []float64
	for _, series := range plot.Series {
		for _, p := range series.Points {
			xs, ys = append(xs, p.X), append(ys, p.Low, p.High)
		}
	}
	if len(xs) == 0 {
		return ""
	}
	x, y := newAxis(xs, plotLeft, plotRight), newAxis(ys, plotBottom, plotTop)
	var svg strings.Builder
	text := func(left, top float64, anchor, words string) {
		fmt.Fprintf(&svg, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, left, top, anchor, html.EscapeString(present.Printable(present.Brief(words, 80))))
	}
	height := int(plotBottom) + 44 + legendStep*len(plot.Series)
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" width="640" viewBox="0 0 640 %d" font-family="sans-serif" font-size="12" fill="currentColor">`, height)
	fmt.Fprintf(&svg, "<title>%s</title>", html.EscapeString(plot.Title))
	text(plotLeft, 20, "start", plot.Title)
	text((plotLeft+plotRight)/2, plotBottom+34, "middle", plot.X)
	for _, value := range x.ticks() {
		text(x.at(value), plotBottom+16, "middle", present.Number(value, 0))
	}
	for _, value := range y.ticks() {
		fmt.Fprintf(&svg, `<path d="M%g %.1fH%g" stroke="currentColor" opacity="0.2"/>`, plotLeft, y.at(value), plotRight)
		text(plotLeft-6, y.at(value)+4, "end", present.Number(value, 0))
	}
	for i, series := range plot.Series {
		colour := seriesColours[i%len(seriesColours)]
		drawSeries(&svg, series, x, y, colour)
		if top := plotBottom + 52 + float64(legendStep*i); series.Name != "" {
			fmt.Fprintf(&svg, `<path d="M%g %gh20" stroke="%s" stroke-width="3"/>`, plotLeft, top-4, colour)
			text(plotLeft+26, top, "start", series.Name)
		}
	}
	return svg.String() + "</svg>"
}

func drawSeries(svg *strings.Builder, series report.Series, x, y axis, colour string) {
	var line, upper, lower []string
	for _, p := range series.Points {
		place := func(value float64) string { return fmt.Sprintf("%.1f,%.1f", x.at(p.X), y.at(value)) }
		line, upper, lower = append(line, place(p.Y)), append(upper, place(p.High)), append(lower, place(p.Low))
	}
	slices.Reverse(lower)
	fmt.Fprintf(svg, `<polygon points="%s" fill="%s" opacity="0.25"/>`, strings.Join(append(upper, lower...), " "), colour)
	fmt.Fprintf(svg, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`, strings.Join(line, " "), colour)
	for _, p := range series.Points {
		fmt.Fprintf(svg, `<circle cx="%.1f" cy="%.1f" r="2.5" fill="%s"><title>%s: %s</title></circle>`,
			x.at(p.X), y.at(p.Y), colour, present.Number(p.X, 0), present.Number(p.Y, max((p.High-p.Low)/20, 1e-6*math.Abs(p.Y))))
	}
}
