package datasets

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/tensor"
)

func offsets(entries *tensor.Sampled) (list []int) {
	for s := range entries.Len() {
		list = append(list, entries.Index.Offset(s, entries.Shape))
	}
	return list
}

// The counts, and the sums of the squared offsets, are those of NumPy 1.24, with keep = RandomState(1000).rand(…) > 0.3.
func TestMasksAreThoseOfNumPy(t *testing.T) {
	for sampling, want := range map[string][2]int{
		"numpy_modes: [1, 3, 2]":         {161, 2902697}, // keep(5, 12, 4).transpose(0, 2, 1)
		"hide: fibres":                   {156, 3412466}, // keep(5, 4)[:, :, None]
		"hide: blocks, block: [5, 1, 6]": {150, 2798575}, // keep(8).repeat(6).reshape(1, 4, 12)
	} {
		trial, _ := drawFrom(t, "", "shape: [5, 4, 12], rank: 1", "fraction: 0.7, numpy_seed: 1000, "+sampling)
		got := [2]int{trial.Samples.Len(), 0}
		for _, offset := range offsets(trial.Samples) {
			got[1] += offset * offset
		}
		if got != want || trial.Test.Len() != 240-want[0] {
			t.Errorf("%s: got %v and %d test entries, want %v", sampling, got, trial.Test.Len(), want)
		}
	}
}

func TestAMaskFileDecidesEveryTrial(t *testing.T) {
	dir, data, pixels := t.TempDir(), counting(2, 3, 2), &tensor.Dense{Shape: []int{2, 3}, Data: []float64{1, 0, 0, 1, 1, 0}}
	data.Data[1], data.Data[2] = math.NaN(), math.NaN()
	save(t, dir, "data.npy", "", data)
	save(t, dir, "mask.npy", "", pixels)
	spec, sampling := Spec{Path: filepath.Join(dir, "data.npy")}, Sampling{Mask: filepath.Join(dir, "mask.npy")}
	hashes := map[string]bool{}
	for seed, c := range []struct {
		invert           bool
		observed, hidden []int
	}{{false, []int{0, 6, 7, 8, 9}, []int{3, 4, 5, 10, 11}}, {true, []int{3, 4, 5, 10, 11}, []int{0, 6, 7, 8, 9}}} {
		sampling.InvertMask = c.invert
		trial, info := mustDraw(t, new(Library), spec, sampling, uint64(seed))
		if !slices.Equal(offsets(trial.Samples), c.observed) || !slices.Equal(offsets(trial.Test), c.hidden) || hashes[info.Hash] {
			t.Errorf("inverted %t: %v are observed and %v tested", c.invert, offsets(trial.Samples), offsets(trial.Test))
		}
		hashes[info.Hash] = true
	}
	if _, err := new(Library).Describe(Spec{Shape: []int{3, 3, 2}, Rank: []int{1}}, sampling); err == nil || !strings.Contains(err.Error(), "has shape 2×3") {
		t.Errorf("a mask of another shape gives %v", err)
	}
}

func TestAPublishedMaskGoesWithItsData(t *testing.T) {
	isolateCache(t)
	dir := t.TempDir()
	if trial, _ := drawFrom(t, dir, "name: airplane, simulated_shape: [10, 10, 3]", "mask: published"); trial.Samples.Len() != 30 {
		t.Errorf("the stand-in has %d samples", trial.Samples.Len())
	}
	mask := tensor.NewDense(4, 5, 3)
	mask.Data[7] = 1
	save(t, dir, "airplane.tiff", "", counting(4, 5, 3))
	save(t, dir, "airplane_mask.mat", "Omega", mask)
	if trial, _ := drawFrom(t, dir, "name: airplane", "mask: published"); !slices.Equal(trial.Samples.Values, []float64{7}) {
		t.Errorf("the samples are %v", trial.Samples.Values)
	}
}

