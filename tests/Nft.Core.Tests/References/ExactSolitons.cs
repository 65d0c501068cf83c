namespace Nft.Core.Tests.References;

/// <summary>A signal of solitons alone, by dressing in the order given, with integers of so many bits that rounding cannot matter.</summary>
internal sealed record ExactSolitons(Complex[] Eigenvalues, Complex[] LogNormingConstants)
{
    private const int Bits = 640;

    // Beyond this a soliton is too far away to be pushed back by the others, and the numbers keep enough bits.
    private const double FarthestExponent = 250;

    public Spectrum Spectrum => new(null, DiscreteSpectrum.FromLogarithms(Eigenvalues, LogNormingConstants));

    /// <summary>λ = i + N(0, 1) with random phases, and centers within a reach of t = 0.</summary>
    public static ExactSolitons Row(Random random, int count, double reach) => Random(random, count, reach,
        _ => new(Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(random.Between(0, Math.Tau)), 1));

    /// <summary>λk = i √(1 - ((k + ½) / N)²) with random phases, and |bk| = 1.</summary>
    public static ExactSolitons BoundGas(Random random, int count) => Random(random, count, 0, k => new(0, Math.Sqrt(1 - Math.Pow((k + 0.5) / count, 2))));

    public static ExactSolitons Random(Random random, int count, double reach, Func<int, Complex> eigenvalue)
    {
        Complex[] eigenvalues = [.. Enumerable.Range(0, count).Select(eigenvalue)];
        return new(eigenvalues, [.. eigenvalues.Select(lambda => new Complex(2 * lambda.Imaginary * random.Between(-reach, reach), random.Between(-3, 3)))]);
    }

    public Complex At(double time)
    {
        Fixed[] lambda = [.. Eigenvalues.Select(Fixed.Of)];
        var vectors = Eigenvalues.Zip(LogNormingConstants, (eigenvalue, log) =>
        {
            Complex exponent = log + new Complex(0, 2 * time) * eigenvalue;
            double half = Math.Clamp(exponent.Real, -FarthestExponent, FarthestExponent) / 2;
            return (U: Fixed.Of(Math.Exp(-half)), V: Fixed.Of(-Complex.FromPolarCoordinates(Math.Exp(half), exponent.Imaginary)));
        }).ToArray();
        Complex field = 0;
        for (int k = 0; k < lambda.Length; k++)
        {
            var (u, v) = vectors[k];
            BigInteger norm = (u * u.Conjugate).Re + (v * v.Conjugate).Re;
            field += 4 * Eigenvalues[k].Imaginary * (u * v.Conjugate).Over(norm).ToComplex();
            Fixed gap = lambda[k] - lambda[k].Conjugate, dualU = (gap * u.Conjugate).Over(norm), dualV = (gap * v.Conjugate).Over(norm);
            for (int j = k + 1; j < lambda.Length; j++)
            {
                Fixed along = dualU * vectors[j].U + dualV * vectors[j].V, far = lambda[j] - lambda[k].Conjugate;
                vectors[j] = (far * vectors[j].U - along * u, far * vectors[j].V - along * v);
            }
        }

        return field;
    }

    private readonly record struct Fixed(BigInteger Re, BigInteger Im)
    {
        public Fixed Conjugate => new(Re, -Im);

        public static Fixed operator +(Fixed x, Fixed y) => new(x.Re + y.Re, x.Im + y.Im);

        public static Fixed operator -(Fixed x, Fixed y) => new(x.Re - y.Re, x.Im - y.Im);

        public static Fixed operator *(Fixed x, Fixed y) => new((x.Re * y.Re - x.Im * y.Im) >> Bits, (x.Re * y.Im + x.Im * y.Re) >> Bits);

        public static Fixed Of(Complex z) => new(new(Math.ScaleB(z.Real, Bits)), new(Math.ScaleB(z.Imaginary, Bits)));

        public Fixed Over(BigInteger real) => new((Re << Bits) / real, (Im << Bits) / real);

        public Complex ToComplex() => new(Math.ScaleB((double)Re, -Bits), Math.ScaleB((double)Im, -Bits));
    }
}
