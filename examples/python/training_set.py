"""Writes training_set.npz: 1,000 noisy pulses, each labeled with its b and its soliton."""

import numpy as np

import nft

PULSES = 1000
NOISE = 0.02

random = np.random.default_rng(1)
t = np.linspace(-24, 24, 512)
xi = np.linspace(-6, 6, 256)
amplitudes = random.uniform(0.8, 1.4, (PULSES, 1))
frequencies = random.uniform(-1, 1, (PULSES, 1))

# The noise is filtered and tapered. Otherwise the samples would not fix the signal, and the transform would warn of that.
white = random.normal(size=(PULSES, t.size)) + 1j * random.normal(size=(PULSES, t.size))
band = np.exp(-((np.fft.fftfreq(t.size) / 0.15) ** 4))
noise = NOISE * np.fft.ifft(np.fft.fft(white) * band) * np.exp(-((t / 14) ** 6))
pulses = amplitudes / np.cosh(t) * np.exp(-2j * frequencies * t) + noise

# The box leaves out any low eigenvalues of the noise.
spectra = nft.forward_many(pulses, t, xi, tolerance=1e-6, box=(-np.inf, np.inf, 0.1, np.inf))
eigenvalues = np.array([spectrum.eigenvalues[0] for spectrum in spectra])
np.savez("training_set.npz", t=t, q=pulses, xi=xi, b=[spectrum.b for spectrum in spectra], eigenvalues=eigenvalues)

noiseless = (frequencies + 1j * (amplitudes - 0.5)).ravel()
print(f"{len(spectra)} pulses; the noise moved their eigenvalues by {np.std(eigenvalues - noiseless):.4f} rms")
