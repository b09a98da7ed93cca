"""Writes two_steps.csv: variances of a two-step call and digital call at sigma = 1.

It integrates the squared cost over the first step with mpmath, using only the
partial moments of one t variable, so it shares no method with the Go code.
"""
from mpmath import betainc, exp, gamma, log, mp, mpf, ncdf, npdf, nstr, pi, quad, sqrt

mp.dps = 40


def variances(nu, start, digital):
    a2 = nu - 2
    norm = gamma((nu + 1) / 2) / gamma(nu / 2) / sqrt(pi * a2)

    def density(r):
        return norm * (1 + r * r / a2) ** (-(nu + 1) / 2)

    def tail(dof, r):
        half = betainc(dof / 2, 0.5, 0, a2 / (a2 + r * r), regularized=True) / 2
        return half if r >= 0 else 1 - half

    def gaussian_hedge(x, steps):
        return npdf(x, 0, sqrt(steps)) if digital else ncdf(max(min(x, 1e3), -1e3), 0, sqrt(steps))

    def last_step(x):
        """E[payoff], E[payoff^2] and E[payoff * step] from moneyness x."""
        m0 = tail(nu, -x)
        m1 = (a2 + x * x) * density(x) / (nu - 1)
        m2 = tail(nu - 2, -x) - x * m1
        if digital:
            return m0, m0, m1
        return x * m0 + m1, x * x * m0 + 2 * x * m1 + m2, x * m1 + m2

    seen = {}
    reach = [mpf(2) ** k for k in range(-2, int(log(abs(start) + 1, 2)) + 3)]
    cuts = sorted({c + s * d for c in (0, -start) for s in (-1, 1) for d in [0] + reach})

    def mean(f):
        def g(r):
            if r not in seen:
                seen[r] = (density(r), gaussian_hedge(start + r, 1), *last_step(start + r))
            return seen[r][0] * f(r, *seen[r][1:])

        scale = density(start)  # quad stops at an absolute error
        ends = quad(lambda u: sum(abs(c) * exp(u) * g(c * exp(u)) for c in (cuts[0], cuts[-1])) / scale,
                    [0, 1, 4, 16, 64, 256, 1024])
        return scale * (quad(lambda r: g(r) / scale, cuts) + ends)

    price = mean(lambda r, g, f, f2, fr: f)

    def variance(first, second):
        def square(r, g, f, f2, fr):
            held, owed = second(g, fr), first * r + price
            return f2 - 2 * held * fr + held * held - 2 * owed * f + owed * owed

        return mean(square)

    return (variance(0, lambda g, fr: 0),
            variance(mean(lambda r, g, f, f2, fr: r * f), lambda g, fr: fr),
            variance(gaussian_hedge(start, 2), lambda g, fr: g))


print("nu,moneyness,digital,unhedged,optimal,gaussian")
for nu, start in [("2.05", "0.5"), ("2.05", "-300"), ("3", "-1000"), ("4", "-2"), ("4.6", "40"), ("12.5", "-15"), ("80", "-20")]:
    for digital in (0, 1):
        values = variances(mpf(nu), mpf(start), digital)
        print(",".join([nu, start, str(digital)] + [nstr(v, 13) for v in values]), flush=True)
