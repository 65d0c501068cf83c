using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Coding;

/// <summary>
/// Layered belief propagation for any sparse parity-check matrix. Checks that share no bit fill the lanes of a vector. Beliefs are kept as
/// odds, P(0) / P(1), so that the exact sum-product rule needs no logarithm. Threads may share it.
/// </summary>
internal sealed unsafe class LdpcDecoder
{
    /// <summary>A word that has not converged by now almost never does.</summary>
    private const int MaxIterations = 50;

    /// <summary>The same for every processor, so that the order of the checks and the results are too.</summary>
    private const int Lanes = Simd.MaxLanes;

    /// <summary>Bounds on a check's certainty and on a bit's odds, which keep products of them finite.</summary>
    private const double MostCertain = 1 - 1e-10, HighestOdds = 1e100;

    private readonly ParityCheck code;

    /// <summary>For each layer, its checks' first bits side by side, then their second, and so on. An extra bit that is surely 0 fills the gaps.</summary>
    private readonly int[][] layers;
    private readonly int edges, widest;

    public LdpcDecoder(ParityCheck code)
    {
        this.code = code;
        layers = [.. Layers(code).Select(rows => Enumerable.Range(0, Lanes * rows.Max(row => row.Length))
            .Select(edge => rows.ElementAtOrDefault(edge % Lanes) is { } row && edge / Lanes < row.Length ? row[edge / Lanes] : code.Length).ToArray())];
        (edges, widest) = (layers.Sum(layer => layer.Length), layers.Max(layer => layer.Length));
    }

    /// <summary>Returns whether the bits decided are a codeword.</summary>
    /// <param name="llrs">ln P(0) / P(1) of each bit as received.</param>
    /// <param name="codeword">Receives the likeliest value of each bit, one to a byte.</param>
    public bool Decode(ReadOnlySpan<float> llrs, Span<byte> codeword)
    {
        using var scratch = Scratch.Open();
        double* odds = scratch.Doubles(code.Length + 1), messages = scratch.Doubles(edges), work = scratch.Doubles(3 * widest);
        new Span<double>(messages, edges).Fill(1);
        for (int bit = 0; bit < code.Length; bit++)
        {
            odds[bit] = Math.Exp(llrs[bit]);
        }

        bool isCodeword = IsCodeword(odds);
        for (int iteration = 0; iteration < MaxIterations && !isCodeword; iteration++)
        {
            Simd.Run(new Iteration(this, odds, messages, work));
            isCodeword = IsCodeword(odds);
        }

        for (int bit = 0; bit < code.Length; bit++)
        {
            codeword[bit] = odds[bit] < 1 ? (byte)1 : (byte)0;
        }

        return isCodeword;
    }

    /// <summary>Puts each check into the first unfilled layer in which it meets none of its bits.</summary>
    private static List<List<int[]>> Layers(ParityCheck code)
    {
        // In a dense matrix few checks can share a layer, and trying all that are unfilled would take quadratic time.
        const int MostUnfilled = 32;
        List<List<int[]>> all = [];
        List<(List<int[]> Rows, HashSet<int> Bits)> unfilled = [];
        foreach (int[] row in code.Rows.Where(row => row.Length > 0).OrderBy(row => row.Length))
        {
            int place = unfilled.FindIndex(layer => !layer.Bits.Overlaps(row));
            if (place < 0)
            {
                unfilled.RemoveRange(0, Math.Max(unfilled.Count + 1 - MostUnfilled, 0));
                unfilled.Add(([], []));
                all.Add(unfilled[^1].Rows);
                place = unfilled.Count - 1;
            }

            unfilled[place].Rows.Add(row);
            unfilled[place].Bits.UnionWith(row);
            unfilled.RemoveAll(layer => layer.Rows.Count == Lanes);
        }

        return all;
    }

    /// <summary>A bit about which nothing is known has not been decoded, though all zeros would be a codeword.</summary>
    [MethodImpl(Simd.Hot)]
    private bool IsCodeword(double* odds)
    {
        foreach (int[] row in code.Rows)
        {
            bool isOdd = false;
            foreach (int bit in row)
            {
                isOdd ^= odds[bit] < 1;
            }

            if (isOdd)
            {
                return false;
            }
        }

        return !new Span<double>(odds, code.Length).Contains(1);
    }

    private readonly struct Iteration(LdpcDecoder decoder, double* odds, double* messages, double* work) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            double* message = messages, beliefs = work;
            foreach (int[] bits in decoder.layers)
            {
                odds[decoder.code.Length] = HighestOdds;
                for (int edge = 0; edge < bits.Length; edge++)
                {
                    beliefs[edge] = odds[bits[edge]];
                }

                for (int lane = 0; lane < Lanes; lane += T.Count)
                {
                    Update<T>(beliefs + lane, message + lane, bits.Length);
                }

                for (int edge = 0; edge < bits.Length; edge++)
                {
                    odds[bits[edge]] = beliefs[edge];
                }

                message += bits.Length;
            }
        }

        [MethodImpl(Simd.Inline)]
        private static T Clamp<T>(T x, double low, double high)
            where T : unmanaged, ISimd<T> => -T.Max(-T.Max(x, T.All(low)), T.All(-high));

        /// <summary>A check tells each bit the product of P(0) - P(1) over its other bits, each without what the check told it before.</summary>
        [MethodImpl(Simd.Inline)]
        private void Update<T>(double* beliefs, double* message, int count)
            where T : unmanaged, ISimd<T>
        {
            double* leanings = work + decoder.widest, before = leanings + decoder.widest;
            T one = T.All(1), product = one;
            for (int edge = 0; edge < count; edge += Lanes)
            {
                T own = T.Load(beliefs + edge) / T.Load(message + edge);
                T leaning = (own - one) / (own + one);
                T.Store(beliefs + edge, own);
                T.Store(leanings + edge, leaning);
                T.Store(before + edge, product);
                product *= leaning;
            }

            T after = T.All(MostCertain);
            for (int edge = count - Lanes; edge >= 0; edge -= Lanes)
            {
                T others = T.Load(before + edge) * after;
                T told = (one + others) / (one - others);
                T.Store(message + edge, told);
                T.Store(beliefs + edge, Clamp(T.Load(beliefs + edge) * told, 1 / HighestOdds, HighestOdds));
                after *= T.Load(leanings + edge);
            }
        }
    }
}
