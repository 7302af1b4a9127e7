// Package simulate imitates real data, so that experiments run without a download. Each result depends on its shape
// alone. None is of exactly low rank: like real data, they have edges, texture and noise.
package simulate

import (
	"math"
	"math/rand/v2"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Version changes whenever a simulation does, so that stored runs are not taken for current.
const Version = 1

// centre returns the middle of cell i of n, in [0, 1].
func centre(i, n int) float64 { return (float64(i) + 0.5) / float64(n) }

func bump(x, middle, width float64) float64 {
	z := (x - middle) / width
	return math.Exp(-z * z / 2)
}

func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

// texture is a periodic lattice of random values.
type texture [lattice][lattice]float64

const lattice = 64

func newTexture(rng *rand.Rand) *texture {
	t := new(texture)
	for i := range t {
		for j := range t[i] {
			t[i][j] = between(rng, -1, 1)
		}
	}
	return t
}

// at sums octaves of the interpolated lattice, each at twice the frequency of the last. x and y are not negative.
func (t *texture) at(x, y float64, octaves int) float64 {
	sum, weight := 0.0, 1.0
	for range octaves {
		i, j := int(x), int(y)
		u, v := x-float64(i), y-float64(j)
		u, v = u*u*(3-2*u), v*v*(3-2*v)
		row, next := &t[i%lattice], &t[(i+1)%lattice]
		sum += weight * ((1-u)*((1-v)*row[j%lattice]+v*row[(j+1)%lattice]) + u*((1-v)*next[j%lattice]+v*next[(j+1)%lattice]))
		x, y, weight = 2*x+17.3, 2*y+5.7, weight*0.55
	}
	return sum
}

// patch is a rectangle of one material or shade.
type patch struct{ top, left, height, width, value float64 }

func newPatches(rng *rand.Rand, count int) []patch {
	patches := make([]patch, count)
	for i := range patches {
		patches[i] = patch{rng.Float64(), rng.Float64(), between(rng, 0.04, 0.25), between(rng, 0.04, 0.2), rng.Float64()}
	}
	return patches
}

// topmost returns the value of the last patch that covers the point.
func topmost(patches []patch, x, y float64) (value float64, covered bool) {
	for _, p := range patches {
		if x >= p.top && x < p.top+p.height && y >= p.left && y < p.left+p.width {
			value, covered = p.value, true
		}
	}
	return value, covered
}

// Scene is rows × columns × bands of reflectances: terrain of mixed materials, with roofs on it, under uneven light.
func Scene(shape []int) *tensor.Dense {
	const materials = 8
	rng, cube, bands := random.Stream(Version, "scene"), tensor.NewDense(shape...), shape[2]
	var spectra [materials][]float64
	var cover [materials]*texture
	for m := range spectra {
		base, edge, rise, peak, height := between(rng, 0.05, 0.25), rng.Float64(), between(rng, 0, 0.4), rng.Float64(), between(rng, 0.05, 0.3)
		for band := range bands {
			w := centre(band, bands)
			spectra[m] = append(spectra[m], base+rise/(1+math.Exp((edge-w)/0.06))+height*bump(w, peak, 0.1))
		}
		cover[m] = newTexture(rng)
	}
	light, roofs := newTexture(rng), newPatches(rng, 24)
	for pixel := range shape[0] * shape[1] {
		x, y := centre(pixel/shape[1], shape[0]), centre(pixel%shape[1], shape[1])
		var abundance [materials]float64
		total := 0.0
		for m := range abundance {
			abundance[m] = math.Exp(4 * cover[m].at(3*x, 3*y, 5))
			total += abundance[m]
		}
		if value, covered := topmost(roofs, x, y); covered {
			abundance[int(value*materials)] += 9 * total
			total *= 10
		}
		shade, spectrum := (0.85+0.2*light.at(6*x, 6*y, 5))/total, cube.Data[pixel*bands:][:bands]
		for band := range spectrum {
			spectrum[band] = 0.002 * rng.NormFloat64()
			for m, share := range abundance {
				spectrum[band] += shade * share * spectra[m][band]
			}
		}
	}
	return cube
}

// MRI is a head-like volume from 0 to about 255: scalp, skull, folded grey and white matter, and ventricles.
func MRI(shape []int) *tensor.Dense {
	rng, volume := random.Stream(Version, "mri"), tensor.NewDense(shape...)
	folds, twist := newTexture(rng), newTexture(rng)
	step := func(x, width float64) float64 { return min(max(0.5+x/width, 0), 1) }
	for pixel := range shape[0] * shape[1] {
		u, v := centre(pixel/shape[1], shape[0]), centre(pixel%shape[1], shape[1])
		x, y, drift := (u-0.5)/0.46, (v-0.5)/0.38, twist.at(4*u, 4*v, 2)
		for k := range shape[2] {
			w := centre(k, shape[2])
			z := (w - 0.5) / 0.7
			radius := math.Sqrt(x*x + y*y + z*z)
			if radius > 1.02 {
				continue
			}
			fold := folds.at(14*u+w*(3+drift)+2, 14*v+w*(3-drift)+2, 2)
			value := 85 + 65*step(0.62-radius+0.25*fold, 0.06) - 50*step(-fold-0.45, 0.3)*step(radius-0.6, 0.1)
			side := math.Abs(y) - 0.12 - 0.5*x*x
			value += (30 - value) * step(1-(x*x/0.1+side*side/0.006+z*z/0.08), 0.4)
			value += (20 - value) * step(radius-0.84, 0.03)
			value += (200 - value) * step(radius-0.92, 0.03)
			value *= step(1-radius, 0.04) * (1 + 0.08*x - 0.05*z)
			volume.Data[pixel*shape[2]+k] = math.Hypot(value+2*rng.NormFloat64(), 2*rng.NormFloat64())
		}
	}
	return volume
}

// Video is rows × columns × frames of greys from 0 to about 255: figures walk across a hall under flickering light.
func Video(shape []int) *tensor.Dense {
	rng, video, frames := random.Stream(Version, "video"), tensor.NewDense(shape...), shape[2]
	floor, fittings := newTexture(rng), newPatches(rng, 30)
	type walker struct{ row, start, speed, grey float64 }
	walkers := make([]walker, 5)
	for i := range walkers {
		walkers[i] = walker{between(rng, 0.35, 0.8), rng.Float64(), between(rng, 0.004, 0.012) * float64(1-i%2*2), between(rng, 20, 230)}
	}
	for pixel := range shape[0] * shape[1] {
		x, y := centre(pixel/shape[1], shape[0]), centre(pixel%shape[1], shape[1])
		background := 140 + 25*floor.at(5*x, 5*y, 5)
		if value, covered := topmost(fittings, x, y); covered {
			background += 140 * (value - 0.5)
		}
		for frame := range frames {
			grey := background
			for _, w := range walkers {
				along := w.start + w.speed*float64(frame)
				dx, dy := (x-w.row)/0.14, (y+0.1-1.2*(along-math.Floor(along)))/0.035
				grey += (w.grey - grey) * min(max(3*(1-dx*dx-dy*dy), 0), 1)
			}
			video.Data[pixel*frames+frame] = grey*(1+0.02*math.Sin(float64(frame)/7)) + 1.5*rng.NormFloat64()
		}
	}
	return video
}

// Sensors is a sum of products of profiles, of any order: irregular in the first mode, smooth in the rest, with noise.
func Sensors(shape []int) *tensor.Dense {
	const terms = 6
	rng, rank := random.Stream(Version, "sensors"), make([]int, len(shape))
	for mode := range rank {
		rank[mode] = 1
	}
	sum := tensor.NewDense(shape...)
	for term := range terms {
		product := tensor.RandomTucker(shape, rank, rng.Float64)
		product.Core.Data[0] = 100 * math.Pow(0.6, float64(term))
		for mode, factor := range product.Factors[1:] {
			peak, width := rng.Float64(), between(rng, 0.08, 0.4)
			for i := range shape[mode+1] {
				factor.Set(i, 0, 0.2+bump(centre(i, shape[mode+1]), peak, width))
			}
		}
		for i, v := range tensor.Full(product).Data {
			sum.Data[i] += v * (1 + 0.05*rng.NormFloat64())
		}
	}
	return sum
}

// RatingsPerUser is how many films a user rates on average, if there are enough.
const RatingsPerUser = 50

// Ratings lists half stars by user, film and week. A few films are popular, and each user rates in a few sittings.
func Ratings(shape []int) *tensor.Sampled {
	rng, ratings := random.Stream(Version, "ratings"), &tensor.Sampled{Shape: shape}
	// The first trait of a user or a film is its bias, and the others are tastes.
	traits := func() (t [4]float64) {
		for i := range t {
			t[i] = 0.45 * rng.NormFloat64()
		}
		return t
	}
	films := make([][4]float64, shape[1])
	for film := range films {
		films[film] = traits()
	}
	for user := range shape[0] {
		taste, joined, rated := traits(), rng.IntN(shape[2]), map[int]bool{}
		for range 20 + int((RatingsPerUser-20)*rng.ExpFloat64()) {
			film, week := int(math.Pow(rng.Float64(), 2.5)*float64(shape[1])), min(joined+rng.IntN(4), shape[2]-1)
			if rated[film] {
				continue
			}
			rated[film] = true
			stars := 3.5 + taste[0] + films[film][0] + 0.3*(centre(week, shape[2])-0.5) + 0.6*rng.NormFloat64()
			for i := 1; i < len(taste); i++ {
				stars += taste[i] * films[film][i]
			}
			ratings.Add(min(max(math.Round(2*stars)/2, 0.5), 5), user, film, week)
		}
	}
	return ratings
}
