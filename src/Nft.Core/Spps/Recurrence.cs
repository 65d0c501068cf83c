using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>
/// The SPPS coefficients of one Jost solution: P' = qW, W' = -2sW - κq*P + 4sV, with V the previous term's and W - V this one's.
/// Gauss collocation makes the step from one term to the next a fixed 10 × 10 matrix on each panel. Panels run one per lane,
/// each lane one term behind its neighbor.
/// </summary>
internal static unsafe class Recurrence
{
    private const int Nodes = GaussRule.Order, Size = Nodes + 2, Row = Simd.ComplexRow, Columns = Nodes + Size;

    /// <summary>Fills P and W, the series of φ exp(iλt) at the end of the panels, or of ψ exp(-iλt) swapped at their start.</summary>
    /// <param name="potential">The signal.</param>
    /// <param name="runs">Panels in whole groups.</param>
    /// <param name="fromRight">Whether to compute ψ, which is φ of κq*(-t).</param>
    /// <param name="kappa">The sign of the nonlinearity.</param>
    /// <param name="map">The map from λ to z. The signal is shifted to its center with t = 0 at the far end of the panels.</param>
    /// <param name="p">The first component's coefficients.</param>
    /// <param name="w">The second component's.</param>
    /// <param name="workers">The cancellation.</param>
    public static void Run(Potential potential, PanelRun[] runs, bool fromRight, int kappa, DiskMap map,
        ComplexBuffer p, ComplexBuffer w, Workers workers)
    {
        using var scratch = Scratch.Open();

        // Two rows for each term, P and W, whose last lanes hold what one group hands to the next.
        int length = (p.Length + 2 * Simd.MaxLanes) * 2 * Row;
        double* stream = scratch.Doubles(length);
        double* work = scratch.Doubles((Nodes * Columns + Size * Size + 2 * Size) * Row), times = scratch.Doubles(Nodes * Simd.MaxLanes);
        new Span<double>(stream, length).Clear();
        ComplexBuffer q = scratch.Buffer(Nodes * Simd.MaxLanes);
        int last = Simd.Bits / 64 - 1;
        stream[last] = 1;
        double meeting = runs.Length == 0 ? 0 : fromRight ? runs[0].Span.Low : runs[^1].Span.High;
        for (int index = 0; index < runs.Length; index++)
        {
            PanelRun run = runs[fromRight ? runs.Length - 1 - index : index];
            for (int group = 0; group < run.Groups; group++)
            {
                workers.ThrowIfCanceled();
                double stride = fromRight ? -run.Width : run.Width;
                double start = (fromRight ? run.Span.High : run.Span.Low) + group * Simd.MaxLanes * stride;
                for (int node = 0; node < Nodes; node++)
                {
                    Elementwise.FillRamp(new Span<double>(times + node * Simd.MaxLanes, Simd.MaxLanes),
                        start + GaussRule.Nodes[node] * stride, stride);
                }

                potential.Sample(times, q);
                Elementwise.Rotate(q, times, 2 * map.Center);
                Elementwise.Modulate(q, Complex.FromPolarCoordinates(fromRight ? kappa : 1, -2 * map.Center * meeting), 0, 0, q);
                if (fromRight)
                {
                    Elementwise.Conjugate(q);
                }

                Simd.Run(new Group(q, run.Width, kappa, map.Scale, work, stream, p.Length));
            }
        }

        for (int n = 0; n < p.Length; n++)
        {
            double* term = stream + 2 * n * Row + last;
            (p[n], w[n]) = (new(term[0], term[Simd.MaxLanes]), new(term[Row], term[Row + Simd.MaxLanes]));
        }
    }

