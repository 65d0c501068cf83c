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

    /// <summary>The power that weights the Kerr effect, where that is the same in every step.</summary>
    private readonly double? steadyPower;

    /// <summary>Prepares steps of a size that is negative for going back.</summary>
    public Stepper(FiberModel fiber, Splitting splitting, int length, double timeStep, double size)
    {
        (this.fiber, this.splitting, Size) = (fiber, splitting, size);
        steadyPower = fiber.DispersionFollowsPower ? fiber.Span.MeanPower() : null;
        Dictionary<double, FrequencyResponse> responses = splitting.Dispersion.Distinct()
            .ToDictionary(share => share, share => new FrequencyResponse(length, timeStep, f => fiber.Dispersion(f, share * size)));
        dispersion = [.. splitting.Dispersion.Select(share => responses[share])];
    }

    public double Size { get; }

    /// <summary>Advances each polarization's Fourier coefficients (an FFT divided by its length, in a buffer of their own) from a place in the span.</summary>
    public void Step(ComplexBuffer[] spectra, double position)
    {
        for (int stage = 0; stage < splitting.Kerr.Length; stage++)
        {
            Disperse(spectra, stage);
            position += splitting.Dispersion[stage] * Size;
            if (fiber.Gamma != 0)
            {
                spectra.ForEach(Fft.Backward);
                Simd.Run(new Kerr(spectra, fiber.Gamma * (steadyPower ?? fiber.Span.Power(position)) * splitting.Kerr[stage] * Size / Math.Tau));
                spectra.ForEach(Fft.Forward);
            }
        }

        Disperse(spectra, dispersion.Length - 1);
    }

    private void Disperse(ComplexBuffer[] spectra, int stage)
    {
        foreach (ComplexBuffer spectrum in spectra)
        {
            dispersion[stage].Multiply(spectrum);
        }
    }

    /// <summary>Also divides by the length, on behalf of the FFT that follows.</summary>
    private readonly struct Kerr(ComplexBuffer[] field, double turnsPerPower) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            ComplexBuffer x = field[0], y = field[^1];
            bool isDual = field.Length == 2;
            T turns = T.All(turnsPerPower), scale = T.All(1.0 / x.Length);
            for (int i = 0; i < x.Length; i += T.Count)
            {
                Wide<T> first = x.Load<T>(i);
                T power = isDual ? first.Norm() + y.Load<T>(i).Norm() : first.Norm();
                Wide<T> turn = Wide<T>.Turn(power * turns);
                x.Store(i, first * scale * turn);
                if (isDual)
                {
                    y.Store(i, y.Load<T>(i) * scale * turn);
                }
            }
        }
    }
}
