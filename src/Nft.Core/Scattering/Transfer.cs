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

    /// <summary>The first column of later × earlier.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Multiply<T>(Wide<T> laterAlpha, Wide<T> laterBeta, T kappa, ref Wide<T> alpha, ref Wide<T> beta)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> next = (laterBeta * alpha).PlusConjugate(beta, laterAlpha);
        alpha = (laterAlpha * alpha).MinusConjugate(beta * kappa, laterBeta);
        beta = next;
    }

    public void SetIdentity()
    {
        Alpha.Reals.Fill(1);
        Alpha.Imaginaries.Clear();
        Beta.Clear();
    }

    /// <summary>Extends this stretch by the one that follows it.</summary>
    public void Append(Transfer later, int kappa) => Simd.Run(new Product(this, later, kappa));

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

    private readonly struct Product(Transfer total, Transfer later, double kappa) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < total.Count; i += T.Count)
            {
                Wide<T> alpha = total.Alpha.Load<T>(i), beta = total.Beta.Load<T>(i);
                Multiply(later.Alpha.Load<T>(i), later.Beta.Load<T>(i), T.All(kappa), ref alpha, ref beta);
                total.Alpha.Store(i, alpha);
                total.Beta.Store(i, beta);
            }
        }
    }
}
