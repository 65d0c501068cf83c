namespace Nft.Vectors;

/// <summary>A vector of doubles of some width. Kernels are written once against this and specialized by the JIT.</summary>
internal unsafe interface ISimd<T>
    where T : unmanaged, ISimd<T>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2, … across the lanes.</summary>
    static abstract T Indices { get; }

    static abstract T operator +(T x, T y);

    static abstract T operator -(T x, T y);

    static abstract T operator *(T x, T y);

    static abstract T operator /(T x, T y);

    static abstract T operator -(T x);

    static abstract T All(double value);

    static abstract T Load(double* source);

    static abstract void Store(double* target, T x);

    /// <summary>sum + x y, fused where the processor can.</summary>
    static abstract T AddProduct(T sum, T x, T y);

    /// <summary>sum - x y, fused where the processor can.</summary>
    static abstract T SubtractProduct(T sum, T x, T y);

    static abstract T Sqrt(T x);

    static abstract T Abs(T x);

    /// <summary>The larger value of each lane; unspecified for NaN.</summary>
    static abstract T Max(T x, T y);

    static abstract T Round(T x);

    static abstract T Exp(T x);

    static abstract T Log(T x);

    /// <summary>x &lt; y ? then : otherwise, per lane.</summary>
    static abstract T IfLess(T x, T y, T then, T otherwise);

    static abstract double Sum(T x);

    static abstract T Reverse(T x);

    /// <summary>Moves every lane up by one and puts the last lane of <paramref name="below"/> first.</summary>
    static abstract T ShiftUp(T x, T below);

    /// <summary>Transposes a Count × Count block. Strides are in doubles.</summary>
    static abstract void Transpose(double* source, nint sourceStride, double* target, nint targetStride);
}
