namespace Nft;

/// <summary>
/// One nonlinear mode of a periodic signal: a straight line between two points of its main spectrum, and a phase. A weak tone
/// η exp(iφ) exp(-2iξt) has the cut from ξ - iη to ξ + iη if focusing, or from ξ - η to ξ + η if defocusing, and the phase φ.
/// </summary>
/// <param name="Start">One end, in normalized λ.</param>
/// <param name="End">The other end.</param>
/// <param name="Phase">In radians, at t = 0. It is real unless some cut lies wholly off the real axis.</param>
public readonly record struct SpectralCut(Complex Start, Complex End, Complex Phase);
