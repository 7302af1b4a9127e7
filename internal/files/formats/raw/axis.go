package raw

// Axis is what a file says of a mode beyond its size.
type Axis struct {
	// Name is the heading of an index column, or the name of a dimension. It may be empty.
	Name string
	// Positions[i] is the time, wavelength or place of index i. They are finite, and may repeat or be out of order.
	// Positions is nil if the file has none.
	Positions []float64
	// Time says that the positions are times in seconds. Only their differences have a meaning.
	Time bool
}
