package datasets

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// PictureQuality returns the peak signal-to-noise ratio in dB and the structural similarity of the tensor as the model
// fills it: samples that carry no noise are kept, and the rest is clipped to the data's range. That runs from 0, or from
// the least entry if it is negative, to the Spec's Peak. Each is a mean over the slices that span the first two modes.
//
// Both are NaN unless the dataset is a dense array with a range. The PSNR leaves out unknown entries. The SSIM is NaN
// if there are any, or if a slice is smaller than its window.
func (t *Trial) PictureQuality(model tensor.Model) (psnr, ssim float64) {
	truth, ok := t.truth.(*tensor.Dense)
	if !ok || model == nil {
		return math.NaN(), math.NaN()
	}
	low, high := 0.0, math.Inf(-1)
	for _, v := range truth.Data {
		if !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	high = cmp.Or(t.peak, high)
	if !(high > low) {
		return math.NaN(), math.NaN()
	}
	estimate, ok := model.(*tensor.Dense)
	if !ok {
		estimate = tensor.Full(model)
	}
	filled := make([]float64, len(truth.Data))
	for offset, v := range estimate.Data {
		filled[offset] = min(max(v, low), high)
	}
	if t.Samples != nil {
		for s, v := range t.Samples.Values {
			if offset := t.Samples.Index.Offset(s, truth.Shape); v == truth.Data[offset] {
				filled[offset] = v
			}
		}
	}
	return meanPSNR(truth, filled, high-low), meanSSIM(truth, filled, high-low)
}

// meanPSNR is the mean of 10·log₁₀(span²/MSE) over the slices that have a known entry. No error counts as less than
// the rounding error of the span, so that one exact slice does not make the mean infinite.
func meanPSNR(truth *tensor.Dense, filled []float64, span float64) float64 {
	_, depth := linalg.Around(truth.Shape, 1)
	squares, counts := make([]float64, depth), make([]float64, depth)
	for offset, v := range truth.Data {
		if !math.IsNaN(v) {
			miss := (filled[offset] - v) / span
			squares[offset%depth] += miss * miss
			counts[offset%depth]++
		}
	}
	var ratios []float64
	for k, count := range counts {
		if count > 0 {
			ratios = append(ratios, -10*math.Log10(max(squares[k]/count, linalg.Epsilon*linalg.Epsilon)))
		}
	}
	return floats.Sum(ratios) / float64(len(ratios))
}

// The settings of Z. Wang, A. Bovik, H. Sheikh and E. Simoncelli, "Image quality assessment: from error visibility to
// structural similarity", IEEE Transactions on Image Processing 13 (2004).
const (
	ssimWindow, ssimSigma = 11, 1.5
	ssimK1, ssimK2        = 0.01, 0.03
)

// meanSSIM is the mean, over every place of the Gaussian window that lies within a slice, of
//
//	(2·μx·μy + C₁)·(2·σxy + C₂) / ((μx² + μy² + C₁)·(σx² + σy² + C₂)),    where C = (K·span)².
func meanSSIM(truth *tensor.Dense, filled []float64, span float64) float64 {
	rows, cols := truth.Shape[0], truth.Shape[1]
	if min(rows, cols) < ssimWindow || slices.ContainsFunc(truth.Data, math.IsNaN) {
		return math.NaN()
	}
	var window [ssimWindow]float64
	for i := range window {
		window[i] = math.Exp(-math.Pow(float64(i-ssimWindow/2)/ssimSigma, 2) / 2)
	}
	floats.Scale(1/floats.Sum(window[:]), window[:])

	// A row holds all slices at once. Its four moments x, y, xy and x² + y² are smoothed along it, and kept for as
	// long as the window covers the row.
	const moments = 4
	_, depth := linalg.Around(truth.Shape, 1)
	length, inner := cols*depth, (cols-ssimWindow+1)*depth
	raw, recent, means := linalg.New(moments, length), linalg.New(ssimWindow, moments*inner), linalg.View(moments, inner, make([]float64, moments*inner))
	sum := 0.0
	for row := range rows {
		for at := range length {
			x, y := truth.Data[row*length+at]/span, filled[row*length+at]/span
			for moment, v := range [moments]float64{x, y, x * y, x*x + y*y} {
				raw.Set(moment, at, v)
			}
		}
		smoothed := linalg.View(moments, inner, recent.Row(row%ssimWindow))
		clear(recent.Row(row % ssimWindow))
		for moment := range moments {
			for j, weight := range window {
				linalg.Axpy(smoothed.Row(moment), weight, raw.Row(moment)[j*depth:][:inner])
			}
		}
		if row < ssimWindow-1 {
			continue
		}
		clear(means.Data)
		for i, weight := range window {
			linalg.Axpy(means.Data, weight, recent.Row((row+1+i)%ssimWindow))
		}
		for at := range inner {
			x, y := means.At(0, at), means.At(1, at)
			covariance, variances := means.At(2, at)-x*y, means.At(3, at)-x*x-y*y
			luminance := (2*x*y + ssimK1*ssimK1) / (x*x + y*y + ssimK1*ssimK1)
			sum += luminance * (2*covariance + ssimK2*ssimK2) / (variances + ssimK2*ssimK2)
		}
	}
	return sum / float64((rows-ssimWindow+1)*inner)
}
