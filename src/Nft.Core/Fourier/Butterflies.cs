using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Fourier;

/// <summary>The passes of <see cref="StockhamPlan"/>: y[q + s(rp + k)] = w^(pk) Σ x[q + s(p + j groups)] exp(-2πi jk/r).</summary>
[SkipLocalsInit]
internal static unsafe class Butterflies<T>
    where T : unmanaged, ISimd<T>
{
    private const int Row = Simd.MaxLanes;

    [MethodImpl(Simd.Hot)]
    public static void FirstPass(ComplexBuffer x, ComplexBuffer y, double* twiddles)
    {
        double* stack = stackalloc double[17 * Row];
        double* aligned = (double*)(((nint)stack + 63) & ~63);
        var rows = new ComplexBuffer(aligned, aligned + 8 * Row, 8 * Row);
        nint eighth = x.Length / 8;
        for (nint p = 0; p < eighth; p += T.Count)
        {
            Radix8(x.Re + p, x.Im + p, eighth, twiddles + 14 * (p & -Row) + (p & (Row - 1)), rows, Row);
            for (nint k = 0; k < 8; k += T.Count)
            {
                T.Transpose(rows.Re + k * Row, Row, y.Re + 8 * p + k, 8);
                T.Transpose(rows.Im + k * Row, Row, y.Im + 8 * p + k, 8);
            }
        }
    }

    /// <summary>The first pass without its transposition: eight rows, each of which is then a transform of its own.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SplitIntoRows(ComplexBuffer x, ComplexBuffer rows, double* twiddles)
    {
        nint eighth = x.Length / 8;
        for (nint p = 0; p < eighth; p += T.Count)
        {
            Radix8(x.Re + p, x.Im + p, eighth, twiddles + 14 * (p & -Row) + (p & (Row - 1)), new(rows.Re + p, rows.Im + p, 0), rows.Length / 8);
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void Interleave(double* rows, nint rowStride, double* target, nint rowLength)
    {
        for (nint p = 0; p < rowLength; p += T.Count)
        {
            for (nint k = 0; k < 8; k += T.Count)
            {
                T.Transpose(rows + k * rowStride + p, rowStride, target + 8 * p + k, 8);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void LastRadix2(ComplexBuffer x, ComplexBuffer y, nint stride)
    {
        for (nint q = 0; q < stride; q += T.Count)
        {
            Wide<T> a = x.Load<T>(q), b = x.Load<T>(q + stride);
            y.Store(q, a + b);
            y.Store(q + stride, a - b);
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void Radix3(ComplexBuffer x, ComplexBuffer y, nint groups, nint stride, double* w)
    {
        nint step = groups * stride;
        T half = T.All(-0.5), sine = T.All(0.8660254037844386);
        for (nint p = 0; p < groups; p++, w += 4)
        {
            for (nint i = p * stride, o = 3 * i, end = i + stride; i < end; i += T.Count, o += T.Count)
            {
                Wide<T> a = x.Load<T>(i), b = x.Load<T>(i + step), c = x.Load<T>(i + 2 * step);
                Wide<T> sum = b + c, even = a.Plus(sum, half), odd = (b - c) * sine;
                y.Store(o, a + sum);
                y.Store(o + stride, MinusI(even, odd) * Factor(w));
                y.Store(o + 2 * stride, PlusI(even, odd) * Factor(w + 2));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void Radix4(ComplexBuffer x, ComplexBuffer y, nint groups, nint stride, double* w)
    {
        nint step = groups * stride;
        double* inRe = x.Re, inIm = x.Im, outRe = y.Re, outIm = y.Im;
        for (nint p = 0; p < groups; p++, w += 6, outRe += 3 * stride, outIm += 3 * stride)
        {
            Wide<T> w1 = Factor(w), w2 = Factor(w + 2), w3 = Factor(w + 4);
            for (double* end = inRe + stride; inRe < end; inRe += T.Count, inIm += T.Count, outRe += T.Count, outIm += T.Count)
            {
                Wide<T> a = Load(inRe, inIm, 0), b = Load(inRe, inIm, step), c = Load(inRe, inIm, 2 * step), d = Load(inRe, inIm, 3 * step);
                Wide<T> sumAc = a + c, differenceAc = a - c, sumBd = b + d, differenceBd = b - d;
                Store(outRe, outIm, 0, sumAc + sumBd);
                Store(outRe, outIm, stride, MinusI(differenceAc, differenceBd) * w1);
                Store(outRe, outIm, 2 * stride, (sumAc - sumBd) * w2);
                Store(outRe, outIm, 3 * stride, PlusI(differenceAc, differenceBd) * w3);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void Radix5(ComplexBuffer x, ComplexBuffer y, nint groups, nint stride, double* w)
    {
        nint step = groups * stride;
        T cos1 = T.All(0.30901699437494745), cos2 = T.All(-0.8090169943749475);
        T sin1 = T.All(0.9510565162951535), sin2 = T.All(0.5877852522924731);
        for (nint p = 0; p < groups; p++, w += 8)
        {
            for (nint i = p * stride, o = 5 * i, end = i + stride; i < end; i += T.Count, o += T.Count)
            {
                Wide<T> a = x.Load<T>(i), b = x.Load<T>(i + step);
                Wide<T> c = x.Load<T>(i + 2 * step), d = x.Load<T>(i + 3 * step), e = x.Load<T>(i + 4 * step);
                Wide<T> outerSum = b + e, innerSum = c + d, outerDifference = b - e, innerDifference = c - d;
                Wide<T> even1 = a.Plus(outerSum, cos1).Plus(innerSum, cos2), odd1 = (outerDifference * sin1).Plus(innerDifference, sin2);
                Wide<T> even2 = a.Plus(outerSum, cos2).Plus(innerSum, cos1), odd2 = (outerDifference * sin2).Plus(innerDifference, -sin1);
                y.Store(o, a + outerSum + innerSum);
                y.Store(o + stride, MinusI(even1, odd1) * Factor(w));
                y.Store(o + 2 * stride, MinusI(even2, odd2) * Factor(w + 2));
                y.Store(o + 3 * stride, PlusI(even2, odd2) * Factor(w + 4));
                y.Store(o + 4 * stride, PlusI(even1, odd1) * Factor(w + 6));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix8(double* re, double* im, nint step, double* w, ComplexBuffer rows, nint rowStride)
    {
        Wide<T> x0 = Load(re, im, 0), x4 = Load(re, im, 4 * step), x2 = Load(re, im, 2 * step), x6 = Load(re, im, 6 * step);
        Wide<T> sum04 = x0 + x4, difference04 = x0 - x4, sum26 = x2 + x6, difference26 = x2 - x6;
        Wide<T> x1 = Load(re, im, step), x5 = Load(re, im, 5 * step), x3 = Load(re, im, 3 * step), x7 = Load(re, im, 7 * step);
        Wide<T> sum15 = x1 + x5, difference15 = x1 - x5, sum37 = x3 + x7, difference37 = x3 - x7;

        Wide<T> even = sum04 + sum26, odd = sum15 + sum37;
        rows.Store(0, even + odd);
        StoreRow(rows, rowStride, w, 4, even - odd);
        even = sum04 - sum26;
        odd = sum15 - sum37;
        StoreRow(rows, rowStride, w, 2, MinusI(even, odd));
        StoreRow(rows, rowStride, w, 6, PlusI(even, odd));

        T root = T.All(0.7071067811865476);
        even = MinusI(difference04, difference26);
        odd = MinusI(difference15, difference37);
        odd = MinusI(odd, odd) * root;
        StoreRow(rows, rowStride, w, 1, even + odd);
        StoreRow(rows, rowStride, w, 5, even - odd);
        even = PlusI(difference04, difference26);
        odd = PlusI(difference15, difference37);
        odd = PlusI(odd, odd) * root;
        StoreRow(rows, rowStride, w, 3, even - odd);
        StoreRow(rows, rowStride, w, 7, even + odd);
    }

    [MethodImpl(Simd.Inline)]
    private static void StoreRow(ComplexBuffer rows, nint rowStride, double* w, nint k, Wide<T> value) =>
        rows.Store(k * rowStride, value * Load(w, w + Row, 2 * Row * (k - 1)));

    [MethodImpl(Simd.Inline)]
    private static Wide<T> Load(double* re, double* im, nint index) => new(T.Load(re + index), T.Load(im + index));

    [MethodImpl(Simd.Inline)]
    private static void Store(double* re, double* im, nint index, Wide<T> value)
    {
        T.Store(re + index, value.Re);
        T.Store(im + index, value.Im);
    }

    [MethodImpl(Simd.Inline)]
    private static Wide<T> Factor(double* w) => new(T.All(w[0]), T.All(w[1]));

    /// <summary>x + iy.</summary>
    [MethodImpl(Simd.Inline)]
    private static Wide<T> PlusI(Wide<T> x, Wide<T> y) => new(x.Re - y.Im, x.Im + y.Re);

    /// <summary>x - iy.</summary>
    [MethodImpl(Simd.Inline)]
    private static Wide<T> MinusI(Wide<T> x, Wide<T> y) => new(x.Re + y.Im, x.Im - y.Re);
}
