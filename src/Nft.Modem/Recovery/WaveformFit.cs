using Nft.Fiber;
using Nft.Modem.Schemes;

namespace Nft.Modem.Recovery;

/// <summary>A stretch of a received stream, and the frames that are to explain it.</summary>
/// <param name="Received">Each polarization in normalized units, taken as periodic.</param>
/// <param name="Starts">Where each frame's window starts in it.</param>
/// <param name="Observe">Does in place to one polarization what the receiver did to the stream: a real weight in time or in frequency.</param>
internal sealed record FitProblem(Complex[][] Received, int[] Starts, Action<Complex[]> Observe);

/// <summary>
/// Finds the symbols whose waveform is nearest to the one received, by conjugate gradients. Noise is white in the waveform, and
/// not in the nonlinear spectrum. Threads may share it.
/// </summary>
/// <param name="scheme">A scheme without solitons.</param>
/// <param name="window">The times on which a frame is modeled. They reach past the frame, since a cut tail would spoil the gradient.</param>
/// <param name="distance">The link's length Z.</param>
/// <param name="rounds">Each costs two inverse and two forward transforms a frame.</param>
internal sealed class WaveformFit(NonlinearScheme scheme, Grid window, double distance, int rounds)
{
    /// <summary>The share of the misfit by which the model is nudged, and the RMS of a trial step: both small, yet far above the transforms' errors.</summary>
    private const double Nudge = 0.1, Probe = 0.02;

    /// <summary>Improves the estimates of all frames together, in place.</summary>
    public void Improve(FitProblem problem, Complex[][] symbols)
    {
        Complex[][] direction = [], lastGradient = [];
        for (int round = 0; round < rounds; round++)
        {
            Complex[][][] models = [.. symbols.Select(Arrival)];
            Complex[][] explained = Observed(problem, models), misfit = Plus(problem.Received, -1, explained);
            Complex[][] weighted = [.. misfit.Select(samples => samples.ToArray())];
            Array.ForEach(weighted, problem.Observe);
            Complex[][] gradient = [.. models.Zip(problem.Starts, (model, start) => Gradient(model, weighted, start))];
            double memory = round == 0 ? 0 : Dot(gradient, Plus(gradient, -1, lastGradient)) / Dot(lastGradient, lastGradient);
            (direction, lastGradient) = (memory > 0 ? Plus(gradient, memory, direction) : gradient, gradient);

            double probe = Probe / Math.Sqrt(direction.Energy() / (symbols.Length * symbols[0].Length));
            if (!double.IsNormal(probe))
            {
                return;
            }

            Complex[][] change = Plus(Observed(problem, [.. Plus(symbols, probe, direction).Select(Arrival)]), -1, explained);
            double step = probe * Dot(change, misfit) / change.Energy();
            if (!double.IsFinite(step))
            {
                return;
            }

            foreach (var (estimates, improved) in symbols.Zip(Plus(symbols, step, direction)))
            {
                improved.CopyTo(estimates);
            }
        }
    }

    private static Complex[][] Plus(Complex[][] x, Complex factor, Complex[][] y)
    {
        Complex[][] sum = Fields.Zeros(x.Length, x[0].Length);
        for (int row = 0; row < x.Length; row++)
        {
            for (int i = 0; i < sum[row].Length; i++)
            {
                sum[row][i] = x[row][i] + factor * y[row][i];
            }
        }

        return sum;
    }

    private static double Dot(Complex[][] x, Complex[][] y) =>
        x.Zip(y, (left, right) => left.Zip(right, (p, q) => p.Real * q.Real + p.Imaginary * q.Imaginary).Sum()).Sum();

    private static Complex[][] Observed(FitProblem problem, Complex[][][] frames)
    {
        Complex[][] stream = Fields.Zeros(problem.Received.Length, problem.Received[0].Length);
        foreach (var (frame, start) in frames.Zip(problem.Starts))
        {
            Fields.AddAround(frame, 1, stream, start);
        }

        Array.ForEach(stream, problem.Observe);
        return stream;
    }

    private Complex[][] Arrival(Complex[] symbols) =>
        [.. scheme.SynthesizeField(scheme.Encode(symbols).Evolve(distance), window).Select(signal => signal.Samples.ToArray())];

    private Complex[] Gradient(Complex[][] model, Complex[][] misfit, int start)
    {
        Complex[][] nudged = Plus(model, new Complex(0, Nudge), Fields.ReadAround(misfit, start, window.Count));
        return scheme.Differentiate(FieldTransforms.Adopt(window, model), FieldTransforms.Adopt(window, nudged));
    }
}
