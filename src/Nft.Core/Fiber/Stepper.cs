using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>
/// One split step of a fixed size, by the fourth-order splitting with six stages of Blanes and Moan (2002).
/// The field is held relative to the span's power profile, so loss and gain are exact and only weight the Kerr effect.
/// </summary>
internal sealed class Stepper
{
    private const double A1 = 0.0792036964311957, A2 = 0.353172906049774, A3 = -0.0420650803577195, A4 = 1 - 2 * (A1 + A2 + A3);
    private const double B1 = 0.209515106613362, B2 = -0.143851773179818, B3 = 0.5 - B1 - B2;

    private static readonly double[] DispersionShares = [A1, A2, A3, A4, A3, A2, A1];
    private static readonly double[] KerrShares = [B1, B2, B3, B3, B2, B1];

    private readonly FiberModel fiber;
    private readonly FrequencyResponse[] dispersion;

    /// <summary>Prepares steps of a size that is negative for going back.</summary>
    public Stepper(FiberModel fiber, int length, double timeStep, double size)
    {
        (this.fiber, Size) = (fiber, size);
        FrequencyResponse[] half = [.. DispersionShares[..4].Select(share => new FrequencyResponse(length, timeStep, f => fiber.Dispersion(f, share * size)))];
        dispersion = [.. half, half[2], half[1], half[0]];
    }

    public double Size { get; }

    /// <summary>Advances Fourier coefficients (an FFT divided by its length, in a buffer of their own) from a position in the span.</summary>
    public void Step(ComplexBuffer spectrum, double position)
    {
        for (int stage = 0; stage < KerrShares.Length; stage++)
        {
            dispersion[stage].Multiply(spectrum);
            position += DispersionShares[stage] * Size;
            if (fiber.Gamma != 0)
            {
                Fft.Backward(spectrum);
                Simd.Run(new Kerr(spectrum, fiber.Gamma * fiber.Span.Power(position) * KerrShares[stage] * Size / Math.Tau));
                Fft.Forward(spectrum);
            }
        }

        dispersion[^1].Multiply(spectrum);
    }

    /// <summary>Also divides by the length, on behalf of the FFT that follows.</summary>
    private readonly struct Kerr(ComplexBuffer field, double turnsPerPower) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            ComplexBuffer x = field;
            T turns = T.All(turnsPerPower), scale = T.All(1.0 / x.Length);
            for (int i = 0; i < x.Length; i += T.Count)
            {
                Wide<T> value = x.Load<T>(i);
                x.Store(i, value * scale * Wide<T>.Turn(value.Norm() * turns));
            }
        }
    }
}
