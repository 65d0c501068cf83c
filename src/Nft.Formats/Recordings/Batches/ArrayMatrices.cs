using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Batches;

/// <summary>Finds the matrices of signals in a workspace, their times, and which way they run.</summary>
internal sealed class ArrayMatrices
{
    private readonly Workspace workspace;
    private readonly ReadOptions options;
    private readonly Orientation? wanted;
    private readonly List<NumericArray> arrays;
    private readonly ArrayOwners owners;

    private ArrayMatrices(Workspace workspace, ReadOptions options, Orientation? wanted)
    {
        (this.workspace, this.options, this.wanted) = (workspace, options, wanted);
        arrays = workspace.Arrays.FindAll(array => !array.IsText && array.Count > 1);
        owners = new ArrayOwners(workspace, arrays);
    }

    /// <summary>One matrix, or one for each channel; none if the file has only vectors, or the user chose one.</summary>
    public static List<SignalMatrix> Open(Workspace workspace, ReadOptions options, Orientation? wanted) =>
        new ArrayMatrices(workspace, options, wanted).Open();

    private static bool MayCountChannels(NumericArray array, int axis) => array.Shape[axis] == 2 || (array.Shape[axis] == 4 && array.Imaginary is null);

    private static bool IsMatrix(NumericArray array) => array.Count > array.Length;

    /// <summary>The first row or column of a plain matrix, if it holds the times.</summary>
    private static Trace? LeadingTimes(NumericArray array, int sampleAxis)
    {
        Trace first = Lane(0);
        return SignalMatrix.AreTimes(first, Lane(1)) && first.NeverFalls() ? first : null;

        Trace Lane(int index)
        {
            var (real, imaginary) = array.Lane(sampleAxis, [.. array.Shape.Select((size, axis) => axis != sampleAxis && size > 1 ? index : 0L)]);
            return new Trace(1, new Label(""), real with { MayHoldNaN = true }, imaginary is null ? null : imaginary with { MayHoldNaN = true }, null)
            {
                Description = $"the first values of {array.Description}",
            };
        }
    }

    /// <summary>The array's axes from the slowest, and its values in that order.</summary>
    private static (int[] Order, IEnumerable<ReadOnlyMemory<Complex>> Values) Stream(NumericArray array, int[] axes, int laneAxis, Settings settings)
    {
        if (array.IsColumnMajor is { } isColumnMajor)
        {
            return (isColumnMajor ? [.. axes.Reverse()] : axes, Read(array.Whole()));
        }

        // An array in chunks has no one order, so it is read lane by lane.
        int[] others = Array.FindAll(axes, axis => axis != laneAxis);
        return ([.. others, laneAxis], Starts().SelectMany(start => Read(array.Lane(laneAxis, start))));

        IEnumerable<long[]> Starts()
        {
            for (long lane = 0; lane < array.Count / array.Shape[laneAxis]; lane++)
            {
                var start = new long[array.Shape.Length];
                long rest = lane;
                foreach (int axis in others.Reverse())
                {
                    (rest, start[axis]) = Math.DivRem(rest, array.Shape[axis]);
                }

                yield return start;
            }
        }

        IEnumerable<ReadOnlyMemory<Complex>> Read((Series Real, Series? Imaginary) parts)
        {
            bool isCoded = parts.Real.Type.Kind != 'f' && settings.Gain is not null;
            Series real = isCoded ? parts.Real with { Gain = settings.Gain!.Value, Offset = settings.Offset ?? 0 } : parts.Real;
            return Trace.Zip(real with { MayHoldNaN = true }, parts.Imaginary is null ? null : parts.Imaginary with { MayHoldNaN = true });
        }
    }

    private List<SignalMatrix> Open()
    {
        List<NumericArray> named = options.Variable is not { } variable ? []
            : arrays.Exists(array => array.Name == variable) ? workspace.Find(variable, arrays)
            : [.. variable.Split(',', StringSplitOptions.TrimEntries).SelectMany(name => workspace.Find(name, arrays))];
        bool isListed = options.Variable?.Contains(',') == true;
        List<NumericArray> offered = (options.Variable is null ? owners.Signals : named).FindAll(IsMatrix);
        if (offered.Count == 0)
        {
            return [];
        }

        List<NumericArray> chosen = isListed ? offered : Narrow(offered);
        NumericArray? stamps = isListed && !IsMatrix(named[0]) ? named[0] : owners.TimeOf(chosen[0], options);
        return chosen.ConvertAll(array => Lay(array, stamps));
    }

