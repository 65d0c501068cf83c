using System.Runtime.InteropServices;

namespace Nft.Bench.Comparison;

/// <summary>Calls a build of FNFT 0.5 that the user supplies. Each method prepares a call, so that only the call itself is timed.</summary>
internal sealed unsafe class Fnft(string path)
{
    private const int MostEigenvalues = 512, InverseScheme = 4, NewtonLocalization = 1, SubsampleAndRefine = 2;

    private readonly nint library = NativeLibrary.Load(path);

    /// <summary>The discretizations worth trying, by their numbers in FNFT's interface.</summary>
    public static IReadOnlyDictionary<string, int> Schemes { get; } = new Dictionary<string, int>
    {
        ["2SPLIT2A"] = 4,
        ["2SPLIT4B"] = 11,
        ["4SPLIT4A"] = 20,
        ["4SPLIT4B"] = 21,
        ["CF4_2"] = 22,
        ["CF5_3"] = 24,
        ["CF6_4"] = 25,
        ["ES4"] = 26,
        ["TES4"] = 27,
    };

    /// <summary>The same for two polarizations.</summary>
    public static IReadOnlyDictionary<string, int> DualSchemes { get; } = new Dictionary<string, int>
    {
        ["FTES4_suzuki"] = 10,
        ["4SPLIT4B"] = 6,
        ["4SPLIT6B"] = 7,
        ["4SPLIT4A"] = 5,
        ["FTES4_4A"] = 8,
        ["2SPLIT4B"] = 3,
        ["CF4_2"] = 11,
    };

    /// <summary>Gives all of a, then all of each component of b; or nothing on failure.</summary>
    public Func<Complex[]> Continuous(DualSignal pulse, Grid xi, string scheme, bool richardson) => () =>
    {
        var forward = (delegate* unmanaged<nuint, Complex*, Complex*, double*, nuint, Complex*, double*, nuint*, Complex*, Complex*, int, DualSettings*, int>)
            Export("fnft_manakovv");
        var settings = new DualSettings { Scheme = DualSchemes[scheme], Richardson = richardson ? 1u : 0u };
        var continuous = new Complex[3 * xi.Count];
        double* span = stackalloc[] { pulse.Grid.First, pulse.Grid.Last }, band = stackalloc[] { xi.First, xi.Last };
        nuint found = 0;
        fixed (Complex* x = pulse.X.Samples.AsSpan(), y = pulse.Y.Samples.AsSpan(), c = continuous)
        {
            return forward((nuint)pulse.Grid.Count, x, y, span, (nuint)xi.Count, c, band, &found, null, null, 1, &settings) == 0 ? continuous : [];
        }
    };

    /// <summary>Gives all of a, then all of b; or nothing on failure.</summary>
    public Func<Complex[]> Continuous(Signal pulse, Grid xi, string scheme, bool richardson) =>
        () => Forward(pulse, xi, new ForwardSettings { Scheme = Schemes[scheme], Richardson = richardson ? 1u : 0u });

    /// <summary>Gives the eigenvalues, then their norming constants; or nothing on failure.</summary>
    public Func<Complex[]> Discrete(Signal pulse, string scheme, bool richardson, int subsamples) =>
        () => Forward(pulse, null,
            new ForwardSettings { Scheme = Schemes[scheme], Richardson = richardson ? 1u : 0u, Subsamples = (nuint)subsamples });

    /// <summary>Gives the eigenvalues that Newton's iteration reaches from guesses; or nothing on failure.</summary>
    public Func<Complex[]> Newton(Signal pulse, Complex[] guesses, string scheme, bool richardson, int iterations, double tolerance) => () =>
    {
        var settings = new ForwardSettings
        {
            Localization = NewtonLocalization,
            Iterations = (nuint)iterations,
            Tolerance = tolerance,
            Scheme = Schemes[scheme],
            Richardson = richardson ? 1u : 0u,
        };
        Complex[] found = Forward(pulse, null, settings, guesses);
        return found[..(found.Length / 2)];
    };

