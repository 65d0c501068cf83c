using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>The samples of a preamble, at the link's rate, that lie within a capture.</summary>
/// <param name="From">The first.</param>
/// <param name="To">The one after the last.</param>
/// <param name="Center">The preamble's center, from which times count.</param>
internal readonly record struct PreambleRange(int From, int To, int Center)
{
    /// <summary>The laser's phase is followed through this many pieces of the preamble.</summary>
    private const int Pieces = 12;

    /// <summary>The ringing at a capture's end lasts this long, times the inverse of the band.</summary>
    private const double EdgeWidth = 8;

    public int Count => To - From;

    /// <summary>For a preamble of a length and a two-sided band, as a share of the link's sample rate.</summary>
    public static PreambleRange Of(Excerpt excerpt, Alignment alignment, int length, double band)
    {
        int center = length / 2;
        double first = center - alignment.Position / alignment.Step, last = first + excerpt.CaptureCount / alignment.Step, edge = EdgeWidth / band;
        return new((int)Math.Clamp(first + edge, 0, length), (int)Math.Clamp(last - edge, 0, length), center);
    }

    /// <summary>The sum of x* y.</summary>
    [MethodImpl(Simd.Hot)]
    public Complex Dot(ComplexBuffer x, ComplexBuffer y)
    {
        double re = 0, im = 0;
        for (int i = From; i < To; i++)
        {
            Complex product = Complex.Conjugate(x[i]) * y[i];
            (re, im) = (re + product.Real, im + product.Imaginary);
        }

        return new(re, im);
    }

    /// <summary>The phase of what was seen against its model, over all polarizations.</summary>
    public PhaseWander Wander(ComplexBuffer[] model, ComplexBuffer[] seen)
    {
        var pieces = new (double Time, Complex Correlation, double Energy)[Pieces];
        for (int index = 0; index < Pieces; index++)
        {
            PreambleRange piece = this with { From = From + Count * index / Pieces, To = From + Count * (index + 1) / Pieces };
            pieces[index].Time = (piece.From + piece.To - 1) / 2.0 - Center;
            for (int p = 0; p < model.Length; p++)
            {
                pieces[index].Correlation += piece.Dot(model[p], seen[p]);
                pieces[index].Energy += piece.Dot(model[p], model[p]).Real;
            }
        }

        return PhaseWander.Measure(pieces);
    }
}
