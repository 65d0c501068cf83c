namespace Nft;

/// <summary>The algorithm behind a transform. All aim at the same tolerance.</summary>
public enum TransformMethod
{
    /// <summary>Whichever is expected to be cheaper and able to do the job.</summary>
    Auto,

    /// <summary>Spectral parameter power series. Its cost grows faster than the square of the time-bandwidth product.</summary>
    Spps,

    /// <summary>Transfer-matrix trees and layer peeling, in O(D log² D) for D samples.</summary>
    Fast,
}

/// <summary>The parts of a spectrum to compute.</summary>
public enum SpectrumPart
{
    /// <summary>a, b and the eigenvalues.</summary>
    Both,

    /// <summary>a and b only.</summary>
    Continuous,

    /// <summary>Eigenvalues, norming constants and residues only.</summary>
    Discrete,
}

/// <summary>What the forward and the inverse transform have in common.</summary>
public abstract record TransformOptions
{
    private protected TransformOptions()
    {
    }

    /// <summary>
    /// The largest acceptable error, as <see cref="Diagnostics.EstimatedError"/> defines it. A result that misses it carries a warning.
    /// </summary>
    public double Tolerance { get; init; } = 1e-9;

    /// <summary>The algorithm.</summary>
    public TransformMethod Method { get; init; }

    /// <summary>The most threads to use; 0 means one per core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Stops a long transform with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }
}

/// <summary>Options of the forward transform.</summary>
public sealed record ForwardOptions : TransformOptions
{
    /// <summary>
    /// The increasing values of ξ at which to give a and b, in normalized units: a <see cref="Grid"/> or any list.
    /// Null chooses a grid wide and fine enough for the inverse transform.
    /// </summary>
    public IReadOnlyList<double>? Xi { get; init; }

    /// <summary>The parts to compute.</summary>
    public SpectrumPart Part { get; init; }

    /// <summary>The sign κ of the nonlinearity.</summary>
    public Nonlinearity Nonlinearity { get; init; } = Nonlinearity.Focusing;

    /// <summary>
    /// Points above the real axis, in normalized units, near which eigenvalues are expected. The result then lists only the eigenvalues
    /// that they lead to, each once, and none is counted or looked for elsewhere. A guess that leads to none draws a warning.
    /// Null searches for all.
    /// </summary>
    public IReadOnlyList<Complex>? EigenvalueGuesses { get; init; }

    /// <summary>Lists only the eigenvalues inside this box: all of them, or those that the guesses lead to. Null is the whole half-plane.</summary>
    public SearchBox? SearchBox { get; init; }

    /// <summary>Spares a caller that reads no estimate the second transform that measures the sampling error. A bound stands in for it.</summary>
    internal bool BoundsSamplingError { get; init; }

    /// <summary>The samples beside the signal, for a caller that cut it from a recording.</summary>
    internal Surroundings? Surroundings { get; init; }

    /// <summary>The same for the second polarization. Give both or neither, and as many samples.</summary>
    internal Surroundings? SecondSurroundings { get; init; }
}

/// <summary>Options of the inverse transform.</summary>
public sealed record InverseOptions : TransformOptions;
