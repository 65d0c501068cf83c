using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// The kernels of <see cref="LayerPeeler"/> for two polarizations. With g² = 1 + κ|F|², a layer maps (A, B) to
/// (delay · (A + κF†B), M (B - FA)) / g, where M = g - κFF† / (1 + g). That is unitary for κ = 1, and its like for κ = -1.
/// </summary>
internal static unsafe class DualLayers
{
    private const int Height = 3;

    /// <summary>The transfer matrix's third column is delay · diag(κ, 1, 1) (T1 × T2)*.</summary>
    public readonly struct Product(ComplexRows transfer, int layers, double kappa, ComplexRows columns) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            using var scratch = Scratch.Open();
            ComplexRows third = scratch.Rows(Height, transfer.Length);
            FillThird<T>(third);
            for (int row = 0; row < columns.Count; row += Height)
            {
                Multiply<T>(transfer, third, columns.Rows(row, Height));
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Multiply<T>(ComplexRows known, ComplexRows third, ComplexRows column)
            where T : unmanaged, ISimd<T>
        {
            T scale = T.All(1.0 / known.Length);
            for (int i = 0; i < known.Length; i += T.Count)
            {
                Wide<T> u = column[0].Load<T>(i) * scale, v = column[1].Load<T>(i) * scale, w = column[2].Load<T>(i) * scale;
                for (int row = 0; row < Height; row++)
                {
                    column[row].Store(i, (known[row].Load<T>(i) * u).Plus(known[Height + row].Load<T>(i), v).Plus(third[row].Load<T>(i), w));
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void FillThird<T>(ComplexRows third)
            where T : unmanaged, ISimd<T>
        {
            ComplexRows t = transfer;
            bool half = 2 * layers == t.Length;
            Wide<T> delay = Wide<T>.Turn(T.Indices * T.All(0.5));
            for (int i = 0; i < t.Length; i += T.Count)
            {
                if (!half)
                {
                    delay = ScalarLayers.Delay<T>(i, layers, t.Length);
                }

                Wide<T> x0 = t[0].Load<T>(i), x1 = t[1].Load<T>(i), x2 = t[2].Load<T>(i);
                Wide<T> y0 = t[3].Load<T>(i), y1 = t[4].Load<T>(i), y2 = t[5].Load<T>(i);
                third[0].Store(i, delay.TimesConjugate((x1 * y2).Minus(x2, y1)) * T.All(kappa));
                third[1].Store(i, delay.TimesConjugate((x2 * y0).Minus(x0, y2)));
                third[2].Store(i, delay.TimesConjugate((x0 * y1).Minus(x1, y0)));
            }
        }
    }

    /// <summary>
    /// The product L of the matrices M is kept apart, and the rows hold L⁻¹B, which saves a third of the work. As in one
    /// polarization, the transfer matrix's first column grows in the rows of (A, B) as those shrink.
    /// </summary>
    public readonly struct Direct(ComplexRows work, double kappa, ComplexRows impulses, bool wantTransfer) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            ComplexRows series = work.Rows(0, Height), second = wantTransfer ? work.Rows(Height, Height) : default;
            if (wantTransfer)
            {
                second.Clear();
                second[1].Re[0] = 1;
            }

            int count = impulses.Length;
            var state = new State<T> { L11 = Wide<T>.All(1), L22 = Wide<T>.All(1), Growth = T.All(1) };
            for (int layer = 0; layer < count; layer++)
            {
                Advance(ref state, series, layer);
                Remove(state, series, wantTransfer ? 0 : layer & -T.Count, count);
                if (wantTransfer)
                {
                    Remove(state, second, 0, Math.Min(count, layer + 2));
                    Put(series[1], layer, state.F1 * T.All(-1));
                    Put(series[2], layer, state.F2 * T.All(-1));
                }
            }

            if (wantTransfer)
            {
                // The highest coefficients are those of the first layer alone.
                ComplexBuffer firstTop = series[0], secondTop = second[0];
                (firstTop[0], secondTop[0]) = (1, kappa * Complex.Conjugate(impulses[0][0]));
                Normalize(state, series);
                Normalize(state, second);
            }
        }

        [MethodImpl(Simd.Inline)]
        private static void Put<T>(ComplexBuffer row, int index, Wide<T> value)
            where T : unmanaged, ISimd<T> => (row.Re[index], row.Im[index]) = (Unsafe.As<T, double>(ref Unsafe.AsRef(in value.Re)),
                Unsafe.As<T, double>(ref Unsafe.AsRef(in value.Im)));

        [MethodImpl(Simd.Hot)]
        private static void Remove<T>(in State<T> state, ComplexRows column, nint start, nint end)
            where T : unmanaged, ISimd<T>
        {
            ComplexBuffer a = column[0], b1 = column[1], b2 = column[2];
            Wide<T> f1 = state.F1, f2 = state.F2, g1 = state.G1, g2 = state.G2, below = default;
            for (nint i = start; i < end; i += T.Count)
            {
                Wide<T> oldA = a.Load<T>(i), old1 = b1.Load<T>(i);
                Wide<T> newA = oldA.PlusConjugate(old1, g1);
                b1.Store(i, old1.Minus(oldA, f1));
                Wide<T> old2 = b2.Load<T>(i);
                newA = newA.PlusConjugate(old2, g2);
                b2.Store(i, old2.Minus(oldA, f2));
                a.Store(i, new Wide<T>(T.ShiftUp(newA.Re, below.Re), T.ShiftUp(newA.Im, below.Im)));
                below = newA;
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Normalize<T>(in State<T> state, ComplexRows column)
            where T : unmanaged, ISimd<T>
        {
            T scale = T.All(1) / state.Growth;
            for (int i = 0; i < column.Length; i += T.Count)
            {
                Wide<T> b1 = column[1].Load<T>(i) * scale, b2 = column[2].Load<T>(i) * scale;
                column[0].Store(i, column[0].Load<T>(i) * scale);
                column[1].Store(i, (state.L11 * b1).Plus(state.L12, b2));
                column[2].Store(i, (state.L21 * b1).Plus(state.L22, b2));
            }
        }

        /// <summary>Finds the impulse of a layer, and takes its M into L.</summary>
        [MethodImpl(Simd.Hot)]
        private void Advance<T>(ref State<T> state, ComplexRows series, int layer)
            where T : unmanaged, ISimd<T>
        {
            Wide<T> a = series[0].Broadcast<T>(layer);
            T one = T.All(1), sign = T.All(kappa), scale = one / a.Norm();
            state.F1 = series[1].Broadcast<T>(layer).TimesConjugate(a) * scale;
            state.F2 = series[2].Broadcast<T>(layer).TimesConjugate(a) * scale;
            Wide<T> x = (state.L11 * state.F1).Plus(state.L12, state.F2), y = (state.L21 * state.F1).Plus(state.L22, state.F2);
            state.G1 = x.TimesConjugate(state.L11).PlusConjugate(y, state.L21) * sign;
            state.G2 = x.TimesConjugate(state.L12).PlusConjugate(y, state.L22) * sign;
            Put(impulses[0], layer, x);
            Put(impulses[1], layer, y);

            // Rounding can take a defocusing |F| past 1. The result is then lost, but it stays finite, and its estimate says so.
            T g = T.Sqrt(T.Abs(T.AddProduct(one, sign, x.Norm() + y.Norm()))), share = one / (one + g);
            (x, y) = (x * share, y * share);
            state.L11 = (state.L11 * g).MinusConjugate(x, state.G1);
            state.L12 = (state.L12 * g).MinusConjugate(x, state.G2);
            state.L21 = (state.L21 * g).MinusConjugate(y, state.G1);
            state.L22 = (state.L22 * g).MinusConjugate(y, state.G2);
            state.Growth *= g;
        }
    }

    /// <summary>L, the product of all g, and of the present layer L⁻¹F and G = κL†F. Every lane holds the same.</summary>
    private struct State<T>
        where T : unmanaged, ISimd<T>
    {
        public Wide<T> L11, L12, L21, L22, F1, F2, G1, G2;
        public T Growth;
    }
}
