using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>An eigenvalue and its vector, as <see cref="PivotedSteps"/> work on them. Each lane may hold another soliton.</summary>
internal unsafe interface IPivotedSoliton<TSelf, T, TNumber>
    where TSelf : unmanaged, IPivotedSoliton<TSelf, T, TNumber>
    where T : unmanaged, ISimd<T>
    where TNumber : unmanaged, IComplexLanes<TNumber, T>
{
    Wide<T> Eigenvalue { get; }

    /// <summary>About the moduli of the first component and of the rest.</summary>
    (T Top, T Lower) Sizes { get; }

    /// <summary>The soliton k at a vector of times, from the seed's solutions there.</summary>
    static abstract TSelf Start(in StartVectors start, int k, int index, double* jost);

    /// <summary>
    /// Multiplies the later vectors by λj - λ + 2i Im λ (1 - P), where P projects on the first, and adds that soliton to q at an index.
    /// In this form no entry is the difference of nearly equal numbers.
    /// </summary>
    static abstract void Step(TSelf* own, int count, ComplexRows added, int index);

    void Scale(in TNumber factor);
}

/// <summary>What solitons of one and of two polarizations share.</summary>
internal static unsafe class PivotedSoliton<T, TNumber>
    where T : unmanaged, ISimd<T>
    where TNumber : unmanaged, IComplexLanes<TNumber, T>
{
    [MethodImpl(Simd.Inline)]
    private static T Size(in TNumber x) => T.Abs(x.Rounded.Re) + T.Abs(x.Rounded.Im);

    [MethodImpl(Simd.Inline)]
    private static TNumber Row(double* jost, int row) =>
        TNumber.From(Wide<T>.LoadRows(jost + row * Simd.ComplexRow), Wide<T>.LoadRows(jost + IJostSolutions.Rows + row * Simd.ComplexRow));

    /// <summary>2i Im λ / norm.</summary>
    [MethodImpl(Simd.Inline)]
    private static TNumber Gain(in TNumber norm, T height) => ComplexLanes.Over(new Wide<T>(default, height + height), norm);

    /// <summary>Adds 2i times an entry of the step's first row to q.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Add(ComplexBuffer field, int index, in TNumber entry) =>
        field.Store(index, field.Load<T>(index) + entry.Rounded * Wide<T>.All(new Complex(0, 2)));

    public struct Scalar : IPivotedSoliton<Scalar, T, TNumber>
    {
        private TNumber u, v;

        public Wide<T> Eigenvalue { get; private init; }

        public readonly (T Top, T Lower) Sizes
        {
            [MethodImpl(Simd.Inline)]
            get => (Size(u), Size(v));
        }

        [MethodImpl(Simd.Hot)]
        public static Scalar Start(in StartVectors start, int k, int index, double* jost)
        {
            // Rounding a weight is as harmless as rounding bk. Only the directions of φ and ψ need every digit.
            var weights = start.Weights<T>(k, index);
            TNumber left = TNumber.From(weights.Left), right = TNumber.From(weights.Right);
            return new()
            {
                Eigenvalue = start.Eigenvalues.Broadcast<T>(k),
                u = start.Seed is null ? left : TNumber.Dot(left, Row(jost, 0), right, Row(jost, 3)),
                v = start.Seed is null ? right : TNumber.Dot(left, Row(jost, 1), right, Row(jost, 2)),
            };
        }

        [MethodImpl(Simd.Hot)]
        public static void Step(Scalar* own, int count, ComplexRows added, int index)
        {
            TNumber gain = Gain(TNumber.Dot(own->u, own->u.Conjugate(), own->v, own->v.Conjugate()), own->Eigenvalue.Im);
            TNumber first = TNumber.Product(gain, own->u), minusEigenvalue = -TNumber.From(own->Eigenvalue);
            TNumber top = TNumber.Product(TNumber.Product(gain, own->v), own->v.Conjugate()), bottom = TNumber.Product(first, own->u.Conjugate());
            TNumber upper = -TNumber.Product(first, own->v.Conjugate()), lower = -upper.Conjugate();
            for (Scalar* later = own + 1; later < own + count; later++)
            {
                TNumber gap = TNumber.From(later->Eigenvalue) + minusEigenvalue;
                TNumber turned = TNumber.Dot(gap + top, later->u, upper, later->v);
                later->v = TNumber.Dot(lower, later->u, gap + bottom, later->v);
                later->u = turned;
            }

            Add(added[0], index, upper);
        }

        [MethodImpl(Simd.Inline)]
        public void Scale(in TNumber factor)
        {
            u = TNumber.Product(u, factor);
            v = TNumber.Product(v, factor);
        }
    }

    public struct Dual : IPivotedSoliton<Dual, T, TNumber>
    {
        private TNumber u, x, y;

        public Wide<T> Eigenvalue { get; private init; }

        public readonly (T Top, T Lower) Sizes
        {
            [MethodImpl(Simd.Inline)]
            get => (Size(u), Size(x) + Size(y));
        }

        [MethodImpl(Simd.Hot)]
        public static Dual Start(in StartVectors start, int k, int index, double* jost)
        {
            var weights = start.Weights<T>(k, index);
            TNumber left = TNumber.From(weights.Left), right = TNumber.From(weights.Right);
            Direction direction = start.Directions[k];
            return new()
            {
                Eigenvalue = start.Eigenvalues.Broadcast<T>(k),
                u = start.Seed is null ? left : TNumber.Dot(left, Row(jost, 0), right, Row(jost, 5)),
                x = start.Seed is null ? TNumber.Product(right, TNumber.From(Wide<T>.All(direction.X))) : TNumber.Dot(left, Row(jost, 1), right, Row(jost, 3)),
                y = start.Seed is null ? TNumber.Product(right, TNumber.From(Wide<T>.All(direction.Y))) : TNumber.Dot(left, Row(jost, 2), right, Row(jost, 4)),
            };
        }

        [MethodImpl(Simd.Hot)]
        public static void Step(Dual* own, int count, ComplexRows added, int index)
        {
            TNumber uu = Outer(own->u, own->u), xx = Outer(own->x, own->x), yy = Outer(own->y, own->y), gain = Gain(uu + xx + yy, own->Eigenvalue.Im);
            TNumber ux = -TNumber.Product(gain, Outer(own->u, own->x)), uy = -TNumber.Product(gain, Outer(own->u, own->y));
            TNumber xy = -TNumber.Product(gain, Outer(own->x, own->y)), xu = -ux.Conjugate(), yu = -uy.Conjugate(), yx = -xy.Conjugate();
            TNumber keptU = TNumber.Product(gain, xx + yy), keptX = TNumber.Product(gain, uu + yy), keptY = TNumber.Product(gain, uu + xx);
            TNumber minusEigenvalue = -TNumber.From(own->Eigenvalue);
            for (Dual* later = own + 1; later < own + count; later++)
            {
                TNumber gap = TNumber.From(later->Eigenvalue) + minusEigenvalue;
                TNumber nextU = TNumber.Product(gap + keptU, later->u) + TNumber.Dot(ux, later->x, uy, later->y);
                TNumber nextX = TNumber.Product(gap + keptX, later->x) + TNumber.Dot(xu, later->u, xy, later->y);
                later->y = TNumber.Product(gap + keptY, later->y) + TNumber.Dot(yu, later->u, yx, later->x);
                later->x = nextX;
                later->u = nextU;
            }

            Add(added[0], index, ux);
            Add(added[1], index, uy);
        }

        [MethodImpl(Simd.Inline)]
        public void Scale(in TNumber factor)
        {
            u = TNumber.Product(u, factor);
            x = TNumber.Product(x, factor);
            y = TNumber.Product(y, factor);
        }

        [MethodImpl(Simd.Hot)]
        private static TNumber Outer(in TNumber a, in TNumber b) => TNumber.Product(a, b.Conjugate());
    }
}
