// Package quantity reads the counts, sizes and times that users write, the same
// way in a flag and in a file. Its errors say what to write instead.
package quantity

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
)

// scaled reads a number that is not negative, and multiplies it by a unit.
func scaled(text string, unit float64) (int64, bool) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return int64(math.Ceil(number * unit)), err == nil && number >= 0 && number*unit < math.MaxInt64
}

// Count reads a number such as 100000 or 1e6.
func Count(text string) (int64, error) {
	count, ok := scaled(text, 1)
	if !ok {
		return 0, errors.New("give a number, such as 100000 or 1e6")
	}
	return count, nil
}

// Positive is Count for what cannot be 0.
func Positive(text string) (int64, error) {
	count, ok := scaled(text, 1)
	if !ok || count == 0 {
		return 0, errors.New("give a number from 1 up, such as 100 or 1e6")
	}
	return count, nil
}

// Seed reads any number of 64 bits, exactly.
func Seed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("give a whole number, such as 42")
	}
	return seed, nil
}

var units = map[string]float64{
	"B": 1, "": 1 << 20,
	"K": 1 << 10, "KB": 1 << 10, "KIB": 1 << 10,
	"M": 1 << 20, "MB": 1 << 20, "MIB": 1 << 20,
	"G": 1 << 30, "GB": 1 << 30, "GIB": 1 << 30,
	"T": 1 << 40, "TB": 1 << 40, "TIB": 1 << 40,
}

// Size reads bytes with a unit from KB to TB, in powers of 1024. Without one it is in MB.
func Size(text string) (int64, error) {
	text = strings.ToUpper(text)
	number := strings.TrimRight(text, "KMGTIB")
	unit, known := units[text[len(number):]]
	size, ok := scaled(number, unit)
	if !ok || !known {
		return 0, errors.New("give a size, such as 512MB or 8GB")
	}
	return size, nil
}

// Time reads a Go duration, or a number of seconds.
func Time(text string) (time.Duration, error) {
	if duration, err := time.ParseDuration(text); err == nil && duration >= 0 {
		return duration, nil
	}
	if nanoseconds, ok := scaled(text, float64(time.Second)); ok {
		return time.Duration(nanoseconds), nil
	}
	return 0, errors.New("give a time, such as 30s or 5m")
}

// OrUnlimited turns the user's 0 into the engine's way to say "no limit".
func OrUnlimited(limit int64) int64 {
	if limit == 0 {
		return -1
	}
	return limit
}
