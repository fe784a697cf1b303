package quantity

import (
	"errors"
	"strconv"
	"strings"
)

// Range reads a count, or two with a dash between them. An end that is left out is 0.
func Range(text string) (least, most int64, err error) {
	low, high, isRange := strings.Cut(text, "-")
	if !isRange {
		least, err = Positive(text)
		return least, least, err
	}
	if low != "" {
		least, err = Count(low)
	}
	if high != "" && err == nil {
		most, err = Positive(high)
	}
	if err != nil || most > 0 && most < least {
		return 0, 0, errors.New("give a number or a range, such as 1000, 1000-5000 or -1e6")
	}
	return least, most, nil
}

// Share reads a number between 0 and 1.
func Share(text string) (float64, error) {
	share, err := strconv.ParseFloat(text, 64)
	if err != nil || !(share > 0 && share < 1) {
		return 0, errors.New("give a number between 0 and 1, such as 0.01")
	}
	return share, nil
}

// Distance reads a positive number.
func Distance(text string) (float64, error) {
	distance, err := strconv.ParseFloat(text, 64)
	if err != nil || !(distance > 0 && distance < 1e150) {
		return 0, errors.New("give a positive number, such as 0.01")
	}
	return distance, nil
}
