package results

// Cut chooses a slice. Both numbers count from 1, and zero means the default: the middle of the last mode.
// The picture shows the first two of the other modes, and any further mode is held at its middle.
type Cut struct {
	Mode  int `json:"mode,omitempty"`
	Index int `json:"index,omitempty"`
}

// Slice holds pictures of one slice of a run, row by row, at a byte a pixel: 0 is a missing entry, and 1 to 255
// span Low to High.
type Slice struct {
	Cut
	// Place says where the slice lies, as in "[:, :, 16]".
	Place   string  `json:"place"`
	Rows    int     `json:"rows"`
	Columns int     `json:"columns"`
	Low     float64 `json:"low"`
	High    float64 `json:"high"`
	// Original is empty if the truth is not known.
	Original  []byte `json:"original,omitempty"`
	Observed  []byte `json:"observed"`
	Recovered []byte `json:"recovered"`
}
