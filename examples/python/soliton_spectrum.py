"""The spectrum of 2.2 sech t, which holds two solitons and a little radiation, and the pulse farther down the fiber."""

import numpy as np

import nft

t = np.linspace(-32, 32, 1024)
q = 2.2 / np.cosh(t)

spectrum = nft.forward(q, t)
for eigenvalue, norming_constant in zip(spectrum.eigenvalues, spectrum.norming_constants, strict=True):
    print(f"soliton at Im λ = {eigenvalue.imag:.9f} with the norming constant {norming_constant.real:+.6f}")
print(f"largest |b| = {abs(spectrum.b).max():.6f}, estimated error {spectrum.estimated_error:.1e}")

by_spectrum = nft.inverse(spectrum.evolve(0.2), t)
by_split_step = nft.propagate(q, t, 0.2)
print(f"after Z = 0.2 the two ways differ by {abs(by_spectrum - by_split_step).max():.1e}")
