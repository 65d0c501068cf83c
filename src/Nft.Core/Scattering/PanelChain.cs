using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>The panels of a potential, each resolved for a region of complex λ.</summary>
internal sealed unsafe class PanelChain
{
    private const int MaxHalvings = 3;

    private readonly PanelRun[] runs;
    private readonly PanelGroup[] groups;

    /// <param name="scratch">Holds the chain for as long as it is open.</param>
    /// <param name="potential">The signal.</param>
    /// <param name="runs">The panels, in order and without gaps.</param>
    /// <param name="band">The real parts of the λ to come.</param>
    /// <param name="height">Their largest imaginary part.</param>
    /// <param name="tolerance">The sum of the errors allowed to the panels.</param>
    /// <param name="kappa">The sign of the nonlinearity; 1 for two polarizations.</param>
    public PanelChain(Scratch scratch, Potential potential, PanelRun[] runs, Interval band, double height, double tolerance, int kappa = 1)
    {
        (this.runs, Panels, Kappa) = (runs, PanelRun.Total(runs), kappa);
        groups = new PanelGroup[Panels / Simd.MaxLanes + runs.Length];
        Times = scratch.Doubles(Panels + 1);
        Errors = scratch.Doubles(Panels);
        int next = 0, panel = 0;
        foreach (PanelRun run in runs)
        {
            Complex[] corners = [band.Low, band.High, new(band.Low, height), new(band.High, height)];
            var builder = new PanelBuilder(scratch, potential, kappa, run, corners);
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

    public int Kappa { get; }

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

    /// <summary>Covers the whole support with panels of a width, which is halved while they miss the tolerance.</summary>
    public static PanelChain Resolve(Scratch scratch, Potential potential, double width, Interval band, double height, double tolerance, int kappa = 1)
    {
        for (int halvings = 0; ; halvings++, width /= 2)
        {
            var chain = new PanelChain(scratch, potential, PanelRun.Cover(potential, potential.Support, width), band, height, tolerance, kappa);
            if (chain.ReducibleError <= Math.Max(tolerance, 1e-16 * chain.Panels) || halvings == MaxHalvings)
            {
                return chain;
            }
        }
    }
}
