using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>M and ∂M/∂λ at one λ. Where they would overflow both are divided by the same real number, whose logarithm is the excess.</summary>
internal readonly record struct MonodromyValue(Matrix2 Matrix, Matrix2 Slope, double Excess);

/// <summary>The λ with |Re λ| up to a reach and |Im λ| up to a height.</summary>
internal readonly record struct Box(double Reach, double Height)
{
    public Complex Clamp(Complex point) => new(Math.Clamp(point.Real, -Reach, Reach), Math.Clamp(point.Imaginary, -Height, Height));
}

/// <summary>The transfer matrix across one period, for the λ of a box.</summary>
internal sealed class Monodromy
{
    /// <summary>Rounding keeps panels from a smaller sum of errors.</summary>
    public const double Finest = 1e-14;

    // Leaves room to square an entry.
    private const double LargestLogarithm = 200;

    private readonly PanelTable table;
    private readonly Workers workers;

    /// <summary>Lasts as long as <paramref name="scratch"/> is open. The accuracy is the sum of the errors allowed to the panels.</summary>
    public Monodromy(Scratch scratch, PeriodicPotential potential, Box box, double accuracy, int leastPanels, Workers workers)
    {
        (Box, Accuracy, this.workers) = (box, Math.Max(accuracy, Finest), workers);
        var band = new Interval(-box.Reach, box.Reach);
        double width = Math.Min(Ladder.Periods(Accuracy / 10) * potential.ShortestPeriod(band, box.Height, Accuracy), Math.PI / leastPanels);
        PanelChain chain = PanelChain.Resolve(scratch, potential, width, band, box.Height, Accuracy, potential.Kappa);
        table = new PanelTable(scratch, chain, Ellipse.Around(band, box.Height), Accuracy, workers);
    }

    public Box Box { get; }

    public double Accuracy { get; }

    public int Panels => table.Panels;

    /// <summary>Fills the start of <paramref name="values"/> for the first <paramref name="count"/> λ.</summary>
    public void Evaluate(Complex[] lambda, int count, MonodromyValue[] values)
    {
        int batches = (count + Simd.MaxLanes - 1) / Simd.MaxLanes;
        workers.For(batches, batches * 1.5 * table.Cost, batch =>
        {
            int first = batch * Simd.MaxLanes, length = Math.Min(Simd.MaxLanes, count - first);
            EvaluateLanes(lambda.AsSpan(first, length), values.AsSpan(first, length));
        });
    }

    public MonodromyValue[] Evaluate(params Complex[] lambda)
    {
        var values = new MonodromyValue[lambda.Length];
        Evaluate(lambda, lambda.Length, values);
        return values;
    }

    [MethodImpl(Simd.Hot)]
    private void EvaluateLanes(ReadOnlySpan<Complex> lambda, Span<MonodromyValue> values)
    {
        using var scratch = Scratch.Open();
        JostRecord first = new(scratch, 1), second = new(scratch, 1);

        // A sweep stays bounded only in the upper half-plane. Below it, M follows from its value at λ*.
        Span<Complex> upper = stackalloc Complex[lambda.Length];
        for (int lane = 0; lane < lambda.Length; lane++)
        {
            upper[lane] = new(lambda[lane].Real, Math.Abs(lambda[lane].Imaginary));
        }

        table.Sweep(upper, fromRight: false, first, second);
        for (int lane = 0; lane < lambda.Length; lane++)
        {
            MonodromyValue value = Read(first, second, lane, upper[lane]);
            values[lane] = lambda[lane].Imaginary >= 0 ? value : new(Mirror(value.Matrix), Mirror(value.Slope), value.Excess);
        }
    }

    /// <summary>Takes the sweep's factor exp(iλπ) and its boosts out.</summary>
    [MethodImpl(Simd.Inline)]
    private static MonodromyValue Read(JostRecord first, JostRecord second, int lane, Complex lambda)
    {
        int firstExponent = first.Exponent(0, lane), secondExponent = second.Exponent(0, lane), exponent = Math.Max(firstExponent, secondExponent);
        double logarithm = Math.PI * lambda.Imaginary + exponent * Math.Log(2), kept = Math.Min(logarithm, LargestLogarithm);
        var (sine, cosine) = double.SinCosPi(lambda.Real);
        Complex factor = new Complex(cosine, -sine) * Math.Exp(kept), rate = new(0, -Math.PI);
        Complex left = factor * Math.ScaleB(1, firstExponent - exponent), right = factor * Math.ScaleB(1, secondExponent - exponent);
        var matrix = new Matrix2(first.U(0, lane) * left, second.U(0, lane) * right, first.V(0, lane) * left, second.V(0, lane) * right);
        var slope = new Matrix2(
            first.Slope(0, lane) * left + matrix.M11 * rate,
            second.Slope(0, lane) * right + matrix.M12 * rate,
            first.SecondSlope(0, lane) * left + matrix.M21 * rate,
            second.SecondSlope(0, lane) * right + matrix.M22 * rate);
        return new(matrix, slope, logarithm - kept);
    }

    [MethodImpl(Simd.Inline)]
    private Matrix2 Mirror(in Matrix2 matrix)
    {
        double sign = -table.Chain.Kappa;
        return new(
            Complex.Conjugate(matrix.M22), Complex.Conjugate(matrix.M21) * sign, Complex.Conjugate(matrix.M12) * sign, Complex.Conjugate(matrix.M11));
    }
}
