using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// The h² term of <see cref="ImpulseModel"/> in two polarizations, where the move and the turn are Hermitian matrices x0 + x·σ.
/// With sk = p†σk p and dk = Im(p†σk p'), and capitals for their integrals from t to the end, the move is
/// -w (S0(-∞)/2 - 3S0/4 - S·σ/4), and the turn is the same in D, with κ/4 times the integral of s × S added to its vector.
/// </summary>
/// <param name="p">The impulses over h. They are turned and scaled.</param>
/// <param name="integrals">From <see cref="Integrate"/>.</param>
/// <param name="middle">Half of what that returns.</param>
/// <param name="rate">-w.</param>
/// <param name="scale">A factor on both results.</param>
/// <param name="moved">Gets the move in steps times p.</param>
internal readonly unsafe struct DualCorrection(ComplexRows p, ComplexRows integrals, Complex middle, double rate, double scale, ComplexRows moved) : IKernel
{
    /// <summary>
    /// Fills four rows, for σ0 to σ3 and all samples but the first, with the moves and turns as real and imaginary parts, less their
    /// constant terms. Returns the totals of s0 and d0. The constant of the cross product is κh².
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Complex Integrate(ComplexRows p, double crossWeight, ComplexRows integrals)
    {
        ComplexBuffer x = p[0], y = p[1], out0 = integrals[0], out1 = integrals[1], out2 = integrals[2], out3 = integrals[3];
        double sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0, turn0 = 0, turn1 = 0, turn2 = 0, turn3 = 0;
        for (int i = p.Length - 1; i > 0; i--)
        {
            double xRe = x.Re[i], xIm = x.Im[i], yRe = y.Re[i], yIm = y.Im[i], xPower = xRe * xRe + xIm * xIm, yPower = yRe * yRe + yIm * yIm;
            double s0 = xPower + yPower, s1 = 2 * (xRe * yRe + xIm * yIm), s2 = 2 * (xRe * yIm - xIm * yRe), s3 = xPower - yPower;
            double cross1 = crossWeight * (s2 * sum3 - s3 * sum2), cross2 = crossWeight * (s3 * sum1 - s1 * sum3);
            double cross3 = crossWeight * (s1 * sum2 - s2 * sum1);
            (out0.Re[i - 1], out0.Im[i - 1]) = (-0.75 * (sum0 + s0 / 2), -0.75 * turn0);
            (out1.Re[i - 1], out1.Im[i - 1]) = (-0.25 * (sum1 + s1 / 2), -0.25 * (turn1 - cross1 / 2));
            (out2.Re[i - 1], out2.Im[i - 1]) = (-0.25 * (sum2 + s2 / 2), -0.25 * (turn2 - cross2 / 2));
            (out3.Re[i - 1], out3.Im[i - 1]) = (-0.25 * (sum3 + s3 / 2), -0.25 * (turn3 - cross3 / 2));
            (sum0, sum1, sum2, sum3) = (sum0 + s0, sum1 + s1, sum2 + s2, sum3 + s3);

            // u and v are x and y one step earlier.
            double uRe = x.Re[i - 1], uIm = x.Im[i - 1], vRe = y.Re[i - 1], vIm = y.Im[i - 1];
            double xTurn = uRe * xIm - uIm * xRe, yTurn = vRe * yIm - vIm * yRe;
            turn0 += xTurn + yTurn;
            turn1 += uRe * yIm - uIm * yRe + vRe * xIm - vIm * xRe - cross1;
            turn2 += vRe * xRe + vIm * xIm - uRe * yRe - uIm * yIm - cross2;
            turn3 += xTurn - yTurn - cross3;
        }

        return new(sum0, turn0);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<T>()
        where T : unmanaged, ISimd<T>
    {
        T one = T.All(1), w = T.All(rate);
        for (int i = 0; i < p.Length; i += T.Count)
        {
            Wide<T> common = (integrals[0].Load<T>(i) + Wide<T>.All(middle)) * w;
            Wide<T> c1 = integrals[1].Load<T>(i) * w, c2 = integrals[2].Load<T>(i) * w, c3 = integrals[3].Load<T>(i) * w;

            // Cayley's form of the turn about its axis.
            T square = (c1.Im * c1.Im + c2.Im * c2.Im + c3.Im * c3.Im) * T.All(0.25);
            Wide<T> phase = Wide<T>.Cis(common.Im) * (T.All(scale) / (one + square));
            Wide<T> x = p[0].Load<T>(i) * phase, y = p[1].Load<T>(i) * phase, along = new(one - square, c3.Im), across = new(c2.Im, c1.Im);
            Wide<T> turnedX = (x * along).Plus(y, across), turnedY = y.TimesConjugate(along).MinusConjugate(x, across), coupling = new(c1.Re, c2.Re);
            p[0].Store(i, turnedX);
            p[1].Store(i, turnedY);
            moved[0].Store(i, (turnedX * (common.Re + c3.Re)).PlusConjugate(turnedY, coupling));
            moved[1].Store(i, (turnedY * (common.Re - c3.Re)).Plus(turnedX, coupling));
        }
    }
}
