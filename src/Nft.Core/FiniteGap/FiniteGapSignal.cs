using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>
/// The signal of a curve, from the Riemann–Hilbert problem whose jump on cut j swaps the columns with the factors exp(±iθj).
/// That is one linear system for each instant: (I + K + D⁻¹KD) y = 1, with D = diag exp(iθ).
/// </summary>
internal sealed class FiniteGapSignal
{
    // Cuts that nearly touch magnify a residual.
    private const double ResidualShare = 1e-4;

    private readonly Curve curve;
    private readonly double accuracy;
    private readonly ComplexRows coupling;

    /// <param name="scratch">Holds the matrix.</param>
    /// <param name="curve">The cuts.</param>
    /// <param name="nonlinearity">The sign of κ.</param>
    /// <param name="tolerance">The error of q that would matter.</param>
    public FiniteGapSignal(Scratch scratch, Curve curve, Nonlinearity nonlinearity, double tolerance)
    {
        this.curve = curve;
        accuracy = Math.Clamp(ResidualShare * tolerance / curve.Mesh.Amplitude, Gmres.Finest, 1e-10);
        Unit = nonlinearity == Nonlinearity.Focusing ? Complex.ImaginaryOne : Complex.One;
        coupling = curve.Mesh.Couple(scratch, (point, node) => node.Weight * node.ToStart / 2 * point.Root / point.FromStart);
    }

    /// <summary>The direction of the cut of a weak tone.</summary>
    public Complex Unit { get; }

    /// <summary>The largest relative residual of any linear system so far.</summary>
    public double Residual { get; private set; }

    /// <summary>q at some times, given the phases at the time 0.</summary>
    public Complex[] At(Complex[] phases, IReadOnlyList<double> times)
    {
        var values = new Complex[times.Count];
        var residuals = new double[times.Count];
        double cost = 20.0 * times.Count * coupling.Count * coupling.Count;
        curve.Mesh.Workers.For(times.Count, cost, i => (values[i], residuals[i]) = Solve(curve.Advance(phases, times[i])));
        Residual = Math.Max(Residual, residuals.Max());
        return values;
    }

    /// <summary>The derivatives of q by each phase at some times, from one more system each: the transposed one.</summary>
    public Complex[][] Slopes(Complex[] phases, IReadOnlyList<double> times)
    {
        using var scratch = Scratch.Open();
        ComplexRows transposed = scratch.Rows(coupling.Count, coupling.Count);
        for (int row = 0; row < coupling.Count; row++)
        {
            ComplexBuffer entries = transposed[row];
            for (int column = 0; column < coupling.Count; column++)
            {
                entries[column] = coupling[column][row];
            }
        }

        var slopes = new Complex[times.Count][];
        double cost = 40.0 * times.Count * coupling.Count * coupling.Count;
        curve.Mesh.Workers.For(times.Count, cost, i => slopes[i] = Differentiate(curve.Advance(phases, times[i]), transposed));
        return slopes;
    }

    private static void Set(ComplexRows rows, int index, Complex first, Complex second)
    {
        ComplexBuffer upper = rows[0], lower = rows[1];
        (upper[index], lower[index]) = (first, second);
    }

    private (Complex Value, double Residual) Solve(Complex[] phases)
    {
        using var scratch = Scratch.Open();
        var (sources, receivers) = Factors(scratch, phases);
        ComplexBuffer solution = scratch.Copy(receivers[0], coupling.Count);
        double residual = Solve(coupling, sources, receivers, solution, scratch.Rows(2, coupling.Count));
        Complex sum = 0;
        for (int p = 0; p < solution.Length; p++)
        {
            sum += Share(p) * sources[1][p] * solution[p];
        }

        return (sum, residual);
    }

    private Complex[] Differentiate(Complex[] phases, ComplexRows transposed)
    {
        using var scratch = Scratch.Open();
        int count = coupling.Count;
        var (sources, receivers) = Factors(scratch, phases);
        ComplexBuffer solution = scratch.Copy(receivers[0], count), adjoint = scratch.Buffer(count);
        for (int p = 0; p < count; p++)
        {
            adjoint[p] = Share(p) * sources[1][p];
        }

        ComplexRows fields = scratch.Rows(2, count), backFields = scratch.Rows(2, count);
        Solve(coupling, sources, receivers, solution, fields);
        Solve(transposed, receivers, sources, adjoint, backFields);
        var slopes = new Complex[phases.Length];
        for (int p = 0; p < count; p++)
        {
            Complex change = solution[p] * (Share(p) * sources[1][p] - backFields[1][p]) + adjoint[p] * fields[1][p];
            slopes[curve.Mesh.Owners[p]] += Complex.ImaginaryOne * change;
        }

        return slopes;
    }

    /// <summary>What y exp(iθ) at a node adds to q.</summary>
    private Complex Share(int node) =>
        curve.Mesh.Nodes[node].Weight * curve.Mesh.Nodes[node].ToStart * curve.Cuts[curve.Mesh.Owners[node]].Radius / Unit;

    /// <summary>The diagonals to the right and the left of K in both terms. The unknowns are y min(1, |exp iθ|), which stay of one size.</summary>
    private (ComplexRows Sources, ComplexRows Receivers) Factors(Scratch scratch, Complex[] phases)
    {
        ComplexRows sources = scratch.Rows(2, coupling.Count), receivers = scratch.Rows(2, coupling.Count);
        for (int p = 0; p < coupling.Count; p++)
        {
            Complex jump = Complex.Exp(Complex.ImaginaryOne * phases[curve.Mesh.Owners[p]]);
            double scale = Math.Min(1, jump.Magnitude);
            Set(sources, p, 1 / scale, jump / scale);
            Set(receivers, p, scale, scale / jump);
        }

        return (sources, receivers);
    }

    /// <summary>Solves x + Σ left matrix right x = vector in place, leaves both terms of that sum in the fields, and returns the residual.</summary>
    private double Solve(ComplexRows matrix, ComplexRows right, ComplexRows left, ComplexBuffer vector, ComplexRows fields)
    {
        using var scratch = Scratch.Open();
        ComplexRows scaled = scratch.Rows(2, vector.Length);

        void Apply(ComplexBuffer x, ComplexBuffer result)
        {
            Elementwise.Multiply(x, right[0], scaled[0]);
            Elementwise.Multiply(x, right[1], scaled[1]);
            Gmres.Multiply(matrix, scaled, fields);
            x.CopyTo(result);
            for (int row = 0; row < 2; row++)
            {
                Elementwise.Multiply(fields[row], left[row], fields[row]);
                Elementwise.Combine(result, 1, fields[row], 1, result);
            }
        }

        double residual = Gmres.Solve(Apply, vector, accuracy);
        Apply(vector, scratch.Buffer(vector.Length));
        return residual;
    }
}
