namespace Nft.Core.Tests.References;

/// <summary>A signal of solitons alone, by dressing in the order given, with integers of so many bits that rounding cannot matter.</summary>
internal sealed record ExactSolitons(Complex[] Eigenvalues, Complex[] LogNormingConstants)
{
    private const int Bits = 640;

    // Beyond this a soliton is too far away to be pushed back by the others, and the numbers keep enough bits.
    private const double FarthestExponent = 250;

    /// <summary>The logarithms of the second components; empty for one polarization.</summary>
    public Complex[] SecondLogs { get; init; } = [];

    public Spectrum Spectrum => new(null, SecondLogs.Length == 0 ? First : First.WithSecondComponent(SecondLogs, areLogarithms: true));

    private DiscreteSpectrum First => DiscreteSpectrum.FromLogarithms(Eigenvalues, LogNormingConstants);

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

    /// <summary>These solitons in polarizations that are scattered about a random one: evenly over all for a spread of 1.</summary>
    public ExactSolitons Polarize(Random random, double spread)
    {
        Jones mean = (1 - spread) * Jones.Draw(random);
        Jones[] directions = [.. Eigenvalues.Select(_ => mean + spread * Jones.Draw(random))];
        return new(Eigenvalues, [.. LogNormingConstants.Zip(directions, (log, direction) => log + Complex.Log(direction.X))])
        {
            SecondLogs = [.. LogNormingConstants.Zip(directions, (log, direction) => log + Complex.Log(direction.Y))],
        };
    }

    public Complex At(double time) => DualAt(time).X;

    public Jones DualAt(double time)
    {
        Fixed[] lambda = [.. Eigenvalues.Select(Fixed.Of)];
        Fixed[][] vectors = [.. Eigenvalues.Select((_, k) => StartVector(k, time))];
        var field = new Complex[2];
        for (int k = 0; k < lambda.Length; k++)
        {
            Fixed[] own = vectors[k];
            BigInteger norm = own.Aggregate(BigInteger.Zero, (sum, component) => sum + (component * component.Conjugate).Re);
            for (int row = 1; row < own.Length; row++)
            {
                field[row - 1] += 4 * Eigenvalues[k].Imaginary * (own[0] * own[row].Conjugate).Over(norm).ToComplex();
            }

            Fixed gap = lambda[k] - lambda[k].Conjugate;
            Fixed[] dual = [.. own.Select(component => (gap * component.Conjugate).Over(norm))];
            for (int j = k + 1; j < lambda.Length; j++)
            {
                Fixed along = dual.Zip(vectors[j], (x, y) => x * y).Aggregate((x, y) => x + y), far = lambda[j] - lambda[k].Conjugate;
                vectors[j] = [.. vectors[j].Zip(own, (later, component) => far * later - along * component)];
            }
        }

        return new(field[0], field[1]);
    }

    /// <summary>The exponents need every digit too, since some gases and all stacks of like polarization magnify their rounding.</summary>
    private Fixed[] StartVector(int k, double time)
    {
        double exponent = LogNormingConstants[k].Real - 2 * time * Eigenvalues[k].Imaginary, held = Math.Clamp(exponent, -FarthestExponent, FarthestExponent);
        Fixed half = Fixed.Of(held / 2), shift = Fixed.Of(new Complex(0, 2 * time)) * Fixed.Of(Eigenvalues[k]) - half - Fixed.Of(exponent - held);
        Fixed Lower(Complex[] logs) => default(Fixed) - (Fixed.Of(logs[k]) + shift).Exp();
        Fixed top = (default(Fixed) - half).Exp();
        return SecondLogs.Length == 0 ? [top, Lower(LogNormingConstants)] : [top, Lower(LogNormingConstants), Lower(SecondLogs)];
    }

    private readonly record struct Fixed(BigInteger Re, BigInteger Im)
    {
        public Fixed Conjugate => new(Re, -Im);

        public static Fixed operator +(Fixed x, Fixed y) => new(x.Re + y.Re, x.Im + y.Im);

        public static Fixed operator -(Fixed x, Fixed y) => new(x.Re - y.Re, x.Im - y.Im);

        public static Fixed operator *(Fixed x, Fixed y) => new((x.Re * y.Re - x.Im * y.Im) >> Bits, (x.Re * y.Im + x.Im * y.Re) >> Bits);

        public static Fixed Of(Complex z) => new(new(Math.ScaleB(z.Real, Bits)), new(Math.ScaleB(z.Imaginary, Bits)));

        /// <summary>By Taylor's series, to 200 bits for a modulus up to 1000.</summary>
        public Fixed Exp()
        {
            const int Squarings = 24, Terms = 14;
            Fixed small = new(Re >> Squarings, Im >> Squarings), sum = Of(1);
            for (int n = Terms; n > 0; n--)
            {
                Fixed product = small * sum;
                sum = Of(1) + new Fixed(product.Re / n, product.Im / n);
            }

            return Enumerable.Range(0, Squarings).Aggregate(sum, (power, _) => power * power);
        }

        public Fixed Over(BigInteger real) => new((Re << Bits) / real, (Im << Bits) / real);

        public Complex ToComplex() => new(Math.ScaleB((double)Re, -Bits), Math.ScaleB((double)Im, -Bits));
    }
}
