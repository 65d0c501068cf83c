using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>
/// The functions that grow like λ, like 2λ², and like ln λ around one cut each, and whose two boundary values have a constant mean on
/// every cut. Each is a closed form plus one Cauchy integral for each cut, whose density is all the rest of the function on that cut.
/// </summary>
internal sealed class AbelianIntegrals
{
    /// <summary>The indices of the functions. The logarithm of cut j has <see cref="FirstLogarithm"/> + j.</summary>
    public const int Momentum = 0, Energy = 1, FirstLogarithm = 2;

    private readonly CutMesh mesh;
    private readonly Complex[][] densities;
    private readonly Complex[][] means;

    /// <param name="mesh">The cuts.</param>
    /// <param name="count">How many of the functions to find.</param>
    public AbelianIntegrals(CutMesh mesh, int count)
    {
        this.mesh = mesh;
        (densities, means) = (new Complex[count][], new Complex[count][]);
        using var scratch = Scratch.Open();
        ComplexRows coupling = mesh.Couple(scratch, Numerator);
        var residuals = new double[count];
        mesh.Workers.For(count, 10.0 * count * coupling.Count * coupling.Count, function => residuals[function] = Solve(function, coupling));
        Residual = residuals.Max();
    }

    /// <summary>The largest relative residual of the linear systems.</summary>
    public double Residual { get; }

    /// <summary>The mean of a function's two boundary values on a cut.</summary>
    public Complex Mean(int function, int cut) => means[function][cut];

    /// <summary>λ - Σ r/ζ and the logarithms, with their Cauchy integrals, at any point: on a cut too. The energy is left at 0.</summary>
    /// <param name="lambda">The point.</param>
    /// <param name="points">The same in the coordinates of each cut.</param>
    public Complex[] At(Complex lambda, LocalPoint[] points)
    {
        // Near a cut its rule misses the pole at λ. What it gives for the density 1 tells by how much, as in barycentric interpolation.
        var weights = new Complex[mesh.Nodes.Length];
        var misses = new Complex[points.Length];
        for (int k = 0; k < points.Length; k++)
        {
            var (first, end) = mesh.NodesOf(k);
            Complex excess = 0;
            for (int p = first; p < end; p++)
            {
                weights[p] = Numerator(points[k], mesh.Nodes[p]) / points[k].From(mesh.Nodes[p]);
                excess += weights[p];
            }

            misses[k] = excess / (1 + excess);
            for (int p = first; p < end; p++)
            {
                weights[p] /= 1 + excess;
            }
        }

        Complex divisor = misses.Aggregate(Complex.One, (sum, miss) => sum - miss);
        Complex momentum = points.Select((point, k) => OwnPart(Momentum, k, point)).Aggregate(lambda, Complex.Add);
        var values = new Complex[densities.Length];
        for (int function = 0; function < values.Length; function++)
        {
            if (function == Energy)
            {
                continue;
            }

            Complex integrals = 0;
            for (int p = 0; p < weights.Length; p++)
            {
                integrals -= weights[p] * densities[function][p];
            }

            int own = function - FirstLogarithm;
            for (int k = 0; k < points.Length; k++)
            {
                // Only the rules of nearby cuts miss by more than rounding.
                if (k != own && misses[k].Norm() > 1e-30)
                {
                    Complex rest = function == Momentum ? momentum - lambda - OwnPart(Momentum, k, points[k]) : Logarithm(own, points[own], k);
                    integrals += misses[k] * rest;
                }
            }

            values[function] = integrals / divisor + (function == Momentum ? momentum : Complex.Log(points[own].Zeta * mesh.Cuts[own].Radius / 2));
        }

        return values;
    }

    private static Complex Numerator(LocalPoint point, Node node) => node.Weight * (node.X - 1 / point.Zeta);

    private double Solve(int function, ComplexRows coupling)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer density = scratch.Buffer(coupling.Count);
        for (int p = 0; p < density.Length; p++)
        {
            density[p] = ClosedForms(function, mesh.PlaceOf(p), mesh.Owners[p]);
        }

        double residual = Gmres.Solve((x, result) =>
        {
            Gmres.Multiply(coupling, x, result);
            Elementwise.Combine(result, 1, x, 1, result);
        }, density);

        densities[function] = density.ToArray();
        means[function] = [.. mesh.Cuts.Select((_, k) => OwnMean(function, k))];
        for (int p = 0; p < density.Length; p++)
        {
            means[function][mesh.Owners[p]] += mesh.Nodes[p].Weight * density[p];
        }

        return residual;
    }

    /// <summary>The sum of the closed forms of all cuts but the one that the place is on.</summary>
    private Complex ClosedForms(int function, Place place, int cut)
    {
        if (function >= FirstLogarithm)
        {
            int own = function - FirstLogarithm;
            return own == cut ? 0 : Logarithm(own, mesh.Cuts[own].Locate(place), cut);
        }

        Complex sum = 0;
        for (int k = 0; k < mesh.Cuts.Length; k++)
        {
            sum += k == cut ? 0 : OwnPart(function, k, mesh.Cuts[k].Locate(place));
        }

        return sum;
    }

    /// <summary>What makes the mean of λ or of 2λ² constant on a cut that is alone.</summary>
    private Complex OwnPart(int function, int cut, LocalPoint point)
    {
        Complex decay = mesh.Cuts[cut].Radius / point.Zeta;
        return function == Momentum ? -decay : -decay * (4 * mesh.Cuts[cut].Center + decay);
    }

    private Complex OwnMean(int function, int cut)
    {
        var (center, radius) = (mesh.Cuts[cut].Center, mesh.Cuts[cut].Radius);
        return function switch
        {
            Momentum => center,
            Energy => 2 * center * center + radius * radius,
            _ => function - FirstLogarithm == cut ? Complex.Log(radius / 2) : 0,
        };
    }

    /// <summary>ln(rζ/2) of one cut, on a branch that is continuous around another.</summary>
    private Complex Logarithm(int own, LocalPoint point, int other)
    {
        Complex between = mesh.Cuts[other].Center - mesh.Cuts[own].Center;
        Complex x = point.X;
        return Complex.Log(between) + Complex.Log(x * mesh.Cuts[own].Radius / between) + Complex.Log(point.Zeta / (2 * x));
    }
}
