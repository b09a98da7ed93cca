package pricing

import (
	"math"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/hedgelab/hedgelab/internal/numeric/chebyshev"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/option"
)

// Prices is a market's exact prices, as in its process.
type Prices = func(dst []float64, o option.Option, spot, sigma []float64)

// A surface covers moneyness, in deviations of the log price at expiry, and the log of the
// volatility with patches of a polynomial. A price is smooth in the variance, so the
// volatility is taken with a floor added in quadrature, and a variance of 0 is no special case.
const (
	patchNodes                = 6 // each way
	patchWidth, patchHeight   = 0.5, 0.4
	surfaceWidth, surfaceRows = 96, 16  // in patches
	volFloor                  = 0.3     // as a share of the usual volatility
	surfaceTolerance          = 1e-7    // as a share of the strike
	maxSurfaces               = 1 << 10 // each takes 12 kB, and about 50 kB once its patches are made
)

// Tabulate returns quicker prices, for options that are priced on many paths at each date.
// usualVol is σ over the price. Patches are made as paths reach them, and one that fails
// its checks leaves its paths to the exact prices. It is safe for concurrent use.
func Tabulate(exact Prices, usualVol float64, dates int) Prices {
	if !(usualVol > 0) || dates > maxSurfaces {
		return exact
	}
	var surfaces sync.Map
	return func(dst []float64, o option.Option, spot, sigma []float64) {
		known, ok := surfaces.Load(o)
		if !ok {
			known, _ = surfaces.LoadOrStore(o, &surface{exact: exact, option: o, floor: volFloor * usualVol})
		}
		known.(*surface).prices(dst, spot, sigma)
	}
}

type surface struct {
	exact   Prices
	option  option.Option
	floor   float64
	patches [surfaceRows][surfaceWidth]atomic.Pointer[patch]
}

// patch has the coefficients of powers of the place in it, from −1 to 1 each way.
type patch struct {
	coefficients [patchNodes][patchNodes]float64
	sound        bool
}

// surfaceLanes is the paths whose places are worked out together, on the stack.
const surfaceLanes = 128

func (s *surface) prices(dst, spot, sigma []float64) {
	var columns, rows [surfaceLanes]float64
	for from := 0; from < len(dst); from += surfaceLanes {
		to := min(from+surfaceLanes, len(dst))
		s.locate(columns[:to-from], rows[:to-from], spot[from:to], sigma[from:to])
		for i := from; i < to; i++ {
			var ok bool
			dst[i], ok = s.at(columns[i-from], rows[i-from])
			if !ok {
				s.exact(dst[i:i+1], s.option, spot[i:i+1], sigma[i:i+1])
			}
		}
	}
}

// locate gives places in units of a patch, and NaN where the price is not above 0.
func (s *surface) locate(column, row, spot, sigma []float64) {
	kernel.Div(row, sigma, spot)
	kernel.Mul(row, row, row)
	kernel.Affine(row, row, 1/(s.floor*s.floor), 1)
	kernel.Sqrt(row, row)
	kernel.Affine(column, spot, 1/s.option.Strike, 0)
	kernel.Log(column, column)
	kernel.Div(column, column, row)
	kernel.Affine(column, column, 1/s.columnUnit(), surfaceWidth/2)
	kernel.Log(row, row)
	kernel.Affine(row, row, 1/patchHeight, 0)
}

// columnUnit is the width of a patch in the log price, at the floor.
func (s *surface) columnUnit() float64 {
	return patchWidth * s.floor * math.Sqrt(float64(s.option.Steps))
}

// exactAt is the exact price at a place.
func (s *surface) exactAt(column, row float64) float64 {
	overFloor := math.Exp(row * patchHeight)
	spot := s.option.Strike * math.Exp((column-surfaceWidth/2)*s.columnUnit()*overFloor)
	price := []float64{0}
	s.exact(price, s.option, []float64{spot}, []float64{spot * s.floor * math.Sqrt(overFloor*overFloor-1)})
	return price[0]
}

func (s *surface) at(column, row float64) (price float64, ok bool) {
	if !(column >= 0 && column < surfaceWidth && row >= 0 && row < surfaceRows) {
		return 0, false
	}
	c, r := int(column), int(row)
	p := s.patches[r][c].Load()
	if p == nil {
		// Two goroutines may both make it, and they make the same.
		p = s.newPatch(float64(c), float64(r))
		s.patches[r][c].Store(p)
	}
	return max(p.at(2*(column-float64(c))-1, 2*(row-float64(r))-1), 0), p.sound
}

func (p *patch) at(x, y float64) (sum float64) {
	for i := patchNodes - 1; i >= 0; i-- {
		c := &p.coefficients[i]
		sum = sum*y + (((((c[5]*x+c[4])*x+c[3])*x+c[2])*x+c[1])*x + c[0])
	}
	return sum
}

func (s *surface) newPatch(column, row float64) *patch {
	exactAt := func(x, y float64) float64 { return s.exactAt(column+(x+1)/2, row+(y+1)/2) }
	node := func(i int) float64 { return chebyshev.Node(i, patchNodes) }
	values := mat.NewDense(patchNodes, patchNodes, nil)
	values.Apply(func(i, j int, _ float64) float64 { return exactAt(node(j), node(i)) }, values)
	var fitted mat.Dense
	fitted.Product(powersFromNodes(), values, powersFromNodes().T())
	p := &patch{sound: true}
	for i := range p.coefficients {
		mat.Row(p.coefficients[i][:], i, &fitted)
	}
	// Interpolation at these nodes errs most in the middle and at the corners.
	for _, at := range [...][2]float64{{0, 0}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
		p.sound = p.sound && math.Abs(p.at(at[0], at[1])-exactAt(at[0], at[1])) <= surfaceTolerance*s.option.Strike
	}
	return p
}

var powersFromNodes = sync.OnceValue(func() *mat.Dense { return chebyshev.PowersFromNodes(patchNodes) })
