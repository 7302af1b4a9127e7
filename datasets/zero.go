package datasets

// SetZero tells the reader of configs which keys may be written as 0: it is given a pointer to a field of s.
// For any other key, 0 would turn into the default unnoticed.
func (s *Spec) SetZero(field any) bool {
	return field == &s.Noise || field == &s.NoiseSigma || field == &s.Outliers
}
