package random

// NumPy is the generator of numpy.random.seed and numpy.random.RandomState, whose stream NumPy has frozen: the Mersenne
// Twister MT19937 of M. Matsumoto and T. Nishimura (1998), with their seeding of 2002. Published masks come from it.
type NumPy struct {
	state [twisterWords]uint32
	next  int
}

// The twister's degree and middle offset.
const twisterWords, twisterOffset = 624, 397

// NewNumPy returns the generator of numpy.random.RandomState(seed).
func NewNumPy(seed uint32) *NumPy {
	g := &NumPy{}
	for i := range g.state {
		g.state[i] = seed
		seed = 1812433253*(seed^seed>>30) + uint32(i) + 1
	}
	return g
}

func (g *NumPy) word() uint32 {
	i, following := g.next, (g.next+1)%twisterWords
	joined := g.state[i]&0x80000000 | g.state[following]&0x7fffffff
	y := g.state[(i+twisterOffset)%twisterWords] ^ joined>>1 ^ (joined&1)*0x9908b0df
	g.state[i], g.next = y, following

	y ^= y >> 11
	y ^= y << 7 & 0x9d2c5680
	y ^= y << 15 & 0xefc60000
	return y ^ y>>18
}

// Float64 returns the next number of rand(): 27 bits of one word and 26 of the next, as a fraction below 1.
func (g *NumPy) Float64() float64 {
	high, low := uint64(g.word()>>5), uint64(g.word()>>6)
	return float64(high<<26|low) / (1 << 53)
}
