using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>The transfer matrix [[α, -κβ*], [β, α*]] of a stretch of time, at a list of real ξ.</summary>
internal readonly struct Transfer(ComplexBuffer alpha, ComplexBuffer beta)
{
    public readonly ComplexBuffer Alpha = alpha;
    public readonly ComplexBuffer Beta = beta;

    public Transfer(Scratch scratch, int count)
        : this(scratch.Buffer(count), scratch.Buffer(count))
    {
    }

    public int Count => Alpha.Length;

    public void SetIdentity()
    {
        Alpha.Reals.Fill(1);
        Alpha.Imaginaries.Clear();
        Beta.Clear();
    }

    /// <summary>Extends this stretch by the one that follows it.</summary>
    public void Append(Transfer later, int kappa) => Simd.Run(new Product(this, later, kappa));

    /// <summary>The same, from inside a kernel.</summary>
    [MethodImpl(Simd.Hot)]
    public void Append<T>(in Transfer later, int kappa)
        where T : unmanaged, ISimd<T>
    {
        ComplexBuffer alphas = Alpha, betas = Beta, laterAlphas = later.Alpha, laterBetas = later.Beta;
        T sign = T.All(kappa);
        for (nint i = 0; i < alphas.Length; i += T.Count)
        {
            Wide<T> alpha = alphas.Load<T>(i), beta = betas.Load<T>(i), laterAlpha = laterAlphas.Load<T>(i), laterBeta = laterBetas.Load<T>(i);
            alphas.Store(i, (laterAlpha * alpha).MinusConjugate(beta * sign, laterBeta));
            betas.Store(i, (laterBeta * alpha).PlusConjugate(beta, laterAlpha));
        }
    }

    /// <summary>Multiplies out stretches in a row, each of which <paramref name="fill"/> writes given its index. a and b multiply as α and β do.</summary>
    public void SetProduct(int stretches, int kappa, Action<int, Transfer> fill)
    {
        fill(0, this);
        for (int index = 1; index < stretches; index++)
        {
            using var scratch = Scratch.Open();
            var later = new Transfer(scratch, Count);
            fill(index, later);
            Append(later, kappa);
        }
    }

    private readonly struct Product(Transfer total, Transfer later, int kappa) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => total.Append<T>(later, kappa);
    }
}
