"""Nonlinear Fourier transforms and optical fiber links.

    >>> t = numpy.linspace(-32, 32, 1024)
    >>> spectrum = nft.forward(2.2 / numpy.cosh(t), t)
    >>> spectrum.eigenvalues                            # 1.7j and 0.7j
    >>> q = nft.inverse(spectrum.evolve(0.5), t)

Transforms are those of i q_Z + q_tt + 2κ|q|² q = 0, in normalized units. Bad input raises ValueError. A result meets its tolerance,
or comes with an NftWarning that names the cause. Calls release the GIL and stop at Ctrl-C.
"""

from ._diagnostics import Diagnostics, NftWarning
from ._files import read_spectrum, read_waveform, write_spectrum, write_waveform
from ._links import process, simulate
from ._periodic import PeriodicSpectrum, breathers, forward_periodic
from ._spectrum import Spectrum
from ._transforms import forward, forward_many, inverse, propagate
from ._version import __version__

__all__ = [
    "Diagnostics",
    "NftWarning",
    "PeriodicSpectrum",
    "Spectrum",
    "__version__",
    "breathers",
    "forward",
    "forward_many",
    "forward_periodic",
    "inverse",
    "process",
    "propagate",
    "read_spectrum",
    "read_waveform",
    "simulate",
    "write_spectrum",
    "write_waveform",
]

# Pickles name a class by its module, so that name must outlive the private files.
Diagnostics.__module__ = NftWarning.__module__ = PeriodicSpectrum.__module__ = Spectrum.__module__ = __name__