    private List<NumericArray> Narrow(List<NumericArray> offered)
    {
        List<NumericArray> timed = ArrayOwners.Prefer(offered, array => owners.TimesOf(array).Exists(time => array.Shape.Contains(time.Length)));
        List<NumericArray>? reading = timed.Count == 1 ? timed
            : ColumnChoice.Pair(timed.FindAll(array => array.Imaginary is null), array => array.Label, options)
                ?? PolarizationNames.Find(timed, array => array.Label, array => array.Imaginary is not null);
        bool isInDoubt = reading is null || reading.Count < timed.Count || (reading is [{ Leaf: "x" or "X" }, _] && !options.ExpectsTwoPolarizations);
        return !isInDoubt ? reading! : throw new InvalidInputException(
            $"{workspace.Path} has several matrices: {Workspace.List(offered)}. Choose one, as in {Hint.Flag("--variable", timed[0].Name)}, "
            + "or list I and Q, or X and Y.");
    }

    private SignalMatrix Lay(NumericArray array, NumericArray? stamps)
    {
        int[] axes = AxesOf(array);
        int[] plane = WithoutChannels(array, workspace.HasReversedAxes ? [.. axes.Reverse()] : axes);
        int SampleAxisOf(Orientation candidate) => plane[candidate == Orientation.Rows ? 1 : 0];

        // Times of their own tell which way the signals run, and so does a first row or column of times.
        Settings settings = owners.SettingsOf(array);
        bool mayLead = stamps is null && !settings.HasStep && axes.Length == 2;
        Orientation customary = workspace.PrefersColumns ? Orientation.Columns : Orientation.Rows;
        Orientation[] open = wanted is { } given ? [given] : [Orientation.Rows, Orientation.Columns];
        Orientation[] fitting = Array.FindAll(open, candidate => array.Shape[SampleAxisOf(candidate)] == stamps?.Length && stamps.Length > 2
            || (mayLead && LeadingTimes(array, SampleAxisOf(candidate)) is not null));
        Orientation? known = wanted ?? (array.Shape[plane[0]] == 1 ? Orientation.Rows : fitting is [var only] ? only : null);
        Orientation orientation = known ?? customary;

        int sampleAxis = SampleAxisOf(orientation), signalAxis = plane[0] + plane[1] - sampleAxis;
        long samples = array.Shape[sampleAxis];
        if (samples > Limits.Samples)
        {
            throw WaveformFile.TooLong(workspace.Path);
        }

        Trace? leading = mayLead ? LeadingTimes(array, sampleAxis) : null, times = stamps?.ToTrace(1, Role.Time) ?? leading;
        var (order, values) = Stream(array, axes, Math.Max(sampleAxis, signalAxis), settings);
        long count = array.Shape[signalAxis] - (leading is null ? 0 : 1);
        return new SignalMatrix(
            SignalMatrix.Describe(count, orientation, $" of {array.Description}"),
            Array.ConvertAll(order, axis => array.Shape[axis]),
            Array.IndexOf(order, signalAxis),
            Array.IndexOf(order, sampleAxis),
            values)
        {
            IsComplex = array.Imaginary is not null,
            Time = TimeAxis.Settle(workspace.Path, samples, times?.ReadTimes(workspace.Path, samples, options) ?? settings.Axis(samples), options),
            StartsWithTime = leading is not null,
            Notes = known is null ? [.. workspace.Notes, SignalMatrix.Assumed(workspace.Path, orientation)] : workspace.Notes,
        };
    }

    /// <summary>The axes longer than 1. A batch of one signal with channels keeps its first too, or its channels would pass for signals.</summary>
    private int[] AxesOf(NumericArray array)
    {
        int[] all = [.. Enumerable.Range(0, array.Shape.Length)], longer = Array.FindAll(all, axis => array.Shape[axis] > 1);
        bool isOneSignal = all.Length == 3 && array.Shape[workspace.HasReversedAxes ? 2 : 0] == 1
            && longer.Length == 2 && Array.Exists(longer, axis => MayCountChannels(array, axis));
        return isOneSignal ? all : longer;
    }

    /// <summary>Of three axes, the last that is as long as a signal can have channels counts those.</summary>
    private int[] WithoutChannels(NumericArray array, int[] axes)
    {
        int place = axes.Length == 3 ? Array.FindLastIndex(axes, axis => MayCountChannels(array, axis)) : -1;
        int[] plane = place < 0 ? axes : Array.FindAll(axes, axis => axis != axes[place]);
        return plane.Length == 2 ? plane : throw new InvalidInputException(
            $"{workspace.Path}: {Workspace.List([array]).Trim()} is no batch of signals. Save a matrix; "
            + "a third axis may hold two complex polarizations, I and Q, or XI,XQ,YI,YQ.");
    }
}