    /// <summary>
    /// With A the integration matrix and R = -κq*, the stage values w of W solve (1 + 2shA - hA R hA Q) w = P hA R + W + 4shA V.
    /// Writes that system, its ten right-hand sides included, and eliminates it. The matrix is close to 1 + 2shA, which needs no pivoting.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void SolveStages<T>(ComplexBuffer q, int lane, double h, double kappa, double s, double* system)
        where T : unmanaged, ISimd<T>
    {
        double[] integration = GaussRule.Integration;
        for (int i = 0; i < Nodes; i++)
        {
            double* row = system + i * Columns * Row;
            Wide<T> fromP = default;
            for (int j = 0; j < Nodes; j++)
            {
                Wide<T> twice = default;
                for (int k = 0; k < Nodes; k++)
                {
                    twice = twice.Plus(q.Load<T>(k * Simd.MaxLanes + lane),
                        T.All(kappa * h * h * integration[i * Nodes + k] * integration[k * Nodes + j]));
                }

                double once = h * integration[i * Nodes + j];
                Wide<T> own = q.Load<T>(j * Simd.MaxLanes + lane);
                new Wide<T>(T.All((i == j ? 1 : 0) + 2 * s * once), default).PlusConjugate(own, twice).StoreRows(row + j * Row);
                new Wide<T>(T.All(4 * s * once), default).StoreRows(row + (Nodes + 2 + j) * Row);
                fromP = fromP.Plus(own, T.All(-kappa * once));
            }

            fromP.Conjugate().StoreRows(row + Nodes * Row);
            new Wide<T>(T.All(1), default).StoreRows(row + (Nodes + 1) * Row);
        }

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

    /// <summary>The step's matrix on (P, W, V at the nodes), by columns. Its first two rows are increments, which keeps weak panels exact.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FormStep<T>(ComplexBuffer q, int lane, double h, double kappa, double s, double* system, double* matrix)
        where T : unmanaged, ISimd<T>
    {
        double[] weights = GaussRule.Weights, integration = GaussRule.Integration;
        for (int input = 0; input < Size; input++)
        {
            double* stages = system + (Nodes + input) * Row, column = matrix + input * Size * Row;
            Wide<T> p = default, w = new(T.All(input >= 2 ? 4 * s * h * weights[input - 2] : 0), default);
            for (int i = 0; i < Nodes; i++)
            {
                Wide<T> stageW = Wide<T>.LoadRows(stages + i * Columns * Row);
                Wide<T> stageP = new(T.All(input == 0 ? 1 : 0), default), own = q.Load<T>(i * Simd.MaxLanes + lane);
                for (int j = 0; j < Nodes; j++)
                {
                    stageP = stageP.Plus(q.Load<T>(j * Simd.MaxLanes + lane) * Wide<T>.LoadRows(stages + j * Columns * Row),
                        T.All(h * integration[i * Nodes + j]));
                }

                T weight = T.All(h * weights[i]);
                p = p.Plus(own * stageW, weight);
                w = w.Plus((stageP.TimesConjugate(own) * T.All(-kappa)).Plus(stageW, T.All(-2 * s)), weight);
                new Wide<T>(stageW.Re - T.All(input == i + 2 ? 1 : 0), stageW.Im).StoreRows(column + (i + 2) * Row);
            }

            p.StoreRows(column);
            w.StoreRows(column + Row);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void RunTerms<T>(double* matrix, double* state, double* stream, int terms)
        where T : unmanaged, ISimd<T>
    {
        double* next = state + Size * Row;
        new Span<double>(state, Size * Row).Clear();
        for (int step = 0; step < terms + T.Count - 1; step++, stream += 2 * Row)
        {
            Wide<T> p = Shift(Wide<T>.LoadRows(state), stream), w = Shift(Wide<T>.LoadRows(state + Row), stream + Row);
            p.StoreRows(state);
            w.StoreRows(state + Row);

            // Five outputs at a time give ten independent chains of multiply-adds, and fit sixteen registers.
            for (int first = 0; first < Size * Row; first += 5 * Row)
            {
                Wide<T> y0 = default, y1 = default, y2 = default, y3 = default, y4 = default;
                double* column = matrix + (Size - 1) * Size * Row + first;
                for (double* input = state + (Size - 1) * Row; input >= state; input -= Row, column -= Size * Row)
                {
                    Wide<T> x = Wide<T>.LoadRows(input);
                    y0 = y0.Plus(Wide<T>.LoadRows(column), x);
                    y1 = y1.Plus(Wide<T>.LoadRows(column + Row), x);
                    y2 = y2.Plus(Wide<T>.LoadRows(column + 2 * Row), x);
                    y3 = y3.Plus(Wide<T>.LoadRows(column + 3 * Row), x);
                    y4 = y4.Plus(Wide<T>.LoadRows(column + 4 * Row), x);
                }

                y0.StoreRows(next + first);
                y1.StoreRows(next + first + Row);
                y2.StoreRows(next + first + 2 * Row);
                y3.StoreRows(next + first + 3 * Row);
                y4.StoreRows(next + first + 4 * Row);
            }

            p += Wide<T>.LoadRows(next);
            w += Wide<T>.LoadRows(next + Row);
            p.StoreRows(next);
            w.StoreRows(next + Row);
            if (step >= T.Count - 1)
            {
                p.StoreRows(stream - (T.Count - 1) * 2 * Row);
                w.StoreRows(stream - (T.Count - 1) * 2 * Row + Row);
            }

            double* used = state;
            state = next;
            next = used;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Wide<T> Shift<T>(Wide<T> x, double* below)
        where T : unmanaged, ISimd<T> => new(T.ShiftUp(x.Re, T.Load(below)), T.ShiftUp(x.Im, T.Load(below + Simd.MaxLanes)));

    private readonly struct Group(ComplexBuffer q, double width, double kappa, double scale, double* work, double* stream, int terms) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            double* matrix = work + Nodes * Columns * Row;
            for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
            {
                SolveStages<T>(q, lane, width, kappa, scale, work);
                FormStep<T>(q, lane, width, kappa, scale, work, matrix);
                RunTerms<T>(matrix, matrix + Size * Size * Row, stream, terms);
            }
        }
    }
}
