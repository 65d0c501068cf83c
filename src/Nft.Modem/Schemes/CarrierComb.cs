using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Nft.Fourier;
using Nft.Interpolation;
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

/// <summary>Evenly spaced carriers: u(ξ) = Σ symbol_k ψ((ξ - ξ_k) / spacing). With a warp, read its place for ξ throughout.</summary>
internal sealed class CarrierComb
{
    /// <summary>The flat top's width at half height and the standard deviation of its edges, in spacings.</summary>
    private const double TopWidth = 0.935, EdgeWidth = 0.075;

    /// <summary>The error of the nonuniform FFT, far below any link's.</summary>
    private const double WarpedError = 1e-10;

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

    public CarrierWarp Warp { get; init; }

    /// <summary>The center of the first carrier.</summary>
    public double First { get; }

    /// <summary>The true ξ of the carriers' centers.</summary>
    public IEnumerable<double> Centers => Enumerable.Range(0, Count).Select(k => Warp.ToXi(First + k * Spacing));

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
    public unsafe void Synthesize(ReadOnlySpan<Complex> symbols, double first, double step, ComplexBuffer target)
    {
        using var scratch = Scratch.Open();
        int half = envelope.Length / 2;
        double start = (first - First) / (Spacing * period), rate = step / (Spacing * period);
        ChirpZ.Transform(Burst(scratch, symbols), start, rate, target);
        Elementwise.Modulate(target, Elementwise.Turn(-start * half), -rate * half, 0, target);
        FadeTails(target, new(Elementwise.Ramp(scratch, first, step, target.Length), target.Length));
    }

    /// <summary>As <see cref="Synthesize"/>, at true values of ξ, whose places a warp makes uneven.</summary>
    public unsafe void SynthesizeInXi(ReadOnlySpan<Complex> symbols, double first, double step, ComplexBuffer target)
    {
        if (Warp.IsNone)
        {
            Synthesize(symbols, first, step, target);
            return;
        }

        using var scratch = Scratch.Open();
        double* places = scratch.Doubles(target.Length);
        for (int i = 0; i < target.Length; i++)
        {
            places[i] = Warp.ToPlace(first + i * step);
        }

        int half = envelope.Length / 2;
        ComplexBuffer burst = Burst(scratch, symbols), modes = scratch.Buffer(burst.Length);
        burst.Slice(half).CopyTo(modes);
        burst.Slice(0, half).CopyTo(modes.Slice(half + 1));
        new FourierSeries(scratch, modes, half, new Interval(First, First + Spacing * period), WarpedError).Evaluate(places, target);
        FadeTails(target, new(places, target.Length));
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

    /// <summary>The Fourier transform of u, from its earliest sample on.</summary>
    private ComplexBuffer Burst(Scratch scratch, ReadOnlySpan<Complex> symbols)
    {
        ComplexBuffer tones = scratch.Zeros(period), burst = scratch.Buffer(envelope.Length);
        tones.CopyFrom(symbols);
        Fft.Forward(tones);
        int shift = period - envelope.Length / 2 % period;
        for (int n = 0; n < envelope.Length; n++)
        {
            burst[n] = envelope[n] * tones[(n + shift) % period];
        }

        return burst;
    }

    [MethodImpl(Simd.Hot)]
    private void FadeTails(ComplexBuffer u, ReadOnlySpan<double> places)
    {
        double edge = Edge, skirt = Skirt;
        for (int i = 0; i < u.Length; i++)
        {
            double past = (Math.Abs(places[i]) - edge) / skirt;
            if (past > 0)
            {
                u[i] *= past < 1 ? 1 - past + Math.Sin(Math.Tau * past) / Math.Tau : 0;
            }
        }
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

        return RaisedCosine.At(time, shape == CarrierShape.Sinc ? 0 : rollOff);
    }
}
