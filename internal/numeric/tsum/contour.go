package tsum

import (
	"math"
	"math/cmplx"
	"sync"
)

// Far in the tail the ray's terms cancel. This contour climbs the imaginary axis
// to a corner near the saddle point, then leaves parallel to the ray. The climb
// gives the power tail and the exit the Gaussian part, both without cancellation.
const (
	cornersPerOctave = 16
	underflowReach   = 1600 // a corner at y·x beyond this adds nothing to a float64
	highestCorner    = 64   // above any saddle whose value is a float64
	negligible       = 1e-15
	maxPanels        = 72
	maxContours      = 256
)

type contourNode struct {
	q, weight complex128
	logs      logPair
}

type contourPanel [panelNodes]contourNode

// A contour grows by panels, outwards from its corner at q = i·height.
type contour struct {
	height                 float64
	corner                 logPair
	climb, fineClimb, exit []*contourPanel
}

// contours keeps the characteristic function along the contours used so far.
type contours struct {
	mu      sync.Mutex
	byLevel map[int]*contour
}

func (s *Step) contourAt(level int) *contour {
	c := s.far.byLevel[level]
	if c == nil {
		if s.far.byLevel == nil || len(s.far.byLevel) >= maxContours {
			s.far.byLevel = map[int]*contour{}
		}
		height := math.Exp2(float64(level) / cornersPerOctave)
		c = &contour{height: height, corner: s.char.logs(complex(0, s.a*height))}
		s.far.byLevel[level] = c
	}
	return c
}

// climbPanel returns the i-th panel below the corner. The first ones are short,
// since the phase turns fastest there, and shorter still for a law that winds.
// The next are even in log y while they may hold the peak of y^ν exp(−yx), and
// the last widen.
func (s *Step) climbPanel(c *contour, winds bool, i int) *contourPanel {
	panels, short := &c.climb, 5
	if winds {
		panels, short = &c.fineClimb, 24
	}
	if i < len(*panels) {
		return (*panels)[i]
	}
	size := min(1.25, 5/math.Sqrt(s.nu))
	edge := func(i int) float64 {
		if i <= short {
			share := float64(i) / float64(short)
			return size * share * (1 + share)
		}
		depth := size * float64(i-short+2)
		return depth + math.Expm1(max(0, depth-10)/3)
	}
	from, span, rule, panel := edge(i), edge(i+1)-edge(i), legendre(), new(contourPanel)
	for j := range panel {
		y := c.height * math.Exp(-from-span*rule.nodes[j])
		panel[j] = contourNode{complex(0, y), complex(0, y*span*rule.weights[j]), s.char.logsOnAxis(s.a * y)}
	}
	*panels = append(*panels, panel)
	return panel
}

// exitPanel returns the i-th panel beyond the corner; each doubles the distance.
func (s *Step) exitPanel(c *contour, i int) *contourPanel {
	if i < len(c.exit) {
		return c.exit[i]
	}
	to := cmplx.Rect(math.Ldexp(c.height, i-5), rayAngle)
	from, rule, panel := scale(0.5*float64(min(i, 1)), to), legendre(), new(contourPanel)
	for j := range panel {
		q := complex(0, c.height) + from + scale(rule.nodes[j], to-from)
		panel[j] = contourNode{q, scale(rule.weights[j], to-from), s.char.logs(scale(s.a, q))}
	}
	c.exit = append(c.exit, panel)
	return panel
}

// logSize is the logarithm of the integrand's size at the corner.
func (l *Law) logSize(c *contour, x float64) float64 {
	return real(l.logTransform(c.corner)) - c.height*x
}

// bestContour has its corner where the integrand is least along the axis.
func (l *Law) bestContour(x float64) *contour {
	s := l.step
	high := min(
		int(math.Floor(cornersPerOctave*math.Log2(min(highestCorner, s.char.v/s.a)))),
		cornersPerOctave*int(math.Ceil(math.Log2(underflowReach/x))))
	falling := func(level int) bool {
		return l.logSize(s.contourAt(level), x) < l.logSize(s.contourAt(level-1), x)
	}
	if falling(high) {
		return s.contourAt(high)
	}
	low := high - 11*cornersPerOctave
	for high-low > 1 {
		if middle := low + (high-low)/2; falling(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return s.contourAt(low)
}

// alongContour returns Re ∫ exp(iqx) (i/q)^order · transform dq / π.
func (l *Law) alongContour(order Order, x float64) float64 {
	s := l.step
	s.far.mu.Lock()
	defer s.far.mu.Unlock()
	c := l.bestContour(x)
	var sum float64
	if l.logSize(c, x) > -800 {
		for i := range maxPanels {
			part, size := l.overPanel(s.exitPanel(c, i), order, x)
			sum += part
			if size <= negligible*math.Abs(sum) {
				break
			}
		}
	}
	previous := 0.0
	winds := float64(l.steps)*math.Abs(math.Remainder(imag(c.corner.own), 2*math.Pi)) > 12
	for i := range maxPanels {
		panel := s.climbPanel(c, winds, i)
		part, _ := l.overPanel(panel, order, x)
		sum += part
		pastPeak := imag(panel[0].q)*x < s.nu && math.Abs(part) <= previous
		if pastPeak && math.Abs(part) <= negligible*math.Abs(sum) {
			break
		}
		previous = math.Abs(part)
	}
	return sum / math.Pi
}

// overPanel returns a panel's share of the integral and the size of its last term.
func (l *Law) overPanel(panel *contourPanel, order Order, x float64) (sum, last float64) {
	var term complex128
	for i := range panel {
		node := &panel[i]
		exponent := l.logTransform(node.logs) + scale(x, 1i*node.q)
		if real(exponent) < -745 {
			term = 0
			continue
		}
		weight := node.weight
		for range order {
			weight *= 1i * inverse(node.q)
		}
		term = cmplx.Exp(exponent) * weight
		sum += real(term)
	}
	return sum, math.Abs(real(term)) + math.Abs(imag(term))
}
