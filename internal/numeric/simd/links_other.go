//go:build (!amd64 && !arm64) || noasm

package simd

func (l *Links) products(dst []float64, add bool) { l.productsPlain(dst, add) }
func (l *Links) addOuters(columns []float64)      { l.addOutersPlain(columns) }
