using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>Panels of equal width that fill a stretch of time in which the potential is smooth.</summary>
internal readonly record struct PanelRun(Interval Span, int Count, int Halvings = 0)
{
    private const int MaxPanels = 1 << 26;

    public double Width => Span.Length / Count;

    /// <summary>Panels are worked on in groups of one per lane.</summary>
    public int Groups => (Count + Simd.MaxLanes - 1) / Simd.MaxLanes;

    /// <summary>Covers the part of a potential inside <paramref name="span"/> with whole groups of panels no wider than given.</summary>
    public static PanelRun[] Cover(Potential potential, Interval span, double width)
    {
        var runs = new PanelRun[potential.Breakpoints.Length - 1];
        int count = 0;
        for (int piece = 0; piece < runs.Length; piece++)
        {
            var part = new Interval(Math.Max(span.Low, potential.Breakpoints[piece]), Math.Min(span.High, potential.Breakpoints[piece + 1]));
            if (part.Length > 0)
            {
                runs[count++] = new(part, Simd.Pad(CountFor(part.Length, width)));
            }
        }

        Array.Resize(ref runs, count);
        return runs;
    }

    public static int CountFor(double length, double width) => length / width <= MaxPanels
        ? Math.Max(1, (int)Math.Ceiling(length / width))
        : throw new InvalidInputException(FormattableString.Invariant(
            $"The signal's duration times its amplitude or the band of ξ asks for {length / width:G2} steps, over the limit of {MaxPanels}.")
            + " Check that time, amplitude and ξ are in normalized units.");

    /// <summary>One whole group of this run, as two of half the width.</summary>
    public PanelRun Halve(int group)
    {
        double length = Simd.MaxLanes * Width, end = group == Groups - 1 ? Span.High : Span.Low + (group + 1) * length;
        return new(new Interval(Span.Low + group * length, end), 2 * Simd.MaxLanes, Halvings + 1);
    }

    public static int Total(PanelRun[] runs)
    {
        int total = 0;
        foreach (PanelRun run in runs)
        {
            total += run.Count;
        }

        return total;
    }
}
