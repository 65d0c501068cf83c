using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>A number of polarizations that a kernel is compiled for.</summary>
internal interface IPolarizations
{
    static abstract int Count { get; }
}

internal readonly struct OnePolarization : IPolarizations
{
    public static int Count => 1;
}

internal readonly struct TwoPolarizations : IPolarizations
{
    public static int Count => 2;
}

/// <summary>
/// Takes the series of a <see cref="Recurrence"/> across a group of panels. Gauss collocation makes the step from one term to the next a
/// fixed matrix on each panel, 10 × 10 or 11 × 11. Panels run one per lane, each lane one term behind its neighbor.
/// </summary>
/// <param name="field">q at the nodes, a row of panels for each.</param>
/// <param name="width">The width h of a panel.</param>
/// <param name="sign">κ.</param>
/// <param name="scale">s.</param>
/// <param name="work">Room of <see cref="WorkDoubles"/>.</param>
/// <param name="streams">The terms of each solution.</param>
/// <param name="streamDoubles">The distance between the solutions.</param>
/// <param name="terms">The number of terms.</param>
internal readonly unsafe struct TermSteps<TCount>(ComplexRows field, double width, double sign, double scale, double* work, double* streams,
    int streamDoubles, int terms) : IKernel
    where TCount : struct, IPolarizations
{
    private const int Nodes = GaussRule.Order, Row = Simd.ComplexRow;

    // The matrix is applied in two passes, of the first outputs and of those from this one on.
    private const int SecondPass = 5;

    public static int WorkDoubles => (Nodes * Columns + Size * Size + 2 * Size) * Row;

    /// <summary>The place of W, which follows P.</summary>
    private static int W
    {
        [MethodImpl(Simd.Inline)]
        get => TCount.Count;
    }

    private static int Size
    {
        [MethodImpl(Simd.Inline)]
        get => TCount.Count + 1 + Nodes;
    }

    private static int Columns
    {
        [MethodImpl(Simd.Inline)]
        get => TCount.Count + 1 + 2 * Nodes;
    }

    public void Run<T>()
        where T : unmanaged, ISimd<T>
    {
        double* matrix = work + Nodes * Columns * Row;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            ComplexBuffer x = field[0].Slice(lane), y = field[TCount.Count - 1].Slice(lane);
            FormStages<T>(x, y, width, sign, scale, work);
            Eliminate<T>(work);
            FormStep<T>(x, y, width, sign, scale, work, matrix);
            for (int solution = 0; solution < TCount.Count; solution++)
            {
                RunTerms<T>(matrix, matrix + Size * Size * Row, streams + solution * streamDoubles, terms);
            }
        }
    }

    /// <summary>
    /// With A the integration matrix and R = -κq*, the stage values w of W solve (1 + 2shA - hA R·hA Q) w = P·hA R + W + 4shA V.
    /// Writes that system, with a right-hand side for each input. One polarization ignores y.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void FormStages<T>(ComplexBuffer x, ComplexBuffer y, double h, double kappa, double s, double* system)
        where T : unmanaged, ISimd<T>
    {
        double[] integration = GaussRule.Integration;
        for (int i = 0; i < Nodes; i++)
        {
            double* row = system + i * Columns * Row;
            Wide<T> fromX = default, fromY = default;
            for (int j = 0; j < Nodes; j++)
            {
                Wide<T> twiceX = default, twiceY = default;
                for (int k = 0; k < Nodes; k++)
                {
                    T weight = T.All(kappa * h * h * integration[i * Nodes + k] * integration[k * Nodes + j]);
                    twiceX = twiceX.Plus(x.Load<T>(k * Simd.MaxLanes), weight);
                    if (TCount.Count == 2)
                    {
                        twiceY = twiceY.Plus(y.Load<T>(k * Simd.MaxLanes), weight);
                    }
                }

                double once = h * integration[i * Nodes + j];
                Wide<T> entry = new Wide<T>(T.All((i == j ? 1 : 0) + 2 * s * once), default).PlusConjugate(x.Load<T>(j * Simd.MaxLanes), twiceX);
                fromX = fromX.Plus(x.Load<T>(j * Simd.MaxLanes), T.All(-kappa * once));
                if (TCount.Count == 2)
                {
                    entry = entry.PlusConjugate(y.Load<T>(j * Simd.MaxLanes), twiceY);
                    fromY = fromY.Plus(y.Load<T>(j * Simd.MaxLanes), T.All(-kappa * once));
                }

                entry.StoreRows(row + j * Row);
                new Wide<T>(T.All(4 * s * once), default).StoreRows(row + (Nodes + W + 1 + j) * Row);
            }

            fromX.Conjugate().StoreRows(row + Nodes * Row);
            if (TCount.Count == 2)
            {
                fromY.Conjugate().StoreRows(row + (Nodes + 1) * Row);
            }

            new Wide<T>(T.All(1), default).StoreRows(row + (Nodes + W) * Row);
        }
    }

    /// <summary>The matrix is close to 1 + 2shA, which needs no pivoting.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Eliminate<T>(double* system)
        where T : unmanaged, ISimd<T>
    {
        for (int pivot = 0; pivot < Nodes; pivot++)
        {
            double* source = system + pivot * Columns * Row;
            Wide<T> diagonal = Wide<T>.LoadRows(source + pivot * Row), inverse = diagonal.Conjugate() * (T.All(1) / diagonal.Norm());
            for (int j = pivot + 1; j < Columns; j++)
            {
                (Wide<T>.LoadRows(source + j * Row) * inverse).StoreRows(source + j * Row);
            }

            for (int i = 0; i < Nodes; i++)
            {
                double* target = system + i * Columns * Row;
                Wide<T> factor = Wide<T>.LoadRows(target + pivot * Row);
                for (int j = pivot + 1; j < Columns && i != pivot; j++)
                {
                    Wide<T>.LoadRows(target + j * Row).Minus(factor, Wide<T>.LoadRows(source + j * Row)).StoreRows(target + j * Row);
                }
            }
        }
    }

    /// <summary>The step's matrix on (P, W, V at the nodes), by columns. The rows of P and W are increments, which keeps weak panels exact.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FormStep<T>(ComplexBuffer x, ComplexBuffer y, double h, double kappa, double s, double* system, double* matrix)
        where T : unmanaged, ISimd<T>
    {
        double[] weights = GaussRule.Weights, integration = GaussRule.Integration;
        for (int input = 0; input < Size; input++)
        {
            double* stages = system + (Nodes + input) * Row, column = matrix + input * Size * Row;
            Wide<T> w = new(T.All(input > W ? 4 * s * h * weights[input - W - 1] : 0), default);
            for (int i = 0; i < Nodes; i++)
            {
                Wide<T> stageW = Wide<T>.LoadRows(stages + i * Columns * Row);
                w = w.Plus(stageW, T.All(-2 * s * h * weights[i]));
                new Wide<T>(stageW.Re - T.All(input == W + 1 + i ? 1 : 0), stageW.Im).StoreRows(column + (W + 1 + i) * Row);
            }

            for (int component = 0; component < TCount.Count; component++)
            {
                ComplexBuffer q = component == 0 ? x : y;
                Wide<T> p = default;
                for (int i = 0; i < Nodes; i++)
                {
                    Wide<T> stageP = new(T.All(input == component ? 1 : 0), default), own = q.Load<T>(i * Simd.MaxLanes);
                    for (int j = 0; j < Nodes; j++)
                    {
                        stageP = stageP.Plus(q.Load<T>(j * Simd.MaxLanes) * Wide<T>.LoadRows(stages + j * Columns * Row),
                            T.All(h * integration[i * Nodes + j]));
                    }

                    p = p.Plus(own * Wide<T>.LoadRows(stages + i * Columns * Row), T.All(h * weights[i]));
                    w = w.Plus(stageP.TimesConjugate(own), T.All(-kappa * h * weights[i]));
                }

                p.StoreRows(column + component * Row);
            }

            w.StoreRows(column + W * Row);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void RunTerms<T>(double* matrix, double* state, double* stream, int terms)
        where T : unmanaged, ISimd<T>
    {
        double* next = state + Size * Row;
        new Span<double>(state, Size * Row).Clear();
        for (int step = 0; step < terms + T.Count - 1; step++, stream += (W + 1) * Row)
        {
            for (int row = 0; row <= W; row++)
            {
                Shift(Wide<T>.LoadRows(state + row * Row), stream + row * Row).StoreRows(state + row * Row);
            }

            // Five or six outputs at a time give twice as many independent chains of multiply-adds, and fit sixteen registers.
            for (int first = 0; first <= SecondPass * Row; first += SecondPass * Row)
            {
                Wide<T> y0 = default, y1 = default, y2 = default, y3 = default, y4 = default, y5 = default;
                double* column = matrix + (Size - 1) * Size * Row + first;
                for (double* input = state + (Size - 1) * Row; input >= state; input -= Row, column -= Size * Row)
                {
                    Wide<T> x = Wide<T>.LoadRows(input);
                    y0 = y0.Plus(Wide<T>.LoadRows(column), x);
                    y1 = y1.Plus(Wide<T>.LoadRows(column + Row), x);
                    y2 = y2.Plus(Wide<T>.LoadRows(column + 2 * Row), x);
                    y3 = y3.Plus(Wide<T>.LoadRows(column + 3 * Row), x);
                    y4 = y4.Plus(Wide<T>.LoadRows(column + 4 * Row), x);
                    if (TCount.Count == 2)
                    {
                        y5 = y5.Plus(Wide<T>.LoadRows(column + 5 * Row), x);
                    }
                }

                y0.StoreRows(next + first);
                y1.StoreRows(next + first + Row);
                y2.StoreRows(next + first + 2 * Row);
                y3.StoreRows(next + first + 3 * Row);
                y4.StoreRows(next + first + 4 * Row);
                if (TCount.Count == 2)
                {
                    y5.StoreRows(next + first + 5 * Row);
                }
            }

            for (int row = 0; row <= W; row++)
            {
                Wide<T> sum = Wide<T>.LoadRows(state + row * Row) + Wide<T>.LoadRows(next + row * Row);
                sum.StoreRows(next + row * Row);
                if (step >= T.Count - 1)
                {
                    sum.StoreRows(stream + (row - (T.Count - 1) * (W + 1)) * Row);
                }
            }

            double* used = state;
            state = next;
            next = used;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Wide<T> Shift<T>(Wide<T> x, double* below)
        where T : unmanaged, ISimd<T> => new(T.ShiftUp(x.Re, T.Load(below)), T.ShiftUp(x.Im, T.Load(below + Simd.MaxLanes)));
}
