using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>The panels of a focusing potential, each resolved for a region of complex λ.</summary>
internal sealed unsafe class PanelChain
{
    private readonly PanelRun[] runs;
    private readonly PanelGroup[] groups;

    /// <param name="scratch">Holds the chain for as long as it is open.</param>
    /// <param name="potential">The signal.</param>
    /// <param name="runs">The panels, in order and without gaps.</param>
    /// <param name="band">The real parts of the λ to come.</param>
    /// <param name="height">Their largest imaginary part.</param>
    /// <param name="tolerance">The sum of the errors allowed to the panels.</param>
    public PanelChain(Scratch scratch, Potential potential, PanelRun[] runs, Interval band, double height, double tolerance)
    {
        (this.runs, Panels) = (runs, PanelRun.Total(runs));
        groups = new PanelGroup[Panels / Simd.MaxLanes + runs.Length];
        Times = scratch.Doubles(Panels + 1);
        Errors = scratch.Doubles(Panels);
        int next = 0, panel = 0;
        foreach (PanelRun run in runs)
        {
            Complex[] corners = [band.Low, band.High, new(band.Low, height), new(band.High, height)];
            var builder = new PanelBuilder(scratch, potential, 1, run, corners);
            for (int index = 0; index < run.Groups; index++)
            {
                PanelGroup group = groups[next++] = builder.Build(index, tolerance / Panels).Keep(scratch);
                new Span<double>(Errors + panel + index * Simd.MaxLanes, group.Count).Fill(group.Error);
                Error += group.Error * group.Count;
                ReducibleError += group.IsTooWide ? group.Error * group.Count : 0;
            }

            Elementwise.FillRamp(new Span<double>(Times + panel, run.Count + 1), run.Span.Low, run.Width);
            panel += run.Count;
        }
    }

    public int Panels { get; }

    public ReadOnlySpan<PanelRun> Runs => runs;

    /// <summary>The groups of all runs, in order.</summary>
    public ReadOnlySpan<PanelGroup> Groups => groups;

    /// <summary>The times of the panels' boundaries.</summary>
    public double* Times { get; }

    /// <summary>The estimated error of each panel.</summary>
    public double* Errors { get; }

    /// <summary>The sum of <see cref="Errors"/>.</summary>
    public double Error { get; }

    /// <summary>The part of <see cref="Error"/> that narrower panels would lessen.</summary>
    public double ReducibleError { get; }
}
