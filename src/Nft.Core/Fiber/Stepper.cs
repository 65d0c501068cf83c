using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>
/// One split step of a fixed size.
/// The field is held relative to the span's power profile, so loss and gain are exact and only weight the Kerr effect.
/// </summary>
internal sealed class Stepper
{
    private readonly Splitting splitting;
    private readonly FiberModel fiber;
    private readonly FrequencyResponse[] dispersion;

    /// <summary>Prepares steps of a size that is negative for going back.</summary>
    public Stepper(FiberModel fiber, Splitting splitting, int length, double timeStep, double size)
    {
        (this.fiber, this.splitting, Size) = (fiber, splitting, size);
        Dictionary<double, FrequencyResponse> responses = splitting.Dispersion.Distinct()
            .ToDictionary(share => share, share => new FrequencyResponse(length, timeStep, f => fiber.Dispersion(f, share * size)));
        dispersion = [.. splitting.Dispersion.Select(share => responses[share])];
    }

    public double Size { get; }

    /// <summary>Advances Fourier coefficients (an FFT divided by its length, in a buffer of their own) from a position in the span.</summary>
    public void Step(ComplexBuffer spectrum, double position)
    {
        for (int stage = 0; stage < splitting.Kerr.Length; stage++)
        {
            dispersion[stage].Multiply(spectrum);
            position += splitting.Dispersion[stage] * Size;
            if (fiber.Gamma != 0)
            {
                Fft.Backward(spectrum);
                Simd.Run(new Kerr(spectrum, fiber.Gamma * fiber.Span.Power(position) * splitting.Kerr[stage] * Size / Math.Tau));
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
