using Nft.Fiber;
using Nft.Fourier;
using Nft.Modem.Recovery;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>
/// Fits a preamble of one or two polarizations to both branches of a receiver, in turns: the channel's response from both together,
/// and then each branch's own faults against the preamble as that response brings it there.
/// </summary>
internal sealed class DiversityFit
{
    private const int Rounds = 2;

    /// <summary>The impulse response is looked for within this of the strongest path, times the inverse of the band.</summary>
    private const double LongestEcho = 10;

    /// <summary>What correlates less than this share of the strongest path's power is a side lobe, or the other polarization.</summary>
    private const double FaintestEcho = 0.06;

    /// <summary>With rows of length 1, the determinant of a channel with 6 dB of polarization-dependent loss is still 0.8.</summary>
    private const double LeastDeterminant = 0.4;

    /// <summary>A branch with less of the signal than this share adds too little for its weight to matter, or to be measured.</summary>
    private const double LeastShare = 0.01;

    /// <summary>Noise that differs less than this factor between the branches, 1 dB, costs under 0.06 dB if they are taken as equal.</summary>
    private const double HarmlessNoiseRatio = 1.26;

    /// <summary>Below this share of the signal, what is left is rounding and distortion, and says nothing of the branches.</summary>
    private const double LeastNoise = 3e-4;

    private readonly Complex[][] reference;
    private readonly double band, timeStep;
    private readonly int length, paddedLength;

    /// <summary>Takes each polarization at the link's sample rate, their two-sided band as a share of that, and the time step in s.</summary>
    public DiversityFit(Complex[][] reference, double band, double timeStep)
    {
        (this.reference, this.band, this.timeStep, length) = (reference, band, timeStep, reference[0].Length);
        paddedLength = Fft.FastLength(length);
    }

    private double KeptBand => PreambleFit.Widened(band);

    /// <summary>Starts from alignments that share their clock and frequency, and lie on some path of the channel. Null if nothing fits.</summary>
    public Anchor? Refine(ISampleSource[] branches, Alignment[] alignments)
    {
        Excerpt[] excerpts = [new(), new()];
        foreach (var (branch, excerpt, alignment) in branches.Zip(excerpts, alignments))
        {
            excerpt.Load(branch, alignment.Position, 1.02 * length * alignment.Step + 2 * LongestEcho / band * alignment.Step);
        }

        double late = MeanDelay(excerpts, alignments);
        alignments = Array.ConvertAll(alignments, alignment => alignment with { Position = alignment.Locate(late) });
        Anchor?[] fits = [];
        for (int round = 0; round < Rounds; round++)
        {
            if (Measure(excerpts, alignments) is not { } rough)
            {
                return null;
            }

            fits = [.. branches.Select((branch, r) => new PreambleFit(rough.Arrival[r], band).Refine(branch, excerpts[r], alignments[r]))];
            fits = Array.ConvertAll(fits, fit => fit?.Evidence >= Anchor.LeastEvidence ? fit : null);
            if (fits is [null, null])
            {
                return null;
            }

            alignments = Merge(Scaled(alignments, rough.Gains[0], rough.Gains[1] * NoiseRatio(rough)), fits);
        }

        return Measure(excerpts, alignments) is { } channel ? ToAnchor(channel, alignments, fits) : null;
    }

    private static Alignment[] Scaled(Alignment[] alignments, params double[] gains) =>
        [.. alignments.Zip(gains, (alignment, gain) => alignment with { Gain = alignment.Gain * gain })];

    /// <summary>Each branch keeps its own faults. Both have one clock and one laser, so those are averaged by their precision.</summary>
    private static Alignment[] Merge(Alignment[] alignments, Anchor?[] fits)
    {
        double[] weights = Array.ConvertAll(fits, fit => fit is null ? 0 : 1 / (fit.StepError * fit.StepError));
        double Change(Func<Alignment, double> read) =>
            Enumerable.Range(0, 2).Sum(r => fits[r] is { } fit ? weights[r] * (read(fit.Alignment) - read(alignments[r])) : 0) / weights.Sum();
        var (position, step, frequency) = (Change(own => own.Position), Change(own => own.Step), Change(own => own.Frequency));
        return [.. alignments.Zip(fits, (old, fit) => (fit?.Alignment ?? old) with
        {
            Gain = old.Gain,
            Position = old.Position + position,
            Step = old.Step + step,
            Frequency = old.Frequency + frequency,
        })];
    }

