using Nft.Fiber;

namespace Nft.Modem.Recovery;

/// <summary>
/// Follows a slow turn of two polarizations from frame to frame. A rotation of the field rotates each pair of symbols, in the nonlinear
/// spectrum as in the linear one, so it is undone after the transform. Behind a differential delay a turn depends on the frequency, so
/// its slope over the carriers is followed too. A frame gets what those before it predict, and so none is fitted to its own noise.
/// </summary>
internal sealed class RotationTracker
{
    /// <summary>In rad² and frames: the angle is known to about 1° from the preamble, and may change by 0.3° a frame.</summary>
    private static readonly DriftFilter StartOfTurn = new(0, Variance: 3e-4, RateVariance: 2.5e-5, Wander: 1e-5);

    /// <summary>The slope is the turn times the delay's phase across the band, which is mostly below a third of a radian.</summary>
    private static readonly DriftFilter StartOfSlope = new(0, Variance: 3e-5, RateVariance: 2.5e-6, Wander: 1e-6);

    /// <summary>The angle about each axis of the Poincaré sphere that is not yet part of <see cref="undo"/>, in the Jones vectors' radians.</summary>
    private readonly DriftFilter[] turns = [StartOfTurn, StartOfTurn, StartOfTurn];

    /// <summary>The further angle about each axis per unit of <see cref="frequencies"/>.</summary>
    private readonly DriftFilter[] slopes = [StartOfSlope, StartOfSlope, StartOfSlope];

    /// <summary>Of each pair, with a mean of 0 and an RMS of 1; all 0 if they do not differ.</summary>
    private readonly double[] frequencies;
    private Jones undo = Jones.Identity;

    /// <summary>Takes what a delay does to each symbol that carries a phase. Those of the two polarizations take turns.</summary>
    public RotationTracker(Complex[] delayResponse)
    {
        double[] own = [.. delayResponse.Chunk(2).Select(pair => pair[0].Imaginary)];
        double mean = own.Average(), spread = Math.Sqrt(own.Average(value => (value - mean) * (value - mean)));
        frequencies = Array.ConvertAll(own, value => spread > 1e-9 * Math.Abs(mean) ? (value - mean) / spread : 0);
    }

    /// <summary>Turns the next frame back, in place.</summary>
    public void Undo(Span<Complex> frame)
    {
        for (int axis = 0; axis < turns.Length; axis++)
        {
            turns[axis] = turns[axis].Next();
            slopes[axis] = slopes[axis].Next();
        }

        undo = Rotation(turns, -1) * undo;
        for (int axis = 0; axis < turns.Length; axis++)
        {
            turns[axis] = turns[axis] with { Value = 0 };
        }

        for (int pair = 0; pair < frequencies.Length; pair++)
        {
            (frame[2 * pair], frame[2 * pair + 1]) = (Rotation(slopes, -frequencies[pair]) * undo).Times(frame[2 * pair], frame[2 * pair + 1]);
        }
    }

    /// <summary>Learns from what is left in that frame.</summary>
    /// <param name="judge">It has just judged the frame.</param>
    /// <param name="phase">The phase at which it did.</param>
    /// <param name="precision">The inverse of the variance of an angle that is read from the frame.</param>
    public void Learn(FrameJudge judge, double phase, double precision)
    {
        Jones sum = default, moment = default;
        for (int pair = 0; pair < frequencies.Length; pair++)
        {
            Jones pull = judge.PullOnPair(pair);
            sum += pull;
            moment += pull * frequencies[pair];
        }

        Complex back = Complex.FromPolarCoordinates(1, -phase);
        Update(turns, sum * back, precision);
        Update(slopes, moment * back, precision);
    }

    private static void Update(DriftFilter[] axes, Jones pull, double precision)
    {
        // The pull's parts along the Pauli matrices.
        double[] parts = [(pull.XX - pull.YY).Imaginary, (pull.XY + pull.YX).Imaginary, (pull.XY - pull.YX).Real];
        for (int axis = 0; axis < axes.Length && precision > 0; axis++)
        {
            axes[axis] = axes[axis].Given(axes[axis].Value + parts[axis] / precision, precision);
        }
    }

    /// <summary>exp(i (a σz + b σx + c σy)), where a, b and c are the axes' values times a factor.</summary>
    private static Jones Rotation(DriftFilter[] axes, double factor)
    {
        double a = factor * axes[0].Value, b = factor * axes[1].Value, c = factor * axes[2].Value;
        double angle = Math.Sqrt(a * a + b * b + c * c), cosine = Math.Cos(angle), scale = angle > 0 ? Math.Sin(angle) / angle : 1;
        return new(new(cosine, scale * a), new(scale * c, scale * b), new(-scale * c, scale * b), new(cosine, -scale * a));
    }
}
