using Nft.Native.Calls;
using Nft.Native.Values;
using Nft.Pipeline.Spectra;

namespace Nft.Native.Operations;

/// <summary>The operations that take one input or a list of them. Each reads its options, and gives what to do with an input.</summary>
internal static class Transforms
{
    public static Transform Forward(Call call)
    {
        Fields given = call.Options;
        if (given["periodic"]?.AsFlag() == true)
        {
            return ForwardPeriodic(call);
        }

        var options = ReadCommon(call, new ForwardOptions
        {
            Xi = given["xi"] is { } xi ? SpectrumRecord.ReadXi(xi) : null,
            Part = (SpectrumPart)(given["part"]?.AsChoice("both", "continuous", "discrete") ?? 0),
            Nonlinearity = ReadNonlinearity(given),
            EigenvalueGuesses = given["guesses"]?.AsComplexes(),
            SearchBox = given["box"] is { } box ? ReadBox(box) : null,
        });
        return new((input, threads) => SpectrumRecord.Write(FieldTransforms.Forward(WaveformRecord.Read(input), options with { Threads = threads })));
    }

    public static Transform Inverse(Call call)
    {
        Grid time = WaveformRecord.ReadTimes(call.Options.Required("t"));
        var options = ReadCommon(call, new InverseOptions());
        return new((input, threads) =>
        {
            InverseOptions limited = options with { Threads = threads };
            return WaveformRecord.Write(PeriodicRecord.Matches(input)
                ? [NonlinearFourier.InversePeriodic(PeriodicRecord.Read(input, out _), time, limited)]
                : FieldTransforms.Inverse(SpectrumRecord.Read(input, out _), time, limited));
        });
    }

    public static Transform Evolve(Call call)
    {
        double distance = call.Options.Required("distance").AsNumber();
        return new((input, _) => PeriodicRecord.Matches(input)
            ? PeriodicRecord.Evolve(input, distance)
            : SpectrumRecord.Write(SpectrumRecord.Read(input, out PhysicalScales? scales).Evolve(distance), scales));
    }

    public static Transform Breathers(Call call)
    {
        Grid time = WaveformRecord.ReadTimes(call.Options.Required("t"));
        double distance = call.Options["distance"]?.AsNumber() ?? 0;
        var options = ReadCommon(call, new InverseOptions());
        return new((input, threads) =>
        {
            Fields fields = input.AsFields();
            fields.Allow("points", "amplitude", "peakTimes", "peakDistances");
            Complex[] points = fields.Required("points").AsComplexes();
            double[] times = fields["peakTimes"]?.AsReals().ToArray() ?? new double[points.Length];
            double[] distances = fields["peakDistances"]?.AsReals().ToArray() ?? new double[points.Length];
            Require.SameLength(times.Length, "peak times", points.Length, "points");
            Require.SameLength(distances.Length, "peak distances", points.Length, "points");
            Breather[] breathers = [.. points.Select((point, k) => new Breather(point, times[k], distances[k]))];
            double amplitude = fields["amplitude"]?.AsNumber() ?? 1;
            return WaveformRecord.Write([NonlinearFourier.Breathers(amplitude, breathers, time, distance, options with { Threads = threads })]);
        });
    }

    public static Transform Propagate(Call call)
    {
        Fields given = call.Options;
        double distance = given.Required("distance").AsNumber();
        var defaults = new SplitStepOptions();
        SplitStepOptions options = defaults with
        {
            Tolerance = given["tolerance"]?.AsNumber() ?? defaults.Tolerance,
            Nonlinearity = ReadNonlinearity(given),
            Loss = given["loss"]?.AsNumber() ?? 0,
            ThirdOrderDispersion = given["thirdOrderDispersion"]?.AsNumber() ?? 0,
            Periodic = given["periodic"]?.AsFlag() ?? false,
            Cancellation = call.Token,
        };
        return new((input, _) => WaveformRecord.Write(SplitStep.Run(WaveformRecord.Read(input), distance, options)), HasHeartbeat: false);
    }

    private static Transform ForwardPeriodic(Call call)
    {
        Fields given = call.Options;
        var options = ReadCommon(call, new PeriodicOptions
        {
            Nonlinearity = ReadNonlinearity(given),
            PhaseShift = given["phaseShift"]?.AsNumber() ?? 0,
            Phases = given["phases"]?.AsFlag() ?? true,
            PointsPerSpine = given["pointsPerSpine"]?.AsWhole() ?? 0,
            DiscriminantAt = given["discriminantAt"]?.AsComplexes(),
        });
        return new((input, threads) => WaveformRecord.Read(input) is [var period]
            ? PeriodicRecord.Write(NonlinearFourier.ForwardPeriodic(period, options with { Threads = threads }))
            : throw new InvalidInputException("The periodic transform takes one polarization, but q has two."));
    }

    private static T ReadCommon<T>(Call call, T options)
        where T : TransformOptions => options with
        {
            Tolerance = call.Options["tolerance"]?.AsNumber() ?? options.Tolerance,
            Method = (TransformMethod)(call.Options["method"]?.AsChoice("auto", "spps", "fast") ?? 0),
            Cancellation = call.Token,
        };

    private static Nonlinearity ReadNonlinearity(Fields options) => options["defocusing"]?.AsFlag() == true ? Nonlinearity.Defocusing : Nonlinearity.Focusing;

    private static SearchBox ReadBox(Argument box) => box.AsReals() is [var left, var right, var bottom, var top]
        ? new SearchBox(left, right, bottom, top)
        : throw box.Mismatch("four numbers: the least and the largest real part, then the least and the largest imaginary part");
}
