using MathNet.Numerics.Integration;

namespace Nft.Potentials;

/// <summary>Eight-point Gauss–Legendre quadrature and collocation on [0, 1].</summary>
internal static class GaussRule
{
    public const int Order = 8;

    private static readonly GaussLegendreRule Rule = new(0, 1, Order);

    public static double[] Nodes { get; } = Rule.Abscissas;

    public static double[] Weights { get; } = Rule.Weights;

    /// <summary>Row i integrates the polynomial through values at the nodes from 0 to node i.</summary>
    public static double[] Integration { get; } = [.. Enumerable.Range(0, Order * Order).Select(entry => Integral(entry / Order, entry % Order))];

    private static double Integral(int row, int column)
    {
        double sum = 0;
        for (int point = 0; point < Order; point++)
        {
            double term = Nodes[row] * Weights[point];
            for (int other = 0; other < Order; other++)
            {
                term *= other == column ? 1 : (Nodes[row] * Nodes[point] - Nodes[other]) / (Nodes[column] - Nodes[other]);
            }

            sum += term;
        }

        return sum;
    }
}
