using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>The spectrum ψ of one carrier. Each is 1 at its own center and 0 at the centers of the others.</summary>
public enum CarrierShape
{
    /// <summary>sin(πx)/(πx): a rectangular burst that lasts 1 / spacing.</summary>
    Sinc,

    /// <summary>A burst with raised-cosine edges that lasts (1 + roll-off) / spacing.</summary>
    RaisedCosine,

    /// <summary>A flat top with Gaussian edges, which barely overlaps its neighbors. Its pulse lasts about 8 / spacing.</summary>
    FlatTop,
}

/// <summary>Evenly spaced carriers in ξ: u(ξ) = Σ symbol_k ψ((ξ - ξ_k) / spacing).</summary>
internal sealed class CarrierComb
{
    /// <summary>The flat top's width at half height and the standard deviation of its edges, in spacings.</summary>
    private const double TopWidth = 0.935, EdgeWidth = 0.075;

    private readonly int period;

    /// <summary>The Fourier transform of ψ, at <see cref="period"/> samples to 1 / spacing.</summary>
    private readonly double[] envelope;

    /// <summary>The window, at the same samples, that reads a carrier free of its neighbors and with the least noise.</summary>
    private readonly double[] window;

    /// <summary>Carriers centered on ξ = 0, or with <paramref name="onMultiples"/> at whole multiples of the spacing.</summary>
    public CarrierComb(int count, double spacing, CarrierShape shape, double rollOff, bool onMultiples = false)
    {
        (Count, Spacing, Shape) = (count, spacing, shape);
        First = -spacing * (onMultiples ? count / 2 : (count - 1) / 2.0);
        Duration = RelativeDuration(shape, rollOff) * Math.PI / spacing;
        period = Fft.FastLength(4 * count + 32);
        int half = shape == CarrierShape.FlatTop ? 12 * period : (int)Math.Ceiling(RelativeDuration(shape, rollOff) * period / 2);
        envelope = [.. Enumerable.Range(-half, 2 * half + 1).Select(n => Envelope(shape, rollOff, Math.Abs((double)n / period)) / period)];
        CarrierEnergy = spacing * period * envelope.Sum(value => value * value);
        window = shape == CarrierShape.Sinc || (shape == CarrierShape.RaisedCosine && rollOff == 0) ? envelope : DualWindow();
    }

    public int Count { get; }

    public double Spacing { get; }

    public CarrierShape Shape { get; }

    /// <summary>The center of the first carrier.</summary>
    public double First { get; }

    public IEnumerable<double> Centers => Enumerable.Range(0, Count).Select(k => First + k * Spacing);

    /// <summary>How long the burst lasts in the linear limit.</summary>
    public double Duration { get; }

    /// <summary>∫|ψ|² dξ.</summary>
    public double CarrierEnergy { get; }

    /// <summary>The |ξ| past which <see cref="Synthesize"/> gives zero.</summary>
    public double Reach => Edge + Skirt;

    private double Edge => (Count / 2.0 + 1) * Spacing;

    private double Skirt => (Shape == CarrierShape.FlatTop ? 0.25 : 3 + Count / 8.0) * Spacing;

    /// <summary>The length of a burst times the carrier spacing in Hz.</summary>
    public static double RelativeDuration(CarrierShape shape, double rollOff) =>
        shape switch { CarrierShape.Sinc => 1, CarrierShape.RaisedCosine => 1 + rollOff, _ => 8 };

    /// <summary>Fills <paramref name="target"/> with u at ξ = first, first + step, …. The carriers' endless tails fade out beside the band.</summary>
    [MethodImpl(Simd.Hot)]
    public void Synthesize(ReadOnlySpan<Complex> symbols, double first, double step, ComplexBuffer target)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer tones = scratch.Zeros(period), burst = scratch.Buffer(envelope.Length);
        tones.CopyFrom(symbols);
        Fft.Forward(tones);
        int half = envelope.Length / 2, shift = period - half % period;
        for (int n = 0; n < envelope.Length; n++)
        {
            burst[n] = envelope[n] * tones[(n + shift) % period];
        }

        double start = (first - First) / (Spacing * period), rate = step / (Spacing * period);
        ChirpZ.Transform(burst, start, rate, target);
        Elementwise.Modulate(target, Elementwise.Turn(-start * half), -rate * half, 0, target);
        double edge = Edge, skirt = Skirt;
        for (int i = 0; i < target.Length; i++)
        {
            double past = (Math.Abs(first + i * step) - edge) / skirt;
            if (past > 0)
            {
                target[i] *= past < 1 ? 1 - past + Math.Sin(Math.Tau * past) / Math.Tau : 0;
            }
        }
    }

    /// <summary>Undoes <see cref="Synthesize"/>, from u at ξ = first, first + step, …. For sinc carriers that is ∫ u ψ dξ / spacing.</summary>
    [MethodImpl(Simd.Hot)]
    public void Match(ComplexBuffer u, double first, double step, Span<Complex> symbols)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer tones = scratch.Zeros(period), burst = scratch.Buffer(window.Length);
        int half = window.Length / 2, shift = period - half % period;
        double start = (first - First) / (Spacing * period), rate = step / (Spacing * period);
        ChirpZ.Transform(u, half * rate, -rate, burst);
        Elementwise.Modulate(burst, step / Spacing * Elementwise.Turn(start * half), -start, 0, burst);
        for (int n = 0; n < window.Length; n++)
        {
            tones[(n + shift) % period] += window[n] * burst[n];
        }

        Fft.Backward(tones);
        tones.Slice(0, Count).CopyTo(symbols);
    }

    /// <summary>The envelope over the sum of its squares at whole periods' distance. Carriers that are not orthogonal need that division.</summary>
    private double[] DualWindow()
    {
        var folded = new double[period];
        for (int n = 0; n < envelope.Length; n++)
        {
            folded[n % period] += Math.Pow(envelope[n] * period, 2);
        }

        return [.. envelope.Select((value, n) => value / folded[n % period])];
    }

    private static double Envelope(CarrierShape shape, double rollOff, double time)
    {
        if (shape == CarrierShape.FlatTop)
        {
            return TopWidth * Trig.Sinc(TopWidth * time) * Math.Exp(-2 * Math.Pow(Math.PI * EdgeWidth * time, 2));
        }

        return shape == CarrierShape.Sinc || rollOff == 0
            ? (1 - Math.Sign(time - 0.5)) / 2.0
            : (1 - Math.Sin(Math.PI * Math.Clamp((time - 0.5) / rollOff, -0.5, 0.5))) / 2;
    }
}
