using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Nft.FiniteGap;

/// <summary>The Riemann surface of a main spectrum. On it the phase of cut j moves as φj - Cj t - Gj Z.</summary>
internal sealed class Curve
{
    private readonly LU<double>? capacities;

    /// <param name="mesh">The cuts.</param>
    /// <param name="hasLogarithms">Whether the Abel map is needed. Complex phases always need its periods.</param>
    public Curve(CutMesh mesh, bool hasLogarithms = false)
    {
        Mesh = mesh;
        HasRealPhases = mesh.Cuts.All(cut => cut.IsOwnConjugate);
        int count = mesh.Cuts.Length;
        Integrals = new(mesh, AbelianIntegrals.FirstLogarithm + (hasLogarithms || !HasRealPhases ? count : 0));
        if (hasLogarithms || !HasRealPhases)
        {
            double Entry(int j, int k) => j < count && k < count ? Period(j, k).Real : j == k ? 0 : 1;
            capacities = Matrix<double>.Build.Dense(count + 1, count + 1, Entry).LU();
        }
    }

    public CutMesh Mesh { get; }

    public Cut[] Cuts => Mesh.Cuts;

    public AbelianIntegrals Integrals { get; }

    public bool HasRealPhases { get; }

    /// <summary>Cj, the rate at which a phase falls with time.</summary>
    public Complex Frequency(int cut) => 2 * Integrals.Mean(AbelianIntegrals.Momentum, cut);

    /// <summary>Bjk. Adding 2iBm to the phases, for integers m of sum 0, leaves the signal as it is.</summary>
    public Complex Period(int j, int k) => Integrals.Mean(AbelianIntegrals.FirstLogarithm + j, k);

    /// <summary>The phases at a later time.</summary>
    public Complex[] Advance(Complex[] phases, double time) => Reduce([.. phases.Select((phase, j) => phase - Frequency(j) * time)]);

    /// <summary>The equivalent phases with small imaginary parts, and real parts within ±π.</summary>
    public Complex[] Reduce(Complex[] phases)
    {
        Complex[] reduced = [.. phases];
        double[] turns = capacities is null ? [] : Balance([.. phases.Select(phase => phase.Imaginary / 2)]);
        for (int k = 0; k < turns.Length; k++)
        {
            for (int j = 0; j < reduced.Length && turns[k] != 0; j++)
            {
                reduced[j] += new Complex(0, 2 * turns[k]) * Period(j, k);
            }
        }

        return [.. reduced.Select(phase => new Complex(Math.IEEERemainder(phase.Real, Math.Tau), HasRealPhases ? 0 : phase.Imaginary))];
    }

    /// <summary>The integers m of sum 0 for which excess + Re(B) m is most nearly the same on all cuts.</summary>
    public double[] Balance(double[] excess)
    {
        double[] exact = capacities!.Solve(CreateVector.DenseOfArray<double>([.. excess.Select(value => -value), 0])).ToArray()[..^1];
        double[] whole = [.. exact.Select(value => Math.Round(value))];
        double surplus = whole.Sum();
        int sign = surplus > 0 ? 1 : -1;
        int count = double.IsFinite(surplus) ? (int)Math.Abs(surplus) : 0;
        foreach (int k in Enumerable.Range(0, whole.Length).OrderBy(k => sign * (exact[k] - whole[k])).Take(count).ToArray())
        {
            whole[k] -= sign;
        }

        return whole;
    }
}