func TestRefusalsOfProtocols(t *testing.T) {
	isolateCache(t)
	const cube = "shape: [10, 10, 5], rank: 2"
	for _, c := range [][3]string{
		{cube, "mask: m.npy, fraction: 0.5", "leave out fraction"},
		{cube, "mask: absent.npy", "absent.npy"},
		{cube, "mask: published", "no published mask"},
		{"name: simulated-sensors, peak: 1", "", "the data reaches"},
		{cube, "invert_mask: true", "need a mask"},
		{cube, "numpy_seed: 0", "needs a fraction"},
		{cube, "numpy_seed: 5e9, fraction: 0.5", "seeds end"},
		{cube, "numpy_seed: 1, fraction: 0.5, numpy_modes: [1, 1, 2]", "each mode from 1 to 3 once"},
		{"shape: [1e6, 1e6, 1e6], rank: 2", "numpy_seed: 1, fraction: 1e-12", "the limit"},
		{"shape: [10, 8, 5], tubal_rank: 9", "", "between 1 and 8"},
		{cube + ", tubal_rank: 2", "", "not both"},
		{cube + ", transform: cosine", "", "needs a tubal_rank"},
		{"shape: [10, 8, 5], tubal_rank: 2, transform: haar", "", "fourier or cosine"},
	} {
		if _, _, _, err := describe(new(Library), "", c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s; %s: got %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

// Under the Fourier transform, a tensor of tubal rank r has a block circulant matrix of rank r·n₃. Under the cosine
// transform, each transformed slice has rank r.
func TestTubalRank(t *testing.T) {
	const rows, cols, depth, r = 30, 40, 6, 3
	rank := func(m *mat.Dense) int {
		var svd mat.SVD
		svd.Factorize(m, mat.SVDNone)
		return svd.Rank(1e-10)
	}
	for transform, meanSquare := range map[string]float64{"fourier": float64(r) * depth / rows / cols, "cosine": float64(r) / rows / cols} {
		trial, info := drawFrom(t, "", "shape: [30, 40, 6], tubal_rank: 3, transform: "+transform, "oversampling: 2")
		x, blocks := trial.truth.(*tensor.Dense), mat.NewDense(rows*depth, cols*depth, nil)
		blocks.Apply(func(i, j int, _ float64) (v float64) {
			if transform == "fourier" {
				return x.At(i%rows, j%cols, (i/rows-j/cols+depth)%depth)
			}
			for k := 0; k < depth && i/rows == j/cols; k++ {
				v += x.At(i%rows, j%cols, k) * math.Cos(math.Pi*(float64(k)+0.5)*float64(i/rows)/depth)
			}
			return v
		}, blocks)
		scale := floats.Dot(x.Data, x.Data) / float64(len(x.Data)) / meanSquare
		if rank(blocks) != r*depth || math.Abs(scale-1) > 0.25 || info.Samples != 2*r*(rows+cols-r)*depth {
			t.Errorf("%s: rank %d, %.3g times the mean square, and %d samples", transform, rank(blocks), scale, info.Samples)
		}
	}
}

// The figures are those of scikit-image 0.19.3, called as docs/outputs.md says. The first row of pixels is observed.
func TestPictureQualityAgreesWithScikitImage(t *testing.T) {
	for _, c := range []struct{ shift, peak, psnr, ssim float64 }{
		{0, 0, 20.816423770692804, 0.8529252072933454},
		{0, 255, 23.452645188402567, 0.8515490966904388},
		{-120, 0, 19.962420260661077, 0.8031159096735747},
	} {
		truth, estimate := tensor.NewDense(17, 14, 3), tensor.NewDense(17, 14, 3)
		for at := range truth.Data {
			i, j, k := float64(at/42), float64(at/3%14), float64(at%3)
			truth.Data[at] = 100 + 80*math.Sin(i/3+k)*math.Cos(j/2) + math.Mod(i*j, 7) + c.shift
			estimate.Data[at] = truth.Data[at] + 25*math.Sin(i*j+k)
		}
		trial := Trial{truth: truth, peak: c.peak, Samples: truth.Observed().Select(func(s int) bool { return s < 42 })}
		if psnr, ssim := trial.PictureQuality(estimate); !(math.Abs(psnr-c.psnr) < 1e-9 && math.Abs(ssim-c.ssim) < 1e-9) {
			t.Errorf("got %v dB and %v, want %+v", psnr, ssim, c)
		}
		if psnr, ssim := trial.PictureQuality(truth); !(psnr > 300 && psnr < 320 && math.Abs(ssim-1) < 1e-9) {
			t.Errorf("the truth has %v dB and %v", psnr, ssim)
		}
		truth.Data[100] = math.NaN()
		if psnr, ssim := trial.PictureQuality(estimate); !(math.Abs(psnr-c.psnr) < 0.1) || !math.IsNaN(ssim) {
			t.Errorf("with an unknown entry: %v dB and %v", psnr, ssim)
		}
	}
}
