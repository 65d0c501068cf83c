"""Signals whose spectra are known in closed form."""

import numpy as np

T = np.linspace(-32, 32, 1024)
XI = np.linspace(-3, 3, 41)
JONES = np.array([0.6, 0.8j])


def sech(amplitude, delay=0.0, frequency=0.0, t=T):
    return amplitude / np.cosh(t - delay) * np.exp(-2j * frequency * t)


def sech_b(amplitude, xi, delay=0.0, frequency=0.0):
    return -np.sin(np.pi * amplitude) / np.cosh(np.pi * (xi - frequency)) * np.exp(-2j * (xi - frequency) * delay)


def soliton(t, distance):
    """That of the eigenvalue 0.25 + 0.5j and the norming constant -1."""
    return np.exp(1j * (0.75 * distance - 0.5 * t)) / np.cosh(t + distance)


def assert_close(actual, expected, tolerance=1e-9):
    assert np.shape(actual) == np.shape(expected)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)