    /// <summary>The sum of x y† over a range.</summary>
    private static Jones Correlate(PreambleRange range, ComplexBuffer[] x, ComplexBuffer[] y) =>
        new(range.Dot(y[0], x[0]), range.Dot(y[1], x[0]), range.Dot(y[0], x[1]), range.Dot(y[1], x[1]));

    /// <summary>
    /// For one polarization sent: how much stronger the second branch's noise is, in amplitude. Dividing by it makes the best weights
    /// those of the signal alone. Distortion comes in the signal's own state, so the branches' correlation tells it from noise.
    /// </summary>
    private double NoiseRatio(Channel channel)
    {
        var (state, left) = (channel.State, channel.Residual);
        if (reference.Length == 2 || state.XY.Norm() < LeastShare || left.Trace.Real < LeastNoise * channel.Signal)
        {
            return 1;
        }

        double distortion = Math.Max(0, (left.XY / state.XY).Real);
        double Noise(Complex all, Complex share) => Math.Max(all.Real - distortion * share.Real, all.Real / 10);
        double ratio = Noise(left.YY, state.YY) / Noise(left.XX, state.XX);
        return Math.Max(ratio, 1 / ratio) > HarmlessNoiseRatio ? Math.Sqrt(ratio) : 1;
    }

    private Anchor ToAnchor(Channel channel, Alignment[] alignments, Anchor?[] fits)
    {
        alignments = Scaled(alignments, channel.Gains);

        // Combining leaves the noise of one polarization: that in the signal's state.
        double residual = reference.Length == 2 ? channel.Residual.Trace.Real : (channel.State * channel.Residual).Trace.Real;
        double match = channel.Signal / (channel.Signal + residual), independent = channel.Samples * KeptBand;
        double stepError = 1 / Math.Sqrt(fits.Sum(fit => fit is null ? 0 : 1 / (fit.StepError * fit.StepError)));
        bool lacksOne = reference.Length == 2 && (fits.Contains(null) || !(channel.Mixing.Determinant.Magnitude > LeastDeterminant));
        return new Anchor(alignments[0], match, match * independent, residual / independent, stepError)
        {
            Skew = fits[0]?.Skew ?? 0,
            Diversity = new Diversity(alignments[1], fits[1]?.Skew ?? 0, channel.Response, channel.Mixing.Inverse) { LacksPolarization = lacksOne },
        };
    }

    /// <summary>The center of the impulse response's power, in the link's samples. A <see cref="JonesResponse"/> has no delay of its own.</summary>
    private double MeanDelay(Excerpt[] excerpts, Alignment[] alignments)
    {
        using var scratch = Scratch.Open();
        var (seen, sent, _) = Cut(scratch, excerpts, alignments);
        int reach = (int)Math.Min(LongestEcho / band, length / 8.0);
        var powers = new double[2 * reach + 1];
        ComplexBuffer lags = scratch.Buffer(paddedLength);
        seen.ForEach(Fft.Forward);
        foreach (ComplexBuffer polarization in sent[..reference.Length])
        {
            Fft.Forward(polarization);
            Elementwise.Conjugate(polarization);
            foreach (ComplexBuffer branch in seen)
            {
                Elementwise.Multiply(branch, polarization, lags);
                Fft.Backward(lags);
                for (int lag = -reach; lag <= reach; lag++)
                {
                    powers[lag + reach] += lags[Fields.Wrap(lag, paddedLength)].Norm();
                }
            }
        }

        double floor = FaintestEcho * powers.Max();
        double[] above = Array.ConvertAll(powers, power => Math.Max(power - floor, 0));
        return floor > 0 ? above.Select((power, index) => power * (index - reach)).Sum() / above.Sum() : 0;
    }