    /// <summary>
    /// Gives the pulse from b, which is sampled beforehand on FNFT's own grid at <paramref name="density"/> values of ξ a sample, and the
    /// discrete data.
    /// </summary>
    public Func<Complex[]> Inverse(Func<double, Complex>? b, Complex[] eigenvalues, Complex[] norming, Grid times, int density, int oversampling)
    {
        int count = b is null ? 0 : density * times.Count;
        double[] span = [times.First, times.Last], band = [-1, 1];
        if (b is not null)
        {
            fixed (double* t = span, x = band)
            {
                var xiGrid = (delegate* unmanaged<nuint, double*, nuint, double*, int, int>)Export("fnft_nsev_inverse_XI");
                xiGrid((nuint)times.Count, t, (nuint)count, x, InverseScheme);
            }
        }

        Complex[] samples = b is null ? [] : [.. new Grid(band[0], band[1], count).Select(b)];
        var inverse = (delegate* unmanaged<nuint, Complex*, double*, nuint, Complex*, Complex*, nuint, Complex*, double*, int, InverseSettings*, int>)
            Export("fnft_nsev_inverse");
        return () =>
        {
            // FNFT overwrites its input.
            Complex[] input = [.. samples], pulse = new Complex[times.Count];
            var settings = new InverseSettings { Oversampling = (nuint)oversampling };
            fixed (Complex* c = input, l = eigenvalues, n = norming, q = pulse)
            fixed (double* t = span, x = band)
            {
                return inverse((nuint)count, c, count > 0 ? x : null, (nuint)eigenvalues.Length, l, n, (nuint)times.Count, q, t, 1, &settings) == 0
                    ? pulse
                    : [];
            }
        };
    }

    /// <summary>Gives the main spectrum inside a box about 0, or nothing on failure. FNFT finds the auxiliary spectrum too, as we do.</summary>
    public Func<Complex[]> Periodic(Signal period, int kappa, Complex corner, string scheme, int subsamples, double tolerance) => () =>
    {
        var forward = (delegate* unmanaged<nuint, Complex*, double*, double, nuint*, Complex*, nuint*, Complex*, double*, int, PeriodicSettings*, int>)
            Export("fnft_nsep");
        var settings = new PeriodicSettings
        {
            Left = -corner.Real,
            Right = corner.Real,
            Bottom = -corner.Imaginary,
            Top = corner.Imaginary,
            Scheme = Schemes[scheme],
            Subsamples = (nuint)subsamples,
            Tolerance = tolerance,
        };
        Complex[] main = new Complex[4 * MostEigenvalues], auxiliary = new Complex[main.Length];
        double* span = stackalloc[] { period.Grid.First, period.Grid.Last + period.Grid.Step };
        nuint found = (nuint)main.Length, auxiliaryFound = found;
        fixed (Complex* q = period.Samples.AsSpan(), m = main, a = auxiliary)
        {
            return forward((nuint)period.Grid.Count, q, span, 0, &found, m, &auxiliaryFound, a, null, kappa, &settings) == 0 ? main[..(int)found] : [];
        }
    };

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private Complex[] Forward(Signal pulse, Grid? xi, ForwardSettings settings, Complex[]? guesses = null)
    {
        var forward = (delegate* unmanaged<nuint, Complex*, double*, nuint, Complex*, double*, nuint*, Complex*, Complex*, int, ForwardSettings*, int>)
            Export("fnft_nsev");
        Complex[] continuous = new Complex[2 * (xi?.Count ?? 0)],
            eigenvalues = guesses is null ? new Complex[xi is null ? MostEigenvalues : 0] : [.. guesses], norming = new Complex[eigenvalues.Length];
        double* span = stackalloc[] { pulse.Grid.First, pulse.Grid.Last }, band = stackalloc[] { xi?.First ?? -1, xi?.Last ?? 1 };
        nuint found = (nuint)eigenvalues.Length;
        fixed (Complex* q = pulse.Samples.AsSpan(), c = continuous, l = eigenvalues, n = norming)
        {
            int status = forward((nuint)pulse.Grid.Count, q, span, (nuint)(xi?.Count ?? 0), c, band, &found, l, n, 1, &settings);
            return status != 0 ? [] : xi is null ? [.. eigenvalues[..(int)found], .. norming[..(int)found]] : continuous;
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct ForwardSettings()
    {
        public int FullFiltering = 2, Localization = SubsampleAndRefine;
        public nuint Iterations = 100;
        public double Tolerance = -1;
        public nuint Subsamples;
        public int NormingConstants, AAndB = 1, Normalize = 1, Scheme;
        public nuint Richardson;
        public double Left = double.NaN, Right = double.NaN, Bottom = double.NaN, Top = double.NaN;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct PeriodicSettings()
    {
        public int SubsampleAndRefine, ManualBox = 1;
        public double Left, Right, Bottom, Top;
        public nuint Evaluations = 50;
        public int Scheme, Normalize = 1;
        public double LowLevel = -1, HighLevel = 1;
        public nuint PointsPerSpine = 2, Subsamples;
        public double Tolerance;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct DualSettings()
    {
        public int FullFiltering = 2, Localization = SubsampleAndRefine;
        public nuint Iterations = 10, Subsamples;
        public int NormingConstants, AAndB = 1, Normalize = 1, Scheme;
        public nuint Richardson;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct InverseSettings()
    {
        public int Scheme = InverseScheme, FromB = 1, DefaultMethod, NormingConstants;
        public nuint Iterations = 100, Oversampling;
    }
}
