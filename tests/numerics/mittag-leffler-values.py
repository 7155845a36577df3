"""Writes datasets/mittag-leffler-three.csv to standard output: the power series in mpmath, with digits to spare."""
import cmath, math, random, sys
import mpmath as mp

def series(z, alpha, beta, gamma):
    reach = abs(z) ** (1 / alpha)
    with mp.workdps(60 + int(reach)):
        z, alpha, beta, gamma = mp.mpc(z), mp.mpf(alpha), mp.mpf(beta), mp.mpf(gamma)
        total, factor, k = 0, mp.mpf(1), 0
        while True:
            term = factor * mp.rgamma(alpha * k + beta)
            total += term
            if alpha * k + beta > reach + 2 and abs(term) < 1e-30 * abs(total):
                return total
            factor *= z * (gamma + k) / (k + 1)
            k += 1

count, seed = (int(word) for word in sys.argv[1:3]) if len(sys.argv) > 2 else (300, 1)
random.seed(seed)
short = lambda value: float(f"{value:.4g}")
print("alpha,beta,gamma,re,im,valueRe,valueIm")
for _ in range(count):
    alpha = random.choice([short(random.uniform(0.1, 1)), short(random.uniform(0.1, 2)), short(random.uniform(1, 5)),
                           random.choice([0.5, 0.99, 0.999, 0.999999, 1, 1.001, 2])])
    beta = random.choice([1, alpha, short(random.uniform(0, 3)), short(random.uniform(-3, 12)), random.choice([0, 2, 30])])
    gamma = random.choice([1, 1, 1, 2, 3, short(random.uniform(0.1, 2)), short(random.uniform(0.1, 6))])
    radius = random.choice([10 ** random.uniform(-2, 1), random.uniform(1, 20), random.uniform(1, 80)]) ** alpha
    z = random.choice([-radius, -radius, radius] + [cmath.rect(radius, random.uniform(-math.pi, math.pi))] * 2)
    re, im = short(z.real), short(z.imag)
    value = series(complex(re, im), alpha, beta, gamma)
    print(alpha, beta, gamma, re, im, mp.nstr(value.real, 20), mp.nstr(value.imag, 20), sep=",")