    /// <summary>Both branches and both polarizations of the reference, each zero where the capture has ended.</summary>
    private (ComplexBuffer[] Seen, ComplexBuffer[] Sent, PreambleRange Range) Cut(Scratch scratch, Excerpt[] excerpts, Alignment[] alignments)
    {
        PreambleRange[] ranges = [.. excerpts.Zip(alignments, (excerpt, alignment) => PreambleRange.Of(excerpt, alignment, length, KeptBand))];
        int from = ranges.Max(own => own.From);
        PreambleRange range = ranges[0] with { From = from, To = Math.Max(from, ranges.Min(own => own.To)) };
        ComplexBuffer[] seen = new ComplexBuffer[2], sent = new ComplexBuffer[2];
        for (int r = 0; r < 2; r++)
        {
            seen[r] = scratch.Zeros(paddedLength);
            sent[r] = scratch.Zeros(paddedLength);
            excerpts[r].Resample(alignments[r], range.From - range.Center, KeptBand, seen[r].Slice(range.From, range.Count));
            if (r < reference.Length)
            {
                sent[r].Slice(range.From, range.Count).CopyFrom(reference[r].AsSpan(range.From, range.Count));
            }
        }

        return (seen, sent, range);
    }

    private Channel? Measure(Excerpt[] excerpts, Alignment[] alignments)
    {
        using var scratch = Scratch.Open();
        var (seen, sent, range) = Cut(scratch, excerpts, alignments);
        if (range.Count < length / 3)
        {
            return null;
        }

        // A first response shows the lasers' wander, and the second is free of it.
        ComplexBuffer[] arrival = [scratch.Buffer(paddedLength), scratch.Buffer(paddedLength)];
        Learn(seen, sent, range, arrival);
        PhaseWander wander = range.Wander(arrival, seen);
        for (int i = range.From; i < range.To; i++)
        {
            Complex back = Complex.FromPolarCoordinates(1, -wander.At(i - range.Center));
            (seen[0][i], seen[1][i]) = (seen[0][i] * back, seen[1][i] * back);
        }

        JonesResponse response = Learn(seen, sent, range, arrival);
        Jones expected = Correlate(range, arrival, arrival), found = Correlate(range, seen, arrival);
        double signal = expected.Trace.Real;
        Jones scale = reference.Length == 2 ? found * expected.Inverse : Jones.Identity * (found.Trace / signal);
        double[] gains = [double.Hypot(scale.XX.Magnitude, scale.XY.Magnitude), double.Hypot(scale.YX.Magnitude, scale.YY.Magnitude)];
        if (!double.IsNormal(gains.Max()))
        {
            return null;
        }

        // A branch that is dead has no gain to speak of.
        gains = Array.ConvertAll(gains, gain => Math.Max(gain, 1e-6 * gains.Max()));
        Jones unscale = new(1 / gains[0], 0, 0, 1 / gains[1]);
        Jones residual = Correlate(range, seen, seen) - scale * found.Adjoint - found * scale.Adjoint + scale * expected * scale.Adjoint;
        residual = unscale * residual * unscale + Jones.Identity * (1e-12 * signal);
        Complex[][] arrived = Array.ConvertAll(arrival, branch => branch.Slice(0, length).ToArray());
        return new Channel(response, arrived, gains, unscale * scale, expected * (1 / signal), residual, signal, range.Count);
    }

    /// <summary>The response from what was sent to what was seen. It also writes what that response makes of the former.</summary>
    private JonesResponse Learn(ComplexBuffer[] seen, ComplexBuffer[] sent, PreambleRange range, ComplexBuffer[] arrival)
    {
        var estimator = new PolarizationEstimator(paddedLength * timeStep, paddedLength, band / timeStep, (int)(2 * range.Count * band));
        estimator.Add(estimator.Compare(seen.ToArrays(), sent.ToArrays()));
        JonesResponse response = estimator.Solve(reference.Length);
        sent[0].CopyTo(arrival[0]);
        sent[1].CopyTo(arrival[1]);
        response.Apply(arrival, timeStep);
        return response;
    }

    /// <summary>What was seen is the gains times the mixing times the arrival, and the gains times a residual.</summary>
    /// <param name="Response">The unitary part of the channel.</param>
    /// <param name="Arrival">The reference in each branch, after that response.</param>
    /// <param name="Gains">Each branch's gain, beyond that of its alignment.</param>
    /// <param name="Mixing">The rest of the channel, with rows of length 1.</param>
    /// <param name="State">The arrival's covariance, with a trace of 1.</param>
    /// <param name="Residual">The residual's covariance, summed over the samples.</param>
    /// <param name="Signal">The arrival's energy, summed likewise.</param>
    /// <param name="Samples">How many there are.</param>
    private sealed record Channel(
        JonesResponse Response, Complex[][] Arrival, double[] Gains, Jones Mixing, Jones State, Jones Residual, double Signal, int Samples);
}
